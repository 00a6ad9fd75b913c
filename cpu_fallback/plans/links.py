"""Put a pool's route into a plan, and seat its orders for focused ants. Twin of `links.cuh`."""

import numpy as np

from cpu_fallback.bundles import SHARE_BITS, Focusing, Links, Offers, Prices, Routes
from cpu_fallback.fixed_point import MAX_TICKS, ticks_of
from cpu_fallback.native import carve, device

WAVE, NEXT_WAVE, KEY, TEMPERATURE = 0, 1, 2, 3  # the clock's elements


@device
def plan_number(number: int, plans: Links, job: Focusing) -> tuple[Links, Focusing]:
    """One of the plans that lie side by side, and the job with its seats and claims."""
    orders, short = job.orders, np.int32(0)
    low = number * orders
    plan = Links(
        carve(plans.truck, low, orders, short),
        carve(plans.next, low, orders, short),
        carve(plans.saving, low, orders, 0),
    )
    seat, claim = carve(job.seat, low + number, orders + 1, 0), carve(job.claim, low, orders, 0)
    return plan, Focusing(
        seat, claim, job.bid, job.steps, job.taken, job.freed,
        job.touched, job.clock, job.work, job.heat, job.max_steps, job.patience, job.orders, job.wave,
    )  # fmt: skip


@device
def install(pool: Routes, route: int, plan: Links) -> None:
    start = pool.start[route]
    end, first = start + pool.size[route], pool.orders[start]
    for place in range(start, end):
        order = pool.orders[place]
        plan.truck[order] = first
        plan.next[order] = pool.orders[place + 1] if place + 1 < end else -1
        plan.saving[order] = pool.saving[route] if place == start else 0


@device
def hurt_of(offers: Offers, loss: int) -> int:
    """What an ant fears from freeing an order: less than its loss, since it may find another truck."""
    return min((loss * offers.fear) >> SHARE_BITS, offers.ceiling)


@device
def seat_truck(first: int, plan: Links, prices: Prices, offers: Offers, job: Focusing) -> None:
    if plan.truck[first] != first:
        return
    harm, order = ticks_of(prices, plan.saving[first]), first
    while order >= 0:
        harm += hurt_of(offers, prices.loss[order]) - prices.loss[order]
        order = plan.next[order]
    seat = (max(-MAX_TICKS, min(harm, MAX_TICKS)) << 32) | first
    order = first
    while order >= 0:
        job.seat[order] = seat
        order = plan.next[order]
