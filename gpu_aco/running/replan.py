"""Repair an earlier plan so that a run can start from it."""

from dataclasses import dataclass, field

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.plan_file import GivenPlan, GivenRoute
from gpu_aco.checker.verdict import why_unplanned
from gpu_aco.model.errors import InputError, quoted


@dataclass
class Start:
    locked: list[list[int]] = field(default_factory=list)
    routes: list[list[int]] = field(default_factory=list)  # an order on neither rides alone
    changes: list[str] = field(default_factory=list)
    cost: int | None = None


def _objection(driver: Driver, name: str, rides: dict[int, int]) -> str | None:
    order = driver.day.numbers.get(name)
    if order is None:
        return "has a bad row" if name in driver.day.orders.rejected else "is no longer among the orders"
    if order in rides:
        return f"is also on route {rides[order]}"
    reason = why_unplanned(driver, order)
    return reason and f"cannot ship: {reason}"


def _admit(driver: Driver, route: GivenRoute, number: int, rides: dict[int, int]) -> tuple[list[int], list[str]]:
    orders, objections = [], []
    for name in route.orders:
        if objection := _objection(driver, name, rides):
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


def repair(driver: Driver, plan: GivenPlan) -> Start:
    start, faults, rides = Start(), [], dict[int, int]()
    for number, route in sorted(enumerate(plan.routes, 1), key=lambda pair: not pair[1].locked):
        orders, objections = _admit(driver, route, number, rides)
        if route.locked:
            objections += [breach.message for breach in driver.drive(orders).breaches] if orders else []
            cure = 'Change the route, or take away its "locked".'
            faults += [f"{plan.name}, route {number} is locked, but {objection}. {cure}" for objection in objections]
            start.locked += [orders] if orders else []
            continue
        start.changes += [f"route {number}: {objection}, so it is taken off" for objection in objections]
        while orders and (breaches := driver.drive(orders).breaches):
            orders.remove(order := _least_missed(driver, orders))
            start.changes.append(
                f"route {number}: {breaches[0].message}, so order {quoted(driver.ids[order])} rides alone"
            )
        start.routes += [orders] if orders else []
    if faults:
        raise InputError(*faults)
    riding = set(rides).union(*start.locked, *start.routes)
    new = [order for order in range(len(driver.ids)) if order not in riding and not why_unplanned(driver, order)]
    start.changes += [f"order {quoted(driver.ids[order])} was on no route, and starts alone" for order in new]
    start.cost = whole_cost(driver, start.locked + start.routes)
    return start


def whole_cost(driver: Driver, routes: list[list[int]]) -> int:
    """Of feasible routes, and of every other order that can ship, alone."""
    alone = (driver.drive([order]) for order in set(range(len(driver.ids))).difference(*routes))
    return sum(driver.drive(route).cost for route in routes) + sum(trip.cost for trip in alone if not trip.breaches)
