"""The table of orders in whichever shape it comes, turned into a row per stop."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gpu_aco.files.cells import names
from gpu_aco.files.cells.header import Header, find_header, grids_of
from gpu_aco.files.cells.source import Source, as_text
from gpu_aco.files.cells.table import Table, table_under
from gpu_aco.files.cells.units import bare
from gpu_aco.files.values.moments import Dated, read_moment
from gpu_aco.files.values.numbers import is_number
from gpu_aco.files.values.positions import halves
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import LAWS
from gpu_aco.model.settings import COLUMNS, Settings
from gpu_aco.model.units import MEASURES

SIDES = ("pickup_", "delivery_")
DAYS = ("date", "earliest_date", "latest_date")
_POSITIONS = ("lat_lon", "lon_lat")


class Needs(NamedTuple):
    """What the other tables ask of the orders."""

    position: bool
    zone: bool
    place: bool


class ByOrder(Table):
    """A row per order as two rows of stops, whose faults still name the user's own cells."""

    def where(self, row: int, column: str | None = None) -> str:
        sided = f"{SIDES[row % 2]}{column}"
        return super().where(row, sided if sided in self.headings or column not in self.headings else column)

    def unit_rows(self, column: str) -> list[tuple[str | float | None, slice]]:
        units = [self.units.get(side + column, self.units.get(column)) for side in SIDES]
        return [(units[0], slice(None))] if units[0] == units[1] else [(units[n], slice(n, None, 2)) for n in (0, 1)]


def _sides(header: Header) -> Sequence[str]:
    return SIDES if header.layout is names.ORDER_ROWS else [""]


def lacking(header: Header, needs: Needs) -> list[str]:
    sides = _sides(header)
    lacks = [] if header.has("order_id") else ["order_id"]
    if not header.has(*MEASURES):
        lacks.append("pallets")
    if sides == [""] and not header.has("kind"):
        lacks.append("kind")
    for end, side in (("earliest", sides[0]), ("latest", sides[-1])):
        ways = [s + name for s in sides for name in (end, f"{end}_date", "date", "due" if end == "latest" else end)]
        if not header.has(*ways, "date"):
            lacks.append(side + end)
    for side in sides:
        if needs.position and not header.has(*(side + name for name in _POSITIONS)):
            lacks += [side + name for name in ("lat", "lon") if not header.has(side + name)]
        for name, needed in (("zone", needs.zone), ("place", needs.place)):
            if needed and not header.has(side + name, name):
                lacks.append(side + name)
    return lacks


def _has_own_dates(header: Header, column: str) -> bool:
    """Whether the first cells of a column of times need no column of dates beside them."""
    place = header.found[column][0]
    for row in header.grid.rows[header.row + 1 :][:50]:
        try:
            return isinstance(read_moment(row[place]), Dated)
        except (ValueError, IndexError):
            continue
    return False


def _pass_over_idle(header: Header, settings: Settings, notes: list[str]) -> None:
    """Drop the newer columns that this day has no use for."""
    found, sides = header.found, _sides(header)
    for side in sides:
        if header.has(side + "due") and not header.has(side + "late_per_h"):
            if side + "due" in found and not header.has(*(s + "latest" for s in sides)):
                found[side + "latest"] = found[side + "due"]
            header.pass_over(side + "due")
        if not header.has(side + "due"):
            header.pass_over(side + "late_per_h")
        if header.has(side + "lat") and header.has(side + "lon"):
            header.pass_over(*(side + name for name in _POSITIONS))
    times = [side + end for side in sides for end in ("earliest", "latest")]
    if all(time in found and _has_own_dates(header, time) for time in times):
        header.pass_over(*(side + name for side in (*sides, "") for name in DAYS))
    if not any(settings[f"vehicles.{vehicle}.has"] for vehicle in settings.vehicles):
        header.pass_over("needs")
    if "must_ship" in found:
        notes.append(
            f"{header.where}: the orders that {quoted(header.headings[found['must_ship'][0]])} marks go first."
        )
    if settings["driver.rules"] not in LAWS and (hours := [c for c in found if bare(c) == "hours"]):
        notes.append(
            f"{header.where}: opening hours count only under legal hours, so "
            f"{quoted(header.headings[found[hours[0]][0]])} is not read. Set driver.rules to 'eu' or 'us'."
        )
    if settings["driver.rules"] not in LAWS:
        header.pass_over(*(side + "hours" for side in (*sides, "")))


def orders_header(source: Source, settings: Settings, needs: Needs, notes: list[str]) -> Header:
    layouts = [names.STOP_ROWS, names.ORDER_ROWS]
    header = find_header(
        grids_of(source, "orders", settings, notes), layouts, settings, "orders", lambda h: lacking(h, needs)
    )
    _pass_over_idle(header, settings, notes)
    return header


def _split_positions(table: Table, side: str) -> None:
    columns, lat, lon = table.columns, side + "lat", side + "lon"
    one_heading = lat in columns and table.headings.get(lat) == table.headings.get(lon)
    whole = lat if one_heading else next((side + name for name in _POSITIONS if side + name in columns), None)
    if not whole:
        return
    cells = table.texts(whole)
    known = {cell: halves(cell, whole.endswith("lon_lat")) for cell in set(cells)}
    for row in (row for row, cell in enumerate(cells) if not known[cell]):
        table.fault(
            row, whole, f"{quoted(cells[row])} is not a position. Write latitude and longitude, as 45.76, 4.84."
        )
    for half, column in enumerate((lat, lon)):
        figures = {
            cell: pair[half] and float(pair[half].replace("−", "-")) if pair else 0.0 for cell, pair in known.items()
        }
        columns[column], table.headings[column] = [figures[cell] for cell in cells], table.headings[whole]


def _fill_windows(table: Table, sides: Sequence[str]) -> None:
    """A date stands in for the times that a stop lacks, and else the other stop's time does."""

    def borrow(column: str, source: str) -> bool:
        if column not in table.columns and source in table.columns:
            table.columns[column], table.headings[column] = table.columns[source], table.headings[source]
            table.units |= {column: table.units[source]} if source in table.units else {}
            return True
        return False

    for end in ("earliest", "latest"):
        for side in sides:
            borrow(side + end, f"{side}{end}_date")
            borrow(side + end, side + "date")
        for side, other in zip(sides, reversed(sides), strict=True):
            if borrow(side + end, other + end):
                borrow(f"{side}{end}_date", f"{other}{end}_date")
                borrow(f"{side}{end}_date", other + "date")
        for side in sides:
            borrow(side + end, "date")


def _by_stop(table: Table) -> Table:
    blank = ("",) * len(table.numbers)

    def paired(pickups: Any, deliveries: Any) -> list[Any]:
        both = [*pickups, *deliveries]
        both[::2], both[1::2] = pickups, deliveries
        return both

    columns: dict[str, Any] = {"kind": ["pickup", "delivery"] * len(blank)}
    for name in names.STOP_ROWS.columns:
        sides = [table.columns.get(side + name) or table.columns.get(name) for side in SIDES]
        if any(sides):
            columns[name] = paired(*(side or blank for side in sides))
    faults = [(2 * row, message) for row, message in table.faults]
    numbers = paired(table.numbers, table.numbers)
    return replace(ByOrder(**vars(table)), numbers=numbers, columns=columns, faults=faults)


def stop_table(header: Header, settings: Settings, needs: Needs, notes: list[str]) -> Table:
    def is_ours(column: str, cells: Sequence[Any]) -> bool:
        if column != "outside_cost" or settings.get(COLUMNS + column):
            return True
        return any(is_number(cell, column) for cell in cells if as_text(cell))

    table = table_under(header, lacking(header, needs), settings, notes, is_ours)
    for side in _sides(header):
        _split_positions(table, side)
    _fill_windows(table, _sides(header))
    return table if header.layout is names.STOP_ROWS else _by_stop(table)
