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
def least_tariff(day: DayArrays, first: int, head: Order) -> int:
    """With the vehicle's fixed cost and base legs."""
    least, base = BIG, day.fleet_start[head.goods]
    for vehicle in range(base, day.fleet_start[head.goods + 1]):
        slot = first * day.slots + vehicle - base
        tariff = day.tariff[slot]
        if CONTRACTS:
            own = day.fixed[vehicle] + quotient(day.km_rate[vehicle] * day.bases[slot].metres, PER_KM)
            tariff = BIG if tariff < 0 or head.needs & ~day.kinds[vehicle].has else tariff + own
        least = min(least, tariff)
    return least


@device
def opening_floor(day: DayArrays, first: int, head: Order) -> int:
    """-BIG where no detour is charged, since the other terms are then no floor."""
    if head.direct_m < 0:
        return -BIG
    return (
        least_tariff(day, first, head)
        - quotient(stopovers(day, head.end_service, 2, 0) + PER_HOUR - 1, PER_HOUR)
        - quotient(head.direct_m * day.detour_rate + PER_KM - 1, PER_KM)
    )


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
