cimport cython

from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.guided cimport GuidedMoves
from fzn_solver.heuristics.model.list_moves cimport ListMoves
from fzn_solver.heuristics.model.recreation cimport Recreation
from fzn_solver.heuristics.model.tour_moves cimport TourMoves
from fzn_solver.heuristics.model.value_moves cimport ValueMoves
from fzn_solver.native cimport i32, i64, vector

cdef enum:
    MEND, LOWER_COST
    CHANGE, SWAP_WITH_MATE, SWAP, SWAP_ACROSS, SWAP_ALONG, FILL, EXCHANGE_VALUES
    PERMUTE, PERMUTE_BY_ONE, PERMUTE_BY_SOME, PERMUTE_BY_REVERSAL, PERMUTE_BY_VALUE
    SHIFT, SHIFT_FAR, RECHOOSE, JUMP, TRADE, MOVE_FLOOR, DROP_FLOOR, SLIDE
    RELOCATE, RELOCATE_SOME, EXCHANGE, EXCHANGE_SOME, RECONNECT, TOGGLE, RECREATE, RELOCATE_ANYTHING
    KINDS

# A kind of move, with or without repairs after it, and what it has earned of late.
cdef struct Option:
    i32 kind
    i32 repairs
    double reward
    double work
    double tries


@cython.final
cdef class MoveMix:
    cdef Editor editor
    cdef Dice dice
    cdef GuidedMoves guided
    cdef ValueMoves on_values
    cdef ListMoves on_list
    cdef TourMoves on_tours
    cdef Recreation recreation
    cdef vector[Option] options
    cdef vector[i32] lottery  # the options, each as often as it should be drawn
    cdef double least_share
    cdef double memory
    cdef double focus

    cdef Option* draw(self) noexcept nogil
    cdef bint applies(self, i32 kind) noexcept nogil
    cdef bint make(self, i32 kind) noexcept nogil
    cdef inline bint make_on_values(self, i32 kind) noexcept nogil
    cdef inline bint make_on_list(self, i32 kind) noexcept nogil
    cdef inline bint make_on_tours(self, i32 kind) noexcept nogil
    cdef void adapt(self) noexcept nogil
    cdef inline double frequency(self, i32 number, double best) noexcept nogil
