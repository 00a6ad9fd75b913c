"""How each table's columns are understood, whether or not the day can be read."""

from dataclasses import dataclass
from typing import Any

from gpu_aco.files import rates
from gpu_aco.files.cells import names
from gpu_aco.files.cells.header import Header, find_header, grids_of
from gpu_aco.files.cells.source import Source, as_text
from gpu_aco.files.cells.table import looks_like_load, unit_of
from gpu_aco.files.cells.units import bare
from gpu_aco.files.fleet import fleet_settings
from gpu_aco.files.pairs import is_grid, pair_columns_lacking
from gpu_aco.files.stops.shapes import Needs, lacking, orders_header
from gpu_aco.model.errors import quoted
from gpu_aco.model.settings import Settings
from gpu_aco.problem.tables import source_for

_LAYOUTS = {"tariffs": names.TARIFFS, "matrix": names.MATRIX, "roads": names.ROADS, "rates": names.RATES}
_LAYOUTS |= {"fleet": names.FLEET}
_USUAL_UNITS = {
    "pallets": "pallets", "weight_kg": "kg", "loading_m": "m", "volume_m3": "m³", "service_min": "min", "km": "km",
    "minutes": "min", "lat": "degrees", "lon": "degrees", "lat_lon": "degrees", "lon_lat": "degrees",
}  # fmt: skip
_SAMPLED = 200  # rows


@dataclass
class Survey:
    role: str
    header: Header
    missing: list[str]

    def cells(self, place: int) -> list[Any]:
        """Of the first rows, those that are not empty."""
        rows = self.header.grid.rows[self.header.row + 1 :][:_SAMPLED]
        return [row[place] for row in rows if place < len(row) and as_text(row[place])]

    def values(self, place: int) -> str:
        return ", ".join(quoted(text[:24]) for text in list(dict.fromkeys(map(as_text, self.cells(place))))[:3])

    @property
    def is_by_order(self) -> bool:
        return self.header.layout is names.ORDER_ROWS

    def lines(self, settings: Settings) -> list[str]:
        header, rows = self.header, [("heading", "read as", "unit", "values")]
        for place, heading in enumerate(header.headings):
            if columns := [column for column, places in header.found.items() if place in places]:
                unit = unit_of(header, columns[0], settings)
                unit = _USUAL_UNITS.get(bare(columns[0]), "") if unit is None else unit or "in each cell"
                rows.append(
                    (
                        quoted(heading),
                        " and ".join(columns),
                        unit if isinstance(unit, str) else f"x {unit}",
                        self.values(place),
                    )
                )
            elif heading:
                alarm = self.role == "orders" and looks_like_load(heading)
                rows.append((quoted(heading), "NOT READ: a load?" if alarm else "not read", "", self.values(place)))
        rows += [
            ("(a setting)", column, "", quoted(value))
            for column, value in header.given.items()
            if column not in header.found
        ]
        widths = [max(len(row[column]) for row in rows) for column in range(3)]
        shape = ", a row per " + ("order" if self.is_by_order else "stop") if self.role == "orders" else ""
        lines = [f"The {self.role}{shape}: {header.where}"]
        lines += ["  " + "  ".join([*map(str.ljust, row, widths), row[3]]).rstrip() for row in rows]
        if self.missing:
            lines.append(f"Missing: {', '.join(self.missing)}")
        return lines


def survey(sources: dict[str, Source], settings: Settings) -> list[Survey]:
    """The orders first. A square grid has no columns, and is left out."""
    given = {role: source for role in _LAYOUTS if (source := source_for(role, sources, settings, []))}
    needs = Needs("matrix" not in given or "roads" in given, "tariffs" in given, "matrix" in given)
    orders = orders_header(sources["orders"], settings, needs, [])
    found = [Survey("orders", orders, lacking(orders, needs))]
    for role, source in given.items():
        grids = grids_of(source, role, settings, [])
        header = find_header(grids, [_LAYOUTS[role]], fleet_settings(settings) if role == "fleet" else settings, role)
        required = {"rates": rates.REQUIRED, "fleet": ("truck",)}.get(role)
        missing = header.lacks(*required) if required else pair_columns_lacking(header)
        if role in ("roads", "rates", "fleet") or not is_grid(grids, header):
            found.append(Survey(role, header, missing))
    return found
