"""Blend two plans: find the patches in which they differ, and take the cheaper of each."""

from cpu_fallback.bundles import Blending, Links
from cpu_fallback.native import atomic_add, atomic_min, device


@device
def link_plans(order: int, best: Links, other: Links, job: Blending) -> None:
    """Spread the least label over the orders that either of two plans puts on one truck.

    Threads may see each other's labels early or late. The host repeats until nothing changes, and that
    end state is the same whatever they saw.
    """
    a, b = best.truck[order], other.truck[order]
    own, of_a, of_b = job.label[order], job.label[a], job.label[b]
    least = job.label[min(own, min(of_a, of_b))]
    if max(own, max(of_a, of_b)) > least:
        for member in (order + 0, a + 0, b + 0, own + 0, of_a + 0, of_b + 0):
            atomic_min(job.label, member, least)
        job.changed[0] = 1


@device
def _is_on_truck(plan: Links, order: int) -> bool:
    return plan.truck[order] != order or plan.next[order] != -1 or plan.saving[order] != 0


@device
def compare_plans(order: int, best: Links, other: Links, job: Blending) -> None:
    """Sum, over each set of connected orders, how much more the other plan saves and ships than the best."""
    if other.saving[order] != best.saving[order]:
        atomic_add(job.lead, job.label[order], other.saving[order] - best.saving[order])
    if job.may_leave_out and job.needs_truck[order] and _is_on_truck(other, order) != _is_on_truck(best, order):
        atomic_add(job.ships, job.label[order], 1 if _is_on_truck(other, order) else -1)


@device
def blend_plans(order: int, best: Links, other: Links, job: Blending) -> None:
    """Give the best plan the other's routes wherever those ship more, or as many at no more cost."""
    ships = job.ships[job.label[order]] if job.may_leave_out else 0
    if ships > 0 or (ships == 0 and job.lead[job.label[order]] >= 0):
        best.truck[order], best.next[order] = other.truck[order], other.next[order]
        best.saving[order] = other.saving[order]
