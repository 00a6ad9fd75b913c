"""Cut an order's two windows into time buckets. Twin of `time_buckets.cuh`.

A route whose last order this is falls in one pair of buckets: how late in the pickup window it is ready, and how early
in the delivery window it must arrive.
"""

from cpu_fallback.intrinsics import device, quotient
from cpu_fallback.structs.bounds import TIME_BUCKETS
from cpu_fallback.structs.day import LOAD_UNITS, Order


@device
def _bucket(used: int, window: int) -> int:
    bucket = 0
    for boundary in range(1, TIME_BUCKETS):
        bucket += used >= quotient(window * boundary, TIME_BUCKETS)
    return bucket


@device
def timed_row(order: int, late: int, early: int) -> int:
    """Where the timed completion bounds of a pair of buckets begin. There is one for each amount of room."""
    return ((order * TIME_BUCKETS + late) * TIME_BUCKETS + early) * (LOAD_UNITS + 1)


@device
def timed_row_at(order: int, last: Order, ready: int, closes: int) -> int:
    """The same, for a route with these times, as in its OuterSegments."""
    late = _bucket(ready - last.pick_time - last.pick_early, last.pick_late - last.pick_early)
    early = _bucket(last.drop_late - closes, last.drop_late - last.drop_early)
    return timed_row(order, late, early)


@device
def loosest_times(last: Order, late: int, early: int) -> tuple[int, int]:
    """No route in that pair of buckets is ready sooner, or closes later."""
    ready = last.pick_early + last.pick_time + quotient((last.pick_late - last.pick_early) * late, TIME_BUCKETS)
    return ready, last.drop_late - quotient((last.drop_late - last.drop_early) * early, TIME_BUCKETS)
