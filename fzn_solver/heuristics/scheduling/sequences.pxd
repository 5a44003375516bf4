from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.heuristics.scheduling.delays cimport Delays
from fzn_solver.heuristics.scheduling.makespan cimport MakespanHeuristic
from fzn_solver.heuristics.scheduling.records cimport Move


cdef class Sequences(MakespanHeuristic):
    cdef Delays delays
    cdef bint has_setups
    cdef bint has_calendars
    cdef vector[i64] readies  # when each could start, but for its calendar
    cdef vector[vector[i32]] machines
    cdef vector[i32] positions
    cdef vector[i32] before
    cdef vector[i32] after
    cdef vector[i64] lengths
    cdef vector[i64] tails  # from an activity's start to the end of the schedule
    cdef vector[i64] job_heads  # the head and the time after the end, were the activity on no machine
    cdef vector[i64] job_tails
    cdef vector[i32] finals  # the activities with no successor
    cdef vector[i32] topological
    cdef vector[i32] ranks  # in `topological`; NONE while deferred
    cdef vector[i32] deferred
    cdef vector[Keyed] by_start
    cdef i64 makespan

    cdef void load(self) noexcept nogil
    cdef inline void sort_by_start(self) noexcept nogil
    cdef bint apply(self, Move move) noexcept nogil
    cdef inline void relink(self, i32 machine, i32 first) noexcept nogil
    cdef inline bint rank_before(self, i32 first, i32 second) noexcept nogil
    cdef inline bint follows_deferred(self, i32 activity) noexcept nogil
    cdef inline void compute_heads(self, i32 first) noexcept nogil
    cdef inline void compute_tails(self, i32 last) noexcept nogil
    cdef bint can_follow(self, i32 activity, i32 other) noexcept nogil
    cdef bint can_precede(self, i32 activity, i32 other) noexcept nogil
    cdef inline bint cannot_reach(self, i32 a, i32 b) noexcept nogil
    cdef i64 setup_between(self, i32 first_mode, i32 second_mode) noexcept nogil
    cdef i64 free_after(self, i32 previous, i32 mode) noexcept nogil
    cdef i64 rest_before(self, i32 mode, i32 following) noexcept nogil
    cdef i64 start_from(self, i32 mode, i64 ready, i64* length) noexcept nogil
    cdef i64 tail_from(self, i32 mode, i64 rest) noexcept nogil
