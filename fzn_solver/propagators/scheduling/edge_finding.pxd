from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, i128, vector
from fzn_solver.propagators.scheduling.rule cimport Rule
from fzn_solver.propagators.scheduling.theta_tree cimport ThetaTree


cdef class EdgeFinding(Rule):
    cdef ThetaTree tree
    cdef vector[Keyed] by_lct
    cdef vector[Keyed] members  # (est, task) of the set being explained

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline bint push_outsiders(self, Store store, i64 deadline) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void gather(self, Store store, i32 outsider, i64 start, i64 deadline) noexcept nogil
    cdef inline i64 load_from(self, Store store, i64 start) noexcept nogil
