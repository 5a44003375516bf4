cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.fitting cimport Fitting
from fzn_solver.heuristics.model.functions cimport NodeFunctions
from fzn_solver.heuristics.model.ordering cimport ListOrder
from fzn_solver.heuristics.model.queues cimport ResourceQueues
from fzn_solver.heuristics.model.records cimport BlockRecord, Checkpoint, PushRecord, Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.heuristics.model.wiring cimport Wiring
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Evaluation:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef Wiring wiring
    cdef NodeFunctions functions
    cdef ResourceQueues queues
    cdef Fitting fitting
    cdef ListOrder order
    cdef Vertex* nodes
    cdef vector[i32] judged
    cdef i64 hoists_left
    cdef bint is_stuck  # whether the list could not be put in order, so that some values are stale
    cdef bint shuns_deadlocks  # whether a move that closes a cycle is given up, where none has ever held
    cdef bint is_given_up  # whether the rest of the move is not evaluated, which leaves it stuck
    cdef double delay  # by how much the move has raised the derived nodes so far, in sum
    cdef double peak_delay
    cdef double most_delay  # beyond which the move is given up

    cdef void refresh(self, i64 trust) noexcept nogil
    cdef void watch_delay(self, double most) noexcept nogil
    cdef inline void add_delay(self, double delay) noexcept nogil
    cdef void propagate(self) noexcept nogil
    cdef Checkpoint checkpoint(self) noexcept nogil
    cdef void undo(self, Checkpoint* checkpoint) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef inline void evaluate(self, i32 node) noexcept nogil
    cdef inline void sweep_until_stable(self, BlockRecord* block) noexcept nogil
    cdef inline void sweep(self, BlockRecord* block) noexcept nogil
    cdef inline bint is_deadlocked(self, i32 node, BlockRecord* block) noexcept nogil
    cdef inline bint is_on_cycle(self, PushRecord* push, i32 node) noexcept nogil
    cdef inline bint reads_later(self, i32 node) noexcept nogil
    cdef inline bint is_backward(self, PushRecord* push, Vertex* target) noexcept nogil
    cdef inline void derive(self, i32 node) noexcept nogil
    cdef inline i64 first_fit(self, i32 node, i64 time, bint has_windows) noexcept nogil
    cdef inline i64 past_windows(self, i32 node, i64 time) noexcept nogil
    cdef inline i64 judge_backward_arcs(self, i32 node, i32 attempt, bint may_lift) noexcept nogil
