"""The search over relaxed routes, and the lower bound that it gives for any prices."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import MAX_ORDERS, NO_WALK, PADDING, RANK_MASK, WALK_WORDS, Walking
from gpu_aco.backends.base import Launch
from gpu_aco.bound.levels import family_spans, kin_of, levels_of, nearest
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.route_list import RouteList, slots

_NEIGHBOURS = 10
_LOOSE_ROOM = 24  # labels at each order and level, where they have only their neighbours to remember
_LEAST_ROOM = 4
_MOST_ORDERS = 8000  # every pair is tabled, twice
_MOST_CREDIT = 1 << 29  # ticks
_FEAR = 0.1  # of a typical lone cost
_LABELS_PER_CALL = 200_000  # that fit, between two looks at the clock


def most_room(day: DeviceDay, memory: int) -> int:
    """The labels that fit at each order and level; 0 if too few do."""
    if not 1 < day.count <= _MOST_ORDERS:
        return 0
    buckets = day.count * (int(levels_of(day)[1].max()) + 1)
    room = (memory - 16 * day.count**2) // (4 * WALK_WORDS * buckets) - 1
    return room if room >= _LEAST_ROOM else 0


def shortfall(reduced: np.ndarray, units: int) -> int:
    """A floor under the reduced costs of any plan's routes: each order leads at most one, and their loads add up."""
    reduced, levels = reduced[reduced.min(axis=1) < 0].astype(np.int64) << 8, np.arange(reduced.shape[1])

    def floor(rate: int) -> int:
        return int(np.minimum(0, (reduced + rate * levels).min(axis=1)).sum()) - rate * units

    low, high = 0, int(-(reduced[:, 1:] // levels[1:]).min(initial=0))
    for _ in range(10):  # it is concave in the rate, and any rate gives a floor
        middle = (low + high) // 2
        low, high = (middle, high) if floor(middle + 1) > floor(middle) else (low, middle)
    return max(floor(low), floor(high)) >> 8


class Walks:
    def __init__(self, day: DeviceDay, room: int, tick: Callable[[], None]) -> None:
        self._day, self._room, self._tick, backend, count = day, room, tick, day.backend, day.count
        day.table_legs()
        self._arrays, (self._units, holds), spans = day.arrays, levels_of(day), family_spans(day)
        # No detour is charged where some routes pay none, or where the direct km's credit would not fit a label.
        credit = int(day.rows.direct_m.max()) * day.arrays.detour_rate // 10**6 << day.money.up >> day.money.down
        if (day.rows.direct_m < 0).any() or credit >= _MOST_CREDIT:
            self._arrays = day.arrays._replace(detour_rate=0, metre_rate=day.arrays.metre_rate - day.arrays.detour_rate)
        levels, neighbours = int(holds.max()), min(_NEIGHBOURS, count - 1)
        self.buckets = buckets = (levels + 1) * count
        self.scans = levels * int((spans[:, 1] - spans[:, 0]).sum())  # pairs that one pass looks at
        price, least, outer = (
            backend.empty(count, "int32"),
            *(backend.full(buckets + PADDING, "int32", NO_WALK) for _ in "io"),
        )
        job = Walking._make([
            backend.full(count * count + PADDING, "int32"), backend.empty(count * neighbours, "int32"),
            *(backend.upload(each.astype(np.int32)) for each in (kin_of(day), spans.ravel(), self._units, holds)),
            price, price, backend.full(buckets, "int32"), least, outer, backend.empty(buckets, "int32"),
            backend.full(count, "int64"), neighbours, min(room, _LOOSE_ROOM), levels, 0, 0, 0,
            day.money.ticks(_FEAR) >> 4, min(levels, MAX_ORDERS),
        ])  # fmt: skip
        self._scale = day.money.prices(price)
        backend.launch("table_tolls", count, self._arrays, day.places, self._scale, job)
        cells = backend.download(job.tolls)
        near = nearest(tolls := cells[: count * count].reshape(count, count), neighbours, tick)
        tolls[np.arange(count)[:, None], near] += np.arange(neighbours, dtype=np.int32) - RANK_MASK
        backend.write(job.tolls, cells)
        backend.write(job.near, near.ravel())
        tolls[...] = (tolls.T & ~RANK_MASK) | (tolls & RANK_MASK)
        self._outward, self._inward = job, job._replace(tolls=backend.upload(cells), least=outer, inward=1)

    def _pass(self, job: Walking) -> Walking:
        day, backend = self._day, self._day.backend
        job = job._replace(labels=backend.space("walks", self.buckets * (job.room + 1) * WALK_WORDS, "int32"))
        world, at_once = (self._arrays, day.places, self._scale), max(1, _LABELS_PER_CALL // (day.count * job.room))
        for low in range(1, job.levels + 1, at_once):
            self._tick()
            levels = range(low, min(low + at_once, job.levels + 1))
            backend.repeat(1, *(Launch("extend_walks", day.count, (*world, job._replace(level=n)), 64) for n in levels))
        return job

    def search(self, cents: np.ndarray, into: RouteList, strict_room: int = 0) -> tuple[int, int]:
        """Add each order's best walk to a list. Returns the bound, and the labels that were weighed.

        With a `strict_room`, the walks keep the windows and the limits, as far as so many labels allow.
        """
        day, backend, job, money = self._day, self._day.backend, self._outward, self._day.money
        price = np.clip(cents, 0, day.lone) << money.up >> money.down >> 4
        backend.write(job.price, price.astype(np.int32))
        backend.fill(job.work, 0)
        if strict_room:
            self._pass(self._inward)
            job = job._replace(strict=1, room=min(strict_room, self._room))
        job, out = self._pass(job), slots(backend, day.count, job.width)
        backend.launch("trace_walks", day.count, self._arrays, self._scale, out, job)
        into.append_filled(out, day.count)
        reduced = backend.download(job.reduced).reshape(day.count, -1)
        grains = int(price.sum()) + shortfall(reduced, int(self._units.sum()))
        return grains << 4 << money.down >> money.up, backend.total(job.work)
