from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.records cimport Move
from fzn_solver.heuristics.scheduling.sequences cimport Sequences


cdef class TabuSearch(Sequences):
    cdef i32 tenure
    cdef i32 mode_tenure
    cdef vector[i32] path
    cdef vector[i32] window
    cdef vector[i64] window_heads
    cdef vector[i64] order_bans  # until which iteration
    cdef vector[i64] mode_bans
    cdef Move chosen
    cdef Move fallback  # a random one, for when all are banned
    cdef i32 ties
    cdef i32 seen
    cdef i64 iteration

    cdef bint move(self) noexcept nogil
    cdef inline void choose_move(self) noexcept nogil
    cdef inline void trace_critical_path(self) noexcept nogil
    cdef inline void scan_block(self, i32 machine, i32 first, i32 last) noexcept nogil
    cdef inline void try_shift(self, i32 machine, i32 source, i32 target) noexcept nogil
    cdef inline i64 estimate_window(self, i32 previous, i32 following) noexcept nogil
    cdef inline void try_mode(self, i32 activity, i32 mode) noexcept nogil
    cdef inline void consider(self, Move move, bint is_banned) noexcept nogil
    cdef inline void ban_return(self, Move move) noexcept nogil
    cdef inline i64* order_ban(self, i32 first, i32 second) noexcept nogil
    cdef i64 estimate_with_delays(self, i32 previous, i32 following) noexcept nogil
