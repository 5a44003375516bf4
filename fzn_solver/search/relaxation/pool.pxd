cimport cython

from fzn_solver.engine.records cimport Term
from fzn_solver.native cimport Keyed, i32, i64, i128, vector

cdef struct Entry:
    i64 coefficient
    i32 column

cdef struct Header:
    i64 limit
    double norm  # the largest coefficient
    double length  # Euclidean
    i32 idleness  # for how many solutions in a row its multiplier was zero
    bint is_equation
    bint is_active


@cython.final
cdef class RowPool:
    cdef readonly list rows
    cdef readonly vector[i32] views  # per column
    cdef vector[i32] columns  # per variable
    cdef vector[vector[Entry]] entries
    cdef vector[Header] headers
    cdef vector[i32] active  # in the order of the simplex
    cdef vector[Keyed] violated
    cdef vector[i64] sums  # per column
    cdef i64 waiting_entries

    cdef void find_violated(self, vector[double]* point) noexcept nogil
    cdef void round_multipliers(self, vector[double]* floats, bint with_costs, vector[Keyed]* whole) noexcept nogil
    cdef i128 combine(self, vector[Keyed]* multipliers, vector[Term]* terms) noexcept nogil


# The first row says that the costs are at most the objective. It is never active.
cdef enum:
    COSTS = 0
