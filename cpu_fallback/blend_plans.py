"""Give the best plan the other's routes wherever those are no worse."""

from cpu_fallback.bundles import Blending, Plan
from cpu_fallback.native import device


@device
def blend_plans(order: int, best: Plan, other: Plan, job: Blending) -> None:
    if job.lead[job.label[order]] >= 0:
        best.truck[order], best.next[order] = other.truck[order], other.next[order]
        best.saving[order] = other.saving[order]
