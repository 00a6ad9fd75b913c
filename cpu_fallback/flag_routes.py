"""Flag the slots that hold a route."""

from cpu_fallback.bundles import Routes, Sorting
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT


@device
def flag_routes(route: int, routes: Routes, job: Sorting) -> None:
    job.keep[route] = KEPT + routes.size[route] if routes.size[route] else 0
