"""Read the routes of a plan: plan.json or one made by hand, stops.csv, or plan.xlsx."""

import os
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from gpu_aco.files.cells.header import find_header, grids_of
from gpu_aco.files.cells.names import PLAN_STOPS
from gpu_aco.files.cells.source import Source
from gpu_aco.files.cells.table import table_under
from gpu_aco.files.cells.text import decode, parse_json
from gpu_aco.model.errors import InputError, quoted, require_format
from gpu_aco.model.settings import Settings

FORMAT = 1
_ESCAPED = re.compile(r"^'(?=[-=+@'\t\r])")


class GivenRoute(NamedTuple):
    orders: list[str]
    locked: bool = False


class GivenPlan(NamedTuple):
    name: str
    routes: list[GivenRoute]
    record: Mapping[str, Any]  # all that a JSON plan says


def _from_record(record: Any, name: str) -> GivenPlan:
    shape = 'Write it as {"routes": [{"orders": ["A", "B"]}]}.'
    if not isinstance(record, Mapping) or not isinstance(record.get("routes"), list):
        raise InputError(f'{name}: there is no list "routes". {shape}')
    require_format(name, record.get("format", FORMAT), FORMAT)
    routes, faults = [], []
    for number, route in enumerate(record["routes"], 1):
        orders = route.get("orders") if isinstance(route, Mapping) else None
        if not isinstance(orders, list | tuple):
            faults.append(f'{name}, route {number}: there is no list "orders". {shape}')
        elif wrong := [order for order in orders if type(order) not in (str, int)]:
            faults.append(f"{name}, route {number}: {quoted(wrong[0])} is not an order id. Put it in quotes.")
        elif not isinstance(route.get("locked", False), bool):
            faults.append(
                f'{name}, route {number}: "locked" is {quoted(route["locked"])}. Write true or false, without quotes.'
            )
        else:
            routes.append(GivenRoute([str(order).strip() for order in orders], route.get("locked", False)))
    if faults:
        raise InputError(*faults)
    return GivenPlan(name, routes, record)


def _from_stops(source: Source) -> GivenPlan:
    settings, notes = Settings(), list[str]()
    header = find_header(grids_of(source, "plan", settings, notes), [PLAN_STOPS], settings, "plan")
    if header.lacks(*PLAN_STOPS.known):
        raise InputError(f"{source.name}: this is not a plan. Give plan.json, stops.csv or plan.xlsx.")
    table = table_under(header, [], settings, notes)
    routes: dict[str, list[str]] = {}
    for route, order, kind in zip(*map(table.texts, PLAN_STOPS.known), strict=True):
        order = _ESCAPED.sub("", order) if table.delimiter else order
        orders = routes.setdefault(route, [])
        if kind.casefold() == "pickup" and orders[-1:] != [order]:
            orders.append(order)
    return GivenPlan(source.name, [GivenRoute(orders) for orders in routes.values()], {})


def read_plan(given: Any) -> GivenPlan:
    """From a path, a Plan, or a mapping in the shape of plan.json."""
    if not isinstance(given, str | os.PathLike):
        return _from_record(given.to_dict() if hasattr(given, "to_dict") else given, "the plan")
    source = Source.of(given, "plan")
    if not source.is_workbook:
        text = decode(source.data, source.name)[0]
        if text.lstrip()[:1] in ("{", "[", "") or source.name.lower().endswith(".json"):
            return _from_record(parse_json(text, source.name), source.name)
    return _from_stops(source)
