"""A route's feasibility and cost, in constant time per order added. Twin of `truck.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.bundles import DayArrays, Graph, Load, Order
from cpu_fallback.native import BIG, VECTOR, at_most, device, quotient

DEAD = 0  # neither this route nor any that starts with it is feasible
OPEN = 1  # it breaks a rule that more orders might mend
FEASIBLE = 2

PER_HOUR = 3600 * 1000  # seconds x thousandths of a cent an hour, to cents
PER_KM = 1000 * 1000


class Truck(NamedTuple):
    """A route without its line haul."""

    ready: int  # the earliest end of the collection
    leave: int  # its latest end that adds no waiting
    opens: int  # the earliest start of the distribution that adds no waiting
    closes: int  # its latest start
    wait: int
    pick_drive: int
    drop_drive: int
    pallets: int
    weight: int
    length: int
    volume: int
    size: int
    metres: int
    service: int  # that counts as stopovers


@device
def begin(o: Order) -> Truck:
    # Adding 0 widens each field to 64 bits, so that every Truck has one numba type.
    return Truck(
        o.pick_early + o.pick_time, o.pick_late + o.pick_time, o.drop_early + 0, o.drop_late + 0,
        o.wait + 0, o.pick_drive + 0, o.drop_drive + 0,
        o.pallets + 0, o.weight + 0, o.length + 0, o.volume + 0, o.size + 0,
        o.inner_m + 0, o.service - o.end_service,
    )  # fmt: skip


@device
def extend(t: Truck, k: Order, pick_s: int, drop_s: int, metres: int) -> tuple[Truck, bool]:
    """The truck with order k inside, and whether k's windows and the distribution's are kept."""
    lead = k.drop_time + drop_s
    wait = max(0, k.pick_early - t.leave - pick_s) + max(0, t.opens - lead - k.drop_late)
    longer = Truck(
        max(t.ready + pick_s, k.pick_early) + k.pick_time,
        max(min(t.leave + pick_s, k.pick_late), k.pick_early) + k.pick_time,
        min(max(t.opens - lead, k.drop_early), k.drop_late),
        min(t.closes - lead, k.drop_late),
        t.wait + k.wait + wait,
        t.pick_drive + pick_s + k.pick_drive,
        t.drop_drive + drop_s + k.drop_drive,
        t.pallets + k.pallets, t.weight + k.weight, t.length + k.length, t.volume + k.volume,
        t.size + k.size, t.metres + metres + k.inner_m, t.service + k.service,
    )  # fmt: skip
    return longer, (t.ready + pick_s <= k.pick_late) & (k.drop_early + lead <= t.closes)


@device
def follow(graph: Graph, edge: int, t: Truck, k: Order) -> Truck:
    """The truck after an edge that `sift` has passed."""
    return extend(t, k, graph.pick_s[edge], graph.drop_s[edge], graph.metres[edge])[0]


@device
def sift(graph: Graph, edge: int, end: int, t: Truck, room: int) -> int:
    """A bit for each of the next VECTOR edges whose windows and size could suit the truck."""
    return (
        ((1 << min(VECTOR, end - edge)) - 1)
        & ~at_most(graph.pick_by, edge, t.ready - 1)
        & at_most(graph.drop_from, edge, t.closes)
        & at_most(graph.span, edge, t.closes - t.ready)
        & at_most(graph.size, edge, room - t.size)
    )


@device
def rests_for(day: DayArrays, driving: int) -> int:
    if driving <= 2 * day.daily_drive:
        return 1 if driving > day.daily_drive else 0
    return quotient(driving - 1, day.daily_drive)


@device
def least_haul(day: DayArrays, t: Truck, last: Order) -> int:
    """A floor under the time from collection to distribution, whatever else goes inside."""
    driving = t.pick_drive + t.drop_drive + last.haul_floor
    return last.haul_floor + rests_for(day, driving) * day.daily_rest


@device
def can_grow(day: DayArrays, t: Truck, last: Order) -> bool:
    """The rules of time that no further order can mend."""
    return (
        (max(t.pick_drive, t.drop_drive) <= day.daily_drive)
        & (t.wait <= day.max_wait)
        & (t.ready + least_haul(day, t, last) <= t.closes)
    )


@device
def within(t: Truck, limit: Load) -> bool:
    return (
        (t.pallets <= limit.pallets)
        & (t.weight <= limit.weight)
        & (t.length <= limit.length)
        & (t.volume <= limit.volume)
    )


@device
def hire(day: DayArrays, first: int, head: Order, t: Truck, driven: int) -> int:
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
    rests = rests_for(day, t.pick_drive + t.drop_drive + last.haul_s)
    spare = t.closes - t.ready - last.haul_s
    wait = t.wait
    if rests == 0:
        wait += max(0, t.opens - t.leave - last.haul_s)
        if wait > day.max_wait and t.wait <= day.max_wait and spare >= day.daily_rest:
            wait = t.wait
    return wait, spare >= rests * day.daily_rest


@device
def cost_of(day: DayArrays, first: int, head: Order, t: Truck, last: Order, wait: int) -> int:
    """BIG or more where no vehicle fits."""
    driven = t.metres + last.haul_m
    detour = max(0, driven - head.direct_m) if head.direct_m >= 0 else 0
    return (
        hire(day, first, head, t, driven)
        + quotient(t.service * day.stop_rate + PER_HOUR // 2, PER_HOUR)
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


@device
def holds(orders: Any, start: int, size: int, order: int) -> bool:
    found = False
    place = start
    while place < start + size and not found:
        found = orders[place] == order
        place += 1
    return found
