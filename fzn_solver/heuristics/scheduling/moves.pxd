cimport cython

from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.heuristics.scheduling.budgets cimport Budgets
from fzn_solver.heuristics.scheduling.compiled cimport CompiledInstance
from fzn_solver.heuristics.scheduling.list_scheduler cimport ListScheduler
from fzn_solver.heuristics.scheduling.insertion cimport Insertion
from fzn_solver.heuristics.random cimport Random


@cython.final
cdef class Moves:
    cdef CompiledInstance data
    cdef ListScheduler scheduler
    cdef Random random
    cdef i32 movable
    cdef vector[i32] flexible  # the activities that have a choice
    cdef Budgets budgets
    cdef vector[i32] kept  # the list before the move
    cdef i32 first  # the move has changed the positions from here...
    cdef i32 last  # ...up to here
    cdef vector[Keyed] changed  # each an old mode and its activity
    cdef i32 toggled
    cdef vector[i32] others
    cdef vector[i64] marks
    cdef vector[i64] machine_marks
    cdef i64 mark
    cdef bint has_machines
    cdef bint has_overtaken  # whether the move may have changed the order on a resource
    cdef Insertion insertion
    cdef double insertion_share
    cdef double choice_share

    cdef void set_mode(self, i32 activity, i32 mode) noexcept nogil
    cdef void begin(self) noexcept nogil
    cdef inline void touch(self, i32 first, i32 last) noexcept nogil
    cdef bint matters(self) noexcept nogil
    cdef void keep(self) noexcept nogil
    cdef void take_back(self) noexcept nogil
    cdef void take_order(self) noexcept nogil
    cdef inline void put(self, i32 position, i32 activity) noexcept nogil
    cdef void move_tasks(self) noexcept nogil
    cdef inline void hurry_a_late_one(self) noexcept nogil
    cdef inline void refit_a_chain(self) noexcept nogil
    cdef inline i32 other_on_its_machine(self, i32 activity) noexcept nogil
    cdef void move_jobs(self) noexcept nogil
    cdef inline i32 job_start(self, i32 position) noexcept nogil
    cdef inline i32 job_end(self, i32 position) noexcept nogil
    cdef inline i32 job_at(self, i32 position) noexcept nogil
    cdef inline void rotate(self, i32 first, i32 middle, i32 last) noexcept nogil
    cdef inline void change_choices(self, bint may_shift) noexcept nogil
    cdef inline i32 other_mode(self, i32 activity) noexcept nogil
    cdef inline void choose(self, i32 activity, i32 choice) noexcept nogil
    cdef inline void exchange(self, i32 activity) noexcept nogil
    cdef inline i32 machine_of(self, i32 mode) noexcept nogil
    cdef inline i32 choice_on(self, i32 activity, i32 machine) noexcept nogil
    cdef inline i32 near(self, i32 position) noexcept nogil
    cdef inline void shift_nearby(self, i32 activity) noexcept nogil
    cdef inline void shift(self, i32 activity, i32 target) noexcept nogil
    cdef inline void mark_neighbours(self, i32 activity, i32 step) noexcept nogil
