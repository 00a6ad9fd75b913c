"""A pool with the prices that it gives the orders."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from cpu_fallback.bundles import Links
from gpu_aco.backends.base import Array, Backend
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks, upload_plan
from gpu_aco.engine.state import Part, fields_of
from gpu_aco.pool.dive import dive
from gpu_aco.pool.pool import Pool
from gpu_aco.pool.pricing import Pricer

NEAR_MISS = 0.4  # of a typical lone cost: the reduced cost up to which a route is kept
ROUTES_PER_ORDER = 40
_BYTES_PER_ROUTE = 400  # in the pool, with its offers, keys and spare copy
_MAX_POOL = 5_000_000  # with as many newcomers, it still fits a key's 24 bits


class Market(Part):
    """Without `priced`, every order's price stays its lone cost."""

    def __init__(self, day: DeviceDay, memory: int, priced: bool, tick: Callable[[], None], name: str = "") -> None:
        self.day, self._priced, self._tick, self._name, backend = day, priced, tick, name, day.backend
        self.pool, self._spare, self._pricer = (
            Pool(backend, day.count),
            Pool(backend, day.count),
            Pricer(backend, day.money),
        )
        self.prices = day.money.prices(backend.empty(day.count, "int32"))
        self.set_cents(day.worth - day.worth * 2 // 5 if priced else day.lone)
        self.room = max(day.count, min(_MAX_POOL, memory // _BYTES_PER_ROUTE))
        self.per_order = max(1, min(ROUTES_PER_ORDER, 2 * self.room // day.count))

    def cents(self) -> np.ndarray:
        day = self.day
        return day.lone - (day.backend.download(self.prices.loss).astype(np.int64) << day.money.down >> day.money.up)

    def set_cents(self, price: np.ndarray) -> None:
        day = self.day
        day.backend.write(
            self.prices.loss, (np.maximum(0, day.lone - price) << day.money.up >> day.money.down).astype(np.int32)
        )

    def thin(self) -> None:
        """Keep only each order's best routes."""
        pool = self.pool
        pool.drop_doubles()
        self._tick()
        pool.keep_only(pool.flag_best(self.prices, self.per_order, self.day.money.ticks(NEAR_MISS)))

    def reprice(self, plan: Links, steps: int) -> None:
        """Take in a plan's routes, thin the pool, and move the prices toward its optimum."""
        self.pool.add_plan(plan, self.day.width)
        self.thin()
        if self._priced:
            self._pricer.run(self.pool, self.prices, steps, self._tick)

    def dive(self) -> Links:
        """A plan rounded from the relaxation. The pool and the prices stay as they are."""
        day, backend, pool = self.day, self.day.backend, self._spare
        pool.clear()
        pool.append(self.pool.routes, self.pool.flag_best(self.prices, 10, day.money.ticks(NEAR_MISS)))
        loss = backend.space("dive loss", day.count, "int32")
        backend.copy(loss, self.prices.loss)
        plan = upload_plan(backend, HostLinks.lone(day.count))
        dive(backend, pool, day.money.prices(loss), self._pricer, plan, 20, 50, self._tick)
        return plan

    def arrays(self) -> dict[str, Array]:
        return {f"{self._name}loss": self.prices.loss} | fields_of(f"{self._name}pool", self.pool.used())

    def restore(self, backend: Backend, counters: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        self.pool.grow_to(*(len(arrays[f"{self._name}pool_{name}"]) for name in ("size", "orders")))
        super().restore(backend, counters, arrays)
