"""The side of `guided` that places whole routes: scouts and searches fill the pool, and focused ants use it."""

from collections.abc import Callable

from cpu_fallback.bundles import Links
from gpu_aco.bound.rationing import Rationing
from gpu_aco.bound.settling import Settling
from gpu_aco.colony.ants.focused import FocusedAnts
from gpu_aco.colony.ants.scouts import Scouts
from gpu_aco.colony.base import Setup
from gpu_aco.engine.lookups import draw
from gpu_aco.engine.state import Part
from gpu_aco.pool.market import ROUTES_PER_ORDER, Market

MOSTLY_SHORT = 0.3  # with more of the orders than this on long routes, no exhaustive search could end
_SUCCESSORS = 128  # an order: enough for scouts alone


class Placing(Part):
    """It needs the successor graph, so it is made only when its turn first comes."""

    kept = ("cycles",)

    def __init__(self, setup: Setup, market: Market, ants: int, long_share: float) -> None:
        self._market, day, settings, deadline = market, market.day, setup.settings, setup.deadline
        self.searching = settings["guided.bound"] and settings["guided.prices"] and long_share < MOSTLY_SHORT
        whole = long_share < MOSTLY_SHORT or setup.expected_edges < setup.most_edges
        graph = setup.graph(setup.most_edges if whole else min(setup.most_edges, _SUCCESSORS * day.count))
        if graph.capped and self.searching:
            setup.say(graph.capping)
        if market.per_order < ROUTES_PER_ORDER:
            setup.say(f"The pool is capped at {market.per_order} routes an order. Raise colony.memory_mb for more.")
        self.scouts = Scouts(day, graph, settings, deadline.timed, setup.tick)
        self.settling = Settling(day, graph, deadline, setup.tick)
        self.rationing = Rationing(market, graph, setup.memory // 3, deadline, setup.tick)
        self.focused = FocusedAnts(day, ants, deadline.timed, setup.tick)
        self.cycles = 0

    def scout(self, plan: Links, key: int, adopt: Callable[[Links], None]) -> None:
        for wave in range(1 if self.scouts.ripe else 2):
            opening = not self.cycles and not wave
            self.scouts.run(self._market, plan, draw(key, wave), 1 if self.settling.settled else 4, not opening)
            if opening:  # a large day may have no time for more
                adopt(self._market.dive())

    def search(self, plan: Links, cost: int, iteration: int) -> None:
        """Once a cycle; twice in the first, and again and again while it is cheap."""
        settling, made = self.settling, 0
        while self.searching and (made < 1 + (not self.cycles) or settling.is_cheap()):
            if not settling.search(self._market, plan, cost, iteration):
                break
            made, self.scouts.ripe = made + 1, True
        if self.cycles and not made:
            settling.list_near_misses(self._market, plan, iteration)
