"""A settings file to finish, with guesses at the columns that were not understood."""

import json
import re
from collections.abc import Iterator
from typing import Any

from gpu_aco.files.cells.names import plain
from gpu_aco.files.cells.source import as_text
from gpu_aco.files.cells.table import looks_like_load
from gpu_aco.files.cells.units import bare, unit_in, units_of, words_of
from gpu_aco.files.values.moments import Dated, number_in, read_moment
from gpu_aco.files.values.numbers import is_number
from gpu_aco.inspecting.survey import Survey
from gpu_aco.model.errors import quoted
from gpu_aco.model.setting_keys import KEYS
from gpu_aco.model.settings import COLUMNS, UNITS, VALUES, Settings
from gpu_aco.model.units import MEASURES

_PICKUP = r"pick|orig|sourc|from|start|ship\b|sender|shipper|collect|abhol|lade|carga|recog|\bload|depart|\bo\b|\bpu\b"
_DELIVERY = r"deliv|dest|\bto\b|\bend|drop|consignee|receiv|unload|liefer|entlad|entreg|descarg|arriv|\bd\b|\bdel\b"
_PLACE = r"place|city|town|loc|site|depot|plant|factory|\bid\b|ort\b|sourc|dest|orig"
_HINTS = {
    "order_id": r"order|ship|\bid\b|\bno\b|\bnr\b|ref|number|auftrag|consign|item",
    "kind": r"kind|type|stop|action|\bart\b",
    "lat": r"lat|breite|\by\b",
    "lon": r"lon|lng|lange|\bx\b",
    "earliest": r"earl|ready|avail|open|creat|releas|from|start|begin|\bab\b|\bvon\b|fruh",
    "latest": r"late|deadl|due|clos|commit|complet|until|\bend|\bby\b|\bto\b|\bbis\b|spat",
    "place": _PLACE,
    "zone": r"zone|region|state|provin|country",
    "pallets": r"pal|plt|stellpl|demand|qty|quantity",
    "weight_kg": r"weigh|wgt|gross|brut|peso|gewicht|poids|mass|\bwt\b|\bkg|\blbs?\b|tonn",
    "loading_m": r"ldm|lademet|linear",
    "volume_m3": r"vol|cbm|cub|m3",
    "from": _PICKUP, "from_zone": _PICKUP, "to": _DELIVERY, "to_zone": _DELIVERY,
    "km": r"dist|km|mile|length|entfern",
    "cost": r"cost|price|rate|amount|preis",
}  # fmt: skip
_TO_REVIEW = (
    "travel.road_factor",
    "service.fixed_h",
    "service.per_visit_h",
    "route.max_orders",
    "cost.tariff_fixed",
    "cost.tariff_per_km",
    "orders.split_oversize",
    "driver.rules",
)


def _moment_in(cell: Any) -> Dated | int | None:
    try:
        return None if (number_in(cell) or 1e9) < 1e8 else read_moment(cell)
    except ValueError:
        return None


def _merit(survey: Survey, column: str, place: int, heading: str) -> int:
    """0 where the heading or the cells do not suit the column."""
    name, words, cells = bare(column), " ".join(map(plain, words_of(heading))), survey.cells(place)[:20]
    is_time = all(_moment_in(cell) is not None for cell in cells)
    if not cells or not re.search(_HINTS.get(name, "$^"), words) or is_time != (name in ("earliest", "latest")):
        return 0
    if (units_of(name) or name in ("lat", "lon")) and not is_time and not all(is_number(cell, name) for cell in cells):
        return 0
    if name == "order_id":
        return 1 + len(set(map(as_text, cells)))
    if name == column:
        return 1
    own, other = (
        re.search(side, words) for side in ((_PICKUP, _DELIVERY)[:: 1 if column.startswith("pickup") else -1])
    )
    return 2 if own and not other else int(is_time or bool(own))


def _guesses(survey: Survey) -> Iterator[tuple[str, int | None]]:
    free, wanted = survey.header.unread, [column for column in survey.missing if column != "pallets"]
    wanted += [measure for measure in MEASURES if survey.role == "orders" and not survey.header.has(measure)]
    if survey.is_by_order and {"pickup_earliest", "delivery_latest"} & set(wanted):
        wanted += survey.header.lacks("pickup_latest", "delivery_earliest")
    merits = [(_merit(survey, c, place, heading), c, place) for c in wanted for place, heading in free.items()]
    chosen: dict[str, int] = {}
    for merit, column, place in sorted(merits, key=lambda each: -each[0]):
        if merit and column not in chosen and place not in chosen.values():
            chosen[column] = place
    missing = [c for c in survey.missing if c != "pallets" or chosen.keys().isdisjoint(MEASURES)]
    yield from ((column, chosen.get(column)) for column in wanted if column in chosen or column in missing)


def _toml(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _line(key: str, value: Any) -> str:
    parts = (part if re.fullmatch(r"[\w-]+", part, re.ASCII) else _toml(part) for part in key.split("."))
    return f"{'.'.join(parts)} = {_toml(value)}"


def _lines_for(survey: Survey, settings: Settings) -> Iterator[str]:
    header, used = survey.header, set()
    yield f"\n# The {survey.role}: {quoted(header.grid.name)}"
    for column, places in header.found.items():
        if COLUMNS + column not in settings.given:
            yield f"# {_line(COLUMNS + column, header.headings[places[0]])}  # understood as it is"
    for column, place in _guesses(survey):
        if place is None:
            yield f'# {COLUMNS}{column} = ""  # TO DO: name its heading, or give its value with {VALUES}{column}'
        elif COLUMNS + column not in settings.given:
            used.add(place)
            yield f"{_line(COLUMNS + column, header.headings[place])}  # a guess, from {survey.values(place)}"
            if column in ("weight_kg", "volume_m3", "km") and not unit_in(header.headings[place], column):
                yield f"# {_line(UNITS + column, column.rpartition('_')[2])}  # TO DO: that unit is a guess too"
    for place, heading in header.unread.items():
        if place not in used:
            is_load = survey.role == "orders" and looks_like_load(heading)
            yield f"# Not read: {quoted(heading)}" + (". It looks like a load!" if is_load else "")
    times = [*used, *(places[0] for column, places in header.found.items() if bare(column) in ("earliest", "latest"))]
    has_dates = any(bare(column).endswith("date") for column in header.found) or settings["input.day"]
    if not has_dates and any(type(_moment_in(cell)) is int for place in times for cell in survey.cells(place)[:5]):
        yield '# input.day = "YYYY-MM-DD"  # TO DO: the times have no date'


def settings_to_finish(surveys: list[Survey], settings: Settings) -> str:
    lines = [
        "# Settings for gpu-aco. Check each line that says guess or TO DO, then run",
        "# gpu-aco inspect again with --config and this file.",
    ]
    lines += [_line(key, value) for key, value in settings.given.items()]
    guessed = [line for survey in surveys for line in _lines_for(survey, settings)]
    keys = [line.partition(" = ")[0] for line in guessed]
    lines += [line for at, line in enumerate(guessed) if line.startswith(("#", "\n")) or keys[at] not in keys[:at]]
    lines.append("\n# These stand at their defaults. Set them to suit your trucks and rates.")
    lines += [
        f"# {_line(key, settings[key])}  # {KEYS[key].about.partition(', or [')[0]}"
        for key in _TO_REVIEW
        if key not in settings.given
    ]
    lines += [
        f"# vehicles.standard.{m} = {settings[f'vehicles.standard.{m}']}"
        for m in MEASURES
        if f"vehicles.standard.{m}" not in settings.given
    ]
    return "\n".join(lines) + "\n"
