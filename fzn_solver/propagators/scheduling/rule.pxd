from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64
from fzn_solver.propagators.scheduling.tasks cimport Tasks
from fzn_solver.propagators.throttled cimport Throttled


cdef class Rule(Throttled):
    cdef Tasks tasks


cdef inline i32 note(Store store, i64 first, i64 second, i64 third, i64 fourth) noexcept nogil:
    # Returns a token; the four numbers are then store.notes[token:].
    store.notes.push_back(first)
    store.notes.push_back(second)
    store.notes.push_back(third)
    store.notes.push_back(fourth)
    return store.notes.size() - 4
