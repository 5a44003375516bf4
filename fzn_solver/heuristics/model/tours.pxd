cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.records cimport Affine
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64, vector

# A stop of a circuit. Stops are numbered through all circuits.
cdef struct Stop:
    Affine time
    i64 shift  # from the value of its node to the number of its successor
    i32 node
    i32 previous  # the node that holds its predecessor
    i32 ring
    i32 planned_after  # in the plan, or NONE
    i32 planned_before
    bint is_depot
    bint is_fixed
    bint may_be_alone  # as a cycle of its own

cdef struct RingRecord:
    i32 first
    i32 last
    bint is_partial
    bint has_times
    bint may_split


@cython.final
cdef class Tours:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef Dice dice
    cdef vector[Stop] stops
    cdef vector[RingRecord] rings
    cdef vector[vector[i32]] neighbours
    cdef vector[vector[i32]] depots  # per circuit
    cdef vector[vector[i32]] labels  # per stop, its cell in each companion, or 0
    cdef vector[i32] visits  # the stops that are no depots
    cdef vector[i32] stop_of  # per node of the graph, or NONE
    cdef vector[i32] stop_behind  # per node of the graph, the stop whose time, load or label it is, or NONE
    cdef vector[i32] planned  # the stops that the plan touches

    cdef i32 after(self, i32 stop) noexcept nogil
    cdef i32 before(self, i32 stop) noexcept nogil
    cdef bint is_out(self, i32 stop) noexcept nogil
    cdef bint is_empty(self, i32 ring) noexcept nogil
    cdef i64 time_of(self, i32 stop) noexcept nogil
    cdef void link(self, i32 stop, i32 successor) noexcept nogil
    cdef void move(self, i32 first, i32 last, i32 host) noexcept nogil
    cdef void reverse(self, i32 first, i32 last) noexcept nogil
    cdef void take_out(self, i32 stop) noexcept nogil
    cdef i32 forbidden_links(self) noexcept nogil
    cdef bint apply(self, bint is_forced) noexcept nogil
    cdef void share_labels(self, i32 first, i32 last) noexcept nogil
    cdef void copy_labels(self, i32 first, i32 last, i32 host) noexcept nogil
    cdef void discard(self) noexcept nogil
    cdef bint make_successor(self, i32 stop, i32 successor, bint moves_stop) noexcept nogil
    cdef i32 any_stop(self, i32 ring) noexcept nogil
    cdef i32 any_depot(self, i32 ring) noexcept nogil
    cdef i32 near(self, i32 stop) noexcept nogil
    cdef i32 at_time(self, i32 member, i64 time) noexcept nogil
