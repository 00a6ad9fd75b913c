"""The loop of a run: make a colony, and let it iterate until something stops it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gpu_aco.backends.base import DeviceFailure
from gpu_aco.colony.acs import Acs
from gpu_aco.colony.base import Colony, Setup
from gpu_aco.colony.guided import Guided
from gpu_aco.engine.deadline import Deadline, Halt
from gpu_aco.engine.graph import expected_edges
from gpu_aco.engine.links import links_of
from gpu_aco.model.progress import Progress, gap_percent
from gpu_aco.problem.day import Day
from gpu_aco.running.budget import choose_limits
from gpu_aco.running.hardware import Hardware
from gpu_aco.running.outcome import Outcome
from gpu_aco.running.recovery import Recovery


@dataclass
class Loop:
    """After `go`, `outcome` holds the best that was found, however the run ended."""

    day: Day
    aside: list[int]  # the orders on locked routes
    seed: int
    deadline: Deadline
    hardware: Hardware
    outcome: Outcome
    recovery: Recovery
    say: Callable[[str], None]
    callback: Callable[[Progress], Any] | None
    colony: Colony | None = None

    def go(self) -> None:
        while not self.outcome.stopped_by:
            try:
                self._run_colony()
            except (DeviceFailure, MemoryError) as error:
                self._let_colony_go()
                self.recovery.after_failure(self.hardware, str(error) or "out of memory")
        self.deadline.on_tick = lambda: None

    def _run_colony(self) -> None:
        try:
            self.colony = self._new_colony()
            self.outcome.stopped_by = self._iterate(self.colony) if self.colony else "optimal"
        except Halt as halt:
            self.outcome.stopped_by = str(halt)
            if self.colony:
                self.colony.collect()
            if self.deadline.timed:  # half an iteration is a sound state, but not one to repeat a run from
                self.recovery.save(self.colony, final=True)
        else:
            self.recovery.save(self.colony, final=True)
        finally:
            if self.colony:
                self.colony.close()
        if self.colony:
            self.colony.collect()
            self.outcome.record(self.colony, self.deadline.elapsed)
        self._let_colony_go()

    def _let_colony_go(self) -> None:
        if self.colony:
            self.outcome.take_from(self.colony)
        self.colony = None

    def _new_colony(self) -> Colony | None:
        """None if there is nothing for one to decide."""
        hardware, deadline, outcome, recovery = self.hardware, self.deadline, self.outcome, self.recovery
        if not hardware.backend:
            compiling = hardware.open(self.say, deadline.heed_stop).compile_seconds
            deadline.began += compiling
        backend = hardware.open(self.say)
        outcome.backend = backend.name, backend.device, backend.threads
        recovery.limits = limits = choose_limits(self.day, backend, deadline, recovery.limits)
        deadline.on_tick = self._save_if_timed
        if not recovery.saved:
            recovery.save(None)

        day = hardware.upload(self.day, self.aside)
        outcome.lone_costs = day.lone_costs
        if not day.count or not (edges := expected_edges(day, deadline.tick)):
            outcome.bound, outcome.bound_note = day.lone_cost if day.count else 0, "the exhaustive search"
            return None
        setup = Setup(
            day, lambda most: hardware.graph(most, deadline.tick), limits["edges"], edges, self.day.settings, self.seed,
            limits["memory"], deadline, self.say, self._report,
        )  # fmt: skip
        numbers = np.full(len(day.lone_costs), -1)
        numbers[day.source] = np.arange(day.count)
        start = links_of(day, [numbers[route].tolist() for route in recovery.start_routes()])
        colony = (Acs if self.day.settings["colony.algorithm"] == "acs" else Guided)(setup, start)
        if recovery.saved and recovery.saved.counters:
            colony.restore(recovery.saved.counters, recovery.saved.arrays)
        outcome.ants = colony.ants
        return colony

    def _iterate(self, colony: Colony) -> str:
        """Returns what stopped it."""
        deadline, locked = self.deadline, self.outcome.locked_cost
        while True:
            self._report()
            gap = gap_percent(colony.cost + locked, None if colony.bound is None else colony.bound + locked)
            if gap is not None and gap <= self.day.settings["stop.gap_percent"]:
                return "gap" if gap else "optimal"
            if deadline.iterations is not None and colony.iteration >= deadline.iterations:
                return "iterations"
            if deadline.stop_reason:
                return deadline.stop_reason
            if self.recovery.is_due:
                self.recovery.save(colony)
            deadline.tick()
            colony.iterate()

    def _report(self) -> None:
        assert self.colony
        now = self.outcome.record(self.colony, self.deadline.elapsed)
        if self.callback and self.callback(now):
            self.deadline.stop_reason = self.deadline.stop_reason or "callback"

    def _save_if_timed(self) -> None:
        if self.deadline.timed and self.recovery.is_due:
            self.recovery.save(self.colony)
