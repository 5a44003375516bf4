cimport cython

from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.tours cimport Tours
from fzn_solver.native cimport i32, i64


@cython.final
cdef class TourMoves:
    cdef Tours tours
    cdef Dice dice

    cdef inline i32 any_visit(self) noexcept nogil
    cdef inline i32 stretch_from(self, i32 first, i64 length, i32 excluded) noexcept nogil
    cdef inline bint apply(self) noexcept nogil
    cdef bint relocate(self, i64 longest) noexcept nogil
    cdef bint exchange(self, i64 longest) noexcept nogil
    cdef bint reconnect(self) noexcept nogil
    cdef inline bint swap_stretches(self, i32 host, i32 last, i32 other_host, i32 other_last) noexcept nogil
    cdef bint relocate_anything(self) noexcept nogil
    cdef bint toggle(self) noexcept nogil
