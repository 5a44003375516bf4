"""Simulated annealing on the graph (Kirkpatrick, Gelatt and Vecchi, 1983)."""

from __future__ import annotations

from cython import address, bint, declare, double, nogil, pointer
from cython.cimports.fzn_solver.heuristics.model.moves import Option
from cython.cimports.fzn_solver.heuristics.model.records import Checkpoint
from cython.cimports.fzn_solver.native import INF, i64, log

from fzn_solver.heuristics.model.cooling import Cooling
from fzn_solver.heuristics.model.cutoff import Cutoff
from fzn_solver.heuristics.model.dormancy import Dormancy
from fzn_solver.heuristics.model.moves import MoveMix
from fzn_solver.heuristics.model.states import KeptState

PERIOD = declare(i64, 100)  # steps between changes of the weights
HEAT_PERIOD = declare(i64, 500)
MIX_PERIOD = declare(i64, 2000)
WORK_PER_STEP = declare(i64, 12)
BUILDING_HOSTS = declare(i64, 6)  # the places tried at random for a stop, in a first circuit
UPKEEP_SHARE = declare(i64, 30)  # sorting the list or keeping a state takes one part in so many of the work
LAST_CLOCK = declare(i64, 2**30 - 1)
TINY = declare(double, 1e-7)


class ModelAnnealing:
    """Each cycle but the first starts from the best solution."""

    def __init__(
        self, mix: MoveMix, dormancy: Dormancy, cooling: Cooling, cutoff: Cutoff, reported: list[int]
    ) -> None:
        self.mix = mix
        self.dormancy = dormancy
        self.cooling = cooling
        self.cutoff = cutoff
        self.dice = mix.dice
        self.penalties = mix.recreation.penalties
        self.evaluation = dormancy.evaluation
        self.values = dormancy.values
        self.best = KeptState(self.evaluation, reported)
        self.last_sound = KeptState(self.evaluation, [])
        self.near_miss = KeptState(self.evaluation, reported)
        self.best_objective = self.fewest_violations = INF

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
        while self.values.work < last_work and not self.cooling.is_over():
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
        option, began = self.mix.draw(), self.values.work
        checkpoint, objective = self.evaluation.checkpoint(), self.penalties.objective()
        self.values.clock = (self.values.clock + 1) & LAST_CLOCK
        self.values.worsened.clear()
        self.evaluation.fitting.binding.clear()
        self.mix.editor.raised.clear()
        self.mix.editor.displaced.clear()
        self.evaluation.shuns_deadlocks = self.values.failing_lifts == 0
        if self.mix.make(option.kind):
            self.judge(option, address(checkpoint), objective)
        self.evaluation.shuns_deadlocks = False
        self.values.work += WORK_PER_STEP
        option.work += self.values.work - began
        option.tries += 1

    def judge(self, option: pointer[Option], before: pointer[Checkpoint], objective: i64) -> None:
        """Evaluate a move, and keep it or take it back by the Metropolis rule."""
        self.moves += 1
        self.cooling.moves += 1
        limit = self.energy + TINY - self.cooling.temperature * log(1 - self.dice.fraction())
        self.evaluation.watch_delay(self.cutoff.limit_for(self.moves))
        energy = self.repaired(option, limit)
        is_accepted: bint = energy <= limit and not self.evaluation.is_stuck
        if not self.evaluation.is_stuck:
            self.note_rise(before, objective, is_accepted)
        if is_accepted and not -TINY < energy - self.energy < TINY:
            self.cutoff.observe(self.evaluation.peak_delay)
        self.evaluation.watch_delay(INF)
        if not is_accepted:
            self.evaluation.undo(before)
            return
        # Until there is a solution, only a fall in the violations earns anything.
        if energy < self.energy - TINY and (self.best.is_set or self.values.penalty < before.penalty):
            option.reward += min((self.energy - energy) / self.cooling.temperature, 1.0)
            self.mix.editor.float_raised()
        self.evaluation.commit()
        self.energy = energy
        if not self.mix.editor.displaced.empty():
            checkpoint = self.evaluation.checkpoint()
            self.mix.editor.return_idle_floors()
            self.keep_if_free(address(checkpoint))
        self.offer()

    def keep_if_free(self, before: pointer[Checkpoint]) -> None:
        """Evaluate a change that is only meant to tidy the state, and take it back if it costs anything."""
        self.evaluation.propagate()
        if self.penalties.energy() > self.energy + TINY or self.evaluation.is_stuck:
            self.evaluation.undo(before)
        self.evaluation.commit()
        self.energy = self.penalties.energy()

    def note_rise(self, before: pointer[Checkpoint], objective: i64, is_accepted: bint) -> None:
        """Tell the weights of a rise in the penalty, or else the thermostat of one in the objective."""
        weight, worsening = (
            self.cutoff.weight_of(self.evaluation.peak_delay),
            self.values.penalty - before.penalty,
        )
        if worsening > TINY:
            self.penalties.observe(is_accepted, weight)
        elif worsening > -TINY and self.penalties.objective() > objective:
            self.cooling.thermostat.observe(self.penalties.objective() - objective, weight)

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
            self.cooling.gain += self.best_objective - self.penalties.objective() if self.best.is_set else 0
            self.best_objective = self.penalties.objective()
            self.best.take()

    def offer_near_miss(self) -> None:
        count: i64 = self.values.violated.size()
        if 0 < count < self.fewest_violations and self.penalties.objective() < self.best_objective:
            self.fewest_violations = count
            self.near_miss.take()

    def end_period(self) -> None:
        self.penalties.adapt(self.cooling.temperature, self.cooling.is_hot)
        if self.steps % HEAT_PERIOD == 0 or self.steps < HEAT_PERIOD:
            self.cooling.adapt()
        self.offer_near_miss()
        self.stay_near_solutions()
        if self.dormancy.is_due():
            self.dormancy.review()
            self.resume()
        if self.values.work > self.next_sorting and not self.mix.on_list.tasks.empty():
            self.sort_list()
        if self.steps % MIX_PERIOD == 0:
            self.mix.adapt()
        self.energy = self.penalties.energy()

    def stay_near_solutions(self) -> None:
        """Now and then keep a state with no violation, and return to it if the walk finds no way back."""
        if self.values.violated.empty() and self.values.work > self.next_keeping:
            began = self.values.work
            self.last_sound.take()
            self.next_keeping = self.values.work + UPKEEP_SHARE * (self.values.work - began)
        elif self.penalties.is_lost() and self.last_sound.is_set:
            self.last_sound.restore()
            self.penalties.stiffen()
        # The objective may be what keeps the walk from a first solution.
        self.penalties.ignores_cost = self.penalties.is_lost() and not self.best.is_set

    def sort_list(self) -> None:
        """Sort the list by time, so that near places in it are near times, unless that costs anything."""
        began, checkpoint = self.values.work, self.evaluation.checkpoint()
        self.energy = self.penalties.energy()
        for block in range(self.evaluation.graph.blocks.size()):
            self.evaluation.order.sort_by_time(block)
        self.keep_if_free(address(checkpoint))
        self.next_sorting = self.values.work + UPKEEP_SHARE * (self.values.work - began)

    def begin_cycle(self) -> None:
        self.cooling.begin_cycle()
        if self.best.is_set:
            self.best.restore()
            self.last_sound.take()
