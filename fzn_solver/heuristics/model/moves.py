"""All kinds of move, each drawn by what it has earned for its work."""

from __future__ import annotations

from cython import address, bint, cast, declare, double, pointer
from cython.cimports.fzn_solver.heuristics.model.moves import (
    CHANGE,
    DROP_FLOOR,
    EXCHANGE,
    EXCHANGE_SOME,
    FILL,
    JUMP,
    KINDS,
    LOWER_COST,
    MEND,
    MOVE_FLOOR,
    PERMUTE,
    RECHOOSE,
    RECONNECT,
    RECREATE,
    RELOCATE,
    RELOCATE_ANYTHING,
    RELOCATE_SOME,
    SHIFT,
    SHIFT_FAR,
    SWAP,
    SWAP_ACROSS,
    SWAP_ALONG,
    SWAP_WITH_MATE,
    TOGGLE,
    TRADE,
    Option,
)
from cython.cimports.fzn_solver.native import exp, i32, i64, log

from fzn_solver.heuristics.model.list_moves import ListMoves
from fzn_solver.heuristics.model.recreation import Recreation
from fzn_solver.heuristics.model.tour_moves import TourMoves
from fzn_solver.heuristics.model.value_moves import ValueMoves
from fzn_solver.heuristics.params import LocalSearchParams

LONGEST_STRETCH = declare(i64, 15)  # of a circuit, in one move
FAINT = declare(double, 1e-12)
MENDING_SHARE = declare(double, 0.5)  # relative to the best kind, while violations persist
TICKETS = declare(double, 1000.0)
FIRST_WORK = declare(double, 100.0)  # that an option is taken to need for a try, until it has had some


class MoveMix:
    def __init__(
        self, on_values: ValueMoves, on_list: ListMoves, recreation: Recreation, params: LocalSearchParams
    ) -> None:
        self.editor = on_values.editor
        self.dice = on_values.dice
        self.guided = on_values.guided
        self.on_values = on_values
        self.on_list = on_list
        self.on_tours = TourMoves(recreation.tours)
        self.recreation = recreation
        self.least_share, self.memory = params.least_share, params.memory
        self.focus = params.focus
        for kind in range(KINDS):
            for repairs in (0, params.repairs):
                self.options.push_back(Option(kind, repairs, 0, FIRST_WORK, 1))

    def draw(self) -> pointer[Option]:
        return address(self.options[self.lottery[self.dice.below(self.lottery.size())]])

    def applies(self, kind: i32) -> bint:
        if kind < CHANGE:
            return True
        if kind < PERMUTE:
            return not self.on_values.decisions.empty() and (kind <= SWAP or not self.on_values.cells.empty())
        if kind < SHIFT:
            return not self.editor.permutations.empty()
        if kind < RELOCATE:
            return not (self.on_list.tasks.empty() if kind < MOVE_FLOOR else self.editor.floating.empty())
        return not (
            self.editor.tours.stops.empty() if kind == RELOCATE_ANYTHING else self.editor.tours.visits.empty()
        )

    def make(self, kind: i32) -> bint:
        """Make a move, and return whether it has changed anything."""
        if kind == MEND:
            violated = address(self.editor.values.violated)
            return not violated.empty() and self.guided.mend(violated[0][self.dice.below(violated.size())])
        if kind == LOWER_COST:
            return self.guided.lower_cost()
        if kind < SHIFT:
            return self.make_on_values(kind)
        return self.make_on_list(kind) if kind < RELOCATE else self.make_on_tours(kind)

    def make_on_values(self, kind: i32) -> bint:
        if kind >= PERMUTE:
            return self.on_values.permute(kind - PERMUTE)
        if kind == CHANGE:
            return self.on_values.change()
        if kind in (SWAP, SWAP_WITH_MATE):
            return self.on_values.swap() if kind == SWAP else self.on_values.swap_with_mate()
        if kind in (SWAP_ACROSS, SWAP_ALONG):
            return self.on_values.swap_stretches(kind == SWAP_ACROSS)
        return self.on_values.fill_stretch() if kind == FILL else self.on_values.exchange_values()

    def make_on_list(self, kind: i32) -> bint:
        if kind == SHIFT:
            return self.on_list.shift()
        if kind == SHIFT_FAR:
            return self.on_list.shift_far()
        if kind == RECHOOSE:
            return self.on_list.rechoose()
        if kind == JUMP:
            return self.on_list.jump()
        if kind == TRADE:
            return self.on_list.trade()
        if kind == MOVE_FLOOR:
            return self.on_list.move_floor()
        return self.on_list.drop_floor() if kind == DROP_FLOOR else self.on_list.slide()

    def make_on_tours(self, kind: i32) -> bint:
        if kind in (RELOCATE, RELOCATE_SOME):
            return self.on_tours.relocate(1 if kind == RELOCATE else LONGEST_STRETCH)
        if kind in (EXCHANGE, EXCHANGE_SOME):
            return self.on_tours.exchange(1 if kind == EXCHANGE else LONGEST_STRETCH)
        if kind == RECONNECT:
            return self.on_tours.reconnect()
        if kind == TOGGLE:
            return self.on_tours.toggle()
        return self.recreation.ruin_and_recreate() if kind == RECREATE else self.on_tours.relocate_anything()

    def adapt(self) -> None:
        """Give each option a share of the work that follows the root of its reward per work."""
        best: double = 0
        for option in self.options:
            best = max(best, option.reward / option.work if self.applies(option.kind) else 0)
        total: double = 0
        for k in range(self.options.size()):
            total += self.frequency(k, best)
        self.lottery.clear()
        for k in range(self.options.size()):
            tickets: i32 = cast(i32, TICKETS * self.frequency(k, best) / total + self.dice.fraction())
            self.lottery.resize(self.lottery.size() + tickets, k)
            own = address(self.options[k])
            own.reward, own.work = self.memory * own.reward, self.memory * own.work + FIRST_WORK * 1e-3
            own.tries = self.memory * own.tries + 1e-3

    def frequency(self, number: i32, best: double) -> double:
        option = address(self.options[number])
        share = self.least_share + exp(
            self.focus * log((option.reward / option.work + FAINT) / (best + FAINT))
        )
        if option.kind == MEND and self.recreation.penalties.is_stubborn():
            share = max(share, MENDING_SHARE)
        return share * option.tries / option.work if self.applies(option.kind) else 0
