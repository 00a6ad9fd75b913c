"""The files of a day by their roles, and the sheets of the orders' workbook that stand in for them."""

from collections.abc import Mapping
from typing import Any

from gpu_aco.files.cells.source import Source
from gpu_aco.files.cells.workbook import sheet_for
from gpu_aco.files.fleet import is_fleet_table
from gpu_aco.files.places.book import is_places_table
from gpu_aco.files.rates.reading import is_rate_card
from gpu_aco.model.errors import InputError
from gpu_aco.model.settings import Settings

ROLES = ("orders", "tariffs", "matrix", "roads", "rates", "fleet", "places", "postcodes")
ADDING_UP = ("rates", "postcodes")  # these may have several files, which go by "rates", "rates 2" and so on
# A workbook may have had a sheet of such a name before we read it, so its headings must show what it is.
_LATER_SHEETS = {
    "rates": ("a rate card", is_rate_card),
    "fleet": ("a fleet table", is_fleet_table),
    "places": ("a table of places", is_places_table),
}

Sources = dict[str, Source]


def open_sources(tables: Mapping[str, Any]) -> Sources:
    sources, faults = {}, []
    for role, given in tables.items():
        files = given if role in ADDING_UP and isinstance(given, list | tuple) else [given]
        for number, file in enumerate(files, 1):
            try:
                if file is not None or role == "orders":
                    sources[role if number == 1 else f"{role} {number}"] = Source.of(file, role)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(*faults)
    return sources


def files_of(role: str, sources: Sources) -> list[Source]:
    return [source for name, source in sources.items() if name.partition(" ")[0] == role]


def source_for(role: str, sources: Sources, settings: Settings, notes: list[str]) -> Source | None:
    """The file that was given, or else a sheet of the orders' workbook."""
    orders, named = sources["orders"], settings[f"input.{role}_sheet"]
    if role in sources or not orders.is_workbook or not (sheet := named or sheet_for(orders, role)):
        return sources.get(role)
    source = Source(orders.name, orders.data, sheet)
    what, is_such_a_table = _LATER_SHEETS.get(role, ("", None))
    if is_such_a_table and not named and not is_such_a_table(source, settings):
        notes.append(f"{orders.name}: its sheet {sheet!r} lacks the headings of {what}, and is not read.")
        return None
    notes.append(
        f"{orders.name}: the {role} {'comes' if role in ('fleet', 'matrix') else 'come'} from its sheet {sheet!r}."
    )
    return source
