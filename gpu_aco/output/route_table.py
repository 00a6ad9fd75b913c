"""A plan's routes by columns, named and ordered as in plan.json."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.trip import FIRST_PARTS, LATER_PARTS, PARTS, Trip
from gpu_aco.model.units import MEASURES
from gpu_aco.output.calls import Calls, clock_texts, joined, leaving_and_back
from gpu_aco.output.csv_text import Column, rows_of
from gpu_aco.output.truck_names import Name


def _road_labels(driver: Driver, trips: list[Trip]) -> list[str | None]:
    day, names = driver.day, list(driver.day.tables.roads)
    if not names:
        return [None] * len(trips)
    labels: list[str | None] = []
    for trip in trips:
        costs = day.tables.road_costs[trip.orders].sum(axis=0)
        if driver.rules.roads_before:
            costs[~day.usable_roads[trip.orders].all(axis=0)] = costs.max() + 1
        labels.append(names[costs.argmin()])
    return labels


def _lists(driver: Driver, trips: list[Trip], calls: Calls) -> dict[str, Column]:
    """What only plan.json has. A nested route has None for its `sequence`."""
    table: dict[str, Column] = {}
    if not driver.rules.law:
        offsets = (calls.starts - calls.starts[calls.firsts[calls.truck]]).tolist()
        bounds = pairwise([*calls.firsts.tolist(), len(offsets)])
        table["service_starts_s"] = [offsets[low:high] for low, high in bounds]
    if driver.now is not None:
        table["history"] = [t.history and {"stops": t.kept, "returns": list(t.history.returns)} for t in trips]
    if driver.rules.law:
        moments = joined(row[1:] for trip in trips for row in trip.timeline)
        texts = iter(clock_texts(moments, driver.day.orders.time_zone))
        table["night_shifts"] = [list(map(driver.clock, trip.night_shifts)) for trip in trips]
        table["timeline"] = [
            [{"activity": row[0], "start": next(texts), "end": next(texts)} for row in trip.timeline] for trip in trips
        ]
    table["sequence"] = [None if t.collected else [driver.ids[max(turn, ~turn)] for turn in t.route] for t in trips]
    return table


def route_table(
    driver: Driver,
    trips: list[Trip],
    calls: Calls,
    numbers: Sequence[int],
    names: Sequence[Name],
    locked: Collection[int],
) -> dict[str, Column]:
    """A route's first order stands for it in `locked`."""
    id_of, goods_of, firsts, lasts = driver.ids.__getitem__, driver.goods.__getitem__, calls.firsts, calls.lasts
    parts = dict(zip(PARTS, calls.parts.T / 100, strict=True))
    loads = joined(trip.load for trip in trips).reshape(-1, len(MEASURES))
    capacities = joined(trip.vehicle.capacity for trip in trips if trip.vehicle).reshape(loads.shape)
    metres, seconds = (np.add.reduceat(calls.legs, firsts) + calls.homes).T
    is_empty = calls.trip != np.roll(calls.trip, 1)  # on the leg to that stop
    is_empty[firsts] = True
    moments = (calls.starts[firsts], (calls.starts + calls.service)[lasts], *leaving_and_back(driver, trips, calls))
    start, end, leaves, back = np.split(clock_texts(np.concatenate(moments), driver.day.orders.time_zone), 4)
    return {
        "route": np.array(numbers, np.int64),
        "orders": [list(map(id_of, trip.orders)) for trip in trips],
        "vehicle": [trip.vehicle_name for trip in trips],
        "goods": ["+".join(dict.fromkeys(map(goods_of, trip.orders))) for trip in trips],
        "cost": calls.parts.sum(axis=1) / 100,
        **{name: parts[name] for name in FIRST_PARTS},
        "km": metres / 1000,
        "driving_min": (seconds / 60).round(2),
        "waiting_min": (np.array([trip.waiting for trip in trips]) / 60).round(2),
        "rests": np.array([trip.rests for trip in trips], np.int64),
        "fill": np.array([round(fill, 4) for fill in (loads / capacities).max(axis=1).tolist()]),
        **dict(zip(MEASURES, loads.T / 1000, strict=True)),
        "start": start,
        "end": end,
        "road": _road_labels(driver, trips),
        "waits_too_long": np.array([trip.overlong_wait for trip in trips], bool),
        "locked": np.isin(driver.day.order_of_stop[calls.stops[firsts]], list(locked)),
        "visits": calls.visits[lasts],
        **{name: parts[name] for name in LATER_PARTS},
        "truck": names,
        "leaves": leaves,
        "back": back,
        "empty_km": (np.add.reduceat(calls.legs[:, 0] * is_empty, firsts) + calls.homes[:, 0]) / 1000,
        "trips": calls.trip[lasts],
        **_lists(driver, trips, calls),
    }


def route_records(table: dict[str, Column]) -> list[dict[str, Any]]:
    """As plan.json has them."""
    always = {name: column for name, column in table.items() if name != "sequence"}
    routes = [dict(zip(always, row, strict=True)) for row in rows_of(always)]
    for route, sequence in zip(routes, table["sequence"], strict=True):
        if sequence:
            route["sequence"] = sequence
    return routes
