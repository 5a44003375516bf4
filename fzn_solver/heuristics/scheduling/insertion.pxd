cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.compiled cimport CompiledInstance
from fzn_solver.heuristics.scheduling.list_scheduler cimport ListScheduler
from fzn_solver.heuristics.scheduling.records cimport Demand
from fzn_solver.heuristics.random cimport Random


@cython.final
cdef class Insertion:
    cdef CompiledInstance data
    cdef ListScheduler scheduler
    cdef Random random
    cdef i32 activity
    cdef i64 ready
    cdef i64 latest
    cdef vector[i32] modes  # the activity's, per machine
    cdef vector[i32] previous  # the last activity seen on each machine
    cdef double least
    cdef i32 mode
    cdef i32 position  # before which it goes

    cdef void find(self, i32 activity, i32 count) noexcept nogil
    cdef inline void begin(self, i32 activity) noexcept nogil
    cdef inline Demand* machine_taken_by(self, i32 activity) noexcept nogil
    cdef inline void consider(self, i32 machine, i32 next_slot, i32 position) noexcept nogil
