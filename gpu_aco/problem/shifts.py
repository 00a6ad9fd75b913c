"""The vehicle types' shifts, as moments on the orders' clock."""

from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from gpu_aco.files.stops.orders import Orders
from gpu_aco.files.values.moments import Dated, read_moment
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.settings import Settings

_FAR = 1 << 40  # seconds since 1970: beyond any date that is read


class Shift(NamedTuple):
    """A truck leaves its base no sooner, and is back no later. Seconds since 1970."""

    earliest: int = -_FAR
    latest: int = _FAR


NO_SHIFT = Shift()


def _dated(key: str, found: Dated, settings: Settings) -> datetime:
    readings = {moment for moment in (found.day_first, found.month_first) if moment}
    if len(readings) == 1:
        return readings.pop()
    if not (order := settings["input.date_order"]):
        raise InputError(f"{key} is {quoted(settings[key])}, which could be two days. Write it as in 2026-03-10 06:00.")
    moment = found.month_first if order == "month-first" else found.day_first
    assert moment
    return moment


def _moment(key: str, orders: Orders, settings: Settings, day: date, not_before: int) -> int:
    """A time with no date is on that day, or on the next if it would be too soon. A date alone is the whole day."""
    try:
        found = read_moment(settings[key])
    except ValueError as problem:
        raise InputError(f"{key} is {quoted(settings[key])}, which {problem}") from None
    zone = orders.time_zone or UTC
    if not isinstance(found, Dated):
        moment = datetime.combine(day, time(), zone) + timedelta(seconds=found)
        return int((moment + timedelta(days=moment.timestamp() < not_before)).timestamp())
    moment = _dated(key, found, settings)
    if moment.tzinfo and not orders.time_zone:
        raise InputError(
            f"{key} is {quoted(settings[key])}, with an offset, and the orders' times have none. "
            "Leave it out, or set input.time_zone."
        )
    moment += timedelta(days=key.endswith(".latest") and not found.has_clock)
    return int(moment.replace(tzinfo=moment.tzinfo or zone).timestamp())


def shifts_of(orders: Orders, settings: Settings) -> dict[str, Shift]:
    """Of the types that have one."""
    first_window = datetime.fromtimestamp(int(orders.earliest.min()), orders.time_zone or UTC)
    day = date.fromisoformat(settings["input.day"]) if settings["input.day"] else first_window.date()
    shifts = {}
    for vehicle in settings.vehicles:
        begins, ends = (f"vehicles.{vehicle}.{end}" for end in Shift._fields)
        earliest = _moment(begins, orders, settings, day, -_FAR) if settings[begins] else -_FAR
        latest = _moment(ends, orders, settings, day, earliest) if settings[ends] else _FAR
        if latest < earliest:
            raise InputError(
                f"The shift of vehicle {quoted(vehicle)} ends at {quoted(settings[ends])}, before it begins at "
                f"{quoted(settings[begins])}. Correct its earliest or its latest."
            )
        if (earliest, latest) != NO_SHIFT:
            shifts[vehicle] = Shift(earliest, latest)
    return shifts
