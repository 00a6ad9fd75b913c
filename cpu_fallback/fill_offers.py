"""Lay out the routes through one order, so that ants and price steps read them in a row."""

from cpu_fallback.bundles import SHORT, Offers, Prices, Ranking, Routes
from cpu_fallback.fixed_point import MAX_TICKS, ticks_of
from cpu_fallback.native import device, stack
from cpu_fallback.plan_links import hurt_of
from cpu_fallback.pool_keys import LONG_SHIFT, ORDER_SHIFT, first_from, route_of


@device
def fill_offers(order: int, pool: Routes, prices: Prices, job: Ranking, offers: Offers) -> None:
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
