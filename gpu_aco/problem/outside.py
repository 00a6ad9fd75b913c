"""Each order's outside price: the least of its own column and of what each carrier's rate card asks."""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from gpu_aco.files.rates import UNITS, Card, Lane
from gpu_aco.files.stops.orders import Orders
from gpu_aco.model.errors import InputError
from gpu_aco.model.limits import MAX_MONEY
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import MEASURES, whole

_FACTORS = {"pallets": "rates.kg_per_pallet", "loading_m": "rates.kg_per_loading_m", "volume_m3": "rates.kg_per_m3"}


class Outside(NamedTuple):
    price: np.ndarray  # per order, in cents; -1 for none
    carrier: list[str | None]  # None for the order's own column


def lane_price(lane: Lane, quantity: Fraction) -> int | None:
    """The order's own break at its quantity, and each higher one at its start."""
    _, size, per = UNITS[lane.unit]
    own = sum(each.start * size <= quantity for each in lane.breaks) - 1
    if own >= 0 and lane.breaks[own].rate is None:
        return None
    prices = (
        (max(each.rate * max(quantity, each.start * size) / per, each.minimum) + each.fixed) * (100 + each.fuel_percent)
        for each in lane.breaks[max(0, own) :]
        if each.rate is not None
    )
    return min((math.floor(price + Fraction(1, 2)) for price in prices), default=None)


def _refuse_unknown_measures(card: Card, orders: Orders, settings: Settings) -> None:
    supplied = {
        *orders.measures,
        *("weight_kg" for m, key in _FACTORS.items() if settings[key] and m in orders.measures),
    }
    for lane in (lane for lanes in card.values() for lane in lanes.values()):
        if (measure := UNITS[lane.unit][0]) not in supplied:
            factor = ", or set rates.kg_per_pallet or its like" * (measure == "weight_kg")
            raise InputError(
                f"{lane.where}: it charges by {lane.unit}, but the orders have no {measure}. Add it{factor}."
            )


def outside_prices(orders: Orders, load: np.ndarray, card: Card, settings: Settings) -> Outside:
    own = orders.terms.outside
    found = Outside(np.full(len(orders.ids), -1) if own is None else own.copy(), [None] * len(orders.ids))
    if not card:
        return found
    _refuse_unknown_measures(card, orders, settings)
    millionths = load * 1000
    for measure, key in _FACTORS.items():
        millionths[:, 1] = np.maximum(millionths[:, 1], load[:, MEASURES.index(measure)] * whole(settings[key], 1000))

    @cache
    def lanes_for(origin: str, goal: str) -> list[tuple[str, tuple[str, str]]]:
        ways = ((origin, goal), (origin, "*"), ("*", goal), ("*", "*"))
        closest = ((carrier, next((way for way in ways if way in lanes), None)) for carrier, lanes in card.items())
        return [(carrier, way) for carrier, way in closest if way]

    @cache
    def price_of(carrier: str, way: tuple[str, str], quantity: int) -> int | None:
        return lane_price(card[carrier][way], Fraction(quantity, 10**6))

    priced, zones = {goods.strip().casefold() for goods in settings["rates.goods"]}, orders.zone_names
    for order in np.flatnonzero(np.diff(orders.start) == 2).tolist():
        stop = int(orders.start[order])
        for carrier, way in lanes_for(zones[stop].casefold(), zones[stop + 1].casefold()):
            column = MEASURES.index(UNITS[card[carrier][way].unit][0])
            price = price_of(carrier, way, int(millionths[order, column])) if orders.goods[order] in priced else None
            if price is not None and price > 100 * MAX_MONEY:
                raise InputError(f"{card[carrier][way].where}: this lane asks over {MAX_MONEY:,}. Check its rates.")
            if price is not None and not 0 <= found.price[order] <= price:
                found.price[order], found.carrier[order] = price, carrier
    return found
