"""The rules between two orders, one just inside the other. Twin of `link.cuh`."""

from typing import NamedTuple

from cpu_fallback.bundles import DayArrays, Graph, Places
from cpu_fallback.native import device
from cpu_fallback.route.legs import leg


class Link(NamedTuple):
    """The two legs that join them."""

    pick_s: int
    drop_s: int
    metres: int
    moves: int  # bit 0: their pickups are separate visits. Bit 1: their deliveries are.


@device
def link_of(day: DayArrays, places: Places, outer: int, inner: int) -> tuple[Link, bool]:
    """The link, and whether it is allowed. A leg that the matrix lacks gives negative metres."""
    a, b = places.ends[outer], places.ends[inner]
    pick_m, pick_s = leg(places, a.last_pickup, b.first_pickup)
    drop_m, drop_s = leg(places, b.last_delivery, a.first_delivery)
    moves = (a.last_pickup != b.first_pickup) + 2 * (b.last_delivery != a.first_delivery)
    driven = min(pick_m, drop_m) >= 0
    allowed = (
        driven
        & (max(pick_m, drop_m) <= day.max_leg)
        & (day.orders[outer].goods == day.orders[inner].goods)
        & (day.roads[outer] & day.roads[inner] != 0)
    )
    return Link(pick_s, drop_s, pick_m + drop_m if driven else -1, moves), allowed


@device
def link_at(graph: Graph, edge: int) -> Link:
    return Link(graph.pick_s[edge] + 0, graph.drop_s[edge] + 0, graph.metres[edge] + 0, graph.moves[edge] + 0)


@device
def gaps_of(day: DayArrays, link: Link) -> tuple[int, int]:
    """From the end of one's own service to the arrival at the other: a visit that ends is set up."""
    return link.pick_s + (link.moves & 1) * day.setup, link.drop_s + (link.moves >> 1) * day.setup


@device
def visits_saved(link: Link) -> int:
    return 2 - (link.moves & 1) - (link.moves >> 1)
