"""Each order as the kernels see it: two time-window segments, a load and a tariff per vehicle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cpu_fallback.bundles import UNITS, Order
from gpu_aco.engine.fleet import Fleet, fleet_of, tariffs_and_bases
from gpu_aco.engine.legs import legs
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.problem.day import Day
from gpu_aco.timing.stops import OpenTimes, open_times

_MAX_SERVICE = 100_000_000  # seconds of one order, and metres within it: sums of them fit 32 bits
_MAX_METRES = 1_000_000_000


@dataclass
class OrderArrays:
    """A row for every order of the day."""

    rows: Any  # an Order with an array in each field
    ends: np.ndarray  # stops: first and last pickup, first and last delivery
    tariff: np.ndarray  # per slot of its class of goods
    bases: np.ndarray
    fleet: Fleet
    times: OpenTimes
    binding: int  # the measure of `size`
    roads: np.ndarray
    plausible: np.ndarray  # False where it plainly cannot ship, and its row means nothing


def _segment(day: Day, times: OpenTimes, first: np.ndarray, last: np.ndarray, origin: int) -> list[np.ndarray]:
    """Earliest and latest start, duration, driving, waiting, metres, visits, and whether it can be driven."""
    opens, closes = times.earliest - origin, times.latest - origin
    early, late, time = opens[first], closes[first], day.service[first]
    drive, wait, metres, moves = np.zeros((4, len(first)), np.int64)
    sound = np.ones(len(first), bool)
    for step in range(1, int((last - first).max()) + 1):
        on = np.flatnonzero(first + step <= last)
        stop = first[on] + step
        leg_m, leg_s = legs(day, stop - 1, stop)
        moved = day.tables.place[stop - 1] != day.tables.place[stop]
        lead = time[on] + leg_s + moved * day.rules.setup
        idle = np.maximum(0, opens[stop] - lead - late[on])
        sound[on] &= (leg_m >= 0) & (early[on] + lead <= closes[stop])
        early[on] = np.maximum(opens[stop] - lead, early[on]) - idle
        late[on] = np.minimum(closes[stop] - lead, late[on])
        time[on] = lead + idle + day.service[stop]
        drive[on] += leg_s
        wait[on] += idle
        metres[on] += leg_m
        moves[on] += moved
    return [early, late, time, drive, wait, metres, moves + 1, sound & (drive <= day.rules.daily_drive)]


def _refuse_overflow(day: Day, rows: Order, plausible: np.ndarray) -> None:
    rules = day.rules
    for values, most, what in (
        (rows.service, _MAX_SERVICE, "s of service"),
        (rows.inner_m, _MAX_METRES, "m of legs"),
    ):
        for order in np.flatnonzero(plausible & (values > most))[:1]:
            raise InputError(
                f"Order {quoted(day.orders.ids[order])} has {np.asarray(values)[order]:,} {what}, and "
                f"the arithmetic takes {most:,}. Check its loads, the service settings and the matrix."
            )
    longest = int(np.max(np.maximum(rows.haul_m, rows.direct_m)))
    if day.matrix:
        longest += 2 * (rules.max_orders + 1) * int(day.matrix.values[:, 0].max(initial=0))
        longest += rules.max_orders * int(np.max(rows.inner_m))
    else:
        longest += 2 * min(rules.daily_drive, int(np.max(rows.drop_late))) * rules.speed // 3600 + 10**6
    seconds = int(np.max(rows.drop_late)) + rules.max_orders * int(np.max(rows.service * plausible))
    stops = rules.max_orders * int(np.max(rows.stops))
    for key, product in (
        ("cost.tariff_per_km", rules.tariff_rate * longest),
        ("cost.detour_per_km", rules.detour_rate * longest),
        ("cost.stopover_per_h", rules.stop_rate * (seconds + stops * rules.setup)),
        ("cost.per_extra_stop", 2 * 3600 * rules.stop_charge * stops),
        ("cost.per_extra_visit", 2 * 3600 * rules.visit_charge * stops),
        ("cost.waiting_per_h", rules.wait_rate * seconds),
        ("cost.per_rest", rules.law.rest_cost * 3_600_000 * (2 + seconds // rules.law.rest) if rules.law else 0),
        *((f"vehicles.{v.name}.per_km", v.km_rate * (longest + 10**8)) for v in rules.vehicles),
    ):
        if product >= 1 << 62:
            raise InputError(
                f"{key} = {day.settings[key]:,} is too large for 64-bit costs on this day. "
                "Give all money in a larger unit, such as thousands."
            )
    terms = day.orders.terms
    if terms.late_rate is not None and terms.due is not None:
        worst = terms.late_rate * np.maximum(day.orders.latest - terms.due, seconds).astype(float)
        if np.sort(worst)[-stops:].sum() >= 1 << 60:
            raise InputError("late_per_h is too large for 64-bit costs on this day. Give all money in a larger unit.")


def order_arrays(day: Day, tick: Callable[[], None]) -> OrderArrays:
    orders, rules = day.orders, day.rules
    first, middle, last = orders.start[:-1], orders.start[:-1] + orders.pickups, orders.start[1:] - 1
    ends = np.stack([first, middle - 1, middle, last], axis=1)
    origin = int(day.earliest.min())
    times = open_times(day, tick)
    pick, drop = _segment(day, times, first, middle - 1, origin), _segment(day, times, middle, last, origin)
    haul_m, haul_s = legs(day, middle - 1, middle)
    direct = legs(day, first, last)[0]

    tick()
    fleet = fleet_of(day)
    goods = fleet.family
    largest = np.array([np.max([v.capacity for v in own] or [(1,) * 4], axis=0) for own in fleet.families])
    binding = int((np.minimum(day.load * 1024 // largest[goods], 1024)).sum(axis=0).argmax())
    size, room = day.load[:, binding], largest[goods, binding]

    # Rounded legs can add up to a little less than the direct leg. A matrix promises nothing.
    allowance = rules.max_orders * int(np.diff(orders.start).max()) * (rules.speed + 3600) // (2 * rules.speed) + 2
    haul_floor = np.zeros_like(haul_s) if day.matrix else np.maximum(0, haul_s - allowance)
    rows = Order._make([
        *pick[:4], *drop[:4], pick[4] + drop[4], *day.load.T, haul_s, haul_floor, haul_m, pick[5] + drop[5],
        np.add.reduceat(day.service, first), day.service[first] + day.service[last],
        np.diff(orders.start), pick[6] + drop[6], direct, goods, fleet.needs, fleet.foes,
        size, room, size * UNITS // room,
    ])  # fmt: skip
    fits = (day.load <= largest[goods]).all(axis=1)
    plausible = pick[7] & drop[7] & (haul_m >= 0) & fits & (pick[0] + pick[2] + haul_s <= drop[1])
    _refuse_overflow(day, rows, plausible)
    plausible &= np.logical_and.reduceat(times.low < times.high, first)
    tariff, bases = tariffs_and_bases(day, fleet, ends, direct, tick)
    roads = np.ones(len(first), np.int64)
    if rules.roads_before:
        roads = (day.usable_roads << np.arange(len(day.tables.roads))).sum(axis=1)
    return OrderArrays(rows, ends, tariff, bases, fleet, times, binding, roads, plausible & (tariff.max(axis=1) >= 0))
