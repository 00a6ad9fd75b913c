"""OR-Tools' routing solver with its LIFO policy, on the part of the model that it can state."""

from collections.abc import Callable

import numpy as np

from gpu_aco.model.geometry import angle_between
from gpu_aco.model.units import EARTH_RADIUS_M
from gpu_aco.problem.day import Day

# Driver hours, the limit and cost of waiting, and under-fill are taken out, for every contender.
STATABLE = {
    "driver.daily_driving_h": 1000, "driver.max_waiting_h": 1000, "cost.waiting_per_h": 0,
    "cost.underfill": [0, 0, 0], "route.max_orders": 32,
}  # fmt: skip


def _arcs(day: Day) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cents, seconds, and whether each arc may be taken. Node 2k picks order k up, and the last is the depot.

    A route's first order is also its last, so its tariff, direct km and free stopovers go on the arc from the depot.
    """
    rules, orders, vectors, tariffs = (
        day.rules,
        day.orders,
        day.tables.vectors,
        day.tables.tariffs,
    )
    assert tariffs and len(day.service) == 2 * len(orders.ids)
    metres = np.floor(angle_between(vectors[:, :, None], vectors[:, None, :]) * EARTH_RADIUS_M + 0.5)
    seconds = day.service[:, None] + np.floor(metres * 3600 / rules.speed + 0.5)
    cents = np.pad(metres * rules.detour_rate / 1e6, (0, 1))
    free = day.service.reshape(-1, 2).sum(axis=1) * rules.stop_rate / 3.6e6
    cents[-1, :-1:2] = tariffs.look_up(orders.zone[::2], orders.zone[1::2])[:, 0] - np.diagonal(cents, 1)[:-1:2] - free
    cents[:, :-1:2] -= min(0, cents.min())  # no arc may be negative, and every pickup is entered once

    goods, pickup, order = np.repeat(orders.goods, 2), day.is_pickup, day.order_of_stop
    allowed = (day.earliest[:, None] + seconds <= orders.latest) & (goods[:, None] == goods)
    allowed &= (pickup[:, None] == pickup) | (pickup[:, None] & (order[:, None] == order))
    return np.rint(cents).astype(np.int64), np.pad(seconds, (0, 1)).astype(np.int64), allowed


def solve(day: Day, seconds: float, hand_in: Callable[[list[list[int]], bool], None]) -> None:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    count, (cents, times, allowed) = len(day.orders.ids), _arcs(day)
    nodes = pywrapcp.RoutingIndexManager(2 * count + 1, count, 2 * count)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(cents.tolist()))
    midnight = int(day.earliest.min())
    horizon = int(day.orders.latest.max()) - midnight + 86_400
    model.AddDimension(model.RegisterTransitMatrix(times.tolist()), horizon, horizon, False, "time")
    for measure, capacity in enumerate(day.rules.vehicles[0].capacity):
        model.AddVectorDimension(
            [*np.outer(day.load[:, measure], [1, -1]).ravel().tolist(), 0], capacity, True, str(measure)
        )
    clock = model.GetDimensionOrDie("time")
    for stop in range(2 * count):
        window = (int(ends[stop]) - midnight for ends in (day.earliest, day.orders.latest))
        clock.CumulVar(stop).SetRange(*window)
        model.NextVar(stop).RemoveValues(np.flatnonzero(~allowed[stop]).tolist())
        if stop % 2:
            model.AddPickupAndDelivery(stop - 1, stop)
            model.solver().Add(model.VehicleVar(stop - 1) == model.VehicleVar(stop))
    model.SetPickupAndDeliveryPolicyOfAllVehicles(model.PICKUP_AND_DELIVERY_LIFO)
    least = float("inf")

    def found() -> None:
        nonlocal least
        if (cost := model.CostVar().Value()) < least:
            least, routes = cost, []
            for vehicle in range(count):
                node, route = model.Start(vehicle), []
                while (node := model.NextVar(node).Value()) < 2 * count and node % 2 == 0:
                    route.append(node // 2)
                routes += [route] if route else []
            hand_in(routes, False)

    model.AddAtSolutionCallback(found)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromSeconds(int(seconds))
    model.SolveWithParameters(search)
