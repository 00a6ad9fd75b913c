"""CSV in which users' text stays text when a spreadsheet opens it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

Column = Sequence[Any] | np.ndarray
_RISKY = tuple("=+-@\t\r'")  # an apostrophe too, so that reading back is never in doubt
_NEEDS_QUOTES = re.compile(r'[,"\r\n]').search
_NEEDS_CARE = re.compile(r'[,"\r\n]|\0[-=+@\t\']').search
_ROWS = 100_000  # at a time


def as_cell(text: Any) -> Any:
    return "'" + text if isinstance(text, str) and text.startswith(_RISKY) else text


def _spelled(value: Any, is_text: bool) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value)
    value = as_cell(value) if is_text else value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES(value) else value


def csv_cells(column: Column, is_text: bool) -> Sequence[str]:
    """Each value is spelled once, however often it occurs."""
    kinds = set() if isinstance(column, np.ndarray) else set(map(type, column))
    if kinds <= {float}:
        values, which = np.unique(column, return_inverse=True)
        texts = np.array(list(map(str, values.tolist())), object)
        texts[values != values] = ""
        return texts[which].tolist()
    if kinds == {int}:
        return list(map(str, column))
    if len(kinds - {str, type(None)}) > 1:  # 1, 1.0 and True are one key
        return [_spelled(value, is_text) for value in column]
    if kinds == {str} and not _NEEDS_CARE("\0" + "\0".join(column)):
        return list(column)
    return list(map({value: _spelled(value, is_text) for value in set(column)}.__getitem__, column))


def csv_lines(cells: Sequence[Sequence[str]]) -> bytes:
    return "\r\n".join(map(",".join, zip(*cells, strict=True))).encode()


def csv_of_parts(names: Iterable[str], parts: Iterable[bytes]) -> bytes:
    return b"\r\n".join([",".join(_spelled(name, True) for name in names).encode(), *parts, b""])


def csv_of_columns(columns: Mapping[str, Column], text_columns: Collection[str] = ()) -> bytes:
    """An array holds numbers, and NaN for an empty cell."""
    parts = (
        csv_lines([csv_cells(column[low : low + _ROWS], name in text_columns) for name, column in columns.items()])
        for low in range(0, len(next(iter(columns.values()))), _ROWS)
    )
    return csv_of_parts(columns, parts)


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: Collection[str] = ()) -> bytes:
    cells = list(zip(*rows, strict=True)) or [()] * len(columns)
    return csv_of_columns(dict(zip(columns, cells, strict=True)), text_columns)
