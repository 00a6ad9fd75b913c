"""A cheapest legal timeline: carry labels from stop to stop. Twin of `schedule.cuh`.

On a leg, drive until a limit binds, and then try both a break and a rest. On arrival, try serving at once,
a break first and a rest first, in each opening. Where the room or the cases run out, a timeline may be
missed but is never invented, and the answer is marked as in doubt.
"""

from typing import Any, NamedTuple

from cpu_fallback.bundles import AHEAD, LABELS, Stops
from cpu_fallback.native import BIG, carve, device, outlined, quotient, stack
from cpu_fallback.route.rules import PER_HOUR, hourly
from cpu_fallback.timing.calls import Call
from cpu_fallback.timing.labels import (
    FOREVER,
    Label,
    Notes,
    admit,
    driven,
    fresh,
    idled,
    put_off,
    rested,
    served,
    with_note,
)

AT_ONCE, BREAK_FIRST, REST_FIRST = range(3)
OPENINGS = 32  # tried from one arrival
FORKS = 16  # rests that are still to be tried on one leg
STEPS = 4096  # on one leg, before no further rest is tried where a break would do
QUARTER = 900  # seconds between the starts that are tried where lateness costs more than waiting
BOTH = 2 * LABELS  # those of the last stop, and those of the next
COUNT, DOUBT = range(2)  # the tally's elements


class Goal(NamedTuple):
    """A call, and what a label needs to be kept there."""

    call: Call
    is_first: int
    still: int  # service from here to the next driving
    span: int  # at most
    spans_matter: int
    ceiling: int  # cents x PER_HOUR


@device
def _keep(law: Stops, goal: Goal, into: Any, tally: Any, label: Label) -> None:
    if label.span > goal.span:
        tally[DOUBT] |= label.late > 0  # a later start, and more lateness, might have made it short enough
    elif label.cost < goal.ceiling:
        count = admit(law, into, tally[COUNT], label, goal.spans_matter != 0)
        tally[COUNT] = min(count, LABELS)
        tally[DOUBT] |= count > LABELS


@device
def _serve_within(
    law: Stops, notes: Notes, goal: Goal, into: Any, tally: Any, a: Label, way: int, opens: int, closes: int, rate: int
) -> None:
    call, need, kept = goal.call, max(0, opens - a.time), 0
    if way == BREAK_FIRST:
        kept = min(need, a.strain - goal.still) if law.american else law.pause
    if a.time + kept > closes or (way == BREAK_FIRST and kept <= 0):
        return
    most = min(a.slack, max(0, need - kept))
    delay = 0 if a.slope > law.wait_rate else most
    tally[DOUBT] |= delay < most
    while True:
        b, idle = put_off(notes, a, delay), max(kept, need - delay)
        fits = idle < law.rest
        if not fits and law.rest_cost * PER_HOUR > law.wait_rate * law.rest and (law.american or idle <= law.duty):
            tally[DOUBT] = 1  # waiting is cheaper than a rest, and can be cut up in many ways. One is tried.
            early = idle - law.rest + 1
            if min(call.leg, a.run) > 1 and early < law.rest and a.duty + early <= law.duty:
                b, fits = with_note(notes, b, AHEAD, early), True
        b = idled(law, notes, b, idle)
        if fits and (law.american or (b.strain + call.service <= law.run_work and b.duty + call.service <= law.duty)):
            _keep(law, goal, into, tally, served(law, notes, b, call.service, closes, rate, law.rows[call.stop].due))
        if delay == most:
            break
        delay = min(most, delay + QUARTER)


@outlined
def _arrive(law: Stops, notes: Notes, goal: Goal, into: Any, tally: Any, arrived: Label) -> None:
    stop, rate = law.rows[goal.call.stop], law.late_rate[goal.call.stop]
    prompt = goal.is_first and law.prompt
    for way in range(1 if goal.is_first and not goal.call.leg else 3):
        if way == BREAK_FIRST and not arrived.strain:
            continue
        a, tried = rested(law, notes, arrived) if way == REST_FIRST else arrived, 0
        for opening in range(stop.low, stop.low + 1 if prompt else stop.high):
            opens, closes = max(stop.early, law.openings[2 * opening]), min(goal.call.by, law.openings[2 * opening + 1])
            if opens > goal.call.by or opens - a.time - a.slack >= 2 * law.rest or a.cost >= goal.ceiling:
                break
            if closes < a.time:
                continue
            tried += 1
            if tried > OPENINGS:
                tally[DOUBT] = 1
                break
            closes = opens if prompt else closes
            for late in range(2 if rate else 1):  # on either side of `due`, the cost is linear in the start
                low = max(opens, stop.due) if late else opens
                high = min(closes, stop.due) if rate and not late else closes
                if low <= high:
                    _serve_within(law, notes, goal, into, tally, a, way, low + 0, high + 0, rate * late)


@device
def _travel(law: Stops, notes: Notes, goal: Goal, into: Any, tally: Any, start: Label) -> None:
    forks, lefts, count, steps = stack(FORKS, start), stack(FORKS, 0), 1, 0
    forks[0], lefts[0] = start, goal.call.leg
    if law.american and goal.call.leg and 0 < start.strain < law.pause:  # make the last service up to a break
        forks[1], lefts[1], count = idled(law, notes, start, start.strain), goal.call.leg, 2
    while count:
        count -= 1
        a, left = forks[count], lefts[count]
        while left and a.time + left <= goal.call.by:
            shift = min(law.shift_drive - a.driven, law.duty - a.duty)
            run = min(law.run_drive - a.run, FOREVER if law.american else law.run_work - a.strain)
            if min(shift, run) > 0:
                seconds = min(left, min(shift, run))
                a, left = driven(law, notes, a, seconds), left - seconds
                continue
            pause, steps = a.strain if law.american else law.pause, steps + 1
            if shift <= 0 or a.duty + pause >= law.duty:
                a = rested(law, notes, a)
                continue
            if count < FORKS and steps < STEPS:
                forks[count], lefts[count] = rested(law, notes, a), left
                count += 1
            else:
                tally[DOUBT] = 1
            a = idled(law, notes, a, pause)
        if left:
            continue
        if goal.call.stop >= 0:
            _arrive(law, notes, goal, into, tally, a)
        else:
            _keep(law, goal, into, tally, a)


@outlined
def schedule(
    law: Stops, notes: Notes, calls: Any, count: int, home_s: int, span: int, ceiling: int
) -> tuple[int, bool]:
    """The cost of waiting, rests and lateness, or BIG unless it is under the ceiling; and whether that is sure."""
    driving, work, by = home_s, home_s, FOREVER
    for place in range(count - 1, -1, -1):
        call = calls[place]
        by = min(by - call.service, law.rows[call.stop].late)
        calls[place] = Call(call.stop, call.leg, call.service, by)
        driving, work, by = driving + call.leg, work + call.leg + call.service, by - call.leg
    if driving > law.route_drive or work > law.route_work:
        return BIG, True
    last = calls[count - 1]
    longest = last.by + last.service - law.rows[calls[0].stop].early
    spans_matter = span < FOREVER and (longest > span or calls[0].leg + home_s > 0)
    labels, tally = stack(BOTH, fresh()), stack(2, 0)
    labels[0], known, side, tally[DOUBT] = fresh(), 1, 0, 0
    ceiling = BIG if ceiling >= BIG // PER_HOUR else (ceiling + 1) * PER_HOUR
    for place in range(count + (home_s > 0)):
        call, still = calls[place] if place < count else Call(-1, home_s, 0, FOREVER), 0
        for later in range(place, count if law.american else 0):
            if later > place and calls[later].leg:
                break
            still += calls[later].service
        goal, tally[COUNT] = Goal(call, int(place == 0), still, span, int(spans_matter), ceiling), 0
        for label in range(side, side + known):
            _travel(law, notes, goal, carve(labels, LABELS - side, labels[0]), tally, labels[label])
        side, known = LABELS - side, tally[COUNT]
        if not known:
            return BIG, not tally[DOUBT]
    best = labels[side]
    for label in range(side + 1, side + known):
        if labels[label].cost < best.cost or (labels[label].cost == best.cost and labels[label].time < best.time):
            best = labels[label]
    if notes.room:
        notes.words[1], notes.words[2] = best.note, best.time
    return quotient(best.cost - best.late + PER_HOUR // 2, PER_HOUR) + hourly(best.late, 1), not tally[DOUBT]
