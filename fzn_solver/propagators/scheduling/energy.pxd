from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.propagators.scheduling.resource cimport CumulativeRule
from fzn_solver.native cimport Keyed, i32, i64, vector


cdef class TimeTableEdgeFinding(CumulativeRule):
    cdef vector[Keyed] by_est
    cdef vector[Keyed] by_lct
    cdef vector[i64] free_energy  # per present task, what lies outside its compulsory part
    cdef vector[i64] energy_before  # per segment
    cdef vector[i64] before_est  # per task
    cdef i64 begin  # the window last explained
    cdef i64 end

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline void prepare(self) noexcept nogil
    cdef inline i64 profile_energy_before(self, i64 time) noexcept nogil
    cdef inline bint check_windows(self, Store store, i64 end) noexcept nogil
    cdef inline i64 compulsory_before(self, i32 task, i64 end) noexcept nogil
    cdef inline bint push(self, Store store, i32 task, i64 begin, i64 end, i64 spare) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline i64 past_overlap(self, Store store, i32 task) noexcept nogil
    cdef inline void because_overlaps(self, Store store, i32 task, i64 overlap) noexcept nogil
