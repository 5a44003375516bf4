cimport cython

from fzn_solver.native cimport i32, vector


@cython.final
cdef class ActivityHeap:
    cdef vector[double] activity
    cdef vector[i32] items  # the most active comes first
    cdef vector[i32] positions
    cdef double increment

    cdef i32 new_item(self, double activity) noexcept nogil
    cdef void insert(self, i32 item) noexcept nogil
    cdef void pop(self) noexcept nogil
    cdef void bump(self, i32 item) noexcept nogil
    cdef void decay(self, double factor) noexcept nogil
    cdef inline void sift_up(self, i32 item, i32 position) noexcept nogil
    cdef inline void place(self, i32 item, i32 position) noexcept nogil
