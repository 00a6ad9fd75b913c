"""`gpu-aco inspect`."""

import os
from argparse import Namespace
from pathlib import Path

import numpy as np

from gpu_aco.cli.console import say, show
from gpu_aco.files.config import read_config
from gpu_aco.files.values.dates import clock_text
from gpu_aco.inspecting.guesses import settings_to_finish
from gpu_aco.inspecting.survey import survey
from gpu_aco.model.errors import InputError
from gpu_aco.model.settings import Settings, parse_assignments
from gpu_aco.model.units import amount
from gpu_aco.output.atomic import write_file
from gpu_aco.problem.day import Day
from gpu_aco.problem.tables import ROLES, Tables
from gpu_aco.reading.public import make_day, open_sources


def _figures(day: Day) -> str:
    orders, (pallets, kg, metres, volume) = day.orders, day.load.sum(axis=0).tolist()
    loads = {"pallets": pallets, "tonnes": (kg + 500) // 1000, "loading metres": metres, "m³": volume}
    places = (len(np.unique(day.tables.place[own])) for own in (day.is_pickup, ~day.is_pickup, slice(None)))
    first, last = (clock_text(int(moment), orders.time_zone) for moment in (day.earliest.min(), orders.latest.max()))
    rows = {
        "orders": f"{len(orders.ids):,}, with {len(day.service):,} stops",
        "load": ", ".join(f"{amount(total)} {name}" for name, total in loads.items() if total) or "none",
        "goods": ", ".join(sorted(set(orders.goods))),
        "places": "{2:,}: {0:,} of pickup, {1:,} of delivery".format(*places),
        "dates": f"{first} to {last}",
    }
    if priced := int((day.outside.price >= 0).sum()):
        rows["carrier"] = f"{priced:,} orders have a price"
    return "\n".join(["The day:", *(f"  {name:<8}{text}" for name, text in rows.items())])


def run(arguments: Namespace) -> int:
    """It exits 0 whenever the file can be shown, since what is missing is what it is there to tell."""
    if (target := arguments.write_config) and os.path.lexists(target):
        raise InputError(f"{target} exists, and is never replaced. Give --write-config another name.")
    sources, notes = open_sources({role: getattr(arguments, role) for role in ROLES}), list[str]()
    settings = Settings(read_config(arguments.config, notes) if arguments.config else {})
    settings = settings.changed(parse_assignments(arguments.set))
    surveys = survey(sources, settings)
    for each in surveys:
        show("\n".join(each.lines(settings)) + "\n")
    if any(column.endswith("lat") for column in surveys[0].missing):
        show("With --matrix, places need only their names, and no lat and lon.")
    if any(each.missing for each in surveys):
        show(
            "It cannot be planned until those columns are named."
            + ("" if target else " --write-config FILE starts the settings.")
        )
    else:
        try:
            day = make_day(Tables(sources, settings, notes), settings)
        except InputError as error:
            show(f"It cannot be planned yet:\n{error}")
        else:
            for note in day.notes:
                say(f"Warning: {note}")
            show(_figures(day))
    if target:
        write_file(Path(target), settings_to_finish(surveys, settings).encode(errors="replace"))
        show(f"Written to {target}. Check its guesses, then give it with --config.")
    return 0
