from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.pool cimport Pool
from fzn_solver.heuristics.scheduling.serial cimport SerialScheduler


cdef class Evolution(SerialScheduler):
    cdef readonly Pool pool
    cdef bint has_modes

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef inline void scatter_modes(self) noexcept nogil
    cdef inline void cross(self, i32 father, i32 mother) noexcept nogil
    cdef inline void mutate(self) noexcept nogil
    cdef inline void admit(self, i64 makespan) noexcept nogil
    cdef inline bint is_linked(self, i32 a, i32 b) noexcept nogil
