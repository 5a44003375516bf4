cimport cython

from fzn_solver.heuristics.model.causes cimport CriticalPath, Hindrance
from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.records cimport PushRecord, Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.heuristics.model.wishes cimport Inversion, Wish
from fzn_solver.native cimport i32, i64


@cython.final
cdef class GuidedMoves:
    cdef CompiledGraph graph
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef Vertex* nodes
    cdef Editor editor
    cdef Dice dice
    cdef Inversion inversion
    cdef CriticalPath path
    cdef bint has_moved

    cdef bint lower_cost(self) noexcept nogil
    cdef bint mend(self, i32 node) noexcept nogil
    cdef bint mend_worsened(self) noexcept nogil
    cdef i32 decision_for(self, i32 node) noexcept nogil
    cdef inline Wish wish_of_violated(self, i32 node) noexcept nogil
    cdef inline i32 failing_arc(self, i32 node, bint is_backward) noexcept nogil
    cdef inline bint grant(self, Wish wish) noexcept nogil
    cdef inline i64 value_for(self, Wish* wish) noexcept nogil
    cdef inline Wish through_derived(self, Wish* wish) noexcept nogil
    cdef inline Wish by_other_arc(self, i32 node, i64 low, i64 high) noexcept nogil
    cdef inline Wish against(self, Hindrance* hindrance, i64 amount) noexcept nogil
    cdef inline Wish against_arc(self, i32 arc, i32 node, i64 change) noexcept nogil
    cdef inline Wish against_blocker(self, Hindrance* hindrance) noexcept nogil
    cdef void overtake(self, i32 node, i32 other) noexcept nogil
    cdef inline Wish done(self) noexcept nogil
