"""Whether a route keeps the rules, and what it costs, in constant time. Twin of `rules.cuh`.

Under contracts or legal hours this is only the first tier: it is never too strict or too dear, and
`deal.py` has the last word.
"""

from cpu_fallback.bundles import DayArrays, Load, Order
from cpu_fallback.edition import CONTRACTS, LEGAL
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
def legal_rests(day: DayArrays, driving: int) -> int:
    """No timeline has fewer."""
    return quotient(max(0, driving - 1), day.shift_drive) if LEGAL else 0


@device
def least_haul(day: DayArrays, t: Truck, last: Order) -> int:
    """A floor under the time from collection to distribution, whatever else goes inside."""
    driving = t.sums.pick_drive + t.sums.drop_drive + last.haul_floor
    rests = rests_for(day, driving) * day.daily_rest + legal_rests(day, last.haul_floor + 0) * day.shift_rest
    return day.setup + last.haul_floor + rests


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
def can_hold(day: DayArrays, vehicle: int, t: Sums) -> bool:
    """Whether the type has the room and the equipment for the load, and the goods may ride together."""
    if not within(t, day.limits[vehicle * (day.bands + 1)]):
        return False
    return not (CONTRACTS and (t.needs & ~day.kinds[vehicle].has or t.foes == day.groups))


@device
def any_can_hold(day: DayArrays, goods: int, t: Sums) -> bool:
    """The test for orders in the middle of a route. Its lane, and so its tariff and bases, are its first order's."""
    holds = False
    for vehicle in range(day.fleet_start[goods], day.fleet_start[goods + 1]):
        holds = holds or can_hold(day, vehicle, t)
    return holds


@device
def charge(rate: int, metres: int) -> int:
    return quotient(rate * metres + PER_KM // 2, PER_KM)


@device
def hire_of(day: DayArrays, first: int, head: Order, t: Sums, driven: int, vehicle: int, banned: int) -> int:
    """Tariff, under-fill and the vehicle's own cost; BIG if it cannot take the route."""
    row, slot = vehicle * (day.bands + 1), first * day.slots + vehicle - day.fleet_start[head.goods]
    if not can_hold(day, vehicle, t):
        return BIG
    tariff, own = day.tariff[slot], 0
    if CONTRACTS:
        kind = day.kinds[vehicle]
        if tariff < 0 or (kind.counted >= 0 and (banned >> kind.counted) & 1):
            return BIG
        own = day.fixed[vehicle] + charge(day.km_rate[vehicle], driven + day.bases[slot].metres)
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
    return tariff + underfill + own


@device
def hire(day: DayArrays, first: int, head: Order, t: Sums, driven: int, banned: int) -> int:
    """On the cheapest vehicle."""
    best = BIG
    for vehicle in range(day.fleet_start[head.goods], day.fleet_start[head.goods + 1]):
        best = min(best, hire_of(day, first, head, t, driven, vehicle + 0, banned))
    return best


@device
def waiting_of(day: DayArrays, t: Truck, last: Order, base_s: int) -> tuple[int, bool]:
    """The route's waiting with the rests that it takes, and whether rules 1 to 3 hold."""
    spare = t.times.closes - t.times.ready - last.haul_s - day.setup
    if LEGAL:
        return 0, spare >= legal_rests(day, last.haul_s + 0) * day.shift_rest
    rests = rests_for(day, t.sums.pick_drive + t.sums.drop_drive + last.haul_s + base_s)
    wait = t.times.wait
    if rests == 0:
        wait += max(0, t.times.opens - t.times.leave - last.haul_s - day.setup)
        if wait > day.max_wait and t.times.wait <= day.max_wait and spare >= day.daily_rest:
            wait = t.times.wait
    return wait, spare >= rests * day.daily_rest


@device
def hourly(rate: int, seconds: int) -> int:
    return quotient(rate * seconds + PER_HOUR // 2, PER_HOUR)


@device
def stopovers(day: DayArrays, service: int, stops: int, visits: int) -> int:
    """In cents x PER_HOUR, so that they are rounded once."""
    return service * day.stop_rate + stops * day.stop_charge + visits * day.visit_charge


@device
def on_the_way(day: DayArrays, head: Order, s: Sums, driven: int) -> int:
    """Stopovers and detour."""
    detour = max(0, driven - head.direct_m) if head.direct_m >= 0 else 0
    between = stopovers(day, s.service - head.end_service, s.stops - 2, s.visits - 2)
    return quotient(between + PER_HOUR // 2, PER_HOUR) + charge(day.detour_rate, detour)


@device
def cost_of(day: DayArrays, first: int, head: Order, t: Truck, last: Order, wait: int) -> int:
    """BIG or more where no vehicle fits."""
    driven = t.sums.metres + last.haul_m
    return (
        hire(day, first, head, t.sums, driven, 0)
        + on_the_way(day, head, t.sums, driven)
        + hourly(day.wait_rate, wait)
        + legal_rests(day, t.sums.pick_drive + t.sums.drop_drive + last.haul_s) * day.rest_cost
    )


@device
def appraise(day: DayArrays, first: int, head: Order, t: Truck, last: Order) -> tuple[int, int]:
    """The verdict on a route of several orders, and its cost, with all its waiting if OPEN."""
    if not can_grow(day, t, last):
        return DEAD, 0
    wait, in_time = waiting_of(day, t, last, 0)
    if CONTRACTS:
        wait = min(wait, t.times.wait) if day.loose else wait
    cost = cost_of(day, first, head, t, last, wait)
    if cost >= BIG:
        return DEAD, 0
    return (FEASIBLE if in_time and wait <= day.max_wait else OPEN), cost
