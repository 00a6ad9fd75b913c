"""The best plan of a small day, from every sequence and every way to share them out."""

from functools import cache

from gpu_aco.checker.drive import Driver
from gpu_aco.model.units import MEASURES
from gpu_aco.reading.public import day_of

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


def least_costs(problem):
    """The cents of the cheapest plan, for each number of orders that it leaves out though a truck could take them."""
    driver = Driver(day_of(problem))
    orders = frozenset(order for order in range(len(driver.ids)) if not driver.drive([order]).breaches)
    by_first = {order: [] for order in orders}
    for (own, vehicle), cost in _routes(driver, orders).items():
        by_first[min(own)].append((own, vehicle, cost))
    counts = {vehicle.name: vehicle.count for vehicle in driver.rules.vehicles if vehicle.count is not None}

    @cache
    def least(left, used):
        if not left:
            return {0: 0}
        price = driver.outside[min(left)]
        options = [(out + (price < 0), cost + max(0, price)) for out, cost in least(left - {min(left)}, used).items()]
        for own, vehicle, paid in by_first[min(left)]:
            if own <= left and used.count(vehicle) < counts.get(vehicle, 1):
                taken = tuple(sorted((*used, vehicle))) if vehicle in counts else used
                options += [(out, cost + paid) for out, cost in least(left - own, taken).items()]
        return dict(sorted(options, reverse=True))

    by_carrier = sum(max(0, price) for order, price in enumerate(driver.outside) if order not in orders)
    return {out: cost + by_carrier for out, cost in least(orders, ()).items()}


def best_of(problem):
    """The orders that the best plan leaves out, and its cost."""
    out, cents = min(least_costs(problem).items())
    return out, cents / 100


def optimum(problem):
    return best_of(problem)[1]
