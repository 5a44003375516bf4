from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, i128, vector
from fzn_solver.propagators.scheduling.rule cimport Rule
from fzn_solver.propagators.scheduling.theta_tree cimport ThetaTree


cdef class DetectablePrecedences(Rule):
    cdef ThetaTree tree
    cdef vector[Keyed] by_ect
    cdef vector[Keyed] by_lst
    cdef vector[i32] members

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline bint push(self, Store store, i32 task) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
