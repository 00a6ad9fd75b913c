"""From the routes that share a truck, or take a counted one, to a whole plan."""

from contextlib import closing

from gpu_aco.backends.cpu.backend import CpuBackend
from gpu_aco.backends.machine import usable_cores
from gpu_aco.checker.drive import Driver
from gpu_aco.checker.plan_file import GivenPlan, GivenRoute
from gpu_aco.checker.trip import Trip
from gpu_aco.checker.verdict import Audit, audit, drive_all, spare_trucks
from gpu_aco.engine.costing import costs_alone
from gpu_aco.engine.fleet import variant_of
from gpu_aco.engine.order_arrays import order_arrays
from gpu_aco.model.progress import log


def _as_given(driver: Driver, trip: Trip, locked: bool) -> GivenRoute:
    vehicle = trip.vehicle.name if trip.vehicle else None
    return GivenRoute([driver.ids[order] for order in trip.orders], locked, vehicle, trip.timeline or None)


def checked_own_costs(driver: Driver) -> list[int]:
    """Of each order on a truck of its own, or -1."""
    return [min(driver.quotes([order]).values(), default=-1) for order in range(len(driver.ids))]


def own_costs(driver: Driver) -> list[int]:
    """The same. Under legal hours the kernels give them, since asking the scheduler order by order is slow."""
    if not driver.rules.law:
        return checked_own_costs(driver)
    with closing(CpuBackend(usable_cores(), log)) as backend:
        backend.use(variant_of(driver.day))
        costs = costs_alone(driver.day, order_arrays(driver.day, lambda: None), backend, lambda: None)[0].cost.tolist()
    for order in (orders[0] for orders in driver.known_timelines if len(orders) == 1):
        costs[order] = min(driver.quotes([order]).values(), default=-1)
    return costs


def with_types(driver: Driver, locked: list[Trip], routes: list[list[int]]) -> list[Trip]:
    """The routes on the cheapest trucks that the locked ones leave."""
    given = [(trip.orders, _as_given(driver, trip, True)) for trip in locked]
    return drive_all(driver, given + [(route, GivenRoute([])) for route in routes])[len(locked) :]


def _take_what_is_left(driver: Driver, orders: list[int], spare: dict[str, int]) -> list[list[int]]:
    """Give each order an unused truck, if that is its cheapest way. Those with no other way go first."""
    routes, free = [], {vehicle.name for vehicle in driver.rules.vehicles if spare.get(vehicle.name, 1) > 0}
    for order in sorted(orders, key=lambda order: driver.outside[order] >= 0):
        costs = {name: cost for name, cost in driver.quotes([order]).items() if name in free} if free else {}
        best = min(costs, key=costs.__getitem__, default=None)
        if best is not None and not 0 <= driver.outside[order] < costs[best]:
            routes.append([order])
            if best in spare:
                spare[best] -= 1
                free -= set() if spare[best] else {best}
    return routes


def completed(driver: Driver, locked: list[Trip], routes: list[list[int]], own: list[int]) -> Audit:
    """Each other order goes its cheapest way: alone, outside, or not at all. The checker has judged the result."""
    rules, shippable = driver.rules, {order for order, cost in enumerate(own) if cost >= 0}
    rest = sorted(shippable.difference(*routes, *(trip.orders for trip in locked))) if rules.min_orders == 1 else []
    if not rules.is_counted:
        routes = routes + [[order] for order in rest if not 0 <= driver.outside[order] < own[order]]
    with driver.remembering_quotes():
        while rules.is_counted:  # a new assignment may set other trucks free
            more = _take_what_is_left(driver, rest, spare_trucks(driver, locked + with_types(driver, locked, routes)))
            routes, rest = routes + more, sorted(set(rest).difference(*more))
            if not more:
                break
        return audit(driver, as_plan(driver, locked, routes), shippable)


def as_plan(driver: Driver, locked: list[Trip], routes: list[list[int]]) -> GivenPlan:
    given = [(trip.orders, _as_given(driver, trip, True)) for trip in locked]
    given += [(route, GivenRoute([driver.ids[order] for order in route])) for route in routes]
    given.sort(key=lambda pair: pair[0])
    return GivenPlan("the plan", [route for _, route in given], {})
