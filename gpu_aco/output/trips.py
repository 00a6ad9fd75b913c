"""What a planner sees of a truck beside its cost: its name, its trips, and the km that it drives empty."""

from collections.abc import Mapping, Sequence
from itertools import count

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.routes import is_nested
from gpu_aco.checker.trip import Trip


def trip_numbers(trip: Trip) -> dict[int, int]:
    """Per order, the number of its trip. It counts up each time that the empty truck loads."""
    if is_nested(trip.route):
        return dict.fromkeys(trip.orders, 1)
    numbers, on_board, number = {}, 0, 0
    for turn in trip.route:
        if turn >= 0:
            numbers[turn] = number = number + (not on_board)
        on_board += 1 if turn >= 0 else -1
    return numbers


def empty_metres(driver: Driver, trip: Trip) -> int:
    """From and to the base, and from one trip to the next."""
    metres = trip.out[0] + trip.home[0]
    if not trip.collected:
        numbers = list(map(trip_numbers(trip).__getitem__, map(driver.order_of.__getitem__, trip.stops)))
        metres += sum(leg[0] for leg, a, b in zip(trip.legs[1:], numbers, numbers[1:], strict=False) if a != b)
    return metres


def truck_names(
    driver: Driver, trips: Sequence[Trip], numbers: Sequence[int], kept: Mapping[int, str]
) -> list[str | int]:
    """Per route, a name from the fleet table, or else a number. `kept` has earlier ones, by a route's first order."""
    fleet, type_of = driver.day.tables.fleet, driver.day.type_of_truck
    if not fleet and not kept:
        return list(numbers)
    names: dict[int, str | int] = {}
    used: set[str | int] = set()
    for place, trip in enumerate(trips):
        earlier = kept.get(trip.orders[0], "")
        is_number = trip.vehicle_name not in fleet and earlier.isascii() and earlier.isdigit() and len(earlier) < 10
        name = int(earlier) if is_number else earlier
        if (is_number or type_of.get(earlier) == trip.vehicle_name) and name not in used:
            names[place] = name
            used.add(name)
    unused = {vehicle: [name for name in reversed(own.trucks) if name not in used] for vehicle, own in fleet.items()}
    further = (number for number in count(len(trips) + 1) if number not in used and str(number) not in type_of)
    for place, (trip, number) in enumerate(zip(trips, numbers, strict=True)):
        if place not in names and unused.get(trip.vehicle_name):
            names[place] = unused[trip.vehicle_name].pop()
        elif place not in names:
            names[place] = next(further) if number in used or str(number) in type_of else number
    return [names[place] for place in range(len(trips))]
