"""A subproblem's state, and the steps on it that ruining and recreating share. Twin of `subproblem.cuh`.

An ant changes routes in place. Before it first changes a route, it saves the route in an undo log, so that a move that
is not accepted can be taken back. `structs/ruin_recreate.py` declares the workspace.
"""

from typing import Any, NamedTuple

from cpu_fallback.fixed_point import random_below, ticks_of
from cpu_fallback.intrinsics import device, outlined, view
from cpu_fallback.route.arc import arc_between
from cpu_fallback.route.exact_evaluation import Evaluation, costing, evaluate_exact
from cpu_fallback.route.fast_evaluation import FEASIBLE, can_grow, evaluate_fast
from cpu_fallback.route.lower_bounds import arc_term, first_order_term, haul_term, order_term
from cpu_fallback.route.segments import extend, route_of_one
from cpu_fallback.structs.day import DayArrays, Order, Places
from cpu_fallback.structs.fields import Int32Array
from cpu_fallback.structs.route import Arc, RouteState
from cpu_fallback.structs.ruin_recreate import MEMBER_BITS, ArcCosts, Counters, RuinRecreateJob, Workspace
from cpu_fallback.structs.schedule import Stops
from cpu_fallback.structs.solution import UNCOUNTED
from cpu_fallback.structs.units import BIG
from cpu_fallback.variant import CONTRACTS

MAX_ARC_COST = 1 << 26  # ticks: twice the dearest lone cost that the scale allows
INFEASIBLE_ARC = 1 << 29  # is added to the cost of an arc that no route can have
TAKES_NO_ORDER = (1 << 31) - 1  # the load of a route that is empty or has its most orders
MEMBER_MASK = (1 << MEMBER_BITS) - 1
EVALUATION_WORK = 20  # of an exact evaluation without its schedules, counted in positions priced


class Subproblem(NamedTuple):
    day: DayArrays
    places: Places
    stops: Stops
    job: RuinRecreateJob
    work: Workspace
    counters: Counters
    spare_trucks: Int32Array  # per counted type
    end: int  # the number of members, which is also the member that stands for either end of a route


@device
def draw(sub: Subproblem, bound: int) -> int:
    """The subproblem's next random number below the bound."""
    sub.counters.draws += 1
    return random_below(sub.counters.key, sub.counters.draws, bound)


@device
def order_of(sub: Subproblem, member: int) -> Order:
    return sub.day.orders[sub.work.members[member].order]


@device
def positions_of(sub: Subproblem, number: int) -> Any:
    stride = sub.job.max_route_size + 1
    return view(sub.work.positions, number * stride, stride)


@device
def arc_of(sub: Subproblem, outer: int, inner: int) -> Arc:
    return sub.work.arcs[outer * sub.end + inner]


@device
def arc_costs(sub: Subproblem, member: int, other: int) -> ArcCosts:
    """Both directions lie in the member's own row, so that pricing its insertions reads that row alone."""
    return sub.work.arc_costs[member * (sub.end + 1) + other]


@device
def _clamped_ticks(sub: Subproblem, cents: int) -> int:
    return max(-2 * MAX_ARC_COST, min(ticks_of(sub.job.scale, max(cents, -(1 << 42))), MAX_ARC_COST))


@device
def table_arcs(sub: Subproblem, outer: int) -> None:
    """Work out the arcs from one member to all others, and their costs."""
    day, member = sub.day, sub.work.members[outer]
    head = day.orders[member.order]
    alone = route_of_one(head)
    member.own_cost = _clamped_ticks(sub, order_term(day, head))
    arc_costs(sub, outer, sub.end).inward = _clamped_ticks(sub, first_order_term(day, member.order, head))
    arc_costs(sub, outer, sub.end).onward = _clamped_ticks(sub, haul_term(day, head))
    for inner in range(sub.end):
        last = order_of(sub, inner)
        arc, is_allowed = arc_between(day, sub.places, member.order, sub.work.members[inner].order)
        pair, is_in_time = extend(day, alone, arc, last)
        cost = _clamped_ticks(sub, arc_term(day, arc)) if arc.metres >= 0 else MAX_ARC_COST
        if not (is_allowed & is_in_time & (pair.totals.size <= head.capacity) & can_grow(day, pair, last)):
            cost += INFEASIBLE_ARC
        arc_costs(sub, outer, inner).onward = arc_costs(sub, inner, outer).inward = cost
        sub.work.arcs[outer * sub.end + inner] = arc


@device
def update_load(sub: Subproblem, number: int) -> None:
    route = sub.work.routes[number]
    sub.work.loads[number] = route.totals.size if 0 < route.size < sub.job.max_route_size else TAKES_NO_ORDER


@device
def unused_route(sub: Subproblem) -> int:
    """Some member must be removed at this moment, or every route could be in use."""
    number = 0
    while number < sub.counters.routes and sub.work.routes[number].size:
        number += 1
    if number == sub.counters.routes:
        sub.counters.routes += 1
        sub.work.routes[number].size = sub.work.routes[number].is_changed = 0
        update_load(sub, number)
    return number


@device
def take_trucks(sub: Subproblem, vehicle_type: int, trucks: int) -> None:
    """Take so many trucks of a type from the spare ones. A negative number gives them back."""
    if CONTRACTS and vehicle_type != UNCOUNTED:
        sub.spare_trucks[vehicle_type] -= trucks
        others = sub.counters.banned_types & ~(1 << vehicle_type)
        sub.counters.banned_types = others | ((sub.spare_trucks[vehicle_type] <= 0) << vehicle_type)


@device
def book_route(sub: Subproblem, number: int, sign: int) -> None:
    """Charge the ant for a route and its truck if the sign is 1, and refund both if it is -1."""
    sub.counters.cost_change += sign * sub.work.routes[number].cost
    take_trucks(sub, sub.work.routes[number].vehicle_type, sign)


@device
def evaluate_sequence(
    sub: Subproblem, size: int, first: int, last: int, state: RouteState, banned_types: int, ceiling: int
) -> Evaluation:
    """The exact evaluation of the route in `work.sequence`. That need be filled only if the day needs schedules."""
    orders = sub.work.sequence
    found = evaluate_exact(sub.day, sub.places, sub.stops, orders, size, first, last, state, banned_types, ceiling)
    sub.counters.work += EVALUATION_WORK + found.work
    return found


@(outlined if CONTRACTS else device)  # under contracts, four copies of it would double the time to compile
def refresh_route(sub: Subproblem, number: int, banned_types: int, needs_truck: bool) -> bool:
    """Work out all else about a route from its members. Returns whether it is feasible.

    A route of one member goes whichever way is cheapest, which may be with a carrier or not at all. With `needs_truck`
    it takes a truck if it can, so that others may join it.
    """
    day, route, positions, members = sub.day, sub.work.routes[number], positions_of(sub, number), sub.work.members
    size, outer = route.size, positions[0].member
    first = members[outer].order
    state, roads = route_of_one(day.orders[first]), day.roads[first]
    route.vehicle_type = UNCOUNTED
    positions[0].arc_cost = arc_costs(sub, outer, sub.end).inward
    members[outer].prefix, members[outer].route = state.times, number
    accounted = positions[0].arc_cost + members[outer].own_cost
    for place in range(1, size):
        inner = positions[place].member
        arc_cost = positions[place].arc_cost = arc_costs(sub, outer, inner).onward
        state, is_in_time = extend(day, state, arc_of(sub, outer, inner), order_of(sub, inner))
        if (arc_cost > MAX_ARC_COST) | (not is_in_time):
            return False
        roads &= day.roads[members[inner].order]
        accounted += arc_cost + members[inner].own_cost
        members[inner].prefix, members[inner].route = state.times, number
        outer = inner
    positions[size].member, positions[size].arc_cost = sub.end, arc_costs(sub, outer, sub.end).onward
    found = costing(day.lone_cost[first])
    if size > 1:
        verdict, cost = evaluate_fast(day, first, day.orders[first], state, order_of(sub, outer))
        if verdict != FEASIBLE:
            return False
        found = costing(cost)
    if CONTRACTS and (size > 1 or needs_truck or (day.counted_types and day.min_orders == 1)):
        for place in range(size if sub.stops.needs_schedule else 0):
            sub.work.sequence[place] = members[positions[place].member].order
        ceiling = BIG if size > 1 or needs_truck else found.cost
        exact = evaluate_sequence(sub, size, first, members[outer].order, state, banned_types, ceiling)
        if exact.cost < BIG:
            found = exact
        elif size > 1:
            return False
    route.totals, route.roads, route.vehicle_type = state.totals, roads, found.vehicle_type
    route.cost, route.timing_cost = found.cost, found.timing_cost
    route.slack = ticks_of(sub.job.scale, found.cost - found.timing_cost) - accounted - positions[size].arc_cost
    route.known_prefixes, route.known_suffixes = size, 0
    update_load(sub, number)
    return True


@device
def save_for_undo(sub: Subproblem, number: int) -> None:
    """Call this before every change to a route."""
    route, counters = sub.work.routes[number], sub.counters
    if route.is_changed:
        return
    entry = sub.work.undo_log[counters.changed_routes]
    entry.route, entry.before = number, route
    counters.changed_routes += 1
    route.is_changed = 1
    if route.size:
        positions, saved = (
            positions_of(sub, number),
            view(sub.work.undo_positions, counters.saved_positions, route.size + 1),
        )
        for place in range(route.size + 1):
            saved[place] = positions[place]
        counters.saved_positions += route.size + 1


@device
def _undo(sub: Subproblem) -> None:
    saved = 0
    for slot in range(sub.counters.changed_routes):
        entry = sub.work.undo_log[slot]
        number, route, size = entry.route, sub.work.routes[entry.route], entry.before.size
        if route.size:
            take_trucks(sub, route.vehicle_type, -1)
        sub.work.routes[number] = entry.before
        route.known_prefixes = route.known_suffixes = 0
        if size:
            take_trucks(sub, route.vehicle_type, 1)
            positions = positions_of(sub, number)
            for place in range(size + 1):
                positions[place] = sub.work.undo_positions[saved + place]
            for place in range(size):
                sub.work.members[positions[place].member].route = number
            saved += size + 1
        update_load(sub, number)


@device
def finish_move(sub: Subproblem, is_accepted: bool) -> None:
    """Keep the present ant's changes, or take them back."""
    counters = sub.counters
    if is_accepted:
        for slot in range(counters.changed_routes):
            sub.work.routes[sub.work.undo_log[slot].route].is_changed = 0
    else:
        _undo(sub)
    counters.changed_routes = counters.saved_positions = counters.removed = counters.cost_change = 0
