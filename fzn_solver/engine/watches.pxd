cimport cython

from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Buckets, Range, Watch
from fzn_solver.native cimport i32, i64, u64, vector


@cython.final
cdef class Watches:
    cdef vector[Buckets] buckets
    cdef vector[vector[Watch]] lists
    cdef i32 used
    cdef vector[Range] spread
    cdef vector[i32] uses

    cdef void add_view(self) noexcept nogil
    cdef void survey(self, Lit lit) noexcept nogil
    cdef void lay_out(self) noexcept nogil


cdef inline i32 list_of(Watches watches, i32 view, i64 threshold) noexcept nogil:
    cdef Buckets* buckets = &watches.buckets[view]
    if buckets.count == 1 or threshold <= buckets.base:
        return buckets.first
    return buckets.first + <i32>min((<u64>threshold - <u64>buckets.base) >> buckets.shift, <u64>buckets.count - 1)
