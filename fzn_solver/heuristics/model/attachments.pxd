cimport cython

from fzn_solver.native cimport i32, vector


@cython.final
cdef class Attachments:
    cdef vector[vector[i32]] members  # per node
    cdef vector[i32] hosts  # per item, or NONE
    cdef vector[i32] places  # per item, among its host's members
    cdef vector[i32] trail  # pairs of an item and its earlier host

    cdef void attach(self, i32 item, i32 host) noexcept nogil
    cdef inline void move(self, i32 item, i32 host) noexcept nogil
    cdef void undo(self, i32 length) noexcept nogil
