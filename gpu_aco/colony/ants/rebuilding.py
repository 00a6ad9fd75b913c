"""Ants that rebuild: plans annealed side by side, each cut into patches that are annealed apart."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import DESK_WORDS, PADDING, SCENT, Links, Rebuilding
from gpu_aco.backends.base import Array
from gpu_aco.colony.ants.patches import cut, share_trucks
from gpu_aco.colony.ants.pressure import Pressure
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks, copy_plan, download_plan, side_by_side
from gpu_aco.engine.lookups import EXP2
from gpu_aco.engine.state import Part, fields_of

_HOT = 0.1  # of a typical lone cost
_SMALL_HOT = 0.25  # on a day so small that its plans have time to cool from there
_HALVINGS = 8  # of the temperature, from there to the end of a round
_PATCH_TRUCKS = 24
_PATCH = 200, 500  # orders, at least and at most
_COUNTED_PATCH = 100, 150  # plans with counted trucks cannot be blended, so threads do better to share one
_LEAST_OF_SHARE = 0.7  # a full truck can cost less than one order's own, which pays for under-fill
_PACKING_UNTIL = 0.8  # of a round; its end is for the cost alone
_WORK = 20_000  # per order, between two cuts: some ten ants
_SMALL_DAY = 600  # orders: a smaller day has plans side by side that come to this many
_MOST_PLANS = 8  # unless the device needs more
_ORDERS_PER_WIDTH = 128  # in one launch, which the clock cannot interrupt


def worth_a_full_truck(day: DeviceDay, plan: HostLinks) -> np.ndarray:
    """Per order, whether it goes by a carrier that asks more than its share of a full truck."""
    if not day.is_bold:
        return np.zeros(day.count, bool)
    own, share = day.own_costs[day.source], np.maximum(day.rows.size / day.rows.room, 1 / day.width)
    is_alone = (np.bincount(plan.truck)[plan.truck] == 1) & (plan.next == -1)
    return is_alone & (day.lone < own) & (day.lone > own * share * _LEAST_OF_SHARE)


class RebuildingAnts(Part):
    def __init__(self, day: DeviceDay, timed: bool, scented: bool, memory: int, tick: Callable[[], None]) -> None:
        self._day, self._tick, self._memory, backend = day, tick, memory, day.backend
        self._side_by_side = max(1, backend.width // 16) if timed else 2  # patches that the device anneals at once
        self._patch = _COUNTED_PATCH if day.counted else _PATCH
        parts, small = -(-day.count // self._patch[1]), min(_MOST_PLANS, _SMALL_DAY // day.count // 2 * 2)
        fitting = memory // (8 * self._desk_words(min(day.count, self._patch[1])) * parts)
        wanted = max(-(-self._side_by_side // parts), small * (parts == 1))
        self._hot = day.money.ticks(_SMALL_HOT if small > 2 else _HOT)
        self.count, self._has_news = max(1, min(wanted, fitting)), False
        self._all, self.plans = side_by_side(backend, day.count, self.count)
        self._at_once = max(2, backend.width * _ORDERS_PER_WIDTH // _PATCH[0] // 2 * 2)
        self.pressure = Pressure(day) if day.stranded else None
        self._no_trucks = backend.empty(1, "int32")
        self._ants = backend.full(self._at_once, "int64")
        self._scent = backend.full(self.count * day.count, "int32", SCENT // 4)
        self._deposit = SCENT // 8 if scented else 0

    def _desk_words(self, orders: int) -> int:
        return orders * (DESK_WORDS + 3 * (orders + 1) + self._day.width + 1) + PADDING

    def _patch_size(self, truck: np.ndarray) -> int:
        """A larger patch has slower ants, and a smaller one too few trucks to trade between."""
        count, trucks = len(truck), int((truck == np.arange(len(truck))).sum())
        least, most = self._patch
        parts = -(-count // max(least, min(_PATCH_TRUCKS * count // trucks, most)))
        if self.count > 1 and count <= most:
            return count
        parts += -parts % -(-self._side_by_side // self.count)  # so that no thread idles
        return max(-(-count // parts), min(least, 2 * self._day.width))

    def take_news(self) -> list[Links]:
        """The plans, if they have changed since this was last asked."""
        news, self._has_news = self.plans * self._has_news, False
        return news

    def start_from(self, plan: Links) -> None:
        for own in self.plans:
            copy_plan(self._day.backend, own, plan)

    def run(self, key: int, cooled: float, length: float = 1, without_carrier: np.ndarray | None = None) -> None:
        """Cut the plans anew and anneal each patch. `cooled` goes from 0 to 1 in a round.

        The ants take the orders flagged in `without_carrier` to cost a truck of their own when they are on no route.
        """
        day, backend = self._day, self._day.backend
        day.table_legs()
        truck = backend.download(self._all.truck).reshape(self.count, -1)
        patches, self._has_news = cut(day, truck, self._patch_size(truck[0]), key), True
        spare = self._no_trucks
        if day.counted:
            spare = backend.upload(
                share_trucks(day, patches, backend.download(self._all.next).reshape(self.count, -1), key)
            )
        arrays = day.arrays._replace(lone=self.pressure.lone()) if self.pressure else day.arrays
        if without_carrier is not None:
            lone = np.where(without_carrier, day.own_costs[day.source], backend.download(arrays.lone))
            arrays = arrays._replace(lone=backend.upload(lone))
        halvings, fraction = divmod(int(cooled * _HALVINGS * len(EXP2)), len(EXP2))
        temperature = self._hot * int(EXP2[fraction]) >> (30 + halvings)
        spaces = [backend.space(f"patch {name}", len(own), "int32") for name, own in zip("abc", patches, strict=False)]
        for space, own in zip(spaces, patches, strict=False):
            backend.write(space, own)
        words, offset = self._desk_words(int(patches.orders.max())), 0
        while offset < len(patches.plan):
            self._tick()
            count = max(1, min(self._at_once, len(patches.plan) - offset, self._memory // (8 * words)))
            try:
                desk = backend.space("desks", count * words, "int64")
            except MemoryError:
                if count == 1:
                    raise
                self._at_once = count // 2
                continue
            packing = self.pressure.packing() if self.pressure and cooled < _PACKING_UNTIL else 0
            numbers = (words, offset, day.width, key, temperature, int(_WORK * length), self._deposit, packing)
            job = Rebuilding._make([*spaces, desk, self._ants, self._scent, day.arrays.lone, spare, *numbers, int(day.is_bold)])
            world = (arrays, day.places, day.stops, day.lookups, day.money.prices(self._scent))
            backend.launch("rebuild", count, *world, self._all, job, candidates=64)
            offset += count
        if self.pressure:
            self.pressure.learn([download_plan(backend, plan) for plan in self.plans])

    @property
    def ants_run(self) -> int:
        return self._day.backend.total(self._ants)

    def arrays(self) -> dict[str, Array]:
        return fields_of("rebuilt", self._all) | {"scent": self._scent}
