"""Flag the routes none of whose orders is fixed yet."""

from cpu_fallback.bundles import Diving, Routes
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT


@device
def flag_open(route: int, pool: Routes, job: Diving) -> None:
    job.keep[route] = 0
    for place in range(pool.start[route], pool.start[route] + pool.size[route]):
        if job.fixed[pool.orders[place]]:
            return
    job.keep[route] = KEPT + pool.size[route]
