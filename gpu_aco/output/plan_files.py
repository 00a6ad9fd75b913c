"""The set of files that a plan is written to."""

import json
from pathlib import Path
from typing import Any

from gpu_aco.model.garbage import uncollected
from gpu_aco.output.atomic import write_set
from gpu_aco.output.csv_text import csv_bytes
from gpu_aco.output.sheet import ROUTE_COLUMNS, STOP_COLUMNS, Sheet

FAMILY = ("plan.json", "routes.csv", "stops.csv", "history.csv", "report.html", "plan.xlsx", "plan.geojson")
_HISTORY_COLUMNS = ("seconds", "iteration", "total_cost", "lower_bound")
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def plan_json(record: dict[str, Any]) -> bytes:
    """A line for each key and each route, so that a person can edit it."""

    def spelled(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(_encode, value)) + "\n ]"
        return _encode(value)

    lines = (f" {_encode(key)}: {spelled(value)}" for key, value in record.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="backslashreplace")


def _geojson(sheet: Sheet) -> bytes:
    def feature(kind: str, points: Any, properties: dict[str, Any]) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": points} if points else None
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    places = [None if lat is None else [lon, lat] for lat, lon in sheet.coordinates]
    features = []
    for route, trip in zip(sheet.record["routes"], sheet.trips, strict=True):
        line = [places[stop] for stop in trip.stops]
        features.append(feature("LineString", line if all(line) else None, route))
    stops = (stop for trip in sheet.trips for stop in trip.stops)
    for stop, row in zip(stops, sheet.stops, strict=True):
        features.append(feature("Point", places[stop], dict(zip(STOP_COLUMNS, row, strict=True))))
    return _encode({"type": "FeatureCollection", "features": features}).encode()


@uncollected()
def extra_files(sheet: Sheet, report: bool, xlsx: bool, geojson: bool) -> dict[str, bytes]:
    files = {}
    if report:
        from gpu_aco.output.report import report_html

        files["report.html"] = report_html(sheet)
    if xlsx:
        from gpu_aco.output.workbook import plan_xlsx

        files["plan.xlsx"] = plan_xlsx(sheet)
    if geojson:
        files["plan.geojson"] = _geojson(sheet)
    return files


@uncollected()
def write_plan_files(sheet: Sheet, folder: Path, report: bool, xlsx: bool, geojson: bool) -> None:
    routes = ([row[0], _encode(row[1]), *row[2:]] for row in sheet.routes())
    files = {
        "plan.json": plan_json(sheet.record),
        "routes.csv": csv_bytes(ROUTE_COLUMNS, routes, ["vehicle", "goods", "road"]),
        "stops.csv": csv_bytes(STOP_COLUMNS, sheet.stops, ["order_id", "place", "zone", "vehicle"]),
        "history.csv": csv_bytes(_HISTORY_COLUMNS, (list(point.values()) for point in sheet.record["history"])),
    }
    write_set(folder, files | extra_files(sheet, report, xlsx, geojson), FAMILY)
