"""A key for each order of a route, which sorts an order's routes by reduced cost."""

from cpu_fallback.bundles import INDEX_BITS, SHORT, Prices, Ranking, Routes
from cpu_fallback.native import device
from cpu_fallback.pool_keys import KEPT, LONG_SHIFT, ORDER_SHIFT, rank_of, reduced_cost


@device
def key_offers(route: int, pool: Routes, prices: Prices, job: Ranking) -> None:
    start, size = pool.start[route], pool.size[route]
    key = (rank_of(reduced_cost(pool, prices, route)) << INDEX_BITS) | route
    if job.by_length and size > SHORT:
        key |= 1 << LONG_SHIFT
    for place in range(start, start + size):
        job.keys[place] = (pool.orders[place] << ORDER_SHIFT) | key
    job.keep[route] = KEPT + size if pool.flow[route] > 0 else 0
