cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport Keyed, i32, i64, vector


@cython.final
cdef class Wiring:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef vector[bint] is_needed  # per node, whether it has ever been violated
    cdef vector[bint] is_live
    cdef vector[i32] pending
    cdef vector[vector[i32]] arcs_into  # per node or array
    cdef vector[vector[Keyed]] arrays_with  # per node, its index in each array that arcs aim at, and that array
    cdef vector[bint] is_aimed_at  # per array, whether its arcs are live
    cdef vector[vector[Keyed]] lists  # per node and kind of listener

    cdef void wire(self, i64 trust) noexcept nogil
    cdef inline void find_live(self, i64 trust) noexcept nogil
    cdef inline void keep(self, i32 node) noexcept nogil
    cdef inline void keep_arcs(self, i32 target) noexcept nogil
    cdef inline void listen_to_operands(self, i32 node) noexcept nogil
    cdef inline void listen(self, i32 node, i32 kind, i64 number, i32 item) noexcept nogil
    cdef inline i32 pack(self, i32 node, i32 kind) noexcept nogil
    cdef bint is_arc_live(self, i32 arc) noexcept nogil
