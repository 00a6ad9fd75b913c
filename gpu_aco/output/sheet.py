"""A plan as rows, for every file and DataFrame that shows it."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from gpu_aco.checker.drive import PARTS, Driver, Trip
from gpu_aco.model.units import MEASURES

ROUTE_COLUMNS = (
    "route", "orders", "vehicle", "goods", "cost", *PARTS, "km", "driving_min", "waiting_min", "rests", "fill",
    *MEASURES, "start", "end", "road", "waits_too_long", "locked", "visits",
)  # fmt: skip
STOP_COLUMNS = (
    "route", "stop", "order_id", "kind", "place", "zone", "lat", "lon", "earliest", "latest", "km",
    "arrival", "wait_min", "rest_min", "start", "departure", *MEASURES, *(f"load_{m}" for m in MEASURES),
    "locked", "vehicle", "visit",
)  # fmt: skip


@dataclass
class Sheet:
    record: dict[str, Any]  # plan.json
    driver: Driver
    trips: list[Trip]

    def routes(self) -> list[list[Any]]:
        return [[route[column] for column in ROUTE_COLUMNS] for route in self.record["routes"]]

    @cached_property
    def coordinates(self) -> list[tuple[float | None, float | None]]:
        orders = self.driver.day.orders
        pairs = zip(orders.lat.tolist(), orders.lon.tolist(), strict=True)
        return [(None, None) if math.isnan(lat + lon) else (lat, lon) for lat, lon in pairs]

    @cached_property
    def stops(self) -> list[tuple[Any, ...]]:
        """The `load_` columns are what is on board when the truck leaves."""
        driver, orders, where = self.driver, self.driver.day.orders, self.coordinates
        clock, loads, rows = cache(driver.clock), orders.load.tolist(), []
        for route, trip in zip(self.record["routes"], self.trips, strict=True):
            a = b = c = d = 0
            left = trip.starts[0]
            for place, (stop, start, wait, leg) in enumerate(
                zip(trip.stops, trip.starts, trip.waits, trip.legs, strict=True)
            ):
                sign, (p, w, m, v) = 1 if place < trip.collected else -1, loads[stop]
                a, b, c, d = a + sign * p, b + sign * w, c + sign * m, d + sign * v
                rest, left = start - wait - left - leg[1], start + trip.service[place]
                rows.append(
                    (
                        route["route"], place + 1, driver.ids[driver.order_of[stop]],
                        "pickup" if sign > 0 else "delivery", orders.place_names[stop], orders.zone_names[stop],
                        *where[stop], clock(driver.earliest[stop]), clock(driver.latest[stop]), leg[0] / 1000,
                        clock(start - wait), round(wait / 60, 2), round(rest / 60, 2), clock(start), clock(left),
                        p / 1000, w / 1000, m / 1000, v / 1000, a / 1000, b / 1000, c / 1000, d / 1000,
                        route["locked"], route["vehicle"], trip.visits[place],
                    )
                )  # fmt: skip
        return rows
