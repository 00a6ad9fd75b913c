"""Build the successor graph: walk the index for the orders that can ride just inside one order.

The first launch counts an order's pairs by grade. The second writes as many of each grade as the
host has left in `grades`. Both walk from the order's own place in the index and wrap around, so that
when the graph is capped, equal orders do not all keep the same successors.
"""

from cpu_fallback.bundles import BINS, DayArrays, Graph, Index, Order, Pairing, Places, Spot
from cpu_fallback.native import device, quotient, stack
from cpu_fallback.route.link import gaps_of, link_of
from cpu_fallback.route.rules import any_can_hold, can_grow, least_haul
from cpu_fallback.route.truck import Truck, begin, extend


@device
def _gap(value: int, low: int, high: int) -> int:
    apart = max(0, max(low - value, value - high))
    return apart * apart


@device
def _may_hold(day: DayArrays, index: Index, node: int, head: Order, t: Truck, at: Spot) -> bool:
    box = index.boxes[node]
    pick = min(box.pick_by - t.times.ready, day.daily_drive)
    drop = min(t.times.closes - box.drop_from, day.daily_drive)
    if (
        (min(pick, drop) < 0)
        | (head.goods < box.goods_low)
        | (head.goods > box.goods_high)
        | (head.size + box.size > head.room)
        | (box.pick_early - t.times.leave > day.max_wait + day.daily_drive + day.setup)
    ):
        return False
    a, b = index.low[node], index.high[node]
    return (_gap(at.px, a.px, b.px) + _gap(at.py, a.py, b.py) + _gap(at.pz, a.pz, b.pz) <= pick * pick) & (
        _gap(at.dx, a.dx, b.dx) + _gap(at.dy, a.dy, b.dy) + _gap(at.dz, a.dz, b.dz) <= drop * drop
    )


@device
def pair_orders(item: int, day: DayArrays, places: Places, index: Index, graph: Graph, job: Pairing) -> None:
    order = job.offset + item
    head, at = day.orders[order], index.leaving[order]
    truck = begin(head)
    counted = stack(BINS, 0)
    for grade in range(BINS):
        counted[grade] = 0
    edge, full = graph.start[order] + 0, graph.start[order + 1] + 0 if job.fill else -1
    seen = 0
    for lap in range(2):
        low, high = (order + 1, day.count) if lap == 0 else (0, order)
        node = 0
        while node < index.nodes and seen < job.limit and edge != full:
            box = index.boxes[node]
            if box.end <= low or box.begin >= high or not _may_hold(day, index, node, head, truck, at):
                node = box.skip
                continue
            node += 1
            if box.skip != node:
                continue
            for other in range(max(box.begin, low), min(box.end, high)):
                if not _may_hold(day, index, index.nodes + other, head, truck, at):
                    continue
                k = day.orders[other]
                link, allowed = link_of(day, places, order, other)
                if not allowed:
                    continue
                pair, in_time = extend(day, truck, link, k)
                if not in_time or not can_grow(day, pair, k) or not any_can_hold(day, head.goods, pair.sums):
                    continue
                # The grade: the extra distance, as a share of that and the trip that it saves.
                extra = max(0, link.metres + k.haul_m - head.haul_m) >> 4
                grade = quotient(extra * BINS, extra + (k.haul_m >> 4) + 1)
                seen += 1
                counted[grade] += 1
                if job.fill and counted[grade] <= job.grades[order * BINS + grade]:
                    haul = least_haul(day, pair, k)
                    pick, drop = gaps_of(day, link)
                    graph.target[edge] = other
                    graph.pick_by[edge] = min(k.pick_late, k.drop_late - haul - k.pick_time) - pick
                    arrival = max(k.drop_early, k.pick_early + k.pick_time + haul)
                    graph.drop_from[edge] = arrival + k.drop_time + drop
                    graph.span[edge] = pick + k.pick_time + haul + k.drop_time + drop
                    graph.size[edge] = k.size
                    graph.pick_s[edge], graph.drop_s[edge], graph.metres[edge], graph.moves[edge] = link
                    edge += 1
    if not job.fill:
        for grade in range(BINS):
            job.grades[order * BINS + grade] = counted[grade]
