"""The best plan of a small day, from every sequence and every way to share them out."""

from functools import cache

from gpu_aco.checker.drive import Driver
from gpu_aco.model.units import MEASURES
from gpu_aco.problem.public import day_of

LASTING = {*MEASURES, "goods", "max_orders", "max_visits", "max_leg", "shared_road", "needs"}


def _routes(driver, orders):
    """The least cost of each set of orders on each type. Only what an inner order cannot mend ends a branch."""
    cheapest = {}

    def extend(route):
        for order in orders.difference(route):
            trips = driver.options([*route, order])
            for trip in trips:
                if not trip.breaches and len(trip.orders) >= driver.rules.min_orders:
                    key = frozenset(trip.orders), trip.vehicle.name
                    cheapest[key] = min(trip.cost, cheapest.get(key, trip.cost))
            pickups = zip(trip.stops[: trip.collected], trip.starts, strict=False)
            late = any(start > driver.latest[stop] for stop, start in pickups)
            if not late and not {breach.rule for breach in trip.breaches} & LASTING:
                extend(trip.orders)

    extend([])
    return cheapest


def best_of(problem):
    """The orders that it leaves out though a truck could take them alone, and its cost."""
    driver = Driver(day_of(problem))
    orders = frozenset(order for order in range(len(driver.ids)) if not driver.drive([order]).breaches)
    by_first = {order: [] for order in orders}
    for (own, vehicle), cost in _routes(driver, orders).items():
        by_first[min(own)].append((own, vehicle, cost))
    counts = {vehicle.name: vehicle.count for vehicle in driver.rules.vehicles if vehicle.count is not None}

    @cache
    def least(left, used):
        if not left:
            return 0, 0
        (out, cost), price = least(left - {min(left)}, used), driver.outside[min(left)]
        options = [(out + (price < 0), cost + max(0, price))]
        for own, vehicle, paid in by_first[min(left)]:
            if own <= left and used.count(vehicle) < counts.get(vehicle, 1):
                out, cost = least(left - own, tuple(sorted(used + (vehicle,) * (vehicle in counts))))
                options.append((out, cost + paid))
        return min(options)

    out, cost = least(orders, ())
    return out, (cost + sum(max(0, price) for order, price in enumerate(driver.outside) if order not in orders)) / 100


def optimum(problem):
    return best_of(problem)[1]
