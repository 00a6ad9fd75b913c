"""The scale of a day's money, from which every temperature and threshold comes."""

import numpy as np

from cpu_fallback.bundles import Prices
from gpu_aco.backends.base import Array


class Money:
    def __init__(self, own: np.ndarray, lone: np.ndarray) -> None:
        """From each order's cost on a truck of its own, and on no route."""
        paid = np.sort(own[own > 0])
        typical, dearest = (int(paid[len(paid) // 2]), int(paid[-1])) if len(paid) else (1, 1)
        shift = min(20 - typical.bit_length(), 25 - max(dearest, int(lone.max())).bit_length())
        self.up, self.down = max(0, shift), max(0, -shift)
        self._typical = max(1024, typical << self.up >> self.down)

    def ticks(self, share: float) -> int:
        """That share of the median lone cost."""
        return int(self._typical * share)

    def cents(self, share: float) -> int:
        return self.ticks(share) << self.down >> self.up

    def prices(self, loss: Array) -> Prices:
        return Prices(loss, self.up, self.down)
