"""Recreate: insert a removed order where it adds least cost. Twin of `recreate.cuh`.

This is SISR's greedy insertion with blinks (Christiaens and Vanden Berghe, 2020), in two stages. First every position
is priced by its arc costs alone, which give a lower bound. Then the routes are taken in the order of those bounds, and
only positions that could still beat the best insertion so far are evaluated.
"""

from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.intrinsics import VECTOR, at_most, device, is_raised, trailing_zeros
from cpu_fallback.route.exact_evaluation import costing
from cpu_fallback.route.fast_evaluation import distance_cost, least_vehicle_cost
from cpu_fallback.route.lower_bounds import least_hire
from cpu_fallback.route.segments import route_of_one, with_order
from cpu_fallback.ruin_recreate.insertion import evaluate_insertion, make_insertion, new_arc_costs
from cpu_fallback.ruin_recreate.subproblem import (
    MAX_ARC_COST,
    MEMBER_MASK,
    Subproblem,
    arc_costs,
    book_route,
    draw,
    evaluate_sequence,
    order_of,
    positions_of,
    refresh_route,
    save_for_undo,
    unused_route,
    update_load,
)
from cpu_fallback.structs.ruin_recreate import MEMBER_BITS
from cpu_fallback.structs.solution import UNCOUNTED
from cpu_fallback.structs.units import BIG
from cpu_fallback.variant import CONTRACTS

PLACE_BITS = 8  # a candidate's key is its bound, then its position in so many bits, and then its route
POSITIONS_PER_BLINK = 100  # one is overlooked, which is SISR's rate
MAX_SCHEDULES = 10  # for one insertion, since a schedule takes as long as pricing thousands of positions
TOLERANCE = 128  # ticks, about the rounding of the bounds: a position that promises no more is not evaluated

# What the steps take beside pricing positions, counted in positions priced.
ROUTE_WORK, VEHICLE_WORK, POSITION_WORK, INSERTION_WORK = 8, 16, 40, 60


@device
def _list_candidates(sub: Subproblem, member: int, limit: int) -> int:
    """List each route with room for the member whose best position has a bound under the limit. Returns how many."""
    order, routes, count, work = order_of(sub, member), sub.counters.routes, 0, 0
    for chunk in range(0, routes, VECTOR):
        untried = ((1 << min(VECTOR, routes - chunk)) - 1) & at_most(sub.work.loads, chunk, order.capacity - order.size)
        while untried:
            number = chunk + trailing_zeros(untried)
            untried &= untried - 1
            route, positions = sub.work.routes[number], positions_of(sub, number)
            inward, least = arc_costs(sub, member, sub.end).inward, BIG
            for place in range(route.size + 1):
                costs = arc_costs(sub, member, positions[place].member)
                least = min(least, ((inward + costs.onward - positions[place].arc_cost) << PLACE_BITS) | place)
                inward = costs.inward
            least -= route.slack << PLACE_BITS
            work += route.size + ROUTE_WORK
            sub.work.candidates[count] = (least << MEMBER_BITS) | number
            count += least >> PLACE_BITS < limit  # without a branch, which would be mispredicted often
    sub.counters.work += work
    return count


@device
def _pop_best_candidate(sub: Subproblem, count: int) -> int:
    candidates, best = sub.work.candidates, 0
    for slot in range(1, count):
        best = slot if candidates[slot] < candidates[best] else best
    key, candidates[best] = candidates[best], candidates[count - 1]
    return key


@device
def _vehicle_surcharge(sub: Subproblem, number: int, member: int, banned_types: int) -> int:
    """The ticks by which a vehicle for the route and the member costs more than the bounds assume; BIG if none fits."""
    day, route, positions = sub.day, sub.work.routes[number], positions_of(sub, number)
    first = sub.work.members[positions[0].member].order
    head, totals = day.orders[first], with_order(route.totals, order_of(sub, member))
    metres = route.totals.metres + order_of(sub, positions[route.size - 1].member).haul_m if CONTRACTS else 0
    cost = least_vehicle_cost(day, first, head, totals, metres if head.direct_m >= 0 else 0, banned_types)
    assumed = least_hire(day, first, head) + distance_cost(day.least_km_rate - day.detour_rate, metres)
    return BIG if cost >= BIG else max(0, ticks_of(sub.job.scale, cost - assumed))


@device
def _cost_alone(sub: Subproblem, member: int) -> int:
    """What the member costs on no shared route, given the trucks that are left."""
    order = sub.work.members[member].order
    cost = sub.day.lone_cost[order]
    if CONTRACTS and sub.day.counted_types and sub.day.min_orders == 1:
        sub.work.sequence[0], alone = order, route_of_one(sub.day.orders[order])
        cost = min(cost, evaluate_sequence(sub, 1, order, order, alone, sub.counters.banned_types, cost).cost)
    return cost


@device
def _open_route(sub: Subproblem, member: int, needs_truck: bool) -> None:
    number = unused_route(sub)
    save_for_undo(sub, number)
    sub.work.routes[number].size = 1
    positions_of(sub, number)[0].member = member
    refresh_route(sub, number, sub.counters.banned_types, needs_truck)
    book_route(sub, number, 1)


@device
def insert_member(sub: Subproblem, member: int) -> None:
    """Insert it at the cheapest position that is found, or else give it a route of its own."""
    counters, roads = sub.counters, sub.day.roads[sub.work.members[member].order]
    least_added = _cost_alone(sub, member)  # cents
    if CONTRACTS:
        least_added += (least_added * counters.overpay) >> 1
    allowance = TOLERANCE + sub.work.members[member].own_cost
    limit = ticks_of(sub.job.scale, least_added) - allowance  # a position's bound must be under this
    best_route, best_place, best, schedules = -1, 0, costing(BIG), 0
    for count in range(_list_candidates(sub, member, limit), 0, -1):
        key = _pop_best_candidate(sub, count)
        number, likeliest = key & MEMBER_MASK, (key >> MEMBER_BITS) & ((1 << PLACE_BITS) - 1)
        route, route_bound = sub.work.routes[number], key >> (MEMBER_BITS + PLACE_BITS)
        if route_bound >= limit or schedules >= MAX_SCHEDULES:
            break
        banned_types = counters.banned_types
        if route.vehicle_type != UNCOUNTED:  # the route may keep its own truck
            banned_types &= ~(1 << route.vehicle_type)
        surcharge = _vehicle_surcharge(sub, number, member, banned_types)
        counters.work += VEHICLE_WORK
        if surcharge >= BIG or not route.roads & roads:
            continue
        for turn in range(-1, route.size + 1):  # the likeliest position first, and then the others in sequence
            if route_bound + surcharge >= limit or schedules >= MAX_SCHEDULES:
                break
            place = likeliest if turn < 0 else turn
            inward, onward = new_arc_costs(sub, number, place, member)
            bound = inward + onward - positions_of(sub, number)[place].arc_cost - route.slack + surcharge
            if turn == likeliest or bound >= limit or max(inward, onward) > MAX_ARC_COST:
                continue
            if not draw(sub, POSITIONS_PER_BLINK) or (CONTRACTS and is_raised(sub.day.halt)):
                continue
            counters.work += POSITION_WORK
            work_before = counters.work
            found = evaluate_insertion(sub, number, place, member, banned_types, route.cost + least_added)
            if CONTRACTS and sub.stops.needs_schedule and counters.work > work_before:
                schedules += 1
            if found.cost < BIG:
                best_route, best_place, best, least_added = number, place, found, found.cost - route.cost
                limit = ticks_of(sub.job.scale, least_added) - allowance
    counters.work += INSERTION_WORK
    if best_route < 0:
        _open_route(sub, member, counters.overpay > 1)
    else:
        make_insertion(sub, best_route, best_place, member, best)


@device
def _pays(sub: Subproblem, number: int) -> bool:
    """Whether a route has orders enough, and costs no more than they would without it."""
    route, positions, lone_cost = sub.work.routes[number], positions_of(sub, number), 0
    for place in range(route.size):
        lone_cost += sub.day.lone_cost[sub.work.members[positions[place].member].order]
    is_just_a_lone_order = route.size == 1 and route.cost == lone_cost and route.vehicle_type == UNCOUNTED
    return is_just_a_lone_order or (route.cost <= lone_cost and route.size >= sub.day.min_orders)


@device
def dissolve_losing_routes(sub: Subproblem) -> None:
    """Where carriers are cheap, a truck has to be opened at a loss. Those that have not come to pay are dissolved."""
    for slot in range(sub.counters.changed_routes):
        number = sub.work.undo_log[slot].route
        size = sub.work.routes[number].size
        if not size or _pays(sub, number):
            continue
        book_route(sub, number, -1)
        for place in range(size):
            sub.work.dissolved[place] = positions_of(sub, number)[place].member
        sub.work.routes[number].size = 0
        update_load(sub, number)
        for place in range(size):
            _open_route(sub, sub.work.dissolved[place], False)
