cimport cython

from fzn_solver.heuristics.model.cooling cimport Cooling
from fzn_solver.heuristics.model.cutoff cimport Cutoff
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.dormancy cimport Dormancy
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.moves cimport MoveMix, Option
from fzn_solver.heuristics.model.penalties cimport Penalties
from fzn_solver.heuristics.model.records cimport Checkpoint
from fzn_solver.heuristics.model.states cimport KeptState
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i64


@cython.final
cdef class ModelAnnealing:
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef Penalties penalties
    cdef MoveMix mix
    cdef Dormancy dormancy
    cdef Cooling cooling
    cdef Dice dice
    cdef Cutoff cutoff
    cdef KeptState best
    cdef i64 best_objective
    cdef KeptState near_miss  # the state with the fewest violations, of those that would be better
    cdef i64 fewest_violations
    cdef i64 steps
    cdef i64 moves  # the steps that changed anything
    cdef double energy
    cdef i64 next_sorting
    cdef KeptState last_sound
    cdef i64 next_keeping

    cdef void search(self, i64 last_work) noexcept nogil
    cdef void resume(self) noexcept nogil
    cdef inline void step(self) noexcept nogil
    cdef inline void judge(self, Option* option, Checkpoint* before, i64 objective) noexcept nogil
    cdef void keep_if_free(self, Checkpoint* before) noexcept nogil
    cdef inline void note_rise(self, Checkpoint* before, i64 objective, bint is_accepted) noexcept nogil
    cdef inline double repaired(self, Option* option, double limit) noexcept nogil
    cdef void offer(self) noexcept nogil
    cdef inline void offer_near_miss(self) noexcept nogil
    cdef inline void end_period(self) noexcept nogil
    cdef inline void stay_near_solutions(self) noexcept nogil
    cdef inline void sort_list(self) noexcept nogil
    cdef void begin_cycle(self) noexcept nogil
