"""What a run has achieved so far. It outlives the colony and the device."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gpu_aco.colony.base import Colony
from gpu_aco.model.progress import Progress
from gpu_aco.model.units import money

_HISTORY_POINTS = 2000


@dataclass
class Outcome:
    """Its routes, cost and bound leave the locked routes out."""

    locked_cost: int = 0
    routes: list[list[int]] = field(default_factory=list)
    cost: int | None = None  # of those and the orders that ride alone, once it is known
    lone_costs: np.ndarray | None = None
    bound: int | None = None
    bound_note: str = "the run ended before the search for one"
    iterations: int = 0
    ants: int | None = None
    backend: tuple[str, str, int] = ("none", "none", 0)  # name, device and threads
    history: list[list[Any]] = field(default_factory=list)  # seconds, iteration, cost, bound
    stopped_by: str = ""
    failure: str | None = None

    def offer(self, routes: list[list[int]], cost: int) -> None:
        """The one way in for a plan, so that no start, checkpoint or lost device can put a dearer one in its place."""
        if self.cost is None or cost <= self.cost:
            self.routes, self.cost = routes, cost

    def take_from(self, colony: Colony) -> None:
        source, held = colony.day.source.tolist(), colony.held
        routes = [[source[order] for order in route] for route in held.routes() if route[1:]]
        self.offer(routes, colony.day.lone_cost - int(held.saving.sum()))
        if self.bound is None or (colony.bound is not None and colony.bound >= self.bound):
            self.bound, self.bound_note = colony.bound, colony.bound_note
        self.iterations = colony.iteration

    def record(self, colony: Colony, seconds: float) -> Progress:
        bound = None if colony.bound is None else money(colony.bound + self.locked_cost)
        now = Progress(round(seconds, 3), colony.iteration, money(colony.cost + self.locked_cost), bound)
        if not self.history or self.history[-1][2:] != [now.total_cost, bound]:
            if len(self.history) >= _HISTORY_POINTS:
                del self.history[1::2]
            self.history.append([now.seconds, now.iteration, now.total_cost, bound])
        return now
