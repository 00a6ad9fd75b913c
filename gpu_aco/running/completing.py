"""From the routes that share a truck, or take a counted one, to a whole plan."""

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.plan_file import GivenPlan, GivenRoute
from gpu_aco.checker.trip import Trip
from gpu_aco.checker.verdict import Audit, audit, drive_all, spare_trucks
from gpu_aco.model.rules import Vehicle


def _as_given(driver: Driver, trip: Trip, locked: bool) -> GivenRoute:
    vehicle = trip.vehicle.name if trip.vehicle else None
    return GivenRoute([driver.ids[order] for order in trip.orders], locked, vehicle, trip.timeline or None)


def own_costs(driver: Driver) -> list[int]:
    """Of each order on a truck of its own, or -1."""
    return [-1 if (trip := driver.drive([order])).breaches else trip.cost for order in range(len(driver.ids))]


def with_types(driver: Driver, locked: list[Trip], routes: list[list[int]]) -> list[Trip]:
    """The routes on the cheapest trucks that the locked ones leave."""
    given = [(trip.orders, _as_given(driver, trip, True)) for trip in locked]
    return drive_all(driver, given + [(route, GivenRoute([])) for route in routes])[len(locked) :]


def _take_what_is_left(driver: Driver, orders: list[int], spare: dict[str, int]) -> list[list[int]]:
    """Give each order an unused truck, if that is its cheapest way. Those with no other way go first."""

    def is_free(vehicle: Vehicle | None) -> bool:
        return vehicle is not None and spare.get(vehicle.name, 1) > 0

    routes = []
    for order in sorted(orders, key=lambda order: driver.outside[order] >= 0):
        trips = [trip for trip in driver.options([order]) if not trip.breaches and is_free(trip.vehicle)]
        best = min(trips, key=lambda trip: trip.cost, default=None)
        if best and best.vehicle and not 0 <= driver.outside[order] < best.cost:
            routes.append([order])
            spare |= {best.vehicle.name: spare[best.vehicle.name] - 1} if best.vehicle.name in spare else {}
    return routes


def completed(driver: Driver, locked: list[Trip], routes: list[list[int]], own: list[int]) -> Audit:
    """Each other order goes its cheapest way: alone, outside, or not at all. The checker has judged the result."""
    rules, shippable = driver.rules, {order for order, cost in enumerate(own) if cost >= 0}
    rest = sorted(shippable.difference(*routes, *(trip.orders for trip in locked))) if rules.min_orders == 1 else []
    if not rules.is_counted:
        routes = routes + [[order] for order in rest if not 0 <= driver.outside[order] < own[order]]
    while rules.is_counted:  # a new assignment may set other trucks free
        more = _take_what_is_left(driver, rest, spare_trucks(driver, locked + with_types(driver, locked, routes)))
        routes, rest = routes + more, sorted(set(rest).difference(*more))
        if not more:
            break
    given = [(trip.orders, _as_given(driver, trip, True)) for trip in locked]
    given += [(route, GivenRoute([driver.ids[order] for order in route])) for route in routes]
    given.sort(key=lambda pair: pair[0])
    return audit(driver, GivenPlan("the plan", [route for _, route in given], {}), shippable)
