cimport cython

from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class KeptState:
    cdef Evaluation evaluation
    cdef vector[i32] decisions
    cdef vector[i32] reported
    cdef vector[i64] raws  # of the decisions
    cdef vector[i64] values  # of the reported nodes
    cdef vector[bint] were_live
    cdef vector[i32] order
    cdef readonly bint is_set

    cdef void take(self) noexcept nogil
    cdef void restore(self) noexcept nogil
