from fzn_solver.flatzinc.items cimport IntSet, Variable
from fzn_solver.posting.tasks cimport TaskEncoder
from fzn_solver.structure.normal.aliases cimport Aliases


cdef class Context(TaskEncoder):
    cdef readonly Aliases aliases
    cdef readonly dict task_for
    cdef readonly dict equations
    cdef public bint spares_tables
    cdef public bint wants_domain
    cdef dict _members
    cdef dict _shifts
    cdef list _views
    cdef list _literals

    cpdef object view(self, object arg)
    cpdef tuple affine(self, Variable variable)
    cpdef tuple literal(self, object arg)
    cpdef list literals(self, object args)
    cpdef bint is_undefined(self, object arg) except -1
    cpdef void define(self, object arg, tuple literal)
    cdef object _create(self, object domain)
