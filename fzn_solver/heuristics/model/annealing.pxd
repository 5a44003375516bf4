cimport cython

from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.dormancy cimport Dormancy
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.moves cimport MoveMix, Option
from fzn_solver.heuristics.model.penalties cimport Penalties
from fzn_solver.heuristics.model.states cimport KeptState
from fzn_solver.heuristics.model.thermostat cimport Thermostat
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64


@cython.final
cdef class ModelAnnealing:
    cdef Evaluation evaluation
    cdef NodeValues values
    cdef Penalties penalties
    cdef MoveMix mix
    cdef Dormancy dormancy
    cdef Dice dice
    cdef KeptState best
    cdef KeptState near_miss  # the state with the fewest violations, of those that would be better
    cdef i64 fewest_violations
    cdef readonly i64 best_objective
    cdef readonly i64 moves  # that have been evaluated
    cdef i64 steps
    cdef double energy
    cdef readonly double temperature
    cdef double hot
    cdef double hottest
    cdef double coldest
    cdef double warm
    cdef i64 warm_cycles  # before the next hot one
    cdef i64 hot_failures  # in a row
    cdef bint has_gained  # in this cycle
    cdef double cold
    cdef double growth
    cdef double cycle_moves
    cdef i64 cycle_began
    cdef Thermostat thermostat
    cdef i64 next_sorting

    cdef void search(self, i64 last_work) noexcept nogil
    cdef inline void step(self) noexcept nogil
    cdef inline double repaired(self, Option* option, double limit) noexcept nogil
    cdef void offer(self) noexcept nogil
    cdef inline void end_period(self) noexcept nogil
    cdef inline void adapt_temperature(self) noexcept nogil
    cdef void sort_list(self) noexcept nogil
    cdef inline void offer_near_miss(self) noexcept nogil
    cdef bint has_cooled(self) noexcept nogil
    cdef void begin_cycle(self) noexcept nogil
    cdef void resume(self) noexcept nogil
