"""A key that sorts routes by size and lowest order, and brings those of one set together."""

from cpu_fallback.bundles import INDEX_BITS, Routes, Sorting
from cpu_fallback.fixed_point import draw
from cpu_fallback.native import BIG, device


@device
def hash_routes(route: int, routes: Routes, job: Sorting) -> None:
    start, size = routes.start[route], routes.size[route]
    mixed, lowest = 0, BIG
    for place in range(start, start + size):
        mixed ^= draw(0, routes.orders[place])
        lowest = min(lowest, routes.orders[place])
    job.sets[route] = mixed
    job.keys[route] = ((((min(size, 7) << 20) | lowest) << 16 | (mixed & 0xFFFF)) << INDEX_BITS) | route
