from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32


cdef class Encoder:
    cdef readonly Engine engine
    cdef Store store
    cdef readonly object cases
    cdef readonly set spelled_out
    cdef readonly list selections
    cdef dict _constants
    cdef readonly dict literal_views
    cdef dict _conjunctions

    cpdef object lower(self, i32 view)
    cpdef object upper(self, i32 view)
    cpdef bint is_fixed(self, i32 view)
    cpdef void clause(self, list literals)
    cpdef void implies(self, tuple premise, tuple conclusion)
    cpdef tuple new_bool(self)
    cpdef tuple settled(self, tuple literal)
    cpdef tuple at_least(self, i32 view, object bound)
    cpdef tuple at_most(self, i32 view, object bound)
    cpdef tuple equals(self, i32 view, object value)
    cdef tuple _new_equality(self, i32 view, object value)
    cpdef void equivalent(self, tuple a, tuple b)
