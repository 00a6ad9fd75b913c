"""plan.xlsx: the plan's tables, and a sheet for each truck to hand to its driver."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import Any

from gpu_aco.checker.trip import FIRST_PARTS
from gpu_aco.model.errors import InputError
from gpu_aco.model.units import MEASURES, duration
from gpu_aco.output.sheet import ROUTE_COLUMNS, SHIPMENT_COLUMNS, STOP_COLUMNS, TIMELINE_COLUMNS, Sheet
from gpu_aco.output.xlsx import FURTHER, HEADING, LINED, TITLE, Page, Workbook

# Excel allows 1,026 page breaks a sheet, and crawls with many more sheets than this.
_MOST_SHEETS = _PAGES_PER_SHEET = 1000
_MOST_ROWS = 1_048_575
_TIMES = ("earliest", "latest", "arrival", "start", "departure", "end", "leaves", "back")
_WIDTHS = {"orders": 30, "place": 24, "figure": 22, "value": 18, "reason": 110} | dict.fromkeys(_TIMES, 17)
_LOADING_COLUMNS = {
    "Visit": 5, "Action": 8, "Order": 16, "Place": 26, "Window opens": 16, "Window closes": 16,
    "Start": 16, "Pallets": 8, "kg": 9, "Loading m": 10, "m³": 8, "Done": 6,
}  # fmt: skip
_FIGURES = ("lone_cost", "lower_bound", "gap_percent", "trucks", "f1", "f2", "f3", "f4", "format")
_call = itemgetter(
    *map(STOP_COLUMNS.index, ("trip", "visit", "kind", "order_id", "place", "earliest", "latest", "start", *MEASURES))
)


@lru_cache(1 << 16)
def _moment(text: str) -> datetime:
    """Excel has no offsets, so a time is what the local clock shows."""
    return datetime.fromisoformat(text[:19])


def _typed(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    typed = list(map(list, rows))
    for place, column in enumerate(columns):
        for row in typed if column in (*_TIMES, "orders") else ():
            row[place] = ", ".join(row[place]) if column == "orders" else _moment(row[place])
    return typed


def _table(book: Workbook, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    if len(rows) > _MOST_ROWS:
        raise InputError(f"plan.xlsx: a sheet holds {_MOST_ROWS:,} rows at most. Leave out --xlsx.")
    page = book.page(name, [_WIDTHS.get(column, max(10, len(column) + 3)) for column in columns], is_table=True)
    page.put(columns, HEADING)
    for row in rows:
        page.put(row)


def _loading(page: Page, route: dict[str, Any], stops: list[list[Any]]) -> None:
    page.turn_page()
    page.put([f"Truck {route['truck']}"], TITLE)
    rests = f"{'rests' if 'timeline' in route else 'daily rests on the line haul'}: {route['rests']}"
    load = f"{route['pallets']:g} pallets, {route['weight_kg']:,.0f} kg, {route['fill']:.0%} full"
    if "sequence" in route:
        load = f"{route['trips']} trip(s), with at most {load}"
        rests = rests if "timeline" in route else "no rests"
    page.put([f"Vehicle: {route['vehicle']}, {route['goods']} goods. {load}. {route['km']:,.0f} km, {rests}."])
    if route["empty_km"]:
        page.put(
            [f"Leaves {route['leaves'][:16]}, and is back {route['back'][:16]}. {route['empty_km']:,.0f} km are empty."]
        )
    if "sequence" not in route:
        page.put(["From the cab to the doors: " + " | ".join(route["orders"])])
    page.put()
    page.put(_LOADING_COLUMNS, HEADING)
    last = last_trip = None
    for trip, visit, kind, order, place, *shown in map(_call, stops):
        if trip != last_trip and route["trips"] > 1:
            page.put([f"Trip {trip}"], HEADING)
        visit_and_kind, last_trip = (visit, kind), trip
        if visit_and_kind == last:  # a further order of the same call
            page.put([None, None, order, None, *shown, None], FURTHER)
        else:
            page.put([visit, "Load" if kind == "pickup" else "Unload", order, place, *shown, None], LINED)
        last = visit_and_kind
    page.put()


def _working_day(page: Page, route: dict[str, Any], rows: list[tuple[Any, ...]]) -> None:
    """The services of one visit are one line."""
    page.put(["Step", "Activity", "Lasts", "At, or to", "From", "Until", "km so far"], HEADING)
    for step, (_, own) in enumerate(groupby(rows, itemgetter(1, 5, 8)), 1):
        of_step = list(own)
        first, last = of_step[0], of_step[-1]
        lasts = datetime.fromisoformat(last[3]) - datetime.fromisoformat(first[2])
        shown = [
            first[1].capitalize(),
            duration(int(lasts.total_seconds())),
            last[5],
            _moment(first[2]),
            _moment(last[3]),
        ]
        page.put([step, *shown, last[8]], LINED)
    for start in route["night_shifts"]:
        page.put(
            [f"The shift from {start[:16]} has over 10 h of work and touches the night. Check the limit on night work."]
        )
    page.put()


def plan_xlsx(plan: Sheet) -> bytes:
    record, book, stops = plan.record, Workbook(), _typed(STOP_COLUMNS, plan.stops)
    parts = [(part, cost) for part, cost in record["cost_parts"].items() if cost or part in FIRST_PARTS]
    figures = [("total_cost", record["total_cost"]), *parts, *((key, record[key]) for key in _FIGURES)]
    _table(book, "summary", ("figure", "value"), figures)
    _table(book, "trucks", ROUTE_COLUMNS, _typed(ROUTE_COLUMNS, plan.routes()))
    _table(book, "stops", STOP_COLUMNS, stops)
    _table(book, "unplanned", ("order", "reason"), [list(entry.values()) for entry in record["unplanned"]])
    if record["outside"]:
        _table(book, "shipments", SHIPMENT_COLUMNS, plan.shipments)
    days: dict[int, list[tuple[Any, ...]]] = {}
    if plan.driver.rules.law and plan.trips:
        # With a zone, the times stay text with their offsets, so that they can be read back on any night.
        is_zoned = plan.driver.day.orders.time_zone
        _table(
            book, "timeline", TIMELINE_COLUMNS, plan.timeline if is_zoned else _typed(TIMELINE_COLUMNS, plan.timeline)
        )
        days = {route: list(rows) for route, rows in groupby(plan.timeline, itemgetter(0))}

    trucks = list(zip(record["routes"], (list(own) for _, own in groupby(stops, itemgetter(0))), strict=True))
    together = 1 if len(trucks) <= _MOST_SHEETS else _PAGES_PER_SHEET
    for low in range(0, len(trucks), together):
        own = trucks[low : low + together]
        first, last = own[0][0]["route"], own[-1][0]["route"]
        page = book.page(
            f"truck {first}" if first == last else f"trucks {first} to {last}", [*_LOADING_COLUMNS.values()]
        )
        for route, route_stops in own:
            _loading(page, route, route_stops)
            if days:
                _working_day(page, route, days[route["route"]])
    return book.to_bytes()
