from fzn_solver.engine.records cimport Arc
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.throttled cimport Throttled


cdef class Matching(Throttled):
    cdef vector[vector[Arc]] arcs  # per variable, to its values
    cdef vector[vector[i32]] live  # per variable, the values that remain
    cdef vector[i32] chosen  # per variable, its value in the matching
    cdef vector[i32] takers  # per value
    cdef vector[i64] marks  # per value
    cdef i64 mark
    cdef vector[i32] reached
    cdef vector[i32] order  # per variable, when the search for components met it
    cdef vector[i32] components
    cdef vector[char] escapes  # per variable, whether it can reach a value that nobody takes
    cdef vector[i32] reasons  # per component
    cdef vector[i32] stack
    cdef i32 clock

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline void load(self, Store store) noexcept nogil
    cdef bint augment(self, Store store, i32 variable) noexcept nogil
    cdef i32 connect(self, i32 variable) noexcept nogil
    cdef inline bint prune(self, Store store, i32 variable) noexcept nogil
    cdef void because_confined(self, Store store, i32 first) noexcept nogil
