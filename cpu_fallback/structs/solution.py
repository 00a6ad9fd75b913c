"""A solution: where each order goes, and in which sequence each truck is loaded."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32, Int32Array, Int64Array

# The status of an order.
ON_TRUCK = 0
WITH_CARRIER = 1
UNASSIGNED = 2

NO_ORDER = -1  # follows the last order of a route
UNCOUNTED = -1  # stands for whichever is cheapest of the vehicle types that have no count


@dataclass
class Assignment:
    """One order's place in a solution. An order that is on no truck is a route of its own here."""

    saving: int  # at a route's first order, the cents that the route saves on its orders' lone costs; elsewhere 0
    first: Int32  # the first order of its route
    next: Int32  # the order that is loaded after it, or NO_ORDER
    vehicle_type: Int32  # at a route's first order, its number among the counted types; otherwise UNCOUNTED
    status: Int32  # ON_TRUCK, WITH_CARRIER or UNASSIGNED


class Solution(NamedTuple):
    """One solution, or several of the same day, one after another."""

    assignments: Annotated[Any, ArrayOf(Assignment)]  # per order


class CrossoverJob(NamedTuple):
    """The job of the kernels of the partition crossover. A component is named by its lowest order."""

    component: Int32Array  # per order, the lowest order that the routes of the two solutions connect it with
    extra_saving: Int64Array  # per component, the cents that the other solution saves there beyond the best
    extra_shipped: Int32Array  # per component, the orders that it ships there beyond the best
    has_changed: Int32Array  # one element, set while components are still growing
