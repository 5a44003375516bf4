cimport cython

from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Prober:
    cdef Engine engine
    cdef Store store
    cdef vector[Lit] literals
    cdef vector[Lit] kept
    cdef i32 cursor
    cdef readonly i64 probes

    cdef i32 probe_until(self, i64 last_work) noexcept nogil
    cdef inline bint probe(self, Lit lit) noexcept nogil
    cdef inline bint enter(self, Lit lit) noexcept nogil
    cdef inline bint conclude(self, vector[Lit]* facts) noexcept nogil
