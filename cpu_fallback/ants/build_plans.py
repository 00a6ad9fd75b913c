"""The paper's ant: a whole plan by ACO-I, ACO-II and ACO-III, on frozen pheromone."""

from cpu_fallback.ants.choices import TOP, choose_road, exploits, option_of, spin
from cpu_fallback.bundles import (
    MAX_COUNTED,
    MAX_ORDERS,
    Ants,
    Choices,
    DayArrays,
    Graph,
    Lookups,
    Order,
    Places,
    Stops,
    Trail,
)
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import draw, log_of, weight_of
from cpu_fallback.native import VECTOR, device, is_raised, stack, trailing_zeros
from cpu_fallback.route.deal import strike
from cpu_fallback.route.rules import DEAD, FEASIBLE, appraise
from cpu_fallback.route.truck import Truck, begin, follow, sift

UNPLACED = -2
BEST, TOTAL, PICK = 0, 1, 2  # what a pass over the candidates is for


@device
def next_appeal(lookups: Lookups, graph: Graph, edge: int, t: Truck, last: Order, k: Order) -> int:
    """The log of ACO-III's heuristic: the load with k, times k's trip over the distance that it adds."""
    extra = max(0, graph.metres[edge] + k.haul_m - last.haul_m)
    return (
        log_of(lookups, t.sums.size + k.size + 1)
        + log_of(lookups, k.haul_m + 1000)
        - log_of(lookups, extra + (k.haul_m >> 1) + 1000)
    )


@device
def _choose_first(trail: Trail, choices: Choices, job: Ants, base: int, sums: int, ball: int) -> int:
    """ACO-II's roulette: first among blocks of options, then within one."""
    block = 0
    while ball >= job.sums[sums + block]:
        ball -= job.sums[sums + block]
        block += 1
    option = (block << job.block_bits) - 1
    while ball >= 0:
        option += 1
        order = choices.order[option]
        if job.link[base + order] == UNPLACED and job.option[base + order] == option:
            ball -= choices.weight[option]
    return option


@device
def build_plans(
    ant: int, day: DayArrays, places: Places, stops: Stops, graph: Graph, lookups: Lookups, trail: Trail,
    choices: Choices, job: Ants,
) -> None:  # fmt: skip
    key, base, sums = draw(job.key, job.offset + ant), ant * day.count, ant * job.blocks
    route = stack(MAX_ORDERS, 0)
    for block in range(job.blocks):
        job.sums[sums + block] = 0
    left = 0
    for order in range(day.count):
        option = choose_road(lookups, trail, choices, order, key, order)
        job.option[base + order] = option
        job.link[base + order] = UNPLACED
        job.sums[sums + (option >> job.block_bits)] += choices.weight[option]
        left += choices.weight[option]

    spare, banned = stack(MAX_COUNTED, 0), 0
    for kind in range(day.counted if CONTRACTS else 0):
        spare[kind] = job.spare[kind]
        banned |= (not spare[kind]) << kind
    step, rank, total = day.count, 0, 0
    while left:
        if exploits(choices, key, step):
            while True:
                option = option_of(choices.ranked[rank])
                order = choices.order[option]
                if job.link[base + order] == UNPLACED and job.option[base + order] == option:
                    break
                rank += 1
        else:
            option = _choose_first(trail, choices, job, base, sums, spin(key, step, left))
        step += 1
        first = order = route[0] = choices.order[option] + 0
        road = choices.road[option]
        head = last = day.orders[first]
        truck = begin(head)
        job.link[base + first] = -1
        size = kept = 1
        lone = paid = day.lone[first]
        saved, taken = 0, -1
        if CONTRACTS and day.counted and day.min_orders == 1 and not is_raised(day.halt):
            deal = strike(day, places, stops, route, 1, first, first, truck, banned, lone)
            paid, saved, taken = min(lone, deal.cost), max(0, lone - deal.cost), deal.counted
        while size < day.max_orders and not is_raised(day.halt):
            chosen, top, ball = -1, -TOP, 0
            end = graph.start[order + 1]
            for purpose in range(3):
                for chunk in range(graph.start[order], end, VECTOR):
                    mask = sift(graph, chunk, end, truck, head.room)
                    while mask and ball >= 0:
                        edge = chunk + trailing_zeros(mask)
                        mask &= mask - 1
                        other = graph.target[edge]
                        if job.link[base + other] != UNPLACED:
                            continue
                        k = day.orders[other]
                        if choices.road[job.option[base + other]] != road:
                            continue
                        if appraise(day, first, head, follow(day, graph, edge, truck, k), k)[0] == DEAD:
                            continue
                        log = trail.weight[2 * trail.options + edge] + (
                            (choices.beta_next * next_appeal(lookups, graph, edge, truck, last, k)) >> 8
                        )
                        if purpose == BEST:
                            if log > top:
                                chosen, top = edge, log
                        elif purpose == TOTAL:
                            ball += weight_of(lookups, top - log)
                        else:
                            ball -= weight_of(lookups, top - log)
                            chosen = edge
                if chosen < 0 or exploits(choices, key, step):
                    break
                if purpose == TOTAL:
                    ball = spin(key, step, ball)
            if chosen < 0:
                break
            step += 1
            order = route[size] = graph.target[chosen] + 0
            size += 1
            job.link[base + order] = chosen
            last = day.orders[order]
            truck = follow(day, graph, chosen, truck, last)
            lone += day.lone[order]
            verdict, cost = appraise(day, first, head, truck, last)
            if verdict != FEASIBLE or lone - cost <= saved:
                continue
            if CONTRACTS:
                deal = strike(day, places, stops, route, size, first, order, truck, banned, lone - saved)
                if size < day.min_orders or lone - deal.cost <= saved:
                    continue
                cost, taken = deal.cost, deal.counted
            kept, paid, saved = size, cost, lone - cost

        if taken >= 0:
            spare[taken] -= 1
            banned |= (not spare[taken]) << taken
        total += paid
        job.paid[base + first] = paid
        for place in range(size):
            if place < kept:
                option = job.option[base + route[place]]
                job.sums[sums + (option >> job.block_bits)] -= choices.weight[option]
                left -= choices.weight[option]
            else:
                job.link[base + route[place]] = UNPLACED
    job.cost[ant] = total
