"""plan.xlsx: the plan's tables, and a loading sheet for each truck that prints on one page."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

import xlsxwriter

from gpu_aco.model.errors import InputError
from gpu_aco.model.units import MEASURES
from gpu_aco.output.sheet import ROUTE_COLUMNS, STOP_COLUMNS, Sheet

# Excel allows 1,026 page breaks a sheet, and crawls with many more sheets than this.
_MOST_SHEETS = _PAGES_PER_SHEET = 1000
_MOST_ROWS = 1_048_575
_TIMES = ("earliest", "latest", "arrival", "start", "departure", "end")
_LOADING_COLUMNS = (
    ("Visit", 5), ("Action", 8), ("Order", 16), ("Place", 26), ("Window opens", 16), ("Window closes", 16),
    ("Start", 16), ("Pallets", 8), ("kg", 9), ("Loading m", 10), ("m³", 8), ("Done", 6),
)  # fmt: skip


class _Book:
    def __init__(self, file: io.BytesIO) -> None:
        self.book = book = xlsxwriter.Workbook(file, {"in_memory": True})
        lined = {"border": 1, "border_color": "#999999", "align": "left", "valign": "vcenter", "text_wrap": True}
        time = {"num_format": "yyyy-mm-dd hh:mm", "align": "left"}
        self.plain = book.add_format(), book.add_format(time)
        self.lined = book.add_format(lined), book.add_format(lined | time)
        self.further = book.add_format(lined | {"top": 4}), book.add_format(lined | time | {"top": 4})
        self.heading = (book.add_format({"bold": True, "bg_color": "#E4E9EF", "bottom": 1}),) * 2
        self.title = (book.add_format({"bold": True, "font_size": 16}),) * 2

    def put(self, sheet: Any, row: int, cells: Iterable[Any], look: tuple[Any, ...] = ()) -> None:
        """Each cell is written by its type, so that text never becomes a formula or a link."""
        usual, time = look or self.plain
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, usual)
            elif isinstance(cell, datetime):
                sheet.write_datetime(row, column, cell, time)
            else:
                sheet.write(row, column, cell, usual)

    def table(self, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        sheet = self.book.add_worksheet(name)
        self.put(sheet, 0, columns, self.heading)
        for number, row in enumerate(rows, 1):
            self.put(sheet, number, row)
        for place, column in enumerate(columns):
            wide = {"orders": 30, "place": 24, "figure": 22, "value": 18, "reason": 110}.get(column)
            sheet.set_column(place, place, wide or (17 if column in _TIMES else max(10, len(column) + 3)))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        self._print_wide(sheet).repeat_rows(0)

    def pages(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        for place, (_, width) in enumerate(_LOADING_COLUMNS):
            sheet.set_column(place, place, width)
        sheet.hide_gridlines(2)
        return self._print_wide(sheet)

    def _print_wide(self, sheet: Any) -> Any:
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.6)
        return sheet


def _typed(columns: Sequence[str], row: Sequence[Any]) -> list[Any]:
    """Excel has no offsets, so a time is what the local clock shows."""
    return [
        datetime.fromisoformat(cell[:19]) if column in _TIMES else ", ".join(cell) if column == "orders" else cell
        for column, cell in zip(columns, row, strict=True)
    ]


def _loading_page(book: _Book, sheet: Any, top: int, route: dict[str, Any], stops: list[list[Any]]) -> int:
    """Returns the first row after the page."""
    book.put(sheet, top, [f"Truck {route['route']}"], book.title)
    sheet.set_row(top, 24)
    facts = (
        f"{route['vehicle']}, {route['goods']} goods. {route['pallets']:g} pallets, "
        f"{route['weight_kg']:,.0f} kg, {route['fill']:.0%} full. {route['km']:,.0f} km, "
        f"daily rests on the line haul: {route['rests']}."
    )
    book.put(sheet, top + 1, [f"Vehicle: {facts}"])
    book.put(sheet, top + 2, ["From the cab to the doors: " + " | ".join(route["orders"])])
    book.put(sheet, top + 4, (name for name, _ in _LOADING_COLUMNS), book.heading)
    row = top + 5
    for cells in stops:
        stop = dict(zip(STOP_COLUMNS, cells, strict=True))
        shown = [stop[key] for key in ("order_id", "place", "earliest", "latest", "start", *MEASURES)]
        call = [stop["visit"], "Load" if stop["kind"] == "pickup" else "Unload"]
        if row > top + 5 and stops[row - top - 6][STOP_COLUMNS.index("visit")] == stop["visit"]:
            call, shown[1] = [None, None], None  # a further order of the same call
        book.put(sheet, row, [*call, *shown, None], book.lined if call[0] else book.further)
        row += 1
    return row + 1


def plan_xlsx(plan: Sheet) -> bytes:
    record, file = plan.record, io.BytesIO()
    if len(plan.stops) > _MOST_ROWS:
        raise InputError(f"plan.xlsx: a sheet holds {_MOST_ROWS:,} stops at most. Leave out --xlsx.")
    book, stops = _Book(file), [_typed(STOP_COLUMNS, row) for row in plan.stops]
    keys = (
        "total_cost",
        "lone_cost",
        "lower_bound",
        "gap_percent",
        "trucks",
        "f1",
        "f2",
        "f3",
        "f4",
        "format",
    )
    figures = [(key, record[key]) for key in keys]
    book.table("summary", ("figure", "value"), [figures[0], *record["cost_parts"].items(), *figures[1:]])
    book.table("trucks", ROUTE_COLUMNS, [_typed(ROUTE_COLUMNS, row) for row in plan.routes()])
    book.table("stops", STOP_COLUMNS, stops)
    book.table("unplanned", ("order", "reason"), [list(entry.values()) for entry in record["unplanned"]])

    pages = list(zip(record["routes"], (list(own) for _, own in groupby(stops, lambda s: s[0])), strict=True))
    together = 1 if len(pages) <= _MOST_SHEETS else _PAGES_PER_SHEET
    for low in range(0, len(pages), together):
        own = pages[low : low + together]
        first, last = own[0][0]["route"], own[-1][0]["route"]
        sheet, tops = book.pages(f"truck {first}" if first == last else f"trucks {first} to {last}"), [0]
        for route, route_stops in own:
            tops.append(_loading_page(book, sheet, tops[-1], route, route_stops))
        sheet.set_h_pagebreaks(tops[1:-1])
    book.book.close()
    return file.getvalue()
