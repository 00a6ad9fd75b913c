"""Evaluate and make the insertion of a member at one position of a route. Twin of `insertion.cuh`.

The evaluation takes constant time, by concatenating the segments of the route's prefix, the member, and the route's
suffix (Savelsbergh, 1992; Vidal and others, 2013). Prefixes and suffixes are worked out only when they are asked for.
"""

from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.intrinsics import device
from cpu_fallback.route.exact_evaluation import Evaluation, costing
from cpu_fallback.route.fast_evaluation import FEASIBLE, evaluate_fast, is_short_enough
from cpu_fallback.route.segments import (
    concatenate_inside,
    concatenate_outside,
    inner_segments_of,
    route_of_one,
    with_arc,
    with_order,
)
from cpu_fallback.ruin_recreate.subproblem import (
    Subproblem,
    arc_costs,
    arc_of,
    book_route,
    evaluate_sequence,
    order_of,
    positions_of,
    save_for_undo,
    update_load,
)
from cpu_fallback.structs.route import InnerSegments, OuterSegments, RouteState, Totals
from cpu_fallback.structs.units import BIG
from cpu_fallback.variant import CONTRACTS


@device
def new_arc_costs(sub: Subproblem, number: int, place: int, member: int) -> tuple[int, int]:
    """Of the arcs into the member and out of it, if it took that position."""
    positions = positions_of(sub, number)
    outer = positions[place - 1].member if place else sub.end
    return arc_costs(sub, member, outer).inward, arc_costs(sub, member, positions[place].member).onward


@device
def _prefix(sub: Subproblem, number: int, place: int) -> OuterSegments:
    """Of the members before a position, of which there is at least one."""
    route, positions, members = sub.work.routes[number], positions_of(sub, number), sub.work.members
    known = max(1, route.known_prefixes)
    outer = positions[min(known, place) - 1].member
    if not route.known_prefixes:
        members[outer].prefix = route_of_one(order_of(sub, outer)).times
    prefix = members[outer].prefix
    for later in range(known, place):
        inner = positions[later].member
        prefix = concatenate_inside(sub.day, prefix, arc_of(sub, outer, inner), order_of(sub, inner))[0]
        members[inner].prefix, outer = prefix, inner
    route.known_prefixes = max(known, place)
    return prefix


@device
def _suffix(sub: Subproblem, number: int, place: int) -> InnerSegments:
    """Of the members from a position on, of which there is at least one."""
    route, positions, members = sub.work.routes[number], positions_of(sub, number), sub.work.members
    size, known = route.size, max(1, route.known_suffixes)
    inner = positions[max(size - known, place)].member
    if not route.known_suffixes:
        members[inner].suffix = inner_segments_of(order_of(sub, inner))
    suffix = members[inner].suffix
    for earlier in range(size - known - 1, place - 1, -1):
        outer = positions[earlier].member
        suffix = concatenate_outside(sub.day, order_of(sub, outer), arc_of(sub, outer, inner), suffix)
        members[outer].suffix, inner = suffix, outer
    route.known_suffixes = max(known, size - place)
    return suffix


@device
def _totals_with(sub: Subproblem, number: int, place: int, member: int) -> Totals:
    route, positions = sub.work.routes[number], positions_of(sub, number)
    totals = with_order(route.totals, order_of(sub, member))
    if place:
        totals = with_arc(totals, arc_of(sub, positions[place - 1].member, member), 1)
    if place < route.size:
        totals = with_arc(totals, arc_of(sub, member, positions[place].member), 1)
        if place:
            totals = with_arc(totals, arc_of(sub, positions[place - 1].member, positions[place].member), -1)
    return totals


@device
def evaluate_insertion(
    sub: Subproblem, number: int, place: int, member: int, banned_types: int, ceiling: int
) -> Evaluation:
    """The route with the member at that position. It costs BIG if it breaks a rule, or reaches the ceiling."""
    day, positions, members = sub.day, positions_of(sub, number), sub.work.members
    size, totals = sub.work.routes[number].size, _totals_with(sub, number, place, member)
    if not is_short_enough(day, totals):
        return costing(BIG)
    times, is_in_time = route_of_one(order_of(sub, member)).times, True
    if place:
        arc = arc_of(sub, positions[place - 1].member, member)
        times, is_in_time = concatenate_inside(day, _prefix(sub, number, place), arc, order_of(sub, member))
    if is_in_time and place < size:
        arc = arc_of(sub, member, positions[place].member)
        times, is_in_time = concatenate_inside(day, times, arc, _suffix(sub, number, place))
    if not is_in_time:
        return costing(BIG)
    first = members[positions[0].member if place else member].order
    last = members[positions[size - 1].member if place < size else member].order
    state = RouteState(totals, times)
    verdict, cost = evaluate_fast(day, first, day.orders[first], state, day.orders[last])
    if verdict != FEASIBLE or cost >= ceiling:
        return costing(BIG)
    if CONTRACTS:
        if sub.stops.needs_schedule:
            for old_place in range(size):
                new_place = old_place + 1 if old_place >= place else old_place
                sub.work.sequence[new_place] = members[positions[old_place].member].order
            sub.work.sequence[place] = members[member].order
        return evaluate_sequence(sub, size + 1, first, last, state, banned_types, ceiling)
    return costing(cost)


@device
def make_insertion(sub: Subproblem, number: int, place: int, member: int, found: Evaluation) -> None:
    save_for_undo(sub, number)
    book_route(sub, number, -1)
    route, positions, scale = sub.work.routes[number], positions_of(sub, number), sub.job.scale
    size, (inward, onward) = route.size, new_arc_costs(sub, number, place, member)
    added = ticks_of(scale, found.cost - found.timing_cost) - ticks_of(scale, route.cost - route.timing_cost)
    route.slack += added - (inward + onward - positions[place].arc_cost) - sub.work.members[member].own_cost
    route.totals = _totals_with(sub, number, place, member)
    route.roads &= sub.day.roads[sub.work.members[member].order]
    route.cost, route.timing_cost, route.vehicle_type = found.cost, found.timing_cost, found.vehicle_type
    for later in range(size, place - 1, -1):
        positions[later + 1] = positions[later]
    positions[place].member, positions[place].arc_cost, positions[place + 1].arc_cost = member, inward, onward
    route.size = size + 1
    route.known_prefixes = min(route.known_prefixes, place)
    route.known_suffixes = min(route.known_suffixes, size - place)
    sub.work.members[member].route = number
    update_load(sub, number)
    book_route(sub, number, 1)
