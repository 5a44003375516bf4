cimport cython

from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, i128, vector


@cython.final
cdef class Workloads:
    cdef Engine engine
    cdef Store store
    cdef vector[i64] leads  # per view, how far the target is above its opposite at least, or -INF
    cdef vector[Keyed] heads
    cdef vector[i64] tails
    cdef vector[i128] energies
    cdef vector[Keyed] heap

    cdef void find_leads(self, i32 target) noexcept nogil
    cdef inline void reach(self, i32 view, i128 lead) noexcept nogil
    cdef inline void add(self, i128 head, i128 tail, i128 energy) noexcept nogil
    cdef i128 preempt(self, i64 capacity) noexcept nogil
