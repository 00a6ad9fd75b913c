"""All trucks' stops and costs as arrays. A loop over the trucks is too slow for a million orders."""

from collections.abc import Iterable
from datetime import tzinfo
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.trip import PARTS, Trip
from gpu_aco.files.values.dates import clock_text


def joined(lists: Iterable[Iterable[int]]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(lists), np.int64)


class Calls(NamedTuple):
    """An element for each stop, unless it says otherwise. A field that a Trip also has means the same here."""

    stops: np.ndarray
    starts: np.ndarray
    waits: np.ndarray
    service: np.ndarray
    visits: np.ndarray
    legs: np.ndarray  # a truck's first is the one from its base
    truck: np.ndarray  # its place among the trips
    trip: np.ndarray  # of that truck, from 1. It counts up each time that the empty truck loads.
    firsts: np.ndarray  # per truck, the place of its first stop
    lasts: np.ndarray  # and of its last
    homes: np.ndarray  # per truck, the leg to its base
    parts: np.ndarray  # per truck, the cents of each part of its cost


def calls_of(driver: Driver, trips: list[Trip]) -> Calls:
    stops, starts, waits, service, visits = (
        joined(map(attrgetter(name), trips)) for name in ("stops", "starts", "waits", "service", "visits")
    )
    sizes = np.array([len(trip.stops) for trip in trips], np.int64)
    truck, firsts = np.repeat(np.arange(len(trips)), sizes), np.cumsum(sizes) - sizes
    legs = joined(chain.from_iterable(trip.legs for trip in trips)).reshape(-1, 2)
    legs[firsts] = joined(trip.out for trip in trips).reshape(-1, 2)
    start, order = driver.day.orders.start, driver.day.order_of_stop[stops]
    loads = stops == start[order]
    on_board = np.cumsum(loads.astype(np.int64) - (stops == start[order + 1] - 1))
    begun = np.cumsum(loads & (on_board == 1))
    trip, homes = begun - begun[firsts[truck]] + 1, joined(each.home for each in trips).reshape(-1, 2)
    parts = joined(each.parts for each in trips).reshape(-1, len(PARTS))
    return Calls(stops, starts, waits, service, visits, legs, truck, trip, firsts, firsts + sizes - 1, homes, parts)


def leaving_and_back(driver: Driver, trips: list[Trip], calls: Calls) -> tuple[np.ndarray, np.ndarray]:
    """Per truck, the moments of `Driver.ends_of`."""
    if driver.rules.law:
        leaves, back = joined(map(driver.ends_of, trips)).reshape(-1, 2).T
        return leaves, back
    leaves = calls.starts[calls.firsts] - calls.legs[calls.firsts, 1]
    return leaves, calls.starts[calls.lasts] + calls.service[calls.lasts] + calls.homes[:, 1]


def clock_texts(moments: np.ndarray, zone: tzinfo | None) -> np.ndarray:
    """Each moment is spelled once, however often it occurs."""
    ascending = np.sort(moments)
    values = ascending[np.diff(ascending, prepend=ascending[:1] - 1) > 0]
    if zone:
        texts = [clock_text(moment, zone) for moment in values.tolist()]
    else:
        texts = [text.replace("T", " ") for text in np.datetime_as_string(values.astype("M8[s]")).tolist()]
    if len(values) and values[-1] - values[0] < len(moments):  # then a table is quicker than a search
        places = np.zeros(values[-1] - values[0] + 1, np.int32)
        places[values - values[0]] = np.arange(len(values))
        return np.array(texts, object)[places[moments - values[0]]]
    return np.array(texts, object)[np.searchsorted(values, moments)]
