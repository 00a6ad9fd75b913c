"""A floor like that of `bound_completions` which also follows the clock, so that a chain of orders runs out of time.

Each launch allows one more order, and looks only at the successors that the last one changed.
"""

import numpy as np

from cpu_fallback.bound.cells import cell_of, freest_times
from cpu_fallback.bound.tolls import toll
from cpu_fallback.bundles import GRADES, NO_WALK, UNITS, DayArrays, Graph, Sharpening
from cpu_fallback.native import device
from cpu_fallback.route.floors import haul_floor, opening_floor, own_floor
from cpu_fallback.route.link import gaps_of, link_at

WORDS = GRADES * GRADES * (UNITS + 1)  # of one order


@device
def sharpen_completions(order: int, day: DayArrays, graph: Graph, job: Sharpening) -> None:
    o, own = day.orders[order], order * WORDS
    ending, most = min(haul_floor(day, o) >> job.shift, NO_WALK), UNITS - o.units
    for word in range(own, own + WORDS):
        job.after[word] = job.before[word] if job.depth else ending
    for edge in range(graph.start[order], graph.start[order + 1] if job.depth else 0):
        inner = graph.target[edge] + 0
        if not job.was_changed[inner]:
            continue
        k, (pick, drop) = day.orders[inner], gaps_of(day, link_at(graph, edge))
        added = np.int32(min(toll(day, graph, job.price, edge, k) >> job.shift, NO_WALK))
        for late in range(GRADES):
            for early in range(GRADES):
                ready, closes = freest_times(o, late, early)
                if ready > graph.pick_by[edge] or closes < graph.drop_from[edge] or closes - ready < graph.span[edge]:
                    break
                row = own + (late * GRADES + early) * (UNITS + 1) + k.units
                cell = cell_of(
                    inner,
                    k,
                    max(ready + pick, k.pick_early) + k.pick_time,
                    min(closes - drop - k.drop_time, k.drop_late),
                )
                for left in range(most - k.units + 1):
                    job.after[row + left] = min(job.after[row + left], np.int32(added + job.before[cell + left]))
    changed = job.depth == 0
    for word in range(own, own + WORDS if job.depth else 0):
        changed |= job.after[word] != job.before[word]
    job.is_changed[order] = changed
    opening = opening_floor(day, order, o) + own_floor(day, o) - job.price[order]
    job.leading[order] = opening + (job.after[own + most] << job.shift)
