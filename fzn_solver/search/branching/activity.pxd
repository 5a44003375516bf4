from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.search.branching.heap cimport ActivityHeap


cdef class ActivityBrancher(Brancher):
    cdef ActivityHeap heap
    cdef vector[Lit] atoms
    cdef vector[vector[Keyed]] atoms_of  # per variable, (bound, atom)
    cdef vector[char] eligible
    cdef vector[Keyed] popped  # (level, atom) of the decided atoms that left the heap
    cdef vector[i64] target  # per variable, its value in the best solution, or else on the longest trail
    cdef vector[i32] cheap_views  # per variable, the view that it pays to keep low, or NONE
    cdef double decay
    cdef bint has_solution
    cdef i32 longest_trail
    cdef public bint prefers_cheap

    cdef Lit decide(self, Store store) noexcept nogil
    cdef void on_conflict(self, Store store, vector[Lit]* involved) noexcept nogil
    cdef void on_backtrack(self, i32 level) noexcept nogil
    cdef inline bint is_wanted(self, Store store, Lit lit) noexcept nogil
    cdef inline void note_trail(self, Store store) noexcept nogil
    cdef inline i32 atom_for(self, Lit lit) noexcept nogil
    cdef inline i32 new_atom(self, Lit lit, double activity) noexcept nogil
