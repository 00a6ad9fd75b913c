"""The least reduced cost over relaxed routes, built from the inside out, one level of load at a time.

These are ng-routes (Baldacci, Mingozzi and Roberti, 2011): walks that may repeat an order, unless it has
stayed among the neighbours of every order since. Each feasible route is such a walk, at no higher cost.
"""

from typing import Any

import numpy as np

from cpu_fallback.bound.buckets import (
    COST,
    COUNT,
    DRIVING,
    MEMORY,
    NEW,
    PARENT,
    THRESHOLD,
    WORDS,
    admit_label,
    begin_bucket,
    innermost_label,
    wrapped_label,
)  # fmt: skip
from cpu_fallback.bundles import NO_WALK, RANK_MASK, WALK_WORDS, DayArrays, Order, Places, Prices, Routes, Walking
from cpu_fallback.fixed_point import ticks_of
from cpu_fallback.native import BIG, VECTOR, copy_vector, device, quotient, stack, sums_at_most, trailing_zeros
from cpu_fallback.route.floors import haul_floor, head_credit, least_tariff, link_floor, own_floor, tariff_floor
from cpu_fallback.route.link import Link, link_of
from cpu_fallback.route.rules import can_grow, legal_rests
from cpu_fallback.route.truck import begin, extend

DEAREST = 1 << 22  # grains: any one term is cut to this


@device
def _grains(scale: Prices, cents: int) -> int:
    return min(ticks_of(scale, min(cents, 1 << 42)) >> 4, DEAREST)


@device
def table_tolls(outer: int, day: DayArrays, places: Places, scale: Prices, job: Walking) -> None:
    head = day.orders[outer]
    alone = begin(head)
    for inner in range(day.count):
        k = day.orders[inner]
        link, allowed = link_of(day, places, outer, inner)
        pair, in_time = extend(day, alone, link, k)
        allowed &= in_time and pair.sums.size <= head.room and can_grow(day, pair, k)
        allowed &= job.kin[outer] != job.kin[inner] or outer < inner
        toll = _grains(scale, link_floor(day, link)) if link.metres >= 0 else DEAREST
        job.tolls[outer * day.count + inner] = (toll << 6) | RANK_MASK | (0 if allowed else NO_WALK)


@device
def _wrap_all(
    day: DayArrays, places: Places, job: Walking, own: Any, order: int, o: Order, inner: int, added: int
) -> None:
    """Put the order around each walk from `inner` that may yet be needed."""
    row, bucket = order * day.count, (job.level - job.units[order]) * day.count + inner
    toll = job.tolls[row + inner]
    added += toll >> 6
    if toll >= NO_WALK or job.least[bucket] + added >= own[THRESHOLD]:
        return
    link = link_of(day, places, order, inner)[0] if job.strict else Link(0, 0, 0, 0)
    for label in range(job.counts[bucket]):
        at = (bucket * (job.room + 1) + label) * WALK_WORDS
        own[NEW + COST], left = job.labels[at + COST] + added, job.labels[at + MEMORY] + 0
        if own[NEW + COST] >= own[THRESHOLD]:
            break
        job.work[order] += 1
        memory = 1 << (toll & RANK_MASK)
        while left and job.near[inner * job.neighbours + trailing_zeros(left)] != order:
            memory |= 1 << (job.tolls[row + job.near[inner * job.neighbours + trailing_zeros(left)]] & RANK_MASK)
            left &= left - 1
        if not left and (not job.strict or wrapped_label(day, own, o, link, job.labels, at)):
            own[NEW + MEMORY], own[NEW + PARENT] = memory & 0x7FFFFFFF, inner * (job.room + 1) + label
            admit_label(job, own)


@device
def extend_walks(order: int, day: DayArrays, places: Places, scale: Prices, job: Walking) -> None:
    o, own, below = day.orders[order], stack(WORDS, np.int32(0)), job.level - job.units[order]
    begin_bucket(day, own, o)
    added = _grains(scale, own_floor(day, o)) - job.price[order]
    if job.strict and below >= 0:  # what cannot end with a negative reduced cost is not needed
        outer = NO_WALK
        for level in range(job.units[order], job.levels - below + 1):
            outer = min(outer, job.outer[level * day.count + order])
        own[THRESHOLD] = max(-NO_WALK, min(own[THRESHOLD], added - outer))
    if below == 0:
        if job.strict:
            innermost_label(day, own, o)
        ending = least_tariff(day, order, o) - head_credit(day, o) if job.inward else haul_floor(day, o)
        own[NEW + COST], own[NEW + PARENT] = added + _grains(scale, ending), -1
        admit_label(job, own)
    elif below > 0 and own[THRESHOLD] > -NO_WALK:
        row, end = order * day.count, job.family[2 * order + 1]
        for rank in range(job.neighbours):
            _wrap_all(day, places, job, own, order, o, job.near[order * job.neighbours + rank] + 0, added)
        for chunk in range(job.family[2 * order], end, VECTOR):
            mask = sums_at_most(job.tolls, row + chunk, 6, job.least, below * day.count + chunk, own[THRESHOLD] - added)
            mask &= (1 << min(VECTOR, end - chunk)) - 1
            while mask:
                inner = chunk + trailing_zeros(mask)
                mask &= mask - 1
                if job.tolls[row + inner] & RANK_MASK == RANK_MASK:
                    _wrap_all(day, places, job, own, order, o, inner, added)
    bucket = job.level * day.count + order
    job.counts[bucket], job.least[bucket] = own[COUNT], own[COST] if own[COUNT] else NO_WALK
    for label in range(own[COUNT]):
        copy_vector(job.labels, (bucket * (job.room + 1) + label) * WALK_WORDS, own, label * WALK_WORDS)


@device
def trace_walks(first: int, day: DayArrays, scale: Prices, out: Routes, job: Walking) -> None:
    """Price the walks of several orders that one order leads, and hand in the best."""
    head, least, best, level = day.orders[first], BIG, 0, 0
    for top in range(job.levels + 1):
        opening, reduced, bucket = BIG, NO_WALK, top * day.count + first
        for vehicle in range(day.fleet_start[head.goods], day.fleet_start[head.goods + 1]):
            opening = min(opening, tariff_floor(day, first, head, vehicle + 0) if job.holds[vehicle] >= top else BIG)
        for label in range(job.counts[bucket] if top > job.units[first] and opening < BIG else 0):
            at = (bucket * (job.room + 1) + label) * WALK_WORDS
            cents = opening - head_credit(day, head) + legal_rests(day, job.labels[at + DRIVING] + 0) * day.rest_cost
            reduced = min(reduced, job.labels[at + COST] + _grains(scale, cents))
            if reduced < least:
                least, best, level = reduced, first * (job.room + 1) + label, top
        job.reduced[first * (job.levels + 1) + top] = reduced
    slot, size, cost, lone = first * job.width, 0, least, 0
    while least < BIG and best >= 0 and size < job.width:
        order = out.orders[slot + size] = quotient(best, job.room + 1)
        best = job.labels[(level * day.count * (job.room + 1) + best) * WALK_WORDS + PARENT] + 0
        size, level, cost, lone = size + 1, level - job.units[order], cost + job.price[order], lone + day.lone[order]
    saving = lone - ((cost << 4 << scale.down) >> scale.up) if best < 0 else 0
    out.start[first], out.size[first], out.saving[first], out.flow[first] = slot, size * (saving > 0), saving, 0
