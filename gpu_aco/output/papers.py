"""The sheets of plan.xlsx that are handed over: one for each driver, and one for each carrier."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any

from gpu_aco.checker.trip import Trip
from gpu_aco.model.units import MEASURES, duration
from gpu_aco.output.carriers import CARRIER_COLUMNS, carrier_lists
from gpu_aco.output.sheet import STOP_COLUMNS, Sheet
from gpu_aco.output.xlsx import FURTHER, HEADING, LINED, TITLE, Page, Workbook

# Excel allows 1,026 page breaks a sheet, and crawls with many more sheets than this.
_MOST_SHEETS = _PAGES_PER_SHEET = 1000
_LOADING_COLUMNS = {
    "Visit": 5, "Action": 8, "Order": 16, "Place": 26, "Window opens": 16, "Window closes": 16,
    "Start": 16, "Pallets": 8, "kg": 9, "Loading m": 10, "m³": 8, "Done": 6,
}  # fmt: skip
_CARRIER_WIDTHS = (16, 26, 16, 26, 16, 8, 9, 10, 8, 10)
_KEPT_WIDTH = 30
_call = itemgetter(*map(STOP_COLUMNS.index, ("trip", "visit", "kind", "order_id")))
_times = itemgetter(*map(STOP_COLUMNS.index, ("earliest", "latest", "start")))
_loads = itemgetter(*map(STOP_COLUMNS.index, MEASURES))


@lru_cache(1 << 16)
def _minute(text: str) -> datetime:
    """What the local clock shows."""
    return datetime.fromisoformat(text[:16])


def _loading(page: Page, plan: Sheet, route: dict[str, Any], trip: Trip, stops: list[Sequence[Any]]) -> None:
    page.turn_page()
    page.put([f"Truck {route['truck']}"], TITLE)
    rests = f"{'rests' if 'timeline' in route else 'daily rests on the line haul'}: {route['rests']}"
    load = f"{route['pallets']:g} pallets, {route['weight_kg']:,.0f} kg, {route['fill']:.0%} full"
    if "sequence" in route:
        load = f"{route['trips']} trip(s), with at most {load}"
        rests = rests if "timeline" in route else "no rests"
    page.put([f"Vehicle: {route['vehicle']}, {route['goods']} goods. {load}. {route['km']:,.0f} km, {rests}."])
    empty = f" {route['empty_km']:,.0f} km are empty." if route["empty_km"] else ""
    if empty or (trip.vehicle and trip.vehicle.start):
        page.put([f"Leaves {route['leaves'][:16]}, and is back {route['back'][:16]}.{empty}"])
    if "sequence" not in route:
        page.put(["From the cab to the doors: " + " | ".join(route["orders"])])
    page.put()
    page.put([*_LOADING_COLUMNS, *plan.kept], HEADING)
    last = last_trip = None
    for count, (stop, row) in enumerate(zip(trip.stops, stops, strict=True)):
        number, visit, kind, order = _call(row)
        if number != last_trip and route["trips"] > 1:
            page.put([f"Trip {number}"], HEADING)
        shown = [
            *map(_minute, _times(row)),
            *_loads(row),
            "begun" if count < trip.kept else None,
            *plan.kept_of([stop]),
        ]
        if (visit, kind) == last:  # a further order of the same call
            page.put([None, None, order, None, *shown], FURTHER)
        else:
            page.put([visit, "Load" if kind == "pickup" else "Unload", order, plan.place_of(stop), *shown], LINED)
        last, last_trip = (visit, kind), number
    page.put()


def _working_day(page: Page, route: dict[str, Any], rows: list[tuple[Any, ...]]) -> None:
    """The services of one visit are one line."""
    page.put(["Step", "Activity", "Lasts", "At, or to", "From", "Until", "km so far"], HEADING)
    for step, (_, own) in enumerate(groupby(rows, itemgetter(1, 5, 8)), 1):
        of_step = list(own)
        first, last = of_step[0], of_step[-1]
        start, end = (datetime.fromisoformat(text).replace(second=0) for text in (first[2], last[3]))
        lasts = duration(int((end - start).total_seconds())) if end > start else "0 min"
        page.put([step, first[1].capitalize(), lasts, last[5], _minute(first[2]), _minute(last[3]), last[8]], LINED)
    for start in route["night_shifts"]:
        page.put(
            [f"The shift from {start[:16]} has over 10 h of work and touches the night. Check the limit on night work."]
        )
    page.put()


def add_drivers_sheets(book: Workbook, plan: Sheet) -> None:
    days = {route: list(rows) for route, rows in groupby(plan.timeline if plan.driver.rules.law else [], itemgetter(0))}
    stops = (list(own) for _, own in groupby(plan.stops, itemgetter(0)))
    trucks = list(zip(plan.record["routes"], plan.trips, stops, strict=True))
    together = 1 if len(trucks) <= _MOST_SHEETS else _PAGES_PER_SHEET
    for low in range(0, len(trucks), together):
        own = trucks[low : low + together]
        first, last = own[0][0], own[-1][0]
        name = f"truck {first['truck']}" if first is last else f"trucks {first['route']} to {last['route']}"
        page = book.page(name, [*_LOADING_COLUMNS.values(), *[_KEPT_WIDTH] * len(plan.kept)])
        for route, trip, route_stops in own:
            _loading(page, plan, route, trip, list(route_stops))
            if days:
                _working_day(page, route, days[route["route"]])


def add_carriers_sheets(book: Workbook, plan: Sheet) -> None:
    for carrier, rows in list(carrier_lists(plan).items())[:_MOST_SHEETS]:
        page = book.page(f"carrier {carrier}", [*_CARRIER_WIDTHS, *[_KEPT_WIDTH] * len(plan.kept)])
        page.put([f"Orders for {carrier}"], TITLE)
        page.put()
        page.put([*CARRIER_COLUMNS, *plan.kept], HEADING)
        for order, origin, ready, goal, due, *rest in rows:
            page.put([order, origin, _minute(ready), goal, _minute(due), *rest], LINED)
        sums = (
            round(sum(row[at] for row in rows), 3)
            for at in range(CARRIER_COLUMNS.index("Pallets"), len(CARRIER_COLUMNS))
        )
        page.put([f"{len(rows):,} order(s)", None, None, None, None, *sums], HEADING)
