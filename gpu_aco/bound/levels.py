"""What the relaxed routes need to know of a day: its loads as levels, its kin, and each order's neighbours."""

from collections.abc import Callable

import numpy as np

from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.fleet import needs_walks

_EXACT_LEVELS = 128  # where loads are multiples of one unit, and a truck holds no more of them
_LEVELS = 96  # otherwise
_ROWS = 256  # at a time


def levels_of(day: DeviceDay) -> tuple[np.ndarray, np.ndarray]:
    """Each order's units of load, at least one; and per vehicle, the most that any of its routes has."""
    size, capacity = day.rows.size, np.array([v.capacity[day.binding] for own in day.families for v in own])
    unit, room = int(np.gcd.reduce(size)), int(day.rows.room.max())
    if not unit or room // unit > _EXACT_LEVELS:
        unit = -(-room // _LEVELS)
    units = np.maximum(1, size // unit)
    # An order that is smaller than a unit takes more than it has, and the trucks must allow for that.
    excess = int(np.sort(np.maximum(0, unit - size))[-day.width :].sum())
    most = int(np.sort(units)[-day.width :].sum())
    return units, np.minimum((np.minimum(capacity, room) + excess) // unit, most)


def kin_of(day: DeviceDay) -> np.ndarray:
    """Neighbours in a route can change places if nothing but their loads differs, so one sequence of them is enough."""
    rows, host = day.rows, day.host
    alone = np.where((rows.stops > 2) | needs_walks(host), np.arange(day.count), -1)
    times = (rows.pick_early, rows.pick_late, rows.pick_time, rows.drop_early, rows.drop_late, rows.drop_time)
    traits = np.column_stack([alone, *times, host.tables.place[day.ends], host.orders.zone[day.ends]])
    return np.unique(traits, axis=0, return_inverse=True)[1].ravel()


def family_spans(day: DeviceDay) -> np.ndarray:
    """Per order, the first of its family and the one after the last."""
    goods, spans = day.rows.goods, np.full((2, int(day.rows.goods.max()) + 1), [[day.count], [0]])
    np.minimum.at(spans[0], goods, np.arange(day.count))
    np.maximum.at(spans[1], goods, np.arange(day.count) + 1)
    return spans.T[goods]


def nearest(tolls: np.ndarray, count: int, tick: Callable[[], None]) -> np.ndarray:
    """Per order, the nearest of those that could ride just inside or just outside it."""
    orders, near = np.arange(len(tolls)), np.empty((len(tolls), count), np.int32)
    for low in range(0, len(tolls), _ROWS):
        tick()
        rows = orders[low : low + _ROWS, None]
        nearness = np.minimum(tolls[low : low + _ROWS], tolls[:, low : low + _ROWS].T).astype(np.int64) >> 6
        keys = np.where(orders == rows, 1 << 60, nearness << 16 | np.abs(orders - rows) << 1 | (orders > rows))
        chosen = np.sort(np.partition(keys, count - 1)[:, :count]) & 0xFFFF
        near[low : low + _ROWS] = rows + (chosen >> 1) * (2 * (chosen & 1) - 1)
    return near
