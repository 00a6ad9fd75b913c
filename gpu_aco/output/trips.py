"""What a planner sees of a truck beside its cost: its trips, and the km that it drives empty."""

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
