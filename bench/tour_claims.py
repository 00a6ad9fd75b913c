"""Every claim of a run against brute force over every sequence, on small days with own trucks and several loads."""

from bench.claims import judged
from bench.measure import Bench
from tests.tours.claims import judge_day

_DAYS = 1000
_ROWS = (
    "days",
    "with a route that is not nested",
    "proved",
    "not the best plan, exhaustive",
    "not the best plan, ants",
)


def measure(bench: Bench) -> str:
    return judged(bench, judge_day, _DAYS, _ROWS)
