"""Find a rate card's grid among a sheet's cells: which axis has the steps, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from gpu_aco.files.cells.header import opening_rows
from gpu_aco.files.cells.names import plain
from gpu_aco.files.cells.source import Grid, as_name, as_text
from gpu_aco.files.cells.units import words_of
from gpu_aco.files.rates.steps import Quantity, Step, quantity_among, step_in
from gpu_aco.files.values.numbers import is_number

_ROWS_SEEN = 6  # under a header, to tell whether it is one
_ZONE_WORD = re.compile(r"zon[ae]s?n?|regions?|areas?|post.*|plz|zip.*|cp|dest.*|provin.*|dep.*|country|land")
_TOP_WORD = re.compile(r"\b(to|max|maximum|bis|hasta)\b")


@dataclass
class GridLayout:
    grid: Grid
    top: int  # the header's row
    left: int  # the column of the labels that run down
    steps_down: bool
    quantity: Quantity | None  # of steps that name none
    has_unit: bool  # in its steps, its corner or its titles
    is_ambiguous: bool = False  # either axis could be the steps

    @property
    def where(self) -> str:
        return f"{self.grid.name}, row {self.top + self.grid.first_row}"

    @property
    def titles(self) -> str:
        """What is written above the grid and in its corner."""
        cells = [
            *(cell for row in self.grid.rows[: self.top] for cell in row),
            cell_of(self.grid.rows[self.top], self.left),
        ]
        return " ".join(map(as_name, cells))


def cell_of(row: Sequence[Any], column: int) -> Any:
    return row[column] if column < len(row) else ""


def _words(cell: Any) -> list[str]:
    return [plain(word) for word in words_of(as_name(cell))]


def _merit(cells: Sequence[Any]) -> int:
    """As steps: 2 where they name their unit, 1 for mere numbers, and 0 where they are none."""
    steps: list[Step] = list(filter(None, map(step_in, cells)))
    if any(step.quantity for step in steps):
        return 2
    return int(len(steps) > 1 and not any(re.match(r"0\d", step.figure) for step in steps))


def _layout_at(grid: Grid, top: int, below: list[Sequence[Any]]) -> GridLayout | None:
    header = grid.rows[top]
    left = min(next(column for column, cell in enumerate(row) if as_text(cell)) for row in below[:2])
    if _TOP_WORD.search(" ".join(_words(cell_of(header, left + 1)))) and quantity_among(header[left : left + 2]):
        left += not step_in(header[left + 1])  # the steps have two columns, "from kg" and "to kg"
    beside = [cell for cell in header[left + 1 :] if as_text(cell)]
    if not beside or not any(is_number(cell, "rate") for row in below[:2] for cell in row[left + 1 :]):
        return None
    if 2 * len(beside) < sum(bool(as_text(cell)) for cell in below[0][left + 1 :]):
        return None  # a title over the header
    down, across = _merit([cell_of(row, left) for row in below]), _merit(beside)
    corner = _words(cell_of(header, left))
    if not (down or across) or (not down and not across > 1 and _merit(below[0][left + 1 :]) > 1):
        return None
    quantity = quantity_among(header[: left + 1]) or quantity_among(cell for row in grid.rows[:top] for cell in row)
    # Where both axes are mere numbers, the corner's first telling word is the heading of the column below it.
    first = next((word for word in corner if _ZONE_WORD.fullmatch(word) or quantity_among([word])), "")
    if down == across and not first:
        return GridLayout(grid, top, left, False, None, down > 1, is_ambiguous=True)
    steps_down = down > across or (down == across and not _ZONE_WORD.fullmatch(first))
    return GridLayout(grid, top, left, steps_down, quantity, bool(quantity) or max(down, across) > 1)


def find_layout(grid: Grid) -> GridLayout | None:
    rows = list(opening_rows(grid))
    for at, (top, _) in enumerate(rows[:-1]):
        if layout := _layout_at(grid, top, [row for _, row in islice(rows, at + 1, at + 1 + _ROWS_SEEN)]):
            return layout
    return None
