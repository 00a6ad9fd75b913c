"""A floor under a route's cost that is a sum along its sequence. Twin of `floors.cuh`.

It has a term for the first order, one for each order, one for each link and one for the line haul,
each in cents and within one of the truth. Waiting, under-fill and a dearer vehicle only add to it.
"""

from cpu_fallback.bundles import DayArrays, Order
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.native import BIG, device, quotient
from cpu_fallback.route.link import Link, visits_saved
from cpu_fallback.route.rules import PER_HOUR, PER_KM, stopovers


@device
def tariff_floor(day: DayArrays, first: int, head: Order, vehicle: int) -> int:
    """With the vehicle's fixed cost and base legs; BIG if it cannot drive a route that this order leads."""
    slot = first * day.slots + vehicle - day.fleet_start[head.goods]
    if CONTRACTS:
        own = day.fixed[vehicle] + quotient(day.km_rate[vehicle] * day.bases[slot].metres, PER_KM)
        return BIG if day.tariff[slot] < 0 or head.needs & ~day.kinds[vehicle].has else day.tariff[slot] + own
    return day.tariff[slot]


@device
def least_tariff(day: DayArrays, first: int, head: Order) -> int:
    least = BIG
    for vehicle in range(day.fleet_start[head.goods], day.fleet_start[head.goods + 1]):
        least = min(least, tariff_floor(day, first, head, vehicle + 0))
    return least


@device
def head_credit(day: DayArrays, head: Order) -> int:
    """What the other terms count, and the tariff already pays for: the two end stops and the direct km."""
    return quotient(stopovers(day, head.end_service, 2, 0) + PER_HOUR - 1, PER_HOUR) + quotient(
        head.direct_m * day.detour_rate + PER_KM - 1, PER_KM
    )


@device
def opening_floor(day: DayArrays, first: int, head: Order) -> int:
    """-BIG where no detour is charged, since the other terms are then no floor."""
    return -BIG if head.direct_m < 0 else least_tariff(day, first, head) - head_credit(day, head)


@device
def own_floor(day: DayArrays, k: Order) -> int:
    return quotient(k.inner_m * day.metre_rate, PER_KM) + quotient(
        stopovers(day, k.service, k.stops, k.visits - 2), PER_HOUR
    )


@device
def link_floor(day: DayArrays, link: Link) -> int:
    return quotient(link.metres * day.metre_rate, PER_KM) + quotient(
        stopovers(day, 0, 0, 2 - visits_saved(link)), PER_HOUR
    )


@device
def haul_floor(day: DayArrays, last: Order) -> int:
    return quotient(last.haul_m * day.metre_rate, PER_KM)
