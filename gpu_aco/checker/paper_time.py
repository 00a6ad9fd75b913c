"""The schedule that the paper's rules define."""

from operator import le

from gpu_aco.checker.atlas import Atlas
from gpu_aco.checker.trip import Breach, Trip
from gpu_aco.model.units import duration


def _walk(day: Atlas, trip: Trip, low: int, high: int, start: int) -> None:
    """Serve the stops from low to high, the first at `start` and the others as soon as possible."""
    trip.starts[low], trip.waits[low] = start, 0
    for place in range(low + 1, high):
        arrival = start + trip.service[place - 1] + trip.legs[place][1]
        start = max(arrival, day.earliest[trip.stops[place]])
        trip.starts[place], trip.waits[place] = start, start - arrival


def _shift(day: Atlas, trip: Trip, low: int, high: int, not_before: int) -> None:
    """Walk as early as possible; then start as much later as removes waiting and keeps the windows."""
    _walk(day, trip, low, high, max(not_before, day.earliest[trip.stops[low]]))
    if any(trip.waits[low:high]) and (low or not day.rules.prompt):
        waited, delay = 0, sum(trip.waits[low:high])
        for place in range(low, high):
            waited += trip.waits[place]
            delay = min(delay, waited + day.latest[trip.stops[place]] - trip.starts[place])
        _walk(day, trip, low, high, trip.starts[low] + max(0, delay))


def _time(day: Atlas, trip: Trip, rests: int) -> bool:
    """Schedule the trip with so many rests, and say whether it keeps every window."""
    count, haul, trip.rests = len(trip.stops), trip.collected, rests
    trip.starts, trip.waits = [0] * count, [0] * count
    _shift(day, trip, 0, haul if rests else count, day.earliest[trip.stops[0]])
    if rests:
        left = trip.starts[haul - 1] + trip.service[haul - 1]
        _shift(day, trip, haul, count, left + trip.legs[haul][1] + rests * day.rules.daily_rest)
    return all(map(le, trip.starts, map(day.latest.__getitem__, trip.stops)))


def schedule(day: Atlas, trip: Trip) -> None:
    rules, seconds = day.rules, [leg[1] for leg in trip.legs]
    for part, driven in (
        ("collection", trip.out[1] + sum(seconds[: trip.collected])),
        ("distribution", sum(seconds[trip.collected + 1 :]) + trip.home[1]),
    ):
        if (over := driven - rules.daily_drive) > 0:
            message = (
                f"the {part} drives {duration(driven)}, {duration(over)} over the daily {duration(rules.daily_drive)}"
            )
            trip.breaches.append(Breach("driving", None, message, over))
    driving = trip.out[1] + sum(seconds) + trip.home[1]
    fewest = max(0, (driving - 1) // rules.daily_drive)
    if not _time(day, trip, fewest):
        rested = f" after {duration(driving)} of driving and {fewest} daily rest(s)" if fewest else ""
        for place, (stop, start) in enumerate(zip(trip.stops, trip.starts, strict=True)):
            if (late := start - day.latest[stop]) > 0:
                message = (
                    f"{day.name(stop)} cannot start before {day.clock(start)}"
                    f"{rested if place >= trip.collected else ''}, {duration(late)} after its window closes"
                )
                trip.breaches.append(Breach("window", day.order_of[stop], message, late))
        return
    if sum(trip.waits) <= rules.max_wait:
        return
    # Rests after the first only narrow the windows, so one more is all that could help.
    if fewest == 0 and _time(day, trip, 1) and sum(trip.waits) <= rules.max_wait:
        return
    _time(day, trip, fewest)
    if len(trip.orders) == 1:
        trip.overlong_wait = True
        return
    waited, longest = sum(trip.waits), trip.stops[trip.waits.index(max(trip.waits))]
    message = (
        f"it waits {duration(waited)}, {duration(waited - rules.max_wait)} over the limit of "
        f"{duration(rules.max_wait)}, longest before {day.name(longest)}"
    )
    trip.breaches.append(Breach("waiting", day.order_of[longest], message, waited - rules.max_wait))
