"""Tell each order of a truck the harm of dissolving it: its orders' hurt less its reduced cost."""

from cpu_fallback.bundles import Focusing, Offers, Plan, Prices
from cpu_fallback.native import device
from cpu_fallback.plan_links import seat_truck


@device
def seat_orders(first: int, plan: Plan, prices: Prices, offers: Offers, job: Focusing) -> None:
    seat_truck(first, plan, prices, offers, job)
