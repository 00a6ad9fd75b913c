"""The first half of an ant: cut a string of orders from each of the trucks nearest to one order.

After Christiaens and Vanden Berghe, Slack Induction by String Removals (2020). Twin of `ruin.cuh`.
"""

from cpu_fallback.bundles import PATCH_BITS, REMOVED, STRING, DayArrays, Prices
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import BIG, device, quotient
from cpu_fallback.rebuilding.desk import (
    BANNED,
    BOLD,
    CHANGE,
    FREED,
    FULL,
    TRUCKS,
    UNFIT,
    WORK,
    Desk,
    World,
    dice,
    drive,
    take_truck,
    toll_from,
    touch,
)

STRANDED = 3
LOW = (1 << PATCH_BITS) - 1


@device
def _nearest(d: Desk, seed: int, shuffle: int) -> int:
    """The nearest order on a truck that this ant has not touched, or -1. `shuffle` settles ties."""
    best = BIG
    for order in range(d.count):
        key = ((toll_from(d, seed, order) & (UNFIT - 1)) << PATCH_BITS) | (order ^ shuffle)
        if key < best and d.truck[order] >= 0 and not d.is_touched[d.truck[order]]:
            best = key
    return -1 if best == BIG else (best & LOW) ^ shuffle


@device
def _free(d: Desk, order: int) -> None:
    d.freed[d.tally[FREED]], d.truck[order] = order, -1
    d.tally[FREED] += 1


@device
def _cut(w: World, d: Desk, order: int, whole: bool) -> None:
    """Half of the strings are split: they spare a run of orders in their middle."""
    t = d.truck[order]
    row, size, place = t * d.stride, d.size[t] + 0, 0
    touch(d, t)
    while d.seats[row + 2 * place] != order:
        place += 1
    length, spared = size if whole else 1 + dice(d, min(size, STRING)), 0
    if 1 < length < size and dice(d, 2):
        spared = 1 + dice(d, size - length)
    span = length + spared
    low = max(0, place - span + 1)
    low += dice(d, min(place, size - span) - low + 1)
    gap = low + 1 + dice(d, length - 1) if spared else low
    left = low
    for seat in range(low, size):
        if seat < low + span and not gap <= seat < gap + spared:
            _free(d, d.seats[row + 2 * seat])
        else:
            d.seats[row + 2 * left] = d.seats[row + 2 * seat]
            left += 1
    d.size[t], d.leads[t] = left, low
    d.tally[CHANGE] -= d.rig[t].cost
    d.tally[WORK] += 8 * size
    take_truck(d, d.rig[t].counted, -1)
    if left and drive(w, d, t, d.tally[BANNED], d.tally[BOLD] > 0):
        take_truck(d, d.rig[t].counted, 1)
        d.tally[CHANGE] += d.rig[t].cost
        return
    for seat in range(left):  # what is left waits too long, or has lost a shortcut
        _free(d, d.seats[row + 2 * seat])
    d.size[t], d.load[t] = 0, FULL


@device
def _free_stranded(w: World, d: Desk) -> None:
    """Every ant tries again with a few of the orders that have found no truck."""
    trucks, left = d.tally[TRUCKS], STRANDED
    t = dice(d, trucks)
    for _ in range(trucks):
        t = t + 1 if t + 1 < trucks else 0
        is_idle = left and d.size[t] == 1 and d.rig[t].counted < 0 and not d.is_touched[t]
        if is_idle and w.job.lone[d.member[d.seats[t * d.stride]]] == w.day.stranded:
            _cut(w, d, d.seats[t * d.stride] + 0, True)
            left -= 1


@device
def ruin(w: World, d: Desk, seed: int) -> None:
    longest = min(STRING, d.size[d.truck[seed]] + 2)
    strings = 1 + (dice(d, quotient(REMOVED << 10, 1 + longest) - 256) >> 8)
    shuffle, order = dice(d, LOW + 1), seed
    room = w.day.orders[d.member[seed]].room
    whole = dice(d, 4 * room) < room - d.rig[d.truck[seed]].sums.size  # the emptier a truck, the likelier to go
    while order >= 0:
        is_aside = (
            CONTRACTS and d.size[d.truck[order]] == 1 and dice(d, 4) > 0
        )  # a lone order is a small part of a string
        _cut(w, d, order, whole and order == seed)
        strings -= not is_aside
        order = _nearest(d, seed, shuffle) if strings else -1
        d.tally[WORK] += d.count >> 1
    if CONTRACTS and w.day.stranded:
        _free_stranded(w, d)


@device
def line_up(day: DayArrays, scale: Prices, d: Desk) -> None:
    """Sort the freed orders: at random, by size, by lone cost down or up, or by their windows."""
    way = dice(d, 13)
    for slot in range(d.tally[FREED]):
        order = d.freed[slot]
        k, rank = day.orders[d.member[order]], 0
        if 4 <= way < 8:
            rank = -k.size
        elif 8 <= way < 11:
            rank = ticks_of(scale, day.lone[d.member[order]]) * (1 if way == 10 else -1)
        elif way >= 11:
            rank = k.pick_late - k.pick_early + k.drop_late - k.drop_early
        key, place = (((rank << 16) | dice(d, 1 << 16)) << PATCH_BITS) | order, slot
        while place and d.freed[place - 1] > key:
            d.freed[place] = d.freed[place - 1]
            place -= 1
        d.freed[place] = key
