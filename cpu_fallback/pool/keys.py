"""How the pool's sort keys are packed. Twin of `keys.cuh`.

Every key ends in its route's index, so no two are equal and any sort gives the same order.
"""

from cpu_fallback.bundles import I64, INDEX_BITS, Prices, Routes
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import device

KEPT = 1 << 32  # one running sum then counts both the routes kept and their orders
RANK_BITS = 18  # an offer's key: order, whether the route is long, rank, route
RANK_SHIFT = 4  # ticks to a step of rank
LONG_SHIFT = INDEX_BITS + RANK_BITS
ORDER_SHIFT = LONG_SHIFT + 1


@device
def route_of(key: int) -> int:
    return key & ((1 << INDEX_BITS) - 1)


@device
def rank_of(ticks: int) -> int:
    return max(0, min((ticks >> RANK_SHIFT) + (1 << (RANK_BITS - 1)), (1 << RANK_BITS) - 1))


@device
def reduced_cost(pool: Routes, prices: Prices, route: int) -> int:
    total = -ticks_of(prices, pool.saving[route])
    for place in range(pool.start[route], pool.start[route] + pool.size[route]):
        total += prices.loss[pool.orders[place]]
    return total


@device
def first_from(keys: I64, count: int, key: int) -> int:
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low
