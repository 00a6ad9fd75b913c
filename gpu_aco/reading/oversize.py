"""Decide, for each order that no vehicle can hold, whether it is split and for which vehicle type."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import NESTED, Vehicle
from gpu_aco.problem.day import Day
from gpu_aco.problem.splitting import full_share, parts_needed, split_orders

_Way = tuple[Vehicle, Fraction]  # a type, and the share of the order that is a full load of it


def _has_trucks_enough(vehicle: Vehicle, share: Fraction) -> bool:
    """One that can make several loads is enough."""
    return vehicle.count is None or vehicle.loading != NESTED or vehicle.count >= parts_needed(share)


def _ways(day: Day) -> dict[int, list[_Way]]:
    """Per oversize order, the types that have trucks enough for its parts: fewest parts first, then as listed."""
    orders, vehicles, ways = day.orders, day.rules.vehicles, {}
    smallest = np.min([vehicle.capacity for vehicle in vehicles], axis=0)
    for order in np.flatnonzero((np.diff(orders.start) == 2) & (day.load > smallest).any(axis=1)).tolist():
        needs = orders.terms.needs[order] if orders.terms.needs else ()
        able = [v for v in vehicles if orders.goods[order] in v.goods and v.has.issuperset(needs) and v.count != 0]
        own = [(vehicle, share) for vehicle in able if (share := full_share(day.load[order].tolist(), vehicle))]
        if own and all(share < 1 for _, share in own):
            enough = [way for way in own if _has_trucks_enough(*way)]
            ways[order] = sorted(enough, key=lambda way: parts_needed(way[1]))
    return ways


def _costs_in_parts(day: Day, tried: dict[int, _Way]) -> dict[int, int]:
    """Of the orders whose parts can each ship alone on that type: the sum of the parts' lone costs."""
    copies = np.zeros(len(day.orders.ids), np.int64)
    copies[list(tried)] = 1
    parts = split_orders(
        day.tables.orders, {order: share for order, (_, share) in tried.items()}, copies, day.tables.name
    )
    driver, costs = Driver(Day(day.tables.with_orders(parts), day.settings)), {}
    ends = np.cumsum([0, *(parts_needed(share) for _, share in tried.values())]).tolist()
    for (order, (vehicle, _)), (low, high) in zip(tried.items(), pairwise(ends), strict=True):
        known: dict[Any, dict[str, int]] = {}  # an order's full loads are mostly alike
        total = 0
        for part in range(low, high):
            stops = slice(2 * part, 2 * part + 2)
            if (traits := (*driver.load[part], *driver.service[stops], *driver.late_rate[stops])) not in known:
                known[traits] = driver.quotes([part])
            if vehicle.name not in known[traits]:
                break
            by_truck, by_carrier = min(known[traits].values()), driver.outside[part]
            total += by_truck if by_carrier < 0 else min(by_truck, by_carrier)
        else:
            costs[order] = total
    return costs


def with_oversize_split(day: Day) -> Day:
    """Each order is split for the first type that could ship its parts, unless a carrier takes it whole for less."""
    ways, shares, by_carrier = _ways(day), {}, []
    oversize = list(ways)
    while tried := {order: own.pop(0) for order, own in ways.items() if own}:
        for order, cost in _costs_in_parts(day, tried).items():
            del ways[order]
            if 0 <= day.outside.price[order] < cost:
                by_carrier.append(order)
            else:
                shares[order] = tried[order][1]
    if not oversize:
        return day
    file, ids, notes = day.tables.name, day.orders.ids, []
    if shares:
        count = sum(map(parts_needed, shares.values()))
        notes.append(f"{file}: {len(shares):,} oversize order(s) are split into {count:,} parts.")
    for whole, reason in (
        (by_carrier, "a carrier asks less for them whole than their parts would cost"),
        (list(ways), "no vehicle type could ship a part alone and has trucks enough for all the parts"),
    ):
        if whole:
            first = quoted(ids[min(whole)])
            notes.append(f"{file}: {len(whole):,} oversize order(s), the first of them {first}, stay whole: {reason}.")
    split = split_orders(day.tables.orders, dict(sorted(shares.items())), np.ones(len(ids), np.int64), file)
    return Day(day.tables.with_orders(split, notes), day.settings)
