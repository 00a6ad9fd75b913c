"""Drive one truck stop by stop: its schedule, its cost, and each rule that it breaks."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from gpu_aco.files.pairs import Pairs
from gpu_aco.files.values.dates import clock_text
from gpu_aco.model.errors import quoted
from gpu_aco.model.garbage import uncollected
from gpu_aco.model.rules import Vehicle
from gpu_aco.model.units import EARTH_RADIUS_M, MEASURES, amount, duration
from gpu_aco.problem.day import Day

PARTS = ("tariff", "stopovers", "detour", "waiting", "underfill")


class Breach(NamedTuple):
    rule: str
    order: int | None
    message: str
    excess: int = 0  # seconds, metres, visits or thousandths of a load


@dataclass(slots=True)
class Trip:
    """A route as driven. With breaches, the figures are only as far as they could be worked out."""

    orders: list[int]
    stops: list[int]
    collected: int  # how many of the stops are pickups
    breaches: list[Breach] = field(default_factory=list)
    legs: list[tuple[int, int]] = field(default_factory=list)  # metres and seconds to each stop
    visits: list[int] = field(default_factory=list)  # of each stop, counted from 1
    service: list[int] = field(default_factory=list)  # at each stop, with the set-up of a visit that it ends
    starts: list[int] = field(default_factory=list)
    waits: list[int] = field(default_factory=list)
    rests: int = 0
    load: list[int] = field(default_factory=list)
    vehicle: Vehicle | None = None
    parts: tuple[int, ...] = ()
    overlong_wait: bool = False  # a lone order that ships in spite of rule 4

    @property
    def cost(self) -> int:
        return sum(self.parts)


def _nearest(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def _by_key(pairs: Pairs | None) -> dict[int, list[int]]:
    return dict(zip(pairs.keys.tolist(), pairs.values.tolist(), strict=True)) if pairs else {}


class Driver:
    @uncollected()
    def __init__(self, day: Day) -> None:
        self.day, self.rules, orders = day, day.rules, day.orders
        self.ids, self.goods = orders.ids, orders.goods
        self.start, self.pickups = orders.start.tolist(), orders.pickups.tolist()
        self.earliest, self.latest = day.earliest.tolist(), orders.latest.tolist()
        self.service, self.load = day.service.tolist(), day.load.tolist()
        self.order_of = day.order_of_stop.tolist()
        self._place, self._zone = day.tables.place.tolist(), orders.zone.tolist()
        self._lat, self._lon = (list(map(math.radians, v.tolist())) for v in (orders.lat, orders.lon))
        self._matrix, self._tariffs = _by_key(day.matrix), _by_key(day.tables.tariffs)
        self._bands = [(top.numerator, top.denominator, cost) for top, cost in self.rules.bands]

    def leg(self, origin: int, goal: int) -> tuple[int, int] | None:
        if matrix := self.day.matrix:
            a, b = self._place[origin], self._place[goal]
            found = [0, 0] if a == b else self._matrix.get(a * len(matrix.names) + b)
            return (found[0], found[1]) if found else None
        north, south = self._lat[origin], self._lat[goal]
        across = math.cos(north) * math.cos(south) * math.sin((self._lon[origin] - self._lon[goal]) / 2) ** 2
        haversine = min(1.0, math.sin((north - south) / 2) ** 2 + across)
        metres = int(2 * math.asin(math.sqrt(haversine)) * EARTH_RADIUS_M * self.rules.road_factor + 0.5)
        return metres, _nearest(metres * 3600, self.rules.speed)

    def name(self, stop: int) -> str:
        place = self.day.orders.place_names[stop]
        kind = "pickup" if self.day.is_pickup[stop] else "delivery"
        return f"the {kind} of {quoted(self.ids[self.order_of[stop]])}" + (f" at {quoted(place)}" if place else "")

    def clock(self, seconds: int) -> str:
        return clock_text(seconds, self.day.orders.time_zone)

    def drive(self, orders: list[int]) -> Trip:
        stops = [s for o in orders for s in range(self.start[o], self.start[o] + self.pickups[o])]
        trip = Trip(orders, stops, len(stops))
        stops += [s for o in reversed(orders) for s in range(self.start[o] + self.pickups[o], self.start[o + 1])]
        fitting = self._check_load(trip)
        self._check_company(trip)
        self._check_visits(trip)
        trip.legs.append((0, 0))
        for origin, goal in pairwise(stops):
            if leg := self.leg(origin, goal):
                trip.legs.append(leg)
            else:
                message = f"the matrix has no road from {self.name(origin)} to {self.name(goal)}"
                trip.breaches.append(Breach("road", self.order_of[goal], message))
        if len(trip.legs) == len(stops):
            self._check_legs(trip)
            self._schedule(trip)
            self._price(trip, fitting)
        return trip

    def _check_company(self, trip: Trip) -> None:
        if len(trip.orders) > self.rules.max_orders:
            message = f"it has {len(trip.orders)} orders, and the limit is {self.rules.max_orders}"
            trip.breaches.append(Breach("max_orders", None, message))
        goods = self.goods[trip.orders[0]]
        for order in trip.orders:
            if self.goods[order] != goods:
                message = f"order {quoted(self.ids[order])} is {self.goods[order]}, and the truck carries {goods} goods"
                trip.breaches.append(Breach("goods", order, message))
        if self.rules.roads_before and not self.day.usable_roads[trip.orders].all(axis=0).any():
            trip.breaches.append(Breach("shared_road", None, "there is no road that all its orders may use"))

    def _check_visits(self, trip: Trip) -> None:
        rules, stops, place, visit = self.rules, trip.stops, self._place, 1
        for after, stop in enumerate(stops, 1):
            ends = after in (trip.collected, len(stops)) or place[stop] != place[stops[after]]
            trip.visits.append(visit)
            trip.service.append(self.service[stop] + ends * rules.setup)
            visit += ends
        if rules.max_visits and trip.visits[-1] > rules.max_visits:
            message = f"it makes {trip.visits[-1]} visits, and the limit is {rules.max_visits}"
            trip.breaches.append(Breach("max_visits", None, message, trip.visits[-1] - rules.max_visits))

    def _check_legs(self, trip: Trip) -> None:
        if (most := self.rules.max_leg) is None:
            return
        for (origin, goal), (metres, _) in zip(pairwise(trip.stops), trip.legs[1:], strict=True):
            if metres > most and self.order_of[origin] != self.order_of[goal]:  # the line haul is within one order
                message = (
                    f"it is {amount(metres)} km from {self.name(origin)} to {self.name(goal)}, "
                    f"{amount(metres - most)} over the limit of {amount(most)} for a leg"
                )
                trip.breaches.append(Breach("max_leg", self.order_of[goal], message, metres - most))

    def _check_load(self, trip: Trip) -> list[Vehicle]:
        load = trip.load = [sum(measure) for measure in zip(*(self.load[o] for o in trip.orders), strict=True)]
        able = [vehicle for vehicle in self.rules.vehicles if self.goods[trip.orders[0]] in vehicle.goods]
        fitting = [vehicle for vehicle in able if all(map(int.__le__, load, vehicle.capacity))]
        if not fitting:
            vehicle = min(able, key=lambda v: max(map(int.__truediv__, load, v.capacity)))
            for measure, carried, most in zip(MEASURES, load, vehicle.capacity, strict=True):
                if carried > most:
                    message = (
                        f"{measure} is {amount(carried)}, {amount(carried - most)} over the "
                        f"{amount(most)} of vehicle {quoted(vehicle.name)}"
                    )
                    trip.breaches.append(Breach(measure, None, message, carried - most))
        return fitting

    def _walk(self, trip: Trip, low: int, high: int, start: int) -> None:
        """Serve the stops from low to high, the first at `start` and the others as soon as possible."""
        trip.starts[low], trip.waits[low] = start, 0
        for place in range(low + 1, high):
            arrival = start + trip.service[place - 1] + trip.legs[place][1]
            start = max(arrival, self.earliest[trip.stops[place]])
            trip.starts[place], trip.waits[place] = start, start - arrival

    def _shift(self, trip: Trip, low: int, high: int, not_before: int) -> None:
        """Walk as early as possible; then start as much later as removes waiting and keeps the windows."""
        self._walk(trip, low, high, max(not_before, self.earliest[trip.stops[low]]))
        if any(trip.waits[low:high]):
            waited, delay = 0, sum(trip.waits[low:high])
            for place in range(low, high):
                waited += trip.waits[place]
                delay = min(delay, waited + self.latest[trip.stops[place]] - trip.starts[place])
            self._walk(trip, low, high, trip.starts[low] + max(0, delay))

    def _time(self, trip: Trip, rests: int) -> bool:
        """Schedule the trip with so many rests, and say whether it keeps every window."""
        count, haul, trip.rests = len(trip.stops), trip.collected, rests
        trip.starts, trip.waits = [0] * count, [0] * count
        self._shift(trip, 0, haul if rests else count, self.earliest[trip.stops[0]])
        if rests:
            left = trip.starts[haul - 1] + trip.service[haul - 1]
            self._shift(trip, haul, count, left + trip.legs[haul][1] + rests * self.rules.daily_rest)
        return all(start <= self.latest[stop] for stop, start in zip(trip.stops, trip.starts, strict=True))

    def _schedule(self, trip: Trip) -> None:
        rules, seconds = self.rules, [leg[1] for leg in trip.legs]
        for part, driven in (
            ("collection", sum(seconds[: trip.collected])),
            ("distribution", sum(seconds[trip.collected + 1 :])),
        ):
            if (over := driven - rules.daily_drive) > 0:
                message = (
                    f"the {part} drives {duration(driven)}, {duration(over)} over the daily "
                    f"{duration(rules.daily_drive)}"
                )
                trip.breaches.append(Breach("driving", None, message, over))
        fewest = max(0, -(-sum(seconds) // rules.daily_drive) - 1)
        if not self._time(trip, fewest):
            rested = f" after {duration(sum(seconds))} of driving and {fewest} daily rest(s)" if fewest else ""
            for place, (stop, start) in enumerate(zip(trip.stops, trip.starts, strict=True)):
                if (late := start - self.latest[stop]) > 0:
                    message = (
                        f"{self.name(stop)} cannot start before {self.clock(start)}"
                        f"{rested if place >= trip.collected else ''}, {duration(late)} after its window closes"
                    )
                    trip.breaches.append(Breach("window", self.order_of[stop], message, late))
            return
        if sum(trip.waits) <= rules.max_wait:
            return
        # Rests after the first only narrow the windows, so one more is all that could help.
        if fewest == 0 and self._time(trip, 1) and sum(trip.waits) <= rules.max_wait:
            return
        self._time(trip, fewest)
        if len(trip.orders) == 1:
            trip.overlong_wait = True
            return
        waited, longest = sum(trip.waits), trip.stops[trip.waits.index(max(trip.waits))]
        message = (
            f"it waits {duration(waited)}, {duration(waited - rules.max_wait)} over the limit of "
            f"{duration(rules.max_wait)}, longest before {self.name(longest)}"
        )
        trip.breaches.append(Breach("waiting", self.order_of[longest], message, waited - rules.max_wait))

    def _price(self, trip: Trip, fitting: list[Vehicle]) -> None:
        rules, first, last = self.rules, trip.stops[0], trip.stops[-1]
        driven = sum(leg[0] for leg in trip.legs)
        direct = (self.leg(first, last) or (driven,))[0]
        millionths = rules.tariff_fixed * 10**6 + rules.tariff_rate * direct
        if tariffs := self.day.tables.tariffs:
            a, b = self._zone[first], self._zone[last]
            if (listed := self._tariffs.get(a * len(tariffs.names) + b)) is None:
                message = f"the tariffs have no price from {quoted(tariffs.names[a])} to {quoted(tariffs.names[b])}"
                trip.breaches.append(Breach("tariff", trip.orders[0], message))
                return
            millionths = listed[0] * 10**6
        between, visits = trip.stops[1:-1], trip.visits[-1] - 2
        seconds = sum(self.service[stop] for stop in between) + visits * rules.setup
        charges = len(between) * rules.stop_charge + visits * rules.visit_charge
        shared = (
            _nearest(seconds * rules.stop_rate + charges * 3600, 3_600_000),
            _nearest(max(0, driven - direct) * rules.detour_rate, 10**6),
            _nearest(sum(trip.waits) * rules.wait_rate, 3_600_000),
        )
        for vehicle in fitting:
            underfill = 0
            for top, of, penalty in self._bands:
                if all(load * of <= most * top for load, most in zip(trip.load, vehicle.capacity, strict=True)):
                    underfill = penalty
                    break
            parts = (_nearest(millionths * vehicle.factor, 10**10), *shared, underfill)
            if trip.vehicle is None or sum(parts) < trip.cost:
                trip.vehicle, trip.parts = vehicle, parts
