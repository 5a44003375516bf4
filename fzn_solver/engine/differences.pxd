from fzn_solver.engine.literal cimport Lit, opposite
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Cause, Edge, Event, Trigger
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, i128, vector, wide


cdef class Differences(Propagator):
    cdef vector[char] is_heeded  # per view, whether an edge ever left it or had it for a guard
    cdef vector[Edge] edges
    cdef vector[vector[Edge]] outgoing
    cdef vector[vector[Trigger]] triggers  # per view, the edges that it guards
    cdef vector[i32] depth  # per view, how many edges in a row led to its bound
    cdef vector[i32] cycle
    cdef vector[i32] explored  # per view, how many of its edges the depth-first search has followed
    cdef vector[i32] stack
    cdef vector[i32] finished
    cdef i32 fresh  # edges from here on have never been relaxed

    cdef void add_view(self) noexcept nogil
    cdef void add(self, i32 source, i64 delta, i32 target, Lit guard) noexcept nogil
    cdef bint propagate(self, Store store) noexcept nogil
    cdef bint sweep(self, Store store) noexcept nogil
    cdef inline void order_views(self, Store store) noexcept nogil
    cdef bint on_event(self, Store store, i32 view, i64 old_bound, i64 bound) noexcept nogil
    cdef inline bint relax(self, Store store, Edge* edge, i64 bound, i32 depth) noexcept nogil
    cdef inline bint push(self, Store store, Edge* edge, i64 bound, i32 depth) noexcept nogil
    cdef inline bint closes_cycle(self, Store store, Edge* edge, i32 depth) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef i128 name_causes(self, Store store, Event* event, vector[Cause]* causes, i128 spare) noexcept nogil
    cdef void prune(self, Store store) noexcept nogil


# A token is an edge that pushed its target, the refutation of an edge, or a cycle.
cdef enum:
    CYCLE = -1


cdef inline i32 refutation(i32 edge_or_token) noexcept nogil:
    return -2 - edge_or_token


cdef inline bint may_infer(i64* lower, Edge* edge, i64 bound) noexcept nogil:
    # Without branches, since most edges infer nothing and each for a reason of its own.
    cdef i128 reached = wide(bound) + edge.delta
    cdef bint pushes = (reached > lower[edge.target]) & (lower[edge.guard.view] >= edge.guard.bound)
    cdef bint refutes = (reached > -lower[opposite(edge.target)]) & (-lower[opposite(edge.guard.view)] >= edge.guard.bound)
    return pushes | refutes
