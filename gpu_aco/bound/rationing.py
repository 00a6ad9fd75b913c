"""When to make a search with triage, and how long. A timed run has a brief one early, and a long one at good prices."""

from collections.abc import Callable, Iterator

from gpu_aco.bound.settling import Settling
from gpu_aco.bound.triage import BYTES_PER_ORDER, Triage
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.state import Part
from gpu_aco.pool.market import Market

_LEAST_VISITS = 80  # for each edge, or the floors would take most of the time
_EARLY, _LATE = 0.08, 0.58  # of the time left
_LATE_FROM = 0.33  # of the run


class Rationing(Part):
    kept = ("next_search", "bound")

    def __init__(
        self, market: Market, successors: Successors, memory: int, deadline: Deadline, tick: Callable[[], None]
    ) -> None:
        self._market, self._successors, self._deadline, self._tick = market, successors, deadline, tick
        self._is_possible = not successors.capped and market.day.count * BYTES_PER_ORDER <= memory
        self._shares = {_EARLY, _LATE}
        self.next_search = 0  # its iteration, where the clock may not decide
        self.bound = 0

    def _share(self, iteration: int) -> float:
        """Of the time left, for the search that is due."""
        deadline = self._deadline
        if not deadline.timed:
            if iteration < self.next_search:
                return 0
            self.next_search = 4 * iteration + 4
            return 1
        share = _LATE if deadline.elapsed > _LATE_FROM * (deadline.elapsed + deadline.left) else _EARLY
        is_due = share in self._shares
        self._shares.discard(share)
        return share * is_due

    def bounds(self, settling: Settling, iteration: int) -> Iterator[int]:
        """Those of a search, if one is due. Its routes go to the pool."""
        deadline, market = self._deadline, self._market
        if not self._is_possible or not (share := self._share(iteration)):
            return
        visits = share * deadline.left * settling.rate if deadline.timed else settling.budget(iteration)
        if visits < _LEAST_VISITS * self._successors.edges:
            return
        search, until = Triage(market.day, self._successors, self._tick), (1 - share) * deadline.left
        if deadline.timed:
            search.fit_roots(deadline.left)

        def left() -> float:
            return (
                (deadline.left - until) * (search.rate or settling.rate) if deadline.timed else visits - search.visits
            )

        for safe in search.passes(market.cents(), market.pool, market.pool.count + market.room, left):
            self.bound = max(self.bound, int(safe.sum()))
            yield self.bound
