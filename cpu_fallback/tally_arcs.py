"""Count the ants on each arc into one order, and move the marks if there is a new best plan."""

from cpu_fallback.bundles import Ants, Day, Trail
from cpu_fallback.native import device


@device
def _arc(trail: Trail, link: int, option: int) -> int:
    return trail.options + option if link < 0 else 2 * trail.options + link


@device
def tally_arcs(order: int, day: Day, trail: Trail, job: Ants) -> None:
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
