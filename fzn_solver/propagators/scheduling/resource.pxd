from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, i128, vector
from fzn_solver.propagators.scheduling.rule cimport Rule
from fzn_solver.propagators.scheduling.profile cimport Profile


cdef class CumulativeRule(Rule):
    cdef vector[i32] demands
    cdef vector[i64] heights  # the least demands, as of the last `load`
    cdef i32 capacity
    cdef Profile profile

    cdef void load(self, Store store) noexcept nogil
    cdef i64 because_demand(self, Store store, i32 task) noexcept nogil


cdef class SharingRule(CumulativeRule):
    cdef i64 share(self, i32 task, i64 time) noexcept nogil
    cdef bint push(self, Store store, i32 task, i32 kind) noexcept nogil
    cdef void because_in_the_way(self, Store store, i32 task, Lit lit, i64 first) noexcept nogil
