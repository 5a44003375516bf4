from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.propagators.scheduling.resource cimport SharingRule
from fzn_solver.native cimport i32, i64
from fzn_solver.propagators.scheduling.profile cimport Profile

# What a note explains.
cdef enum:
    CAPACITY, DEMAND, FORBIDDEN, REQUIRED


cdef class SignedTimeTable(SharingRule):
    cdef Profile busy

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline bint build_profiles(self, Store store) noexcept nogil
    cdef inline i64 peak(self) noexcept nogil
    cdef inline bint is_busy(self, i64 time) noexcept nogil
    cdef i64 share(self, i32 task, i64 time) noexcept nogil
    cdef inline bint raise_capacity(self, Store store) noexcept nogil
    cdef inline bint use_busy_times(self, Store store, i32 task) noexcept nogil
    cdef inline bint require(self, Store store, i32 task, i64 time) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void because_others(self, Store store, i32 other, i64 first, i64 last) noexcept nogil
    cdef inline bint because_elsewhere(self, Store store, i32 task, i64 first, i64 last) noexcept nogil
    cdef inline void because_busy(self, Store store, i64 time) noexcept nogil
