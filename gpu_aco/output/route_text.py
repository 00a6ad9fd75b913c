"""The routes as plan.json and routes.csv spell them. Both hold the same numbers, and spelling those takes the time."""

import json
from collections.abc import Sequence
from json.encoder import encode_basestring
from typing import Any, BinaryIO

import numpy as np

from gpu_aco.output.csv_text import Column, csv_cells, csv_header, csv_lines
from gpu_aco.output.sheet import ROUTE_COLUMNS, Sheet

_TEXTS = ("vehicle", "goods", "road")
_ROWS = 5000  # at a time
_BETWEEN, _END = ",\n  ", b"\n}\n"
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _cells(name: str, column: Column) -> tuple[Sequence[str], Sequence[str]]:
    """As JSON and as CSV."""
    if name == "orders":
        lists = ["[" + ", ".join(map(encode_basestring, ids)) + "]" for ids in column]
        return lists, ['"' + text.replace('"', '""') + '"' for text in lists]
    if name == "truck":  # names and numbers
        names = [str(name) if type(name) is int else _encode(name) for name in column]
        return names, csv_cells(list(map(str, column)), True)
    if name == "service_starts_s":
        return list(map(str, column)), ()
    if name == "sequence":  # a nested route has no such key
        return [f', "sequence": {_encode(ids)}' if ids else "" for ids in column], ()
    if name not in ROUTE_COLUMNS:
        return list(map(_encode, column)), ()
    cells = csv_cells(column, name in _TEXTS)
    if isinstance(column, np.ndarray) and column.dtype == object:
        return [f'"{cell}"' for cell in cells], cells
    if isinstance(column, np.ndarray):
        return list(map(str.lower, cells)) if column.dtype == bool else cells, cells
    return list(map({value: _encode(value) for value in set(column)}.__getitem__, column)), cells


def write_routes(sheet: Sheet, as_json: BinaryIO, as_csv: BinaryIO) -> None:
    """All of plan.json and routes.csv."""
    routes, kept = sheet.route_table, [sheet.kept_of(trip.stops) for trip in sheet.trips] if sheet.kept else []
    form = "{" + ", ".join(f'"{name}": %s' for name in routes if name != "sequence") + "%s}"
    as_json.write(plan_json(sheet.summary).removesuffix(_END) + b',\n "routes": [')
    as_csv.write(csv_header(sheet.route_names))
    for low in range(0, len(sheet.trips), _ROWS):
        cells = {name: _cells(name, column[low : low + _ROWS]) for name, column in routes.items()}
        lines = map(form.__mod__, zip(*(own[0] for own in cells.values()), strict=True))
        as_json.writelines([_utf8(_BETWEEN if low else _BETWEEN[1:]), _utf8(_BETWEEN.join(lines))])
        own_texts = (csv_cells(texts, True) for texts in zip(*kept[low : low + _ROWS], strict=True))
        as_csv.write(csv_lines([*(cells[name][1] for name in ROUTE_COLUMNS), *own_texts]))
    as_json.write((b"\n ]" if sheet.trips else b"]") + _END)


def _utf8(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def plan_json(record: dict[str, Any]) -> bytes:
    """A line for each key and each route, so that a person can edit it."""
    parts: list[bytes] = []
    for key, value in record.items():
        parts.append(_utf8(f"{',' if parts else '{'}\n {_encode(key)}: "))
        if isinstance(value, list) and value:
            lines = _utf8(_BETWEEN.join(map(_encode, value)))
            parts += [b"[\n  ", lines, b"\n ]"]
        else:
            parts.append(_utf8(_encode(value)))
    return b"".join([*parts, _END])
