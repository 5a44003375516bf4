cimport cython

from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Segment


@cython.final
cdef class Profile:
    cdef vector[Segment] segments
    cdef vector[Keyed] rises
    cdef vector[Keyed] falls
    cdef vector[i64] heights
    cdef i64 peak

    cdef void clear(self) noexcept nogil
    cdef void add(self, i64 start, i64 end, i64 height) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef void mirror(self) noexcept nogil


cdef inline i32 segment_at(Profile profile, i64 time) noexcept nogil:
    cdef i32 first = 0, count = profile.segments.size(), half
    while count > 1:
        half = count >> 1
        first += half if profile.segments[first + half].start <= time else 0
        count -= half
    return first


cdef inline i64 height_at(Profile profile, i64 time) noexcept nogil:
    return profile.segments[segment_at(profile, time)].height
