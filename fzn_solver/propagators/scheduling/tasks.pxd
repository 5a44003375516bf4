cimport cython

from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Side, Task, Timing


cdef Side side_of(object side) except *


@cython.final
cdef class Tasks:
    cdef readonly list given
    cdef vector[Task] tasks
    cdef vector[Timing] now  # as of the last `load`
    cdef i32 count

    cdef void load(self, Store store) noexcept nogil
    cdef void load_mirror_of(self, Tasks other) noexcept nogil
    cdef bint push_start(self, Store store, i32 task, i64 time, i32 source, i32 token) noexcept nogil
    cdef i64 explain_push(self, Store store, i32 task, Lit lit) noexcept nogil
    cdef i64 past_length(self, Store store, i32 task) noexcept nogil
    cdef i64 past_est(self, Store store, i32 task) noexcept nogil
    cdef i64 past_lct(self, Store store, i32 task) noexcept nogil
    cdef i64 past_ect(self, Store store, i32 task) noexcept nogil
    cdef i64 past_lst(self, Store store, i32 task) noexcept nogil
    cdef bint was_present(self, Store store, i32 task) noexcept nogil
    cdef bint covered(self, Store store, i32 task, i64 first, i64 last) noexcept nogil
    cdef void because_present(self, Store store, i32 task) noexcept nogil
    cdef void because_length(self, Store store, i32 task) noexcept nogil
    cdef void because_starts_from(self, Store store, i32 task, i64 time) noexcept nogil
    cdef void because_ends_by(self, Store store, i32 task, i64 time) noexcept nogil
    cdef void because_ends_from(self, Store store, i32 task, i64 time) noexcept nogil
    cdef void because_starts_by(self, Store store, i32 task, i64 time) noexcept nogil
    cdef void because_covers(self, Store store, i32 task, i64 first, i64 last) noexcept nogil
    cdef inline void because_reaches(self, Store store, i32 task, Side* near, Side* other, i64 time) noexcept nogil


cdef i64 earliest(Store store, Side* side) noexcept nogil
cdef i64 latest(Store store, Side* side) noexcept nogil
cdef i64 past_earliest(Store store, Side* side) noexcept nogil
cdef i64 past_latest(Store store, Side* side) noexcept nogil
cdef void because_from(Store store, Side* side, i64 time) noexcept nogil
cdef void resort(vector[Keyed]* order) noexcept nogil
