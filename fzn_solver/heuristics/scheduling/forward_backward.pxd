from fzn_solver.heuristics.scheduling.budgets cimport Budgets
from fzn_solver.heuristics.scheduling.list_scheduler cimport ListScheduler
from fzn_solver.heuristics.scheduling.makespan cimport MakespanHeuristic
from fzn_solver.native cimport Keyed, i32, i64, vector


cdef class ForwardBackward(MakespanHeuristic):
    cdef ListScheduler scheduler
    cdef Budgets budgets
    cdef vector[Keyed] order  # ties go by number, which keeps the order topological
    cdef vector[i64] tails

    cdef void step(self) noexcept nogil
    cdef void meet_budgets(self) noexcept nogil
    cdef inline void set_mode(self, i32 activity, i32 mode) noexcept nogil
    cdef i64 build_greedily(self, double noise) noexcept nogil
    cdef i64 justify(self) noexcept nogil
    cdef inline void order_by_end(self, bint backward) noexcept nogil
    cdef i64 place_all(self, bint backward, bint choose_modes) noexcept nogil
    cdef inline void choose_mode(self, i32 activity) noexcept nogil
