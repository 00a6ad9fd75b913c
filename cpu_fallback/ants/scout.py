"""A scout builds one truck, led by prices and pheromone, and hands in its best prefix.

ACO-III's roulette is run as a race: the candidate with the greatest log weight plus Gumbel noise
wins, which gives the roulette's odds in one pass.
"""

from cpu_fallback.ants.choices import choose_road
from cpu_fallback.bundles import (
    LOG_BITS,
    NOISE_SPAN,
    SHARE_BITS,
    WINDOW,
    Choices,
    DayArrays,
    Graph,
    Lookups,
    Places,
    Prices,
    Routes,
    Scouting,
    Stops,
    Trail,
)  # fmt: skip
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import below, draw, ticks_of
from cpu_fallback.native import BIG, VECTOR, atomic_add, carve, device, is_raised, quotient, trailing_zeros
from cpu_fallback.route.deal import confirmed
from cpu_fallback.route.rules import DEAD, FEASIBLE, appraise
from cpu_fallback.route.truck import begin, follow, holds, sift


@device
def scout(
    ant: int, day: DayArrays, places: Places, stops: Stops, graph: Graph, lookups: Lookups, trail: Trail,
    choices: Choices, prices: Prices, out: Routes, job: Scouting,
) -> None:  # fmt: skip
    key, slot = draw(job.key, job.offset + ant), ant * job.width
    low, high = 0, trail.options - 1
    ball = below(key, 2, job.cumulative[high])
    while low < high:
        middle = (low + high) >> 1
        if job.cumulative[middle] <= ball:
            low = middle + 1
        else:
            high = middle
    first = order = choices.order[low]
    option = choose_road(lookups, trail, choices, first, key, 0)
    road = 1 << choices.road[option]
    atomic_add(trail.uses, option, 1)
    atomic_add(trail.uses, trail.options + option, 1)

    head = day.orders[first]
    truck = begin(head)
    lone, loss = day.lone[first], prices.loss[first] + 0
    hope = quotient((ticks_of(prices, lone) * job.hope) >> (SHARE_BITS - 16), head.room)
    out.orders[slot] = first
    size, kept, saved, least = 1, 0, 0, job.threshold
    while size < job.width and not (CONTRACTS and is_raised(day.halt)):
        start, end = graph.start[order] + 0, graph.start[order + 1] + 0
        if end - start > WINDOW:
            start = max(start, min(start + below(key, 2 * size + 1, end - start + WINDOW) - WINDOW, end - WINDOW))
            end = start + WINDOW
        noise = below(key, 2 * size + 2, NOISE_SPAN) - start
        chosen, top = -1, -BIG
        for chunk in range(start, end, VECTOR):
            mask = sift(graph, chunk, end, truck, head.room)
            while mask:
                edge = chunk + trailing_zeros(mask)
                mask &= mask - 1
                other = graph.target[edge]
                if not day.roads[other] & road or holds(out.orders, slot, size, other):
                    continue
                k = day.orders[other]
                verdict, cost = appraise(day, first, head, follow(day, graph, edge, truck, k), k)
                if verdict == DEAD:
                    continue
                luck = trail.weight[2 * trail.options + edge] + lookups.noise[noise + edge]
                score = (
                    ticks_of(prices, lone + day.lone[other] - cost)
                    - prices.loss[other]
                    - ((hope * k.size) >> 16)
                    + ((luck * job.heat) >> LOG_BITS)
                )
                if score > top:
                    chosen, top = edge, score
        if chosen < 0:
            break
        atomic_add(trail.uses, 2 * trail.options + chosen, 1)
        order = out.orders[slot + size] = graph.target[chosen]
        size += 1
        k = day.orders[order]
        truck = follow(day, graph, chosen, truck, k)
        lone += day.lone[order]
        loss += prices.loss[order]
        verdict, cost = appraise(day, first, head, truck, k)
        if verdict != FEASIBLE or loss - ticks_of(prices, lone - cost) >= least:
            continue
        cost = confirmed(
            day, places, stops, carve(out.orders, slot, size, out.orders[slot]), size, truck, cost, lone
        ).cost
        if cost < lone and loss - ticks_of(prices, lone - cost) < least:
            kept, saved, least = size, lone - cost, loss - ticks_of(prices, lone - cost)
    out.start[ant], out.size[ant], out.saving[ant], out.flow[ant] = slot, kept, saved, 0
