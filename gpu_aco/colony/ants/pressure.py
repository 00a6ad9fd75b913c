"""What rebuilding ants are charged for leaving an order out.

At its full charge no ant would ever do it, and a tight fleet could not be repacked. So the charge goes by the
order's size, and rises while plans leave orders out, up to the full one.
"""

import numpy as np

from gpu_aco.backends.base import Array
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.state import Part

_UNIT = 256  # of the level
_LEVELS = _UNIT // 4, _UNIT << 16


class Pressure(Part):
    kept = ("level",)

    def __init__(self, day: DeviceDay) -> None:
        self._day, self.level = day, 4 * _UNIT  # times its share of a full truck's cost
        self._weight = day.own_costs[day.source] * (
            (day.rows.size + int(day.rows.size.sum()) // (8 * day.count)) / day.rows.room + 1e-4
        )
        self._lone = day.backend.empty(day.count, "int64")

    def lone(self) -> Array:
        day = self._day
        eased = np.minimum(self._weight * (self.level / _UNIT) + 1, day.stranded).astype(np.int64)
        day.backend.write(self._lone, np.where(day.lone == day.stranded, eased, day.lone))
        return self._lone

    def learn(self, plans: list[HostLinks]) -> None:
        for plan in plans:
            level = self.level * 9 // 8 if plan.left_out(self._day) else self.level * 31 // 32
            self.level = max(_LEVELS[0], min(level, _LEVELS[1]))
