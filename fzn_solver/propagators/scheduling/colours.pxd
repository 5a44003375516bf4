from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.profile cimport Profile
from fzn_solver.propagators.scheduling.resource cimport SharingRule


cdef class ColouredTimeTable(SharingRule):
    cdef vector[i32] group_starts
    cdef Profile own

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline void load_colour(self, i32 colour) noexcept nogil
    cdef i64 share(self, i32 task, i64 time) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void because_colours(self, Store store, i32 other, i64 first, i64 last, i64 count) noexcept nogil
