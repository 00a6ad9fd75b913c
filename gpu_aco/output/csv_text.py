"""CSV in which users' text stays text when a spreadsheet opens it."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

# An array holds numbers, with NaN for an empty cell. An array of objects is written with no quoting or escaping, so
# it may hold only our own texts, such as times, and never a user's.
Column = Sequence[Any] | np.ndarray
_RISKY = tuple("=+-@\t\r'")  # an apostrophe too, so that reading back is never in doubt
_NEEDS_QUOTES = re.compile(r'[,"\r\n]').search
_NEEDS_CARE = re.compile(r'[,"\r\n]|\0[-=+@\t\']').search
_ROWS = 20_000  # at a time


def cells_of(column: Column) -> Sequence[Any]:
    """As Python's own values, with None for an empty cell."""
    if not isinstance(column, np.ndarray):
        return column
    has_gaps = column.dtype == float and np.isnan(column).any()
    return (np.where(np.isnan(column), np.array(None), column) if has_gaps else column).tolist()


def rows_of(table: Mapping[str, Column]) -> list[tuple[Any, ...]]:
    return list(zip(*map(cells_of, table.values()), strict=True))


def as_cell(text: Any) -> Any:
    return "'" + text if isinstance(text, str) and text.startswith(_RISKY) else text


def _spelled(value: Any, is_text: bool) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value)
    value = as_cell(value) if is_text else value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES(value) else value


def csv_cells(column: Column, is_text: bool) -> Sequence[str]:
    """Each value is spelled once, however often it occurs."""
    if isinstance(column, np.ndarray) and column.dtype == object:
        return column.tolist()
    kinds = set() if isinstance(column, np.ndarray) else set(map(type, column))
    if kinds <= {float}:
        values, which = np.unique(column, return_inverse=True)
        texts = np.array(list(map(str, values.tolist())), object)
        texts[values != values] = ""
        return texts[which].tolist()
    if kinds == {int}:
        return list(map(str, column))
    if kinds == {int, type(None)}:
        return ["" if value is None else str(value) for value in column]
    if len(kinds - {str, type(None)}) > 1:  # 1, 1.0 and True are one key
        return [_spelled(value, is_text) for value in column]
    if kinds == {str} and not _NEEDS_CARE("\0" + "\0".join(column)):
        return list(column)
    return list(map({value: _spelled(value, is_text) for value in set(column)}.__getitem__, column))


def csv_lines(cells: Sequence[Sequence[str]]) -> bytes:
    return "\r\n".join([*map(",".join, zip(*cells, strict=True)), ""]).encode()


def csv_header(names: Iterable[str]) -> bytes:
    return csv_lines([[_spelled(name, True)] for name in names])


def csv_pieces(columns: Mapping[str, Column], text_columns: Collection[str] = ()) -> Iterator[bytes]:
    yield csv_header(columns)
    for low in range(0, len(next(iter(columns.values()))), _ROWS):
        yield csv_lines([csv_cells(own[low : low + _ROWS], name in text_columns) for name, own in columns.items()])


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: Collection[str] = ()) -> bytes:
    cells = list(zip(*rows, strict=True)) or [()] * len(columns)
    return b"".join(csv_pieces(dict(zip(columns, cells, strict=True)), text_columns))
