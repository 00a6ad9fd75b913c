"""The routes as plan.json and routes.csv spell them. Both hold the same numbers, and spelling those takes the time."""

import json
from collections.abc import Mapping, Sequence
from json.encoder import encode_basestring
from operator import itemgetter
from typing import Any

from gpu_aco.output.csv_text import csv_cells, csv_lines, csv_of_parts
from gpu_aco.output.sheet import ROUTE_COLUMNS

Route = dict[str, Any]
_TEXTS = ("vehicle", "goods", "road")
_ROWS = 20_000  # at a time
_BETWEEN = ",\n  "
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def _cells(name: str, column: Sequence[Any]) -> tuple[Sequence[str], Sequence[str]]:
    """As JSON and as CSV."""
    if name == "orders":
        lists = ["[" + ", ".join(map(encode_basestring, ids)) + "]" for ids in column]
        return lists, ['"' + text.replace('"', '""') + '"' for text in lists]
    if name == "truck":  # names and numbers
        return list(map(_encode, column)), csv_cells(list(map(str, column)), True)
    if name == "service_starts_s":
        return list(map(str, column)), ()
    if name not in ROUTE_COLUMNS:
        return list(map(_encode, column)), ()
    cells = csv_cells(column, name in _TEXTS)
    if type(column[0]) in (int, float):
        return cells, cells
    return list(map({value: _encode(value) for value in set(column)}.__getitem__, column)), cells


def route_texts(routes: list[Route], kept: Mapping[str, Sequence[str]]) -> tuple[bytes, bytes]:
    """The lines of plan.json's routes, and routes.csv. Every route has the same keys, but for a `sequence`."""
    runs, lines = [], []
    names = [name for name in (routes[0] if routes else ()) if name != "sequence"]
    for low in range(0, len(routes), _ROWS):
        own_routes = routes[low : low + _ROWS]
        columns = zip(*map(itemgetter(*names), own_routes), strict=True)
        cells = {name: _cells(name, column) for name, column in zip(names, columns, strict=True)}
        form = "{" + ", ".join(f'"{name}": %s' for name in cells) + "%s}"
        sequences = [f', "sequence": {_encode(each["sequence"])}' if "sequence" in each else "" for each in own_routes]
        runs.append(
            _utf8(_BETWEEN.join(map(form.__mod__, zip(*(own[0] for own in cells.values()), sequences, strict=True))))
        )
        own_texts = (csv_cells(texts[low : low + _ROWS], True) for texts in kept.values())
        lines.append(csv_lines([*(cells[name][1] for name in ROUTE_COLUMNS), *own_texts]))
    return _BETWEEN.encode().join(runs), csv_of_parts([*ROUTE_COLUMNS, *kept], lines)


def _utf8(text: str) -> bytes:
    return text.encode(errors="backslashreplace")


def plan_json(record: dict[str, Any], routes: bytes = b"") -> bytes:
    """A line for each key and each route, so that a person can edit it. `routes` are those of `route_texts`."""
    parts: list[bytes] = []
    for key, value in record.items():
        parts.append(_utf8(f"{',' if parts else '{'}\n {_encode(key)}: "))
        if isinstance(value, list) and value:
            lines = routes if routes and key == "routes" else _utf8(_BETWEEN.join(map(_encode, value)))
            parts += [b"[\n  ", lines, b"\n ]"]
        else:
            parts.append(_utf8(_encode(value)))
    return b"".join([*parts, b"\n}\n"])
