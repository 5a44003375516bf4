from fzn_solver.heuristics.scheduling.population cimport Population
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.tabu cimport TabuSearch


cdef class MemeticSearch(TabuSearch):
    cdef Population population
    cdef i64 patience
    cdef vector[i64] walk_starts
    cdef vector[i32] walk_modes
    cdef i64 walk_makespan
    cdef i64 walk_began
    cdef i64 last_gain
    cdef bint has_walked

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef inline void end_walk(self) noexcept nogil
    cdef inline void begin_walk(self) noexcept nogil
    cdef inline void record(self) noexcept nogil
    cdef inline void scatter(self) noexcept nogil
    cdef inline void blend(self, i32 father, i32 mother) noexcept nogil
