"""The index on time, place, goods and size from which the successor graph is built."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cpu_fallback.bundles import Box, Index
from gpu_aco.backends.base import Backend
from gpu_aco.engine.order_arrays import OrderArrays
from gpu_aco.model.units import EARTH_RADIUS_M, narrowed
from gpu_aco.problem.day import Day

_LEAF = 32  # orders: a warp tests a leaf at once
_MARGIN = 5  # seconds, for the rounding of coordinates and legs


def _points(day: Day, stops: np.ndarray) -> np.ndarray:
    """Rows of six coordinates for pairs of stops, in seconds of driving. A matrix has no geometry."""
    if day.matrix:
        return np.zeros((len(stops), 6), np.int64)
    rules = day.rules
    scale = EARTH_RADIUS_M * rules.road_factor * 3600 / rules.speed * (1 - _MARGIN / rules.daily_drive)
    return np.floor(day.tables.vectors.T[stops].reshape(-1, 6) * scale + 0.5).astype(np.int64)


def arrange(
    day: Day, arrays: OrderArrays, chosen: np.ndarray, backend: Backend, tick: Callable[[], None]
) -> tuple[np.ndarray, Index]:
    """The chosen orders in the tree's order, which the engine numbers them by, and the tree."""
    o = arrays.rows._make(values[chosen] for values in arrays.rows)
    rules = day.rules
    driving = o.pick_drive + o.drop_drive + o.haul_floor
    haul = o.haul_floor + np.maximum(0, (driving - 1) // rules.daily_drive) * rules.daily_rest
    pick_by = np.minimum(o.pick_late, o.drop_late - haul - o.pick_time) + _MARGIN
    drop_from = np.maximum(o.drop_early, o.pick_early + o.pick_time + haul) + o.drop_time - _MARGIN
    points = _points(day, arrays.ends[chosen][:, [0, 3]])
    # What to split on, all in seconds: goods first, and a whole truck counts as two hours.
    traits = np.column_stack([o.goods << 40, points, pick_by, drop_from, o.size * 7200 // o.room])

    order = np.arange(len(chosen))
    spans: list[list[int]] = []

    def split(begin: int, end: int) -> None:
        span = [begin, end, 0]
        spans.append(span)
        if end - begin > _LEAF:
            tick()
            own = traits[order[begin:end]]
            widest = int((own.max(axis=0) - own.min(axis=0)).argmax())
            order[begin:end] = order[begin:end][np.argsort(own[:, widest], kind="stable")]
            middle = begin + (end - begin + 2 * _LEAF - 1) // (2 * _LEAF) * _LEAF
            split(begin, middle)
            split(middle, end)
        span[2] = len(spans)

    split(0, len(chosen))
    bounds = np.array(spans)

    def per_box(values: np.ndarray, best: np.ufunc) -> np.ndarray:
        own = values[order]
        padded = np.concatenate([own, own[-1:]])  # reduceat needs an element at the last `end`
        return np.concatenate([best.reduceat(padded, bounds[:, :2].ravel())[::2], own])

    low, high = np.minimum, np.maximum
    begin, end, skip = np.concatenate([bounds, np.zeros((len(chosen), 3), np.int64)]).T
    box: Any = Box  # with a column in each field
    boxes = box(
        begin=begin, end=end, skip=skip, goods_low=per_box(o.goods, low), goods_high=per_box(o.goods, high),
        size=per_box(o.size, low), pick_early=per_box(o.pick_early, low), pick_by=per_box(pick_by, high),
        drop_from=per_box(drop_from, low),
    )  # fmt: skip
    leaving = _points(day, arrays.ends[chosen[order]][:, [1, 2]])
    tables = (np.column_stack(boxes), per_box(points, low), per_box(points, high), leaving)
    return chosen[order], Index._make([*(backend.upload(narrowed(table)) for table in tables), len(spans)])
