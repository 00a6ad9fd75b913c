"""How a round is shared between the ants that rebuild routes and those that place whole ones."""

import numpy as np

from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.state import Part

_LONG = 6  # orders on a truck
_FEW_EDGES = 150  # so few that every route can be listed, however long
_LEAST = 0.02  # of a round, so that ants that begin to pay are noticed
_TRUST = 0.003  # of the cost: the first guess counts as a gain of that much


class Effort(Part):
    """Each side's share is its share of the recent gains. The first guess goes by the length of the routes."""

    kept = ("long_share", "gains", "rebuilding")

    def __init__(self) -> None:
        self.long_share = 0.0  # of the orders, those that ride on long routes
        self.gains = {"rebuilding": 0, "placing": 1}  # cents, halved each round
        self.rebuilding = _LEAST  # the first part of a round

    def guess(self, plan: HostLinks, cost: int, edges: int) -> None:
        sizes = np.bincount(plan.truck)
        self.long_share = int(sizes[sizes >= _LONG].sum()) / len(plan.truck) * (edges > _FEW_EDGES)
        share, weight = min(1.0, max(0.0, (self.long_share - 0.1) / 0.5)), _TRUST * cost + 1000
        self.gains = {"rebuilding": int(share * weight), "placing": int((1 - share) * weight)}

    def review(self) -> None:
        """At the start of a round."""
        if total := sum(self.gains.values()):
            self.rebuilding = min(1 - _LEAST, max(_LEAST, self.gains["rebuilding"] / total))
        self.gains = {side: gain // 2 for side, gain in self.gains.items()}

    def credit(self, side: str, cents: int) -> None:
        self.gains = self.gains | {side: self.gains[side] + cents}
