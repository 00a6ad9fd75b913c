"""The dual half of a price step: an order's loss rises when its routes' flows pass one."""

from cpu_fallback.bundles import SHARE_BITS, Offers, Prices, Pricing
from cpu_fallback.fixed_point import ONE
from cpu_fallback.native import device

MAX_LOSS = 1 << 26


@device
def step_prices(order: int, prices: Prices, offers: Offers, job: Pricing) -> None:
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
