"""Drive the routes of a very large plan on two cores."""

import marshal
import os
from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.routes import Route
from gpu_aco.checker.trip import Trip
from gpu_aco.model.forks import side_by_side

_NAMES = [field.name for field in fields(Trip)]
_VEHICLE = _NAMES.index("vehicle")
_as_row = attrgetter(*("vehicle_name" if name == "vehicle" else name for name in _NAMES))


def drive_in_halves(driver: Driver, routes: Sequence[Route]) -> list[Trip]:
    """For a day with neither legal hours nor a history, whose sound trips hold only numbers and a vehicle.

    A copy of this process drives the second half. `marshal` brings its trips back several times as fast as `pickle`.
    """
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
