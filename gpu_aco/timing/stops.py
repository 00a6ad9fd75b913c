"""A day's stops as the kernels take them."""

from typing import NamedTuple

import numpy as np

from cpu_fallback.bundles import Stops
from gpu_aco.backends.base import Array, Backend
from gpu_aco.model.rules import Rules
from gpu_aco.problem.day import Day
from gpu_aco.problem.openings import openings


class OpenTimes(NamedTuple):
    """Per stop, its window from its first opening to its last. One that is never open has no `low` to `high`."""

    earliest: np.ndarray
    latest: np.ndarray
    low: np.ndarray
    high: np.ndarray
    moments: np.ndarray  # a row for each opening


def open_times(day: Day) -> OpenTimes:
    earliest, latest = day.earliest, day.orders.latest
    span = int(earliest.min()), int(latest.max())
    low, high, moments = np.zeros(len(latest), np.int64), np.ones(len(latest), np.int64), [span]
    if not day.hours:
        return OpenTimes(earliest, latest, low, high, np.array(moments))
    weeks = {week: number for number, week in enumerate(dict.fromkeys(day.hours))}
    which = np.array([weeks[week] for week in day.hours])
    by_week = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for week, stops in zip(weeks, by_week, strict=True):
        own = openings(week, *span, day.orders.time_zone)
        low[stops] = len(moments) + np.searchsorted([closes for _, closes in own], earliest[stops])
        high[stops] = len(moments) + np.searchsorted([opens for opens, _ in own], latest[stops], side="right")
        moments += own
    table, is_open = np.array(moments), low < high
    first, last = table[np.where(is_open, low, 0), 0], table[np.where(is_open, high - 1, 0), 1]
    return OpenTimes(np.maximum(earliest, first), np.minimum(latest, last), low, high, table)


def stops_bundle(backend: Backend, rules: Rules, walks: bool, *tables: np.ndarray) -> Stops:
    """From the spans, rows, late rates and openings, with moments counted from one origin."""
    arrays: list[Array] = [
        backend.upload(table.astype(dtype))
        for table, dtype in zip(tables, ("int32", "int32", "int64", "int32"), strict=True)
    ]
    law = rules.law
    limits = [0] * 10
    if law:
        limits = [law.rest_cost, law.name == "us", law.pause, law.run_drive, law.run_work, law.rest, law.shift_drive]
        limits += [law.duty, law.route_drive, law.route_work]
    return Stops._make([*arrays, int(walks), int(rules.prompt), rules.wait_rate, *map(int, limits)])
