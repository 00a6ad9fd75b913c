"""Table the legs between all places, for a day that has few enough."""

from cpu_fallback.intrinsics import device, quotient
from cpu_fallback.route.legs import leg
from cpu_fallback.structs.day import LegTable, Places


@device
def table_legs(pair: int, places: Places, job: LegTable) -> None:
    origin = quotient(pair, job.side)
    job.metres[pair], job.seconds[pair] = leg(places, origin, pair - origin * job.side)
