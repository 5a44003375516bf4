from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32
from fzn_solver.propagators.scheduling.records cimport Side
from fzn_solver.propagators.scheduling.tasks cimport Tasks


cdef class Windows(Propagator):
    cdef Tasks tasks

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint adopt(self, Store store, i32 task, Side* side) noexcept nogil
    cdef inline bint make_absent(self, Store store, i32 task) noexcept nogil
