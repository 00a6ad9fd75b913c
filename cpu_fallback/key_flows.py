"""A key that sorts routes by falling flow."""

from cpu_fallback.bundles import INDEX_BITS, Diving, Routes
from cpu_fallback.fixed_point import MAX_FLOW
from cpu_fallback.native import device


@device
def key_flows(route: int, pool: Routes, job: Diving) -> None:
    job.keys[route] = ((MAX_FLOW - pool.flow[route]) << INDEX_BITS) | route
