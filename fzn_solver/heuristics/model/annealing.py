"""Simulated annealing on the graph (Kirkpatrick, Gelatt and Vecchi, 1983), in cycles that grow without end."""

from __future__ import annotations

from cython import address, bint, declare, double, nogil, pointer
from cython.cimports.fzn_solver.heuristics.model.moves import Option
from cython.cimports.fzn_solver.native import INF, exp, i64, log

from fzn_solver.heuristics.model.dormancy import Dormancy
from fzn_solver.heuristics.model.moves import MoveMix
from fzn_solver.heuristics.model.states import KeptState
from fzn_solver.heuristics.model.thermostat import Thermostat
from fzn_solver.heuristics.params import LocalSearchParams

PERIOD = declare(i64, 100)  # steps between changes of the weights
HEAT_PERIOD = declare(i64, 500)
MIX_PERIOD = declare(i64, 2000)
WORK_PER_STEP = declare(i64, 12)
BUILDING_HOSTS = declare(i64, 6)  # the places tried at random for a stop, in a first circuit
SORTING_SHARE = declare(i64, 30)  # the list is sorted with one part in so many of the work
MOST_WARM_CYCLES = declare(i64, 2)  # in a row
TINY = declare(double, 1e-7)


class ModelAnnealing:
    """The temperature follows a target share of accepted uphill moves, so nothing depends on the model's scale.

    Each cycle but the first starts from the best solution.
    """

    def __init__(
        self, mix: MoveMix, dormancy: Dormancy, reported: list[int], size: i64, params: LocalSearchParams
    ) -> None:
        self.mix = mix
        self.dormancy = dormancy
        self.best = KeptState(dormancy.evaluation, reported)
        self.near_miss = KeptState(dormancy.evaluation, reported)
        self.penalties = mix.recreation.penalties
        self.evaluation = dormancy.evaluation
        self.values = self.evaluation.values
        self.dice = mix.dice
        self.hot, self.cold, self.growth = params.hot, params.cold, params.growth
        self.cycle_moves = params.first_cycle * size
        self.best_objective = self.fewest_violations = INF
        self.thermostat = Thermostat()
        self.temperature = self.hottest = self.coldest = 1
        self.warm, self.warm_cycles = params.warm, MOST_WARM_CYCLES

    def run(self, work: i64) -> i64:
        """Search for about so much work, or to the end of the cycle, and return the work that was done."""
        began = self.values.work
        with nogil:
            self.search(began + work)
        return self.values.work - began

    def search(self, last_work: i64) -> None:
        while self.values.work < last_work and not self.mix.recreation.missing.empty():
            self.mix.recreation.insert_next(BUILDING_HOSTS)
            self.evaluation.commit()
        if not self.mix.recreation.missing.empty():
            return
        self.resume()
        while self.values.work < last_work and not self.has_cooled():
            self.step()
            self.steps += 1
            if self.steps % PERIOD == 0:
                self.end_period()

    def resume(self) -> None:
        """Take note of a state that no step has led to."""
        self.mix.on_values.note_dormant()
        self.mix.adapt()
        self.energy = self.penalties.energy()
        self.offer()

    def step(self) -> None:
        option = self.mix.draw()
        began, checkpoint = self.values.work, self.evaluation.checkpoint()
        objective = self.penalties.objective()
        self.values.clock = (self.values.clock + 1) & 0x3FFF_FFFF
        self.values.worsened.clear()
        self.evaluation.fitting.binding.clear()
        self.mix.editor.raised.clear()
        self.evaluation.shuns_deadlocks = self.values.failing_lifts == 0
        if self.mix.make(option.kind):
            self.moves += 1
            limit = self.energy + TINY - self.temperature * log(1 - self.dice.fraction())
            energy = self.repaired(option, limit)
            rise = energy - self.energy
            is_accepted: bint = energy <= limit and not self.evaluation.is_stuck
            if self.values.penalty > checkpoint.penalty + TINY:
                self.penalties.observe(is_accepted)
            elif (
                self.penalties.objective() > objective
                and not self.evaluation.is_stuck
                and self.values.penalty > checkpoint.penalty - TINY
            ):
                self.thermostat.observe(self.penalties.objective() - objective)
            if is_accepted:
                self.evaluation.commit()
                self.energy = energy
                if rise < -TINY and (self.best.is_set or self.values.penalty < checkpoint.penalty):
                    option.reward += min(-rise / self.temperature, 1.0)
                    self.mix.editor.float_raised()
                self.offer()
            else:
                self.evaluation.undo(address(checkpoint))
        self.evaluation.shuns_deadlocks = False
        self.values.work += WORK_PER_STEP
        option.work += self.values.work - began
        option.tries += 1

    def repaired(self, option: pointer[Option], limit: double) -> double:
        """Evaluate a move. While it is too costly, mend what it has broken. Return the energy."""
        self.evaluation.propagate()
        self.dormancy.observe()
        energy = self.penalties.energy()
        for _ in range(option.repairs):
            if energy <= limit or self.evaluation.is_stuck or not self.mix.guided.mend_worsened():
                break
            self.evaluation.propagate()
            self.dormancy.observe()
            energy = self.penalties.energy()
        return energy

    def offer(self) -> None:
        if self.values.violated.empty() and self.penalties.objective() < self.best_objective:
            self.best_objective = self.penalties.objective()
            self.best.take()
            self.has_gained = True

    def offer_near_miss(self) -> None:
        count: i64 = self.values.violated.size()
        if 0 < count < self.fewest_violations and self.penalties.objective() < self.best_objective:
            self.fewest_violations = count
            self.near_miss.take()

    def end_period(self) -> None:
        self.penalties.adapt(self.temperature)
        if self.steps % HEAT_PERIOD == 0 or self.steps < HEAT_PERIOD:
            self.adapt_temperature()
        self.offer_near_miss()
        if self.dormancy.is_due():
            self.dormancy.review()
            self.resume()
        if self.values.work > self.next_sorting and not self.mix.on_list.tasks.empty():
            self.sort_list()
        if self.steps % MIX_PERIOD == 0:
            self.mix.adapt()
        self.energy = self.penalties.energy()

    def adapt_temperature(self) -> None:
        progress: double = (self.moves - self.cycle_began) / self.cycle_moves
        share = self.warm if self.warm_cycles > 0 else self.hot
        self.hottest = self.thermostat.temperature_for(share, self.hottest, True)
        self.coldest = self.thermostat.temperature_for(self.cold, self.coldest, False)
        self.thermostat.forget()
        self.temperature = self.hottest * exp(log(min(self.coldest / self.hottest, 1.0)) * min(progress, 1.0))

    def sort_list(self) -> None:
        """Sort the list by time, so that near places in it are near times, unless that costs anything."""
        began, checkpoint, energy = self.values.work, self.evaluation.checkpoint(), self.penalties.energy()
        for block in range(self.evaluation.graph.blocks.size()):
            self.evaluation.order.sort_by_time(block)
        self.evaluation.propagate()
        if self.penalties.energy() > energy + TINY or self.evaluation.is_stuck:
            self.evaluation.undo(address(checkpoint))
        self.evaluation.commit()
        self.next_sorting = self.values.work + SORTING_SHARE * (self.values.work - began)

    def has_cooled(self) -> bint:
        return self.moves - self.cycle_began > self.cycle_moves

    def begin_cycle(self) -> None:
        self.cycle_began = self.moves
        self.cycle_moves *= self.growth
        if self.warm_cycles > 0:
            self.warm_cycles -= 1
        else:
            self.hot_failures = 0 if self.has_gained else self.hot_failures + 1
            self.warm_cycles = min(self.hot_failures, MOST_WARM_CYCLES)
        self.has_gained = False
        if self.best.is_set:
            self.best.restore()
