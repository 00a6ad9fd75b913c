"""The sheets of an xlsx workbook, as grids."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gpu_aco.files.cells.names import SHEETS, plain
from gpu_aco.files.cells.source import Grid, Source, too_many
from gpu_aco.files.cells.xlsx import Book, NoResult, column_number, local, typed_moment, unescaped
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

_OPENING_ROWS = 400  # that hold something
_DAYS_TO_1904 = 1462


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # damage can surface anywhere in the zip, the XML or a cell
        raise InputError(f"{name}: this is not a readable xlsx file ({error}). Save it again.") from None


def _book(source: Source) -> Book:
    with _reading(source.name):
        return Book(source.name, source.data)


def sheet_for(source: Source, role: str) -> str | None:
    """The sheet whose name says that it holds this table."""
    named = [name for name in _book(source).sheets if plain(name) in SHEETS[role]]
    if len(named) > 1:
        raise InputError(f"{source.name}: sheets {named} could each hold the {role}. Set input.{role}_sheet.")
    return named[0] if named else None


class _Sheet(Grid):
    def __init__(self, file: str, sheet: str, book: Book) -> None:
        name = f"{file}, sheet {quoted(sheet)}"
        super().__init__(name, [], first_serial=_DAYS_TO_1904 * book.from_1904, sheet=sheet)
        self._book, self._filled, self._cells = book, 0, 0
        self._zeros: list[tuple[list[Any], int]] = []  # formulas whose result is 0
        self._computed: set[int] = set()  # columns with a formula that has another
        self._pieces = self._parser(book.sheets[sheet])
        with _reading(name):
            for _ in self._pieces:
                if self._filled > _OPENING_ROWS:
                    break

    def whole(self) -> Grid:
        with _reading(self.name):
            for _ in self._pieces:
                if self._cells > MAX_CELLS:
                    raise too_many(self.name)
        for row, column in self._zeros if self._book.is_uncomputed else ():
            if column not in self._computed:
                row[column], self.has_no_results = NoResult("="), True
        return self

    def _begin_row(self, facts: dict[str, str]) -> list[Any]:
        number = int(facts.get("r", len(self.rows) + 1))
        if number > MAX_ROWS:
            raise too_many(self.name)
        self.rows.extend([()] * (number - 1 - len(self.rows)))
        if facts.get("hidden") in ("1", "true") or facts.get("ht") == "0":
            self.hidden.add(len(self.rows))
        return []

    def _note_merged(self, span: str) -> None:
        (left, top), *_, (right, bottom) = re.findall(r"([A-Z]+)\$?(\d+)", span) * 2
        self.merged.append((int(top) - 1, column_number(left), int(bottom) - 1, min(column_number(right), MAX_COLUMNS)))

    def _note_formula(self, row: list[Any], kind: str | None) -> None:
        if row[-1] == "" and kind != "str":
            row[-1], self.has_no_results = NoResult("="), True
        elif row[-1] == 0:
            self._zeros.append((row, len(row) - 1))
        else:
            self._computed.add(len(row) - 1)

    def _parser(self, path: str) -> Iterator[None]:
        """The handlers run millions of times, so they keep their state in closures."""
        book, shown_as, pieces = self._book, self._book.shown_as, list[str]()
        row: list[Any] = []
        cell: dict[str, str] = {}
        text, is_formula, phonetic = "", False, False

        def start(tag: str, facts: dict[str, str]) -> None:
            nonlocal row, cell, text, is_formula, phonetic
            if (tag := local(tag)) == "c":
                cell, text, is_formula, phonetic = facts, "", False, False
            elif tag == "v" or tag == "t":
                pieces.clear()
            elif tag == "row":
                row = self._begin_row(facts)
            elif tag == "mergeCell":
                self._note_merged(facts["ref"])
            else:
                is_formula, phonetic = is_formula or tag == "f", phonetic or tag == "rPh"

        def end(tag: str) -> None:
            nonlocal text
            if (tag := local(tag)) == "v" or (tag == "t" and not phonetic):
                text += "".join(pieces)
            elif tag == "c" and (text or is_formula):
                if "r" in cell and (skipped := column_number(cell["r"].rstrip("0123456789")) - len(row)):
                    if not 0 < skipped <= MAX_COLUMNS - len(row):
                        raise too_many(self.name) if skipped > 0 else ValueError("its cells are out of order")
                    row.extend([""] * skipped)
                kind = cell.get("t")
                if not text:
                    row.append("")
                elif kind == "s":
                    row.append(book.string(int(text)))
                elif kind is None or kind == "n":
                    number = int(text) if text.lstrip("-").isdigit() else float(text)
                    show = shown_as.get(cell.get("s", "0"))
                    row.append(show(number) if show and (number or not is_formula) else number)
                else:
                    row.append(_OTHER_KINDS.get(kind, unescaped)(text))
                    self.has_no_results |= kind == "e"
                if is_formula:
                    self._note_formula(row, kind)
            elif tag == "c" and "r" not in cell:
                row.append("")
            elif tag == "row":
                self.rows.append(row)
                self._filled, self._cells = self._filled + bool(row), self._cells + len(row)

        yield from book.parsing(path, start, end, pieces.append)


_OTHER_KINDS: dict[str, Any] = {"b": lambda text: text in ("1", "true"), "e": NoResult, "d": typed_moment}


def sheet_grids(source: Source, role: str, wanted: str | None) -> Iterator[Grid]:
    """The sheet asked for, else the one named for the role, else every sheet."""
    book = _book(source)
    names = list(book.sheets)
    wanted = source.sheet or wanted or sheet_for(source, role)
    if wanted is not None:
        matching = [name for name in names if name == wanted] or [n for n in names if plain(n) == plain(wanted)]
        if not matching:
            raise InputError(
                f"{source.name}: there is no sheet {quoted(wanted)}; it has {names}.{suggest(wanted, names)}"
            )
        names = matching[:1]
    for name in names:
        yield _Sheet(source.name, name, book)
