"""The model's settings in whole metres, seconds, cents and thousandths."""

from dataclasses import dataclass
from fractions import Fraction

from gpu_aco.model.settings import Settings
from gpu_aco.model.units import MEASURES, whole

# The settings that decide which routes are feasible and what they cost.
MODEL_KEYS = (
    "windows.", "route.", "travel.", "service.", "driver.", "cost.", "roads.", "fleet.", "vehicles.",
    "colony.roads",
)  # fmt: skip


@dataclass(frozen=True)
class Vehicle:
    name: str
    goods: tuple[str, ...]
    capacity: tuple[int, ...]  # per measure
    factor: int  # ten-thousandths


@dataclass(frozen=True)
class Rules:
    vehicles: tuple[Vehicle, ...]
    max_orders: int
    max_visits: int | None
    max_leg: int | None
    setup: int  # at each visit
    speed: int  # metres an hour
    road_factor: float
    daily_drive: int
    daily_rest: int
    max_wait: int
    tariff_fixed: int
    tariff_rate: int  # thousandths of a cent, per km or per hour
    stop_rate: int
    detour_rate: int
    wait_rate: int
    stop_charge: int  # thousandths of a cent
    visit_charge: int
    bands: tuple[tuple[Fraction, int], ...]  # the top of each band of fill, and its penalty
    roads_before: bool

    @classmethod
    def of(cls, settings: Settings) -> "Rules":
        vehicles = tuple(
            Vehicle(
                name,
                tuple(goods.strip().casefold() for goods in settings[f"vehicles.{name}.goods"]),
                tuple(whole(settings[f"vehicles.{name}.{measure}"], 1000) for measure in MEASURES),
                whole(settings[f"vehicles.{name}.tariff_factor"], 10_000),
            )
            for name in settings.vehicles
        )
        bands = zip(settings["cost.underfill_up_to"], settings["cost.underfill"], strict=True)
        return cls(
            vehicles=vehicles,
            max_orders=settings["route.max_orders"],
            max_visits=settings["route.max_visits"],
            max_leg=None if (km := settings["route.max_leg_km"]) is None else whole(km, 1000),
            setup=whole(settings["service.per_visit_h"], 3600),
            speed=whole(settings["travel.speed_kmh"], 1000),
            road_factor=float(settings["travel.road_factor"]),
            daily_drive=whole(settings["driver.daily_driving_h"], 3600),
            daily_rest=whole(settings["driver.daily_rest_h"], 3600),
            max_wait=whole(settings["driver.max_waiting_h"], 3600),
            tariff_fixed=whole(settings["cost.tariff_fixed"], 100),
            tariff_rate=whole(settings["cost.tariff_per_km"], 100_000),
            stop_rate=whole(settings["cost.stopover_per_h"], 100_000),
            detour_rate=whole(settings["cost.detour_per_km"], 100_000),
            wait_rate=whole(settings["cost.waiting_per_h"], 100_000),
            stop_charge=whole(settings["cost.per_extra_stop"], 100_000),
            visit_charge=whole(settings["cost.per_extra_visit"], 100_000),
            bands=tuple((Fraction(whole(top, 10**6), 10**6), whole(cost, 100)) for top, cost in bands),
            roads_before=settings["colony.roads"] == "before",
        )

    @property
    def goods(self) -> list[str]:
        return list(dict.fromkeys(goods for vehicle in self.vehicles for goods in vehicle.goods))
