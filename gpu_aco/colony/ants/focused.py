"""Waves of focused ants on one plan."""

import numpy as np

from cpu_fallback.bundles import MAX_STEPS, MAX_TOUCHED, Focusing, Links, Lookups, Prices
from gpu_aco.backends.base import Launch
from gpu_aco.colony.ants.pheromone import ONE
from gpu_aco.colony.pool import Pool
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.money import Money

# Shares of a typical lone cost, but for the fear, which is a share of an order's loss.
_FEAR = 0.3
_CEILING = 0.02
_HEATS = (0.006, 0.02)  # in turn: keen ants follow long chains of near ties, and bold ones find new chains
_PATIENCE = 0.2
_STEPS = 20


class FocusedAnts:
    def __init__(self, day: DeviceDay, lookups: Lookups, money: Money, ants: int) -> None:
        self._day, self._lookups, self._money, backend = day, lookups, money, day.backend
        self.ants = ants
        backend.reserve_scratch(day.count + 1)
        self._job = Focusing(
            seat=backend.full(day.count + 1, "int64", day.count),
            claim=backend.empty(day.count, "int64"),
            bid=backend.empty(ants, "int64"),
            steps=backend.empty(ants, "int32"),
            taken=backend.empty(ants * MAX_STEPS, "int32"),
            freed=backend.empty(ants, "int32"),
            touched=backend.empty(ants * MAX_TOUCHED, "int32"),
            clock=backend.empty(4, "int64"),
            work=backend.full(ants, "int64"),
            heat=0,
            max_steps=_STEPS,
            patience=money.ticks(_PATIENCE),
        )
        self._waves: list[tuple[Launch, ...]] = []

    def seat(self, pool: Pool, prices: Prices, plan: Links) -> None:
        """Ready the waves. The pool and the prices must then stay as they are."""
        day, job = self._day, self._job
        offers = pool.offers(prices, int(_FEAR * ONE), self._money.ticks(_CEILING))
        day.backend.launch("seat_orders", day.count, plan, prices, offers, job)
        self._waves = []
        for heat in _HEATS:
            moves = (pool.routes, prices, offers, plan, job._replace(heat=self._money.ticks(heat)))
            focus = Launch("focus", self.ants, (day.arrays, self._lookups, *moves), pool.degree)
            self._waves.append((focus, Launch("apply_moves", self.ants, moves)))

    def run(self, key: int, turn: int, waves: int, temperature: float) -> None:
        backend = self._day.backend
        backend.write(self._job.clock, np.array([0, 0, key, self._money.ticks(temperature)], np.int64))
        backend.fill(self._job.claim, 1 << 62)
        backend.repeat(waves, *self._waves[turn % len(_HEATS)])

    @property
    def evaluations(self) -> int:
        return self._day.backend.total(self._job.work)
