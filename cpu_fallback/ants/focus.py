"""A focused ant: a chain of pool routes on a frozen plan, each dissolving the trucks in its way.

It starts at a random order, goes on with the freed order that loses most by riding alone, and bids
for its best prefix if that is under an annealed threshold. `scratch` holds each order's state.
"""

from cpu_fallback.bundles import (
    I32,
    LOG_BITS,
    MAX_STEPS,
    MAX_TOUCHED,
    NOISE_SPAN,
    WINDOW,
    DayArrays,
    Focusing,
    Links,
    Lookups,
    Offers,
    Prices,
    Routes,
)  # fmt: skip
from cpu_fallback.fixed_point import below, draw, log_of, ticks_of
from cpu_fallback.native import BIG, atomic_min, device, quotient
from cpu_fallback.plans.links import KEY, NEXT_WAVE, TEMPERATURE, WAVE, hurt_of, plan_number

SEATED, FREE, STRANDED, PLACED = 0, 1, 2, 3  # a stranded order is free, but found no route
BARRED = 1 << 40
SPOT_BITS = 10  # a candidate's key ends in its place among the order's offers
LOW = (1 << 32) - 1


@device
def _harm(seat: int, state: int, counted: bool) -> int:
    harm = seat >> 32 if (state == SEATED) & (not counted) else 0
    return BARRED if state == PLACED else harm


@device
def _choose(
    scratch: I32, lookups: Lookups, pool: Routes, offers: Offers, job: Focusing,
    order: int, noise: int, opening: bool,
) -> int:  # fmt: skip
    """The offer that wins the race on reduced cost plus harm, or -1."""
    low, split = offers.start[order] + 0, offers.split[order] + 0
    own = job.seat[order]
    # The order's own truck is the one route that scores exactly this, and is no move.
    idle = -(own >> 32) if opening else BIG
    best = BIG
    short = min(split - low, WINDOW // 2)
    for spot in range(short):
        offer = low + spot
        a, b, c = offers.second[offer], offers.third[offer], offers.fourth[offer]
        sa, sb, sc = job.seat[a], job.seat[b], job.seat[c]
        score = (
            offers.score[offer]
            + _harm(sa, scratch[a], sa == own)
            + _harm(sb, scratch[b], (sb == own) | (sb == sa))
            + _harm(sc, scratch[c], (sc == own) | (sc == sa) | (sc == sb))
        )
        luck = (lookups.noise[noise + spot] * job.heat) >> LOG_BITS
        best = min(best, BIG if score == idle else ((score - luck) << SPOT_BITS) | spot)
    for spot in range(short, short + min(offers.start[order + 1] - split, WINDOW // 2)):
        offer = split + spot - short
        score = offers.score[offer] + 0
        start = pool.start[offers.route[offer]]
        for place in range(start, start + pool.size[offers.route[offer]]):
            member = pool.orders[place]
            seat = job.seat[member]
            counted, earlier = seat == own, start + 0
            while earlier < place and not counted:
                counted = job.seat[pool.orders[earlier]] == seat
                earlier += 1
            score += _harm(seat, scratch[member], counted)
        luck = (lookups.noise[noise + spot] * job.heat) >> LOG_BITS
        best = min(best, BIG if score == idle else ((score - luck) << SPOT_BITS) | spot)
    if best >> SPOT_BITS >= BARRED // 2:
        return -1
    spot = best & ((1 << SPOT_BITS) - 1)
    return low + spot if spot < short else split + spot - short


@device
def focus(
    ant: int, scratch: I32, day: DayArrays, lookups: Lookups, pool: Routes, prices: Prices,
    offers: Offers, plans: Links, shared: Focusing,
) -> None:  # fmt: skip
    plan, job = plan_number(quotient(ant, shared.wave), plans, shared)
    wave = job.clock[WAVE]
    if ant == 0:
        job.clock[NEXT_WAVE] = wave + 1
    key = draw(draw(job.clock[KEY], wave), ant)
    taken, touched = ant * MAX_STEPS, ant * MAX_TOUCHED
    order = below(key, 0, day.count)
    # Metropolis: a change of the cost by d passes with probability 2^(-d / temperature).
    surprise = (30 << LOG_BITS) - log_of(lookups, below(key, 1, 1 << 30) + 1)
    least = ((surprise * job.clock[TEMPERATURE]) >> LOG_BITS) + 1
    limit = least + job.patience
    steps = freed = kept_steps = kept_freed = change = work = 0
    for turn in range(job.max_steps):
        work += offers.start[order + 1] - offers.start[order]
        offer = _choose(scratch, lookups, pool, offers, job, order, below(key, 2 + turn, NOISE_SPAN), turn == 0)
        if offer < 0:
            if turn == 0:
                break
            scratch[order] = STRANDED
        else:
            route = offers.route[offer]
            full = False
            for place in range(pool.start[route], pool.start[route] + pool.size[route]):
                member = pool.orders[place]
                if scratch[member] == SEATED:
                    first = mate = plan.truck[member]
                    change += plan.saving[first]
                    while mate >= 0 and freed < MAX_TOUCHED:
                        job.touched[touched + freed] = ~mate if mate == first else mate
                        freed += 1
                        scratch[mate] = FREE
                        mate = plan.next[mate]
                    if mate >= 0:
                        full = True
                        break
                scratch[member] = PLACED
            if full:
                break
            change -= pool.saving[route]
            job.taken[taken + steps] = route
            steps += 1
            if ticks_of(prices, change) < least:
                least, kept_steps, kept_freed = ticks_of(prices, change), steps, freed

        neediest, outlook = -1, ticks_of(prices, change)
        for place in range(freed):
            mate = job.touched[touched + place]
            mate = max(mate, ~mate)
            loss, free = prices.loss[mate], scratch[mate] == FREE
            neediest = max(neediest, (loss << 32) | mate if free else -1)
            outlook -= loss - hurt_of(offers, loss) if free else 0
        if neediest < 0 or outlook > limit:
            break
        order = neediest & LOW

    for place in range(freed):
        mate = job.touched[touched + place]
        scratch[max(mate, ~mate)] = SEATED
    job.work[ant] += work
    job.steps[ant], job.freed[ant] = kept_steps, kept_freed
    if kept_steps:
        # A later wave's bid is below all of an earlier one's, so claims need no clearing.
        bid = (-wave << 44) + (max(0, min((least >> 4) + (1 << 19), (1 << 20) - 1)) << 24) + ant
        job.bid[ant] = bid
        for place in range(kept_freed):
            if job.touched[touched + place] < 0:
                atomic_min(job.claim, ~job.touched[touched + place], bid)
