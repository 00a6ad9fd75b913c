"""Pickup and delivery instances as our days, and their published plans.

A unit of distance is a km and one of money. A unit of time is ten minutes, so that whole seconds lose next to nothing.
"""

import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import vrplib

from bench.measure import Case

TRUCK_COST = 10_000  # so that Li and Lim's instances go by trucks first, and then by km
_UNIT_SECONDS = 600


class Instance(NamedTuple):
    """Place 0 is the depot."""

    metres: np.ndarray  # per pair of places
    seconds: np.ndarray  # likewise
    stops: np.ndarray  # per order, for its pickup and its delivery: the place, the window's ends and the service
    loads: np.ndarray  # per order
    capacity: int
    closes: int  # seconds: the depot's last moment
    trucks: int  # that there are


def _with_legs(xy: np.ndarray, decimals: int | None, stops: list[Any], *others: Any) -> Instance:
    units = np.hypot(*(xy[:, None] - xy).T)
    units = units if decimals is None else np.floor(units * 10**decimals) / 10**decimals
    seconds, in_seconds = np.floor(units * _UNIT_SECONDS + 1e-6), np.array(stops) * [1, *[_UNIT_SECONDS] * 3]
    return Instance(
        np.rint(1000 * units).astype(np.int64), seconds.astype(np.int64), in_seconds.astype(np.int64), *others
    )


def read_li_lim(path: Path, solution: Path) -> tuple[Instance, list[list[int]]]:
    """With the solution's routes, each of which names its orders twice."""
    trucks, capacity, _ = path.read_text().split(maxsplit=3)[:3]
    _, x, y, load, opens, closes, service, _, partner = np.loadtxt(path, skiprows=1).astype(np.int64).T
    pairs = [(pickup, partner[pickup]) for pickup in np.flatnonzero(partner).tolist()]
    stops = [[(node, opens[node], closes[node], service[node]) for node in pair] for pair in pairs]
    others = load[partner > 0], int(capacity), int(closes[0]) * _UNIT_SECONDS, int(trucks)
    order_of = {node: order for order, pair in enumerate(pairs) for node in pair}
    lines = re.findall(r"Route\s*\d+\s*:(.*)", solution.read_text())
    return _with_legs(np.column_stack([x, y]), None, stops, *others), [
        [order_of[int(node)] for node in line.split()] for line in lines
    ]


def read_multi_trip(path: Path) -> tuple[Instance, list[list[int]]]:
    """Each order is loaded at the depot from its release on. A trip is loaded in the reverse of its deliveries."""
    given = vrplib.read_instance(path, compute_edge_weights=False)
    windows, clients = given["time_window"], range(1, given["dimension"])
    stops = [
        [(0, given["release_time"][each], windows[0][1], 0), (each, *windows[each], given["service_time"])]
        for each in clients
    ]
    others = given["demand"][1:], given["capacity"], int(windows[0][1]) * _UNIT_SECONDS, given["vehicles"]
    routes = []
    for line in re.findall(r"Route #\d+:(.+)", path.with_suffix(".sol").read_text()):
        trips = ([int(client) - 1 for client in trip.split()] for trip in line.split(" 0 "))
        routes.append([order for trip in trips for order in (*reversed(trip), *trip)])
    return _with_legs(given["node_coord"], 1, stops, *others), routes


def as_plan(routes: list[list[int]]) -> dict[str, Any]:
    return {"routes": [{"sequence": [f"R{order}" for order in route]} for route in routes if route]}


def as_case(instance: Instance, folder: Path, loading: str, is_counted: bool) -> Case:
    """Its trucks are either counted and free, or as many as it takes at TRUCK_COST."""

    def at(seconds: int) -> datetime:
        return datetime(2026, 3, 10) + timedelta(seconds=seconds)

    orders = ["order_id,kind,place,earliest,latest,service_min,pallets"]
    for order, (own, load) in enumerate(zip(instance.stops.tolist(), instance.loads.tolist(), strict=True)):
        for kind, (place, opens, closes, service) in zip(("pickup", "delivery"), own, strict=True):
            orders.append(f"R{order},{kind},P{place},{at(opens)},{at(closes)},{service / 60},{load}")
    matrix = ["from,to,km,minutes"]
    for a, legs in enumerate(zip(instance.metres.tolist(), instance.seconds.tolist(), strict=True)):
        matrix += (f"P{a},P{b},{m / 1000},{s / 60:.3f}" for b, (m, s) in enumerate(zip(*legs, strict=True)) if a != b)
    settings = [
        f'route.loading = "{loading}"',
        "route.max_orders = 128",
        'driver.rules = "none"',
        'fleet.vehicles = ["standard"]',
        "[vehicles.standard]",
        "own = true",
        f"pallets = {instance.capacity}",
        "per_km = 1",
        f"count = {instance.trucks}" if is_counted else f"fixed = {TRUCK_COST}",
        'start = "P0"',
        'end = "P0"',
        f'earliest = "{at(0)}"',
        f'latest = "{at(instance.closes)}"',
    ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in (("orders.csv", orders), ("matrix.csv", matrix), ("settings.toml", settings)):
        (folder / name).write_text("\n".join(lines) + "\n")
    return Case(folder.name, folder)
