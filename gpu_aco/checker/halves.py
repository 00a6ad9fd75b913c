"""Drive the routes of a very large plan on two cores."""

import marshal
import os
from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.routes import Route
from gpu_aco.checker.trip import Trip
from gpu_aco.model.forks import can_fork, side_by_side

_NAMES = [field.name for field in fields(Trip)]
_VEHICLE = _NAMES.index("vehicle")
_as_row = attrgetter(*("vehicle_name" if name == "vehicle" else name for name in _NAMES))


def suits_halves(driver: Driver) -> bool:
    """With neither legal hours nor a history, a sound trip holds only numbers and a vehicle."""
    return not driver.rules.law and not driver.pinned and can_fork() and hasattr(os, "memfd_create")


def drive_in_halves(driver: Driver, routes: Sequence[Route]) -> list[Trip]:
    """A copy of this process drives the second half. Its trips come back by `marshal`, which is quick on numbers."""
    middle, trips = len(routes) // 2, list[Trip]()
    with open(os.memfd_create("trips"), "w+b") as file:

        def drive_second_half() -> None:
            rows = [None if (trip := driver.drive(route)).breaches else _as_row(trip) for route in routes[middle:]]
            file.seek(0)
            file.write(marshal.dumps(rows, 2))  # later versions spend their time on shared objects
            file.flush()

        side_by_side(lambda: trips.extend(map(driver.drive, routes[:middle])), drive_second_half)
        file.seek(0)
        rows = marshal.loads(file.read())
    vehicles = {vehicle.name: vehicle for vehicle in driver.rules.vehicles}
    for route, row in zip(routes[middle:], rows, strict=True):
        trips.append(Trip(*row) if row else driver.drive(route))
        if row:
            trips[-1].vehicle = vehicles[row[_VEHICLE]]
    return trips
