"""Anneal one patch of a plan: one ant after another ruins a part of it and recreates that."""

from cpu_fallback.bundles import LOG_BITS, SCENT, DayArrays, Links, Lookups, Places, Prices, Rebuilding, Stops
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.fixed_point import draw, log_of, ticks_of
from cpu_fallback.native import device, is_raised, quotient, stack
from cpu_fallback.rebuilding.cross import cross
from cpu_fallback.rebuilding.desk import (
    BOLD,
    CHANGE,
    FREED,
    KEY,
    TALLIES,
    TOUCHED,
    TRUCKS,
    WORK,
    Desk,
    Rig,
    World,
    dice,
    drive,
    lay_out,
    settle,
    table_order,
    take_truck,
)
from cpu_fallback.rebuilding.recreate import close_trucks, insert
from cpu_fallback.rebuilding.ruin import LOW, line_up, ruin

FAINT = SCENT * 3 // 32  # pheromone fades toward this


@device
def _lay_scent(job: Rebuilding, d: Desk, base: int) -> None:
    """Ants begin where ruins have paid."""
    for slot in range(d.tally[FREED] if job.deposit else 0):
        at = base + d.member[d.freed[slot] & LOW]
        scent = job.scent[at]
        job.scent[at] = min(SCENT, scent + job.deposit) if d.tally[CHANGE] < 0 else scent - ((scent - FAINT) >> 6)


@device
def _fill_squared(rig: Rig, room: int) -> int:
    fill = quotient(rig.sums.size << 10, room)
    return fill * fill if rig.counted >= 0 else 0


@device
def _packing_reward(job: Rebuilding, d: Desk, room: int) -> int:
    """In ticks. Squares of the fills rise when an ant gathers the fleet's free room on fewer trucks."""
    squares = 0
    for slot in range(d.tally[TOUCHED]):
        t = d.touched[2 * slot]
        squares += _fill_squared(d.rig[t], room) if d.size[t] else 0
        squares -= _fill_squared(d.kept_rigs[slot], room) if d.touched[2 * slot + 1] else 0
    return (squares * job.packing) >> 20


@device
def _hand_in(job: Rebuilding, plans: Links, d: Desk, base: int, t: int) -> None:
    row, saving = t * d.stride, -d.rig[t].cost
    first = d.member[d.seats[row]]
    for place in range(d.size[t]):
        order = d.member[d.seats[row + 2 * place]]
        plans.truck[base + order], plans.saving[base + order] = first, 0
        plans.next[base + order] = (
            d.member[d.seats[row + 2 * place + 2]] if place + 1 < d.size[t] else -2 - d.rig[t].counted
        )
        saving += job.lone[order]
    plans.saving[base + first] = saving if d.size[t] > 1 or d.rig[t].counted >= 0 else 0


@device
def rebuild(
    item: int, day: DayArrays, places: Places, stops: Stops, lookups: Lookups, scale: Prices, plans: Links,
    job: Rebuilding,
) -> None:  # fmt: skip
    w, patch = World(day, places, stops, scale, job), job.offset + item
    base, low, trucks = job.plan[patch] * day.count, job.start[patch], job.start[patch + 1] - job.start[patch]
    count = 0
    for t in range(trucks):
        order = job.heads[low + t]
        while order >= 0:
            count += 1
            order = plans.next[base + order]
    tally = stack(TALLIES, 0)
    for element in range(TALLIES):
        tally[element] = 0
    d = lay_out(day, job, item, count, tally)
    tally[KEY], tally[TRUCKS], count = draw(job.key, patch), trucks, 0
    for t in range(trucks):
        order, d.size[t] = job.heads[low + t], 0
        while order >= 0:
            d.member[count], d.seats[t * d.stride + 2 * d.size[t]], d.is_touched[count] = order, count, 0
            d.size[t] += 1
            count += 1
            order = plans.next[base + order]
        d.leads[t] = -2 - order
    for order in range(count):
        table_order(day, places, scale, d, order)
    for t in range(trucks):
        if is_raised(day.halt):
            return
        drive(w, d, t, ~(1 << d.leads[t]) if d.leads[t] >= 0 else -1, d.leads[t] >= 0)
    for counted in range(day.counted):
        take_truck(d, counted, 0)

    ants = 0
    while tally[WORK] < job.work * count and not is_raised(day.halt):
        seed = dice(d, count)
        while dice(d, SCENT) >= job.scent[base + d.member[seed]]:
            seed = dice(d, count)
        tally[BOLD] = max(0, dice(d, 6) - 2) if CONTRACTS and job.bold else 0
        ruin(w, d, seed)
        if not cross(w, d):
            settle(job, d, False)  # no order is free, so the rest changes nothing
        line_up(day, scale, d)
        for slot in range(tally[FREED]):
            insert(w, d, d.freed[slot] & LOW)
        if CONTRACTS:
            close_trucks(w, d)
        # Metropolis: a change of the cost by c passes with probability 2^(-c / temperature).
        surprise = (30 << LOG_BITS) - log_of(lookups, dice(d, 1 << 30) + 1)
        change = ticks_of(scale, tally[CHANGE])
        if CONTRACTS and job.packing:
            change -= _packing_reward(job, d, day.orders[d.member[0]].room)
        accepted = change <= (surprise * job.temperature) >> LOG_BITS
        ants += 1
        _lay_scent(job, d, base)
        settle(job, d, accepted)
    job.ants[item] += ants
    for t in range(tally[TRUCKS]):
        if d.size[t]:
            _hand_in(job, plans, d, base, t)
