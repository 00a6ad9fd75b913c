"""The exhaustive search, and the lower bound that it gives for any prices."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cpu_fallback.bundles import BUNCH, LAYERS, UNITS, Completing, Searching
from gpu_aco.backends.base import Array
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.route_list import RouteList, slots

FIRST_LAUNCH = 1024  # roots: a sample that tells a hopeless search early
_MAX_LAUNCH = 1 << 17
_VISITS_PER_LAUNCH = 8_000_000
_MAX_PER_ROOT = 2_000_000  # visits. Nothing can stop a root, so it also gets no more than this for each second left:
_PER_ROOT_AND_SECOND = 100_000
LAUNCH_LIMIT = 32_000_000  # this bounds the time of a launch
_SAMPLE = 2_000_000  # visits, from which a search's pace and length are judged


def next_count(count: int, done: int, visits: int) -> int:
    """The roots of the next launch, from those of the last, and all so far with their visits."""
    return max(BUNCH, min(4 * count, _MAX_LAUNCH, _VISITS_PER_LAUNCH * done // (visits + 1)))


@dataclass
class Pass:
    """How a pass over all roots went."""

    complete: bool
    visits: int  # if incomplete, an estimate of what it would have taken


class Exhaustive:
    def __init__(self, day: DeviceDay, successors: Successors, tick: Callable[[], None]) -> None:
        self._day, self._successors, self._tick, backend = day, successors, tick, day.backend
        self.visits = 0  # of all searches
        self.rate: float | None = None  # visits a second, once a search has been long enough to tell
        bunches = -(-successors.edges // BUNCH)
        self._roots = bunches * BUNCH
        stride = bunches * 5 // 8
        while math.gcd(stride, bunches) != 1:
            stride += 1
        per_order = [backend.empty(day.count, "int64") for _ in range(3)]
        self._job = Searching(
            price=per_order[0], floor=per_order[0], worst=per_order[1], reach=per_order[2],
            pick_by=backend.full(day.count * LAYERS, "int32"), drop_from=backend.full(day.count * LAYERS, "int32"),
            found=per_order[0], visits=per_order[0], sharp=backend.empty(1, "int32"), effort=per_order[0], shift=-1,
            edges=successors.edges, offset=0, stride=stride, width=day.width, limit=_MAX_PER_ROOT, listing=0,
            launch_limit=LAUNCH_LIMIT,
        )  # fmt: skip

    def on(self, day: DeviceDay) -> "Exhaustive":
        """The same search, on a day that differs at most in its lone costs."""
        return self if day is self._day else Exhaustive(day, self._successors, self._tick)

    def fit_roots(self, seconds_left: float) -> None:
        self._job = self._job._replace(limit=int(min(_MAX_PER_ROOT, _PER_ROOT_AND_SECOND * max(1, seconds_left))))

    def aim(self, price: np.ndarray, reach: np.ndarray, width: int) -> None:
        """Set the prices, per first order the reduced cost up to which routes are wanted, and their size."""
        day, backend, job = self._day, self._day.backend, self._job
        backend.write(job.price, price)
        backend.write(job.reach, reach)
        backend.fill(job.worst, 0)
        size = day.count * (UNITS + 1)
        floor = backend.space("floor", (LAYERS + 1) * size, "int64")
        layers = [floor[low : low + size] for low in range(0, len(floor), size)]
        for depth in range(width - 1):
            self._tick()
            layer = min(depth, LAYERS)
            step = Completing(layers[layer - 1], layers[layer], job.price, job.pick_by, job.drop_from, depth)
            backend.launch("bound_completions", day.count, day.arrays, self._successors.graph, step, candidates=UNITS)
            if layer == LAYERS:
                backend.copy(layers[layer - 1], layers[layer])
        self._job = job._replace(floor=floor, width=width, shift=-1)

    def _launches(self, budget: int, outcome: Pass) -> Iterator[tuple[Searching, int]]:
        """Search root after root. Yields each launch, its best routes still in the slots."""
        done, count = 0, FIRST_LAUNCH
        while done < self._roots:
            self._tick()
            count = min(count, self._roots - done)
            job, visited = self._try_roots(done, count)
            if visited > LAUNCH_LIMIT:  # how far it got is a matter of luck
                outcome.visits += LAUNCH_LIMIT
                if count <= BUNCH or outcome.visits > budget:
                    outcome.visits = max(budget + 1, LAUNCH_LIMIT * self._roots // count)
                    return
                count = max(BUNCH, count // 8)
                continue
            outcome.visits += visited
            self.visits += visited
            done += count
            yield job, count
            expected = outcome.visits * self._roots // done
            if outcome.visits > budget or (expected > 2 * budget and outcome.visits > _SAMPLE):
                outcome.visits = max(expected, budget + 1)
                return
            count = next_count(count, done, outcome.visits)
        outcome.complete = True

    def _try_roots(self, offset: int, count: int) -> tuple[Searching, int]:
        """The launch, and its visits. Past LAUNCH_LIMIT, it was given up."""
        backend = self._day.backend
        found, visits = backend.space("found", count, "int64"), backend.space("visits", 2, "int64")
        job = self._job._replace(found=found, visits=visits, offset=offset)
        self._launch(job, count, slots(backend, count, self._day.width))
        return job, backend.read(visits, 0)

    def _note_pace(self, visits: int, began: float) -> None:
        if visits > _SAMPLE:
            self.rate = visits / (time.monotonic() - began)

    def _launch(self, job: Searching, count: int, out: Array) -> None:
        self._day.backend.fill(job.visits, 0)
        arguments = (*self._day.world, self._successors.graph, out, job)
        self._day.backend.launch("search_routes", count, *arguments, candidates=self._successors.degree)

    def best_routes(self, into: RouteList, budget: int, room: int) -> Pass:
        """Add each root's best wanted route to a list, while it has fewer than `room`."""
        outcome, began, before = Pass(False, 0), time.monotonic(), self.visits
        for _, count in self._launches(budget, outcome):
            self._note_pace(self.visits - before, began)
            if into.count < room:
                into.append_filled(slots(self._day.backend, count, self._day.width), count)
        return outcome

    def all_routes(self, into: RouteList, budget: int, most: int) -> bool:
        """Add every wanted route to a list. False if there are more than `most`, or it takes too long."""
        backend, outcome, before = self._day.backend, Pass(False, 0), into.count
        for job, count in self._launches(budget, outcome):
            if self._day.stops.walks and backend.read(job.visits, 1):  # a cost is in doubt
                return False
            backend.scan(job.found)
            found = backend.read(job.found, count - 1)
            total = into.count - before + found
            if total > most or total * self._roots > 3 * most * (job.offset + count):
                return False
            out = slots(backend, found, self._day.width)
            self._launch(job._replace(listing=1), count, out)
            into.append_filled(out, found)
        return outcome.complete

    def safe_prices(self) -> np.ndarray:
        """After a complete search: prices under which no route has a negative reduced cost.

        Their sum is a lower bound.
        """
        backend = self._day.backend
        return backend.download(self._job.price) + backend.download(self._job.worst)
