"""Each order as the kernels see it: two time-window segments, a load and a tariff per vehicle."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cpu_fallback.bundles import UNITS, Order
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.geometry import angle_between
from gpu_aco.model.units import EARTH_RADIUS_M
from gpu_aco.problem.day import Day

_MAX_SERVICE = 100_000_000  # seconds of one order, and metres within it: sums of them fit 32 bits
_MAX_METRES = 1_000_000_000


@dataclass
class OrderArrays:
    """A row for every order of the day."""

    rows: Any  # an Order with an array in each field
    ends: np.ndarray  # stops: first and last pickup, first and last delivery
    tariff: np.ndarray  # per slot of its class of goods
    roads: np.ndarray
    plausible: np.ndarray  # False where it plainly cannot ship, and its row means nothing


def _legs(day: Day, origins: np.ndarray, goals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    if day.matrix:
        a, b = day.orders.place[origins], day.orders.place[goals]
        found = np.where((a == b)[:, None], 0, day.matrix.look_up(a, b))
        return found[:, 0], found[:, 1]
    vectors, rules = day.tables.vectors, day.rules
    angle = angle_between(vectors[:, origins], vectors[:, goals])
    metres = np.floor(angle * (EARTH_RADIUS_M * rules.road_factor) + 0.5)
    return metres.astype(np.int64), np.floor(metres * 3600.0 / rules.speed + 0.5).astype(np.int64)


def _segment(day: Day, first: np.ndarray, last: np.ndarray, origin: int) -> list[np.ndarray]:
    """Earliest and latest start, duration, driving, waiting, metres, visits, and whether it can be driven."""
    opens, closes = day.earliest - origin, day.orders.latest - origin
    early, late, time = opens[first], closes[first], day.service[first]
    drive, wait, metres, moves = np.zeros((4, len(first)), np.int64)
    sound = np.ones(len(first), bool)
    for step in range(1, int((last - first).max()) + 1):
        on = np.flatnonzero(first + step <= last)
        stop = first[on] + step
        leg_m, leg_s = _legs(day, stop - 1, stop)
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


def _tariffs(day: Day, ends: np.ndarray, direct: np.ndarray, goods: np.ndarray) -> np.ndarray:
    """Cents; -1 where the table lacks the pair."""
    rules = day.rules
    if table := day.tables.tariffs:
        cents = table.look_up(day.orders.zone[ends[:, 0]], day.orders.zone[ends[:, 3]])[:, 0]
        millionths = np.zeros_like(cents)
    else:
        cents, millionths = np.divmod(rules.tariff_rate * np.maximum(direct, 0), 10**6)
        cents += rules.tariff_fixed
    factors = [[v.factor for v in rules.vehicles if name in v.goods] for name in rules.goods]
    slots = max(map(len, factors))
    factor = np.array([(each * slots)[:slots] for each in factors])[goods]
    scaled = cents[:, None] * factor + millionths[:, None] * factor // 10**6
    return np.where(cents[:, None] < 0, -1, (scaled + 5000) // 10_000)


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
        legs = 2 * rules.max_orders * int(day.matrix.values[:, 0].max(initial=0))
        longest += legs + rules.max_orders * int(np.max(rows.inner_m))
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
    ):
        if product >= 1 << 62:
            raise InputError(
                f"{key} = {day.settings[key]:,} is too large for 64-bit costs on this day. "
                "Give all money in a larger unit, such as thousands."
            )


def order_arrays(day: Day) -> OrderArrays:
    orders, rules = day.orders, day.rules
    first, middle, last = orders.start[:-1], orders.start[:-1] + orders.pickups, orders.start[1:] - 1
    ends = np.stack([first, middle - 1, middle, last], axis=1)
    origin = int(day.earliest.min())
    pick, drop = _segment(day, first, middle - 1, origin), _segment(day, middle, last, origin)
    haul_m, haul_s = _legs(day, middle - 1, middle)
    direct = _legs(day, first, last)[0]

    numbers = {name: number for number, name in enumerate(rules.goods)}
    goods = np.array([numbers[name] for name in orders.goods])
    largest = np.array([np.max([v.capacity for v in rules.vehicles if name in v.goods], axis=0) for name in numbers])
    binding = int((np.minimum(day.load * 1024 // largest[goods], 1024)).sum(axis=0).argmax())
    size, room = day.load[:, binding], largest[goods, binding]

    # Rounded legs can add up to a little less than the direct leg. A matrix promises nothing.
    legs = rules.max_orders * int(np.diff(orders.start).max())
    allowance = legs * (rules.speed + 3600) // (2 * rules.speed) + 2
    haul_floor = np.zeros_like(haul_s) if day.matrix else np.maximum(0, haul_s - allowance)
    rows = Order._make([
        *pick[:4], *drop[:4], pick[4] + drop[4], *day.load.T, haul_s, haul_floor, haul_m, pick[5] + drop[5],
        np.add.reduceat(day.service, first), day.service[first] + day.service[last],
        np.diff(orders.start), pick[6] + drop[6], direct, goods, size, room, size * UNITS // room,
    ])  # fmt: skip
    plausible = pick[7] & drop[7] & (haul_m >= 0) & (size <= room) & (pick[0] + pick[2] + haul_s <= drop[1])
    _refuse_overflow(day, rows, plausible)
    tariff = _tariffs(day, ends, direct, goods)
    roads = np.ones(len(first), np.int64)
    if rules.roads_before:
        roads = (day.usable_roads << np.arange(len(day.tables.roads))).sum(axis=1)
    return OrderArrays(rows, ends, tariff, roads, plausible & (tariff[:, 0] >= 0))
