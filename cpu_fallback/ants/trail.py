"""The pheromone: its rankings for a wave, the arcs that ants took, and its updates."""

from cpu_fallback.ants.choices import TOP, first_log
from cpu_fallback.bundles import (
    LEVEL_BITS,
    LOG_BITS,
    ONE,
    OPTION_BITS,
    SHARE_BITS,
    Ants,
    Choices,
    DayArrays,
    Graph,
    Lookups,
    Routes,
    Trail,
    Updating,
)
from cpu_fallback.fixed_point import log_of, weight_of
from cpu_fallback.native import device

TAU0 = 1 << LEVEL_BITS
MAX_LEVEL = float(1 << 42)  # times a share, it still fits 64 bits


@device
def rank_firsts(option: int, trail: Trail, choices: Choices) -> None:
    """ACO-II's sort key of an option: tau^alpha x eta^beta falling, ties to the lowest index."""
    choices.ranked[option] = ((TOP - first_log(trail, choices, option)) << OPTION_BITS) | option


@device
def weigh_firsts(option: int, lookups: Lookups, trail: Trail, choices: Choices) -> None:
    """ACO-II's roulette weight of an option, against the heaviest. The keys are sorted by now."""
    top = TOP - (choices.ranked[0] >> OPTION_BITS)
    choices.weight[option] = weight_of(lookups, top - first_log(trail, choices, option))


@device
def pick_best(_item: int, job: Ants) -> None:
    """The ant of a launch that beats the best plan so far, if any. Ties go to the earliest."""
    job.best[1] = -1
    for ant in range(job.ants):
        if job.cost[ant] < job.best[0]:
            job.best[0], job.best[1] = job.cost[ant], ant


@device
def _arc(trail: Trail, link: int, option: int) -> int:
    return trail.options + option if link < 0 else 2 * trail.options + link


@device
def tally_arcs(order: int, day: DayArrays, trail: Trail, job: Ants) -> None:
    """Count the ants on each arc into one order, and move the marks if there is a new best plan."""
    for ant in range(job.ants):
        place = ant * day.count + order
        trail.uses[job.option[place]] += 1
        trail.uses[_arc(trail, job.link[place], job.option[place])] += 1
    if job.best[1] >= 0:
        trail.marked[job.best_option[order]] = 0
        trail.marked[_arc(trail, job.best_link[order], job.best_option[order])] = 0
        place = job.best[1] * day.count + order
        job.best_link[order], job.best_option[order] = job.link[place], job.option[place]
        job.best_paid[order] = job.paid[place] if job.link[place] < 0 else 0
    trail.marked[job.best_option[order]] = 1
    trail.marked[_arc(trail, job.best_link[order], job.best_option[order])] = 1


@device
def mark_routes(route: int, graph: Graph, trail: Trail, choices: Choices, pool: Routes, day: DayArrays) -> None:
    """Mark the arcs of a route that the relaxation uses, for the global update."""
    if pool.flow[route] < ONE // 16:
        return
    start = pool.start[route]
    first = order = pool.orders[start]
    roads = day.roads[first]
    for place in range(start + 1, start + pool.size[route]):
        inner = pool.orders[place]
        roads &= day.roads[inner]
        for edge in range(graph.start[order], graph.start[order + 1]):
            if graph.target[edge] == inner:
                trail.marked[2 * trail.options + edge] = 1
                break
        order = inner
    for option in range(choices.start[first], choices.start[first + 1]):
        if (roads >> choices.road[option]) & 1:
            trail.marked[option] = trail.marked[trail.options + option] = 1


@device
def update_trail(arc: int, lookups: Lookups, trail: Trail, job: Updating) -> None:
    """One arc's local update (46) for each ant that took it, then the global update (47)."""
    uses, marked = trail.uses[arc], trail.marked[arc]
    if not uses and not marked:
        return
    level = TAU0 + (((trail.level[arc] - TAU0) * job.decay[min(uses, job.decays - 1)]) >> SHARE_BITS)
    if marked:
        reward = int(min(job.reward / max(1, job.best[0]), MAX_LEVEL))
        level = max(1, (level * (ONE - job.rho) + reward * job.rho) >> SHARE_BITS)
    alpha = job.alpha_next
    if arc < 2 * trail.options:
        alpha = job.alpha_road if arc < trail.options else job.alpha_first
    trail.level[arc] = level
    trail.weight[arc] = (alpha * (log_of(lookups, level) - (LEVEL_BITS << LOG_BITS))) >> 8
    trail.uses[arc] = trail.marked[arc] = 0
