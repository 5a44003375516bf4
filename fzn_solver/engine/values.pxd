cimport cython

from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Equality, Range
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, i128, vector


@cython.final
cdef class Values:
    cdef vector[vector[Equality]] equalities  # per variable, by value
    cdef vector[vector[Range]] holes  # per variable, ascending
    cdef vector[i32] owners

    cdef void add_variable(self) noexcept nogil
    cdef i32 owner_of(self, i32 variable) noexcept nogil
    cdef i32 first_from(self, i32 variable, i64 value) noexcept nogil
    cdef i32 first_hole_from(self, i32 variable, i64 value) noexcept nogil
    cdef Lit equality(self, i32 view, i64 value) noexcept nogil
    cdef bint is_hole(self, i32 view, i64 value) noexcept nogil
    cdef bint contains(self, Store store, i32 view, i64 value) noexcept nogil
    cdef i128 count(self, Store store, i32 view, i64 low, i64 high) noexcept nogil
    cdef i64 nth(self, Store store, i32 view, i128 rank) noexcept nogil
    cdef i64 end_of_first_run(self, Store store, i32 view) noexcept nogil
    cdef void because_fixed(self, Store store, i32 view) noexcept nogil
    cdef void because_lacks(self, Store store, i32 view, i64 value) noexcept nogil
    cdef Lit removal(self, Store store, i32 view, i64 value) noexcept nogil
