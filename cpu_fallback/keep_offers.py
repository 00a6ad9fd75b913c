"""Flag an order's best routes, beside those that the relaxation uses."""

from cpu_fallback.bundles import INDEX_BITS, Ranking, Routes
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT, ORDER_SHIFT, first_from, rank_of, route_of


@device
def keep_offers(order: int, pool: Routes, job: Ranking) -> None:
    low = first_from(job.keys, job.count, order << ORDER_SHIFT)
    beyond = (order << ORDER_SHIFT) | (rank_of(job.threshold) << INDEX_BITS)
    for place in range(low, min(low + job.most, job.count)):
        if job.keys[place] >= beyond:
            break
        route = route_of(job.keys[place])
        job.keep[route] = KEPT + pool.size[route]
