"""Warnings where a setting, and not the day, is what keeps a truck from a second load."""

from dataclasses import replace
from itertools import islice, permutations, product

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.routes import Route, turns_of
from gpu_aco.checker.trip import Trip
from gpu_aco.checker.verdict import Audit
from gpu_aco.model.errors import quoted
from gpu_aco.model.rules import LIFO, NESTED

_MOST_TRIED = 60  # second loads. Each is driven by the checker, so a warning may miss a rare case.
_ORDERS_TRIED = 6
_PAPER_LIMITS = {"driving": "driver.daily_driving_h", "waiting": "driver.max_waiting_h"}
_OTHER_RULES = "set driver.rules to 'eu', 'us' or 'none'"


def _broken_rules(driver: Driver, trip: Trip, other: Route) -> set[str]:
    """The fewest, if the truck made that load too, before its own or after it, and its loading allowed that."""
    assert trip.vehicle
    own, added = turns_of(trip.route), turns_of(other)
    vehicle = replace(trip.vehicle, loading=max(LIFO, trip.vehicle.loading))
    broken = ({breach.rule for breach in driver.drive(turns, vehicle).breaches} for turns in (own + added, added + own))
    return min(broken, key=lambda rules: (len(rules - _PAPER_LIMITS.keys()), len(rules)))


def idle_trucks(driver: Driver, found: Audit) -> str | None:
    """Where orders are left out that a counted truck has the time for."""
    if not found.left_out:
        return None
    single = [t for t in found.trips if t.vehicle and t.vehicle.count is not None and t.vehicle.loading == NESTED]
    single.sort(key=lambda trip: trip.starts[-1] - trip.starts[0])
    left_out = found.left_out[:: 1 + len(found.left_out) // _ORDERS_TRIED]
    for trip, order in islice(product(single, left_out), _MOST_TRIED):
        if (broken := _broken_rules(driver, trip, [order])) <= _PAPER_LIMITS.keys():
            return (
                f"Order {quoted(driver.ids[order])} is unplanned, though a truck of type {quoted(trip.vehicle_name)} "
                "is idle at the time: a truck makes only one load. To allow more, set route.loading to 'lifo' or 'any'"
                f"{f', and {_OTHER_RULES}' if broken else ''}."
            )
    return None


def paper_limits(driver: Driver, found: Audit) -> str | None:
    """Where the paper's limit on driving or on waiting is all that stops a second load."""
    if driver.rules.loading == NESTED or driver.day.settings["driver.rules"] != "paper":
        return None
    able = [trip for trip in found.trips if trip.vehicle and trip.vehicle.loading != NESTED]
    able = sorted(able, key=lambda trip: trip.starts[-1] - trip.starts[0])[: _ORDERS_TRIED + 1]
    loads = [(trip, [order]) for trip in able for order in found.left_out[:_ORDERS_TRIED]]
    for trip, other in [*loads, *((trip, other.route) for trip, other in permutations(able, 2))][:_MOST_TRIED]:
        if (broken := _broken_rules(driver, trip, other)) and broken <= _PAPER_LIMITS.keys():
            limits = " and ".join(_PAPER_LIMITS[rule] for rule in sorted(broken))
            return (
                f"The truck of {quoted(driver.ids[trip.orders[0]])} could also take the load of "
                f"{quoted(driver.ids[other[0]])}, but for {limits}. Under the paper's rules "
                f"a truck with several loads never rests, so for such a day {_OTHER_RULES}."
            )
    return None
