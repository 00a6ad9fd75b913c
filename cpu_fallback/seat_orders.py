"""Tell each order of a truck the harm of dissolving it: its orders' hurt less its reduced cost."""

from cpu_fallback.bundles import Focusing, Offers, Plan, Prices
from cpu_fallback.fill_offers import hurt_of
from cpu_fallback.fixed_point import MAX_TICKS, ticks_of
from cpu_fallback.native import device


@device
def seat_orders(first: int, plan: Plan, prices: Prices, offers: Offers, job: Focusing) -> None:
    if plan.truck[first] != first:
        return
    harm, order = ticks_of(prices, plan.saving[first]), first
    while order >= 0:
        harm += hurt_of(offers, prices.loss[order]) - prices.loss[order]
        order = plan.next[order]
    seat = (max(-MAX_TICKS, min(harm, MAX_TICKS)) << 32) | first
    order = first
    while order >= 0:
        job.seat[order] = seat
        order = plan.next[order]
