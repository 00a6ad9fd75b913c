"""The job and the workspace of the ruin-and-recreate search.

It works on a subproblem: some routes of one solution. The orders of those routes are its members, and are numbered
from 0 within it. The member after the last stands for either end of a route.
"""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32, Int32Array, Int64Array
from cpu_fallback.structs.route import Arc, InnerSegments, OuterSegments, Totals
from cpu_fallback.structs.units import PADDING, TickScale

MEMBER_BITS = 10  # a sort key ends in a member or a route, so a subproblem has at most 2^10 members
MAX_PHEROMONE = 4096  # on an order. An ant starts at an order with a chance in proportion to its pheromone.


class RuinRecreateJob(NamedTuple):
    """One launch, in which each item is a subproblem. No route is in two subproblems."""

    first_orders: Int32Array  # of each route, subproblem after subproblem
    start: Int32Array  # per subproblem, its first route in that list
    solution: Int32Array  # per subproblem, the number of the solution that it is cut from
    ants_run: Int64Array  # per item, the ants of all launches so far
    pheromone: Int32Array  # per solution and order
    true_lone_cost: Int64Array  # per order, in cents. The day's own may be lower for an unassigned order.
    spare_trucks: Int32Array  # per subproblem and counted type, the unused trucks that it may take
    scale: TickScale  # of this day
    offset: int  # the first subproblem of this launch
    max_route_size: int  # no feasible route has more orders
    key: int  # of the random numbers
    temperature: int  # ticks of added cost that halve an ant's chance of being accepted
    work_per_member: int  # ants run until they have done so much work, counted in positions priced
    deposit: int  # of pheromone, on each order that an improving ant has removed
    packing_reward: int  # ticks that a counted truck is taken to save when full, and a quarter of that when half full
    opens_at_a_loss: int  # 1 if some ants are to open trucks that cost more than their first order's lone cost


@dataclass
class Member:
    prefix: OuterSegments  # of its route, from the first order to this one
    suffix: InnerSegments  # of its route, from this order to the last
    order: Int32  # the day's number for it
    own_cost: Int32  # ticks: a lower bound on what its own stops and legs add to any route
    route: Int32  # the number of its route, or -1 while it is removed


@dataclass
class Route:
    totals: Totals  # of its orders and arcs
    roads: int  # a bit for each road that all its orders may use
    cost: int  # cents
    timing_cost: int  # the cents of that which only a schedule shows. An insertion is taken not to lower them.
    slack: int  # ticks of its other cost beyond its arc costs and own costs. An insertion might save them.
    vehicle_type: Int32  # its counted type, or UNCOUNTED
    size: Int32  # its members; 0 if the route is not in use
    known_prefixes: Int32  # so many of its first members have a `prefix` that is up to date
    known_suffixes: Int32  # so many of its last members have a `suffix` that is up to date
    is_changed: Int32  # 1 once the present ant has changed it
    cut_at: Int32  # the position from which the present ant has removed a string


@dataclass
class Position:
    """A place in a route's sequence. The one after its last member holds the end of the route."""

    member: Int32  # the one at this place
    arc_cost: Int32  # ticks, of the arc into it


@dataclass
class ArcCosts:
    """Lower bounds, in ticks, on what the arcs between a member and another add to a route."""

    inward: Int32  # from the other to this member
    onward: Int32  # from this member to the other


@dataclass
class UndoEntry:
    before: Route  # as it was before the present ant changed it
    route: Int32  # its number


@dataclass
class Counters:
    """The search's running state. A GPU keeps it in shared memory."""

    cost_change: int  # cents, by the present ant so far
    work: int  # done by all ants so far, counted in positions priced
    key: int  # of this subproblem's random numbers
    draws: int  # random numbers used so far
    banned_types: int  # a bit for each counted type that has no truck left
    routes: Int32  # those with a higher number have never been in use
    changed_routes: Int32  # entries in the undo log
    saved_positions: Int32  # entries in `undo_positions`
    removed: Int32  # members that the present ant has removed
    overpay: Int32  # the present ant pays up to so many halves of an order's lone cost beyond it


class SubproblemSize(NamedTuple):
    """The host sizes a Workspace by this."""

    members: int  # of the largest subproblem
    max_route_size: int  # as in the job


def _per_member(size: SubproblemSize) -> int:
    """There are never more routes in use than members."""
    return size.members


def _per_member_and_end(size: SubproblemSize) -> int:
    return 2 * size.members


def _padded(size: SubproblemSize) -> int:
    return size.members + PADDING


def _per_pair(size: SubproblemSize) -> int:
    return size.members * (size.members + 1)


def _per_position(size: SubproblemSize) -> int:
    return size.members * (size.max_route_size + 1)


class Workspace(NamedTuple):
    members: Annotated[Any, ArrayOf(Member, _per_member)]  # per member
    routes: Annotated[Any, ArrayOf(Route, _per_member)]  # per route
    loads: Annotated[Any, ArrayOf("int32", _padded)]  # per route, its load; the highest int32 if it takes no order
    positions: Annotated[Any, ArrayOf(Position, _per_position)]  # per route, max_route_size + 1 of them
    arc_costs: Annotated[Any, ArrayOf(ArcCosts, _per_pair)]  # per member and other member or end
    arcs: Annotated[Any, ArrayOf(Arc, _per_pair)]  # per outer and inner member
    undo_log: Annotated[Any, ArrayOf(UndoEntry, _per_member)]  # the routes that the present ant has changed
    undo_positions: Annotated[Any, ArrayOf(Position, _per_member_and_end)]  # their old sequences, one after another
    removed: Annotated[Any, ArrayOf("int64", _per_member)]  # sort keys that each end in a removed member
    candidates: Annotated[Any, ArrayOf("int64", _per_member)]  # sort keys of the routes that might take a member
    dissolved: Annotated[Any, ArrayOf("int32", _per_member)]  # the members of a route that is being dissolved
    sequence: Annotated[Any, ArrayOf("int32", _per_member)]  # the orders of a route that is to be scheduled
    stride: int  # bytes from one item's workspace to the next
