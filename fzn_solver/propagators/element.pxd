from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.throttled cimport Throttled


cdef class ElementValues(Throttled):
    cdef Values values
    cdef vector[Lit] selectors
    cdef vector[i32] views
    cdef i32 result
    cdef vector[i64] candidates  # the result's values at the root

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline bint is_supported(self, Store store, i64 value) noexcept nogil
    cdef inline bint drop_value(self, Store store, i64 value) noexcept nogil
    cdef inline bint check_selector(self, Store store, i32 k) noexcept nogil
    cdef inline bint remove(self, Store store, i32 view, i64 value) noexcept nogil
