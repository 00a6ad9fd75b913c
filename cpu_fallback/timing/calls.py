"""A route as its stops, each with the leg that leads to it. Twin of `calls.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.bundles import MAX_CALLS, DayArrays, Places, Stops
from cpu_fallback.native import outlined
from cpu_fallback.route.legs import leg


class Call(NamedTuple):
    stop: int
    leg: int  # seconds. The first call's is the leg from the base.
    service: int  # with the set-up of a visit that it ends
    by: int  # under legal hours: a later start would be too late for some stop


@outlined
def lay_calls(day: DayArrays, places: Places, stops: Stops, route: Any, size: int, calls: Any) -> tuple[int, int]:
    """How many there are, or 0 if too many; and how many are pickups."""
    count = collected = 0
    for turn in range(2 * size):
        span = stops.spans[route[turn if turn < size else 2 * size - 1 - turn]]
        collected = count if turn == size else collected
        for stop in range(span.first if turn < size else span.middle, span.middle if turn < size else span.end):
            if count == MAX_CALLS:
                return 0, 0
            seconds, row = 0, stops.rows[stop]
            if count:
                before = calls[count - 1]
                origin = stops.rows[before.stop].place
                seconds = leg(places, origin, row.place)[1]
                if origin == row.place and count != collected:
                    calls[count - 1] = Call(before.stop, before.leg, before.service - day.setup, 0)
            calls[count] = Call(stop + 0, seconds, row.service + day.setup, 0)
            count += 1
    return count, collected
