"""The carriers' rate card."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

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


def _exact(figures: np.ndarray, empty: Fraction | None) -> list[Any]:
    """As the decimals that were written. A large card repeats its figures, so each is converted once."""
    values, which = np.unique(figures, return_inverse=True)
    exact = [empty if math.isnan(value) else Fraction(Decimal(f"{value:.15g}")) for value in values.tolist()]
    return list(map(exact.__getitem__, which.tolist()))


def read_rates(source: Source, settings: Settings, notes: list[str]) -> Card:
    header = find_header(grids_of(source, "rates", settings, notes), [RATES], settings, "rates")
    table = table_under(header, header.lacks(*REQUIRED), settings, notes)
    columns = ["from_qty", "rate", "minimum", "fixed", "fuel_percent"]
    numbers = Numbers(table, columns, settings["input.decimal"])
    figures = [numbers.read(c, 0, 1000 if c == "fuel_percent" else MAX_MONEY, c == "from_qty") for c in columns]
    texts = {column: table.texts(column, as_name) for column in REQUIRED[:4]}
    for column in REQUIRED[:3]:
        cure = ", with * for any zone." if "zone" in column else "."
        for row in (row for row, text in enumerate(texts[column]) if not text):
            table.fault(row, column, f"it is empty. Fill it in{cure}")
    units = {unit: _SPELLINGS.get(plain(unit)) for unit in set(texts["unit"])}
    breaks = map(
        Break, *(_exact(own, None if c == "rate" else Fraction(0)) for c, own in zip(columns, figures, strict=True))
    )
    card: Card = {}
    spelled: dict[str, str] = {}
    seen: dict[tuple[int, float], Break] = {}  # by the lane's identity and the break's start
    rows = zip(*texts.values(), breaks, np.nan_to_num(figures[0]).tolist(), strict=True)
    for row, (carrier, origin, goal, unit, own, start) in enumerate(rows):
        if not (known := units[unit]):
            table.fault(row, "unit", f"{quoted(unit)} is no unit. Write one of {', '.join(UNITS)}.")
            continue
        lanes = card.setdefault(spelled.setdefault(carrier.casefold(), carrier), {})
        if not (lane := lanes.get(way := (origin.casefold(), goal.casefold()))):
            lane = lanes[way] = Lane(known, [], table.where(row, "unit"))
        if lane.unit != known:
            table.fault(row, "unit", f"this lane is by {lane.unit} in an earlier row. Give a lane one unit.")
        elif (other := seen.setdefault((id(lane), start), own)) is not own and other != own:
            table.fault(row, "from_qty", "this break has other figures in an earlier row. Keep one of the two.")
        lane.breaks.append(own)
    table.raise_faults()
    for lane in (lane for lanes in card.values() for lane in lanes.values() if len(lane.breaks) > 1):
        lane.breaks.sort(key=lambda each: float(each.start))
    return card


def card_text(card: Card) -> str:
    """What the card says, for the hash of the input. Stored plans and checkpoints depend on this very spelling."""
    lanes = [(carrier, way, lane[:2]) for carrier, own in card.items() for way, lane in sorted(own.items())]
    return repr(lanes)
