cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Penalties:
    cdef CompiledGraph graph
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef vector[double] units  # per node, the weight that makes its usual violation 1
    cdef double factor  # on all weights
    cdef double smoothing
    cdef bint ignores_cost
    cdef double own_rise
    cdef double rise
    cdef double fall
    cdef double warm_fall
    cdef double lightest
    cdef double frozen
    cdef double hastening
    cdef double haste
    cdef double worsening  # the recent moves that violated more
    cdef double accepted  # of those
    cdef i64 violated_periods  # in a row
    cdef i64 patience
    cdef i64 most_periods
    cdef double range  # of the objective
    cdef double stubborn_rise
    cdef i32 direction  # of the factor's last step

    cdef i64 objective(self) noexcept nogil
    cdef double cost(self) noexcept nogil
    cdef double energy(self) noexcept nogil
    cdef bint is_stubborn(self) noexcept nogil
    cdef void observe(self, bint is_accepted, double weight) noexcept nogil
    cdef void adapt(self, double temperature, bint is_hot) noexcept nogil
    cdef inline void adapt_factor(self, double fall) noexcept nogil
    cdef inline double heaviest(self, double temperature) noexcept nogil
    cdef bint is_lost(self) noexcept nogil
    cdef void stiffen(self) noexcept nogil
    cdef inline void fold(self, double temperature) noexcept nogil
