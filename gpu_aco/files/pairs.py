"""Tariffs and matrices: values by pair of names, in rows or as a square grid."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gpu_aco.files.cells.header import Header, find_header, grids_of, opening_rows
from gpu_aco.files.cells.names import MATRIX, TARIFFS, WITH_UNIT, Layout, plain
from gpu_aco.files.cells.source import Grid, Source, as_name, as_text
from gpu_aco.files.cells.table import Table, shown_rows, table_under
from gpu_aco.files.cells.units import unit_in
from gpu_aco.files.values.numbers import Numbers
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_MONEY
from gpu_aco.model.settings import UNITS, Settings
from gpu_aco.model.units import wholes

_NO_ROAD = 99_999  # km or minutes from here on are no real trip
_MAX_FIGURE = 10_000_000_000


@dataclass(frozen=True)
class Pairs:
    """Directed pairs, sorted. A pair's key is its first name's number x len(names) + its second's."""

    file: str
    names: list[str]
    keys: np.ndarray
    values: np.ndarray  # a row per pair: cents; or metres and seconds, -1 where the speed decides
    vehicles: tuple[str, ...] = ()  # types with tariffs of their own, in the columns after the first; -1 for none

    def number(self, name: str) -> int:
        """-1 for a name that the table lacks. Case matters only where it tells two names apart."""
        return self._numbers.get(name, self._folded.get(name.casefold(), -1))

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def _folded(self) -> dict[str, int]:
        folded: dict[str, int] = {}
        for name, number in self._numbers.items():
            folded[name.casefold()] = -1 if name.casefold() in folded else number
        return folded

    def look_up(self, origins: np.ndarray, goals: np.ndarray) -> np.ndarray:
        """The pairs' values; -1 where one is missing."""
        wanted = origins.astype(np.int64) * len(self.names) + goals
        if not len(self.keys):
            return np.full((len(wanted), self.values.shape[1]), -1)
        rows = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where((self.keys[rows] == wanted)[:, None], self.values[rows], -1)


def _grid_header(grids: list[Grid]) -> tuple[Grid, int, int] | None:
    """The row and column of a grid's corner: the names beside it come again below it."""
    for grid in grids:
        for place, row in opening_rows(grid):
            for corner in range(min(4, len(row) - 1)):
                across = {as_name(cell) for cell in row[corner + 1 :]} - {""}
                down = {as_name(later[corner]) for later in grid.rows[place + 1 :] if len(later) > corner}
                if across and 2 * len(across & down) >= min(len(across), len(down)) > 0:
                    return grid, place, corner
    return None


def _corner_says(corner: str) -> tuple[str, str] | None:
    """What a matrix's grid holds, and in which unit."""
    for column in ("km", "minutes"):
        stem, unit = unit_in(corner, column) or (plain(corner), "")
        if plain(corner) in MATRIX.known[column]:
            return column, column
        if stem in WITH_UNIT[column] or (unit and not stem):
            return column, unit
    return None


def _unfold(grid: Grid, top: int, corner: int, columns: list[str], settings: Settings, notes: list[str]) -> Table:
    """A grid, or two one above the other, as rows of pairs. An empty cell is a missing pair."""
    across = [as_name(cell) for cell in grid.rows[top][corner + 1 :]]
    pairs: dict[tuple[str, str], dict[str, object]] = {}
    numbers, unit, stated = {}, "cost", dict[str, Any]()
    for place in [top, *shown_rows(grid, top, settings, notes)]:
        row, number = grid.rows[place], place + grid.first_row
        origin, cells = as_name(row[corner]) if len(row) > corner else "", row[corner + 1 :]
        says = _corner_says(origin) if "km" in columns and origin not in across else None
        if place == top or says:
            if "km" in columns and not says and not (settings["input.matrix_grid"] or settings.get(UNITS + "km")):
                raise InputError(
                    f"{grid.name}: the grid does not say what it holds. Write km or minutes in its top left "
                    "corner, or set input.matrix_grid to 'km'."
                )
            unit, own = says or ("km" if "km" in columns else unit, None)
            stated[unit], across = settings.get(UNITS + unit) or own, [as_name(cell) for cell in cells]
            continue
        for column, cell in enumerate(cells):
            if as_text(cell) in ("", "-"):
                continue
            goal = across[column] if column < len(across) else ""
            where = f"{grid.name}, row {number}, column {corner + column + 2}"
            if not origin or not goal:
                raise InputError(f"{where}: {quoted(cell)} has no name beside or above it. Add the name.")
            if pairs.setdefault((origin, goal), {}).setdefault(unit, cell) != cell:
                raise InputError(f"{where}: {quoted(origin)} to {quoted(goal)} has two values. Keep one.")
            numbers[origin, goal] = number
    if not pairs:
        raise InputError(f"{grid.name}: the grid has no values. Fill it in.")
    units = {unit for values in pairs.values() for unit in values}
    cells_by_column: dict = {unit: [values.get(unit, "") for values in pairs.values()] for unit in units}
    cells_by_column |= dict(zip(columns[:2], zip(*pairs, strict=True), strict=True))
    stated = {column: own for column, own in stated.items() if own is not None}
    return _GridTable(
        grid.name, grid.delimiter, list(numbers.values()), cells_by_column, {"": columns[1]}, units=stated
    )


class _GridTable(Table):
    def where(self, row: int, column: str | None = None) -> str:
        return f"{self.name}, row {self.numbers[row]}, column {quoted(self.columns[self.headings['']][row])}"


def pair_columns_lacking(header: Header) -> list[str]:
    return [column for column in header.layout.known if column != "minutes" and not header.has(column)]


def is_grid(grids: list[Grid], header: Header) -> tuple[Grid, int, int] | None:
    corner = _grid_header(grids) if pair_columns_lacking(header) else None
    return corner if corner and not (len(header.found) > 1 and header.row < corner[1]) else None


def _read_table(source: Source, role: str, layout: Layout, settings: Settings, notes: list[str]) -> Table:
    def is_ours(column: str, cells: Sequence[Any]) -> bool:
        return column != "vehicle" or not {as_name(c).casefold() for c in cells}.isdisjoint(
            map(str.casefold, settings.types)
        )

    grids = grids_of(source, role, settings, notes)
    header = find_header(grids, [layout], settings, role, pair_columns_lacking)
    if corner := is_grid(grids, header):
        return _unfold(corner[0].whole(), *corner[1:], list(layout.known), settings, notes)
    return table_under(header, pair_columns_lacking(header), settings, notes, is_ours)


def _gist(name: str) -> str:
    """Punctuation tells codes such as 1-12 and 11-2 apart, so only names with no digit lose it."""
    return name.casefold() if any(map(str.isdigit, name)) else plain(name)


def _collect(table: Table, ends: list[str], values: np.ndarray, kept: np.ndarray, notes: list[str]) -> Pairs:
    """A value of -1 is none, so rows of one pair may fill different columns."""
    origins, goals = (table.texts(end, as_name) for end in ends)
    for end, texts in zip(ends, (origins, goals), strict=True):
        for row in (row for row, text in enumerate(texts) if not text):
            table.fault(row, end, "it is empty. Fill in the name.")
    table.raise_faults()
    names = sorted({*origins, *goals})
    spellings: dict[str, str] = {}
    alike = [(other, name) for name in names if (other := spellings.setdefault(_gist(name), name)) != name]
    for other, name in alike[:5]:
        row, end = (origins.index(name), ends[0]) if name in origins else (goals.index(name), ends[1])
        notes.append(
            f"{table.where(row, end)}: {quoted(name)} and {quoted(other)} are read as two names. "
            "If they are one, spell them alike."
        )
    numbers = {name: number for number, name in enumerate(names)}
    keys = np.array([numbers[a] * len(names) + numbers[b] for a, b in zip(origins, goals, strict=True)])
    unique, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    giver = np.full((len(unique), values.shape[1]), len(keys) - 1)  # the first row that fills each column
    rows, columns = np.nonzero(values >= 0)
    np.minimum.at(giver, (inverse[rows], columns), rows)
    joined = np.full(giver.shape, -1)
    joined[inverse[rows], columns] = values[giver[inverse[rows], columns], columns]
    for row in np.flatnonzero(((values >= 0) & (values != joined[inverse])).any(axis=1)).tolist():
        earlier = table.numbers[giver[inverse[row], (values[row] >= 0).argmax()]]
        pair = f"{quoted(origins[row])} to {quoted(goals[row])}"
        table.fault(row, ends[1], f"{pair} has another value in row {earlier}. Keep one of the two.")
    table.raise_faults()
    return Pairs(table.name, names, unique[kept[first]], joined[kept[first]])


def _all_nines(values: np.ndarray) -> np.ndarray:
    nines = np.zeros(len(values), bool)
    for row in np.flatnonzero(values >= 9999).tolist():
        nines[row] = re.fullmatch(r"9+\.(0|9+)", repr(float(values[row]))) is not None
    return nines


def _warn(table: Table, column: str, rows: np.ndarray, message: str, notes: list[str]) -> None:
    if found := np.flatnonzero(rows).tolist():
        more = f" (and {len(found) - 1:,} more)" if len(found) > 1 else ""
        notes.append(f"{table.where(found[0], column)}: {quoted(table.columns[column][found[0]])}{more} {message}")


def read_tariffs(source: Source, settings: Settings, notes: list[str]) -> Pairs:
    table = _read_table(source, "tariffs", TARIFFS, settings, notes)
    cost = np.nan_to_num(Numbers(table, ["cost"], settings["input.decimal"]).read("cost", 0, MAX_MONEY, True))
    slip = "looks like a stand-in for 'no tariff', but is used as a price. If it is one, leave the pair out."
    _warn(table, "cost", _all_nines(cost) & (cost > 5 * np.median(cost)), slip, notes)
    named = table.texts("vehicle", as_name)
    types = {name.casefold(): name for name in settings.types} | {name: name for name in settings.types}
    known = {text: types.get(text) or types.get(text.casefold()) for text in set(named) - {"", "*"}}
    for row in (row for row, text in enumerate(named) if text in known and not known[text]):
        hint = suggest(named[row], settings.types)
        table.fault(row, "vehicle", f"there is no type {quoted(named[row])}.{hint} Describe it in the settings.")
    vehicles = sorted(set(filter(None, known.values())))
    places = {text: 1 + vehicles.index(name) for text, name in known.items() if name}
    values = np.full((len(cost), 1 + len(vehicles)), -1)
    values[np.arange(len(cost)), [places.get(text, 0) for text in named]] = wholes(cost, 100)
    pairs = _collect(table, ["from_zone", "to_zone"], values, np.ones(len(cost), bool), notes)
    return replace(pairs, vehicles=tuple(vehicles))


def read_matrix(source: Source, settings: Settings, notes: list[str]) -> Pairs:
    table = _read_table(source, "matrix", MATRIX, settings, notes)
    if "km" not in table.columns:
        raise InputError(f"{table.name}: there is no grid of km. Add one, with km in its top left corner.")
    numbers = Numbers(table, ["km", "minutes"], settings["input.decimal"])
    km, minutes = (np.nan_to_num(numbers.read(unit, 0, _MAX_FIGURE, True)) for unit in ("km", "minutes"))
    no_road = (km >= _NO_ROAD) | (minutes >= _NO_ROAD)
    for unit, figures in (("km", km), ("minutes", minutes)):
        _warn(table, unit, figures >= _NO_ROAD, "is too large for a trip, so it is read as 'no road'.", notes)
        slip = "looks like a stand-in for 'no road', but is used as it stands. If it is one, leave the pair out."
        _warn(table, unit, _all_nines(figures) & ~no_road, slip, notes)
    seconds = wholes(minutes, 60)
    if "minutes" not in table.columns:
        notes.append(f"{table.name}: it has no minutes, so times come from travel.speed_kmh.")
        seconds[:] = -1
    return _collect(table, ["from", "to"], np.stack([wholes(km, 1000), seconds], axis=1), ~no_road, notes)
