"""Read the routes of a plan: plan.json or one made by hand, stops.csv, or plan.xlsx."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from gpu_aco.checker.sequence import WrittenStop
from gpu_aco.checker.timeline_file import read_timelines, timeline_in
from gpu_aco.checker.trip import Row
from gpu_aco.files.cells.header import find_header, grids_of
from gpu_aco.files.cells.names import DELIVERY_WORDS, PICKUP_WORDS, PLAN_STOPS, plain
from gpu_aco.files.cells.source import Source
from gpu_aco.files.cells.table import NoRows, Table, table_under
from gpu_aco.files.cells.text import decode, parse_json
from gpu_aco.files.cells.workbook import sheet_for
from gpu_aco.model.errors import InputError, quoted, require_format
from gpu_aco.model.settings import Settings
from gpu_aco.problem.day import Day

FORMAT = 1
_ESCAPED = re.compile(r"^'(?=[-=+@'\t\r])")
_LOCKS = dict.fromkeys(["true", "yes", "y", "x", "1", "locked", "lock", "si", "verdadero", "wahr", "vrai"], True)
_LOCKS |= dict.fromkeys(["", "false", "no", "n", "0", "falso", "falsch", "faux"], False)


class GivenRoute(NamedTuple):
    orders: list[str]
    locked: bool = False
    vehicle: str | None = None
    timeline: list[Row] | None = None
    stops: list[WrittenStop] | None = None  # as a sheet lists them
    sequence: list[str] | None = None  # each order twice, for its pickups and for its deliveries
    truck: str | None = None


class GivenPlan(NamedTuple):
    name: str
    routes: list[GivenRoute]
    record: Mapping[str, Any]  # all that a JSON plan says
    outside: list[str] | None = None  # None: every order that is on no route and has a price


def _from_record(record: Any, name: str, day: Day) -> GivenPlan:
    shape = 'Write it as {"routes": [{"orders": ["A", "B"]}]}.'
    if not isinstance(record, Mapping) or not isinstance(record.get("routes"), list):
        raise InputError(f'{name}: there is no list "routes". {shape}')
    require_format(name, record.get("format", FORMAT), FORMAT)
    routes, faults = [], []
    for number, route in enumerate(record["routes"], 1):
        orders, sequence = (route.get(key) if isinstance(route, Mapping) else None for key in ("orders", "sequence"))
        if orders is None and isinstance(sequence, list | tuple):
            orders = [order for place, order in enumerate(sequence) if order not in sequence[:place]]
        if not isinstance(orders, list | tuple):
            faults.append(f'{name}, route {number}: there is no list "orders". {shape}')
        elif not isinstance(sequence, list | tuple | None):
            faults.append(f'{name}, route {number}: "sequence" is no list. Write it as ["A", "A", "B", "B"].')
        elif wrong := [order for order in (*orders, *(sequence or ())) if type(order) not in (str, int)]:
            faults.append(f"{name}, route {number}: {quoted(wrong[0])} is not an order id. Put it in quotes.")
        elif not isinstance(route.get("locked", False), bool):
            faults.append(
                f'{name}, route {number}: "locked" is {quoted(route["locked"])}. Write true or false, without quotes.'
            )
        else:
            listed = route.get("timeline") if day.rules.law else None
            vehicle, truck = (None if route.get(key) is None else str(route[key]) for key in ("vehicle", "truck"))
            routes.append(
                GivenRoute(
                    orders=[str(order).strip() for order in orders],
                    locked=route.get("locked", False),
                    vehicle=vehicle or day.type_of_truck.get(truck or ""),
                    timeline=None if listed is None else timeline_in(listed, f"{name}, route {number}", day),
                    sequence=None if sequence is None else [str(order).strip() for order in sequence],
                    truck=truck,
                )
            )
    listed = record.get("outside") or []
    outside = (
        [each.get("order") if isinstance(each, Mapping) else each for each in listed]
        if isinstance(listed, list)
        else [None]
    )
    if any(type(order) not in (str, int) for order in outside):
        faults.append(f'{name}: "outside" is no list of orders. Write it as [{{"order": "A7"}}].')
    if faults:
        raise InputError(*faults)
    return GivenPlan(name, routes, record, [str(order).strip() for order in outside])


def _table(source: Source, role: str, required: list[str]) -> Table | None:
    settings = Settings()
    header = find_header(grids_of(source, role, settings, []), [PLAN_STOPS], settings, "plan")
    return None if header.lacks(*required) else table_under(header, [], settings, [])


def _own_text(table: Table, column: str) -> list[str]:
    return [_ESCAPED.sub("", text) if table.delimiter else text for text in table.texts(column)]


def _locked(table: Table) -> set[str]:
    """A truck is locked if any of its rows says so."""
    texts = table.texts("locked")
    for row in (row for row, text in enumerate(texts) if (plain(text) or text) not in _LOCKS):
        table.fault(row, "locked", f"{quoted(texts[row])} is neither TRUE nor FALSE. Write one of them.")
    table.raise_faults()
    return {route for route, text in zip(table.texts("route"), texts, strict=True) if _LOCKS[plain(text)]}


def _in_sequence(table: Table) -> dict[str, list[int]]:
    """Each route's rows, by `stop` however the sheet is sorted. A row with none follows the route's row above it."""
    rows: dict[str, list[tuple[float, int]]] = {}
    for row, (route, text) in enumerate(zip(table.texts("route"), table.texts("stop"), strict=True)):
        own = rows.setdefault(route, [])
        if text and not re.fullmatch(r"\d{1,9}([.,]\d+)?", text, re.ASCII):
            table.fault(row, "stop", f"{quoted(text)} is not a number. Number each route's stops as they are driven.")
        else:
            own.append((float(text.replace(",", ".")) if text else own[-1][0] if own else 0, row))
    table.raise_faults()
    routes = sorted(rows, key=int) if all(re.fullmatch(r"\d{1,9}", route) for route in rows) else rows
    return {route: [row for _, row in sorted(rows[route])] for route in routes}


def _position(lat: str, lon: str) -> tuple[float, float] | None:
    with suppress(ValueError):
        return round(float(lat.replace(",", ".")), 5), round(float(lon.replace(",", ".")), 5)
    return None


def _written_stops(table: Table, day: Day) -> list[WrittenStop]:
    pickups = PICKUP_WORDS | {plain(word) for word in day.settings["input.pickup_words"]}
    deliveries = DELIVERY_WORDS | {plain(word) for word in day.settings["input.delivery_words"]}
    kinds = table.texts("kind")
    words = {kind: plain(kind) for kind in set(kinds)}
    for row in (row for row, kind in enumerate(kinds) if words[kind] not in pickups and words[kind] not in deliveries):
        table.fault(row, "kind", f"{quoted(kinds[row])} is no kind of stop. Write pickup or delivery.")
    table.raise_faults()
    columns = (
        _own_text(table, "order_id"),
        [words[kind] in pickups for kind in kinds],
        _own_text(table, "place"),
        map(_position, table.texts("lat"), table.texts("lon")),
        table.texts("earliest"),
    )
    return list(map(WrittenStop, *columns))


def _from_stops(source: Source, day: Day) -> GivenPlan:
    try:
        table = _table(source, "plan", list(PLAN_STOPS.known))
    except NoRows:  # every order went outside, or none could ship
        return GivenPlan(source.name, [], {})
    if not table:
        raise InputError(f"{source.name}: this is not a plan. Give plan.json, stops.csv or plan.xlsx.")
    locked, timelines = _locked(table), {}
    if source.is_workbook and (sheet := sheet_for(source, "trucks")):
        with suppress(NoRows):
            by_truck = _table(replace(source, sheet=sheet), "trucks", ["route"])
            locked |= _locked(by_truck) if by_truck else set()
    if source.is_workbook and day.rules.law and (sheet := sheet_for(source, "timeline")):
        timelines = read_timelines(replace(source, sheet=sheet), day)
    written, vehicles, routes = _written_stops(table, day), _own_text(table, "vehicle"), []
    trucks = _own_text(table, "truck_name")
    for route, rows in _in_sequence(table).items():
        stops = [written[row] for row in rows]
        loaded = [stop.order for stop in stops if stop.is_pickup]
        orders = list(dict.fromkeys(loaded + [stop.order for stop in reversed(stops)]))
        named = list({vehicles[row]: row for row in rows if vehicles[row]}.items())
        if len(named) > 1 and day.rules.is_counted:
            table.fault(
                named[1][1], "vehicle", f"route {quoted(route)} is also a {quoted(named[0][0])}. Give it one type."
            )
        truck = next((trucks[row] for row in rows if trucks[row]), route)
        vehicle = named[0][0] if named else day.type_of_truck.get(truck)
        routes.append(GivenRoute(orders, route in locked, vehicle, timelines.get(route), stops, truck=truck))
    table.raise_faults()
    return GivenPlan(source.name, routes, {})


def _read(given: Any, day: Day) -> GivenPlan:
    if not isinstance(given, str | os.PathLike):
        return _from_record(given.to_dict() if hasattr(given, "to_dict") else given, "the plan", day)
    source = Source.of(given, "plan")
    if not source.is_workbook:
        text = decode(source.data, source.name)[0]
        if text.lstrip()[:1] in ("{", "[", "") or source.name.lower().endswith(".json"):
            return _from_record(parse_json(text, source.name), source.name, day)
    return _from_stops(source, day)


def read_plan(given: Any, day: Day, timeline: Any = None) -> GivenPlan:
    """From a path, a Plan, or a mapping in the shape of plan.json. The table `timeline` replaces its timelines."""
    plan = _read(given, day)
    if timeline is None:
        return plan
    source = Source.of(timeline, "timeline")
    if not day.rules.law:
        raise InputError(f"{source.name}: a timeline is judged under legal hours. Set driver.rules to 'eu' or 'us'.")
    timelines = read_timelines(source, day)
    routes = [route._replace(timeline=timelines.pop(str(n), route.timeline)) for n, route in enumerate(plan.routes, 1)]
    for route in timelines:
        raise InputError(f"{source.name}, column 'route': {plan.name} has no route {quoted(route)}. Count them from 1.")
    return plan._replace(routes=routes)
