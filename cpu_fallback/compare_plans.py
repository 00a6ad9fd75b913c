"""Sum, over each set of connected orders, how much more the other plan saves than the best."""

from cpu_fallback.bundles import Blending, Plan
from cpu_fallback.native import atomic_add, device


@device
def compare_plans(order: int, best: Plan, other: Plan, job: Blending) -> None:
    if other.saving[order] != best.saving[order]:
        atomic_add(job.lead, job.label[order], other.saving[order] - best.saving[order])
