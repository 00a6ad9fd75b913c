"""Settings whose defaults are the paper's, with values that suit most companies better."""

from typing import Any, NamedTuple

from gpu_aco.model.settings import Settings
from gpu_aco.model.units import MEASURES
from gpu_aco.problem.day import Day
from gpu_aco.problem.doubts import ROAD_FACTOR, tariff_per_km


class Offer(NamedTuple):
    reason: str
    values: dict[str, Any]
    is_asked: bool = False  # on a terminal


def offers(settings: Settings, day: Day | None) -> list[Offer]:
    """None of them repeats a setting that is given, or concerns what the day does not use."""
    has_tariffs = bool(day and day.tables.tariffs)
    rate = (day and tariff_per_km(day)) or settings["cost.tariff_per_km"]
    own_rates = {} if has_tariffs else {key: settings[key] for key in ("cost.tariff_fixed", "cost.tariff_per_km")}
    roads = {} if day and day.matrix else {"travel.road_factor": ROAD_FACTOR}
    is_hired = not day or not all(vehicle.is_own for vehicle in day.rules.vehicles)
    sizes = {f"vehicles.standard.{measure}": settings[f"vehicles.standard.{measure}"] for measure in MEASURES}
    every = [
        Offer("Roads are about a fifth longer than the straight line.", roads, True),
        Offer(
            "The default is an hour for each order at each stop. This is 20 minutes for a visit, and 6 for an order.",
            {"service.per_visit_h": 0.33, "service.fixed_h": 0.1},
            True,
        ),
        Offer(
            "What a hired truck costs. Keep cost.detour_per_km near "
            f"{'the tariffs' if has_tariffs else 'cost.tariff_per_km'}.",
            own_rates | {"cost.detour_per_km": float(f"{max(rate, 0):.3g}")} if is_hired else {},
        ),
        Offer("Legal driving hours: eu or us.", {"driver.rules": "eu"}),
        Offer("Split an order that no truck can hold.", {"orders.split_oversize": True}),
        Offer("A truck's size.", {} if day and day.tables.fleet else sizes),
    ]
    new = (each._replace(values={k: v for k, v in each.values.items() if k not in settings.given}) for each in every)
    return [each for each in new if each.values]
