"""Sort the pool's routes by the orders that they serve, and keep each order's best."""

from cpu_fallback.bundles import INDEX_BITS, SHORT, Offers, Prices, Ranking, Routes
from cpu_fallback.fixed_point import MAX_TICKS, ticks_of
from cpu_fallback.native import device, stack
from cpu_fallback.plans.links import hurt_of
from cpu_fallback.pool.keys import KEPT, LONG_SHIFT, ORDER_SHIFT, first_from, rank_of, reduced_cost, route_of


@device
def key_offers(route: int, pool: Routes, prices: Prices, job: Ranking) -> None:
    """A key for each order of a route, which sorts an order's routes by reduced cost."""
    start, size = pool.start[route], pool.size[route]
    key = (rank_of(reduced_cost(pool, prices, route)) << INDEX_BITS) | route
    if job.by_length and size > SHORT:
        key |= 1 << LONG_SHIFT
    for place in range(start, start + size):
        job.keys[place] = (pool.orders[place] << ORDER_SHIFT) | key
    job.keep[route] = KEPT + size if pool.flow[route] > 0 else 0


@device
def keep_offers(order: int, pool: Routes, job: Ranking) -> None:
    """Flag an order's best routes, beside those that the relaxation uses."""
    low = first_from(job.keys, job.count, order << ORDER_SHIFT)
    beyond = (order << ORDER_SHIFT) | (rank_of(job.threshold) << INDEX_BITS)
    for place in range(low, min(low + job.most, job.count)):
        if job.keys[place] >= beyond:
            break
        route = route_of(job.keys[place])
        job.keep[route] = KEPT + pool.size[route]


@device
def fill_offers(order: int, pool: Routes, prices: Prices, job: Ranking, offers: Offers) -> None:
    """Lay out the routes through one order, so that ants and price steps read them in a row."""
    low = first_from(job.keys, job.count, order << ORDER_SHIFT)
    high = first_from(job.keys, job.count, (order + 1) << ORDER_SHIFT)
    offers.start[order] = low
    if order == offers.spare - 1:
        offers.start[order + 1] = high
    offers.split[order] = first_from(job.keys, job.count, (order << ORDER_SHIFT) | (1 << LONG_SHIFT))
    others = stack(SHORT, 0)
    for offer in range(low, high):
        route = offers.route[offer] = route_of(job.keys[offer])
        if not job.by_length:
            continue
        others[0] = others[1] = others[2] = offers.spare
        score, found = -ticks_of(prices, pool.saving[route]), 0
        for place in range(pool.start[route], pool.start[route] + pool.size[route]):
            member = pool.orders[place]
            score += prices.loss[member] - hurt_of(offers, prices.loss[member])
            if member != order and found < SHORT - 1:
                others[found] = member
                found += 1
        offers.score[offer] = max(-MAX_TICKS, min(score, MAX_TICKS))
        offers.second[offer], offers.third[offer], offers.fourth[offer] = others[0], others[1], others[2]
