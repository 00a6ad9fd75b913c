"""Find a table's header among a source's cells, and hand out its columns by our names."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Any

from gpu_aco.files.names import Vocabulary, plain
from gpu_aco.files.source import Grid, Source, frame_grid, parquet_grid, text_grids, too_many, whole_grid
from gpu_aco.files.workbook import sheet_grids
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_CELLS
from gpu_aco.model.settings import COLUMNS, Settings

HEADER_ROWS = 100  # a header is looked for among the first so many rows that are not empty
_BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff"


def as_text(cell: Any) -> str:
    if type(cell) is str:
        return cell.strip(_BLANKS)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def as_name(cell: Any) -> str:
    """A zone or place, however its accents and spaces were typed."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def is_empty(row: Sequence[Any]) -> bool:
    return not any(map(as_text, row))


@dataclass
class Table:
    name: str
    delimiter: str | None
    numbers: list[int]  # each row's number in the user's file
    columns: dict[str, Sequence[Any]]
    headings: dict[str, str]  # as the user wrote them
    faults: list[tuple[int, str]] = field(default_factory=list)  # with the index of the row

    def where(self, row: int, column: str | None = None) -> str:
        place = f"{self.name}, row {self.numbers[row]}"
        return f"{place}, column {quoted(self.headings.get(column, column))}" if column else place

    def fault(self, row: int, column: str | None, message: str) -> None:
        self.faults.append((row, f"{self.where(row, column)}: {message}"))

    def texts(self, column: str, convert: Callable[[Any], str] = as_text) -> list[str]:
        if column not in self.columns:
            return [""] * len(self.numbers)
        # Text cells repeat, and are converted once each. Typed ones cannot be keys: 1 equals True.
        return list(map(cache(convert) if self.delimiter else convert, self.columns[column]))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(*dict.fromkeys(message for _, message in sorted(self.faults, key=lambda f: f[0])))


def grids_of(source: Source, role: str, settings: Settings, notes: list[str]) -> list[Grid]:
    """The ways to read a source: one per delimiter or per sheet."""
    if not isinstance(source.data, bytes):
        return [frame_grid(source.name, source.data)]
    if source.is_workbook:
        return list(sheet_grids(source, role, settings.get(f"input.{role}_sheet")))
    if source.data.startswith(b"PAR1"):
        return [parquet_grid(source)]
    return list(text_grids(source, settings["input.encoding"], settings["input.delimiter"], notes))


def opening_rows(grid: Grid) -> Iterable[tuple[int, Sequence[Any]]]:
    filled = ((place, row) for place, row in enumerate(grid.rows) if not is_empty(row))
    return (pair for _, pair in zip(range(HEADER_ROWS), filled, strict=False))


def _matches(row: Sequence[Any], vocabulary: Vocabulary, settings: Settings) -> dict[str, list[int]]:
    """For each of our columns, the cells that name it. A mapped name beats ours, and ours an alias."""
    places: dict[str, list[int]] = {}
    for place, cell in enumerate(row):
        if isinstance(cell, str):
            places.setdefault(plain(cell) or cell.strip(), []).append(place)
    mapped = {c: plain(n) or n.strip() for c in vocabulary if (n := settings.get(COLUMNS + c))}
    found = {column: places.pop(name) for column, name in mapped.items() if name in places}
    for column, aliases in vocabulary.items():
        if column not in found:
            exact = places.get(plain(column))
            if named := exact or sorted(place for name in aliases & places.keys() for place in places[name]):
                found[column] = named
    return found


@dataclass
class Header:
    grid: Grid
    row: int
    vocabulary: Vocabulary
    found: dict[str, list[int]]


def find_header(grids: list[Grid], layouts: Sequence[Vocabulary], settings: Settings, role: str) -> Header:
    """The row that names the most columns of any layout."""
    best = []
    for grid in grids:
        headers = [
            Header(grid, place, layout, _matches(row, layout, settings))
            for place, row in opening_rows(grid)
            for layout in layouts
        ]
        best += [max(headers, key=lambda header: len(header.found))] if headers else []
    if not best:
        raise InputError(f"{grids[0].name}: it is empty. It needs a header and rows of {role}.")
    best.sort(key=lambda header: -len(header.found))
    if len(best) > 1 and best[1].grid.delimiter is None and len(best[1].found) >= max(3, len(best[0].found) - 2):
        raise InputError(
            f"{best[0].grid.name} and {best[1].grid.name} could each hold the {role}. Set input.{role}_sheet."
        )
    return best[0]


def table_under(header: Header, required: Iterable[str], settings: Settings, notes: list[str]) -> Table:
    grid = whole_grid(header.grid)
    headings = [as_text(cell) for cell in grid.rows[header.row]]
    where = f"{grid.name}, row {header.row + grid.first_row}"
    used = {places[0] for places in header.found.values()}
    others = [heading for place, heading in enumerate(headings) if heading and place not in used]
    faults = [
        f"{where}: there is no column {column!r}.{suggest(column, others)} "
        f"Add it, or name yours with the setting {COLUMNS}{column}."
        for column in required
        if column not in header.found
    ]
    for column, places in header.found.items():
        if len(places) > 1:
            both = " and ".join(quoted(headings[place]) for place in places)
            faults.append(f"{where}: {both} could each be {column!r}. Drop one, or set {COLUMNS}{column}.")
    for column in header.vocabulary:
        mapped = settings.get(COLUMNS + column)
        if mapped and column not in header.found:
            faults.append(f"{where}: there is no column {quoted(mapped)}, which {COLUMNS}{column} names.")
    if faults:
        raise InputError(*faults)
    if others:
        notes.append(
            f"{where}: columns not read: {', '.join(map(quoted, others[:12]))}. "
            f"If one is needed, name it with {COLUMNS}NAME."
        )

    rows, numbers = [], []
    for place in range(header.row + 1, len(grid.rows)):
        row = grid.rows[place]
        if not is_empty(row) and row != grid.rows[header.row]:  # pasted exports repeat their header
            rows.append(row)
            numbers.append(place + grid.first_row)
    if not rows:
        raise InputError(f"{grid.name}: there are no rows under the header. Add at least one.")
    width = max(len(headings), *set(map(len, rows)))
    if width * len(rows) > MAX_CELLS:
        raise too_many(grid.name)
    flat = list(chain.from_iterable(row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows))
    cells = [flat[place::width] for place in range(width)]
    table = Table(
        grid.name,
        grid.delimiter,
        numbers,
        {column: cells[places[0]] for column, places in header.found.items()},
        {column: headings[places[0]] for column, places in header.found.items()},
    )
    if grid.delimiter:
        for beyond in cells[len(headings) :]:
            for row_index in (index for index, cell in enumerate(beyond) if as_text(cell)):
                cure = f"Put quotes around any value that holds {grid.delimiter!r}."
                table.fault(row_index, None, f"it has more cells than the header. {cure}")
    return table
