"""A checked plan, in the users' units."""

import copy
import os
from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.plan_file import FORMAT
from gpu_aco.checker.trip import PARTS, Trip
from gpu_aco.checker.verdict import Audit
from gpu_aco.model.progress import gap_percent, log
from gpu_aco.model.setting_keys import KEYS
from gpu_aco.model.units import money
from gpu_aco.output.cheap_trucks import underpaid_truck
from gpu_aco.output.comparison import OWN_PRICE
from gpu_aco.output.notebook import plan_html
from gpu_aco.output.plan_files import write_plan_files
from gpu_aco.output.second_loads import idle_trucks, paper_limits
from gpu_aco.output.sheet import TIMELINE_COLUMNS, Sheet, lone_cost
from gpu_aco.output.trips import empty_metres, trip_numbers
from gpu_aco.output.truck_names import Name, Names, shown_name, truck_names
from gpu_aco.version import __version__

NIGHT_CAUTION = (
    "a shift of over 10 h of work that touches 00:00 to 05:00. The limit on night work is not planned for, so check it."
)


class Plan:
    """The result of `solve`: a plan that the checker has accepted. Money is in the unit of the tariffs.

    Attributes:
        total_cost: Of all trucks and carriers.
        lone_cost: What the shipped orders would cost if no two shared a truck.
        lower_bound: No plan that ships as many orders costs less. None if the run has no bound.
        gap_percent: The cost is at most so far above the optimum. None without a bound above zero.
        optimal: Whether it is proved that no plan ships more orders, or as many for less.
        cost_parts: The total cost by part, such as "tariff", "vehicle_cost" and "outside".
        trucks: How many run. `routes` has a row for each.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, record = sheet, sheet.record
        self.total_cost: float = record["total_cost"]
        self.lone_cost: float = record["lone_cost"]
        self.lower_bound: float | None = record["lower_bound"]
        self.gap_percent: float | None = record["gap_percent"]
        self.optimal: bool = record["optimal"]
        self.cost_parts: dict[str, float] = dict(record["cost_parts"])
        self.trucks: int = record["trucks"]

    @cached_property
    def routes(self) -> Any:
        """A DataFrame with a row per truck."""
        return self._frame(self._sheet.routes(), self._sheet.route_names, ["start", "end", "leaves", "back"])

    @cached_property
    def stops(self) -> Any:
        """A DataFrame with a row per stop."""
        return self._frame(
            self._sheet.stops, self._sheet.stop_names, ["earliest", "latest", "arrival", "start", "departure"]
        )

    @cached_property
    def unplanned(self) -> Any:
        """A DataFrame of the orders that cannot ship, with the reasons."""
        return self._frame(self._sheet.record["unplanned"], ["order", "reason"], [])

    @cached_property
    def shipments(self) -> Any:
        """A DataFrame with a row per order: its route or carrier, and its share of the cost."""
        return self._frame(self._sheet.shipments, self._sheet.shipment_names, [])

    @cached_property
    def timeline(self) -> Any:
        """A DataFrame with a row per activity; empty under the paper's rules."""
        return self._frame(
            self._sheet.timeline if self._sheet.driver.rules.law else [], TIMELINE_COLUMNS, ["start", "end"]
        )

    def _frame(self, rows: list[Any], columns: Any, times: list[str]) -> Any:
        import pandas

        frame, zone = (
            pandas.DataFrame(rows, columns=list(columns)),
            self._sheet.driver.day.orders.time_zone,
        )
        for column in times:
            moments = pandas.to_datetime(frame[column], utc=zone is not None, format="ISO8601")
            frame[column] = moments.dt.tz_convert(zone) if zone else moments
        return frame

    def to_dict(self) -> dict[str, Any]:
        """What plan.json holds."""
        return copy.deepcopy(self._sheet.record)

    def write(
        self, out: str | os.PathLike[str], *, report: bool = True, xlsx: bool = False, geojson: bool = False
    ) -> None:
        """Write plan.json and the CSV files to a folder, and report.html, plan.xlsx and plan.geojson as asked.

        Raises InputError rather than replace an input, or a file that gpu-aco did not write.
        """
        write_plan_files(self._sheet, Path(out), (report, xlsx, geojson), log)

    def __repr__(self) -> str:
        return f"<Plan of {self._sheet.record['trucks']:,} trucks, costing {self.total_cost:,.2f}>"

    def _repr_html_(self) -> str:
        """For a notebook."""
        return plan_html(self._sheet.record)


def sheet_of(plan: Plan) -> Sheet:
    """For reading only, without the cost of a copy."""
    return plan._sheet


def _road_labels(driver: Driver, trips: list[Trip]) -> list[str | None]:
    day, names = driver.day, list(driver.day.tables.roads)
    if not names:
        return [None] * len(trips)
    labels: list[str | None] = []
    for trip in trips:
        costs = day.tables.road_costs[trip.orders].sum(axis=0)
        if driver.rules.roads_before:
            costs[~day.usable_roads[trip.orders].all(axis=0)] = costs.max() + 1
        labels.append(names[costs.argmin()])
    return labels


def crowding(driver: Driver, trips: list[Trip]) -> str | None:
    """A warning where `route.max_orders`, and not a capacity, is what fills many trucks."""
    most, cramped = driver.rules.max_orders, 0
    for trip in trips:
        if len(trip.orders) == most > 1 and trip.collected and trip.vehicle:
            cramped += all(
                load * (most + 1) <= room * most for load, room in zip(trip.load, trip.vehicle.capacity, strict=True)
            )
    if not cramped or 10 * cramped * most < sum(len(trip.orders) for trip in trips):
        return None
    cure = "If they may take more, raise it." if most < KEYS["route.max_orders"].high else "It can be no higher."
    some = f"{cramped:,} of {len(trips):,} trucks have room for more"
    return f"{some}, but carry the {most} orders that route.max_orders allows. {cure}"


def night_work(trips: Sequence[Trip], kind: str, names: Sequence[Name]) -> str | None:
    """`names` has one for each trip, and `kind` says whether they are those of trucks or of routes."""
    if not (flagged := [name for name, trip in zip(names, trips, strict=True) if trip.night_shifts]):
        return None
    first = f"{kind.capitalize()} {shown_name(flagged[0])}"
    who = f"{first} and {len(flagged) - 1:,} more have" if flagged[1:] else f"{first} has"
    return f"{who} {NIGHT_CAUTION}"


def describe(
    driver: Driver,
    found: Audit,
    own: list[int],
    bound: int | None,
    locked: set[int],
    facts: dict[str, Any],
    warnings: Sequence[str] = (),
    earlier: Names | None = None,
) -> Plan:
    """No trip of `found` breaks a rule. A route's first order stands for it in `locked`."""
    trips, clock = found.trips, cache(driver.clock)
    id_of, goods_of = driver.ids.__getitem__, driver.goods.__getitem__
    routes: list[dict[str, Any]] = []
    names = truck_names(driver, trips, found.numbers, earlier, locked)
    for number, trip, road, truck in zip(found.numbers, trips, _road_labels(driver, trips), names, strict=True):
        assert trip.vehicle
        tariff, stopovers, detour, waiting, underfill, vehicle_cost, lateness, rest_cost = map(money, trip.parts)
        pallets, weight_kg, loading_m, volume_m3 = trip.load
        leaves, back = driver.ends_of(trip)
        routes.append(
            {
                "route": number,
                "orders": list(map(id_of, trip.orders)),
                "vehicle": trip.vehicle.name,
                "goods": "+".join(dict.fromkeys(map(goods_of, trip.orders))),
                "cost": money(trip.cost),
                "tariff": tariff,
                "stopovers": stopovers,
                "detour": detour,
                "waiting": waiting,
                "underfill": underfill,
                "km": trip.metres / 1000,
                "driving_min": round(trip.driving / 60, 2),
                "waiting_min": round(trip.waiting / 60, 2),
                "rests": trip.rests,
                "fill": round(max(map(int.__truediv__, trip.load, trip.vehicle.capacity)), 4),
                "pallets": pallets / 1000,
                "weight_kg": weight_kg / 1000,
                "loading_m": loading_m / 1000,
                "volume_m3": volume_m3 / 1000,
                "start": clock(trip.starts[0]),
                "end": clock(trip.starts[-1] + trip.service[-1]),
                "road": road,
                "waits_too_long": trip.overlong_wait,
                "locked": trip.orders[0] in locked,
                "visits": trip.visits[-1],
                "vehicle_cost": vehicle_cost,
                "lateness": lateness,
                "rest_cost": rest_cost,
                "truck": truck,
                "leaves": clock(leaves),
                "back": clock(back),
                "empty_km": empty_metres(driver, trip) / 1000,
                "trips": 1 if trip.collected else max(trip_numbers(trip).values()),
            }
        )
        if not trip.timeline:
            routes[-1]["service_starts_s"] = [start - trip.starts[0] for start in trip.starts]
        if driver.now is not None:
            routes[-1]["history"] = trip.history and {"stops": trip.kept, "returns": list(trip.history.returns)}
        if not trip.collected:
            routes[-1]["sequence"] = [id_of(max(turn, ~turn)) for turn in trip.route]
        if trip.timeline:
            routes[-1]["night_shifts"] = list(map(clock, trip.night_shifts))
            routes[-1]["timeline"] = [
                {"activity": name, "start": clock(a), "end": clock(b)} for name, a, b in trip.timeline
            ]
    shipped = [*found.outside, *(order for trip in trips for order in trip.orders)]
    cost, orders, alone = found.cost, len(shipped), sum(lone_cost(driver, own, order) for order in shipped)
    sums = map(sum, zip([0] * len(PARTS), *(trip.parts for trip in trips), strict=True))
    parts = dict(zip(PARTS, map(money, sums), strict=True))
    shared = [len(trip.orders) for trip in trips if len(trip.orders) > 1]
    hints = [
        crowding(driver, trips),
        night_work(trips, "truck", names),
        idle_trucks(driver, found),
        paper_limits(driver, found),
    ]
    hints.append(underpaid_truck(driver, trips, own))
    record = {
        "format": FORMAT,
        "total_cost": money(cost),
        "lone_cost": money(alone),
        "lower_bound": None if bound is None else money(bound),
        "gap_percent": gap_percent(cost, bound),
        "optimal": cost == bound,
        "cost_parts": parts | {"outside": money(sum(found.outside.values()))},
        "trucks": len(trips),
        "shipped_orders": orders,
        "f1": cost / alone if alone else None,
        "f2": len(trips) / orders if orders else None,
        "f3": len(shared) / len(trips) if trips else None,
        "f4": sum(shared) / orders if orders else None,
        "version": __version__,
        "input_hash": driver.day.input_hash,
        **facts,
        **({} if driver.now is None else {"now": driver.clock(driver.now)}),
        **({"highest_truck": max(n for n in (earlier.highest, *names) if type(n) is int)} if earlier else {}),
        "settings": dict(driver.day.settings),
        "warnings": [*driver.day.notes, *filter(None, hints), *warnings],
        "unplanned": [{"order": name, "reason": reason} for name, reason in found.unplanned.items()],
        "outside": [
            {
                "order": driver.ids[order],
                "carrier": driver.day.outside.carrier[order] or OWN_PRICE,
                "cost": money(price),
            }
            for order, price in sorted(found.outside.items())
        ],
        "routes": routes,
    }
    return Plan(Sheet(record, driver, trips, own))
