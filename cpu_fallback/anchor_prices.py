"""Restart the primal-dual iteration from the flows and prices as they stand."""

from cpu_fallback.bundles import Offers, Prices, Pricing, Routes
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import device, quotient


@device
def anchor_prices(item: int, pool: Routes, prices: Prices, offers: Offers, job: Pricing) -> None:
    if item == 0:
        job.clock[0] = 0
    if item < job.routes:
        job.gain[item] = ticks_of(prices, pool.saving[item])
        job.point[item] = job.anchor[item] = pool.flow[item]
    if item < job.orders:
        job.loss_point[item] = job.loss_anchor[item] = prices.loss[item]
        job.loss_step[item] = quotient(job.weight, max(1, offers.start[item + 1] - offers.start[item]))
