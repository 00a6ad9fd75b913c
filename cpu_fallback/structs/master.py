"""The restricted master problem: the linear relaxation of set packing over a pool of routes.

It chooses routes so that their savings add up to the most, and no order is on more than one. That is the same as
set partitioning in which each order also has a column of its own, at its lone cost.
"""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32Array, Int64Array
from cpu_fallback.structs.units import ONE, TickScale

INDEX_BITS = 24  # a route's sort key ends in its index, so a pool holds at most 2^24 routes
SHORT_ROUTE = 4  # orders. RoutesByOrder holds a route up to this size in line, which covers most on the paper's days.
MAX_PRIMAL = 2 * ONE  # a cap at one would do part of the duals' work, and leave them too low


class Duals(NamedTuple):
    """An order's price is its lone cost less its dual. A route's reduced cost is its orders' duals less its saving."""

    of_order: Int32Array  # ticks
    scale: TickScale  # of this day


class SlotWidth(NamedTuple):
    """The job of `list_routes`."""

    width: int  # orders in a slot


class FilterJob(NamedTuple):
    """The job of the kernels that flag the routes of a list that are to be kept."""

    keys: Int64Array  # per route, its sort key
    set_hashes: Int64Array  # per route, a hash of its set of orders
    keep: Int64Array  # per route or sorted key: 2^32 + the route's size to keep it, and otherwise 0
    route_count: int  # in the list


class CopyJob(NamedTuple):
    """The job of `copy_routes`."""

    keys: Int64Array  # sorted keys of the routes
    ends: Int64Array  # the running sum of `FilterJob.keep`
    by_keys: int  # 1 copies the routes in the order of the keys
    routes_before: int  # that the target already has
    orders_before: int  # on those routes


class RankingJob(NamedTuple):
    """The job of the kernels that sort each order's routes by reduced cost."""

    keys: Int64Array  # per order of each route: the order, whether the route is long, its reduced cost, the route
    keep: Int64Array  # per route, as in a FilterJob
    key_count: int  # the orders of all routes together
    for_chains: int  # 1 lays the routes out for ejection chains: long ones after short ones, and with scores
    most: int  # routes to keep for each order
    threshold: int  # ticks of reduced cost from which a route is not kept


class RoutesByOrder(NamedTuple):
    """Per order, an entry for each route of the pool that serves it: the short, then the long, each best first."""

    start: Int32Array  # per order, its first entry
    first_long: Int32Array  # per order, its first entry for a long route
    route: Int32Array  # per entry
    score: Int32Array  # per entry, in ticks: the route's reduced cost less the ejection penalties of its orders
    second: Int32Array  # per entry, another order of the route
    third: Int32Array  # a further one, or `order_count` if there is none
    fourth: Int32Array  # a further one, or `order_count` if there is none
    order_count: int  # of the day
    penalty_share: int  # an order's ejection penalty is this share of its dual,
    max_penalty: int  # up to so many ticks


@dataclass
class StepCounter:
    """Each of the two kernels of a step reads one field and writes the other, so that no thread races another."""

    for_primal: int  # the number of the step, for `step_primal`
    for_dual: int  # the number of the step, for `step_dual`


class PrimalDualJob(NamedTuple):
    """The state of the primal-dual iteration."""

    saving: Int32Array  # per route, in ticks
    primal_iterate: Int32Array  # per route, as a share
    primal_anchor: Int32Array  # per route, the iterate at the last restart
    primal_reflected: Int32Array  # per route, twice its new value less the iterate
    dual_iterate: Int32Array  # per order, in ticks
    dual_anchor: Int32Array  # per order, the iterate at the last restart
    dual_step: Int32Array  # per order, the ticks by which its dual moves if it is covered once too often
    primal_step: Int64Array  # per size of route, the share by which its value moves for each tick, times ONE
    anchor_share: Int32Array  # per step k since the restart, 1 / (k + 2)
    counter: Annotated[Any, ArrayOf(StepCounter)]  # one element
    primal_weight: int  # the ticks of dual that count as much as a primal value of one
    route_count: int  # in the pool
    order_count: int  # of the day


class DivingJob(NamedTuple):
    """The job of the kernels of one round of a dive."""

    keys: Int64Array  # per route; once sorted, the highest primal value comes first
    claim: Int64Array  # per order, the best rank of any route that wants it
    is_fixed: Int32Array  # per order, 1 once it is on a fixed route
    keep: Int64Array  # per route, as in a FilterJob
    quota: int  # so many of the first routes try to be fixed,
    sure: int  # and so does any route with at least this primal value
