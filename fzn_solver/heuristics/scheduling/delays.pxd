cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.records cimport Stretch


cdef i32 stretch_from(vector[Stretch]* stretches, i32 first, i32 last, i64 time) noexcept nogil


@cython.final
cdef class Delays:
    cdef vector[i32] sizes  # per resource: of its matrix of set-up times, or 0
    cdef vector[vector[i64]] setups
    cdef vector[vector[Stretch]] calendars  # per mode

    cdef i64 setup(self, i32 machine, i32 last_slot, i32 slot) noexcept nogil
    cdef i64 earliest_start(self, i32 mode, i64 time, i64* length) noexcept nogil
    cdef i64 latest_start(self, i32 mode, i64 end, i64 least_length) noexcept nogil
