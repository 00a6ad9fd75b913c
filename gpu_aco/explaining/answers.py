"""The answers, worked out by driving each truck that could be, as the checker does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby, permutations

from gpu_aco.checker.drive import MANY_TYPES, Driver
from gpu_aco.checker.routes import Route, without
from gpu_aco.checker.trip import FIRST_PARTS, PARTS, Trip
from gpu_aco.checker.verdict import Audit, spare_trucks, why_no_truck
from gpu_aco.explaining.insertions import insertions
from gpu_aco.explaining.mending import is_mendable, least_mend
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import NESTED
from gpu_aco.model.units import MEASURES
from gpu_aco.output.trips import trip_numbers

_SHOWN = 5
_NAMED = 2  # orders of a truck, beside its own name
_MENDED = 150  # of the misses, those that are late by the least
_PERMUTED = 7  # orders; more are put in sequence one at a time
_GROWN = 24  # of those sequences, the ones in which orders are also inserted under a freer loading
_REASONS = dict.fromkeys(MEASURES, "too much load") | {
    "goods": "other goods",
    "window": "a window missed",
    "waiting": "too much waiting",
    "driving": "too much driving",
    "road": "no road in the matrix",
    "shared_road": "no road in common",
    "max_orders": "too many orders",
    "max_visits": "too many visits",
    "max_leg": "too long a leg",
    "needs": "equipment lacking",
    "tariff": "no tariff",
    "max_hours": "too long for the vehicle",
    "hours": "a dock closed",
    "shift": "outside the truck's shift",
    "history": "stops that have begun",
    "sequence": "a sequence that its loading forbids",
}


def _money(cents: int) -> str:
    return f"{cents / 100:,.2f}"


def _effect(saving: int) -> str:
    return f"saves {_money(saving)}" if saving > 0 else f"costs {_money(-saving)} more"


def _is_pickup(turn: int) -> bool:
    return turn >= 0


def _badness(trip: Trip) -> tuple[bool, int, int, int]:
    worst = max((breach.excess for breach in trip.breaches), default=0)
    return bool(trip.breaches), 0 if is_mendable(trip) else len(trip.breaches), worst, trip.cost


class Explainer:
    def __init__(self, driver: Driver, plan: Audit, locked: list[Trip], names: Sequence[str | int]) -> None:
        """`names` has one for each of the plan's trips."""
        self._driver, self._plan = driver, plan
        self._cost = cache(self._cost_of)
        self._truck = {order: tuple(trip.orders) for trip in plan.trips for order in trip.orders}
        self._paid = {tuple(trip.orders): trip.cost for trip in plan.trips}
        self._trips = {tuple(trip.orders): trip for trip in plan.trips}
        self._called = {tuple(trip.orders): name for trip, name in zip(plan.trips, names, strict=True)}
        self._locked = {tuple(trip.orders) for trip in locked}
        self._spare = spare_trucks(driver, plan.trips)
        for order in range(len(driver.ids)):
            if order not in self._truck and not why_no_truck(driver, order):
                self._truck[order] = (order,)

    def answer(self, orders: list[int]) -> list[str]:
        if stranded := [order for order in orders if order not in self._truck]:
            return [
                f"{self._outside(o)} No truck can take it: {why_no_truck(self._driver, o)}."
                if o in self._plan.outside
                else f"{self._names([o])} cannot ship even alone: {why_no_truck(self._driver, o)}."
                for o in stranded
            ]
        begun = [order for order in orders if order in self._driver.pinned]
        if (begun and len({self._truck[order] for order in orders}) > 1) or len(begun) == len(orders) == 1:
            return self._with_begun(orders, begun)
        return list(self._alone(orders[0]) if len(orders) == 1 else self._together(orders))

    def _with_begun(self, orders: list[int], begun: list[int]) -> list[str]:
        """What has begun stays on its truck, so the others could only join it."""
        driver, truck = self._driver, self._truck[begun[0]]
        assert driver.now is not None
        now = driver.clock(driver.now)
        lines = [f"{self._names([o])} has begun by {now}, and stays on {self._holder(self._truck[o])}." for o in begun]
        others = [order for order in orders if order not in truck]
        if others and not set(others) & set(begun):
            trip = self._trips[truck]
            for order in others:
                trip = self._inserted(order, trip.route)
            effect = trip.breaches[0].message if trip.breaches else _effect(self._freed(trip.orders) - trip.cost)
            lines.append(f"{self._names(others)} {'cannot' if trip.breaches else 'could'} join it: {effect}.")
        return lines

    def _holder(self, orders: Iterable[int]) -> str:
        """A truck's name if these are all its orders, and else their ids."""
        own = list(orders)
        if (truck := self._truck[own[0]]) in self._called and set(truck) == set(own):
            return (
                f"truck {self._called[truck]}"
                if type(self._called[truck]) is int
                else f"truck {quoted(self._called[truck])}"
            )
        return self._names(own)

    def _company(self, order: int, trip: Trip) -> str:
        """Where it would ride on that trip."""
        others = [other for other in trip.orders if other != order]
        if (truck := self._truck[others[0]]) not in self._called:
            return f"with {self._names(others)}"
        if len(truck) > len(others):
            return f"with {self._names(others)}, taken from {self._holder(truck)}"
        return f"on {self._holder(truck)}" + (f", with {self._names(others)}" if len(others) <= _NAMED else "")

    def _outside(self, order: int) -> str:
        carrier = self._driver.day.outside.carrier[order]
        by = f"by the carrier {quoted(carrier)}" if carrier else "by carrier, at its outside_cost"
        return f"{self._names([order])} goes {by}, for {_money(self._plan.outside[order])}."

    def _limits(self, trip: Trip) -> str:
        """What keeps a feasible truck out of the plan, beside its cost."""
        replaced = {self._truck[order] for order in trip.orders} & self._paid.keys()
        if len(trip.orders) < self._driver.rules.min_orders:
            return f" (but route.min_orders is {self._driver.rules.min_orders})"
        if trip.vehicle and self._spare.get(trip.vehicle.name, 1) < 1:
            own = (
                t.vehicle for t in self._plan.trips if tuple(t.orders) in replaced and set(t.orders) <= set(trip.orders)
            )
            return "" if trip.vehicle in own else f" (but every truck of type {quoted(trip.vehicle.name)} is in use)"
        return ""

    def _on_no_truck(self, order: int) -> Iterator[str]:
        alone = self._driver.drive([order])
        if order not in self._plan.outside:
            yield f"{self._names([order])} is unplanned: {self._plan.unplanned[self._driver.ids[order]]}."
            return
        yield self._outside(order)
        if alone.breaches:
            yield f"It is too late for a truck of its own: {alone.breaches[0].message}."
            return
        effect = _effect(self._plan.outside[order] - alone.cost)
        yield f"A truck of its own would take {_money(alone.cost)}, which {effect}{self._limits(alone)}."

    def _names(self, orders: Iterable[int]) -> str:
        return ", ".join(quoted(self._driver.ids[order]) for order in orders)

    def _cost_of(self, orders: tuple[int, ...]) -> int:
        """Orders that cannot stay together once another has left ride alone."""
        if not orders:
            return 0
        if orders in self._paid:
            return self._paid[orders]
        trip, outside = self._drive(self._route_of(list(orders))), self._driver.outside[orders[0]]
        if orders[1:]:
            is_sound = not trip.breaches and len(orders) >= self._driver.rules.min_orders
            return trip.cost if is_sound else sum(self._cost((order,)) for order in orders)
        return outside if orders[0] in self._plan.outside or 0 <= outside < trip.cost else trip.cost

    def _freed(self, orders: list[int]) -> int:
        """What the plan spends now on carrying these orders."""
        trucks = {self._truck[order] for order in orders}
        return sum(self._cost(t) - self._cost(tuple(o for o in t if o not in orders)) for t in trucks)

    def _route_of(self, orders: list[int]) -> Route:
        """Of some orders of one truck, in the sequence that they have there."""
        trip = self._trips.get(self._truck[orders[0]])
        return without(trip.route, set(trip.orders).difference(orders)) if trip else orders

    def _drive(self, route: Route, stays_with: int | None = None) -> Trip:
        """On the cheapest type. With a fleet table, or too many types to try, on the truck that an order is on."""
        trip = self._trips.get(self._truck[route[0] if stays_with is None else stays_with])
        keeps_type = self._driver.day.tables.fleet or len(self._driver.rules.vehicles) > MANY_TYPES
        return self._driver.drive(route, trip.vehicle if trip and keeps_type else None)

    def _inserted(self, order: int, route: Route) -> Trip:
        routes = insertions(self._driver, route, order, self._driver.rules.loading)
        return min((self._drive(each, route[0]) for each in routes), key=_badness)

    def _sequence(self, trip: Trip) -> str:
        """In words that follow "load"."""
        if trip.collected:
            return self._names(trip.orders)
        runs = [(is_loading, [max(turn, ~turn) for turn in run]) for is_loading, run in groupby(trip.route, _is_pickup)]
        steps = [f"{'load' if is_loading else 'unload'} {self._names(orders)}" for is_loading, orders in runs]
        return "; ".join(steps).removeprefix("load ")

    def _on_its_trip(self, order: int, trip: Trip) -> str:
        numbers = trip_numbers(trip)
        others = [other for other in trip.orders if numbers[other] == numbers[order] and other != order]
        company = (
            f"with {len(others)} other orders"
            if others[_NAMED:]
            else f"with {self._names(others)}"
            if others
            else "alone"
        )
        return f"It is on trip {numbers[order]} of that truck's {max(numbers.values())}, {company}."

    def _locks(self, orders: list[int]) -> str:
        return " (it would change a locked route)" if self._locked & {self._truck[o] for o in orders} else ""

    def _alone(self, order: int) -> Iterator[str]:
        own, goods = self._truck[order], self._driver.goods
        kin = {goods[order]}.union(*(group for group in self._driver.rules.groups if goods[order] in group))
        if own not in self._paid:
            yield from self._on_no_truck(order)
        elif len(own) == 1:
            yield f"{self._names(own)} rides alone, for {_money(self._cost(own))}, on {self._holder(own)}."
        else:
            yield (
                f"{self._names([order])} does not ride alone: {self._holder(own)} takes {len(own)} orders and costs "
                f"{_money(self._cost(own))}, against {_money(sum(self._cost((o,)) for o in own))} one by one."
            )
            if not self._trips[own].collected:
                yield self._on_its_trip(order, self._trips[own])
        if self._driver.rules.loading != NESTED:  # goods that may not ride together may follow one another
            kin = set(goods)
        trucks = sorted(set(self._truck.values()) - {own})
        joined = [self._inserted(order, self._route_of(list(truck))) for truck in trucks if goods[truck[0]] in kin]
        reasons = Counter(
            _REASONS.get(trip.breaches[0].rule, "no legal timeline") if trip.breaches else "it fits" for trip in joined
        )
        reasons[_REASONS["goods"]] += len(trucks) - len(joined)
        if trucks:
            counts = "; ".join(f"{reason} on {count:,}" for reason, count in reasons.most_common() if count)
            what = "trucks" if self._paid.keys() >= set(trucks) else "trucks and orders on none"
            yield f"Of the {len(trucks):,} other {what}: {counts}."
        sharers = [o for truck in trucks if len(truck) > 1 and goods[truck[0]] in kin for o in truck]
        sharers = [other for other in sharers if other not in self._driver.pinned]
        yield from self._fits(order, joined + [self._inserted(order, [other]) for other in sharers])
        yield from self._misses(order, [trip for trip in joined if trip.breaches])

    def _fits(self, order: int, trips: list[Trip]) -> Iterator[str]:
        fits = [(trip.cost - self._freed(trip.orders), trip.orders, trip) for trip in trips if not trip.breaches]
        fits.sort(key=lambda fit: fit[:2])
        if fits:
            yield "It can ride with others as things stand:"
        for extra, orders, trip in fits[:_SHOWN]:
            yield f"  {self._company(order, trip)}: {_effect(-extra)}{self._locks(orders)}{self._limits(trip)}"

    def _misses(self, order: int, trips: list[Trip]) -> Iterator[str]:
        near = []
        for trip in sorted(filter(is_mendable, trips), key=_badness)[:_MENDED]:
            if (mend := least_mend(self._driver, trip)) and (saving := self._freed(trip.orders) - mend.cost) > 0:
                words = f"  fits {self._company(order, trip)} if {mend.words}; {_effect(saving)}"
                near.append((mend.minutes, -saving, trip.orders, words))
        lines = [words for *_, words in sorted(near)]
        hard = [t for t in trips if all(b.excess for b in t.breaches)]
        for trip in sorted(hard, key=lambda t: (len(t.breaches), _badness(t)[2]))[: 0 if lines else 3]:
            lines.append(f"  {self._company(order, trip)}, {trip.breaches[0].message}")
        if lines:
            yield "Nearest misses:"
            yield from lines[:_SHOWN]

    def _grown(self, orders: list[int]) -> Route:
        """Put in sequence one at a time."""
        route = orders[:1]
        for order in orders[1:]:
            route = self._inserted(order, route).route
        return route

    def _together(self, orders: list[int]) -> Iterator[str]:
        if len(trucks := {self._truck[order] for order in orders}) == 1:
            truck = trucks.pop()
            numbers = trip_numbers(self._trips[truck])
            trips_used = sorted({numbers[order] for order in orders})
            how = (
                f"share a truck, on its trips {', '.join(map(str, trips_used))}" if trips_used[1:] else "ride together"
            )
            cost = _money(self._cost(truck))
            yield f"They do {how}: {self._holder(truck)} takes {len(truck)} orders and costs {cost}."
            return
        if len(orders) <= _PERMUTED:
            routes = [list(each) for each in permutations(orders)]
            if self._driver.rules.loading != NESTED:
                routes += [self._grown(each) for each in routes[:_GROWN]]
            trips = sorted(map(self._driver.drive, routes), key=_badness)
        else:
            yield f"With over {_PERMUTED} orders, not every loading sequence is tried."
            trips = sorted(map(self._driver.drive, (orders, self._grown(orders))), key=_badness)
        best, now = trips[0], self._freed(orders)
        if not best.breaches:
            shown = [(part, cost) for part, cost in zip(PARTS, best.parts, strict=True) if cost or part in FIRST_PARTS]
            parts = ", ".join(f"{part} {_money(cost)}" for part, cost in shown)
            yield f"One truck can load {self._sequence(best)}, for {_money(best.cost)}: {parts}."
            effect = _effect(now - best.cost) + self._locks(orders) + self._limits(best)
            yield f"Taking them off their trucks frees {_money(now)}, so it {effect}."
            return
        yield f"They cannot share a truck. The nearest is to load {self._sequence(best)}:"
        yield from (f"  {breach.message}" for breach in best.breaches)
        if mends := [(mend, self._sequence(trip)) for trip in trips[:24] if (mend := least_mend(self._driver, trip))]:
            mend, sequence = min(mends)
            yield f"They fit, loaded {sequence}, if {mend.words}; {_effect(now - mend.cost)}."
