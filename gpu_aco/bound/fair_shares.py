"""The quick bound: each order pays for its own stops, and for its share of the cheapest truck that could carry it.

A route drives at least as far as any of its orders must travel, and its orders' shares of the truck add up to at most
one. So the prices are feasible for the dual of the set partitioning problem, and their sum is a bound. It is the radial
bound of Haimovich and Rinnooy Kan (1985), with tariffs in place of distances from a depot.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from gpu_aco.engine.deadline import Poll
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.files.pairs.pairs import Pairs
from gpu_aco.model.rules import Vehicle

_PER_HOUR = 3.6e6  # turns seconds times thousandths of a cent an hour into cents
_PER_KM = 1e6  # turns metres times thousandths of a cent a km into cents
_ROUNDING = 2  # cents that a route's parts may lose together
_CAPS = (75, 90, 100)  # percentiles that are tried, so that a few orders with long stops do not lower all prices
_MOST_STEPS = 300_000_000  # of the search for shortest paths: about a second
_FAR = 1 << 40  # metres, for a pair that the matrix lacks


def shortest_paths(matrix: Pairs, origins: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """In metres, since a matrix may have shortcuts through other places. 0 where they would take too long to find."""
    side, (sources, which) = len(matrix.names), np.unique(origins, return_inverse=True)
    if side * side * max(20, len(sources)) > _MOST_STEPS:  # filling the table takes as long as 20 sources
        return np.zeros(len(origins), np.int64)
    legs, rows = np.full((side, side), _FAR), np.arange(len(sources))
    legs.ravel()[matrix.keys] = matrix.values[:, 0]
    metres, is_open = np.full((len(sources), side), _FAR), np.ones((len(sources), side), bool)
    metres[rows, sources] = 0
    for _ in range(side):  # Dijkstra's algorithm, from all sources at once
        nearest = np.where(is_open, metres, 1 << 50).argmin(axis=1)
        is_open[rows, nearest] = False
        np.minimum(metres, metres[rows, nearest][:, None] + legs[nearest], out=metres)
    return metres[which, goals]


def _least_metres(day: DeviceDay) -> np.ndarray:
    """Per order, the least that any route drives from its first stop to its last."""
    rows, place = day.rows, day.host.orders.place
    if day.host.matrix:
        return rows.inner_m + shortest_paths(day.host.matrix, place[day.ends[:, 1]], place[day.ends[:, 2]])
    most_legs = day.max_route_size * int(rows.stops.max())  # each may be rounded down by up to a metre
    return rows.inner_m + np.maximum(0, rows.haul_m - most_legs)


def _visit_shares(place: np.ndarray, truck_share: np.ndarray) -> np.ndarray:
    """The orders at a place pay for a visit evenly, or by their loads where they fill more than a truck."""
    place = np.unique(place, return_inverse=True)[1]
    needs_several_trucks = np.bincount(place, np.floor(truck_share * 2**20))[place] > 2**20
    return np.where(needs_several_trucks, truck_share, 1 / np.bincount(place)[place])


def _cheapest_trucks(
    day: DeviceDay, orders: np.ndarray, slot: int, vehicle: Vehicle, metres: np.ndarray, free_ends: np.ndarray
) -> np.ndarray:
    """Per order, the least that a route of that type costs if it drives the order's `metres`, whichever order leads it.

    A leader whose direct trip is shorter than that pays for the rest as a detour. Its `free_ends` are taken off.
    """
    km_rate, detour_rate = vehicle.km_rate / _PER_KM, day.arrays.detour_rate / _PER_KM
    leaders = orders[day.tariffs[orders, slot] >= 0]
    direct = np.where(day.rows.direct_m[leaders] < 0, _FAR, day.rows.direct_m[leaders])
    leaders, direct = leaders[np.argsort(direct, kind="stable")], np.sort(direct)
    hire = day.tariffs[leaders, slot] + vehicle.fixed + day.base_metres[leaders, slot] * km_rate - free_ends[leaders]
    best_shorter = np.append(np.inf, np.minimum.accumulate(hire - detour_rate * direct))
    best_longer = np.append(np.minimum.accumulate(hire[::-1])[::-1], np.inf)
    split = np.searchsorted(direct, metres[orders])
    best = np.minimum(best_longer[split], best_shorter[split] + detour_rate * metres[orders])
    return best + metres[orders] * km_rate - _ROUNDING


def _price_lists(
    day: DeviceDay, orders: np.ndarray, vehicles: list[Vehicle], metres: np.ndarray
) -> Iterator[np.ndarray]:
    """Feasible prices for the orders of one family: by each measure of load, with their stops charged or not.

    A route's first and last stop are not charged. Up to a cap, that is taken off the truck's cost. What is above it
    is taken off the order's own price, in case it leads the route.
    """
    rows, arrays, places = day.rows, day.arrays, day.host.tables.place[day.ends[orders]]
    loads = (rows.pallets, rows.weight, rows.length, rows.volume, np.ones(day.count))
    limits = [(*vehicle.capacity, day.max_route_size) for vehicle in vehicles]
    stop_rate, stop_charge = float(arrays.stop_rate), float(arrays.stop_charge)
    stop_costs = (rows.service[orders] * stop_rate + rows.stops[orders] * stop_charge) / _PER_HOUR
    end_costs = (rows.end_service * stop_rate + 2.0 * (arrays.stop_charge + arrays.visit_charge)) / _PER_HOUR
    caps = np.sort(end_costs[orders])[[(len(orders) - 1) * percent // 100 for percent in _CAPS]].tolist()
    for charges_stops, cap in [(False, 0), *((True, cap) for cap in sorted(set(caps)))]:
        free_ends = np.minimum(end_costs, cap)
        trucks = [_cheapest_trucks(day, orders, slot, each, metres, free_ends) for slot, each in enumerate(vehicles)]
        for measure, load in enumerate(loads):
            if not load.any():
                continue
            shares = [np.minimum(1, load[orders] / limit[measure]) for limit in limits]
            # The outer minimum keeps a cost that is negative whole. The inner one avoids infinity times zero.
            paid = [
                np.minimum(cost, np.minimum(cost, 2.0**50) * share) for cost, share in zip(trucks, shares, strict=True)
            ]
            price = reduce(np.minimum, paid)
            if charges_stops:
                price = price + (stop_costs - (end_costs - free_ends)[orders])
            if charges_stops and arrays.visit_charge:
                for end in (0, 3):  # the first pickup, and the last delivery
                    price += _visit_shares(places[:, end], np.min(shares, axis=0)) * (arrays.visit_charge / _PER_HOUR)
            rounded_down = np.floor(price - np.abs(price) * 1e-12)
            yield np.minimum(rounded_down, day.lone_costs[orders]).astype(np.int64)


def fair_shares(day: DeviceDay, poll: Poll = lambda: None) -> np.ndarray:
    """Prices, in cents, under which no route has a negative reduced cost. Each family takes its best list."""
    prices, metres = np.zeros(day.count, np.int64), _least_metres(day)
    for family, vehicles in enumerate(day.families):
        if len(orders := np.flatnonzero(day.rows.family == family)):
            for price_list in _price_lists(day, orders, vehicles, metres):
                poll()
                if price_list.sum() > prices[orders].sum():
                    prices[orders] = price_list
    return prices
