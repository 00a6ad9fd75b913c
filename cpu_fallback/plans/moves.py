"""Ready a plan for focused ants, and apply the moves that they hand in."""

from cpu_fallback.bundles import MAX_STEPS, MAX_TOUCHED, Focusing, Links, Offers, Prices, Routes
from cpu_fallback.native import device
from cpu_fallback.plans.links import NEXT_WAVE, WAVE, install, seat_truck


@device
def seat_orders(first: int, plan: Links, prices: Prices, offers: Offers, job: Focusing) -> None:
    """Tell each order of a truck the harm of dissolving it: its orders' hurt less its reduced cost."""
    seat_truck(first, plan, prices, offers, job)


@device
def apply_moves(ant: int, pool: Routes, prices: Prices, offers: Offers, plan: Links, job: Focusing) -> None:
    """Apply the move of a focused ant that won every truck it bid for."""
    if ant == 0:
        job.clock[WAVE] = job.clock[NEXT_WAVE]
    if not job.steps[ant]:
        return
    low = ant * MAX_TOUCHED
    high = low + job.freed[ant]
    for place in range(low, high):
        if job.touched[place] < 0 and job.claim[~job.touched[place]] != job.bid[ant]:
            return
    for place in range(low, high):
        order = max(job.touched[place], ~job.touched[place])
        plan.truck[order], plan.next[order], plan.saving[order] = order, -1, 0
    for step in range(job.steps[ant]):
        install(pool, job.taken[ant * MAX_STEPS + step], plan)
    for place in range(low, high):
        seat_truck(max(job.touched[place], ~job.touched[place]), plan, prices, offers, job)
