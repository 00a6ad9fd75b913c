"""A route that holds all its orders joins the plan."""

from cpu_fallback.bundles import Diving, Plan, Routes
from cpu_fallback.native import device
from cpu_fallback.plan_links import install
from cpu_fallback.pool_keys import route_of


@device
def fix_routes(rank: int, pool: Routes, plan: Plan, job: Diving) -> None:
    route = route_of(job.keys[rank])
    start = pool.start[route]
    for place in range(start, start + pool.size[route]):
        if job.claim[pool.orders[place]] != rank:
            return
    install(pool, route, plan)
    for place in range(start, start + pool.size[route]):
        job.fixed[pool.orders[place]] = 1
