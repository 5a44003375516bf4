cimport cython

from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Dormancy:
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef vector[bint] has_bound  # per resource
    cdef i64 trust
    cdef i64 sound_moves  # those that have left nothing violated
    cdef i64 next_review

    cdef void observe(self) noexcept nogil
    cdef bint is_due(self) noexcept nogil
    cdef bint audit(self) noexcept nogil
    cdef bint review(self) noexcept nogil
