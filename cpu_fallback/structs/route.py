"""What is kept of a route, so that one more order joins it in constant time.

A route is nested: its first order is the outermost, loaded first and unloaded last. Each later order rides inside the
one before, and the line haul lies inside the last.
"""

from typing import NamedTuple

from cpu_fallback.structs.fields import Int32, Int32Array, Int64Array


class Arc(NamedTuple):
    """The two legs that join an order to the one just inside it: one in collection, and one in distribution."""

    pick_s: Int32  # seconds from the outer order's last pickup to the inner order's first
    drop_s: Int32  # seconds from the inner order's last delivery to the outer order's first
    metres: Int32  # of both legs; -1 where the matrix lacks one
    separate_visits: Int32  # bit 0 is set if the first leg goes to another place, and bit 1 if the second does


class OuterSegments(NamedTuple):
    """The first orders of a route as two time-window segments, with a gap between them for the further orders."""

    ready: Int32  # the earliest moment at which the collection can end
    leave: Int32  # the latest moment at which it can end with no more waiting
    opens: Int32  # the earliest moment at which the distribution can start with no more waiting
    closes: Int32  # the latest moment at which it can start
    wait: Int32  # seconds of waiting within the two that no start avoids


class InnerSegments(NamedTuple):
    """The last orders of a route, as if they were one Order with many stops."""

    pick_early: Int32  # the earliest moment at which their pickups can start with the least waiting
    pick_late: Int32  # the latest moment at which they can start
    pick_time: Int32  # seconds from that start to their end
    drop_early: Int32  # the earliest moment at which their deliveries can start with the least waiting
    drop_late: Int32  # the latest moment at which they can start
    drop_time: Int32  # seconds from that start to their end
    wait: Int32  # seconds of waiting within the two that no start avoids


class Totals(NamedTuple):
    """The sums over a route's orders and arcs, without its line haul."""

    pick_drive: Int32  # seconds of driving in collection
    drop_drive: Int32  # seconds of driving in distribution
    pallets: Int32  # thousandths of a pallet
    weight: Int32  # grams
    length: Int32  # millimetres
    volume: Int32  # litres
    size: Int32  # the load in the measure that binds most
    service: Int32  # seconds
    stops: Int32  # how many
    visits: Int32  # how many
    metres: int  # driven in collection and distribution
    needs: Int32  # the union of the orders' bits
    excluded_groups: Int32  # the union of the orders' bits


class RouteState(NamedTuple):
    """With its first and its last order, this is all that the fast evaluation needs of a route."""

    totals: Totals  # of all its orders
    times: OuterSegments  # of all its orders


class Routes(NamedTuple):
    """A list of routes. Where ants hand routes in, each has a slot of one width, and an empty slot has size 0."""

    start: Int32Array  # per route, its first place in `orders`
    size: Int32Array  # per route, how many orders it has
    orders: Int32Array  # route after route, each from its outermost order
    saving: Int64Array  # per route, in cents: the lone costs of its orders less its own cost
    primal: Int32Array  # per route, its value in the master problem, as a share


class CostingJob(NamedTuple):
    """The job of `cost_routes`."""

    cost: Int64Array  # per route, in cents; -1 where it breaks a rule
    lower_bound: Int64Array  # per route, in cents. It is below the cost only where the scheduler is in doubt.
    banned_types: int  # a bit for each counted type that may not be taken
