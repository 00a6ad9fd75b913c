"""A plan's orders by columns: the way that each goes, and its share of the cost."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gpu_aco.checker.drive import Driver
from gpu_aco.output.calls import Calls
from gpu_aco.output.csv_text import Column, cells_of


def shares(costs: np.ndarray, weights: np.ndarray, truck: np.ndarray) -> np.ndarray:
    """Of each truck's cost, in proportion to its orders' weights, by largest remainder. Ties go to the first.

    `truck` has the number of each order's truck, in ascending order.
    """
    firsts = np.searchsorted(truck, np.arange(len(costs)))
    weights = np.where(np.add.reduceat(weights, firsts)[truck] > 0, weights, 1)
    totals = np.add.reduceat(weights, firsts)[truck]
    fits = int(costs.max(initial=0)) * int(weights.max(initial=0)) < 1 << 63
    products = costs[truck].astype(np.int64 if fits else object) * weights
    wholes, remainders = (products // totals).astype(np.int64), (products % totals).astype(np.int64)
    ranking = np.lexsort((-remainders, truck))
    wholes[ranking] += np.arange(len(truck)) - firsts[truck] < (costs - np.add.reduceat(wholes, firsts))[truck]
    return wholes


def lone_costs(driver: Driver, own: np.ndarray) -> np.ndarray:
    """By the cheaper of a truck of its own and outside; -1 for neither."""
    cheaper, dearer = np.minimum(own, driver.day.outside.price), np.maximum(own, driver.day.outside.price)
    return np.where(cheaper < 0, dearer, cheaper)


def shipment_table(
    driver: Driver,
    own: np.ndarray,
    calls: Calls,
    routes: Mapping[str, Column],
    outside: list[dict[str, Any]],
) -> dict[str, Column]:
    """In the order of the file. An unplanned order has only its id. `outside` is as in plan.json."""
    day, ids = driver.day, [*driver.ids, *driver.day.orders.rejected]
    loads = calls.stops == day.orders.start[day.order_of_stop[calls.stops]]
    riding, truck = day.order_of_stop[calls.stops[loads]], calls.truck[loads]
    by_carrier = [day.numbers[each["order"]] for each in outside]
    cost, alone = np.full((2, len(ids)), np.nan)
    cost[riding] = shares(calls.parts.sum(axis=1), own[riding], truck) / 100
    cost[by_carrier] = [each["cost"] for each in outside]
    alone[: len(own)] = lone_costs(driver, own) / 100

    def at(orders: Any, values: Any) -> list[Any]:
        column = np.full(len(ids), None)
        column[orders] = values
        return column.tolist()

    def of_trucks(name: str) -> list[Any]:
        return at(riding, np.array(cells_of(routes[name]), object)[truck])

    return {
        "order_id": ids,
        "route": of_trucks("route"),
        "carrier": at(by_carrier, [each["carrier"] for each in outside]),
        "cost": cost,
        "lone_cost": np.where(np.isnan(cost), np.nan, alone),
        "truck": of_trucks("truck"),
        "trip": at(riding, calls.trip[loads]),
    }
