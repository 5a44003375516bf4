cimport cython

from fzn_solver.heuristics.model.records cimport Affine, Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport Keyed, i32, i64, vector


@cython.final
cdef class NodeFunctions:
    cdef NodeValues values
    cdef Vertex* nodes
    cdef vector[Keyed] keys
    cdef vector[i64] marks
    cdef i64 stamp
    cdef i32 culprit  # an operand that has a part in the last count of duplicates, or in the last overload

    cdef i64 result(self, Vertex* node) noexcept nogil
    cdef i64 total(self, Vertex* node) noexcept nogil
    cdef inline i64 operand(self, i32 position) noexcept nogil
    cdef inline i64 maximum(self, Vertex* node) noexcept nogil
    cdef inline i64 product(self, i64 first, i64 second) noexcept nogil
    cdef inline i64 power(self, i64 base, i64 exponent) noexcept nogil
    cdef inline i64 duplicates(self, Vertex* node) noexcept nogil
    cdef inline i64 strays(self, Vertex* node) noexcept nogil
    cdef inline i64 overload(self, Vertex* node) noexcept nogil
    cdef inline i64 norm(self, Vertex* node) noexcept nogil
