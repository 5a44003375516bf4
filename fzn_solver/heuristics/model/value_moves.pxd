cimport cython

from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.guided cimport GuidedMoves
from fzn_solver.heuristics.model.records cimport Vertex
from fzn_solver.native cimport i32, i64, vector

# Where a decision stands in one of the user's arrays.
cdef struct GridPlace:
    i32 cell  # among those of all grids, or NONE
    i32 first  # of its grid
    i32 last
    i32 width


@cython.final
cdef class ValueMoves:
    cdef Editor editor
    cdef GuidedMoves guided
    cdef Dice dice
    cdef Vertex* nodes
    cdef vector[i32] all_decisions
    cdef vector[i32] decisions  # those that anything reads now
    cdef vector[i32] cells
    cdef vector[GridPlace] places  # per node

    cdef void note_dormant(self) noexcept nogil
    cdef i32 any_decision(self) noexcept nogil
    cdef bint change(self) noexcept nogil
    cdef bint swap(self) noexcept nogil
    cdef bint swap_with_mate(self) noexcept nogil
    cdef inline i32 sum_over(self, i32 node) noexcept nogil
    cdef bint swap_stretches(self, bint is_across) noexcept nogil
    cdef bint fill_stretch(self) noexcept nogil
    cdef bint exchange_values(self) noexcept nogil
    cdef bint permute(self, i32 kind) noexcept nogil

cdef enum:
    SWAP_CELLS, SHIFT_CELL, SHIFT_CELLS, REVERSE_CELLS, SHIFT_VALUE
