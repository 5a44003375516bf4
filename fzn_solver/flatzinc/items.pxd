cimport cython


@cython.final
@cython.no_gc
cdef class IntSet:
    cdef readonly tuple ranges


@cython.final
@cython.no_gc
cdef class Variable:
    cdef public str name
    cdef public Py_ssize_t index
    cdef public str kind
    cdef public object domain
    cdef public Py_ssize_t offset


@cython.final
@cython.no_gc
cdef class Constraint:
    cdef public str name
    cdef public list args
    cdef public Py_ssize_t offset
    cdef public bint wants_domain
