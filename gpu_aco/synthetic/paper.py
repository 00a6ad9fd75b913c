"""A synthetic day after section 4.1 of the paper, on real Spanish towns."""

import csv
import math
import os
from datetime import datetime, timedelta
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gpu_aco.model.arguments import SEED_RANGE, whole_argument
from gpu_aco.model.errors import InputError
from gpu_aco.model.geometry import angle_between, unit_vectors
from gpu_aco.model.limits import MAX_ORDERS
from gpu_aco.model.setting_keys import KEYS
from gpu_aco.model.units import EARTH_RADIUS_M, MEASURES
from gpu_aco.output.atomic import write_set
from gpu_aco.output.csv_text import csv_bytes

_DAY = datetime(2026, 3, 10)
_SIDE = 3  # the most pickups, and the most deliveries, of an order
_NEIGHBOURS = 8  # a further stop is in one of so many towns nearest to the first
_SAME_DAY_KM = 400
_COLUMNS = ("order_id", "kind", "place", "lat", "lon", "zone", "earliest", "latest", *MEASURES, "goods")


class Towns(NamedTuple):
    zone: np.ndarray
    name: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    trade: np.ndarray  # its weight among the stops
    km: np.ndarray  # between each two


class Dice:
    """Only uniform doubles are drawn, since numpy may change how it derives its other distributions."""

    def __init__(self, seed: int) -> None:
        self.uniform = np.random.Generator(np.random.PCG64(seed % (1 << 64))).random

    def between(self, low: np.ndarray | int, high: np.ndarray | int, shape: int | tuple[int, ...]) -> np.ndarray:
        return low + (self.uniform(shape) * (high - low + 1)).astype(np.int64)

    def pick(self, weights: np.ndarray | list[int], shape: int | tuple[int, ...]) -> np.ndarray:
        ends = np.cumsum(weights)
        return np.searchsorted(ends, self.uniform(shape) * ends[-1], side="right")


def _data(name: str) -> bytes:
    return resources.files("gpu_aco.data").joinpath(name).read_bytes()


def _km(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return angle_between(a, b) * (EARTH_RADIUS_M / 1000)


def _towns() -> Towns:
    zone, name, lat, lon, people = np.array(list(csv.reader(_data("towns.csv").decode().splitlines()))[1:]).T
    vectors = unit_vectors(lat.astype(float), lon.astype(float))
    km = np.rint(_km(vectors[:, :, None], vectors[:, None, :])).astype(np.int64)
    # People to the power 3/4, in whole numbers: freight is less concentrated than population.
    trade = np.array([math.isqrt(math.isqrt(int(count) ** 3)) for count in people])
    return Towns(zone, name, lat.astype(float), lon.astype(float), trade, km)


def _tariffs(towns: Towns) -> list[tuple[str, str, int]]:
    """The default tariff on the mean distance between the stops of two zones."""
    zones = sorted(set(towns.zone.tolist()))
    trade = np.array([towns.trade * (towns.zone == zone) for zone in zones])
    km = (trade @ towns.km @ trade.T) / np.outer(trade.sum(axis=1), trade.sum(axis=1))
    cost = np.rint(KEYS["cost.tariff_fixed"].default + KEYS["cost.tariff_per_km"].default * km)
    return [(a, b, int(cost[i, j])) for i, a in enumerate(zones) for j, b in enumerate(zones)]


def _windows(dice: Dice, used: np.ndarray, far: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Minutes from midnight. Each further stop on a side opens an hour and a half after the one before."""
    count = len(far)
    band = dice.pick([50, 30, 20], count)
    pickup = dice.between(np.array([24, 36, 44])[band], np.array([35, 43, 52])[band], count)  # quarter hours
    delivery = dice.between(np.where(far, 96 + 24, 68), np.where(far, 96 + 52, 84), count)
    earliest = 15 * np.stack([pickup, delivery], axis=1)[:, :, None] + 90 * np.arange(_SIDE)
    return earliest, earliest + np.array([60, 90, 120])[dice.pick([40, 30, 30], used.shape)]


def _can_ship(earliest: np.ndarray, latest: np.ndarray, km: np.ndarray, pallets: np.ndarray) -> np.ndarray:
    """Under the default rules, with a minute to spare on every leg. An unused stop has no pallets."""
    fixed, per_pallet, speed, daily, rest = (
        KEYS[key].default
        for key in ("service.fixed_h", "service.per_pallet_h", "travel.speed_kmh", "driver.daily_driving_h",
                    "driver.daily_rest_h")
    )  # fmt: skip
    used = pallets > 0
    driving = (km * 60 / speed + 1) * used
    driving[:, 0, 0] = 0
    driving[:, 1, 0] += driving.sum(axis=(1, 2)) // (daily * 60) * rest * 60
    now, punctual = np.zeros(len(km)), np.ones(len(km), bool)
    for side, place in np.ndindex(2, _SIDE):
        at = np.s_[:, side, place]
        start = np.maximum(now + driving[at], earliest[at])
        punctual &= (start <= latest[at]) | ~used[at]
        now = np.where(used[at], start + 60 * (fixed + per_pallet * pallets[at]), now)
    return punctual


def _orders(count: int, dice: Dice, towns: Towns, multi_stop: float) -> list[tuple[object, ...]]:
    """Arrays are by order, side (pickups, deliveries) and stop. An unused stop stands where the last one did."""
    shape, places = (count, 2, _SIDE), np.arange(_SIDE)
    size = dice.pick([45, 35, 20], count)
    total = dice.between(np.array([1, 11, 24])[size], np.array([10, 23, 33])[size], count)
    chilled = dice.uniform(count) < 0.3
    pattern = dice.between(1, _SIDE * _SIDE - 1, count) * (dice.uniform(count) < multi_stop)
    stops = np.minimum(1 + np.stack(np.divmod(pattern, _SIDE), axis=1), total[:, None])[:, :, None]
    used = places < stops
    pallets = (total[:, None, None] // stops + (places < total[:, None, None] % stops)) * used

    anchor = dice.pick(towns.trade, (count, 2))
    while (same := anchor[:, 0] == anchor[:, 1]).any():
        anchor[same, 1] = dice.pick(towns.trade, int(same.sum()))
    nearest = np.argsort(towns.km, axis=1, kind="stable")[:, :_NEIGHBOURS]
    town = np.where(
        places > 0, nearest[anchor[:, :, None], dice.between(0, _NEIGHBOURS - 1, shape)], anchor[:, :, None]
    )
    lat, lon = (
        np.take_along_axis(np.round(of[town] + (dice.uniform(shape) - 0.5) * 0.04, 5), np.minimum(places, stops - 1), 2)
        for of in (towns.lat, towns.lon)
    )
    vectors = unit_vectors(lat.reshape(count, -1), lon.reshape(count, -1))
    km = _km(np.roll(vectors, 1, axis=2), vectors).reshape(shape)  # to each stop

    earliest, latest, left = np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.arange(count)
    for turn in range(10_000):
        earliest[left], latest[left] = _windows(dice, used[left], km[left, 1, 0] >= _SAME_DAY_KM)
        latest[left] += 15 * (turn // 100)  # no draw suits the very longest trips with many stops
        if not len(left := left[~_can_ship(earliest[left], latest[left], km[left], pallets[left])]):
            break

    order, side, _ = np.nonzero(used)
    kg, litres = dice.between(250, 720, count)[order], dice.between(120, 280, count)[order]
    clock = np.array([f"{_DAY + timedelta(minutes=minute):%Y-%m-%d %H:%M}" for minute in range(latest.max() + 1)])
    ids = np.array([f"O{number:0{max(5, len(str(count)))}}" for number in range(1, count + 1)])
    load = pallets[used]
    columns = (
        ids[order], np.array(["pickup", "delivery"])[side], towns.name[town[used]], lat[used], lon[used],
        towns.zone[town[used]], clock[earliest[used]], clock[latest[used]],
        load, load * kg, load * 4 / 10, load * litres / 100, np.where(chilled[order], "refrigerated", "normal"),
    )  # fmt: skip
    return list(zip(*(column.tolist() for column in columns), strict=True))


def generate(orders: int, out: str | os.PathLike[str], *, seed: int = 0, multi_stop: float = 0.0) -> None:
    """Write orders.csv, tariffs.csv and roads.csv to a folder. Every order can ship alone.

    `multi_stop` is the share of orders that get up to three pickups and three deliveries.
    """
    count = whole_argument("The number of orders", orders, 1, MAX_ORDERS)
    if not 0 <= multi_stop <= 1:
        raise InputError(f"The multi-stop share is {multi_stop!r}; make it a number from 0 to 1.")
    dice, towns = Dice(whole_argument("seed", seed, *SEED_RANGE)), _towns()
    files = {
        "orders.csv": csv_bytes(_COLUMNS, _orders(count, dice, towns, multi_stop)),
        "tariffs.csv": csv_bytes(("from_zone", "to_zone", "cost"), _tariffs(towns)),
        "roads.csv": _data("roads.csv"),
    }
    write_set(Path(out), {name: data.replace(b"\r\n", b"\n") for name, data in files.items()})
