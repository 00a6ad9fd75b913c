"""One run of a colony on one backend after another: its budget, its checkpoints and its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from gpu_aco.backends.base import Backend, DeviceFailure
from gpu_aco.colony.acs import Acs
from gpu_aco.colony.base import Colony, Setup
from gpu_aco.colony.guided import Guided
from gpu_aco.engine.deadline import Deadline, Halt
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.links import links_of
from gpu_aco.model.progress import Progress, gap_percent
from gpu_aco.model.rules import MODEL_KEYS
from gpu_aco.model.units import money
from gpu_aco.problem.day import Day
from gpu_aco.running import checkpoint as checkpoints
from gpu_aco.running.checkpoint import Checkpoint
from gpu_aco.running.hardware import Hardware
from gpu_aco.running.replan import Start

_FIXED_MEMORY_MB = 2560
_BYTES_PER_EDGE = 100  # 52 for the edge and its pheromone; the rest of the budget is the pool's
_EDGES_PER_SECOND = 10_000  # per ant that the device runs at once: a third of the time builds these
_FIRST_SAVE_SECONDS = 2
_SAVE_SHARE = 0.0125  # of the run's time
_HISTORY_POINTS = 2000


@dataclass
class Run:
    """After `go`, its fields hold the outcome, however the search ended."""

    day: Day
    start: Start
    seed: int
    deadline: Deadline
    hardware: Hardware
    say: Callable[[str], None]
    callback: Callable[[Progress], Any] | None = None
    folder: Path | None = None

    routes: list[list[int]] = field(default_factory=list)  # the best so far, but for the locked ones
    lone_costs: np.ndarray | None = None
    bound: int | None = None
    why_no_bound: str = "the run ended before the search for one"
    iterations: int = 0
    ants: int | None = None
    backend: tuple[str, str, int] = ("none", "none", 0)  # name, device and threads
    history: list[list[Any]] = field(default_factory=list)  # seconds, iteration, cost, bound
    stopped_by: str = ""
    failure: str | None = None
    locked_cost: int = 0

    def __post_init__(self) -> None:
        self.routes = self.start.routes
        self._colony: Colony | None = None
        self._saved: Checkpoint | None = None
        self._limits: dict[str, int] = {}
        self._next_save, self._saving = 0.0, 0

    def identity(self) -> dict[str, Any]:
        day = self.day
        settings = {k: v for k, v in day.settings.items() if not k.startswith(("stop.", "input."))}
        tables = {f"the {role} rows": digest for role, digest in day.tables.hashes.items()}
        return settings | tables | {"seed": self.seed, "the locked routes": self.start.locked}

    def resume(self) -> None:
        assert self.folder
        if saved := checkpoints.load(self.folder, self.identity(), self.say):
            self._saved, self._limits, self.history = saved, saved.limits, saved.history
            self.routes, self.deadline.began = saved.routes(), self.deadline.began - saved.seconds
            if saved.counters:
                self.iterations, self.bound = saved.counters["iteration"], saved.counters["bound"]

    def go(self) -> None:
        if self.folder and not self._saved:
            checkpoints.discard(self.folder)
        while not self.stopped_by:
            try:
                self._search()
            except (DeviceFailure, MemoryError) as error:
                self._recover(str(error) or "out of memory")
        self.deadline.on_tick = lambda: None
        self._colony = self._saved = None

    def _recover(self, error: str) -> None:
        self._note_best()
        self._colony = None
        self.hardware.close()
        if self.backend[0] == "cuda" and self.hardware.choice == "auto":
            self.say(f"Warning: the GPU failed ({error}). Going on from the last checkpoint on the CPU.")
            self.hardware.choice = "cpu"
        else:
            cure = (
                "Lower colony.memory_mb."
                if self.backend[0] == "cpu"
                else "Run again with --resume, or with --backend cpu."
            )
            self.failure, self.stopped_by = (
                f"The {self.backend[0]} backend failed: {error}. {cure}",
                "failure",
            )

    def _search(self) -> None:
        try:
            if self._prepare():
                self._iterate()
            else:
                self.stopped_by = "optimal"
        except Halt as halt:
            self.stopped_by = str(halt)
            if self._colony:
                self._colony.collect()
            if self.deadline.timed:  # half an iteration is a sound state, but not one to repeat a run from
                self._save(final=True)
        else:
            self._save(final=True)
        finally:
            if self._colony:
                self._colony.close()
        if self._colony:
            self._colony.collect()
            self._record(self._colony)
        self._note_best()

    def _prepare(self) -> bool:
        """Make the colony. False if there is nothing for one to decide."""
        shop, deadline, settings = self.hardware, self.deadline, self.day.settings
        if not shop.backend:
            compiling = shop.open(self.say, deadline.heed_stop).compile_seconds
            deadline.began += compiling
        backend = shop.open(self.say)
        self.backend = backend.name, backend.device, backend.threads
        self._limits = self._limits or self._choose_limits(backend)
        deadline.on_tick = self._save_if_timed
        if not self._saved:
            self._save()

        aside = [order for route in self.start.locked for order in route]
        wanted = (self.day.tables, settings.under(*MODEL_KEYS), aside)
        if shop.made_for != wanted or not shop.day:
            shop.day = shop.successors = None
            shop.day, shop.made_for = DeviceDay(self.day, backend, aside), wanted
        device = shop.day
        self.lone_costs = device.lone_costs
        if device.count and device.width > 1 and not (shop.successors and shop.successors.suits(self._limits["edges"])):
            shop.successors = Successors(device, self._limits["edges"], deadline.tick)
        if not shop.successors or not (shop.successors.edges or shop.successors.capped):
            self.bound = device.lone_cost if device.count else 0
            return False
        if shop.successors.capped:
            self.say(
                f"The successor graph is capped at {shop.successors.edges:,} edges. Raise colony.memory_mb, "
                "or the time, for more."
            )

        numbers = np.full(len(device.lone_costs), -1)
        numbers[device.source] = np.arange(device.count)
        setup = Setup(
            device, shop.successors, settings, self.seed, self._limits["memory"], deadline, self.say, self._report
        )
        plans = [self.start.routes, *([self._saved.routes()] if self._saved else [])]
        known = (links_of(device, [numbers[route].tolist() for route in plan]) for plan in plans)
        begun = max(known, key=lambda links: links.saving.sum())
        colony = (Acs if settings["colony.algorithm"] == "acs" else Guided)(setup, begun)
        if self._saved and self._saved.counters:
            colony.restore(self._saved.counters, self._saved.arrays)
        self._colony, self.ants = colony, colony.ants
        return True

    def _choose_limits(self, backend: Backend) -> dict[str, int]:
        megabytes = self.day.settings["colony.memory_mb"] or (None if self.deadline.timed else _FIXED_MEMORY_MB)
        memory = megabytes << 20 if megabytes else backend.free_bytes() // 2
        edges = min(memory // _BYTES_PER_EDGE, 1 << 30)
        if self.deadline.timed:
            edges = min(edges, max(1_000_000, int(self.deadline.left * backend.width * _EDGES_PER_SECOND / 3)))
        return {"memory": memory, "edges": max(edges, len(self.day.orders.ids))}

    def _iterate(self) -> None:
        colony, deadline = self._colony, self.deadline
        assert colony
        while True:
            self._report()
            gap = gap_percent(
                colony.cost + self.locked_cost,
                None if colony.bound is None else colony.bound + self.locked_cost,
            )
            if gap is not None and gap <= self.day.settings["stop.gap_percent"]:
                self.stopped_by = "gap" if gap else "optimal"
            elif deadline.iterations is not None and colony.iteration >= deadline.iterations:
                self.stopped_by = "iterations"
            elif deadline.stop_reason:
                self.stopped_by = deadline.stop_reason
            if self.stopped_by:
                return
            if deadline.elapsed >= self._next_save:
                self._save()
            deadline.tick()
            colony.iterate()

    def _record(self, colony: Colony) -> Progress:
        bound = None if colony.bound is None else money(colony.bound + self.locked_cost)
        now = Progress(round(self.deadline.elapsed, 3), colony.iteration, money(colony.cost + self.locked_cost), bound)
        if not self.history or self.history[-1][2:] != [now.total_cost, bound]:
            if len(self.history) >= _HISTORY_POINTS:
                del self.history[1::2]
            self.history.append([now.seconds, now.iteration, now.total_cost, bound])
        return now

    def _report(self) -> None:
        assert self._colony
        now = self._record(self._colony)
        if self.callback and self.callback(now):
            self.deadline.stop_reason = self.deadline.stop_reason or "callback"

    def _note_best(self) -> None:
        if colony := self._colony:
            # After a lost GPU, the colony starts from a checkpoint that may be behind the routes held here.
            if (saving := int(colony.held.saving.sum())) >= self._saving:
                source, self._saving = colony.day.source.tolist(), saving
                self.routes = [[source[o] for o in route] for route in colony.held.routes() if route[1:]]
            self.bound, self.why_no_bound = colony.bound, colony.why_no_bound
            self.iterations = colony.iteration

    def _save_if_timed(self) -> None:
        if self.deadline.timed and self.deadline.elapsed >= self._next_save:
            self._save()

    def _save(self, final: bool = False) -> None:
        """A GPU run keeps a checkpoint in memory even with no folder, for the CPU to go on from."""
        if not self._limits or not (self.folder or (self.backend[0] == "cuda" and not final)):
            return
        began, colony = time.monotonic(), self._colony
        counters, arrays = (self._saved.counters, self._saved.arrays) if self._saved else (None, {})
        if colony:
            counters = colony.counters()
            arrays = {name: colony.backend.download(array) for name, array in colony.arrays().items()}
            self._note_best()
        arrays = arrays | checkpoints.route_arrays(self.routes)
        saved = Checkpoint(self.identity(), self._limits, self.deadline.elapsed, list(self.history), counters, arrays)
        if self.backend[0] == "cuda" or not colony:
            self._saved = saved
        try:
            if self.folder:
                checkpoints.save(saved, self.folder)
        except OSError as error:
            self.say(f"Warning: the checkpoint could not be written ({error.strerror or error}). The run goes on.")
        self._next_save = self.deadline.elapsed + max(_FIRST_SAVE_SECONDS, (time.monotonic() - began) / _SAVE_SHARE)
