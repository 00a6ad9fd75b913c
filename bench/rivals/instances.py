"""A VRPLIB instance as one of our days.

Every order is picked up at the depot, and a unit of distance is a km, a minute and one of money. With one
vehicle type, the tariff is twice the direct km, and the detour pays for the rest of the tour.
"""

import json
import math
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import vrplib

from bench.measure import Case
from gpu_aco.model.units import EARTH_RADIUS_M

_FREE = (
    "route.max_orders = 128", "driver.daily_driving_h = 1000", "driver.max_waiting_h = 1000", "cost.stopover_per_h = 0",
    "cost.waiting_per_h = 0", "cost.underfill = [0, 0, 0]",
)  # fmt: skip


def rounding_of(instance: dict[str, Any]) -> str:
    """The family's convention, by PyVRP's name for it."""
    return {"CVRP": "round", "HFVRP": "exact"}.get(instance["type"], "dimacs")


def _fleet(instance: dict[str, Any]) -> list[str]:
    trucks = len(instance["capacity"])
    fixed, rates = (
        instance.get("vehicles_fixed_cost", [0] * trucks),
        instance.get("vehicles_unit_distance_cost", [100] * trucks),
    )
    types = Counter(zip(instance["capacity"], fixed, rates, strict=True))
    lines = ["cost.tariff_fixed = 0", "cost.tariff_per_km = 0", "cost.detour_per_km = 0"]
    lines.append(f"fleet.vehicles = {json.dumps([f't{number}' for number in range(len(types))])}")
    for number, ((capacity, hire, rate), count) in enumerate(types.items()):
        own = f"pallets = {capacity}, fixed = {hire / 100}, per_km = {rate / 100}, count = {count}"
        lines.append(f'vehicles.t{number} = {{goods = ["normal"], start = "P0", end = "P0", {own}}}')
    return lines


def _orders(instance: dict[str, Any], km: np.ndarray) -> list[str]:
    def at(minutes: float) -> datetime:
        return datetime(2026, 3, 10) + timedelta(seconds=round(60 * minutes))

    windows = instance.get("time_window", [(0, 1440)] * len(km))
    service, day, prizes = instance.get("service_time", 0), windows[0][1], instance.get("prize")
    rows = [
        "order_id,kind,place,zone,earliest,latest,pallets,service_min" + ("" if prizes is None else ",outside_cost")
    ]
    for client in range(1, len(km)):
        closes = min(windows[client][1], day - service - km[client, 0]) if "time_window" in instance else day
        load, prize = instance["demand"][client], "" if prizes is None else f",{prizes[client]}"
        rows.append(f"C{client},pickup,P0,P0,{at(0)},{at(day)},{load},0{prize}")
        rows.append(
            f"C{client},delivery,P{client},P{client},{at(windows[client][0])},{at(closes)},{load},{service}{prize}"
        )
    return rows


def as_case(path: Path, folder: Path) -> tuple[Case, float]:
    """With the best known cost, from the .sol file beside it."""
    instance = vrplib.read_instance(path)
    exact = instance["edge_weight"]
    km = {"round": np.floor(exact + 0.5), "exact": exact.round(3), "dimacs": np.floor(exact * 10) / 10}[
        rounding_of(instance)
    ]
    minutes, places = km if "time_window" in instance else np.zeros_like(km), [f"P{place}" for place in range(len(km))]
    files = {"orders.csv": _orders(instance, km), "settings.toml": list(_FREE), "matrix.csv": ["from,to,km,minutes"]}
    for a, *legs in zip(places, km.tolist(), minutes.tolist(), strict=True):
        files["matrix.csv"] += (f"{a},{b},{far},{long}" for b, far, long in zip(places, *legs, strict=True))
    if instance["type"] == "HFVRP":
        files["settings.toml"] += _fleet(instance)
    else:
        files["settings.toml"] += [
            'fleet.vehicles = ["standard"]',
            f"vehicles.standard.pallets = {instance['capacity']}",
        ]
        files["tariffs.csv"] = [
            "from_zone,to_zone,cost",
            *(f"P0,{b},{2 * far}" for b, far in zip(places, km[0], strict=True)),
        ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n")
    best = float(vrplib.read_solution(path.with_suffix(".sol"))["cost"])
    return Case(path.stem, folder), best / (10 if "prize" in instance else 1)


def as_case_by_coordinates(path: Path, folder: Path) -> tuple[Case, float]:
    """A capacitated instance that is too large for a matrix, with its best known cost.

    The depot lies on the equator, and a unit of distance is a metre, so the legs round as the instance's do.
    """
    instance = vrplib.read_instance(path, compute_edge_weights=False)
    degrees = (instance["node_coord"] - instance["node_coord"][0]) * math.degrees(1 / EARTH_RADIUS_M)
    rows = ["order_id,kind,lat,lon,earliest,latest,pallets,service_min"]
    for client, (east, north) in enumerate(degrees[1:], start=1):
        rest = f"2026-03-10 00:00,2026-03-11 00:00,{instance['demand'][client]},0"
        rows += [f"C{client},pickup,0,0,{rest}", f"C{client},delivery,{north:.12f},{east:.12f},{rest}"]
    settings = [
        *_FREE,
        "cost.tariff_fixed = 0",
        "cost.tariff_per_km = 2000",
        "cost.detour_per_km = 1000",
        'fleet.vehicles = ["standard"]',
        f"vehicles.standard.pallets = {instance['capacity']}",
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "orders.csv").write_text("\n".join(rows) + "\n")
    (folder / "settings.toml").write_text("\n".join(settings) + "\n")
    return Case(path.stem, folder), float(vrplib.read_solution(path.with_suffix(".sol"))["cost"])
