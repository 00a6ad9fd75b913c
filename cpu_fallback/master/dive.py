"""One round of a diving heuristic: fix the routes with the highest primal values that share no order."""

from cpu_fallback.intrinsics import atomic_min, device
from cpu_fallback.master.keys import KEPT, route_of
from cpu_fallback.solution.assignments import install_route
from cpu_fallback.structs.master import INDEX_BITS, MAX_PRIMAL, DivingJob
from cpu_fallback.structs.route import Routes
from cpu_fallback.structs.solution import Solution


@device
def key_by_primal(route: int, pool: Routes, job: DivingJob) -> None:
    """A key that sorts the routes by falling primal value."""
    job.keys[route] = ((MAX_PRIMAL - pool.primal[route]) << INDEX_BITS) | route


@device
def claim_orders(rank: int, pool: Routes, job: DivingJob) -> None:
    """The first routes each claim their orders. An order goes to the claim of the best rank."""
    route = route_of(job.keys[rank])
    if rank < job.quota or pool.primal[route] >= job.sure:
        for place in range(pool.start[route], pool.start[route] + pool.size[route]):
            atomic_min(job.claim, pool.orders[place], rank)


@device
def fix_routes(rank: int, pool: Routes, solution: Solution, job: DivingJob) -> None:
    """A route that has won all its orders joins the solution."""
    route = route_of(job.keys[rank])
    start = pool.start[route]
    for place in range(start, start + pool.size[route]):
        if job.claim[pool.orders[place]] != rank:
            return
    install_route(pool, route, solution.assignments)
    for place in range(start, start + pool.size[route]):
        job.is_fixed[pool.orders[place]] = 1


@device
def flag_open_routes(route: int, pool: Routes, job: DivingJob) -> None:
    """Flag the routes none of whose orders is fixed yet."""
    job.keep[route] = 0
    for place in range(pool.start[route], pool.start[route] + pool.size[route]):
        if job.is_fixed[pool.orders[place]]:
            return
    job.keep[route] = KEPT + pool.size[route]
