"""The successor graph, and the k-d tree from which it is built."""

from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32, Int32Array

GRADES = 16  # classes of detour into which an order's successors are sorted, so that a cap keeps the best


class PointPair(NamedTuple):
    """A pickup and a delivery as points in space, scaled so that no drive takes fewer seconds than a distance here."""

    pick_x: Int32  # seconds
    pick_y: Int32  # seconds
    pick_z: Int32  # seconds
    drop_x: Int32  # seconds
    drop_y: Int32  # seconds
    drop_z: Int32  # seconds


class TreeNode(NamedTuple):
    """A range of orders, with the best that any of them has in each respect."""

    begin: Int32  # its first order
    end: Int32  # the order after its last
    skip: Int32  # the next node that is not below this one
    family_low: Int32  # the lowest family of goods
    family_high: Int32  # the highest
    size: Int32  # the smallest load
    pick_early: Int32  # the earliest moment at which a pickup window opens
    pick_by: Int32  # the latest moment at which pickups can start
    drop_from: Int32  # the earliest moment at which deliveries can end


class Tree(NamedTuple):
    """A k-d tree over goods, place, time and size. Its nodes are in depth-first order, then one for each order."""

    nodes: Annotated[Any, ArrayOf(TreeNode)]  # `node_count` of them, and then the orders'
    low: Annotated[
        Any, ArrayOf(PointPair)
    ]  # per node, the low corner of a box around first pickups and last deliveries
    high: Annotated[Any, ArrayOf(PointPair)]  # per node, the high corner
    leaving: Annotated[Any, ArrayOf(PointPair)]  # per order, its last pickup and its first delivery
    node_count: int  # without the orders'


class Graph(NamedTuple):
    """Per order, the orders that can ride just inside it, in compressed rows. All but `start` are per edge."""

    start: Int32Array  # per order, its first edge
    target: Int32Array  # the inner order
    pick_by: Int32Array  # the moment by which the collection so far must be able to end
    drop_from: Int32Array  # the moment until which the distribution so far must be able to wait
    span: Int32Array  # the seconds that must lie between those two
    size: Int32Array  # the inner order's load
    pick_s: Int32Array  # as in an Arc
    drop_s: Int32Array  # as in an Arc
    metres: Int32Array  # as in an Arc
    separate_visits: Int32Array  # as in an Arc


class PairingJob(NamedTuple):
    """The job of `pair_orders`."""

    grades: Int32Array  # per order and grade: the successors counted, or those to keep
    offset: int  # the first order of this launch
    limit: int  # an order stops looking once it has seen so many successors
    writes_edges: int  # 0 in the pass that only counts
