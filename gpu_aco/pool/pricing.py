"""Prices: primal-dual steps on the relaxation of a pool's set-packing problem."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import MAX_ORDERS, ONE, Prices, Pricing
from gpu_aco.backends.base import Backend, Launch
from gpu_aco.engine.money import Money
from gpu_aco.pool.pool import Pool

_RESTART = 100  # steps from one anchor
_WEIGHT = 0.1  # of a lone cost: the loss that balances a flow of one
_STOPS_PER_CALL = 100_000_000  # between two looks at the clock


class Pricer:
    def __init__(self, backend: Backend, money: Money) -> None:
        self._backend, self._weight = backend, money.ticks(_WEIGHT)
        sizes = np.maximum(1, np.arange(MAX_ORDERS + 1))
        self._flow_step = backend.upload(ONE * ONE // (sizes * self._weight))
        self._blend = backend.upload((ONE // (np.arange(_RESTART) + 2)).astype(np.int32))
        self._clock = backend.empty(2, "int64")

    def run(self, pool: Pool, prices: Prices, steps: int, tick: Callable[[], None]) -> None:
        """Goes on from the pool's flows and these prices, and leaves its result in both."""
        backend, offers = self._backend, pool.offers(prices)
        spaces = [backend.space(name, pool.count, "int32") for name in ("gain", "point", "anchor", "ahead")]
        spaces += [backend.space(name, pool.orders, "int32") for name in ("loss point", "loss anchor", "loss step")]
        job = Pricing._make([*spaces, self._flow_step, self._blend, self._clock, self._weight, pool.count, pool.orders])
        step = (
            Launch("step_flows", pool.count, (pool.routes, job)),
            Launch("step_prices", pool.orders, (prices, offers, job), pool.degree),
        )
        at_once = max(1, _STOPS_PER_CALL // max(1, pool.stops))
        for done in range(0, steps if pool.count else 0, _RESTART):
            backend.launch("anchor_prices", max(pool.count, pool.orders), pool.routes, prices, offers, job)
            for left in range(min(_RESTART, steps - done), 0, -at_once):
                tick()
                backend.repeat(min(left, at_once), *step)
