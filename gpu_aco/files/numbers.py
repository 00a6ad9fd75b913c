"""Columns of numbers, with decimal commas and thousands marks.

`1.234` can be read two ways. Its own column settles it, else the rest of the file, else a setting.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from gpu_aco.files.table import Table, as_text
from gpu_aco.model.errors import quoted

_MARKS = {"point": ".", "comma": ","}
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:\{other}\d{{3}})+|[1-9]\d{{0,2}}(?: \d{{3}})+)(?:\{mark}\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TIDY = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " ", "−": "-", "€": " ", "°": " "})
_SIMPLE = re.compile(r"[0-9.\n-]*")
_SURE_POINT = re.compile(r"(?:\.\d{1,2}|\.\d{4,}|^-?0\.\d+|\d{4}\.\d+)$", re.MULTILINE)
_COORDINATES = ("lat", "lon")


def _readings(text: str, coordinate: bool) -> dict[str, float]:
    """The value under each decimal mark that the text allows."""
    text = text.translate(_TIDY).strip()
    found = {}
    for mark, other in (".,", ",."):
        if _SPELLINGS[mark].fullmatch(text) and not (coordinate and other in text):
            try:
                found[mark] = float(text.replace(other, "").replace(" ", "").replace(mark, "."))
            except ValueError:
                continue
    return found


class Numbers:
    """Reads the numeric columns of one table together, since each is evidence for the others."""

    def __init__(self, table: Table, columns: Iterable[str], decimal: str | None) -> None:
        self._table = table
        self._stated = _MARKS.get(decimal or "")
        self._simple: dict[str, np.ndarray] = {}
        self._readings: dict[str, dict[str, dict[str, float]]] = {}
        self._evidence = {column: self._survey(column) for column in columns if column in table.columns}

    def _survey(self, column: str) -> set[str]:
        """The decimal marks that this column's cells prove."""
        cells = self._table.columns[column]
        try:  # most columns hold only digits and points
            joined = "\n".join(cells)
            if _SIMPLE.fullmatch(joined) and self._stated != ",":
                sure = _SURE_POINT.search(joined) is not None
                if sure or "." not in joined:
                    self._simple[column] = np.fromiter(map(float, cells), np.float64, len(cells))
                    return {"."} if sure else set()
        except (TypeError, ValueError):
            pass
        coordinate = column.endswith(_COORDINATES)
        texts = {cell for cell in cells if isinstance(cell, str)}
        readings = self._readings[column] = {text: _readings(as_text(text), coordinate) for text in texts}
        return {mark for found in readings.values() if len(found) == 1 for mark in found}

    def _mark(self, column: str) -> str | None:
        if self._stated:
            return self._stated
        semicolons = self._table.delimiter == ";"
        # Files with decimal commas often keep points in their coordinates, so those prove less.
        doubted = semicolons and column == "weight_kg"
        amounts = [marks for name, marks in self._evidence.items() if not name.endswith(_COORDINATES)]
        places = set().union(*self._evidence.values())
        for marks in (
            self._evidence[column],
            set().union(*amounts),
            set() if doubted and "." in places else places,
        ):
            if marks:
                return next(iter(marks)) if len(marks) == 1 else None
        if self._table.delimiter == "," and not any("," in text for text in self._readings[column]):
            return "."
        return None

    def _parse(self, column: str, cells: Sequence[Any]) -> np.ndarray:
        mark, readings = self._mark(column), self._readings[column]
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if isinstance(cell, str):
                found = readings[cell]
                if len(set(found.values())) == 1:
                    values[row] = next(iter(found.values()))
                elif found and mark:
                    values[row] = found[mark]
                elif found:
                    self._table.fault(
                        row, column,
                        f"{quoted(cell)} could be {found['.']:g} or {found[',']:g}. "
                        "Set input.decimal to 'point' or 'comma'.",
                    )  # fmt: skip
                elif as_text(cell):
                    cure = (
                        "Open and save the workbook, to calculate it." if cell[0] == "=" else "Write one, such as 12.5."
                    )
                    self._table.fault(row, column, f"{quoted(cell)} is not a number. {cure}")
            elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
                values[row] = float(Decimal(cell)) if isinstance(cell, int) else float(cell)
            else:
                self._table.fault(row, column, f"{quoted(cell)} is not a number. Format the cell as one.")
        return values

    def read(self, column: str, low: float, high: float, required: bool = False) -> np.ndarray:
        """The values; NaN where a cell is empty or at fault."""
        if column not in self._table.columns:
            return np.full(len(self._table.numbers), np.nan)
        cells = self._table.columns[column]
        values = self._simple[column].copy() if column in self._simple else self._parse(column, cells)
        for row in np.flatnonzero((values < low) | (values > high)).tolist():
            problem = "is negative" if low == 0 and values[row] < 0 else "is out of range"
            cure = f"Give a number from {low:,} to {high:,}."
            self._table.fault(row, column, f"{quoted(cells[row])} {problem}. {cure}")
            values[row] = np.nan
        if required:
            for row in np.flatnonzero(np.isnan(values)).tolist():
                if not as_text(cells[row]):
                    self._table.fault(row, column, "it is empty. Fill in a number.")
        return values
