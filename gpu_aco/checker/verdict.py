"""Judge a whole plan: each route's rules, and that every order that can ship rides exactly once."""

from dataclasses import dataclass
from typing import Any

from gpu_aco.checker.drive import Driver, Trip
from gpu_aco.checker.plan_file import read_plan
from gpu_aco.model.errors import quoted
from gpu_aco.model.garbage import uncollected
from gpu_aco.model.units import money
from gpu_aco.problem.public import Problem, day_of


@dataclass(frozen=True)
class Verdict:
    """Each violation has `rule`, `route` (counted from 1, or None), `order` (or None) and `message`."""

    feasible: bool
    total_cost: float | None
    violations: list[dict[str, Any]]


@dataclass
class Audit:
    trips: list[Trip]
    numbers: list[int]  # of those trips in the plan
    unplanned: dict[str, str]  # the reason, by order id
    violations: list[dict[str, Any]]


def why_unplanned(driver: Driver, order: int) -> str | None:
    return "; ".join(breach.message for breach in driver.drive([order]).breaches) or None


@uncollected()
def audit(driver: Driver, routes: list[list[str]], shippable: set[int] | None = None) -> Audit:
    """`shippable` spares driving those orders alone, where the caller has already costed them so."""
    day = driver.day
    result = Audit([], [], dict(day.orders.rejected), [])

    def broken(rule: str, route: int | None, order: str | None, message: str) -> None:
        message = f"route {route}: {message}" if route else message
        result.violations.append({"rule": rule, "route": route, "order": order, "message": message})

    rides: dict[int, int] = {}
    for number, names in enumerate(routes, 1):
        orders = []
        for name in names:
            order = day.numbers.get(name)
            if order is None:
                broken("unknown", number, name, f"order {quoted(name)} is not among the day's well-formed orders")
                continue
            if order in rides:
                broken("doubled", number, name, f"order {quoted(name)} is also on route {rides[order]}")
            elif len(names) > 1 and order not in (shippable or ()) and (reason := why_unplanned(driver, order)):
                broken("unplanned", number, name, f"order {quoted(name)} cannot ship even alone: {reason}")
            rides.setdefault(order, number)
            orders.append(order)
        if orders:
            result.trips.append(trip := driver.drive(orders))
            result.numbers.append(number)
            for breach in trip.breaches:
                broken(
                    breach.rule,
                    number,
                    None if breach.order is None else driver.ids[breach.order],
                    breach.message,
                )
    for order, name in enumerate(driver.ids):
        if order not in rides:
            if reason := why_unplanned(driver, order):
                result.unplanned[name] = reason
            else:
                broken("missing", None, name, f"order {quoted(name)} can ship, but is on no route")
    return result


def verdict_of(found: Audit) -> Verdict:
    cost = None if found.violations else money(sum(trip.cost for trip in found.trips))
    return Verdict(not found.violations, cost, found.violations)


def check(problem: Problem, plan: Any) -> Verdict:
    """Cost any plan (a path, a Plan or a mapping like plan.json), and name each rule that it breaks."""
    return verdict_of(audit(Driver(day_of(problem)), [route.orders for route in read_plan(plan).routes]))
