cimport cython

from fzn_solver.flatzinc.items cimport Constraint, Variable
from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.heuristics.random cimport Random


@cython.final
cdef class Graph:
    cdef Random random
    cdef vector[vector[i32]] members  # per constraint, its variables
    cdef vector[vector[i32]] uses  # per variable
    cdef vector[char] is_decision
    cdef vector[char] is_reached
    cdef vector[char] is_crossed
    cdef vector[Keyed] frontier  # minus the distance, and a variable
    cdef vector[i32] found

    cdef void spread(self, i32 count) noexcept nogil
    cdef inline void cross(self, i32 constraint, i64 distance) noexcept nogil
