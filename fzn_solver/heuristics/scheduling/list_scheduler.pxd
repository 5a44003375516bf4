cimport cython

from fzn_solver.heuristics.scheduling.compiled cimport CompiledInstance
from fzn_solver.heuristics.scheduling.delays cimport Delays
from fzn_solver.heuristics.scheduling.profile cimport LoadProfile
from fzn_solver.heuristics.scheduling.records cimport Demand, Machine, Placement
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class ListScheduler:
    cdef CompiledInstance data
    cdef Delays delays
    cdef LoadProfile profile
    cdef bint has_loads  # whether any resource is in the profile
    cdef i32 machine_count  # of those that have a queue
    cdef vector[Machine] machines  # per resource
    cdef vector[vector[Demand]] queues  # per mode, those that it joins
    cdef vector[i32] order  # the input: a list in which no activity precedes a predecessor
    cdef vector[i32] positions  # in it
    cdef vector[i32] modes
    cdef vector[bint] waits  # whether an activity waits for its ideal start
    cdef bint is_mirrored  # whether time runs backwards, from the end of the schedule
    cdef double most_held  # what the earlier goals may cost
    cdef vector[Placement] placed  # the output
    cdef double excess
    cdef i64 undone
    cdef i64 work

    cdef i64 total_work(self) noexcept nogil
    cdef i32 untied_from(self, i32 first) noexcept nogil
    cdef void rewind(self, i32 position) noexcept nogil
    cdef inline void rewind_machines(self, i32 position) noexcept nogil
    cdef inline void enqueue(self, Demand* demand, i32 activity) noexcept nogil
    cdef void reserve(self, i32 activity, i64 sign) noexcept nogil
    cdef i32 place(self, i32 position) noexcept nogil
    cdef double fit(self, i32 activity, i32 mode) noexcept nogil
    cdef inline bint wait_for_room(self, Placement* placement) noexcept nogil
    cdef inline void add_up(self, i32 position, double violation) noexcept nogil
    cdef inline void charge(self, i32 activity) noexcept nogil
    cdef inline i64 lagged_start(self, i32 activity) noexcept nogil
    cdef inline i32 delay_earlier_ones(self, i32 activity, bint may_delay) noexcept nogil
    cdef inline bint delay(self, i32 activity, i64 start, bint may_delay) noexcept nogil
    cdef inline void hasten(self, i32 activity, i32 retreats) noexcept nogil
    cdef inline i32 retreat(self, i32 position, i32 first) noexcept nogil
