"""A matrix of km and minutes between named places."""

from collections.abc import Iterator

import numpy as np

from gpu_aco.files.cells.names import MATRIX
from gpu_aco.files.cells.source import Source
from gpu_aco.files.pairs.grid import Corner
from gpu_aco.files.pairs.large_grid import LargeGrid, read_large_grid
from gpu_aco.files.pairs.pairs import Pairs, pairs_of_square
from gpu_aco.files.pairs.rows import all_nines, and_more, collect, find_pairs, names_alike, pair_table, warn_of
from gpu_aco.files.values.numbers import Numbers
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import wholes

_NO_ROAD = 99_999  # km or minutes from here on are no real trip
_MAX_FIGURE = 10_000_000_000
_SCALES = {"km": 1000, "minutes": 60}

_Figures = dict[str, np.ndarray]  # km, minutes or both


def _no_road(figures: _Figures) -> np.ndarray:
    return np.logical_or.reduce([own >= _NO_ROAD for own in figures.values()])


def _doubts(figures: _Figures) -> Iterator[tuple[str, np.ndarray, str]]:
    slip = "looks like a stand-in for 'no road', but is used as it stands. If it is one, leave the pair out."
    for unit, own in figures.items():
        yield unit, own >= _NO_ROAD, "is too large for a trip, so it is read as 'no road'."
        yield unit, all_nines(own) & ~_no_road(figures), slip


def _note_lacking(file: str, figures: _Figures, notes: list[str]) -> None:
    if "minutes" not in figures:
        notes.append(f"{file}: it has no minutes, so times come from travel.speed_kmh.")
    if "km" not in figures:
        notes.append(f"{file}: it has no km, so distances come from its minutes and travel.speed_kmh.")


def _of_large_grid(grid: LargeGrid, notes: list[str]) -> Pairs:
    for unit, cells, message in _doubts(grid.figures):
        if count := int(cells.sum()):
            notes.append(f"{grid.cell(unit, int(cells.argmax()))}{and_more(count)} {message}")
    _note_lacking(grid.file, grid.figures, notes)
    notes += (f"{grid.file}: {warning}" for _, warning in names_alike(grid.names))
    is_given = ~_no_road(grid.figures) & ~np.isnan(next(iter(grid.figures.values())))
    square = np.full((*is_given.shape, 2), -1, np.int32)
    for column, unit in enumerate(_SCALES):
        for row, figures in enumerate(grid.figures.get(unit, ())):
            square[row, :, column] = wholes(np.where(is_given[row], figures, 0), _SCALES[unit])
    return pairs_of_square(grid.file, grid.names, square, is_given)


def read_matrix(source: Source, settings: Settings, notes: list[str]) -> Pairs:
    found = find_pairs(source, "matrix", MATRIX, settings, notes)
    if isinstance(found, Corner) and (grid := read_large_grid(found, settings, _MAX_FIGURE)):
        return _of_large_grid(grid, notes)
    table = pair_table(found, MATRIX, settings, notes)
    numbers = Numbers(table, _SCALES, settings["input.decimal"])
    figures = {u: np.nan_to_num(numbers.read(u, 0, _MAX_FIGURE, True)) for u in _SCALES if u in table.columns}
    for unit, rows, message in _doubts(figures):
        warn_of(table, unit, rows, message, notes)
    _note_lacking(table.name, figures, notes)
    lacking = np.full(len(table.numbers), -1)
    values = [wholes(figures[unit], scale) if unit in figures else lacking for unit, scale in _SCALES.items()]
    return collect(table, ["from", "to"], np.stack(values, axis=1), ~_no_road(figures), notes)
