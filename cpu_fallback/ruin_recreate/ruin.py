"""Ruin: remove a string of orders from each of the routes that lie nearest to one order. Twin of `ruin.cuh`.

This is the adjacent string removal of SISR (Christiaens and Vanden Berghe, 2020), and the first two constants have
their values. It adds two things. The first route may be removed whole, the more likely the emptier it is. And each
ant takes up a few unassigned orders.
"""

from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.intrinsics import device, quotient
from cpu_fallback.ruin_recreate.subproblem import (
    INFEASIBLE_ARC,
    MEMBER_MASK,
    Subproblem,
    arc_costs,
    book_route,
    draw,
    order_of,
    positions_of,
    refresh_route,
    save_for_undo,
    update_load,
)
from cpu_fallback.structs.ruin_recreate import MEMBER_BITS
from cpu_fallback.structs.solution import UNASSIGNED, UNCOUNTED
from cpu_fallback.structs.units import BIG
from cpu_fallback.variant import CONTRACTS

MEAN_REMOVED = 10  # orders, by one ant
MAX_STRING = 10  # orders, from one route
UNASSIGNED_RETRIED = 3  # by one ant: few beside the orders that it removes to make room for them
REFRESH_WORK = 8  # for each member of a route that is worked out anew, counted in positions priced


@device
def _nearest_member(sub: Subproblem, seed: int, tie_breaker: int) -> int:
    """The member nearest to the seed on a route that this ant has not changed, or -1."""
    best = BIG
    for member in range(sub.end):
        distance = arc_costs(sub, seed, member).onward & (INFEASIBLE_ARC - 1)
        key = (distance << MEMBER_BITS) | (member ^ tie_breaker)
        if key < best:
            number = sub.work.members[member].route
            if number >= 0 and not sub.work.routes[number].is_changed:
                best = key
    return -1 if best == BIG else (best & MEMBER_MASK) ^ tie_breaker


@device
def _remove_member(sub: Subproblem, member: int) -> None:
    sub.work.removed[sub.counters.removed] = member
    sub.counters.removed += 1
    sub.work.members[member].route = -1


@device
def _remove_string(sub: Subproblem, member: int, is_whole_route: bool) -> None:
    """Remove a string that spans the member. Half of the strings are split: they spare a run in their middle."""
    number = sub.work.members[member].route
    route, positions = sub.work.routes[number], positions_of(sub, number)
    size, own_place = route.size, 0
    save_for_undo(sub, number)
    while positions[own_place].member != member:
        own_place += 1
    length, spared = size if is_whole_route else 1 + draw(sub, min(size, MAX_STRING)), 0
    if 1 < length < size and draw(sub, 2):
        spared = 1 + draw(sub, size - length)
    span = length + spared
    start = max(0, own_place - span + 1)
    start += draw(sub, min(own_place, size - span) - start + 1)
    first_spared = start + 1 + draw(sub, length - 1) if spared else start
    kept = start
    for place in range(start, size):
        if place < start + span and not first_spared <= place < first_spared + spared:
            _remove_member(sub, positions[place].member)
        else:
            positions[kept].member = positions[place].member
            kept += 1
    route.size, route.cut_at = kept, start
    sub.counters.work += REFRESH_WORK * size
    book_route(sub, number, -1)
    if kept and refresh_route(sub, number, sub.counters.banned_types, sub.counters.overpay > 0):
        book_route(sub, number, 1)
        return
    for place in range(kept):  # what is left waits too long, or has lost a shortcut of the matrix
        _remove_member(sub, positions[place].member)
    route.size = 0
    update_load(sub, number)


@device
def _remove_unassigned(sub: Subproblem) -> None:
    """Take up the first few unassigned orders from a random route on."""
    routes, wanted = sub.counters.routes, UNASSIGNED_RETRIED
    number = draw(sub, routes)
    for _ in range(routes):
        number = number + 1 if number + 1 < routes else 0
        route = sub.work.routes[number]
        if wanted and route.size == 1 and route.vehicle_type == UNCOUNTED and not route.is_changed:
            member = positions_of(sub, number)[0].member
            if sub.day.lone_status[sub.work.members[member].order] == UNASSIGNED:
                _remove_string(sub, member, True)
                wanted -= 1


@device
def ruin(sub: Subproblem, seed: int) -> None:
    seed_route, capacity = sub.work.routes[sub.work.members[seed].route], order_of(sub, seed).capacity
    longest = min(MAX_STRING, seed_route.size + 2)
    # SISR's floor(U(1, 4 x MEAN_REMOVED / (1 + longest))), with eight binary places.
    strings = 1 + (draw(sub, quotient(4 * MEAN_REMOVED << 8, 1 + longest) - 256) >> 8)
    tie_breaker = draw(sub, MEMBER_MASK + 1)
    removes_seed_route = draw(sub, 4 * capacity) < capacity - seed_route.totals.size
    member = seed
    while member >= 0:
        # Carriers leave many orders alone, and such an order counts as a string only one time in four.
        is_alone = sub.work.routes[sub.work.members[member].route].size == 1
        if not (CONTRACTS and is_alone and draw(sub, 4) > 0):
            strings -= 1
        _remove_string(sub, member, removes_seed_route and member == seed)
        member = _nearest_member(sub, seed, tie_breaker) if strings else -1
        sub.counters.work += sub.end >> 1
    if CONTRACTS and sub.day.may_leave_unassigned:
        _remove_unassigned(sub)


@device
def _sort_rank(sub: Subproblem, rule: int, member: int) -> int:
    """SISR's rules, with its weights of 4, 4, 2 and 1. The lone cost stands for the distance from the depot."""
    order = order_of(sub, member)
    lone_cost = ticks_of(sub.job.scale, sub.day.lone_cost[sub.work.members[member].order])
    if rule < 4:  # at random
        return 0
    if rule < 8:  # the largest first
        return -order.size
    if rule < 10:  # the farthest first
        return -lone_cost
    if rule < 11:  # the nearest first
        return lone_cost
    return order.pick_late - order.pick_early + order.drop_late - order.drop_early  # the tightest windows first


@device
def sort_removed(sub: Subproblem) -> None:
    """Put the removed members in the sequence in which they are to be inserted, by a rule drawn at random."""
    removed, rule = sub.work.removed, draw(sub, 13)
    for slot in range(sub.counters.removed):
        member = removed[slot]
        key, place = (((_sort_rank(sub, rule, member) << 16) | draw(sub, 1 << 16)) << MEMBER_BITS) | member, slot
        while place and removed[place - 1] > key:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = key
