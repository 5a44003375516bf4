cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.records cimport Affine, Vertex
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.native cimport i32, i64

# That a node be between two bounds, or else have any other value than now.
cdef struct Wish:
    i64 low
    i64 high
    i32 node  # NONE if there is no way
    bint is_any_change
    bint moves_owner  # in a circuit


@cython.final
cdef class Inversion:
    cdef CompiledGraph graph
    cdef Editor editor
    cdef Vertex* nodes
    cdef Dice dice

    cdef Wish on_node(self, i32 node, i64 low, i64 high) noexcept nogil
    cdef Wish on_operand(self, Affine* operand, i64 low, i64 high) noexcept nogil
    cdef Wish changing(self, i32 node) noexcept nogil
    cdef Wish inverted(self, Wish* wish) noexcept nogil
    cdef inline Wish through_sum(self, Vertex* node, i64 low, i64 high) noexcept nogil
    cdef inline Wish through_test(self, Vertex* node, bint is_wanted) noexcept nogil
    cdef inline Wish through_maximum(self, Vertex* node, i64 low, i64 high) noexcept nogil
    cdef inline Wish through_product(self, Vertex* node, i64 low, i64 high) noexcept nogil
    cdef inline Wish through_index(self, Vertex* node, i64 low, i64 high) noexcept nogil
    cdef inline i64 entry(self, Vertex* node, i64 index) noexcept nogil
    cdef inline Wish through_duplicates(self, Vertex* node) noexcept nogil
    cdef inline i32 holders_of(self, Vertex* node, i64 value) noexcept nogil
    cdef inline Affine* any_operand(self, Vertex* node) noexcept nogil
