from fzn_solver.native cimport i32, i64, vector
from fzn_solver.search.improvers.serial cimport SerialScheduler


cdef class Evolution(SerialScheduler):
    cdef vector[vector[i64]] pool_starts
    cdef vector[vector[i32]] pool_modes
    cdef vector[i64] makespans
    cdef i32 size
    cdef i64 stale
    cdef i64 pool_best

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef inline i32 pick_parent(self) noexcept nogil
    cdef inline void cross(self, i32 father, i32 mother) noexcept nogil
    cdef inline void mutate(self) noexcept nogil
    cdef inline void admit(self, i64 makespan) noexcept nogil
    cdef inline i64 distance(self, i32 member) noexcept nogil
    cdef inline bint is_linked(self, i32 a, i32 b) noexcept nogil
