# The scheduling rules' plain data.

from fzn_solver.engine.literal cimport Lit
from fzn_solver.native cimport i32, i64

# One end of a task: its start, or minus its end.
cdef struct Side:
    i64 offset
    i32 view
    i32 window

cdef struct Task:
    Side head
    Side tail
    Lit present
    i32 duration

# A task's bounds at one moment, given that it is present.
cdef struct Timing:
    i64 est
    i64 ect
    i64 lst
    i64 lct
    i64 length
    bint present
    bint absent

cdef struct ThetaNode:
    i64 load
    i64 ect
    i64 gray_load
    i64 gray_ect

# Lasts until the next segment starts.
cdef struct Segment:
    i64 start
    i64 height


cdef inline i64 far() noexcept nogil:
    # Stands in for a missing bound. Posting keeps real times below half of it, and their sums in range.
    return 2305843009213693952


cdef inline bint is_real(i64 time) noexcept nogil:
    # False for a time that may stem from a missing bound.
    return -(far() // 4 * 3) < time < far() // 4 * 3


cdef inline ThetaNode empty_node() noexcept nogil:
    return ThetaNode(0, -2 * far(), 0, -2 * far())


cdef inline bint is_same_timing(Timing* a, Timing* b) noexcept nogil:
    cdef bint has_same_times = (a.est == b.est) & (a.ect == b.ect) & (a.lst == b.lst) & (a.lct == b.lct)
    return has_same_times & (a.present == b.present) & (a.absent == b.absent)
