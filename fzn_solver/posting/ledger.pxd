cimport cython

from fzn_solver.flatzinc.items cimport Constraint
from fzn_solver.native cimport i32, vector
from fzn_solver.posting.context cimport Context


@cython.final
cdef class Ledger:
    cdef object model
    cdef Context context
    cdef list posted
    cdef vector[i32] view_counts  # before each
    cdef vector[i32] propagator_counts

    cpdef void post(self, Constraint source, object post, list args)
