from fzn_solver.native cimport i32, i64, vector


cdef class Calendar:
    cdef vector[i64] durations  # per mode
    cdef i64 work

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, i32 mode, i64 time) noexcept nogil
    cdef void reserve(self, i32 mode, i64 start) noexcept nogil
