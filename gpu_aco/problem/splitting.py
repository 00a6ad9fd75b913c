"""Split each order that no vehicle can hold into full loads and the rest."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gpu_aco.files.stops.orders import Orders
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_ORDERS
from gpu_aco.model.rules import Vehicle


def _full_share(load: list[int], vehicle: Vehicle) -> Fraction:
    share = min(Fraction(most, own) for most, own in zip(vehicle.capacity, load, strict=True) if own)
    pallets, part = divmod(load[0], 1000)
    return Fraction(math.floor(share * pallets), pallets) if pallets and not part else share


def _count(share: Fraction) -> int:
    return -(-share.denominator // share.numerator)


def _shares(orders: Orders, vehicles: tuple[Vehicle, ...]) -> dict[int, Fraction]:
    """Of each order to be split, the share that is a full load."""
    shares, loads = {}, orders.load[orders.start[:-1]]
    suspects = (np.diff(orders.start) == 2) & (loads > np.min([v.capacity for v in vehicles], axis=0)).any(axis=1)
    for order in np.flatnonzero(suspects).tolist():
        needs = orders.terms.needs[order] if orders.terms.needs else ()
        able = [v for v in vehicles if orders.goods[order] in v.goods and v.has.issuperset(needs) and v.count != 0]
        own = [share for vehicle in able if (share := _full_share(loads[order].tolist(), vehicle))]
        if own and max(own) < 1:
            shares[order] = min(own, key=_count)
    return shares


def _parts(total: int, share: Fraction) -> list[int]:
    """Rounded so that they add up. A figure below 0 is none, and stays so."""
    ends = [math.floor(total * min(Fraction(1), share * part) + Fraction(1, 2)) for part in range(_count(share) + 1)]
    return np.diff(ends).tolist() if total >= 0 else [total] * (len(ends) - 1)


def split_oversize(orders: Orders, vehicles: tuple[Vehicle, ...], file: str, notes: list[str]) -> Orders:
    if not (shares := _shares(orders, vehicles)):
        return orders
    copies = np.ones(len(orders.ids), np.int64)
    copies[list(shares)] = [_count(share) for share in shares.values()]
    if copies.sum() > MAX_ORDERS:
        raise InputError(
            f"{file}: split, it has {copies.sum():,} orders, and the limit is {MAX_ORDERS:,}. Check the units."
        )
    source = np.repeat(np.arange(len(copies)), copies)
    sizes = np.diff(orders.start)[source]
    start = np.concatenate([[0], np.cumsum(sizes)])
    stops = np.arange(start[-1]) + np.repeat(orders.start[source] - start[:-1], sizes)
    per_stop = ("place", "zone", "lat", "lon", "earliest", "latest", "load", "service")
    split = replace(
        orders,
        ids=[orders.ids[order] for order in source.tolist()],
        goods=[orders.goods[order] for order in source.tolist()],
        start=start,
        pickups=orders.pickups[source],
        place_names=[orders.place_names[stop] for stop in stops.tolist()],
        zone_names=[orders.zone_names[stop] for stop in stops.tolist()],
        terms=orders.terms.of(source, stops),
        **{name: getattr(orders, name)[stops] for name in per_stop},
    )
    taken, firsts = {*orders.ids, *orders.rejected}, np.cumsum(copies) - copies
    for order, share in shares.items():
        low, high = firsts[order], firsts[order] + copies[order]
        split.ids[low:high] = names = [f"{orders.ids[order]}/{part + 1}" for part in range(copies[order])]
        for name in taken.intersection(names):
            raise InputError(
                f"{file}: a part of order {quoted(orders.ids[order])} is called "
                f"{quoted(name)}, as another order is. Rename that one."
            )
        if split.terms.outside is not None:
            split.terms.outside[low:high] = _parts(int(split.terms.outside[low]), share)
        for values in (each for each in (*split.load.T, split.service, split.terms.late_rate) if each is not None):
            for stop in (start[low], start[low] + 1):
                values[stop : start[high] : 2] = _parts(int(values[stop]), share)
    notes.append(f"{file}: {len(shares):,} oversize order(s) are split into {copies[list(shares)].sum():,} parts.")
    return split
