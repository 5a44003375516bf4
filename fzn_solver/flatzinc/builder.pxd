cimport cython

from fzn_solver.flatzinc.items cimport Constraint, Variable


@cython.final
cdef class Declared:
    cdef readonly str kind
    cdef readonly bint is_variable
    cdef readonly object domain
    cdef readonly object length


@cython.final
cdef class Builder:
    cdef readonly object model
    cdef readonly dict names
    cdef list variables
    cdef list constraints
    cdef dict predicates

    cpdef void declare(self, Declared declared, str name, list annotations, object value, Py_ssize_t offset)
    cpdef void constrain(self, str name, list args, Py_ssize_t offset, bint wants_domain=*)
    cdef object new_variable(self, Declared declared, str name, Py_ssize_t offset)
    cdef object assigned(self, Declared declared, str name, object value, Py_ssize_t offset)
    cdef list array(self, Declared declared, str name, object value, Py_ssize_t offset)
    cdef void check_value(self, Declared declared, str name, object value, Py_ssize_t offset)
