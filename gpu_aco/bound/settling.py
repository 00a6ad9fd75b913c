"""When to search exhaustively, and how wide: the searches that settle the prices, and give their bound."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from cpu_fallback.bundles import Links
from gpu_aco.backends.base import Array, Backend
from gpu_aco.bound.exhaustive import Exhaustive
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.state import Part
from gpu_aco.pool.market import NEAR_MISS, Market

_LISTINGS = (0.04, 0.1, 0.2)  # of a typical lone cost: up to these reduced costs, in turn, every route is listed
_LISTED_PER_ORDER = 100
_SETTLED = 2e-4  # the prices are good enough once a search moves their sum by less than this share
_VISITS = 400_000_000  # of one search, where the clock may not decide
_VISITS_PER_SECOND = 250_000  # per ant that the device runs at once: a low guess
_SEARCH_SHARE = 0.45  # of the time left, for one search


class Settling(Part):
    kept = ("width", "searches", "visits", "outlook", "settled", "listings", "bound", "edges")

    def __init__(self, day: DeviceDay, successors: Successors, deadline: Deadline, tick: Callable[[], None]) -> None:
        self._day, self._successors, self._deadline = day, successors, deadline
        self.exhaustive = Exhaustive(day, successors, tick)
        self.edges = successors.edges
        self.width = min(3, day.width)  # of the next search; short routes find most of the prices cheaply
        self.searches = 0  # at that width
        self.visits = 0  # that the next search is expected to take
        self.outlook = 0  # that one of full width might take, until a wider one than the first has been made
        self.settled = False  # a search of full width found next to nothing
        self.listings = 0  # done, of those in _LISTINGS
        self.bound: int | None = None
        self.safe_prices = day.backend.full(day.count, "int64")  # whose sum it is

    @property
    def is_capped(self) -> bool:
        return self._successors.capped

    @property
    def rate(self) -> float:
        return self.exhaustive.rate or _VISITS_PER_SECOND * min(self._day.backend.width, 512)

    def budget(self, iteration: int) -> int:
        """The visits that one search may take."""
        if not self._deadline.timed:
            return _VISITS * (1 + iteration // 64)
        return int(max(0, self._deadline.left) * _SEARCH_SHARE * self.rate)

    def is_cheap(self) -> bool:
        """Whether the next search takes no longer than a cycle's focused ants."""
        return self.visits + 8 * self._successors.edges < 2000 * self._day.count

    def may_give_bound(self, iteration: int) -> bool:
        return not self._successors.capped and (self.bound is not None or self.is_affordable(iteration))

    def is_affordable(self, iteration: int) -> bool:
        return max(self.visits, self.outlook) + self.width * self._successors.edges <= self.budget(iteration)

    def search(self, market: Market, plan: Links, cost: int, iteration: int) -> bool:
        """Add the routes that the prices undervalue. Returns whether a search was made to its end."""
        day = self._day
        if self.settled or not self.is_affordable(iteration):
            return False
        was_cheap = self.is_cheap()
        price, reach = market.cents(), day.money.cents(NEAR_MISS if was_cheap else NEAR_MISS / 4)
        if self._deadline.timed:
            self.exhaustive.fit_roots(self._deadline.left)
        self.exhaustive.aim(price, np.full(day.count, reach), self.width)
        outcome = self.exhaustive.best_routes(market.pool, self.budget(iteration), market.pool.count + market.room)
        self.visits = outcome.visits // (4 if was_cheap and not outcome.complete else 1)  # the next has less reach
        if outcome.complete:
            self._learn(price, self.exhaustive.safe_prices(), cost)
        market.reprice(plan, 200)
        return outcome.complete

    def _learn(self, price: np.ndarray, safe: np.ndarray, cost: int) -> None:
        shortfall, self.searches = int((price - safe).sum()) / max(1, cost), self.searches + 1
        self.outlook = 0
        if self.width < self._day.width:
            if shortfall < 0.02 or self.searches >= 3:
                if self.width == 3 and not self._successors.capped:  # they may grow again as they did from the pairs
                    self.outlook = self.visits**2 // (self.edges + 1)
                self.width, self.searches = 4 if self.width == 3 else self._day.width, 0
                self.visits *= 2
            return
        self.settled = shortfall < _SETTLED or self.searches >= 12
        if not self._successors.capped and safe.sum() > (-1 if self.bound is None else self.bound):
            self.bound = int(safe.sum())
            self._day.backend.write(self.safe_prices, safe)

    def list_near_misses(self, market: Market, plan: Links, iteration: int) -> None:
        """A search hands in one route a root. Once it costs less than the cycles so far, take them all."""
        day, budget = self._day, self.budget(iteration)
        affordable = min(budget // 4, 1000 * day.count * iteration >> self.listings)
        if not self.settled or self.listings == len(_LISTINGS) or self.visits > affordable:
            return
        self.exhaustive.aim(market.cents(), np.full(day.count, day.money.cents(_LISTINGS[self.listings])), day.width)
        listed = self.exhaustive.all_routes(market.pool, budget, min(market.room, _LISTED_PER_ORDER * day.count))
        self.listings = self.listings + 1 if listed else len(_LISTINGS)
        market.reprice(plan, 100)

    def restore(self, backend: Backend, counters: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        if counters["edges"] == self.edges or counters["bound"]:  # what settled on a smaller graph does not count
            super().restore(backend, {**counters, "edges": self.edges}, arrays)

    def arrays(self) -> dict[str, Array]:
        return {"safe_prices": self.safe_prices}
