"""Waves of scouts, which feed the pool."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import ONE, WINDOW, Links, Prices, Scouting
from gpu_aco.backends.base import Array
from gpu_aco.colony.ants.pheromone import Pheromone
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.lookups import log_of
from gpu_aco.engine.route_list import slots
from gpu_aco.engine.state import Part
from gpu_aco.model.settings import Settings
from gpu_aco.pool.market import Market
from gpu_aco.pool.pool import Pool

# Shares of a typical lone cost, but for the hope, which is a share of the first order's.
_HEAT = 0.1
_HOPE = 0.7
_THRESHOLD = 0.3
_REWARD = 16  # tau / tau0 on the arcs of a route that the relaxation keeps using
_RIPE = 5e-4  # of the prices' sum
_LEAST_ANTS = 2048
_PER_LAUNCH = 1 << 15
_CANDIDATES_PER_LAUNCH = 400_000  # at worst, per ant that the device runs at once: the clock is read between launches


class Scouts(Part):
    kept = ("ripe",)

    def __init__(
        self, day: DeviceDay, successors: Successors, settings: Settings, timed: bool, tick: Callable[[], None]
    ) -> None:
        self._day, self._successors, self._money, self._timed, self._tick = day, successors, day.money, timed, tick
        self._pheromone = pheromone = Pheromone(day, successors.edges, settings)
        self.ripe = False  # they no longer move the prices much, so the pool is worth a full cycle of focused ants
        # ACO-II likes an order with many successors, and all but shuns one with none.
        degrees = np.diff(successors.start)[pheromone.order]
        appeal = np.where(degrees > 0, log_of(degrees + 1) // 4, -(8 << 16))
        self._choices = pheromone.choices._replace(first_appeal=pheromone.appeal(appeal, "first"), q0=0)
        self.ants_run = 0
        self._one = day.backend.full(1, "int64", 1)
        brief = int(day.backend.width * _CANDIDATES_PER_LAUNCH / (day.width * min(WINDOW, successors.degree + 1)))
        self._at_once = min(brief, max(_PER_LAUNCH, 4 * day.backend.width))

    def run(self, market: Market, plan: Links, key: int, per_order: int, judged: bool) -> None:
        """A wave, new prices, and pheromone on the routes that those favour. A `judged` wave may prove them ripe."""
        ants = max(_LEAST_ANTS, self._day.count * per_order, self._day.backend.width * self._timed)
        before = int(market.cents().sum()) if judged and not self.ripe else None
        self.ants_run += min(ants, market.room)
        self._send(market.pool, market.prices, key, min(ants, market.room))
        market.reprice(plan, 100)
        if before is not None:
            self.ripe = abs(before - int(market.cents().sum())) < _RIPE * before
        self._lay_pheromone(market.pool)

    def arrays(self) -> dict[str, Array]:
        return self._pheromone.arrays()

    def _send(self, pool: Pool, prices: Prices, key: int, ants: int) -> None:
        day, pheromone, backend = self._day, self._pheromone, self._day.backend
        pheromone.weigh(self._choices)
        backend.scan(self._choices.weight)
        world = (*day.world, self._successors.graph, day.lookups, pheromone.trail, self._choices, prices)
        offset = 0
        while offset < ants:
            self._tick()
            count = min(self._at_once, ants - offset)
            try:
                out = slots(backend, count, day.width)
            except MemoryError:
                if count == 1:
                    raise
                self._at_once = count // 2
                continue
            job = Scouting(
                self._choices.weight, key, offset, day.width,
                self._money.ticks(_HEAT), int(_HOPE * ONE), self._money.ticks(_THRESHOLD),
            )  # fmt: skip
            backend.launch("scout", count, *world, out, job, candidates=self._successors.degree)
            pool.append_filled(out, count)
            offset += count

    def _lay_pheromone(self, pool: Pool) -> None:
        day, pheromone = self._day, self._pheromone
        arguments = (self._successors.graph, pheromone.trail, self._choices, pool.routes, day.arrays)
        day.backend.launch("mark_routes", pool.count, *arguments)
        pheromone.update(self._one, _REWARD)
