cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.records cimport Vertex
from fzn_solver.heuristics.model.tours cimport Tours
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Editor:
    cdef CompiledGraph graph
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef Vertex* nodes
    cdef Tours tours
    cdef Dice dice
    cdef vector[vector[i32]] permutations  # each with its cells first, and then the holders of the spare values
    cdef vector[i32] permutation_of  # per node, or NONE
    cdef vector[i32] locks  # per node, the last move that set it
    cdef vector[i32] floating  # the derived nodes whose floors are worth moving at random
    cdef vector[bint] is_floating
    cdef vector[i32] raised  # those whose floor this move has raised
    cdef vector[i64] ideals  # per node, or INF
    cdef vector[i32] displaced  # the nodes with an ideal whose floor this move has set
    cdef vector[i64] planned
    cdef i64 vacated  # the value that a decision last gave up

    cdef bint is_locked(self, i32 node) noexcept nogil
    cdef bint is_plain(self, i32 node) noexcept nogil
    cdef bint assign(self, i32 node, i64 value, bint moves_owner) noexcept nogil
    cdef i32 exact_arc(self, i32 node) noexcept nogil
    cdef void set_floor(self, i32 node, i64 value) noexcept nogil
    cdef void pin(self, i32 node, i64 value) noexcept nogil
    cdef void return_idle_floors(self) noexcept nogil
    cdef inline bint assign_in_permutation(self, i32 node, i64 value) noexcept nogil
    cdef bint exchange(self, i32 first, i32 second) noexcept nogil
    cdef void plan_permutation(self, i32 permutation) noexcept nogil
    cdef void shift_planned(self, i32 first, i32 last, i32 count) noexcept nogil
    cdef bint apply_permutation(self, i32 permutation) noexcept nogil
    cdef i64 other_value(self, i32 node) noexcept nogil
    cdef i64 value_within(self, i32 node, i64 low, i64 high) noexcept nogil
    cdef i32 decision_behind(self, i32 node) noexcept nogil
    cdef void float_raised(self) noexcept nogil
