"""Drive one truck stop by stop: its vehicle, its schedule, its cost, and each rule that it breaks."""

from itertools import pairwise, zip_longest
from operator import le

from gpu_aco.checker.atlas import Atlas
from gpu_aco.checker.paper_time import schedule
from gpu_aco.checker.timeline import judge_timeline
from gpu_aco.checker.trip import Breach, Row, Trip, nearest
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import Vehicle
from gpu_aco.model.units import MEASURES, amount, duration


class Driver(Atlas):
    def drive(self, orders: list[int], vehicle: Vehicle | None = None, timeline: list[Row] | None = None) -> Trip:
        """On that vehicle, or else the cheapest. If none can drive it, on the one that comes nearest."""
        trips = self.options(orders, vehicle, timeline)
        return trips[0] if len(trips) == 1 else min(trips, key=lambda trip: (len(trip.breaches), trip.cost))

    def options(self, orders: list[int], only: Vehicle | None = None, timeline: list[Row] | None = None) -> list[Trip]:
        """A trip for each vehicle that can hold the load; at least one."""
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
        trips = [trip]
        for _ in fitting[1:]:
            trips.append(trip.copy())
            trips[-1].breaches += trip.breaches
        for own, vehicle in zip_longest(trips, fitting):
            own.vehicle = vehicle
            if self._find_bases(own):
                self._time(own, timeline)
                self._price(own)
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

    def _find_bases(self, trip: Trip) -> bool:
        if not self.bases or not (vehicle := trip.vehicle):
            return True
        first, last = trip.stops[0], trip.stops[-1]
        out = self.leg(self.bases[vehicle.start], first) if vehicle.start else (0, 0)
        home = self.leg(last, self.bases[vehicle.end]) if vehicle.end else (0, 0)
        if out and home:
            trip.out, trip.home = out, home
            return True
        between = f"{self.name(last if out else first)} and the base of vehicle {quoted(vehicle.name)}"
        trip.breaches.append(Breach("road", None, f"the matrix has no road between {between}"))
        return False

    def _time(self, trip: Trip, given: list[Row] | None) -> None:
        law, span = self.rules.law, trip.vehicle.span if trip.vehicle else None
        if law:
            from gpu_aco.checker.asking import ask_scheduler  # it loads the compiler's libraries

            if isinstance(rows := ask_scheduler(self, law, trip, span) if given is None else given, Breach):
                trip.breaches.append(rows)
            else:
                judge_timeline(self, law, trip, rows)
        else:
            schedule(self, trip)
            trip.waiting = sum(trip.waits)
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
        late = 0
        for stop, start in zip(trip.stops, trip.starts, strict=False) if self.due else ():
            late += self.late_rate[stop] * max(0, start - self.due[stop])
        trip.parts = (
            nearest(millionths * vehicle.factor, 10**10),
            nearest(seconds * rules.stop_rate + charges * 3600, 3_600_000),
            nearest(max(0, driven - direct) * rules.detour_rate, 10**6),
            nearest(trip.waiting * rules.wait_rate, 3_600_000),
            underfill,
            vehicle.fixed + nearest((trip.out[0] + driven + trip.home[0]) * vehicle.km_rate, 10**6),
            nearest(late, 3_600_000),
            trip.rests * rules.law.rest_cost if rules.law else 0,
        )
