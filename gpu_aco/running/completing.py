"""From the routes that share a truck, or take a counted one, to a whole plan."""

from collections.abc import Mapping
from contextlib import closing

from gpu_aco.backends.cpu.backend import CpuBackend
from gpu_aco.backends.machine import usable_cores
from gpu_aco.checker.drive import MANY_TYPES, Driver
from gpu_aco.checker.given import GivenPlan, GivenRoute
from gpu_aco.checker.routes import Route, is_nested, orders_of
from gpu_aco.checker.trip import Trip
from gpu_aco.checker.verdict import Audit, audit, drive_all, spare_trucks
from gpu_aco.engine.costing import costs_alone
from gpu_aco.engine.fleet import has_own_fleet, variant_of
from gpu_aco.engine.order_arrays import order_arrays
from gpu_aco.model.progress import log
from gpu_aco.model.units import whole
from gpu_aco.problem.replan import BY_CARRIER

_MANY_ORDERS = 30_000  # the checker takes about a second for so many

Vehicles = Mapping[int, str]  # by a route's first order, the type that it has been given


def _as_given(driver: Driver, route: Route, vehicle: str | None = None) -> GivenRoute:
    sequence = None if is_nested(route) else [driver.ids[max(turn, ~turn)] for turn in route]
    return GivenRoute([driver.ids[order] for order in orders_of(route)], vehicle=vehicle, sequence=sequence)


def _as_locked(driver: Driver, trip: Trip) -> GivenRoute:
    return _as_given(driver, trip.route, trip.vehicle_name or None)._replace(
        locked=True, timeline=trip.timeline or None
    )


def _with_pinned(driver: Driver, costs: list[int]) -> list[int]:
    """An order that has begun ships, even if its row has since changed so that it could not."""
    for order in driver.pinned:
        costs[order] = max(0, costs[order])
    return costs


def checked_own_costs(driver: Driver) -> list[int]:
    """Of each order on a truck of its own, or -1."""
    return _with_pinned(driver, [min(driver.timeless.quotes([o]).values(), default=-1) for o in range(len(driver.ids))])


def own_costs(driver: Driver) -> list[int]:
    """The same. The kernels give them where the checker would be slow: legal hours, many types, or many orders."""
    day = driver.timeless.day
    if not driver.rules.law and len(driver.rules.vehicles) <= MANY_TYPES and len(driver.ids) <= _MANY_ORDERS:
        return checked_own_costs(driver)
    with closing(CpuBackend(usable_cores(), log)) as backend:
        if has_own_fleet(driver.day):
            from gpu_aco.tours.day import TourDeviceDay  # a day of nested routes does not wait for this import

            costs = TourDeviceDay(day.timeless(), backend, [], {}, lambda: None).own_costs.tolist()
        else:
            backend.use(variant_of(day))
            costs = costs_alone(day, order_arrays(day, lambda: None), backend, lambda: None)[0].cost.tolist()
    for order in (orders[0] for orders in driver.known_timelines if len(orders) == 1):
        costs[order] = min(driver.timeless.quotes([order]).values(), default=-1)
    return _with_pinned(driver, costs)


def with_types(driver: Driver, locked: list[Trip], routes: list[Route], vehicles: Vehicles) -> list[Trip]:
    """Those routes that have no type yet get the cheapest trucks that are left."""
    given = [(trip.route, _as_locked(driver, trip)) for trip in locked]
    given += [(route, GivenRoute([], vehicle=vehicles.get(route[0]))) for route in routes]
    return drive_all(driver, given)[len(locked) :]


def _take_what_is_left(driver: Driver, orders: list[int], spare: dict[str, int]) -> dict[int, str]:
    """Give each order an unused truck, if that is its cheapest way. Those with no other way go first."""
    taken, free = {}, [vehicle for vehicle in driver.rules.vehicles if spare.get(vehicle.name, 1) > 0]
    replan, change_cost = driver.day.replan, whole(driver.day.settings["replan.change_cost"], 100)
    for order in sorted(orders, key=lambda order: (driver.outside[order] >= 0, not driver.day.must_ship[order])):
        costs = driver.quotes_among([order], free)
        best = min(costs, key=costs.__getitem__, default=None)
        charge = change_cost if replan and replan.earlier.get(order) == BY_CARRIER else 0
        if best is not None and not 0 <= driver.outside[order] < costs[best] + charge:
            taken[order] = best
            if best in spare:
                spare[best] -= 1
                free = [vehicle for vehicle in free if spare.get(vehicle.name, 1) > 0]
    return taken


def completed(driver: Driver, locked: list[Trip], routes: list[Route], vehicles: Vehicles, own: list[int]) -> Audit:
    """Each other order goes its cheapest way: alone, outside, or not at all. The checker has judged the result."""
    rules, shippable = driver.rules, {order for order, cost in enumerate(own) if cost >= 0}
    rest = sorted(shippable.difference(*routes, *(trip.orders for trip in locked))) if rules.min_orders == 1 else []
    is_limited = rules.is_counted or driver.day.replan  # an order that can ship may then find no truck
    if not is_limited:
        routes = routes + [[order] for order in rest if not 0 <= driver.outside[order] < own[order]]
    with driver.remembering_quotes():
        while is_limited and rest:  # a new assignment may set other trucks free
            spare = spare_trucks(driver, locked + with_types(driver, locked, routes, vehicles))
            if not (more := _take_what_is_left(driver, rest, spare)):
                break
            routes, rest = routes + [[order] for order in more], sorted(set(rest).difference(more))
            vehicles = {**vehicles, **more} if vehicles else vehicles
        return audit(driver, as_plan(driver, locked, routes, vehicles), shippable)


def as_plan(driver: Driver, locked: list[Trip], routes: list[Route], vehicles: Vehicles) -> GivenPlan:
    given = [(trip.route, _as_locked(driver, trip)) for trip in locked]
    given += [(route, _as_given(driver, route, vehicles.get(route[0]))) for route in routes]
    given.sort(key=lambda pair: pair[0])
    return GivenPlan("the plan", [route for _, route in given], {})
