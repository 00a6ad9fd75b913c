"""Whether a route keeps the rules, and what it costs. Twin of `rules.cuh`."""

from cpu_fallback.bundles import DayArrays, Load, Order
from cpu_fallback.native import BIG, device, quotient
from cpu_fallback.route.truck import Sums, Truck

DEAD = 0  # neither this route nor any that starts with it is feasible
OPEN = 1  # it breaks a rule that more orders might mend
FEASIBLE = 2

PER_HOUR = 3600 * 1000  # seconds x thousandths of a cent an hour, to cents
PER_KM = 1000 * 1000


@device
def rests_for(day: DayArrays, driving: int) -> int:
    if driving <= 2 * day.daily_drive:
        return 1 if driving > day.daily_drive else 0
    return quotient(driving - 1, day.daily_drive)


@device
def least_haul(day: DayArrays, t: Truck, last: Order) -> int:
    """A floor under the time from collection to distribution, whatever else goes inside."""
    driving = t.sums.pick_drive + t.sums.drop_drive + last.haul_floor
    return day.setup + last.haul_floor + rests_for(day, driving) * day.daily_rest


@device
def is_short_enough(day: DayArrays, s: Sums) -> bool:
    return (max(s.pick_drive, s.drop_drive) <= day.daily_drive) & (s.visits <= day.max_visits)


@device
def can_grow(day: DayArrays, t: Truck, last: Order) -> bool:
    """The rules that no further order can mend, but for the capacities."""
    return (
        is_short_enough(day, t.sums)
        & (t.times.wait <= day.max_wait)
        & (t.times.ready + least_haul(day, t, last) <= t.times.closes)
    )


@device
def within(t: Sums, limit: Load) -> bool:
    return (
        (t.pallets <= limit.pallets)
        & (t.weight <= limit.weight)
        & (t.length <= limit.length)
        & (t.volume <= limit.volume)
    )


@device
def hire(day: DayArrays, first: int, head: Order, t: Sums, driven: int) -> int:
    """Tariff and under-fill on the cheapest vehicle that fits; BIG if none does."""
    best = BIG
    base = day.fleet_start[head.goods]
    for vehicle in range(base, day.fleet_start[head.goods + 1]):
        row = vehicle * (day.bands + 1)
        if not within(t, day.limits[row]):
            continue
        tariff = day.tariff[first * day.slots + vehicle - base]
        if head.direct_m < 0 and day.tariff_rate >= 0:
            # Whole cents and their millionths apart, or the product would overflow.
            exact = day.tariff_fixed + day.tariff_rate * driven
            cents, factor = quotient(exact, PER_KM), day.factor[vehicle]
            scaled = cents * factor + quotient((exact - cents * PER_KM) * factor, PER_KM)
            tariff = quotient(scaled + 5000, 10000)
        underfill = 0
        for band in range(day.bands, 0, -1):
            if not within(t, day.limits[row + band]):
                break
            underfill = day.underfill[band - 1]
        best = min(best, tariff + underfill)
    return best


@device
def waiting_of(day: DayArrays, t: Truck, last: Order) -> tuple[int, bool]:
    """The route's waiting with the rests that it takes, and whether rules 1 to 3 hold."""
    rests = rests_for(day, t.sums.pick_drive + t.sums.drop_drive + last.haul_s)
    spare = t.times.closes - t.times.ready - last.haul_s - day.setup
    wait = t.times.wait
    if rests == 0:
        wait += max(0, t.times.opens - t.times.leave - last.haul_s - day.setup)
        if wait > day.max_wait and t.times.wait <= day.max_wait and spare >= day.daily_rest:
            wait = t.times.wait
    return wait, spare >= rests * day.daily_rest


@device
def stopovers(day: DayArrays, service: int, stops: int, visits: int) -> int:
    """In cents x PER_HOUR, so that they are rounded once."""
    return service * day.stop_rate + stops * day.stop_charge + visits * day.visit_charge


@device
def cost_of(day: DayArrays, first: int, head: Order, t: Truck, last: Order, wait: int) -> int:
    """BIG or more where no vehicle fits."""
    driven = t.sums.metres + last.haul_m
    detour = max(0, driven - head.direct_m) if head.direct_m >= 0 else 0
    return (
        hire(day, first, head, t.sums, driven)
        + quotient(
            stopovers(day, t.sums.service - head.end_service, t.sums.stops - 2, t.sums.visits - 2) + PER_HOUR // 2,
            PER_HOUR,
        )
        + quotient(detour * day.detour_rate + PER_KM // 2, PER_KM)
        + quotient(wait * day.wait_rate + PER_HOUR // 2, PER_HOUR)
    )


@device
def appraise(day: DayArrays, first: int, head: Order, t: Truck, last: Order) -> tuple[int, int]:
    """The verdict on a route of several orders, and its cost, with all its waiting if OPEN."""
    if not can_grow(day, t, last):
        return DEAD, 0
    wait, in_time = waiting_of(day, t, last)
    cost = cost_of(day, first, head, t, last, wait)
    if cost >= BIG:
        return DEAD, 0
    return (FEASIBLE if in_time and wait <= day.max_wait else OPEN), cost
