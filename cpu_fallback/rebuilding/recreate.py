"""The second half of an ant: put a freed order where it costs least. Twin of `recreate.cuh`.

The first tier prices every position by its tolls, which are a floor. The second appraises the
promising ones exactly, in constant time, from the times before and after the position.
"""

from cpu_fallback.bundles import PATCH_BITS, DayArrays, Order
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import BIG, VECTOR, at_most, carve, device, is_raised, trailing_zeros
from cpu_fallback.rebuilding.desk import (
    BANNED,
    BOLD,
    CHANGE,
    FAR,
    FULL,
    TOUCHED,
    TRUCKS,
    WORK,
    Desk,
    Rig,
    World,
    deal_for,
    dice,
    drive,
    empty_truck,
    link_between,
    note_load,
    take_truck,
    toll_from,
    toll_into,
    touch,
)
from cpu_fallback.rebuilding.ruin import LOW
from cpu_fallback.route.deal import Deal
from cpu_fallback.route.floors import least_tariff
from cpu_fallback.route.rules import FEASIBLE, appraise, charge, hire, is_short_enough
from cpu_fallback.route.truck import Inner, Sums, Times, Truck, begin, innermost, linked, loaded, nest, wrap

SEAT_BITS = 8
SEAT = (1 << SEAT_BITS) - 1
BLINK = 100  # one position in so many is overlooked
DRIVES = 10  # positions that are driven stop by stop, for one order
TOLERANCE = 128  # ticks: a position that promises no more than this is not worth appraising


@device
def _times_before(day: DayArrays, d: Desk, t: int, place: int) -> Times:
    """Worked out only as far as needed: an ant's next order often goes beside its last."""
    row, known = t * d.stride, max(1, d.fronts[t])
    outer = d.seats[row + 2 * min(known, place) - 2] + 0
    if not d.fronts[t]:
        d.before[outer] = begin(day.orders[d.member[outer]]).times
    times = d.before[outer]
    for seat in range(known, place):
        order = d.seats[row + 2 * seat] + 0
        times = d.before[order] = nest(day, times, link_between(d, outer, order), day.orders[d.member[order]])[0]
        outer = order
    d.fronts[t] = max(known, place)
    return times


@device
def _times_after(day: DayArrays, d: Desk, t: int, place: int) -> Inner:
    row, size, known = t * d.stride, d.size[t], max(1, d.backs[t])
    inner = d.seats[row + 2 * max(size - known, place)] + 0
    if not d.backs[t]:
        d.after[inner] = innermost(day.orders[d.member[inner]])
    rest = d.after[inner]
    for seat in range(size - known - 1, place - 1, -1):
        order = d.seats[row + 2 * seat] + 0
        rest = d.after[order] = wrap(day, day.orders[d.member[order]], link_between(d, order, inner), rest)
        inner = order
    d.backs[t] = max(known, size - place)
    return rest


@device
def _sums_with(d: Desk, t: int, place: int, order: int, k: Order) -> Sums:
    row, sums = t * d.stride + 2 * place, loaded(d.rig[t].sums, k)
    if place:
        sums = linked(sums, link_between(d, d.seats[row - 2], order), 1)
    if place < d.size[t]:
        sums = linked(sums, link_between(d, order, d.seats[row]), 1)
        if place:
            sums = linked(sums, link_between(d, d.seats[row - 2], d.seats[row]), -1)
    return sums


@device
def _deal_with(w: World, d: Desk, t: int, place: int, order: int, k: Order, banned: int, ceiling: int) -> Deal:
    """The truck with the order at that position. It costs BIG where it breaks a rule."""
    day, none = w.day, Deal(BIG, -1, 0, BIG, 0)
    row, size, sums = t * d.stride, d.size[t], _sums_with(d, t, place, order, k)
    if not is_short_enough(day, sums):
        return none
    times, in_time = begin(k).times, True
    if place:
        times, in_time = nest(
            day, _times_before(day, d, t, place), link_between(d, d.seats[row + 2 * place - 2], order), k
        )
    if in_time and place < size:
        times, in_time = nest(
            day, times, link_between(d, order, d.seats[row + 2 * place]), _times_after(day, d, t, place)
        )
    if not in_time:
        return none
    first = d.member[d.seats[row] if place else order]
    last = d.member[d.seats[row + 2 * size - 2] if place < size else order]
    verdict, cost = appraise(day, first, day.orders[first], Truck(times, sums), day.orders[last])
    if verdict != FEASIBLE or cost >= ceiling:
        return none
    if CONTRACTS:
        for seat in range(size + 1 if w.stops.walks else 0):
            d.route[seat] = d.member[order if seat == place else d.seats[row + 2 * (seat - (seat > place))]]
        return deal_for(w, d, size + 1, first + 0, last + 0, Truck(times, sums), banned, ceiling)
    return Deal(cost, -1, 0, cost, 0)


@device
def _leads(d: Desk, order: int, k: Order, limit: int) -> int:
    """List each truck's position of least toll, where that is under the limit. Returns how many."""
    found, trucks = 0, d.tally[TRUCKS]
    for chunk in range(0, trucks, VECTOR):
        mask = ((1 << min(VECTOR, trucks - chunk)) - 1) & at_most(d.load, chunk, k.room - k.size)
        while mask:
            t = chunk + trailing_zeros(mask)
            mask &= mask - 1
            row, into, least = t * d.stride, toll_into(d, order, d.count), BIG
            for place in range(d.size[t] + 1):
                inner = d.seats[row + 2 * place]
                least = min(
                    least, ((into + toll_from(d, order, inner) - d.seats[row + 2 * place + 1]) << SEAT_BITS) | place
                )
                into = toll_into(d, order, inner)
            least -= d.rig[t].slack << SEAT_BITS
            d.tally[WORK] += d.size[t] + 8
            d.leads[found] = (least << PATCH_BITS) | t
            found += least >> SEAT_BITS < limit
    return found


@device
def _seat(w: World, d: Desk, t: int, place: int, order: int, k: Order, deal: Deal) -> None:
    touch(d, t)
    row, size, rig = t * d.stride, d.size[t], d.rig[t]
    at, sums = row + 2 * place, _sums_with(d, t, place, order, k)
    into, onward = toll_into(d, order, d.seats[at - 2] if place else d.count), toll_from(d, order, d.seats[at])
    slack = rig.slack + ticks_of(w.scale, deal.cost - deal.timing) - ticks_of(w.scale, rig.cost - rig.timing)
    slack += d.seats[at + 1] - into - onward - d.own[order]
    pairs = carve(d.seats, row, d.stride >> 1, 0)
    for seat in range(size, place - 1, -1):
        pairs[seat + 1] = pairs[seat]
    d.seats[at], d.seats[at + 1], d.seats[at + 3] = order, into, onward
    d.rig[t] = Rig(sums, rig.roads & w.day.roads[d.member[order]], deal.cost, slack, deal.counted, deal.timing)
    take_truck(d, rig.counted, -1)
    take_truck(d, deal.counted, 1)
    d.size[t], d.fronts[t], d.backs[t] = size + 1, min(d.fronts[t], place), min(d.backs[t], size - place)
    d.truck[order] = t
    d.tally[CHANGE] += deal.cost - rig.cost
    note_load(d, w.job, t)


@device
def _open_truck(w: World, d: Desk, order: int, is_kept_open: bool) -> None:
    t = empty_truck(d)
    touch(d, t)
    d.size[t], d.seats[t * d.stride] = 1, order
    drive(w, d, t, d.tally[BANNED], is_kept_open)
    take_truck(d, d.rig[t].counted, 1)
    d.tally[CHANGE] += d.rig[t].cost


@device
def _alone(w: World, d: Desk, member: int, k: Order) -> int:
    """What the order costs by itself, with the trucks that are left."""
    cost = w.day.lone[member]
    if CONTRACTS and w.day.counted and w.day.min_orders == 1:
        d.route[0] = member
        cost = min(cost, deal_for(w, d, 1, member, member, begin(k), d.tally[BANNED], cost).cost)
    return cost


@device
def _dearer_hire(w: World, d: Desk, t: int, k: Order, banned: int) -> int:
    """By how many ticks the truck's hire with one more order passes what its tolls allow for; BIG if none fits."""
    day, row, sums = w.day, t * d.stride, d.rig[t].sums
    first = d.member[d.seats[row]]
    driven = sums.metres + day.orders[d.member[d.seats[row + 2 * d.size[t] - 2]]].haul_m if CONTRACTS else 0
    hired = hire(day, first, day.orders[first], loaded(sums, k), driven * (day.orders[first].direct_m >= 0), banned)
    least = least_tariff(day, first, day.orders[first]) + charge(day.metre_rate - day.detour_rate, driven)
    return BIG if hired >= BIG else max(0, ticks_of(w.scale, hired - least))


@device
def insert(w: World, d: Desk, order: int) -> None:
    day, scale, member = w.day, w.scale, d.member[order] + 0
    k, chosen, best_deal, drives = day.orders[member], -1, Deal(BIG, -1, 0, BIG, 0), 0
    best = _alone(w, d, member, k)
    best += (best * d.tally[BOLD]) >> 1 if CONTRACTS else 0
    allowance = TOLERANCE + d.own[order]
    limit = ticks_of(scale, best) - allowance
    count = _leads(d, order, k, limit)
    while count:
        slot = 0
        for other in range(1, count):
            slot = other if d.leads[other] < d.leads[slot] else slot
        lead = d.leads[slot]
        t, place, floor = lead & LOW, (lead >> PATCH_BITS) & SEAT, lead >> (PATCH_BITS + SEAT_BITS)
        if floor >= limit or drives >= DRIVES:
            break
        count -= 1
        d.leads[slot] = d.leads[count]
        row, rig = t * d.stride, d.rig[t]
        banned = d.tally[BANNED] & ~(1 << rig.counted) if rig.counted >= 0 else d.tally[BANNED]
        extra = _dearer_hire(w, d, t, k, banned)
        d.tally[WORK] += 16
        if extra >= BIG or not rig.roads & day.roads[member]:
            continue
        # The position of least toll first. Where that fails or disappoints, the others in turn.
        for turn in range(-1, d.size[t] + 1):
            if floor + extra >= limit or drives >= DRIVES:
                break
            seat = place if turn < 0 else turn
            at = row + 2 * seat
            into, onward = toll_into(d, order, d.seats[at - 2] if seat else d.count), toll_from(d, order, d.seats[at])
            if turn == place or into + onward - d.seats[at + 1] - rig.slack + extra >= limit:
                continue
            if max(into, onward) > FAR or not dice(d, BLINK) or (CONTRACTS and is_raised(day.halt)):
                continue
            d.tally[WORK] += 40
            before = d.tally[WORK]
            deal = _deal_with(w, d, t, seat, order, k, banned, rig.cost + best)
            drives += CONTRACTS and w.stops.walks > 0 and d.tally[WORK] > before
            if deal.cost < BIG:
                best, chosen, best_deal = deal.cost - rig.cost, (t << SEAT_BITS) | seat, deal
                limit = ticks_of(scale, best) - allowance
    d.tally[WORK] += 60
    if chosen < 0:
        _open_truck(w, d, order, d.tally[BOLD] > 1)
    else:
        _seat(w, d, chosen >> SEAT_BITS, chosen & SEAT, order, k, best_deal)


@device
def close_trucks(w: World, d: Desk) -> None:
    """A bold ant opens trucks at a loss, or none would ever start. Those that have not come to pay go again."""
    for slot in range(d.tally[TOUCHED]):
        t, lone = d.touched[2 * slot] + 0, 0
        row, size = t * d.stride, d.size[t] + 0
        for place in range(size):
            lone += w.day.lone[d.member[d.seats[row + 2 * place]]]
        cost = d.rig[t].cost if size else 0
        if (
            not size
            or (cost == lone and size == 1 and d.rig[t].counted < 0)
            or (cost <= lone and size >= w.day.min_orders)
        ):
            continue
        take_truck(d, d.rig[t].counted, -1)
        d.tally[CHANGE] -= cost
        for place in range(size):
            d.leads[place] = d.seats[row + 2 * place]
        d.size[t], d.load[t] = 0, FULL
        for place in range(size):
            _open_truck(w, d, d.leads[place], False)
