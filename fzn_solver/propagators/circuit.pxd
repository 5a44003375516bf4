from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.records cimport Arc
from fzn_solver.native cimport i32, vector
from fzn_solver.propagators.throttled cimport Throttled


cdef class Tour(Throttled):
    cdef vector[vector[Arc]] arcs
    cdef vector[Lit] skipped
    cdef vector[i32] inside  # the set of nodes at hand
    cdef vector[i32] marks
    cdef i32 mark

    cdef void clear_inside(self) noexcept nogil
    cdef void enter(self, i32 node) noexcept nogil
    cdef i32 visited_outside(self, Store store) noexcept nogil
    cdef bint skip_outside(self, Store store) noexcept nogil


cdef class NoSubtour(Tour):
    cdef vector[Arc] taken
    cdef vector[i32] entries  # per node, how many taken arcs enter it; NONE once it has been followed

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline void load(self, Store store) noexcept nogil
    cdef inline bint follow(self, Store store, i32 first) noexcept nogil
    cdef inline bint keep_open(self, Store store, i32 first, i32 last) noexcept nogil


cdef class Reachability(Tour):
    cdef bint apply(self, Store store) noexcept nogil
