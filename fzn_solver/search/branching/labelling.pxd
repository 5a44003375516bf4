from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport i32, i64, i128, vector
from fzn_solver.heuristics.random cimport Random

# In the order of VARIABLE_CHOICES and VALUE_CHOICES.
cdef enum:
    INPUT_ORDER, FIRST_FAIL, ANTI_FIRST_FAIL, SMALLEST, LARGEST, OCCURRENCE, MOST_CONSTRAINED, MAX_REGRET
    DOM_W_DEG, RANDOM_ORDER, SMALLEST_LARGEST, LARGEST_SMALLEST

cdef enum:
    MIN, MAX, MIDDLE, MEDIAN, RANDOM, SPLIT, REVERSE_SPLIT, SPLIT_RANDOM, INTERVAL
    OUT_MIN, OUT_MAX, OUT_MEDIAN, OUT_RANDOM


cdef class Labelling(Brancher):
    cdef Values values
    cdef Random random
    cdef vector[i32] views
    cdef vector[i32] degrees
    cdef vector[double] failures  # per variable, for dom_w_deg
    cdef i32 variable_choice
    cdef i32 value_choice
    cdef Lit second_half

    cdef Lit decide(self, Store store) noexcept nogil
    cdef void on_conflict(self, Store store, vector[Lit]* involved) noexcept nogil
    cdef inline i32 choose_view(self, Store store, i32 first) noexcept nogil
    cdef i128 rank(self, Store store, i32 position) noexcept nogil
    cdef inline Lit choose_value(self, Store store, i32 view) noexcept nogil
    cdef inline Lit split(self, Store store, i32 view) noexcept nogil
    cdef inline i64 nearest_to_middle(self, Store store, i32 view) noexcept nogil
    cdef inline Lit take(self, Store store, i32 view, i64 value) noexcept nogil
    cdef inline Lit avoid(self, Store store, i32 view, i64 value) noexcept nogil
    cdef inline i128 size(self, Store store, i32 view) noexcept nogil
