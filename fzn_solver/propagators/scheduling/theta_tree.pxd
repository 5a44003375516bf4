cimport cython

from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport ThetaNode
from fzn_solver.propagators.scheduling.tasks cimport Tasks


@cython.final
cdef class ThetaTree:
    cdef Tasks tasks
    cdef vector[ThetaNode] nodes
    cdef vector[Keyed] by_est
    cdef vector[i32] leaf_of
    cdef i32 first_leaf

    cdef void reset(self, bint filled) noexcept nogil
    cdef inline ThetaNode leaf(self, i32 task, bint gray) noexcept nogil
    cdef inline void combine(self, i32 node) noexcept nogil
    cdef inline void replace(self, i32 task, ThetaNode leaf) noexcept nogil
    cdef void insert(self, i32 task) noexcept nogil
    cdef void make_gray(self, i32 task) noexcept nogil
    cdef void remove(self, i32 task) noexcept nogil
    cdef i64 critical_start(self, i64 limit) noexcept nogil
    cdef inline i64 critical_start_below(self, i32 node, i64 limit) noexcept nogil
    cdef Keyed gray_cause(self, i64 limit) noexcept nogil
    cdef inline i32 heaviest_gray(self, i32 node) noexcept nogil
