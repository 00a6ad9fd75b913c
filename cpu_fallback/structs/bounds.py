"""The jobs of the searches that give lower bounds: completion bounds, route enumeration, and ng-routes."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32, Int32Array, Int64Array
from cpu_fallback.structs.route import RouteState
from cpu_fallback.structs.units import TickScale

LAYERS = 5  # completion bounds are kept for 0, 1, 2, 3 and any number of further orders; few routes need more
TIME_BUCKETS = 4  # into which the timed completion bounds cut each window; their tables grow with its square
SEARCH_DEPTH = 32  # the enumeration gives up at a longer route. Its stack then takes 4 KB of shared memory.
ROOT_BUNCH = 16  # so many neighbouring roots of the enumeration stay together, for the sake of the cache
NO_PATH = 1 << 29  # the cost of a path that does not exist; the sum of two still fits 32 bits
GRAIN_BITS = 4  # ng-routes count money in grains of 16 ticks, so that an arc cost leaves room for a rank
MAX_TERM = 1 << 22  # grains. Each term of a cost is cut to this, so that a route of 128 orders stays within 32 bits.
RANK_BITS = 6  # an ng arc cost ends in so many bits: the inner order's rank among the outer order's neighbours,
NO_NEIGHBOUR = 63  # or this


class CompletionJob(NamedTuple):
    """The job of `bound_completions`."""

    before: Int64Array  # per order and load units of room: a lower bound, in cents, on what ending or going on adds
    after: Int64Array  # the same, with one more order allowed
    price: Int64Array  # per order, in cents
    pick_by: Int32Array  # per order and layer: so many orders can follow only if the collection ends by this moment,
    drop_from: Int32Array  # and only if the distribution can wait until this one
    depth: int  # the further orders that `after` allows


class TimedCompletionJob(NamedTuple):
    """The job of `bound_timed_completions`."""

    before: Int32Array  # per order, pair of time buckets and load units of room: as in a CompletionJob, but shifted
    after: Int32Array  # the same, with one more order allowed
    was_changed: Int32Array  # per order, 1 if the last launch changed its bounds
    is_changed: Int32Array  # per order, 1 if this launch does
    price: Int64Array  # per order, in cents
    leading: Int64Array  # per order: a lower bound, in cents, on the reduced cost of the routes that it leads
    shift: int  # the tables hold cents shifted right by so many bits
    depth: int  # the further orders that `after` allows


@dataclass
class SearchNode:
    """A partial route on the enumeration's stack."""

    state: RouteState  # of its orders
    lower_bound: int  # cents: no more than its reduced cost without a line haul
    price: int  # cents, the sum over its orders
    lone_cost: int  # cents, the sum over its orders
    roads: int  # a bit for each road that all its orders may use
    room: Int32  # load units that are left
    order: Int32  # its last order
    chunk: Int32  # the first edge of the chunk of that order's edges that is being tried
    untried: Int32  # a bit for each edge of the chunk that is still to be tried


class EnumerationJob(NamedTuple):
    """The job of `enumerate_routes`. A root is an edge of the graph, and so the first two orders of a route."""

    price: Int64Array  # per order, in cents
    completions: Int64Array  # the tables of a CompletionJob, layer after layer
    pick_by: Int32Array  # as in a CompletionJob
    drop_from: Int32Array  # as in a CompletionJob
    correction: Int64Array  # per order, in cents: the least reduced cost per order of any route through it, or 0
    threshold: Int64Array  # per order, in cents: the routes that it leads are wanted up to this reduced cost
    found: Int64Array  # per root of the launch, how many routes are wanted; when they are listed, the running sum
    visits: Int64Array  # one element: the nodes that the launch has visited
    doubts: Int64Array  # one element: the routes whose cost the scheduler could not settle
    timed_completions: Int32Array  # the table of a TimedCompletionJob
    visits_by_order: Int64Array  # with that table: per order, the nodes visited on the routes that it leads
    shift: int  # of that table, or -1 if there is none
    edges: int  # of the graph
    offset: int  # the roots that earlier launches have taken
    stride: int  # from one bunch of roots to the next, so that the first launches are a fair sample
    width: int  # the most orders on a route, and of a slot
    root_limit: int  # nodes that one root may visit
    lists_all: int  # 1 hands in every wanted route, and 0 the best of each root
    launch_limit: int  # nodes. Past it, or once a root passes its own limit, the launch is given up.


@dataclass
class NgLabel:
    """A partial ng-route, from some order inwards. In each field up to `orders`, less is better.

    It fills one CPU vector, so that one instruction compares two labels.
    """

    cost: Int32  # its reduced cost, in grains of 16 ticks
    minus_latest: Int32  # minus the latest moment at which its collection can start
    earliest_end: Int32  # the earliest moment at which its distribution can end
    span: Int32  # the least seconds between those two, without rests
    pick_drive: Int32  # seconds of driving in collection
    drop_drive: Int32  # seconds of driving in distribution
    driving: Int32  # seconds of driving in all
    visits: Int32  # how many
    size: Int32  # its load
    orders: Int32  # how many
    memory: Int32  # a bit for each neighbour of its outermost order that it may not visit again
    parent: Int32  # the label that it extends, within that label's level; -1 for none
    unused_1: Int32  # padding
    unused_2: Int32  # padding
    unused_3: Int32  # padding
    unused_4: Int32  # padding


@dataclass
class NgBucket:
    """The state of the labels that have one outermost order and one level of load."""

    candidate: NgLabel  # the label that is being made
    least_use: NgLabel  # what any label of this order uses up, at the least
    labels: Int32  # how many are kept
    threshold: Int32  # grains: no label that costs as much is needed


class NgJob(NamedTuple):
    """The job of the ng-route kernels. Money is in grains of 16 ticks, rounded so that no cost is too high."""

    arc_costs: Int32Array  # per outer and inner order, shifted by RANK_BITS; NO_PATH or more if no route has the pair
    neighbours: Int32Array  # per order, the orders that a label remembers while it is there
    kin: Int32Array  # per order; two neighbours in a route that have one number here can change places
    family: Int32Array  # per order, the first order of its family and the one after the last
    order_levels: Int32Array  # per order, the levels of load that it takes, which is at least one
    vehicle_levels: Int32Array  # per vehicle, the highest level that it can carry
    price: Int32Array  # per order
    labels: Annotated[Any, ArrayOf(NgLabel)]  # per level and order, `room` labels and a spare, the cheapest first
    label_count: Int32Array  # per level and order
    least_cost: Int32Array  # per level and order, the cost of its cheapest label, or NO_PATH
    completions: Int32Array  # the `least_cost` of an inward pass, which prunes a strict pass
    reduced_cost: Int32Array  # per order and level, the least of any ng-route that it leads, or NO_PATH
    work: Int64Array  # per order, the labels that it has weighed
    scale: TickScale  # of this day
    neighbour_count: int  # of each order
    room: int  # for labels in a bucket
    levels: int  # of load; the highest that any vehicle can carry
    level: int  # that this launch fills
    is_inward: int  # 1 builds routes from their first order inwards, over transposed arc costs
    is_strict: int  # 1 keeps the windows and the limits. Otherwise a label keeps only the load.
    forgetting_cost: int  # grains that the bound is taken to lose if merging two labels forgets a neighbour
    width: int  # orders in a slot of the routes that are handed in
