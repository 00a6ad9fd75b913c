"""Put a pool's route into a plan. Twin of `plan_links.cuh`."""

from cpu_fallback.bundles import Plan, Routes
from cpu_fallback.native import device


@device
def install(pool: Routes, route: int, plan: Plan) -> None:
    start = pool.start[route]
    end, first = start + pool.size[route], pool.orders[start]
    for place in range(start, end):
        order = pool.orders[place]
        plan.truck[order] = first
        plan.next[order] = pool.orders[place + 1] if place + 1 < end else -1
        plan.saving[order] = pool.saving[route] if place == start else 0
