"""A patch's working memory: its orders under numbers of its own, their pairs, and its trucks.

Twin of `desk.cuh`, which lays the same things out in its own way.
"""

from typing import Any, NamedTuple

import numpy as np

from cpu_fallback.bundles import I32, I64, PADDING, DayArrays, Places, Prices, Rebuilding, Stops
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import below, ticks_of
from cpu_fallback.native import BIG, carve, device, outlined
from cpu_fallback.route.deal import Deal, strike
from cpu_fallback.route.floors import haul_floor, link_floor, opening_floor, own_floor
from cpu_fallback.route.link import Link, link_of
from cpu_fallback.route.rules import FEASIBLE, appraise, can_grow
from cpu_fallback.route.truck import Sums, Truck, begin, extend, innermost

FAR = 1 << 26  # ticks: no toll is larger
UNFIT = 1 << 29  # added to the toll of a pair that can be in no route
FULL = (1 << 31) - 1  # the load of a slot that takes no order
# The tally's elements.
TRUCKS, TOUCHED, KEPT, FREED, CHANGE, WORK, KEY, DRAWS, BANNED, BOLD = range(10)
TALLIES = 10


class Rig(NamedTuple):
    """What a truck comes to."""

    sums: Sums
    roads: int
    cost: int
    slack: int  # ticks of its cost that its tolls do not account for
    counted: int  # the counted type that it has taken, or -1
    timing: int  # as in a Deal. An insertion is taken not to lower it, so it is no part of the slack.


class World(NamedTuple):
    day: DayArrays
    places: Places
    stops: Stops
    scale: Prices
    job: Rebuilding


class Desk(NamedTuple):
    count: int  # type: ignore[assignment]  # orders. It also stands for either end of a route.
    stride: int
    tally: I64
    member: I32  # per order, the day's number for it
    own: I32  # its own toll
    truck: I32  # its truck, or -1 while it is free
    before: Any  # the Times of its truck up to it
    after: Any  # the Inner of its truck from it on
    tolls: I32  # per order and other: the floor of the link from the other, and of that to the other
    links: I32
    seats: I32  # per truck and position: the order, and the toll of the link into it
    size: I32  # per truck
    load: I32
    rig: Any
    fronts: I32  # how many of its first orders have a true `before`
    backs: I32  # how many of its last have a true `after`
    is_touched: I32
    touched: I32  # the trucks that this ant has changed, with their sizes, and what they were
    kept_rigs: Any
    kept_seats: I32
    freed: I64  # sort keys, which end in the order
    leads: I64  # per truck: where it was cut, and later its most promising position
    spare: I32  # per counted type
    route: I32  # a sequence that is to be driven stop by stop


@device
def lay_out(day: DayArrays, job: Rebuilding, item: int, count: int, tally: I64) -> Desk:
    n, stride, at, short = count, 2 * job.width + 2, item * job.desk_words, np.int32(0)
    truck = begin(day.orders[0])
    rig, tables = Rig(truck.sums, 0, 0, 0, 0, 0), 16 * n + PADDING
    words = carve(job.desk, at + 50 * n, 2 * (job.desk_words - 50 * n), short)
    return Desk(
        count=n,
        stride=stride,
        tally=tally,
        before=carve(job.desk, at, n, truck.times),
        after=carve(job.desk, at + 5 * n, n, innermost(day.orders[0])),
        rig=carve(job.desk, at + 12 * n, n, rig),
        kept_rigs=carve(job.desk, at + 30 * n, n, rig),
        freed=carve(job.desk, at + 48 * n, n, 0),
        leads=carve(job.desk, at + 49 * n, n, 0),
        member=carve(words, 0, n, short),
        own=carve(words, n, n, short),
        truck=carve(words, 2 * n, n, short),
        size=carve(words, 3 * n, n, short),
        fronts=carve(words, 4 * n, n, short),
        backs=carve(words, 5 * n, n, short),
        is_touched=carve(words, 6 * n, n, short),
        touched=carve(words, 7 * n, 2 * n, short),
        kept_seats=carve(words, 9 * n, 4 * n, short),
        route=carve(words, 14 * n, n, short),
        load=carve(words, 15 * n, n + PADDING, short),
        tolls=carve(words, tables, 2 * n * (n + 1), short),
        links=carve(words, tables + 2 * n * (n + 1), 4 * n * n, short),
        seats=carve(words, tables + 6 * n * (n + 1), n * stride, short),
        spare=carve(job.spare, (job.offset + item) * day.counted, day.counted, short),
    )


@device
def dice(d: Desk, bound: int) -> int:
    d.tally[DRAWS] += 1
    return below(d.tally[KEY], d.tally[DRAWS], bound)


@device
def _toll(scale: Prices, cents: int) -> int:
    return max(-2 * FAR, min(ticks_of(scale, max(cents, -(1 << 42))), FAR))


@device
def table_order(day: DayArrays, places: Places, scale: Prices, d: Desk, outer: int) -> None:
    """The links from one order to all others."""
    n, first = d.count, d.member[outer]
    head, row = day.orders[first], 2 * outer * (n + 1)
    alone = begin(head)
    d.own[outer] = _toll(scale, own_floor(day, head))
    d.tolls[row + 2 * n] = _toll(scale, opening_floor(day, first, head))
    d.tolls[row + 2 * n + 1] = _toll(scale, haul_floor(day, head))
    for inner in range(n):
        k = day.orders[d.member[inner]]
        link, allowed = link_of(day, places, first, d.member[inner])
        pair, in_time = extend(day, alone, link, k)
        toll = _toll(scale, link_floor(day, link)) if link.metres >= 0 else FAR
        toll += 0 if allowed & in_time & (pair.sums.size <= head.room) & can_grow(day, pair, k) else UNFIT
        d.tolls[row + 2 * inner + 1] = d.tolls[2 * (inner * (n + 1) + outer)] = toll
        at = 4 * (outer * n + inner)
        d.links[at], d.links[at + 1], d.links[at + 2], d.links[at + 3] = link


@device
def link_between(d: Desk, outer: int, inner: int) -> Link:
    at = 4 * (outer * d.count + inner)
    return Link(d.links[at] + 0, d.links[at + 1] + 0, d.links[at + 2] + 0, d.links[at + 3] + 0)


@device
def toll_into(d: Desk, order: int, outer: int) -> int:
    return d.tolls[2 * (order * (d.count + 1) + outer)] + 0


@device
def toll_from(d: Desk, order: int, inner: int) -> int:
    return d.tolls[2 * (order * (d.count + 1) + inner) + 1] + 0


@device
def note_load(d: Desk, job: Rebuilding, t: int) -> None:
    d.load[t] = d.rig[t].sums.size if 0 < d.size[t] < job.width else FULL


@device
def empty_truck(d: Desk) -> int:
    """There must be a free order, or every slot could be in use."""
    t = 0
    while t < d.tally[TRUCKS] and d.size[t]:
        t += 1
    if t == d.tally[TRUCKS]:
        d.tally[TRUCKS], d.size[t], d.load[t] = t + 1, 0, FULL
    return t


@device
def take_truck(d: Desk, counted: int, trucks: int) -> None:
    """Take one of a counted type, or with -1 give one back."""
    if CONTRACTS and counted >= 0:
        d.spare[counted] -= trucks
        d.tally[BANNED] = (d.tally[BANNED] & ~(1 << counted)) | ((d.spare[counted] <= 0) << counted)


@device
def deal_for(w: World, d: Desk, size: int, first: int, last: int, truck: Truck, banned: int, ceiling: int) -> Deal:
    """The orders are in `d.route`, if they are needed."""
    deal = strike(w.day, w.places, w.stops, d.route, size, first, last, truck, banned, ceiling)
    d.tally[WORK] += 20 + deal.work
    return deal


@(outlined if CONTRACTS else device)  # four copies of it would double the time to compile
def drive(w: World, d: Desk, t: int, banned: int, is_kept_open: bool) -> bool:
    """Work a truck out from its sequence, which is a lone order or part of a feasible route.

    A lone order takes a truck only where that is its cheapest way, unless the truck `is_kept_open` for others.
    """
    day, scale, row, size = w.day, w.scale, t * d.stride, d.size[t] + 0
    outer = d.seats[row] + 0
    first = d.member[outer]
    head = last = day.orders[first]
    truck, roads, sound = begin(head), day.roads[first], True
    tolls = d.seats[row + 1] = toll_into(d, outer, d.count)
    d.before[outer], d.truck[outer] = truck.times, t
    tolls += d.own[outer]
    for seat in range(row + 2, row + 2 * size, 2):
        order = d.seats[seat] + 0
        toll = d.seats[seat + 1] = toll_from(d, outer, order)
        last = day.orders[d.member[order]]
        truck, in_time = extend(day, truck, link_between(d, outer, order), last)
        sound &= in_time & (toll <= FAR)
        roads &= day.roads[d.member[order]]
        tolls += toll + d.own[order]
        d.before[order], d.truck[order] = truck.times, t
        outer = order
    d.seats[row + 2 * size], d.seats[row + 2 * size + 1] = d.count, toll_from(d, outer, d.count)
    cost, counted, timing = day.lone[first], -1, 0
    if size > 1:
        verdict, cost = appraise(day, first, head, truck, last)
        sound &= verdict == FEASIBLE
    if CONTRACTS and sound and (size > 1 or is_kept_open or (day.counted and day.min_orders == 1)):
        for place in range(size if w.stops.walks else 0):
            d.route[place] = d.member[d.seats[row + 2 * place]]
        deal = deal_for(
            w, d, size, first + 0, d.member[outer] + 0, truck, banned, BIG if size > 1 or is_kept_open else cost
        )
        sound = deal.cost < BIG or size == 1
        if deal.cost < BIG:
            cost, counted, timing = deal.cost, deal.counted, deal.timing
    slack = ticks_of(scale, cost - timing) - tolls - d.seats[row + 2 * size + 1]
    d.rig[t] = Rig(truck.sums, roads, cost, slack, counted, timing)
    d.fronts[t], d.backs[t] = size, 0
    note_load(d, w.job, t)
    return sound


@device
def touch(d: Desk, t: int) -> None:
    """Keep what a truck is, before this ant first changes it."""
    if d.is_touched[t]:
        return
    slot, kept, row = d.tally[TOUCHED], d.tally[KEPT], t * d.stride
    d.is_touched[t], d.touched[2 * slot], d.touched[2 * slot + 1] = 1, t, d.size[t]
    d.tally[TOUCHED] = slot + 1
    if d.size[t]:
        d.kept_rigs[slot] = d.rig[t]
        for word in range(2 * d.size[t] + 2):
            d.kept_seats[kept + word] = d.seats[row + word]
        d.tally[KEPT] = kept + 2 * d.size[t] + 2


@device
def settle(job: Rebuilding, d: Desk, accepted: bool) -> None:
    """Keep this ant's changes, or take them back."""
    kept = 0
    for slot in range(d.tally[TOUCHED]):
        t, size = d.touched[2 * slot], d.touched[2 * slot + 1]
        d.is_touched[t] = 0
        if accepted:
            continue
        if d.size[t]:
            take_truck(d, d.rig[t].counted, -1)
        d.size[t], d.fronts[t], d.backs[t] = size, 0, 0
        if size:
            d.rig[t] = d.kept_rigs[slot]
            take_truck(d, d.rig[t].counted, 1)
            for word in range(2 * size + 2):
                d.seats[t * d.stride + word] = d.kept_seats[kept + word]
            for seat in range(size):
                d.truck[d.kept_seats[kept + 2 * seat]] = t
            kept += 2 * size + 2
        note_load(d, job, t)
    d.tally[TOUCHED] = d.tally[KEPT] = d.tally[FREED] = d.tally[CHANGE] = 0
