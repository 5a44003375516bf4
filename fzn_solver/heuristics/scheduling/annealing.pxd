cimport cython

from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.heuristics.scheduling.compiled cimport CompiledInstance
from fzn_solver.heuristics.scheduling.list_scheduler cimport ListScheduler
from fzn_solver.heuristics.scheduling.moves cimport Moves
from fzn_solver.heuristics.scheduling.records cimport Placement
from fzn_solver.heuristics.random cimport Random


@cython.final
cdef class Annealing:
    cdef CompiledInstance data
    cdef ListScheduler scheduler
    cdef Moves moves
    cdef Random random
    cdef bint has_one_order
    cdef bint has_jobs
    cdef bint holds_goals
    cdef bint by_jobs  # in this cycle
    cdef double penalty  # for each unit of violation
    cdef double tidiness
    cdef double hot  # as in the parameters, with `heat`
    cdef double warm
    cdef double cold
    cdef double temperature
    cdef double share  # of the uphill moves that should be accepted now
    cdef i64 steps
    cdef double cooling
    cdef double cycle_steps
    cdef double score
    cdef i32 began  # where the last decoding did
    cdef i32 reached
    cdef vector[Placement] kept
    cdef double least_cost  # of a schedule with no violation
    cdef double best_score
    cdef double best_by_jobs
    cdef vector[Placement] best_placed
    cdef vector[i32] best_order
    cdef vector[bint] best_waits
    cdef vector[Keyed] keys
    cdef vector[Keyed] job_keys
    cdef vector[i32] ranks

    cdef inline void sort_list(self) noexcept nogil
    cdef inline void rank_jobs(self) noexcept nogil
    cdef inline void decode_all(self) noexcept nogil
    cdef inline double decode(self, i32 first, double limit) noexcept nogil
    cdef inline double untidiness(self) noexcept nogil
    cdef inline void step(self) noexcept nogil
    cdef inline void sort_by_start(self) noexcept nogil
    cdef inline void adapt_temperature(self, bint is_accepted) noexcept nogil
    cdef inline void settle(self, bint is_kept) noexcept nogil
    cdef inline void offer(self) noexcept nogil
    cdef inline void keep_as_best(self) noexcept nogil
    cdef inline void begin_cycle(self, double share) noexcept nogil
    cdef inline void end_cycle(self) noexcept nogil
    cdef inline void resume_from_best(self) noexcept nogil
