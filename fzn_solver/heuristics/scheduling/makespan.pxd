from fzn_solver.heuristics.random cimport Random
from fzn_solver.heuristics.scheduling.compiled cimport CompiledInstance
from fzn_solver.native cimport i32, i64, vector


cdef class MakespanHeuristic:
    cdef CompiledInstance data
    cdef object pieces  # of the makespan's cost
    cdef Random random
    cdef i32 count
    cdef vector[i64] starts
    cdef vector[i32] modes
    cdef vector[i64] best_starts
    cdef vector[i32] best_modes
    cdef readonly i64 best_makespan
    cdef readonly i64 work

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef i64 end_of(self, i32 activity) noexcept nogil
    cdef i64 ready_time(self, i32 activity) noexcept nogil
    cdef void offer(self, i64 makespan) noexcept nogil
