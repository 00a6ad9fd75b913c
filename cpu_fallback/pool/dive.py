"""One round of a dive: fix the routes that the relaxation likes best."""

from cpu_fallback.bundles import INDEX_BITS, Diving, Links, Routes
from cpu_fallback.fixed_point import MAX_FLOW
from cpu_fallback.native import atomic_min, device
from cpu_fallback.plans.links import install
from cpu_fallback.pool.keys import KEPT, route_of


@device
def key_flows(route: int, pool: Routes, job: Diving) -> None:
    """A key that sorts routes by falling flow."""
    job.keys[route] = ((MAX_FLOW - pool.flow[route]) << INDEX_BITS) | route


@device
def claim_orders(rank: int, pool: Routes, job: Diving) -> None:
    """The routes that the relaxation likes best each claim their orders; the best liked holds them."""
    route = route_of(job.keys[rank])
    if rank < job.quota or pool.flow[route] >= job.sure:
        for place in range(pool.start[route], pool.start[route] + pool.size[route]):
            atomic_min(job.claim, pool.orders[place], rank)


@device
def fix_routes(rank: int, pool: Routes, plan: Links, job: Diving) -> None:
    """A route that holds all its orders joins the plan."""
    route = route_of(job.keys[rank])
    start = pool.start[route]
    for place in range(start, start + pool.size[route]):
        if job.claim[pool.orders[place]] != rank:
            return
    install(pool, route, plan)
    for place in range(start, start + pool.size[route]):
        job.fixed[pool.orders[place]] = 1


@device
def flag_open(route: int, pool: Routes, job: Diving) -> None:
    """Flag the routes none of whose orders is fixed yet."""
    job.keep[route] = 0
    for place in range(pool.start[route], pool.start[route] + pool.size[route]):
        if job.fixed[pool.orders[place]]:
            return
    job.keep[route] = KEPT + pool.size[route]
