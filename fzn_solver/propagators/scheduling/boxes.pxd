from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Side


cdef i32 reverse(i32 way) noexcept nogil


cdef class PlacedBoxes(Propagator):
    cdef list given
    cdef vector[Side] sides  # of one box after another
    cdef vector[Lit] solid
    cdef vector[i64] known  # per side, the value that it was fixed to at the last call
    cdef vector[bint] known_solid
    cdef vector[i32] pending
    cdef vector[bint] is_pending
    cdef i32 width  # sides per box

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint compare_with_all(self, Store store, i32 box) noexcept nogil
    cdef inline bint take_news(self, Store store, i32 box) noexcept nogil
    cdef inline Side* side(self, i32 box, i32 way) noexcept nogil
    cdef inline Side* facing(self, i32 box, i32 way) noexcept nogil
    cdef inline i64 latest(self, Store store, Side* side) noexcept nogil
    cdef inline bint is_open(self, Store store, Side* near, Side* other) noexcept nogil
    cdef inline bint separate(self, Store store, i32 a, i32 b) noexcept nogil
    cdef inline bint push(self, Store store, i32 a, i32 b, i32 way) noexcept nogil
    cdef inline void because_blocked(self, Store store, i32 a, i32 b, i32 but) noexcept nogil
