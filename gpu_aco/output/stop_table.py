"""A plan's stops by columns, in driving order. A million orders have no time for a row at a time."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo
from itertools import chain
from typing import Any

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.given import DONE, DONE_AND_HOME
from gpu_aco.checker.timeline import WORK
from gpu_aco.checker.trip import Trip
from gpu_aco.files.values.dates import clock_text
from gpu_aco.model.units import MEASURES
from gpu_aco.output.csv_text import Column


def joined(lists: Iterable[Iterable[int]]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(lists), np.int64)


def clock_texts(moments: np.ndarray, zone: tzinfo | None) -> list[str]:
    values, which = np.unique(moments, return_inverse=True)
    if zone:
        texts = [clock_text(moment, zone) for moment in values.tolist()]
    else:
        texts = [text.replace("T", " ") for text in np.datetime_as_string(values.astype("M8[s]")).tolist()]
    return list(map(texts.__getitem__, which.tolist()))


def _arrivals(trip: Trip) -> list[int]:
    rows = zip([trip.timeline[0], *trip.timeline], trip.timeline, strict=False)
    return [row[1] if before[0] in WORK else before[1] for before, row in rows if row[0] == "service"]


def _marks(trips: list[Trip]) -> list[str]:
    return [
        "" if place > trip.kept else DONE_AND_HOME if trip.history and place in trip.history.returns else DONE
        for trip in trips
        for place in range(1, len(trip.stops) + 1)
    ]


def _each(values: Sequence[Any], which: np.ndarray) -> list[Any]:
    return list(map(values.__getitem__, which.tolist()))


def trips_of_stops(driver: Driver, stops: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """Of all trucks' stops in driving order, given for each where its truck's begin."""
    start, order = driver.day.orders.start, driver.day.order_of_stop[stops]
    loads = stops == start[order]
    on_board = np.cumsum(loads.astype(np.int64) - (stops == start[order + 1] - 1))
    begun = np.cumsum(loads & (on_board == 1))
    return begun - begun[firsts] + 1


def stop_table(driver: Driver, trips: list[Trip], routes: list[dict[str, Any]]) -> dict[str, Column]:
    """The `load_` columns are what is on board when the truck leaves."""
    day, orders = driver.day, driver.day.orders
    stops, starts, waits, service, visits = (
        joined(getattr(trip, name) for trip in trips) for name in ("stops", "starts", "waits", "service", "visits")
    )
    sizes = np.array([len(trip.stops) for trip in trips], np.int64)
    truck, firsts = np.repeat(np.arange(len(trips)), sizes), np.cumsum(sizes) - sizes
    legs, ends = joined(chain.from_iterable(trip.legs for trip in trips)).reshape(-1, 2), starts + service
    legs[firsts], left = joined(trip.out for trip in trips).reshape(-1, 2), np.roll(ends, 1)
    left[firsts] = [driver.ends_of(trip)[0] for trip in trips]
    arrivals = joined(map(_arrivals, trips)) if driver.rules.law else starts - waits
    times = (day.earliest[stops], orders.latest[stops], arrivals, starts, ends)
    texts, count = clock_texts(np.concatenate(times), orders.time_zone), len(stops)
    earliest, latest, arrival, start, departure = (texts[at * count : (at + 1) * count] for at in range(len(times)))
    loads, is_pickup = orders.load[stops], day.is_pickup[stops]
    aboard = np.cumsum(np.where(is_pickup[:, None], loads, -loads), axis=0)  # each truck ends empty
    unknown = np.isnan(orders.lat[stops] + orders.lon[stops])
    return {
        "route": np.array([route["route"] for route in routes], np.int64)[truck],
        "stop": np.arange(1, count + 1) - firsts[truck],
        "order_id": _each(driver.ids, day.order_of_stop[stops]),
        "kind": _each(("delivery", "pickup"), is_pickup),
        "place": _each(orders.place_names, stops),
        "zone": _each(orders.zone_names, stops),
        "lat": np.where(unknown, np.nan, orders.lat[stops]),
        "lon": np.where(unknown, np.nan, orders.lon[stops]),
        "earliest": earliest,
        "latest": latest,
        "km": legs[:, 0] / 1000,
        "arrival": arrival,
        "wait_min": (waits / 60).round(2),
        "rest_min": ((starts - waits - left - legs[:, 1]) / 60).round(2),
        "start": start,
        "departure": departure,
        **dict(zip(MEASURES, loads.T / 1000, strict=True)),
        **{f"load_{measure}": load for measure, load in zip(MEASURES, aboard.T / 1000, strict=True)},
        "locked": np.array([route["locked"] for route in routes], bool)[truck],
        "vehicle": _each([route["vehicle"] for route in routes], truck),
        "visit": visits,
        "truck": _each([route["truck"] for route in routes], truck),
        "trip": trips_of_stops(driver, stops, firsts[truck]),
        **({} if driver.now is None else {"now": [driver.clock(driver.now)] * count, "history": _marks(trips)}),
    }


def rows_of(table: dict[str, Column]) -> list[tuple[Any, ...]]:
    def cells(column: Column) -> Any:
        if not isinstance(column, np.ndarray):
            return column
        return (
            [None if value != value else value for value in column.tolist()]
            if (column != column).any()
            else column.tolist()
        )

    return list(zip(*map(cells, table.values()), strict=True))
