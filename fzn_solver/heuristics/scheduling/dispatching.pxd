from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.heuristics.scheduling.makespan cimport MakespanHeuristic

cdef enum:
    LENGTH, QUEUE, PULL, REACH, FOCUS, WEIGHTS

cdef struct Station:
    i64 free
    i64 queued  # the work that waits for it or is on its way
    i64 load
    double price  # 1 for the busiest
    bint is_called  # whether an event will make it choose


cdef class Dispatching(MakespanHeuristic):
    cdef vector[Station] stations
    cdef vector[vector[i32]] queues
    cdef vector[i64] tails
    cdef vector[double] pulls  # per activity, the prices of the machines ahead, the nearest counting most
    cdef vector[i32] next_machines  # per activity, that of its successor with the longest way to go
    cdef vector[i32] unplaced  # per activity, how many of its predecessors
    cdef vector[Keyed] events
    cdef readonly vector[double] weights
    cdef vector[double] kept_weights
    cdef i64 kept_makespan

    cdef void step(self) noexcept nogil
    cdef inline i64 dispatch(self) noexcept nogil
    cdef inline double price_machines(self) noexcept nogil
    cdef inline void look_ahead(self, double unit) noexcept nogil
    cdef inline void plan(self, i64 time, i32 event) noexcept nogil
    cdef inline void announce(self, i32 activity) noexcept nogil
    cdef inline void arrive(self, i32 activity, i64 time) noexcept nogil
    cdef inline void choose(self, i32 machine, i64 time) noexcept nogil
    cdef inline void start(self, i32 activity, i64 time) noexcept nogil
    cdef inline double priority(self, i32 activity, i64 time) noexcept nogil


cdef inline i32 as_call(i32 machine) noexcept nogil:
    # An event is an activity that arrives, or this for a machine that chooses. It is its own inverse.
    return ~machine
