"""The carriers' rate card."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gpu_aco.files.cells.header import find_header, grids_of
from gpu_aco.files.cells.names import RATES, plain
from gpu_aco.files.cells.source import Source, as_name
from gpu_aco.files.cells.table import table_under
from gpu_aco.files.values.numbers import Numbers
from gpu_aco.model.errors import quoted
from gpu_aco.model.limits import MAX_MONEY
from gpu_aco.model.settings import Settings

REQUIRED = ("carrier", "from_zone", "to_zone", "unit", "from_qty", "rate")
_POUND = Fraction("0.45359237")
# Each unit's measure, what one of `from_qty` is in that measure, and what the rate is for.
UNITS = {
    "pallet": ("pallets", Fraction(1), Fraction(1)),
    "kg": ("weight_kg", Fraction(1), Fraction(1)),
    "100kg": ("weight_kg", Fraction(1), Fraction(100)),
    "cwt": ("weight_kg", _POUND, 100 * _POUND),
    "loading_m": ("loading_m", Fraction(1), Fraction(1)),
    "m3": ("volume_m3", Fraction(1), Fraction(1)),
}
_SPELLINGS = {plain(unit): unit for unit in UNITS} | {
    "pallets": "pallet", "palet": "pallet", "kgs": "kg", "100lb": "cwt", "100lbs": "cwt", "ldm": "loading_m",
    "cbm": "m3",
}  # fmt: skip


class Break(NamedTuple):
    start: Fraction
    rate: Fraction | None  # None where the carrier stops
    minimum: Fraction
    fixed: Fraction
    fuel_percent: Fraction


class Lane(NamedTuple):
    unit: str
    breaks: list[Break]  # rising
    where: str


Card = dict[str, dict[tuple[str, str], Lane]]  # by carrier, as listed; then by the two zones in lower case, or '*'


def is_rate_card(source: Source, settings: Settings) -> bool:
    grids = grids_of(source, "rates", settings, [])
    return any(any(grid.rows) for grid in grids) and not find_header(grids, [RATES], settings, "rates").lacks(*REQUIRED)


def read_rates(source: Source, settings: Settings, notes: list[str]) -> Card:
    header = find_header(grids_of(source, "rates", settings, notes), [RATES], settings, "rates")
    table = table_under(header, header.lacks(*REQUIRED), settings, notes)
    columns = ["from_qty", "rate", "minimum", "fixed", "fuel_percent"]
    numbers = Numbers(table, columns, settings["input.decimal"])
    figures = [numbers.read(c, 0, 1000 if c == "fuel_percent" else MAX_MONEY, c == "from_qty") for c in columns]
    texts = {column: table.texts(column, as_name) for column in REQUIRED[:4]}
    card: Card = {}
    spelled: dict[str, str] = {}
    for row, (carrier, origin, goal, unit) in enumerate(zip(*texts.values(), strict=True)):
        for column in (column for column in REQUIRED[:3] if not texts[column][row]):
            table.fault(
                row, column, "it is empty. Fill it in" + (", with * for any zone." if "zone" in column else ".")
            )
        if not (known := _SPELLINGS.get(plain(unit))):
            table.fault(row, "unit", f"{quoted(unit)} is no unit. Write one of {', '.join(UNITS)}.")
            continue
        start, rate, *extras = (None if np.isnan(f[row]) else Fraction(f"{f[row]:.15g}") for f in figures)
        own = Break(start or Fraction(0), rate, *(extra or Fraction(0) for extra in extras))
        lanes = card.setdefault(spelled.setdefault(carrier.casefold(), carrier), {})
        lane = lanes.setdefault((origin.casefold(), goal.casefold()), Lane(known, [], table.where(row, "unit")))
        if lane.unit != known:
            table.fault(row, "unit", f"this lane is by {lane.unit} in an earlier row. Give a lane one unit.")
        elif any(other.start == own.start and other != own for other in lane.breaks):
            table.fault(row, "from_qty", "this break has other figures in an earlier row. Keep one of the two.")
        lane.breaks.append(own)
        lane.breaks.sort(key=lambda each: each.start)
    table.raise_faults()
    return card
