"""What rebuilding ants are charged for leaving an order out.

At its full charge no ant would ever do it, and a tight fleet could not be repacked. So the charge goes by the
order's size, and rises while plans leave orders out, up to one that pays for a very dear truck.

Where the counted trucks are nearly full, one more order ships only if their free room is gathered on one truck. The
cost gives no hint of that, so ants are then also rewarded for the squares of the fills, as in bin packing.
"""

import numpy as np

from gpu_aco.backends.base import Array
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.state import Part

_UNIT = 256  # of the level
_LEVELS = _UNIT // 4, _UNIT << 24
_MOST_TICKS = 1 << 27  # at least four times the day's own charge, and a bold ant can still pay 2.5 times this
_TIGHT = 0.9  # the mean fill of the counted trucks from which it is their room that leaves orders out
# Typical lone costs, for a truck that is full. Moving a thirtieth of a load then outweighs a cool ant's luck.
_PACKING = 8


class Pressure(Part):
    kept = ("level", "is_tight")

    def __init__(self, day: DeviceDay) -> None:
        self._day, self.level = day, 4 * _UNIT  # times its share of a full truck's cost
        self._weight = day.own_costs[day.source] * (
            (day.rows.size + int(day.rows.size.sum()) // (8 * day.count)) / day.rows.room + 1e-4
        )
        self.is_tight = False  # the last plans left orders out for lack of room
        self._most = _MOST_TICKS << day.money.down >> day.money.up
        self._lone = day.backend.empty(day.count, "int64")

    def lone(self) -> Array:
        day = self._day
        eased = np.minimum(self._weight * (self.level / _UNIT) + 1, self._most).astype(np.int64)
        day.backend.write(self._lone, np.where(day.lone == day.stranded, eased, day.lone))
        return self._lone

    def packing(self) -> int:
        """As in a `Rebuilding` bundle."""
        return self._day.money.ticks(_PACKING) if self.is_tight else 0

    def _lacks_room(self, plan: HostLinks) -> bool:
        """Whether its counted trucks are nearly full, but have room enough between them for an order left out."""
        day, heads = self._day, plan.truck[plan.next < -1]
        capacity = np.array([vehicle.capacity[day.binding] for vehicle in day.counted], np.int64)
        room = int(capacity[-2 - plan.next[plan.next < -1]].sum())
        load, left_out = int(day.rows.size[np.isin(plan.truck, heads)].sum()), day.rows.size[plan.is_left_out(day)]
        return bool(len(left_out)) and _TIGHT * room <= load <= room - int(left_out.min())

    def learn(self, plans: list[HostLinks]) -> None:
        self.is_tight = any(map(self._lacks_room, plans))
        for plan in plans:
            level = self.level * 9 // 8 if plan.left_out(self._day) else self.level * 31 // 32
            self.level = max(_LEVELS[0], min(level, _LEVELS[1]))
