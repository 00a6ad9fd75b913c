"""Judge the sequence of stops that a sheet lists for one truck: all its pickups, then its deliveries in reverse."""

from itertools import groupby, pairwise
from typing import NamedTuple

from gpu_aco.checker.atlas import Atlas
from gpu_aco.checker.trip import Breach
from gpu_aco.model.errors import quoted


class WrittenStop(NamedTuple):
    """A row of a sheet of stops. Only its order and kind are sure to be there."""

    order: str
    is_pickup: bool
    place: str
    position: tuple[float, float] | None  # latitude and longitude, to five decimals
    earliest: str


def _miscounted(day: Atlas, order: int, is_pickup: bool, listed: int) -> str | None:
    own = day.pickups[order] if is_pickup else day.start[order + 1] - day.start[order] - day.pickups[order]
    name, (one, several) = quoted(day.ids[order]), ("pickup", "pickups") if is_pickup else ("delivery", "deliveries")
    if not listed:
        return f"order {name} is {'delivered but never picked up' if is_pickup else 'picked up but never delivered'}"
    if listed != own:
        return f"order {name} has {own} {one if own == 1 else several}, and the route lists {listed}"
    return None


def _are_swapped(day: Atlas, order: int, written: list[WrittenStop]) -> bool:
    """Whether the rows name an order's own pickups, or deliveries, but not in the customer's sequence."""
    orders, first = day.day.orders, day.start[order] + (0 if written[0].is_pickup else day.pickups[order])
    stops = range(first, first + len(written))
    pairs: list[tuple[list[object], list[object]]] = [
        ([each.place for each in written], [orders.place_names[stop] for stop in stops]),
        (
            [each.position for each in written],
            [(round(float(orders.lat[stop]), 5), round(float(orders.lon[stop]), 5)) for stop in stops],
        ),
        ([each.earliest[:16] for each in written], [day.clock(day.earliest[stop])[:16] for stop in stops]),
    ]
    return any(said != true and sorted(map(str, said)) == sorted(map(str, true)) for said, true in pairs)


def _out_of_turn(day: Atlas, stops: list[tuple[int, bool]]) -> tuple[int, str] | None:
    """Each order has all its rows."""
    ids = day.ids
    for (before, was_pickup), (order, is_pickup) in pairwise(stops):
        if is_pickup and not was_pickup:
            said = f"order {quoted(ids[order])} is picked up after the delivery of {quoted(ids[before])}"
            return order, f"{said}, and a truck makes all its pickups before its first delivery"
    runs = [stop for stop, _ in groupby(stops)]
    for order, is_pickup in runs:
        if runs.count((order, is_pickup)) > 1:
            return order, f"the {'pickups' if is_pickup else 'deliveries'} of {quoted(ids[order])} are not in a row"
    on_board = [order for order, is_pickup in runs if is_pickup]
    for order in (order for order, is_pickup in runs if not is_pickup):
        if order != (last := on_board.pop()):
            said = f"order {quoted(ids[order])} is delivered while {quoted(ids[last])}, which was loaded after it"
            return order, f"{said}, is still on board: the last order loaded is the first unloaded"
    return None


def sequence_breaches(day: Atlas, written: list[WrittenStop]) -> list[Breach]:
    """Rows of orders that the day does not have are passed over."""
    numbers = day.day.numbers
    rows: dict[tuple[int, bool], list[WrittenStop]] = {}
    stops = []
    for stop in (stop for stop in written if stop.order in numbers):
        stops.append((numbers[stop.order], stop.is_pickup))
        rows.setdefault(stops[-1], []).append(stop)
    breaches = [
        Breach("stops", order, message)
        for order in dict.fromkeys(order for order, _ in stops)
        for is_pickup in (True, False)
        if (message := _miscounted(day, order, is_pickup, len(rows.get((order, is_pickup), ()))))
    ]
    if breaches:
        return breaches
    if found := _out_of_turn(day, stops):
        breaches.append(Breach("sequence", *found))
    for (order, is_pickup), own in rows.items():
        if len(own) > 1 and _are_swapped(day, order, own):
            said = f"the {'pickups' if is_pickup else 'deliveries'} of {quoted(day.ids[order])}"
            breaches.append(Breach("sequence", order, f"{said} are not in the sequence that the orders give them"))
    return breaches
