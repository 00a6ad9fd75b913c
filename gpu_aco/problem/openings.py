"""Opening hours as moments."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache

from gpu_aco.files.values.dates import DAY
from gpu_aco.files.values.hours import Week


def _moment(local: int, zone: tzinfo | None, choose: Callable[[float, float], float]) -> int:
    """A time that comes twice or never is taken so that the dock is surely open."""
    if not zone:
        return local
    shown = (datetime.combine(date(1970, 1, 1), time()) + timedelta(seconds=local)).replace(tzinfo=zone)
    return int(choose(shown.timestamp(), shown.replace(fold=1).timestamp()))


@lru_cache(4096)
def _of_days(week: Week, first: int, last: int, zone: tzinfo | None) -> list[tuple[int, int]]:
    spans: list[list[int]] = []
    for day in range(first, last + 1):
        for opens, closes in week[(day + 3) % 7]:  # day 0 was a Thursday
            if spans and day * DAY + opens <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], day * DAY + closes)
            else:
                spans.append([day * DAY + opens, day * DAY + closes])
    moments = ((_moment(opens, zone, max), _moment(closes, zone, min)) for opens, closes in spans)
    return [(opens, closes) for opens, closes in moments if opens <= closes]


def openings(week: Week | None, low: int, high: int, zone: tzinfo | None) -> list[tuple[int, int]]:
    """When a service may start between two moments, in order."""
    if week is None:
        return [(low, high)]
    spans = _of_days(week, low // DAY - 2, high // DAY + 1, zone)
    return [(max(opens, low), min(closes, high)) for opens, closes in spans if opens <= high and closes >= low]
