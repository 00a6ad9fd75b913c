"""The loop of a run: make a colony, and let it iterate until something stops it."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import Any

import numpy as np

from gpu_aco.backends.base import DeviceFailure
from gpu_aco.checker.drive import Driver
from gpu_aco.checker.trip import Trip
from gpu_aco.colony.acs import Acs
from gpu_aco.colony.base import LONE_IN_DOUBT, Colony, Setup, score_of
from gpu_aco.colony.guided import Guided
from gpu_aco.engine.deadline import Deadline, Halt
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.fleet import edition_of
from gpu_aco.engine.graph import expected_edges
from gpu_aco.engine.links import HostLinks, links_of
from gpu_aco.model.progress import Progress, gap_percent
from gpu_aco.running.budget import choose_limits, graph_limits
from gpu_aco.running.completing import with_types
from gpu_aco.running.hardware import Hardware
from gpu_aco.running.outcome import Outcome
from gpu_aco.running.recovery import Recovery
from gpu_aco.running.watchdog import watching


@dataclass
class Loop:
    """After `go`, `outcome` holds the best that was found, however the run ended."""

    driver: Driver
    locked: list[Trip]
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
            if self.colony:
                with watching(self.deadline, self.colony.backend) as was_cut_short:
                    self.outcome.stopped_by = self._iterate(self.colony, was_cut_short)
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
        deadline.began += backend.use(edition_of(self.driver.day), deadline.heed_stop)
        recovery.limits = limits = choose_limits(self.driver.day, backend, deadline, recovery.limits)
        deadline.on_tick = self._save_if_timed
        if not recovery.saved:
            recovery.save(None)

        day = hardware.upload(self.driver.day, self.locked, deadline.tick)
        outcome.own_costs, edges = day.own_costs.tolist(), expected_edges(day, deadline.tick) if day.count else 0
        if not day.count or not (edges or day.counted):
            self._ship_all_alone(day)
            return None
        most_edges, most_pairs = graph_limits(limits, day.count, edges)
        setup = Setup(
            day, lambda most: hardware.graph(most, most_pairs, deadline.tick), most_edges, edges,
            self.driver.day.settings, self.seed, limits["memory"], deadline, self.say, self._report,
        )  # fmt: skip
        colony = (Acs if self.driver.day.settings["colony.algorithm"] == "acs" else Guided)(setup, self._start(day))
        if recovery.saved and recovery.saved.counters:
            colony.restore(recovery.saved.counters, recovery.saved.arrays)
        outcome.ants = colony.ants
        return colony

    def _ship_all_alone(self, day: DeviceDay) -> None:
        """No two orders can share a truck, so this is the optimum, unless the scheduler is in doubt about one."""
        outcome, score = self.outcome, score_of(day, HostLinks.lone(day.count))
        outcome.offer([], score)
        outcome.has_searched = True
        outcome.stopped_by = "finished" if day.lone_doubt or day.may_lack_orders else "optimal"
        if day.may_lack_orders:
            outcome.bound, outcome.bound_note = None, LONE_IN_DOUBT
        else:
            outcome.bound, outcome.bound_note = score.cost - day.lone_doubt, "the exhaustive search"
            outcome.ships_most = True

    def _start(self, day: DeviceDay) -> HostLinks:
        numbers, routes, counted = np.full(len(day.own_costs), -1), self.recovery.start_routes(), None
        numbers[day.source] = np.arange(day.count)
        routes = [
            route for route in routes if (numbers[route] >= 0).all()
        ]  # only a start plan's timeline ships the rest
        if day.counted:
            types = [trip.vehicle for trip in with_types(self.driver, self.locked, routes)]
            counted = [day.counted.index(vehicle) if vehicle in day.counted else -1 for vehicle in types]
        return links_of(day, [numbers[route].tolist() for route in routes], counted)

    def _iterate(self, colony: Colony, was_cut_short: Event) -> str:
        """Returns what stopped it."""
        deadline, locked = self.deadline, self.outcome.locked_cost
        while True:
            self._report()
            (cost, bound), wanted = colony.standing(), self.driver.day.settings["stop.gap_percent"]
            gap = gap_percent(cost + locked, None if bound is None else bound + locked)
            if gap is not None and gap <= wanted and colony.ships_most:
                return "gap" if gap else "optimal"
            if deadline.iterations is not None and colony.iteration >= deadline.iterations:
                return "iterations"
            if deadline.stop_reason:
                return deadline.stop_reason
            if self.recovery.is_due:
                self.recovery.save(colony)
            deadline.tick()
            colony.iterate()
            if was_cut_short.is_set():
                deadline.tick()

    def _report(self) -> None:
        assert self.colony
        now = self.outcome.record(self.colony, self.deadline.elapsed)
        if self.callback and self.callback(now):
            self.deadline.stop_reason = self.deadline.stop_reason or "callback"

    def _save_if_timed(self) -> None:
        if self.deadline.timed and self.recovery.is_due:
            self.recovery.save(self.colony)
