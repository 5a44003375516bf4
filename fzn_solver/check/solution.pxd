cimport cython


@cython.final
cdef class SolutionChecker:
    cdef object model
    cdef list accepted
    cdef list users
    cdef list definitions

    cdef list evaluate(self, list items, list values)
