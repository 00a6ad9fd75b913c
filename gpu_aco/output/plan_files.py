"""The set of files that a plan is written to."""

import os
import sys
from collections.abc import Callable
from itertools import compress
from pathlib import Path
from typing import Any

from gpu_aco.backends.machine import usable_cores
from gpu_aco.model.garbage import uncollected
from gpu_aco.output.atomic import write_set
from gpu_aco.output.beside import side_by_side
from gpu_aco.output.csv_text import csv_bytes, csv_of_columns
from gpu_aco.output.geojson import plan_geojson
from gpu_aco.output.ownership import is_among, objection, refuse_foreign
from gpu_aco.output.places import places_csv
from gpu_aco.output.route_text import plan_json, route_texts
from gpu_aco.output.sheet import TIMELINE_COLUMNS, Sheet
from gpu_aco.problem.day import Day

_ALWAYS = ("plan.json", "routes.csv", "stops.csv", "history.csv")
_EXTRAS = ("report.html", "plan.xlsx", "plan.geojson")
# Users may have had such files before we did, so theirs only get a warning.
_LATER = ("shipments.csv", "timeline.csv", "places.csv")
CHECKPOINTS = ("checkpoint.npz", "checkpoint.previous.npz")
_HISTORY_COLUMNS = ("seconds", "iteration", "total_cost", "lower_bound")
_LARGE = 10_000  # orders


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
        files["plan.geojson"] = plan_geojson(sheet)
    return files


def _by_route(sheet: Sheet) -> dict[str, bytes]:
    rows = [sheet.kept_of(trip.stops) for trip in sheet.trips] if sheet.kept else []
    kept = {name: [row[at] for row in rows] for at, name in enumerate(sheet.kept)}
    as_json, as_csv = route_texts(sheet.record["routes"], kept)
    return {
        "plan.json": plan_json(sheet.record, as_json),
        "routes.csv": as_csv,
        "history.csv": csv_bytes(_HISTORY_COLUMNS, (list(point.values()) for point in sheet.record["history"])),
        "shipments.csv": csv_bytes(sheet.shipment_names, sheet.shipments, ["order_id", "carrier", "truck", *kept]),
    }


def _by_stop(sheet: Sheet) -> dict[str, bytes]:
    texts = ["order_id", "place", "zone", "vehicle", "truck", *sheet.kept]
    files = {"stops.csv": csv_of_columns(sheet.stop_columns(), texts)}
    if sheet.driver.rules.law:
        files["timeline.csv"] = csv_bytes(TIMELINE_COLUMNS, sheet.timeline, ["order_id", "place"])
    if (tables := sheet.driver.day.tables).located:
        files["places.csv"] = places_csv(tables)
    return files


def _refuse(folder: Path, names: list[str], day: Day, start: Any) -> None:
    """The start plan may be replaced by the plan that is made from it."""
    own = [start] if isinstance(start, str | os.PathLike) else []
    paths = (folder / name for name in names)
    refuse_foreign((p for p in paths if not is_among(p, own) or is_among(p, day.tables.inputs)), day.tables.inputs)


def refuse_to_replace(folder: Path, day: Day, start: Any, extras: tuple[bool, ...] = (True, False, False)) -> None:
    """Before the search."""
    _refuse(folder, [*_ALWAYS, *compress(_EXTRAS, extras), *CHECKPOINTS], day, start)


@uncollected()
def write_plan_files(sheet: Sheet, folder: Path, extras: tuple[bool, bool, bool], say: Callable[[str], None]) -> None:
    """Those of our earlier files that are not written anew are removed, so that the folder tells of one plan."""
    day = sheet.driver.day
    _refuse(folder, [*_ALWAYS, *compress(_EXTRAS, extras)], day, sheet.start)
    report, xlsx, geojson = extras
    jobs = [lambda: _by_route(sheet) | extra_files(sheet, False, xlsx, geojson), lambda: _by_stop(sheet)]
    if report:
        jobs.append(lambda: extra_files(sheet, True, False, False))
    is_large = sheet.record["shipped_orders"] >= _LARGE and sys.platform == "linux" and usable_cores() > 1
    files = side_by_side(*jobs) if is_large else dict(item for job in jobs for item in job().items())
    kept = {name: why for name in _EXTRAS + _LATER if (why := objection(folder / name, day.tables.inputs))}
    for name in kept.keys() & files.keys():
        del files[name]
        say(f"Warning: {folder / name} is left alone, since {kept[name]}. Move it to get ours.")
    stale = [
        name
        for name in _EXTRAS + _LATER
        if name not in kept and not (sheet.start and is_among(folder / name, [sheet.start]))
    ]
    write_set(folder, files, stale)
