"""The second half of an ant: put a freed order where it costs least. Twin of `recreate.cuh`.

The first tier prices every position by its tolls, which are a floor. The second appraises the
promising ones exactly, in constant time, from the times before and after the position.
"""

from cpu_fallback.bundles import PATCH_BITS, DayArrays, Order, Prices, Rebuilding
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import BIG, VECTOR, at_most, carve, device, trailing_zeros
from cpu_fallback.rebuilding.desk import (
    CHANGE,
    TRUCKS,
    WORK,
    Desk,
    Rig,
    dice,
    drive,
    link_between,
    note_load,
    toll_from,
    toll_into,
    touch,
)
from cpu_fallback.rebuilding.ruin import LOW
from cpu_fallback.route.floors import least_tariff
from cpu_fallback.route.rules import FEASIBLE, appraise, hire, is_short_enough
from cpu_fallback.route.truck import Inner, Sums, Times, Truck, begin, innermost, linked, loaded, nest, wrap

SEAT_BITS = 8
SEAT = (1 << SEAT_BITS) - 1
BLINK = 100  # one position in so many is overlooked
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
def _cost_with(day: DayArrays, d: Desk, t: int, place: int, order: int, k: Order) -> int:
    """The truck's cost with the order at that position; BIG where it breaks a rule."""
    row, size, sums = t * d.stride, d.size[t], _sums_with(d, t, place, order, k)
    if not is_short_enough(day, sums):
        return BIG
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
        return BIG
    first = d.member[d.seats[row] if place else order]
    last = d.member[d.seats[row + 2 * size - 2] if place < size else order]
    verdict, cost = appraise(day, first, day.orders[first], Truck(times, sums), day.orders[last])
    return cost if verdict == FEASIBLE else BIG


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
def _seat(
    scale: Prices, day: DayArrays, job: Rebuilding, d: Desk, t: int, place: int, order: int, k: Order, cost: int
) -> None:
    touch(d, t)
    row, size, rig = t * d.stride, d.size[t], d.rig[t]
    at, sums = row + 2 * place, _sums_with(d, t, place, order, k)
    into, onward = toll_into(d, order, d.seats[at - 2] if place else d.count), toll_from(d, order, d.seats[at])
    slack = (
        rig.slack + ticks_of(scale, cost) - ticks_of(scale, rig.cost) - into - onward + d.seats[at + 1] - d.own[order]
    )
    pairs = carve(d.seats, row, 0)
    for seat in range(size, place - 1, -1):
        pairs[seat + 1] = pairs[seat]
    d.seats[at], d.seats[at + 1], d.seats[at + 3] = order, into, onward
    d.rig[t] = Rig(sums, rig.roads & day.roads[d.member[order]], cost, slack)
    d.size[t], d.fronts[t], d.backs[t] = size + 1, min(d.fronts[t], place), min(d.backs[t], size - place)
    d.truck[order] = t
    d.tally[CHANGE] += cost - rig.cost
    note_load(d, job, t)


@device
def _open_truck(day: DayArrays, scale: Prices, job: Rebuilding, d: Desk, order: int) -> None:
    t = 0
    while t < d.tally[TRUCKS] and d.size[t]:
        t += 1
    if t == d.tally[TRUCKS]:
        d.tally[TRUCKS], d.size[t] = t + 1, 0
    touch(d, t)
    d.size[t], d.seats[t * d.stride] = 1, order
    drive(day, scale, job, d, t)
    d.tally[CHANGE] += d.rig[t].cost


@device
def insert(day: DayArrays, scale: Prices, job: Rebuilding, d: Desk, order: int) -> None:
    member = d.member[order]
    k, best, chosen, best_cost = day.orders[member], day.lone[member], -1, 0
    allowance = TOLERANCE + d.own[order]
    limit = ticks_of(scale, best) - allowance
    count = _leads(d, order, k, limit)
    while count:
        slot = 0
        for other in range(1, count):
            slot = other if d.leads[other] < d.leads[slot] else slot
        lead = d.leads[slot]
        t, place, floor = lead & LOW, (lead >> PATCH_BITS) & SEAT, lead >> (PATCH_BITS + SEAT_BITS)
        if floor >= limit:
            break
        count -= 1
        d.leads[slot] = d.leads[count]
        row, rig = t * d.stride, d.rig[t]
        first = d.member[d.seats[row]]
        hired = hire(day, first, day.orders[first], loaded(rig.sums, k), 0)
        d.tally[WORK] += 16
        if hired >= BIG or not rig.roads & day.roads[member]:
            continue
        extra = max(0, ticks_of(scale, hired - least_tariff(day, first, day.orders[first])))
        # The position of least toll first. Where that fails or disappoints, the others in turn.
        for turn in range(-1, d.size[t] + 1):
            if floor + extra >= limit:
                break
            seat = place if turn < 0 else turn
            at = row + 2 * seat
            toll = toll_into(d, order, d.seats[at - 2] if seat else d.count) + toll_from(d, order, d.seats[at])
            if turn == place or toll - d.seats[at + 1] - rig.slack + extra >= limit or not dice(d, BLINK):
                continue
            d.tally[WORK] += 40
            cost = _cost_with(day, d, t, seat, order, k)
            if cost - rig.cost < best:
                best, chosen, best_cost = cost - rig.cost, (t << SEAT_BITS) | seat, cost
                limit = ticks_of(scale, best) - allowance
    d.tally[WORK] += 60
    if chosen < 0:
        _open_truck(day, scale, job, d, order)
    else:
        _seat(scale, day, job, d, chosen >> SEAT_BITS, chosen & SEAT, order, k, best_cost)
