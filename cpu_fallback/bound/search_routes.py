"""The exhaustive search: every feasible route that starts with one edge and is cheap enough.

A branch is cut only by a rule that no further order can mend, or by the completion floor.
"""

from typing import NamedTuple

from cpu_fallback.bound.cells import cell_of
from cpu_fallback.bound.tolls import toll
from cpu_fallback.bundles import BUNCH, LAYERS, SEARCH_DEPTH, UNITS, DayArrays, Graph, Places, Routes, Searching, Stops
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.native import BIG, VECTOR, atomic_add, atomic_min, device, is_raised, quotient, stack, trailing_zeros
from cpu_fallback.route.deal import confirmed
from cpu_fallback.route.floors import opening_floor, own_floor
from cpu_fallback.route.rules import DEAD, FEASIBLE, appraise
from cpu_fallback.route.truck import begin, follow, holds, sift

WORK_BITS = 5  # a visit takes as long as 2^5 units of a Deal's work


class Level(NamedTuple):
    """What the search keeps of a prefix, beside its truck."""

    floor: int  # under its reduced cost, line haul apart
    price: int
    lone: int
    roads: int
    units: int  # of room left


@device
def search_routes(
    item: int, day: DayArrays, places: Places, stops: Stops, graph: Graph, out: Routes, job: Searching
) -> None:
    bunches = quotient(job.edges + BUNCH - 1, BUNCH)
    bunch = quotient(job.offset + item, BUNCH) * job.stride
    root = (bunch - quotient(bunch, bunches) * bunches) * BUNCH + ((job.offset + item) & (BUNCH - 1))
    slot = item
    if job.listing:
        slot = job.found[item - 1] if item else 0
    else:
        out.size[item] = job.found[item] = 0
    if root >= job.edges or job.visits[0] > job.launch_limit:
        return
    first, high = 0, day.count - 1
    while first < high:
        middle = (first + high) >> 1
        if graph.start[middle + 1] <= root:
            first = middle + 1
        else:
            high = middle

    head, reach = day.orders[first], job.reach[first]
    truck = begin(head)
    level = Level(
        opening_floor(day, first, head) + own_floor(day, head) - job.price[first],
        job.price[first], day.lone[first], day.roads[first], UNITS - head.units,
    )  # fmt: skip
    trucks, levels = stack(SEARCH_DEPTH, truck), stack(SEARCH_DEPTH, level)
    route, chunks, masks = stack(SEARCH_DEPTH, 0), stack(SEARCH_DEPTH, 0), stack(SEARCH_DEPTH, 0)
    route[0] = first
    depth, chunk, end, mask = 0, root, root + 1, 1
    visits, found, least = 0, 0, BIG
    while visits <= job.limit:
        if not mask:
            chunk += VECTOR
            if chunk < end:
                mask = sift(graph, chunk, end, truck, head.room)
                continue
            depth -= 1
            if depth <= 0:
                break
            truck, level, chunk, mask = trucks[depth], levels[depth], chunks[depth], masks[depth]
            end = graph.start[route[depth] + 1] + 0
            continue
        edge = chunk + trailing_zeros(mask)
        mask &= mask - 1
        visits += 1
        order = graph.target[edge]
        k = day.orders[order]
        floor, units = level.floor + toll(day, graph, job.price, edge, k), level.units - k.units
        longer, size, more = follow(day, graph, edge, truck, k), depth + 2, 0
        for layer in range(order * LAYERS + 1, order * LAYERS + LAYERS):
            more += (longer.times.ready <= job.pick_by[layer]) & (longer.times.closes >= job.drop_from[layer])
        more = min(more, job.width - size)
        if floor + job.floor[(more * day.count + order) * (UNITS + 1) + units] > reach:
            continue
        if job.shift >= 0:
            cell = cell_of(order + 0, k, longer.times.ready, longer.times.closes)
            if floor + (job.sharp[cell + units] << job.shift) > reach:
                continue
        roads = level.roads & day.roads[order]
        if not roads or holds(route, 0, depth + 1, order):
            continue
        verdict, cost = appraise(day, first, head, longer, k)
        if verdict == DEAD:
            continue

        route[depth + 1] = order
        price, lone = level.price + job.price[order], level.lone + day.lone[order]
        ceiling, least_cost = min(price + reach + 1, lone) if verdict == FEASIBLE else -BIG, cost
        if cost < ceiling:
            deal = confirmed(day, places, stops, route, size, longer, cost, ceiling)
            cost, least_cost = deal.cost, deal.floor
            visits += deal.work >> WORK_BITS
            if CONTRACTS and is_raised(day.halt):
                visits = job.limit + 1
        if least_cost < cost:  # the bound then goes by the floor, and no list is complete
            atomic_add(job.visits, 1, 1)
        reduced = least_cost - price
        if reduced < 0 and least_cost < ceiling:
            share = -quotient(size - 1 - reduced, size)
            for place in range(size):
                if share < job.worst[route[place]]:
                    atomic_min(job.worst, route[place], share)
        reduced = cost - price
        if cost < ceiling:
            found += 1
            if job.listing or reduced < least:
                least = reduced
                out.start[slot], out.size[slot] = slot * job.width, size
                out.saving[slot], out.flow[slot] = lone - cost, 0
                for place in range(size):
                    out.orders[slot * job.width + place] = route[place]
                slot += job.listing
        if more and size == SEARCH_DEPTH:
            visits = job.limit + 1
        elif more:
            trucks[depth], levels[depth], chunks[depth], masks[depth] = truck, level, chunk, mask
            depth += 1
            truck, level = longer, Level(floor, price, lone, roads, units)
            chunk, end, mask = graph.start[order] - VECTOR, graph.start[order + 1] + 0, 0
            visits += (end - graph.start[order]) >> 6
    atomic_add(job.visits, 0, visits if visits <= job.limit else job.launch_limit + 1)
    if job.shift >= 0 and visits > 1:
        atomic_add(job.effort, first, visits)
    if not job.listing:
        job.found[item] = found
