cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.delays cimport Delays
from fzn_solver.heuristics.scheduling.loads cimport Loads
from fzn_solver.heuristics.scheduling.records cimport Charge, Item, Link, Machine, Placement, Stretch, Want, Way


@cython.final
cdef class Decoder:
    cdef i32 count
    cdef i32 machine_count
    cdef bint has_loads
    cdef Loads loads
    cdef vector[Machine] machines  # per resource
    cdef Delays delays
    cdef vector[Item] items  # per activity
    cdef vector[vector[Link]] predecessors
    cdef vector[vector[Link]] successors
    cdef bint has_cycles
    cdef vector[vector[Link]] returns_in
    cdef vector[vector[Link]] returns_out
    cdef double excess
    cdef i64 undone
    cdef double most_held  # what the earlier goals may cost
    cdef vector[vector[Charge]] charges
    cdef vector[Stretch] stretches
    cdef vector[Way] ways  # per mode
    cdef vector[vector[Want]] queues  # its machines
    cdef vector[vector[Want]] wants  # its capacities and stocks
    cdef vector[i32] order  # the input: a list in which no activity precedes a predecessor
    cdef vector[i32] positions  # in it
    cdef vector[i32] modes
    cdef vector[bint] waits  # whether an activity waits for its ideal start
    cdef vector[Placement] placed  # the output
    cdef i64 work

    cdef void rewind(self, i32 position) noexcept nogil
    cdef inline void enqueue(self, Want* want, i32 activity) noexcept nogil
    cdef i32 untied_from(self, i32 first) noexcept nogil
    cdef inline void rewind_machines(self, i32 position) noexcept nogil
    cdef inline void reserve(self, i32 activity, i64 sign) noexcept nogil
    cdef i32 place(self, i32 position) noexcept nogil
    cdef inline void add_up(self, i32 position, double violation) noexcept nogil
    cdef inline i32 delay_earlier_ones(self, i32 activity, bint may_delay) noexcept nogil
    cdef inline bint delay(self, i32 activity, i64 start, bint may_delay) noexcept nogil
    cdef inline void hasten(self, i32 activity, i32 retreats) noexcept nogil
    cdef inline i32 retreat(self, i32 position, i32 first) noexcept nogil
    cdef inline i64 lagged_start(self, i32 activity) noexcept nogil
    cdef inline double fit(self, i32 activity, i32 mode) noexcept nogil
    cdef inline bint wait_for_room(self, Placement* placement) noexcept nogil
    cdef inline void charge(self, i32 activity) noexcept nogil
