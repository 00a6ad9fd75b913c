"""A bound where short routes are too many to search them all. A few orders lead nearly all of them, and are let off.

Each order has a *pledge*: a floor under the reduced cost of the routes that it leads and that have not been searched.
It leads at most one route of a plan, so the prices less the pledges are a bound.
"""

import time
from collections.abc import Callable, Iterator

import numpy as np

from cpu_fallback.bundles import BUNCH, GRADES, UNITS, Sharpening
from gpu_aco.bound.exhaustive import FIRST_LAUNCH, LAUNCH_LIMIT, Exhaustive, next_count
from gpu_aco.engine.route_list import RouteList, slots

_WORDS = GRADES * GRADES * (UNITS + 1)  # of an order's floors
BYTES_PER_ORDER = 8 * _WORDS  # for two tables
_UNSEARCHED = -(3 << 61)  # a reach below any floor
_NO_FLOOR = -(1 << 40)  # the pledge where the matrix lacks a direct leg
_GIVEN_UP = 1 << 40  # visits
_FIRST_SHARE = 0.7  # of the orders, in the first pass
_PASS_SHARE = 0.6  # of the visits left
_STEP = 0.35  # of a typical lone cost, or a quarter of the pledge if that is more
_GROWTH = 3  # of an order's visits from one step to the next, about
_RISE = 4  # of the cap
_ENOUGH = 1e-3  # of the prices: pledges that are not worth another pass
_MOST_PASSES = 40


class Triage(Exhaustive):
    """`rate` and `visits` count one for each root too, since most passes leave most orders out."""

    def sharpen(self) -> np.ndarray:
        """After `aim`, add floors that follow the clock. Returns one under the routes that each order leads."""
        day, backend, job = self._day, self._day.backend, self._job
        tables = [backend.empty(day.count * _WORDS, "int32") for _ in range(2)]
        changes = [backend.empty(day.count, "int32") for _ in range(2)]
        leading, shift = backend.empty(day.count, "int64"), day.money.down + 3  # so that no sum overflows
        for depth in range(job.width):
            self._tick()
            tables.reverse()
            changes.reverse()
            step = Sharpening._make([*tables, *changes, job.price, leading, shift, depth])
            backend.launch("sharpen_completions", day.count, day.arrays, self._successors.graph, step, candidates=UNITS)
            if not backend.download(changes[1]).any():
                break
        self._job = job._replace(sharp=tables[1], effort=leading, shift=shift)
        return backend.download(leading)

    def passes(self, price: np.ndarray, into: RouteList, room: int, left: Callable[[], float]) -> Iterator[np.ndarray]:
        """Safe prices, pass by pass, while visits are `left`. Each root's best route goes to a list, up to `room`.

        An order takes part once its visits are expected to be under a cap, which rises from pass to pass. Its
        pledge is cleared at once if that seems to fit, and else raised by a step.
        """
        day, paths = self._day, self._paths()
        self.aim(price, np.zeros(day.count, np.int64), day.width)
        pledge, visits = np.clip(self.sharpen(), _NO_FLOOR, 0), np.full(day.count, -1)
        to_clear, to_step, cap = 1.0, 0.1, float(np.sort(paths)[int(_FIRST_SHARE * day.count)])  # visits a path
        for number in range(_MOST_PASSES):
            yield np.minimum(self.safe_prices(), price + pledge)
            is_new, waiting = visits < 0, np.flatnonzero((pledge < 0) & (visits < _GIVEN_UP))
            for _ in range(_MOST_PASSES):
                clears = (is_new & (to_clear * paths <= cap)) | (pledge == _NO_FLOOR)
                expected = np.where(is_new, np.where(clears, to_clear, to_step) * paths, _GROWTH * visits)
                chosen = waiting[(expected[waiting] <= cap) & (clears[waiting] | (number > 0))]
                if len(chosen) or not len(waiting):
                    break
                cap *= _RISE
            chosen = chosen[np.argsort(expected[chosen], kind="stable")]
            chosen = chosen[np.cumsum(expected[chosen]) + self._roots < _PASS_SHARE * left()]
            if not len(chosen) or -pledge[waiting].sum() <= _ENOUGH * price.sum():
                return
            step, reach = np.maximum(day.money.cents(_STEP) + 1, -pledge // 4), np.full(day.count, _UNSEARCHED)
            reach[chosen] = np.where(clears, 0, np.minimum(0, pledge + step))[chosen]
            if (taken := self._search(reach, into, room, left)) is None:
                return
            pledge, visits[chosen] = np.maximum(pledge, reach), taken[chosen]
            news = chosen[is_new[chosen] & (taken[chosen] < _GIVEN_UP)]
            cleared, stepped = news[clears[news]], news[~clears[news]]
            to_clear = (taken[cleared].sum() + 1) / paths[cleared].sum() if len(cleared) else to_clear
            to_step = (taken[stepped].sum() + 1) / paths[stepped].sum() if len(stepped) else to_step
            cap *= _RISE * (1 if number else to_clear)
        yield np.minimum(self.safe_prices(), price + pledge)

    def _paths(self) -> np.ndarray:
        """The graph's paths of three edges from each order, which foretell its visits well. At least 1."""
        start = self._successors.start
        paths, targets = np.diff(start), self._day.backend.download(self._successors.graph.target)[: start[-1]]
        for _ in range(2):
            paths = np.diff(np.append(0, np.cumsum(paths[targets]))[start])
        return paths + 1

    def _search(self, reach: np.ndarray, into: RouteList, room: int, left: Callable[[], float]) -> np.ndarray | None:
        """Each order's visits, if the pass came to its end. An order with a root that is too long loses its reach."""
        backend, visits = self._day.backend, np.zeros(len(reach), np.int64)
        worst = backend.space("worst", len(reach), "int64")
        done, count, began, before = 0, FIRST_LAUNCH, time.monotonic(), self.visits
        backend.write(self._job.reach, reach)
        while done < self._roots:
            self._tick()
            if left() <= 0:
                return None
            backend.copy(worst, self._job.worst)
            backend.fill(self._job.effort, 0)
            count = min(count, self._roots - done)
            if (visited := self._try_roots(done, count)[1]) > LAUNCH_LIMIT:  # how far it got is a matter of luck
                backend.copy(self._job.worst, worst)
                self.visits += self._job.limit + count
                if count <= BUNCH:
                    reach[orders := self._first_orders(done)] = _UNSEARCHED
                    visits[orders] = _GIVEN_UP
                    backend.write(self._job.reach, reach)
                count = max(BUNCH, count // 8 // BUNCH * BUNCH)
                continue
            if into.count < room:
                into.append_filled(slots(backend, count, self._day.width), count)
            done, self.visits = done + count, self.visits + visited + count
            visits += backend.download(self._job.effort)
            count = next_count(count, done, self.visits - before) // BUNCH * BUNCH
        self._note_pace(self.visits - before, began)
        return visits

    def _first_orders(self, offset: int) -> np.ndarray:
        """Of the roots of one bunch."""
        low = offset // BUNCH * self._job.stride % (self._roots // BUNCH) * BUNCH
        roots = np.arange(low, min(low + BUNCH, self._successors.edges))
        return np.searchsorted(self._successors.start, roots, "right") - 1
