"""A plan's stops by columns, in driving order."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.given import DONE, DONE_AND_HOME
from gpu_aco.checker.timeline import WORK
from gpu_aco.checker.trip import Trip
from gpu_aco.model.units import MEASURES
from gpu_aco.output.calls import Calls, clock_texts, joined, leaving_and_back
from gpu_aco.output.csv_text import Column


def _arrivals(trip: Trip) -> list[int]:
    rows = zip([trip.timeline[0], *trip.timeline], trip.timeline, strict=False)
    return [row[1] if before[0] in WORK else before[1] for before, row in rows if row[0] == "service"]


def _marks(trips: list[Trip]) -> list[str]:
    return [
        "" if place > trip.kept else DONE_AND_HOME if trip.history and place in trip.history.returns else DONE
        for trip in trips
        for place in range(1, len(trip.stops) + 1)
    ]


def _each(values: Sequence[Any] | np.ndarray, which: np.ndarray) -> Column:
    return values[which] if isinstance(values, np.ndarray) else np.array(values, object)[which].tolist()


def stop_table(driver: Driver, trips: list[Trip], calls: Calls, routes: Mapping[str, Column]) -> dict[str, Column]:
    """The `load_` columns are what is on board when the truck leaves."""
    day, orders = driver.day, driver.day.orders
    stops, starts, waits, service, visits, legs, truck, trip, firsts, *_ = calls
    left = np.roll(ends := starts + service, 1)
    left[firsts] = leaving_and_back(driver, trips, calls)[0]
    arrivals = joined(map(_arrivals, trips)) if driver.rules.law else starts - waits
    times = (day.earliest[stops], orders.latest[stops], arrivals, starts, ends)
    texts, count = clock_texts(np.concatenate(times), orders.time_zone), len(stops)
    earliest, latest, arrival, start, departure = np.split(texts, len(times))
    loads, is_pickup = orders.load[stops], day.is_pickup[stops]
    aboard = np.cumsum(np.where(is_pickup[:, None], loads, -loads), axis=0)  # each truck ends empty
    unknown = np.isnan(orders.lat[stops] + orders.lon[stops])
    return {
        "route": _each(routes["route"], truck),
        "stop": np.arange(1, count + 1) - firsts[truck],
        "order_id": _each(driver.ids, day.order_of_stop[stops]),
        "kind": np.array(["delivery", "pickup"], object)[is_pickup.astype(np.int64)],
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
        "locked": _each(routes["locked"], truck),
        "vehicle": _each(routes["vehicle"], truck),
        "visit": visits,
        "truck": _each(routes["truck"], truck),
        "trip": trip,
        **({} if driver.now is None else {"now": [driver.clock(driver.now)] * count, "history": _marks(trips)}),
    }
