"""Repair an earlier plan so that a run can start from it."""

from dataclasses import dataclass, field

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.plan_file import GivenPlan, GivenRoute
from gpu_aco.checker.sequence import sequence_breaches
from gpu_aco.checker.trip import Trip
from gpu_aco.checker.verdict import drive_all, spare_trucks, why_no_truck
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.running.completing import own_costs, with_types

_UNLOCK = 'Change the route, or take away its "locked".'


@dataclass
class Start:
    own: list[int]  # each order's cost on a truck of its own, or -1
    locked: list[Trip] = field(default_factory=list)
    routes: list[list[int]] = field(default_factory=list)  # an order on neither goes its cheapest way
    changes: list[str] = field(default_factory=list)


def _objection(driver: Driver, own: list[int], name: str, rides: dict[int, int]) -> str | None:
    order = driver.day.numbers.get(name)
    if order is None:
        return "has a bad row" if name in driver.day.orders.rejected else "is no longer among the orders"
    if order in rides:
        return f"is also on route {rides[order]}"
    return f"cannot ship: {why_no_truck(driver, order)}" if own[order] < 0 else None


def _admit(
    driver: Driver, own: list[int], route: GivenRoute, number: int, rides: dict[int, int]
) -> tuple[list[int], list[str]]:
    orders, objections = [], []
    for name in route.orders:
        if objection := _objection(driver, own, name, rides):
            objections.append(f"order {quoted(name)} {objection}")
        else:
            orders.append(driver.day.numbers[name])
            rides[orders[-1]] = number
    return orders, objections


def _least_missed(driver: Driver, orders: list[int]) -> int:
    """The order whose leaving breaks the fewest rules, and then costs the least."""

    def without(order: int) -> tuple[int, int]:
        rest = driver.drive([other for other in orders if other != order])
        return len(rest.breaches), rest.cost + driver.drive([order]).cost

    return orders[-1] if len(orders) > driver.rules.max_orders + 1 else min(reversed(orders), key=without)


def _lock(
    driver: Driver, name: str, start: Start, routes: dict[int, tuple[list[int], GivenRoute]], faults: list[str]
) -> None:
    start.locked = drive_all(driver, list(routes.values()))
    for number, trip in zip(routes, start.locked, strict=True):
        objections = [breach.message for breach in trip.breaches]
        if len(trip.orders) < driver.rules.min_orders:
            objections.append(f"route.min_orders is {driver.rules.min_orders}")
        if driver.rules.is_counted and (named := routes[number][1].vehicle) not in (
            None,
            *driver.day.settings.vehicles,
        ):
            objections.append(f"the fleet has no vehicle {quoted(named)}")
        faults += [f"{name}, route {number} is locked, but {objection}. {_UNLOCK}" for objection in objections]
    for vehicle in (vehicle for vehicle, left in spare_trucks(driver, start.locked).items() if left < 0):
        faults.append(
            f"{name}: its locked routes take more trucks of type {quoted(vehicle)} than there are. Unlock some."
        )


def _keep_counts(driver: Driver, start: Start) -> None:
    """The smallest routes give way."""
    while driver.rules.is_counted:
        trips = with_types(driver, start.locked, start.routes)
        vehicle, left = min(spare_trucks(driver, start.locked + trips).items(), key=lambda pair: pair[1])
        if left >= 0:
            return
        for orders in sorted((t.orders for t in trips if t.vehicle and t.vehicle.name == vehicle), key=len)[:-left]:
            start.routes.remove(orders)
            first = quoted(driver.ids[orders[0]])
            start.changes.append(
                f"no truck of type {quoted(vehicle)} is left for the route of {first}, so it is dissolved"
            )


def _learn_timelines(driver: Driver, plan: GivenPlan) -> None:
    numbers = driver.day.numbers
    for route in plan.routes:
        if route.timeline and route.orders and all(name in numbers for name in route.orders):
            driver.known_timelines[tuple(numbers[name] for name in route.orders)] = route.timeline


def repair(driver: Driver, plan: GivenPlan, own: list[int] | None = None) -> Start:
    """`own` is each order's cost on a truck of its own, if the caller has it."""
    _learn_timelines(driver, plan)
    start, faults, rides = Start(own or own_costs(driver)), [], dict[int, int]()
    locked: dict[int, tuple[list[int], GivenRoute]] = {}
    for number, route in sorted(enumerate(plan.routes, 1), key=lambda pair: not pair[1].locked):
        orders, objections = _admit(driver, start.own, route, number, rides)
        miswritten = [breach.message for breach in sequence_breaches(driver, route.stops or [])]
        if route.locked:
            objections += miswritten
            faults += [f"{plan.name}, route {number} is locked, but {objection}. {_UNLOCK}" for objection in objections]
            locked |= {number: (orders, route)} if orders else {}
            continue
        start.changes += [f"route {number}: {objection}, so it is taken off" for objection in objections]
        start.changes += [
            f"route {number}: {fault}, so it starts with all its pickups and then its deliveries in reverse"
            for fault in miswritten[:1]
        ]
        while orders and (breaches := driver.drive(orders).breaches):
            orders.remove(order := _least_missed(driver, orders))
            start.changes.append(
                f"route {number}: {breaches[0].message}, so order {quoted(driver.ids[order])} rides alone"
            )
        if 0 < len(orders) < driver.rules.min_orders:
            start.changes.append(f"route {number}: it has fewer orders than route.min_orders, so it is dissolved")
        elif orders:
            start.routes.append(orders)
    _lock(driver, plan.name, start, locked, faults)
    if faults:
        raise InputError(*faults)
    _keep_counts(driver, start)
    listed = set(plan.outside or ())
    for order, name in enumerate(driver.ids):
        is_outside = driver.outside[order] >= 0 and (plan.outside is None or name in listed)
        if order not in rides and start.own[order] >= 0 and not is_outside:
            start.changes.append(f"order {quoted(name)} was on no route, and starts alone")
    return start
