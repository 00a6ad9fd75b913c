"""Primal-dual steps on the pool's relaxation."""

from cpu_fallback.bundles import ONE, SHARE_BITS, Offers, Prices, Pricing, Routes
from cpu_fallback.fixed_point import MAX_FLOW, ticks_of
from cpu_fallback.native import device, quotient

MAX_LOSS = 1 << 26


@device
def anchor_prices(item: int, pool: Routes, prices: Prices, offers: Offers, job: Pricing) -> None:
    """Restart the primal-dual iteration from the flows and prices as they stand."""
    if item == 0:
        job.clock[0] = 0
    if item < job.routes:
        job.gain[item] = ticks_of(prices, pool.saving[item])
        job.point[item] = job.anchor[item] = pool.flow[item]
    if item < job.orders:
        job.loss_point[item] = job.loss_anchor[item] = prices.loss[item]
        job.loss_step[item] = quotient(job.weight, max(1, offers.start[item + 1] - offers.start[item]))


@device
def step_flows(route: int, pool: Routes, job: Pricing) -> None:
    """The primal half of a price step: a route's flow rises when it saves more than its orders lose."""
    step = job.clock[0]
    if route == 0:
        job.clock[1] = step
    place, size = pool.start[route] + 0, pool.size[route]
    end = place + size
    slack = job.gain[route] - job.loss_point[pool.orders[place]] - job.loss_point[pool.orders[place + 1]]
    place += 2
    while place < end:
        slack -= job.loss_point[pool.orders[place]]
        place += 1
    point = job.point[route]
    flow = max(0, min(point + ((slack * job.flow_step[size]) >> SHARE_BITS), MAX_FLOW))
    ahead = 2 * flow - point
    pool.flow[route], job.ahead[route] = flow, ahead
    job.point[route] = ahead + (((job.anchor[route] - ahead) * job.blend[step] + ONE // 2) >> SHARE_BITS)


@device
def step_prices(order: int, prices: Prices, offers: Offers, job: Pricing) -> None:
    """The dual half of a price step: an order's loss rises when its routes' flows pass one."""
    step = job.clock[1]
    if order == 0:
        job.clock[0] = step + 1
    excess = -ONE
    for offer in range(offers.start[order], offers.start[order + 1]):
        excess += job.ahead[offers.route[offer]]
    point = job.loss_point[order]
    loss = max(0, min(point + ((excess * job.loss_step[order] + ONE // 2) >> SHARE_BITS), MAX_LOSS))
    ahead = 2 * loss - point
    prices.loss[order] = loss
    pull = ((job.loss_anchor[order] - ahead) * job.blend[step] + ONE // 2) >> SHARE_BITS
    job.loss_point[order] = max(-MAX_LOSS, min(ahead + pull, 2 * MAX_LOSS))
