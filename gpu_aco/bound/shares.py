"""The quick bound: each order pays for its own stops, and for its share of the cheapest truck that could carry it.

A route drives at least as far as any of its orders must travel, and its orders' shares of it add up to at most one.
"""

from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np

from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.model.rules import Vehicle

_PER_HOUR = 3.6e6
_ROUNDING = 2  # cents that a route's parts may lose together
_CAPS = (75, 90, 100)  # percentiles
_STEPS = 300_000_000  # of the search for shortest paths, at most


def _by_matrix(day: DeviceDay, origins: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """Shortest paths, since a matrix may have shortcuts. 0 where they would take too long to find."""
    matrix, found = day.host.matrix, np.zeros(len(origins), np.int64)
    assert matrix
    side, (sources, which) = len(matrix.names), np.unique(origins, return_inverse=True)
    if side * side * max(20, len(sources)) > _STEPS:
        return found
    legs, rows = np.full((side, side), 1 << 40), np.arange(len(sources))
    legs.ravel()[matrix.keys] = matrix.values[:, 0]
    metres, is_open = np.full((len(sources), side), 1 << 40), np.ones((len(sources), side), bool)
    metres[rows, sources] = 0
    for _ in range(side):  # Dijkstra's, from all sources at once
        nearest = np.where(is_open, metres, 1 << 50).argmin(axis=1)
        is_open[rows, nearest] = False
        np.minimum(metres, metres[rows, nearest][:, None] + legs[nearest], out=metres)
    return metres[which, goals]


def _least_metres(day: DeviceDay, ends: np.ndarray) -> np.ndarray:
    rows, host = day.rows, day.host
    if host.matrix:
        return rows.inner_m + _by_matrix(day, host.orders.place[ends[:, 1]], host.orders.place[ends[:, 2]])
    return rows.inner_m + np.maximum(0, rows.haul_m - day.width * int(rows.stops.max()))  # each leg is rounded


def _visit_shares(place: np.ndarray, share: np.ndarray) -> np.ndarray:
    """The orders at a place pay for a visit evenly, or by their loads where they fill more than a truck."""
    place = np.unique(place, return_inverse=True)[1]
    is_large = np.bincount(place, np.floor(share * 2**20))[place] > 2**20
    return np.where(is_large, share, 1 / np.bincount(place)[place])


def _trucks(
    day: DeviceDay, own: np.ndarray, slot: int, vehicle: Vehicle, metres: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    """Per order, the least cost of any route of that type that carries it, less the `ends` that are no stopovers."""
    heads, km_rate, rate = own[day.tariffs[own, slot] >= 0], vehicle.km_rate / 1e6, day.arrays.detour_rate / 1e6
    direct = np.where(day.rows.direct_m[heads] < 0, 1 << 40, day.rows.direct_m[heads])
    heads, direct = heads[np.argsort(direct, kind="stable")], np.sort(direct)
    opening = day.tariffs[heads, slot] + vehicle.fixed + day.base_metres[heads, slot] * km_rate - ends[heads]
    shorter = np.append(np.inf, np.minimum.accumulate(opening - rate * direct))
    longer = np.append(np.minimum.accumulate(opening[::-1])[::-1], np.inf)
    split = np.searchsorted(direct, metres[own])
    return np.minimum(longer[split], shorter[split] + rate * metres[own]) + metres[own] * km_rate - _ROUNDING


def _choices(day: DeviceDay, own: np.ndarray, vehicles: list[Vehicle], metres: np.ndarray) -> Iterator[np.ndarray]:
    """Prices for one family: by each measure of load, and with the stopovers or without.

    A route's first order has its ends free. Up to a cap the truck bears that, and beyond it the order itself.
    """
    rows, arrays, places = day.rows, day.arrays, day.host.tables.place[day.ends[own]]
    loads = (rows.pallets, rows.weight, rows.length, rows.volume, np.ones(day.count))
    stops = (rows.service[own] * float(arrays.stop_rate) + rows.stops[own] * float(arrays.stop_charge)) / _PER_HOUR
    ends = (rows.end_service * float(arrays.stop_rate) + 2.0 * (arrays.stop_charge + arrays.visit_charge)) / _PER_HOUR
    caps = np.sort(ends[own])[[(len(own) - 1) * percent // 100 for percent in _CAPS]].tolist()
    for counted, cap in [(0, 0), *((1, cap) for cap in sorted(set(caps)))]:
        borne = np.minimum(ends, cap)
        trucks = [_trucks(day, own, slot, vehicle, metres, borne) for slot, vehicle in enumerate(vehicles)]
        for measure, load in enumerate(loads):
            if load.any():
                shares = [np.minimum(1, load[own] / (*vehicle.capacity, day.width)[measure]) for vehicle in vehicles]
                paid = (
                    np.minimum(cost, np.minimum(cost, 2.0**50) * share)
                    for cost, share in zip(trucks, shares, strict=True)
                )
                price = reduce(np.minimum, paid) + (stops - (ends - borne)[own]) * counted
                for end in (0, 3) if counted and arrays.visit_charge else ():
                    price += _visit_shares(places[:, end], np.min(shares, axis=0)) * (arrays.visit_charge / _PER_HOUR)
                yield np.minimum(np.floor(price - np.abs(price) * 1e-12), day.lone[own]).astype(np.int64)


def fair_shares(day: DeviceDay, tick: Callable[[], None] = lambda: None) -> np.ndarray:
    """Prices, in cents, under which no route has a negative reduced cost."""
    prices, metres = np.zeros(day.count, np.int64), _least_metres(day, day.ends)
    for family, vehicles in enumerate(day.families):
        if len(own := np.flatnonzero(day.rows.goods == family)):
            for choice in _choices(day, own, vehicles, metres):
                tick()
                if choice.sum() > prices[own].sum():
                    prices[own] = choice
    return prices
