from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64


cdef class Power(Propagator):
    cdef i32 base
    cdef i32 exponent
    cdef i32 power

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint bound_power(self, Store store) noexcept nogil
    cdef inline bint cap_operands(self, Store store) noexcept nogil
    cdef inline bint raise_operands(self, Store store) noexcept nogil


cdef i64 raised(i64 base, i64 exponent) noexcept nogil
cdef i64 least_base(i64 exponent, i64 target) noexcept nogil
cdef i64 least_exponent(i64 base, i64 target) noexcept nogil
