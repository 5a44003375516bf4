cimport cython

from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.penalties cimport Penalties
from fzn_solver.heuristics.model.tours cimport Tours
from fzn_solver.native cimport Keyed, i32, i64, vector


@cython.final
cdef class Recreation:
    cdef Tours tours
    cdef Evaluation evaluation
    cdef Penalties penalties
    cdef Dice dice
    cdef vector[i32] missing  # the stops to insert, from last to first
    cdef vector[i64] tried  # per stop, the last insertion that had it as a host
    cdef i64 insertions
    cdef i32 best_host
    cdef double least_energy

    cdef bint ruin_and_recreate(self) noexcept nogil
    cdef inline i32 stop_behind(self, i32 node) noexcept nogil
    cdef inline void take_out_partners(self) noexcept nogil
    cdef inline void take_out_string(self, i32 stop, i64 length) noexcept nogil
    cdef void insert_next(self, i64 samples) noexcept nogil
    cdef inline void insert(self, i32 stop, i32 host) noexcept nogil
    cdef inline void try_around(self, i32 stop, i32 host) noexcept nogil
    cdef inline void try_host(self, i32 stop, i32 host) noexcept nogil
