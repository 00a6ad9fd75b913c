"""Ready a plan for focused ants, and apply the moves that they hand in."""

from cpu_fallback.bundles import MAX_STEPS, MAX_TOUCHED, Focusing, Links, Offers, Prices, Routes
from cpu_fallback.native import device, quotient
from cpu_fallback.plans.links import NEXT_WAVE, WAVE, install, plan_number, seat_truck


@device
def seat_orders(item: int, plans: Links, prices: Prices, offers: Offers, shared: Focusing) -> None:
    """Tell each order of a truck the harm of dissolving it: its orders' hurt less its reduced cost."""
    number = quotient(item, shared.orders)
    plan, job = plan_number(number, plans, shared)
    seat_truck(item - number * job.orders, plan, prices, offers, job)


@device
def apply_moves(ant: int, pool: Routes, prices: Prices, offers: Offers, plans: Links, shared: Focusing) -> None:
    """Apply the move of a focused ant that won every truck it bid for."""
    plan, job = plan_number(quotient(ant, shared.wave), plans, shared)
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
