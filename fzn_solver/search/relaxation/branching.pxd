from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.search.relaxation.node cimport Node

cdef struct Average:
    double total
    double count


cdef class Fractional(Brancher):
    cdef Node node
    cdef vector[Average] gains  # per view, of the bound for each unit that the view was raised
    cdef Average overall
    cdef vector[double] blame  # per variable, for recent conflicts
    cdef double increment
    cdef vector[i64] target
    cdef i32 raised  # the view of the last decision, until its gain is known
    cdef double distance
    cdef double value_before
    cdef i32 cursor

    cdef Lit decide(self, Store store) noexcept nogil
    cdef void on_conflict(self, Store store, vector[Lit]* involved) noexcept nogil
    cdef void on_backtrack(self, i32 level) noexcept nogil
    cdef inline void learn_gain(self, double value) noexcept nogil
    cdef inline double expected_gain(self, i32 view, double distance) noexcept nogil
    cdef inline i32 most_promising(self, Store store) noexcept nogil
    cdef inline Lit split(self, i32 column) noexcept nogil
    cdef inline Lit follow_point(self, Store store) noexcept nogil
