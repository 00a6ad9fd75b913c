"""The day on the device: the orders that are to be planned, the fleet and the distances."""

from fractions import Fraction

import numpy as np

from cpu_fallback.bundles import Costing, DayArrays, Places, Routes, Tabling
from gpu_aco.backends.base import Backend
from gpu_aco.engine.index import arrange
from gpu_aco.engine.lookups import upload_lookups
from gpu_aco.engine.money import Money
from gpu_aco.engine.order_arrays import OrderArrays, order_arrays
from gpu_aco.engine.traits import traits_of
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_MONEY
from gpu_aco.model.units import EARTH_RADIUS_M
from gpu_aco.problem.day import Day

_NO_LIMIT = 1 << 30
_MOST_TABLED = 2048  # places; a larger table is no quicker than working a leg out


def _upload_day(day: Day, arrays: OrderArrays, chosen: np.ndarray, lone: np.ndarray, backend: Backend) -> DayArrays:
    rules = day.rules
    fleets = [[vehicle for vehicle in rules.vehicles if goods in vehicle.goods] for goods in rules.goods]
    vehicles = [vehicle for fleet in fleets for vehicle in fleet]
    tops = [Fraction(1), *(top for top, _ in rules.bands)]
    return DayArrays(
        orders=backend.upload(np.column_stack(arrays.rows)[chosen].astype(np.int32)),
        roads=backend.upload(arrays.roads[chosen]),
        lone=backend.upload(lone[chosen]),
        tariff=backend.upload(arrays.tariff[chosen].ravel()),
        fleet_start=backend.upload(np.cumsum([0, *map(len, fleets)]).astype(np.int32)),
        limits=backend.upload(
            np.array([[int(most * top) for most in v.capacity] for v in vehicles for top in tops], np.int32)
        ),
        factor=backend.upload(np.array([vehicle.factor for vehicle in vehicles], np.int64)),
        underfill=backend.upload(np.array([penalty for _, penalty in rules.bands], np.int64)),
        count=len(chosen),
        slots=arrays.tariff.shape[1],
        bands=len(rules.bands),
        max_orders=rules.max_orders,
        max_visits=rules.max_visits or _NO_LIMIT,
        max_leg=_NO_LIMIT if rules.max_leg is None else rules.max_leg,
        setup=rules.setup,
        daily_drive=rules.daily_drive,
        daily_rest=rules.daily_rest,
        max_wait=rules.max_wait,
        stop_rate=rules.stop_rate,
        wait_rate=rules.wait_rate,
        stop_charge=3600 * rules.stop_charge,
        visit_charge=3600 * rules.visit_charge + rules.setup * rules.stop_rate,
        detour_rate=rules.detour_rate,
        tariff_rate=-1 if day.tables.tariffs else rules.tariff_rate,
        tariff_fixed=rules.tariff_fixed * 10**6,
    )


def _upload_places(day: Day, stops: np.ndarray, backend: Backend) -> Places:
    row = column = metres = seconds = np.zeros(1, np.int64)
    if matrix := day.matrix:
        ends, xyz = day.orders.place[stops], np.zeros(3)
        origins, column = np.divmod(matrix.keys, len(matrix.names))
        row = np.searchsorted(origins, np.arange(len(matrix.names) + 1))
        metres, seconds = matrix.values.T
    else:
        # Numbered as they first come, so that near orders have near rows in a table of legs.
        _, firsts, ends = np.unique(day.tables.place[stops.ravel()], return_index=True, return_inverse=True)
        ends = np.argsort(np.argsort(firsts))[ends].reshape(-1, 4)
        xyz = day.tables.vectors.T[stops.ravel()[np.sort(firsts)]].ravel()
    row, column, metres, seconds = (backend.upload(each.astype(np.int32)) for each in (row, column, metres, seconds))
    return Places(
        backend.upload(ends.astype(np.int32)), backend.upload(xyz), row, column, metres, seconds,
        by_matrix=int(matrix is not None),
        tabled=0,
        radius=EARTH_RADIUS_M * day.rules.road_factor,
        speed=float(day.rules.speed),
    )  # fmt: skip


def _costs(backend: Backend, arrays: DayArrays, places: Places, sizes: np.ndarray, orders: np.ndarray) -> np.ndarray:
    cost = backend.empty(len(sizes), "int64")
    start, size, members = (backend.upload(each.astype(np.int32)) for each in (np.cumsum(sizes) - sizes, sizes, orders))
    backend.launch("cost_routes", len(sizes), arrays, places, Routes(start, size, members, cost, size), Costing(cost))
    return backend.download(cost)


class DeviceDay:
    """`source[i]` is the day's number of the engine's order i. `aside` orders are left out."""

    def __init__(self, day: Day, backend: Backend, aside: list[int]) -> None:
        self.host, self.backend = day, backend
        arrays = order_arrays(day)
        self.lone_costs = np.full(len(day.orders.ids), -1)  # by the day's numbers; -1 if unplanned
        if len(chosen := np.flatnonzero(arrays.plausible)):
            alone = _upload_day(day, arrays, chosen, self.lone_costs, backend)
            places = _upload_places(day, arrays.ends[chosen[:1]], backend)
            self.lone_costs[chosen] = _costs(backend, alone, places, np.ones(len(chosen), int), np.arange(len(chosen)))
        if self.lone_costs.max() > MAX_MONEY * 100:
            raise InputError(
                f"Order {quoted(day.orders.ids[self.lone_costs.argmax()])} costs over {MAX_MONEY:,} alone, "
                "which is too large for the arithmetic. Give all money in a larger unit, such as thousands."
            )
        wanted = self.lone_costs >= 0
        wanted[aside] = False
        self.source = np.flatnonzero(wanted)
        self.count = len(self.source)
        if not self.count:
            return
        self.source, self.index = arrange(day, arrays, self.source, backend)
        self.rows = arrays.rows._make(values[self.source] for values in arrays.rows)
        self.traits = traits_of(day, arrays, self.source)
        self.lone = self.lone_costs[self.source]
        self.money, self.lookups = Money(self.lone), upload_lookups(backend)
        self.lone_cost = int(self.lone.sum())
        self.arrays = _upload_day(day, arrays, self.source, self.lone_costs, backend)
        self.places = _upload_places(day, arrays.ends[self.source], backend)
        lightest = np.cumsum(np.sort(self.rows.size)[: day.rules.max_orders])
        self.width = max(2, int((lightest <= np.max(self.rows.room)).sum()))  # no route has more orders
        self.width = min(self.width, day.rules.max_orders)

    def table_legs(self) -> None:
        """Real days have far fewer places than stops."""
        side = len(self.places.row) - 1 if self.places.by_matrix else len(self.places.xyz) // 3
        if side <= _MOST_TABLED and not self.places.tabled:
            job = Tabling(self.backend.empty(side * side, "int32"), self.backend.empty(side * side, "int32"), side)
            self.backend.launch("table_legs", side * side, self.places, job)
            self.places = self.places._replace(metres=job.metres, seconds=job.seconds, tabled=side)

    def costs(self, routes: list[list[int]]) -> np.ndarray:
        """Of routes in the engine's numbers; -1 where one breaks a rule."""
        orders = np.array([order for route in routes for order in route])
        return _costs(self.backend, self.arrays, self.places, np.array(list(map(len, routes))), orders)
