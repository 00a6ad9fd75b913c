"""The paper's schedule stop by stop, for lateness, `max_hours` and a prompt start. Twin of `walk.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.bundles import Base, DayArrays, Stops
from cpu_fallback.native import BIG, device, outlined
from cpu_fallback.route.rules import hourly, rests_for


class Stretch(NamedTuple):
    """Some calls in a row, each served as soon as it can be."""

    start: int
    end: int
    wait: int
    late: int  # cents x PER_HOUR
    delay: int  # a start that is so much later waits least and keeps the windows
    in_time: int


@outlined
def _serve(stops: Stops, calls: Any, low: int, high: int, start: int) -> Stretch:
    time, wait, late, delay, in_time = start - calls[low].leg, 0, 0, BIG, 1
    for place in range(low, high):
        call = calls[place]
        stop, arrival = stops.rows[call.stop], time + call.leg
        time = max(arrival, stop.early)
        wait += time - arrival
        late += stops.late_rate[call.stop] * max(0, time - stops.due[call.stop])
        delay = min(delay, wait + stop.late - time)
        in_time &= time <= stop.late
        time += call.service
    return Stretch(start, time, wait, late, min(delay, wait), in_time)


@device
def _best(stops: Stops, calls: Any, low: int, high: int, not_before: int) -> Stretch:
    early = _serve(stops, calls, low, high, max(not_before, stops.rows[calls[low].stop].early))
    if not early.in_time or not early.delay or (stops.prompt and not low):
        return early
    return _serve(stops, calls, low, high, early.start + early.delay)


@outlined
def _with_rests(day: DayArrays, stops: Stops, calls: Any, count: int, collected: int, rests: int) -> Stretch:
    a = _best(stops, calls, 0, collected if rests else count, -BIG)
    if not rests:
        return a
    b = _best(stops, calls, collected, count, a.end + calls[collected].leg + rests * day.daily_rest)
    return Stretch(a.start, b.end, a.wait + b.wait, a.late + b.late, 0, a.in_time & b.in_time)


@device
def walk(
    day: DayArrays, stops: Stops, calls: Any, count: int, collected: int, base: Base, span: int, alone: bool
) -> int:
    """The cost of waiting and lateness, or BIG."""
    driving = base.home_s + 0
    for place in range(count):
        driving += calls[place].leg
    rests = rests_for(day, driving)
    run = _with_rests(day, stops, calls, count, collected, rests)
    if run.in_time and run.wait > day.max_wait and not rests:
        rested = _with_rests(day, stops, calls, count, collected, 1)
        run = rested if rested.in_time and rested.wait <= day.max_wait else run
    if not run.in_time or (run.wait > day.max_wait and not alone):
        return BIG
    if base.out_s + run.end - run.start + base.home_s > span:
        return BIG
    return hourly(day.wait_rate, run.wait) + hourly(run.late, 1)
