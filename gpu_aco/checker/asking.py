"""Ask the scheduler for a route's timeline. Where it has none, find out what stands in the way."""

from bisect import bisect_left
from dataclasses import replace

from gpu_aco.checker.atlas import Atlas
from gpu_aco.checker.trip import Breach, Row, Trip
from gpu_aco.model.rules import Law
from gpu_aco.model.units import duration
from gpu_aco.problem.openings import openings
from gpu_aco.timing.scheduler import Call, find_timeline

_FURTHER = 14 * 86_400  # how far past its window a stop is looked for


def _call(day: Atlas, trip: Trip, place: int, further: int = 0) -> Call:
    stop, hours = trip.stops[place], day.day.hours
    own = openings(
        hours[stop] if hours else None, day.earliest[stop], day.latest[stop] + further, day.day.orders.time_zone
    )
    late = (day.due[stop], day.late_rate[stop]) if day.due else (0, 0)
    return Call(trip.legs[place][1] if place else trip.out[1], trip.service[place], own, *late)


def _plain_obstacle(day: Atlas, law: Law, trip: Trip, calls: list[Call]) -> Breach | None:
    for rule, what, used, most in (
        ("route_driving", "drives", trip.driving, law.route_drive),
        ("route_work", "works", trip.driving + sum(trip.service), law.route_work),
    ):
        if used > most:
            message = f"it {what} {duration(used)}, {duration(used - most)} over the {duration(most)} of one route"
            return Breach(rule, None, message, used - most)
    for stop, call in zip(trip.stops, calls, strict=True):
        if not call.openings:
            window = f"from {day.clock(day.earliest[stop])} to {day.clock(day.latest[stop])}"
            return Breach("hours", day.order_of[stop], f"{day.name(stop)} is closed all through its window, {window}")
        if law.name == "eu" and (over := call.service - (most := min(law.run_work, law.duty))) > 0:
            message = f"{day.name(stop)} takes {duration(call.service)}, and work must stop after {duration(most)}"
            return Breach("work_between_breaks", day.order_of[stop], message, over)
    return None


def _obstacle(day: Atlas, law: Law, trip: Trip, calls: list[Call], span: int) -> Breach:
    free = replace(day.rules, wait_rate=0, law=replace(law, rest_cost=0))  # the soonest timeline then wins
    calls = [call._replace(late_rate=0) for call in calls]
    if rows := find_timeline(free, calls, trip.home[1], None):
        rule = "route_length" if span == law.route_span else "max_hours"
        taken = rows[-1][2] - rows[0][1]
        return Breach(
            rule, None, f"no timeline fits in {duration(span)}, and the soonest takes {duration(taken)}", taken - span
        )
    place = bisect_left(range(1, len(calls)), True, key=lambda count: not find_timeline(free, calls[:count], 0, None))
    stop, last = trip.stops[place], _call(day, trip, place, _FURTHER)._replace(late_rate=0)
    rows = find_timeline(free, [*calls[:place], last], 0, None)
    if not rows or (late := rows[-1][1] - day.latest[stop]) <= 0:
        return Breach(
            "timeline", day.order_of[stop], f"no timeline under the {law.name} rules reaches {day.name(stop)}"
        )
    idle = [end - start for activity, start, end in rows if activity == "wait"]
    rests, breaks = sum(each >= law.rest for each in idle), sum(law.pause <= each < law.rest for each in idle)
    message = (
        f"{day.name(stop)} cannot start before {day.clock(rows[-1][1])} under the {law.name} rules, after "
        f"{duration(sum(call.leg for call in calls[: place + 1]))} of driving, {breaks} break(s) and {rests} rest(s), "
        f"{duration(late)} after its window closes"
    )
    return Breach("window", day.order_of[stop], message, late)


def ask_scheduler(day: Atlas, law: Law, trip: Trip, span: int | None) -> list[Row] | Breach:
    calls, span = (
        [_call(day, trip, place) for place in range(len(trip.stops))],
        min(span or law.route_span, law.route_span),
    )
    found = _plain_obstacle(day, law, trip, calls) or find_timeline(day.rules, calls, trip.home[1], span)
    found = found or _obstacle(day, law, trip, calls, span)
    return found._replace(message=f"it has no legal timeline: {found.message}") if isinstance(found, Breach) else found
