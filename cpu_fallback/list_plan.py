"""Write the route that an order leads, if it saves anything, into that order's slot."""

from cpu_fallback.bundles import Listing, Plan, Routes
from cpu_fallback.native import device


@device
def list_plan(first: int, plan: Plan, out: Routes, job: Listing) -> None:
    slot, size = first * job.width, 0
    order = first if plan.saving[first] > 0 else -1
    while order >= 0:
        out.orders[slot + size] = order
        size += 1
        order = plan.next[order]
    out.start[first], out.size[first] = slot, size
    out.saving[first], out.flow[first] = plan.saving[first], 0
