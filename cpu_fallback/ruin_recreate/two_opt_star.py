"""2-opt* (Potvin and Rousseau, 1995): swap the tails of two routes, here at the places where the ruin has cut them.

No run of insertions does that to long routes. A swap with an empty route splits a route in two. Twin of
`two_opt_star.cuh`.
"""

from cpu_fallback.intrinsics import device
from cpu_fallback.ruin_recreate.ruin import REFRESH_WORK
from cpu_fallback.ruin_recreate.subproblem import (
    MAX_ARC_COST,
    Subproblem,
    arc_costs,
    book_route,
    draw,
    positions_of,
    refresh_route,
    save_for_undo,
    unused_route,
    update_load,
)

ANTS_PER_SWAP = 4  # so that most ants remain plain SISR
SWAPS_PER_SPLIT = 8  # a split costs a truck, and so seldom pays


@device
def _can_join(sub: Subproblem, front: int, head_size: int, back: int, tail_start: int) -> bool:
    """Whether the head of one route might go on with the tail of another."""
    tail_size = sub.work.routes[back].size - tail_start
    if not head_size or not tail_size:
        return True
    outer, inner = positions_of(sub, front)[head_size - 1].member, positions_of(sub, back)[tail_start].member
    return head_size + tail_size <= sub.job.max_route_size and arc_costs(sub, outer, inner).onward <= MAX_ARC_COST


@device
def maybe_swap_tails(sub: Subproblem) -> bool:
    """Returns whether the routes are still feasible. If they are not, the move must be taken back."""
    if draw(sub, ANTS_PER_SWAP):
        return True
    routes = sub.work.routes
    is_split = not draw(sub, SWAPS_PER_SPLIT) or sub.counters.changed_routes < 2
    one, other = sub.work.undo_log[0].route, unused_route(sub) if is_split else sub.work.undo_log[1].route
    head = min(routes[one].cut_at, routes[one].size)
    other_head = 0 if is_split else min(routes[other].cut_at, routes[other].size)
    tail, other_tail = routes[one].size - head, routes[other].size - other_head
    if head + other_head == 0 or tail + other_tail == 0:  # the swap would change nothing
        return True
    if not (_can_join(sub, one, head, other, other_head) and _can_join(sub, other, other_head, one, head)):
        return True
    save_for_undo(sub, other)
    ours, theirs = positions_of(sub, one), positions_of(sub, other)
    for step in range(max(tail, other_tail)):  # what the shorter tail lacks lands beyond the other route's new end
        place, other_place = head + step, other_head + step
        ours[place].member, theirs[other_place].member = theirs[other_place].member, ours[place].member
    is_feasible = True
    for side in range(2):
        number, size = (other, other_head + tail) if side else (one, head + other_tail)
        if routes[number].size:
            book_route(sub, number, -1)
        routes[number].size = size if is_feasible else 0
        update_load(sub, number)
        if routes[number].size:
            sub.counters.work += REFRESH_WORK * size
            is_feasible = refresh_route(sub, number, sub.counters.banned_types, False) and routes[number].roads != 0
            if is_feasible:
                book_route(sub, number, 1)
            else:
                routes[number].size = 0
    return is_feasible
