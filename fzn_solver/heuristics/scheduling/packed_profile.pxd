from fzn_solver.heuristics.scheduling.profile cimport LoadProfile
from fzn_solver.native cimport i32, i64, u64, vector


cdef class PackedProfile(LoadProfile):
    cdef vector[u64] words  # per unit of time
    cdef vector[u64] packed_demands  # per mode
    cdef u64 idle_word
    cdef u64 carries
    cdef i64 used

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, i32 mode, i64 time, i64 length) noexcept nogil
    cdef void reserve(self, i32 mode, i64 start, i64 end, i64 sign) noexcept nogil
