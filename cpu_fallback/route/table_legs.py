"""Table the legs between all places, for a day that has few enough."""

from cpu_fallback.bundles import Places, Tabling
from cpu_fallback.native import device, quotient
from cpu_fallback.route.legs import leg


@device
def table_legs(pair: int, places: Places, job: Tabling) -> None:
    origin = quotient(pair, job.side)
    job.metres[pair], job.seconds[pair] = leg(places, origin, pair - origin * job.side)
