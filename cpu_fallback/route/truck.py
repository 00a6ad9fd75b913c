"""What is kept of a route so that one more order joins it in constant time. Twin of `truck.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.bundles import DayArrays, Graph, Order
from cpu_fallback.edition import CONTRACTS
from cpu_fallback.native import VECTOR, at_most, device
from cpu_fallback.route.link import Link, gaps_of, link_at, visits_saved


class Times(NamedTuple):
    """The outer orders of a route, as two time-window segments that lack the line haul."""

    ready: int  # the earliest end of the collection
    leave: int  # its latest end that adds no waiting
    opens: int  # the earliest start of the distribution that adds no waiting
    closes: int  # its latest start
    wait: int


class Inner(NamedTuple):
    """The inner orders of a route, as if they were one order with many stops."""

    pick_early: int
    pick_late: int
    pick_time: int
    drop_early: int
    drop_late: int
    drop_time: int
    wait: int


class Sums(NamedTuple):
    """All that adds up along a route, in whatever sequence."""

    pick_drive: int
    drop_drive: int
    pallets: int
    weight: int
    length: int
    volume: int
    size: int
    service: int
    stops: int
    visits: int
    metres: int
    needs: int
    foes: int


class Truck(NamedTuple):
    times: Times
    sums: Sums


@device
def begin(o: Order) -> Truck:
    # Adding 0 widens each field to 64 bits, so that every Truck has one numba type.
    return Truck(
        Times(o.pick_early + o.pick_time, o.pick_late + o.pick_time, o.drop_early + 0, o.drop_late + 0, o.wait + 0),
        loaded(Sums(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), o),
    )


@device
def loaded(s: Sums, k: Order) -> Sums:
    return Sums(
        s.pick_drive + k.pick_drive, s.drop_drive + k.drop_drive,
        s.pallets + k.pallets, s.weight + k.weight, s.length + k.length, s.volume + k.volume, s.size + k.size,
        s.service + k.service, s.stops + k.stops, s.visits + k.visits, s.metres + k.inner_m,
        s.needs | k.needs if CONTRACTS else 0, s.foes | k.foes if CONTRACTS else 0,
    )  # fmt: skip


@device
def linked(s: Sums, link: Link, sign: int) -> Sums:
    """With a link made (1) or undone (-1)."""
    return Sums(
        s.pick_drive + sign * link.pick_s, s.drop_drive + sign * link.drop_s,
        s.pallets, s.weight, s.length, s.volume, s.size,
        s.service, s.stops, s.visits - sign * visits_saved(link), s.metres + sign * link.metres, s.needs, s.foes,
    )  # fmt: skip


@device
def nest(day: DayArrays, t: Times, link: Link, k: Any) -> tuple[Times, bool]:
    """The times with an Order or an Inner inside, and whether all their windows are kept."""
    pick, drop = gaps_of(day, link)
    lead = k.drop_time + drop
    wait = max(0, k.pick_early - t.leave - pick) + max(0, t.opens - lead - k.drop_late)
    longer = Times(
        max(t.ready + pick, k.pick_early) + k.pick_time,
        max(min(t.leave + pick, k.pick_late), k.pick_early) + k.pick_time,
        min(max(t.opens - lead, k.drop_early), k.drop_late),
        min(t.closes - lead, k.drop_late),
        t.wait + k.wait + wait,
    )
    return longer, (t.ready + pick <= k.pick_late) & (k.drop_early + lead <= t.closes)


@device
def innermost(k: Order) -> Inner:
    return Inner(
        k.pick_early + 0, k.pick_late + 0, k.pick_time + 0, k.drop_early + 0, k.drop_late + 0, k.drop_time + 0,
        k.wait + 0,
    )  # fmt: skip


@device
def wrap(day: DayArrays, o: Order, link: Link, k: Inner) -> Inner:
    """The inner orders with one more around them, which keeps their windows."""
    pick, drop = gaps_of(day, link)
    out, back = o.pick_time + pick, k.drop_time + drop
    out_wait, back_wait = max(0, k.pick_early - out - o.pick_late), max(0, o.drop_early - back - k.drop_late)
    return Inner(
        max(k.pick_early - out, o.pick_early) - out_wait,
        min(k.pick_late - out, o.pick_late),
        out + out_wait + k.pick_time,
        max(o.drop_early - back, k.drop_early) - back_wait,
        min(o.drop_late - back, k.drop_late),
        back + back_wait + o.drop_time,
        o.wait + k.wait + out_wait + back_wait,
    )


@device
def extend(day: DayArrays, t: Truck, link: Link, k: Order) -> tuple[Truck, bool]:
    times, in_time = nest(day, t.times, link, k)
    return Truck(times, linked(loaded(t.sums, k), link, 1)), in_time


@device
def follow(day: DayArrays, graph: Graph, edge: int, t: Truck, k: Order) -> Truck:
    """The truck after an edge that `sift` has passed."""
    return extend(day, t, link_at(graph, edge), k)[0]


@device
def sift(graph: Graph, edge: int, end: int, t: Truck, room: int) -> int:
    """A bit for each of the next VECTOR edges whose windows and size could suit the truck."""
    return (
        ((1 << min(VECTOR, end - edge)) - 1)
        & ~at_most(graph.pick_by, edge, t.times.ready - 1)
        & at_most(graph.drop_from, edge, t.times.closes)
        & at_most(graph.span, edge, t.times.closes - t.times.ready)
        & at_most(graph.size, edge, room - t.sums.size)
    )


@device
def holds(orders: Any, start: int, size: int, order: int) -> bool:
    found = False
    place = start
    while place < start + size and not found:
        found = orders[place] == order
        place += 1
    return found
