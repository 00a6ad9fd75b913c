"""A warning where the plan lives on a tariff that no haulier would accept."""

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.trip import Trip
from gpu_aco.model.errors import quoted

_SHARE = 0.6  # of the lone cost. Under-fill, and the tariffs' own unevenness, explain a smaller difference.


def underpaid_truck(driver: Driver, trips: list[Trip], lone_costs: list[int]) -> str | None:
    """Where a hired truck drives to a far stop, and is paid the tariff of a near one."""
    underfill = max((cost for _, cost in driver.rules.bands), default=0)
    for trip in (trip for trip in trips if len(trip.orders) > 1 and trip.vehicle and not trip.vehicle.is_own):
        order = max(trip.orders, key=lone_costs.__getitem__)
        if trip.cost < _SHARE * (lone_costs[order] - underfill):
            return (
                f"The truck of {quoted(driver.ids[order])} costs {trip.cost / 100:,.2f}, far less than that order "
                f"would alone ({lone_costs[order] / 100:,.2f}), since its tariff is that of a nearer stop. If no "
                "haulier would take that, raise cost.detour_per_km."
            )
    return None
