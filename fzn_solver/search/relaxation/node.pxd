cimport cython

from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.records cimport Range
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.search.relaxation.combination cimport Combination
from fzn_solver.search.relaxation.pool cimport RowPool

# In the order of SimplexStatus.
cdef enum:
    OPTIMAL, CUT_OFF, INFEASIBLE, UNFINISHED, FAILED


@cython.final
cdef class Node:
    cdef Engine engine
    cdef Store store
    cdef readonly RowPool pool
    cdef readonly object simplex
    cdef i32 objective
    cdef vector[Range] sent  # per column, the bounds that the simplex has
    cdef readonly vector[double] point
    cdef vector[double] multipliers
    cdef vector[void*] combinations
    cdef i32 cited  # how many of them
    cdef i32 verdict
    cdef readonly double value
    cdef readonly bint is_settled
    cdef i32 seen  # the events before this one leave the point within bounds
    cdef i32 rounds  # of adding rows here
    cdef readonly i64 solves
    cdef i64 next_separation

    cdef bint has_point(self) noexcept nogil
    cdef bint is_due(self) noexcept nogil
    cdef inline void check(self, i32 column) noexcept nogil
    cdef void unsettle(self) noexcept nogil
    cdef bint advance(self) noexcept nogil
    cdef inline void release_combinations(self) noexcept nogil
    cdef inline bint wants_rows(self) noexcept nogil
    cdef void call_simplex(self) noexcept with gil
    cdef void activate_violated(self) noexcept with gil
