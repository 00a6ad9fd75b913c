"""Waves of scouts, which feed the pool."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import WINDOW, Prices, Scouting
from gpu_aco.colony.ants.pheromone import ONE, Pheromone
from gpu_aco.colony.pool import Pool
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.lookups import log_of
from gpu_aco.engine.money import Money
from gpu_aco.engine.route_list import slots

# Shares of a typical lone cost, but for the hope, which is a share of the first order's.
_HEAT = 0.1
_HOPE = 0.7
_THRESHOLD = 0.3
_REWARD = 16  # tau / tau0 on the arcs of a route that the relaxation keeps using
_PER_LAUNCH = 1 << 15
_CANDIDATES_PER_LAUNCH = 400_000  # at worst, per ant that the device runs at once: the clock is read between launches


class Scouts:
    def __init__(self, day: DeviceDay, successors: Successors, pheromone: Pheromone, money: Money) -> None:
        self._day, self._successors, self._pheromone, self._money = day, successors, pheromone, money
        # ACO-II likes an order with many successors, and all but shuns one with none.
        degrees = np.diff(successors.start)[pheromone.order]
        appeal = np.where(degrees > 0, log_of(degrees + 1) // 4, -(8 << 16))
        self._choices = pheromone.choices._replace(first_appeal=pheromone.appeal(appeal, "first"), q0=0)
        self._one = day.backend.full(1, "int64", 1)
        brief = int(day.backend.width * _CANDIDATES_PER_LAUNCH / (day.width * min(WINDOW, successors.degree + 1)))
        self._at_once = min(brief, max(_PER_LAUNCH, 4 * day.backend.width))

    def run(self, pool: Pool, prices: Prices, key: int, ants: int, tick: Callable[[], None]) -> None:
        day, pheromone, backend = self._day, self._pheromone, self._day.backend
        pheromone.weigh(self._choices)
        backend.scan(self._choices.weight)
        world = (day.arrays, self._successors.graph, pheromone.lookups, pheromone.trail, self._choices, prices)
        offset = 0
        while offset < ants:
            tick()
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

    def lay_pheromone(self, pool: Pool) -> None:
        day, pheromone = self._day, self._pheromone
        arguments = (self._successors.graph, pheromone.trail, self._choices, pool.routes, day.arrays)
        day.backend.launch("mark_routes", pool.count, *arguments)
        pheromone.update(self._one, _REWARD)
