cimport cython

from fzn_solver.flatzinc.items cimport Constraint, IntSet, Variable


@cython.final
cdef class Aliases:
    cdef readonly list variables
    cdef readonly list remaining
    cdef list _parent
    cdef dict _relation
    cdef list _domain
    cdef bint _has_facts
    cdef bint _has_new_facts
    cdef dict _members
    cdef object _uses

    cpdef Variable leader(self, Variable variable)
    cpdef tuple resolve(self, Variable variable)
    cpdef object domain(self, Variable leader)
    cpdef object truth(self, object cell)
    cdef bint _absorb(self, Constraint constraint) except -1
    cdef bint _equate(self, object x, object y) except -1
    cdef bint _is_in_a_hole(self, object x, object value) except -1
    cdef bint _absorb_clause(self, list positive, list negative) except -1
    cdef bint _fix(self, object cell, object value) except -1
    cdef bint _merge(self, object x, object sign, object y, object offset) except -1
    cdef void _restrict(self, Variable leader, object values)
