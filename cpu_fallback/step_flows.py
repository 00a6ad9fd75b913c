"""The primal half of a price step: a route's flow rises when it saves more than its orders lose."""

from cpu_fallback.bundles import SHARE_BITS, Pricing, Routes
from cpu_fallback.fixed_point import MAX_FLOW, ONE
from cpu_fallback.native import device


@device
def step_flows(route: int, pool: Routes, job: Pricing) -> None:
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
