cimport cython

from fzn_solver.engine.analysis cimport Analysis
from fzn_solver.engine.cases cimport Cases
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.search.branching.brancher cimport Brancher

# In the order of Outcome.
cdef enum:
    SOLUTION, EXHAUSTED, REFUTED, PAUSED, INTERRUPTED, SEARCHING


@cython.final
cdef class Cdcl:
    cdef Engine engine
    cdef Store store
    cdef Analysis analysis
    cdef Cases cases
    cdef list known
    cdef vector[void*] listeners  # every brancher ever used
    cdef vector[void*] deciders
    cdef vector[Lit] assumptions  # decided together, on level 1
    cdef vector[Lit] culprits  # the assumptions that were last refuted
    cdef Lit proxy
    cdef public bint wants_cores
    cdef vector[Lit] blocking
    cdef vector[vector[Lit]] shared
    cdef i32 shared_views
    cdef i32 longest_shared
    cdef bint conflicting
    cdef i32 most_learnt
    cdef i32 learnt_growth
    cdef i32 longest_backjump
    cdef readonly i64 conflicts
    cdef readonly i64 decisions
    cdef readonly i64 backjumps
    cdef readonly i64 restarts
    cdef readonly i32 peak_depth

    cdef Lit next_proxy(self) noexcept nogil
    cdef void share(self, vector[Lit]* clause) noexcept nogil
    cdef i32 run(self, i64 last_conflict, i64 last_work) noexcept nogil
    cdef i32 recover(self) noexcept nogil
    cdef i32 refute(self) noexcept nogil
    cdef void blame(self, Lit lit) noexcept nogil
    cdef i32 assume(self) noexcept nogil
    cdef i32 decide(self) noexcept nogil
    cdef void backtrack(self, i32 level) noexcept nogil
    cdef void tidy(self) noexcept nogil
