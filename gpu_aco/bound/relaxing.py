"""Raise the bound by relaxed routes, in stages that each keep more rules, within a share of the run."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import MOST_WALKS, Links, Routes
from gpu_aco.backends.base import Array
from gpu_aco.bound.levels import levels_of
from gpu_aco.bound.walks import Walks, most_room
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.state import Part
from gpu_aco.pool.market import Market

_ROOMS = (0, 40, 100, MOST_WALKS)  # of each stage's strict search
_SHARE = 0.25  # of the run, while the bound rises
_IDLE_SHARE = 0.08  # once it has not for so many rounds:
_PATIENCE = 25
_SETTLED = 1.5e-3  # a stage is over when the prices promise no more than this share above their bound
_BOX = 200  # a strict round moves a price by at most the lone cost over this
_FIRST_STAGE = 30  # rounds, about
_BUCKET_SECONDS = 1e-4  # per ant that the device runs at once: a guess
_CYCLE_WORK = 15_000  # labels per order that take as long as a cycle's ants, where the clock may not decide


class Relaxing(Part):
    kept = ("stage", "rounds", "idle", "seconds", "labels", "bound")

    def __init__(
        self, day: DeviceDay, shares: np.ndarray, memory: int, deadline: Deadline, tick: Callable[[], None]
    ) -> None:
        self._day, self._deadline, self._tick, self._room = day, deadline, tick, most_room(day, memory * 7 // 8)
        self._walks: Walks | None = None
        self.market = Market(day, memory // 8, True, tick, "relaxed ")
        self.market.set_cents(shares + shares // 8)
        self._centre = day.backend.upload(np.maximum(0, shares))  # the prices of the last round
        self.stage = self.rounds = self.idle = self.bound = 0
        self.seconds, self.labels = 0.0, 0  # that it has taken

    @staticmethod
    def is_affordable(day: DeviceDay, memory: int, deadline: Deadline) -> bool:
        """Its first rounds give nothing, so it begins only with time for its first stage."""
        if not most_room(day, memory * 7 // 8):
            return False
        buckets = day.count * int(levels_of(day)[1].max())
        return (
            not deadline.timed
            or _FIRST_STAGE * buckets * _BUCKET_SECONDS / min(day.backend.width, 512) < _SHARE * deadline.left
        )

    def is_due(self, iteration: int) -> bool:
        if not self._room or self.stage == len(_ROOMS) or (self.stage > 1 and _ROOMS[self.stage - 1] >= self._room):
            return False
        share = _SHARE if self.idle < _PATIENCE else _IDLE_SHARE
        if self._deadline.timed:
            return self.seconds < share * self._deadline.elapsed
        return self.labels < share * (iteration + 1) * _CYCLE_WORK * self._day.count

    def run(self, plan: Links) -> bool:
        """One round: search at prices between the last and the pool's, and let the pool answer. True ends a stage."""
        day, market, began = self._day, self.market, self._deadline.elapsed
        self._walks = self._walks or Walks(day, self._room, self._tick)
        centre, wish = day.backend.download(self._centre), market.cents()
        centre += (wish - centre) // 2 if self.stage else (wish - centre) * 3 // 10
        day.backend.write(self._centre, centre)
        bound, labels = self._walks.search(centre, market.pool, _ROOMS[self.stage])
        self.idle = 0 if bound > self.bound + self.bound // 5000 or not self.stage else self.idle + 1
        self.bound, self.rounds = max(self.bound, bound), self.rounds + 1
        market.reprice(plan, 200)
        promise = int(market.cents().sum())
        if self.stage:  # far from the best prices, a strict search prunes nothing
            market.set_cents(np.clip(market.cents(), centre - day.worth // _BOX - 1, centre + day.worth // _BOX + 1))
        self.seconds += self._deadline.elapsed - began
        self.labels += labels + 16 * self._walks.buckets
        return (self.rounds > 3 and promise - bound <= _SETTLED * promise) or self.rounds >= 400

    def feasible_routes(self) -> tuple[Routes, int]:
        """Those of the pool's walks that are routes, at their true costs, in slots; and the number of slots."""
        day, listed = self._day, Routes(*map(self._day.backend.download, self.market.pool.used()))
        orders, spans = listed.orders.tolist(), zip(listed.start.tolist(), listed.size.tolist(), strict=True)
        routes = [orders[low : low + size] for low, size in spans]
        cost = day.costs(routes, tick=self._tick).cost if routes else np.zeros(0, np.int64)
        saving = np.array([day.lone[route].sum() for route in routes], np.int64) - cost
        is_sound = np.array([day.host.rules.min_orders <= len(route) == len(set(route)) for route in routes], bool)
        size = listed.size * (is_sound & (cost >= 0) & (saving > 0))
        return Routes(*map(day.backend.upload, listed._replace(size=size, saving=saving))), len(routes)

    def next_stage(self) -> None:
        """The last stage's walks break this one's rules."""
        self.market.pool.clear()
        self.market.set_cents(self._day.backend.download(self._centre))
        self.stage, self.rounds, self.idle = self.stage + 1, 0, 0

    def arrays(self) -> dict[str, Array]:
        return {"relaxed centre": self._centre}
