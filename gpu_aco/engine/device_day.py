"""The day on the device: the orders that are to be planned, the fleet and the distances."""

import copy
import time
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cpu_fallback.bundles import Costing, DayArrays, Places, Routes, Stops, Tabling
from gpu_aco.backends.base import Backend
from gpu_aco.engine.fleet import edition_of, needs_walks
from gpu_aco.engine.index import arrange
from gpu_aco.engine.lookups import upload_lookups
from gpu_aco.engine.money import Money
from gpu_aco.engine.order_arrays import OrderArrays, order_arrays
from gpu_aco.engine.traits import traits_of
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_MONEY
from gpu_aco.model.rules import NO_LIMIT
from gpu_aco.model.units import EARTH_RADIUS_M, narrowed
from gpu_aco.problem.day import Day
from gpu_aco.timing.stops import StopTables, stops_bundle

_STRANDED = 8  # times the dearest lone cost: what the ants charge for an order that does not ship
_ANY_COST = 1 << 55  # cents: above any route's cost, and the sum over a route that the search can list fits 64 bits
_BRIEF_SECONDS = 0.05
_MOST_TABLED = 2048  # places; a larger table is no quicker than working a leg out


World = tuple[DayArrays, Places, Stops]


class Costs(NamedTuple):
    """Per route, in cents."""

    cost: np.ndarray  # -1 where it breaks a rule, or the scheduler has found no timeline
    floor: np.ndarray  # the same, except where the scheduler is in doubt: then the least that it might cost


def _upload_day(day: Day, arrays: OrderArrays, chosen: np.ndarray, lone: np.ndarray, backend: Backend) -> DayArrays:
    rules, fleets, law = day.rules, arrays.fleet.families, day.rules.law
    vehicles = [vehicle for fleet in fleets for vehicle in fleet]
    tops = [Fraction(1), *(top for top, _ in rules.bands)]
    return DayArrays(
        orders=backend.upload(narrowed(np.column_stack(arrays.rows)[chosen])),
        roads=backend.upload(arrays.roads[chosen]),
        lone=backend.upload(lone[chosen]),
        tariff=backend.upload(arrays.tariff[chosen].ravel()),
        fleet_start=backend.upload(np.cumsum([0, *map(len, fleets)]).astype(np.int32)),
        limits=backend.upload(
            np.array([[int(most * top) for most in v.capacity] for v in vehicles for top in tops], np.int32)
        ),
        factor=backend.upload(np.array([vehicle.factor for vehicle in vehicles], np.int64)),
        underfill=backend.upload(np.array([penalty for _, penalty in rules.bands], np.int64)),
        halt=backend.halt,
        count=len(chosen),
        slots=arrays.tariff.shape[1],
        bands=len(rules.bands),
        max_orders=rules.max_orders,
        max_visits=rules.max_visits or NO_LIMIT,
        max_leg=NO_LIMIT if rules.max_leg is None else rules.max_leg,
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
        metre_rate=rules.detour_rate + min(vehicle.km_rate for vehicle in vehicles),
        kinds=backend.upload(narrowed(arrays.fleet.kinds)),
        fixed=backend.upload(np.array([vehicle.fixed for vehicle in vehicles], np.int64)),
        km_rate=backend.upload(np.array([vehicle.km_rate for vehicle in vehicles], np.int64)),
        bases=backend.upload(arrays.bases[chosen if backend.edition else chosen[:1]].reshape(-1, 3)),
        min_orders=rules.min_orders,
        groups=(1 << len(rules.groups)) - 1 or -1,
        counted=len(arrays.fleet.counted),
        stranded=0,
        loose=int(needs_walks(day) or bool(day.bases)),
        shift_drive=law.shift_drive if law else 0,
        shift_rest=law.rest if law else 0,
        rest_cost=law.rest_cost if law else 0,
    )


def _upload_places(day: Day, arrays: OrderArrays, chosen: np.ndarray, backend: Backend) -> tuple[Places, Stops]:
    walks, count = needs_walks(day), 4 * len(chosen)
    stops = np.append(arrays.ends[chosen], np.arange(len(day.service) * walks))
    row = column = metres = seconds = np.zeros(1, np.int64)
    if matrix := day.matrix:
        ends, xyz = day.orders.place[stops], np.zeros(3)
        origins, column = np.divmod(matrix.keys, len(matrix.names))
        row = np.searchsorted(origins, np.arange(len(matrix.names) + 1))
        metres, seconds = matrix.values.T
    else:
        # Numbered as they first come, so that near orders have near rows in a table of legs.
        _, firsts, ends = np.unique(day.tables.place[stops], return_index=True, return_inverse=True)
        ends = np.argsort(np.argsort(firsts))[ends]
        xyz = day.tables.vectors.T[stops[np.sort(firsts)]].ravel()
    row, column, metres, seconds = (backend.upload(narrowed(each)) for each in (row, column, metres, seconds))
    places = Places(
        backend.upload(ends[:count].reshape(-1, 4).astype(np.int32)), backend.upload(xyz), row, column, metres, seconds,
        by_matrix=int(matrix is not None),
        tabled=0,
        radius=EARTH_RADIUS_M * day.rules.road_factor,
        speed=float(day.rules.speed),
    )  # fmt: skip
    tables = StopTables(np.zeros((1, 3)), np.zeros((1, 6)), np.zeros(1), np.zeros(1), np.zeros(2))
    if walks:
        times, terms, origin = arrays.times, day.orders.terms, int(day.earliest.min())
        rate = np.zeros_like(day.service) if terms.late_rate is None else terms.late_rate
        rows = (ends[count:], times.earliest - origin, times.latest - origin, day.service, times.low, times.high)
        tables = StopTables(
            spans=arrays.ends[chosen][:, [0, 2, 3]] + [0, 0, 1],
            rows=np.column_stack(rows),
            late_rate=rate,
            due=np.where(rate > 0, (0 if terms.due is None else terms.due) - origin, 0),
            openings=times.moments.ravel() - origin,
        )
    return places, stops_bundle(backend, day.rules, walks, tables)


def _costs(
    backend: Backend, world: World, sizes: np.ndarray, orders: np.ndarray, banned: int, tick: Callable[[], None]
) -> Costs:
    """Driving a route stop by stop may be slow, so such launches start small, and grow while they are brief."""
    job = Costing(backend.empty(len(sizes), "int64"), backend.empty(len(sizes), "int64"), banned)
    start, size, members = (backend.upload(each.astype(np.int32)) for each in (np.cumsum(sizes) - sizes, sizes, orders))
    done, count = 0, backend.width if world[2].walks else len(sizes)
    while done < len(sizes):
        if done:
            tick()
        began, part = time.monotonic(), slice(done, done + count)
        routes = Routes(start[part], size[part], members, job.cost[part], size[part])
        backend.launch(
            "cost_routes", len(routes.size), *world, routes, Costing(job.cost[part], job.floor[part], banned)
        )
        backend.wait()
        done += count
        count *= 4 if time.monotonic() - began < _BRIEF_SECONDS else 1
    return Costs(backend.download(job.cost), backend.download(job.floor))


def costs_alone(day: Day, arrays: OrderArrays, backend: Backend, tick: Callable[[], None]) -> tuple[Costs, Costs]:
    """Each order on a truck of its own: of any type, and of a type with no count."""
    chosen = np.flatnonzero(arrays.plausible)
    any_type, uncounted = (Costs(*np.full((2, len(arrays.ends)), -1)) for _ in range(2))
    if len(chosen):
        places = _upload_places(day, arrays, chosen if needs_walks(day) else chosen[:1], backend)
        world = (_upload_day(day, arrays, chosen, any_type.cost, backend), *places)
        routes = np.ones_like(chosen), np.arange(len(chosen))
        any_type.cost[chosen], any_type.floor[chosen] = found = _costs(backend, world, *routes, 0, tick)
        if arrays.fleet.counted:
            found = _costs(backend, world, *routes, -1, tick)
        uncounted.cost[chosen], uncounted.floor[chosen] = found
    if (dearest := np.maximum(any_type.cost, uncounted.cost)).max() > MAX_MONEY * 100:
        raise InputError(
            f"Order {quoted(day.orders.ids[dearest.argmax()])} costs over {MAX_MONEY:,} alone, "
            "which is too large for the arithmetic. Give all money in a larger unit, such as thousands."
        )
    return any_type, uncounted


def _cheaper(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Of two costs, where -1 is none."""
    return np.where(np.minimum(a, b) < 0, np.maximum(a, b), np.minimum(a, b))


class DeviceDay:
    """`source[i]` is the day's number of the engine's order i.

    It leaves out the `aside` orders, whose trucks are `taken`, and those that no truck can take alone.
    """

    def __init__(
        self,
        day: Day,
        backend: Backend,
        aside: list[int],
        taken: Mapping[str, int] | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self.host, self.backend = day, backend
        backend.use(edition_of(day))
        arrays = order_arrays(day, tick)
        self.counted = arrays.fleet.counted
        self.spare = np.array([(v.count or 0) - (taken or {}).get(v.name, 0) for v in self.counted], np.int32)
        (self.own_costs, own_floors), (free, _) = costs_alone(day, arrays, backend, tick)  # by the day's numbers
        wanted, outside = self.own_costs >= 0, day.outside.price
        free_to_go = np.ones(len(wanted), bool)
        free_to_go[aside] = False
        self.beyond = int(outside[free_to_go & ~wanted & (outside >= 0)].sum())  # the cost of what must go outside
        self.source = np.flatnonzero(wanted & free_to_go)
        # Where the scheduler is in doubt, an order alone may cost less than we take it to, or may ship after all.
        doubts = _cheaper(self.own_costs, outside) - _cheaper(own_floors, outside)
        self.lone_doubt = int(doubts[self.source].sum()) if day.rules.min_orders == 1 else 0  # taken off each bound
        self.may_lack_orders = bool((free_to_go & ~wanted & (own_floors >= 0)).any())
        self.count = len(self.source)
        self.lone_cost = self.stranded = 0
        if not self.count:
            return
        self.source, self.index = arrange(day, arrays, self.source, backend, tick)
        self.rows = arrays.rows._make(values[self.source] for values in arrays.rows)
        self.traits = traits_of(day, arrays, self.source)
        tick()
        self.worth = _cheaper(self.own_costs, outside)[self.source]  # the model's lone cost
        lone = _cheaper(free if day.rules.min_orders == 1 else np.full(len(free), -1), outside)
        if (lone[self.source] < 0).any():
            self.stranded = _STRANDED * int(max(self.own_costs.max(), lone.max(), 100))
        lone = np.where(lone < 0, self.stranded, lone)
        self.lone, self.lone_cost = lone[self.source], int(lone[self.source].sum())
        self.is_bold = bool((self.lone != self.own_costs[self.source]).any())  # a truck may have to start at a loss
        self.money, self.lookups = Money(self.own_costs[self.source], self.lone), upload_lookups(backend)
        self.arrays = _upload_day(day, arrays, self.source, lone, backend)._replace(stranded=self.stranded)
        tick()
        self.places, self.stops = _upload_places(day, arrays, self.source, backend)
        self.tariffs, self.base_metres = arrays.tariff[self.source], arrays.bases[self.source, :, 0]
        self.ends, self.families, self.binding = arrays.ends[self.source], arrays.fleet.families, arrays.binding
        lightest = np.cumsum(np.sort(self.rows.size)[: day.rules.max_orders])
        self.width = max(2, int((lightest <= np.max(self.rows.room)).sum()))  # no route has more orders
        self.width = min(self.width, day.rules.max_orders)

    @property
    def world(self) -> World:
        return self.arrays, self.places, self.stops

    def uncounted(self) -> "DeviceDay":
        """The day with no limit on any type. Whatever bounds that, bounds this."""
        if not self.counted or self.host.rules.min_orders > 1:
            return self
        return self._with_lone(self.worth)

    def shipping_at_any_cost(self) -> "DeviceDay":
        """The day on which no route costs as much as leaving one of its orders out. It is for listing routes."""
        return self._with_lone(np.where(self.needs_truck, _ANY_COST, self.lone)) if self.stranded else self

    def _with_lone(self, lone: np.ndarray) -> "DeviceDay":
        day = copy.copy(self)
        day.lone, day.lone_cost = lone, sum(lone.tolist())
        day.arrays = self.arrays._replace(lone=self.backend.upload(lone))
        return day

    @property
    def needs_truck(self) -> np.ndarray:
        """Per order, whether it is left out unless it finds a counted truck, or one that others share."""
        return (self.lone == self.stranded) & (self.stranded > 0)

    def table_legs(self) -> None:
        """Real days have far fewer places than stops."""
        side = len(self.places.row) - 1 if self.places.by_matrix else len(self.places.xyz) // 3
        if side <= _MOST_TABLED and not self.places.tabled:
            job = Tabling(self.backend.empty(side * side, "int32"), self.backend.empty(side * side, "int32"), side)
            self.backend.launch("table_legs", side * side, self.places, job)
            self.places = self.places._replace(metres=job.metres, seconds=job.seconds, tabled=side)

    def costs(
        self, routes: list[list[int]], counted: int | None = None, tick: Callable[[], None] = lambda: None
    ) -> Costs:
        """Of routes in the engine's numbers. Only that `counted` type may be taken, or with -1 none of them."""
        orders = np.array([order for route in routes for order in route])
        banned = 0 if counted is None else ~(1 << counted) if counted >= 0 else -1
        return _costs(self.backend, self.world, np.array(list(map(len, routes))), orders, banned, tick)
