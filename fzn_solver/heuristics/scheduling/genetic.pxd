from fzn_solver.heuristics.scheduling.population cimport Population
from fzn_solver.native cimport i32, i64
from fzn_solver.heuristics.scheduling.forward_backward cimport ForwardBackward


cdef class GeneticSearch(ForwardBackward):
    cdef Population population
    cdef i32 mutations
    cdef bint has_modes

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef inline void scatter_modes(self) noexcept nogil
    cdef inline void cross(self, i32 father, i32 mother) noexcept nogil
    cdef inline void mutate(self) noexcept nogil
    cdef inline void admit(self, i64 makespan) noexcept nogil
    cdef inline bint is_linked(self, i32 a, i32 b) noexcept nogil
