"""Drive one truck stop by stop: its vehicle, its schedule, its cost, and each rule that it breaks."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from operator import le

from gpu_aco.checker.atlas import Atlas
from gpu_aco.checker.paper_time import schedule
from gpu_aco.checker.timeline import judge_timeline
from gpu_aco.checker.trip import Breach, Row, Trip, nearest
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import Vehicle
from gpu_aco.model.units import MEASURES, amount, duration
from gpu_aco.problem.day import Day

_FEW_TYPES = 2  # up to so many, making a timeline for each takes no longer than asking for their costs first


def _fault_and_cost(trip: Trip) -> tuple[int, int]:
    return len(trip.breaches), trip.cost


class Driver(Atlas):
    def __init__(self, day: Day) -> None:
        super().__init__(day)
        # Of a start plan's routes. One is used where it is legal and the scheduler finds none as cheap.
        self.known_timelines: dict[tuple[int, ...], list[Row]] = {}
        self._quoted: dict[tuple[int, ...], dict[str, int]] | None = None

    @contextmanager
    def remembering_quotes(self) -> Iterator[None]:
        """For a caller that asks about the same routes again and again, and changes no window meanwhile."""
        self._quoted = {}
        try:
            yield
        finally:
            self._quoted = None

    def drive(self, orders: list[int], vehicle: Vehicle | None = None, timeline: list[Row] | None = None) -> Trip:
        """On that vehicle, or else the cheapest. If none can drive it, on the one that comes nearest."""
        trips = self._untimed(orders, vehicle)
        if len(trips) == 1:
            return self._completed(trips[0], timeline)
        if len(trips) > _FEW_TYPES and timeline is None and self._needs_scheduler(orders):
            costs = self._quotes(trips)
            # Where no type can, the reason is worked out for the one that is cheapest but for the timing.
            chosen = min(trips, key=lambda trip: (costs.get(trip.vehicle_name, math.inf), _fault_and_cost(trip)))
            return self.drive(orders, chosen.vehicle)
        return min((self._completed(trip, timeline) for trip in trips), key=_fault_and_cost)

    def options(self, orders: list[int], only: Vehicle | None = None, timeline: list[Row] | None = None) -> list[Trip]:
        """A trip for each vehicle that can hold the load; at least one."""
        return [self._completed(trip, timeline) for trip in self._untimed(orders, only)]

    def quotes(self, orders: list[int], timeline: list[Row] | None = None) -> dict[str, int]:
        """The route's cost on each type that can drive it, in the fleet's order."""
        remembered = self._quoted if self._quoted is not None and timeline is None else {}
        if (costs := remembered.get(tuple(orders))) is not None:
            return costs
        if timeline is None and self._needs_scheduler(orders):
            costs = self._quotes(self._untimed(orders, None))
        else:
            costs = {trip.vehicle_name: trip.cost for trip in self.options(orders, None, timeline) if not trip.breaches}
        remembered[tuple(orders)] = costs
        return costs

    def _needs_scheduler(self, orders: list[int]) -> bool:
        return self.rules.law is not None and tuple(orders) not in self.known_timelines

    def _quotes(self, trips: list[Trip]) -> dict[str, int]:
        """One launch of the scheduler serves all types, and no timeline is written out or judged."""
        from gpu_aco.checker.asking import costs_of_timing  # it loads the compiler's libraries

        assert self.rules.law
        for trip in trips:
            if not trip.breaches:
                self._price(trip)
        sound = [trip for trip in trips if not trip.breaches]
        timings = zip(sound, costs_of_timing(self, self.rules.law, sound), strict=True)
        return {trip.vehicle_name: trip.cost + timing for trip, timing in timings if timing >= 0}

    def _completed(self, trip: Trip, timeline: list[Row] | None) -> Trip:
        """With its schedule and its cost, if there is a road for each of its legs."""
        if trip.breaches and any(breach.rule == "road" for breach in trip.breaches):
            return trip
        if not (law := self.rules.law):
            schedule(self, trip)
            trip.waiting = sum(trip.waits)
        elif timeline is not None:
            judge_timeline(self, law, trip, timeline)
        else:
            from gpu_aco.checker.asking import scheduled  # it loads the compiler's libraries

            known = self.known_timelines.get(tuple(trip.orders))
            other = known and self._completed(trip.untimed(), known)
            trip = scheduled(self, law, trip)
            if other and not other.breaches:
                return min(self._priced(trip), other, key=_fault_and_cost)
        return self._priced(trip)

    def _priced(self, trip: Trip) -> Trip:
        self._check_length(trip)
        self._price(trip)
        return trip

    def _untimed(self, orders: list[int], only: Vehicle | None) -> list[Trip]:
        """A trip for each vehicle that can hold the load, with its legs and all breaches but those of time and lane."""
        stops = [s for o in orders for s in range(self.start[o], self.start[o] + self.pickups[o])]
        trip = Trip(orders, stops, len(stops))
        stops += [s for o in reversed(orders) for s in range(self.start[o] + self.pickups[o], self.start[o + 1])]
        fitting = self._check_load(trip, only)
        self._check_company(trip)
        self._check_visits(trip)
        trip.legs.append((0, 0))
        for origin, goal in pairwise(stops):
            if leg := self.leg(origin, goal):
                trip.legs.append(leg)
            else:
                message = f"the matrix has no road from {self.name(origin)} to {self.name(goal)}"
                trip.breaches.append(Breach("road", self.order_of[goal], message))
        if len(trip.legs) < len(stops):
            return [trip]
        self._check_legs(trip)
        trips = [trip, *(trip.untimed() for _ in fitting[1:])]
        for own, vehicle in zip(trips, fitting, strict=False):
            own.vehicle = vehicle
            if self.bases:
                self._find_bases(own, vehicle)
        return trips

    def _check_company(self, trip: Trip) -> None:
        if len(trip.orders) > self.rules.max_orders:
            message = f"it has {len(trip.orders)} orders, and the limit is {self.rules.max_orders}"
            trip.breaches.append(Breach("max_orders", None, message))
        carried = {self.goods[trip.orders[0]]}
        for order in (order for order in trip.orders if self.goods[order] not in carried):
            if any(group >= {*carried, self.goods[order]} for group in self.rules.groups):
                carried.add(self.goods[order])
            else:
                others = " and ".join(sorted(carried))
                message = (
                    f"order {quoted(self.ids[order])} is {self.goods[order]}, and the truck carries {others} goods"
                )
                trip.breaches.append(Breach("goods", order, message))
        if self.rules.roads_before and not self.day.usable_roads[trip.orders].all(axis=0).any():
            trip.breaches.append(Breach("shared_road", None, "there is no road that all its orders may use"))

    def _check_visits(self, trip: Trip) -> None:
        rules, stops, place, visit = self.rules, trip.stops, self.place, 1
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

    def _able(self, trip: Trip, only: Vehicle | None) -> list[Vehicle]:
        """The vehicles that may take the goods, and have what the orders need."""
        able, who = [only] if only else [*self.rules.vehicles], f"vehicle {quoted(only.name)}" if only else "no vehicle"
        classes = {self.goods[order] for order in (trip.orders if self.rules.groups else trip.orders[:1])}
        if not (able := [vehicle for vehicle in able if classes.issubset(vehicle.goods)]):
            said = f"{who} {'does not take' if only else 'takes'} {' and '.join(sorted(classes))} goods"
            trip.breaches.append(Breach("goods", None, said))
        needs = {word for order in trip.orders for word in self.needs[order]} if self.needs and able else None
        if needs and not (able := [vehicle for vehicle in able if vehicle.has >= needs]):
            lack = "lacks some of that" if only else "for its goods has all of that"
            trip.breaches.append(
                Breach("needs", None, f"it needs {quoted(', '.join(sorted(needs)))}, and {who} {lack}")
            )
        return able

    def _check_load(self, trip: Trip, only: Vehicle | None) -> list[Vehicle]:
        load = trip.load = list(map(sum, zip(*[self.load[order] for order in trip.orders], strict=True)))
        able = self._able(trip, only)
        fitting = [vehicle for vehicle in able if all(map(le, load, vehicle.capacity))]
        if able and not fitting:
            vehicle = min(able, key=lambda v: max(map(int.__truediv__, load, v.capacity)))
            for measure, carried, most in zip(MEASURES, load, vehicle.capacity, strict=True):
                if carried > most:
                    message = (
                        f"{measure} is {amount(carried)}, {amount(carried - most)} over the "
                        f"{amount(most)} of vehicle {quoted(vehicle.name)}"
                    )
                    trip.breaches.append(Breach(measure, None, message, carried - most))
        return fitting

    def _find_bases(self, trip: Trip, vehicle: Vehicle) -> None:
        first, last = trip.stops[0], trip.stops[-1]
        out = self.leg(self.bases[vehicle.start], first) if vehicle.start else (0, 0)
        home = self.leg(last, self.bases[vehicle.end]) if vehicle.end else (0, 0)
        if out and home:
            trip.out, trip.home = out, home
        else:
            between = f"{self.name(last if out else first)} and the base of vehicle {quoted(vehicle.name)}"
            trip.breaches.append(Breach("road", None, f"the matrix has no road between {between}"))

    def _check_length(self, trip: Trip) -> None:
        span = trip.vehicle.span if trip.vehicle else None
        if span and trip.starts and trip.vehicle:
            start, end = self.ends_of(trip)
            if (over := end - start - span) > 0:
                message = (
                    f"it takes {duration(end - start)}, {duration(over)} over the {duration(span)} "
                    f"of vehicle {quoted(trip.vehicle.name)}"
                )
                trip.breaches.append(Breach("max_hours", None, message, over))

    def ends_of(self, trip: Trip) -> tuple[int, int]:
        """From leaving the base to reaching it again."""
        if trip.timeline:
            return trip.timeline[0][1], trip.timeline[-1][2]
        return trip.starts[0] - trip.out[1], trip.starts[-1] + trip.service[-1] + trip.home[1]

    def _price(self, trip: Trip) -> None:
        rules, vehicle, first, last = self.rules, trip.vehicle, trip.stops[0], trip.stops[-1]
        driven = sum([leg[0] for leg in trip.legs])
        direct = (trip.legs[1] if len(trip.stops) == 2 else self.leg(first, last) or (driven,))[0]
        millionths = rules.tariff_fixed * 10**6 + rules.tariff_rate * direct
        if tariffs := self.day.tables.tariffs:
            a, b = self.zone[first], self.zone[last]
            usual, *own = self.tariffs.get(a * len(tariffs.names) + b, [-1])
            listed = dict(zip(tariffs.vehicles, own, strict=False)).get(vehicle.name, -1) if own and vehicle else -1
            if max(usual, listed) < 0 and (vehicle or not own):
                message = f"the tariffs have no price from {quoted(tariffs.names[a])} to {quoted(tariffs.names[b])}"
                whose = f" for vehicle {quoted(vehicle.name)}" if own and vehicle else ""
                trip.breaches.append(Breach("tariff", trip.orders[0], message + whose))
                return
            millionths = (usual if listed < 0 else listed) * 10**6
        if not vehicle:
            return
        between, visits, underfill = trip.stops[1:-1], trip.visits[-1] - 2, 0
        seconds = sum([self.service[stop] for stop in between]) + visits * rules.setup
        charges = len(between) * rules.stop_charge + visits * rules.visit_charge
        for limits, penalty in self.bands[vehicle.name]:
            if all(map(le, trip.load, limits)):
                underfill = penalty
                break
        waiting, lateness, rests = self.timing_parts(trip)
        trip.parts = (
            nearest(millionths * vehicle.factor, 10**10),
            nearest(seconds * rules.stop_rate + charges * 3600, 3_600_000),
            nearest(max(0, driven - direct) * rules.detour_rate, 10**6),
            waiting,
            underfill,
            vehicle.fixed + nearest((trip.out[0] + driven + trip.home[0]) * vehicle.km_rate, 10**6),
            lateness,
            rests,
        )
