"""Warnings where a default that suits the paper's days would make an absurd plan of this one."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from gpu_aco.model.errors import quoted
from gpu_aco.model.geometry import angle_between
from gpu_aco.model.units import EARTH_RADIUS_M

if TYPE_CHECKING:
    from gpu_aco.problem.day import Day

ROAD_FACTOR = 1.2  # the median of a public table of 1,220 road distances in the United States
_SAMPLE = 5_000  # orders
_FAR_BELOW = 3  # times. From twice on, it can pay to drive to a far stop and back to a near one.
_LEAST_SPREAD_KM = 10
_MANY_AT_A_DOCK = 6  # orders whose default service would take most of a working day


def tariff_per_km(day: "Day") -> float | None:
    """How much more the tariff is for each km more: between the nearer and the farther half of the orders."""
    tariffs, orders = day.tables.tariffs, day.orders
    if not tariffs:
        return day.rules.tariff_rate / 100_000
    step = 1 + len(orders.ids) // _SAMPLE
    first, last = orders.start[:-1:step], orders.start[1::step] - 1
    cents = tariffs.look_up(orders.zone[first], orders.zone[last])
    cents = np.where(cents[:, 0] < 0, cents.max(axis=1), cents[:, 0])
    if day.matrix:
        metres = day.matrix.look_up(orders.place[first], orders.place[last])[:, 0]
    else:
        metres = angle_between(*(day.tables.vectors[:, own] for own in (first, last))) * EARTH_RADIUS_M
        metres *= day.rules.road_factor
    known = np.flatnonzero((cents >= 0) & (metres >= 0))
    if len(known) < 2:
        return None
    near, far = np.array_split(known[np.argsort(metres[known], kind="stable")], 2)
    spread = (metres[far].mean() - metres[near].mean()) / 1000
    return float(cents[far].mean() - cents[near].mean()) / 100 / spread if spread >= _LEAST_SPREAD_KM else None


def _cheap_detours(day: "Day") -> Iterator[str]:
    """A truck pays the tariff to its last stop, and the detour rate for the rest."""
    hired = [vehicle for vehicle in day.rules.vehicles if not vehicle.is_own and vehicle.factor]
    if not hired or day.rules.max_orders == 1 or len(day.orders.ids) < 2 or not (own := tariff_per_km(day)):
        return
    detour = day.rules.detour_rate / 100_000
    if any(own * each.factor / 10_000 > _FAR_BELOW * (detour + each.km_rate / 100_000) for each in hired):
        rate = "the tariffs' own rate" if day.tables.tariffs else "cost.tariff_per_km"
        yield (
            f"cost.detour_per_km is {detour:g}, far below {rate} of about {own:,.2f} a km. A truck may then drive out "
            "to a far stop and back to a near one, and pay less than the far order would alone. Set "
            f"cost.detour_per_km to about {own:.3g}."
        )


def _hours_at_one_dock(day: "Day") -> Iterator[str]:
    """Where the orders are so small that one truck would load or unload many of them there."""
    if not day.settings.given.keys().isdisjoint(("service.fixed_h", "service.per_visit_h")):
        return
    capacity = np.max([vehicle.capacity for vehicle in day.rules.vehicles], axis=0)
    is_small = (day.load * _MANY_AT_A_DOCK <= capacity).all(axis=1)
    stops = np.flatnonzero((day.orders.service < 0) & is_small[day.order_of_stop])
    if len(stops) < _MANY_AT_A_DOCK or day.rules.max_orders < _MANY_AT_A_DOCK:
        return
    docks = 2 * day.tables.place[stops] + day.is_pickup[stops]
    counts = np.bincount(docks)
    if counts.max() >= _MANY_AT_A_DOCK and 4 * counts[counts >= _MANY_AT_A_DOCK].sum() >= len(day.orders.ids):
        name = day.orders.place_names[stops[(docks == counts.argmax()).argmax()]]
        yield (
            f"The default service.fixed_h charges an hour for each of {counts.max():,} small orders at one dock"
            f"{f', {quoted(name)}' if name else ''}, so a truck has time for few of them. If most of that hour is "
            "spent once for a whole visit, set service.per_visit_h, such as 0.5, and service.fixed_h, such as 0.05."
        )


def _straight_legal_hours(day: "Day") -> Iterator[str]:
    if day.rules.law and not day.matrix and "travel.road_factor" not in day.settings.given:
        yield (
            "Legal hours are planned on great circles, and roads are about a fifth longer, so a driver may not keep "
            f"these times. Set travel.road_factor, such as {ROAD_FACTOR}, or get road distances with gpu-aco matrix."
        )


def doubtful_settings(day: "Day") -> Iterator[str]:
    for doubts in (_cheap_detours, _hours_at_one_dock, _straight_legal_hours):
        yield from doubts(day)
