"""PyVRP, VROOM and OR-Tools on a pickup and delivery instance. Each gives its trucks and metres, or None for no plan.

Their clocks start once their models are built. Each runs on one core.
"""

from datetime import timedelta

import numpy as np

from bench.rivals.pickup_delivery import TRUCK_COST, Instance

Result = tuple[int, int] | None
_TRUCK_METRES = 1000 * TRUCK_COST


def by_pyvrp(instance: Instance, seconds: float) -> Result:
    import pyvrp

    trucks = pyvrp.VehicleType(instance.trucks, [instance.capacity], fixed_cost=_TRUCK_METRES, tw_late=instance.closes)
    shipments = [
        pyvrp.Shipment(pickup[0], delivery[0], *pickup[1:], *delivery[1:], [load])
        for (pickup, delivery), load in zip(instance.stops.tolist(), instance.loads.tolist(), strict=True)
    ]
    places = [pyvrp.Location(0, 0) for _ in instance.metres]
    data = pyvrp.ProblemData(
        places, [], [pyvrp.Depot(0)], [trucks], [instance.metres], [instance.seconds], shipments=shipments
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1, display=False).best
    return (best.num_routes(), best.distance()) if best.is_feasible() else None


def by_vroom(instance: Instance, seconds: float) -> Result:
    import vroom

    problem = vroom.Input()
    problem.set_durations_matrix("car", instance.seconds.astype(np.uint32))
    problem.set_costs_matrix("car", instance.metres.astype(np.uint32))
    for truck in range(instance.trucks):
        shift, costs = vroom.TimeWindow(0, instance.closes), vroom.VehicleCosts(fixed=_TRUCK_METRES)
        problem.add_vehicle(vroom.Vehicle(truck, 0, 0, capacity=[instance.capacity], time_window=shift, costs=costs))
    for order, (own, load) in enumerate(zip(instance.stops.tolist(), instance.loads.tolist(), strict=True)):
        steps = (
            vroom.ShipmentStep(2 * order + side, place, 0, service, [vroom.TimeWindow(opens, closes)])
            for side, (place, opens, closes, service) in enumerate(own)
        )
        problem.add_job(vroom.Shipment(*steps, vroom.Amount([load])))
    found = problem.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds))
    trucks = found.routes.vehicle_id.nunique()
    return None if found.summary.unassigned else (trucks, found.summary.cost - trucks * _TRUCK_METRES)


def by_or_tools_under_lifo(instance: Instance, seconds: float) -> Result:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    place, opens, closes, service = np.vstack([instance.stops.reshape(-1, 4), [0, 0, instance.closes, 0]]).T
    depot = len(place) - 1
    nodes = pywrapcp.RoutingIndexManager(depot + 1, instance.trucks, depot)
    model = pywrapcp.RoutingModel(nodes)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(instance.metres[np.ix_(place, place)].tolist()))
    model.SetFixedCostOfAllVehicles(_TRUCK_METRES)
    times = model.RegisterTransitMatrix((instance.seconds[np.ix_(place, place)] + service[:, None]).tolist())
    model.AddDimension(times, instance.closes, instance.closes, False, "time")
    model.AddVectorDimension([*np.outer(instance.loads, [1, -1]).ravel().tolist(), 0], instance.capacity, True, "load")
    clock = model.GetDimensionOrDie("time")
    for stop in range(depot):
        clock.CumulVar(stop).SetRange(int(opens[stop]), int(closes[stop]))
    for pickup in range(0, depot, 2):
        model.AddPickupAndDelivery(pickup, pickup + 1)
        model.solver().Add(model.VehicleVar(pickup) == model.VehicleVar(pickup + 1))
        model.solver().Add(clock.CumulVar(pickup) <= clock.CumulVar(pickup + 1))
    model.SetPickupAndDeliveryPolicyOfAllVehicles(model.PICKUP_AND_DELIVERY_LIFO)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromSeconds(int(seconds))
    if not (found := model.SolveWithParameters(search)):
        return None
    trucks = sum(model.IsVehicleUsed(found, truck) for truck in range(instance.trucks))
    return trucks, found.ObjectiveValue() - trucks * _TRUCK_METRES
