"""The routes that the relaxation likes best each claim their orders; the best liked holds them."""

from cpu_fallback.bundles import Diving, Routes
from cpu_fallback.native import atomic_min, device
from cpu_fallback.pool_keys import route_of


@device
def claim_orders(rank: int, pool: Routes, job: Diving) -> None:
    route = route_of(job.keys[rank])
    if rank < job.quota or pool.flow[route] >= job.sure:
        for place in range(pool.start[route], pool.start[route] + pool.size[route]):
            atomic_min(job.claim, pool.orders[place], rank)
