"""The set of files that a plan is written to."""

import os
from collections.abc import Callable
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any

from gpu_aco.model.forks import can_fork, side_by_side
from gpu_aco.model.garbage import uncollected
from gpu_aco.output.atomic import staging, synced, write_all
from gpu_aco.output.csv_text import csv_bytes, csv_pieces
from gpu_aco.output.geojson import plan_geojson
from gpu_aco.output.ownership import is_among, objection, refuse_foreign
from gpu_aco.output.places import places_csv
from gpu_aco.output.route_text import write_routes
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


def _write_by_route(sheet: Sheet, stage: Path) -> None:
    with synced(stage / "plan.json") as as_json, synced(stage / "routes.csv") as as_csv:
        write_routes(sheet, as_json, as_csv)
    history = csv_bytes(_HISTORY_COLUMNS, (list(point.values()) for point in sheet.summary["history"]))
    write_all(stage, {"history.csv": history})


def _write_stops(sheet: Sheet, stage: Path) -> None:
    with synced(stage / "stops.csv") as file:
        file.writelines(
            csv_pieces(sheet.stop_columns(), ["order_id", "place", "zone", "vehicle", "truck", *sheet.kept])
        )


def _write_the_rest(sheet: Sheet, stage: Path, names: list[str]) -> None:
    if "shipments.csv" in names:
        with synced(stage / "shipments.csv") as file:
            file.writelines(csv_pieces(sheet.shipment_columns(), ["order_id", "carrier", "truck", *sheet.kept]))
    if "timeline.csv" in names:
        write_all(stage, {"timeline.csv": csv_bytes(TIMELINE_COLUMNS, sheet.timeline, ["order_id", "place"])})
    if "places.csv" in names:
        write_all(stage, {"places.csv": places_csv(sheet.driver.day.tables)})
    write_all(stage, extra_files(sheet, *(name in names for name in _EXTRAS)))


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
    wanted = list(compress(_EXTRAS + _LATER, (*extras, True, day.rules.law, day.tables.located)))
    kept = {name: why for name in _EXTRAS + _LATER if (why := objection(folder / name, day.tables.inputs))}
    for name in (name for name in wanted if name in kept):
        say(f"Warning: {folder / name} is left alone, since {kept[name]}. Move it to get ours.")
    names = [*_ALWAYS, *(name for name in wanted if name not in kept)]
    stale = [
        name
        for name in _EXTRAS + _LATER
        if name not in kept and not (sheet.start and is_among(folder / name, [sheet.start]))
    ]
    with staging(folder, names, stale) as stage:
        jobs = [partial(job, sheet, stage) for job in (_write_by_route, _write_stops)]
        jobs.append(partial(_write_the_rest, sheet, stage, names))
        if sheet.summary["shipped_orders"] >= _LARGE and can_fork():
            side_by_side(*jobs)
        else:
            for job in jobs:
                job()
