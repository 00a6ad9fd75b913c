"""Days of many small orders, which ruin and recreate plans."""

import logging

import numpy as np
import pandas
import pytest

import gpu_aco
from cpu_fallback.structs.ruin_recreate import LEAST_PHEROMONE, MAX_PHEROMONE
from gpu_aco.backends.cpu.backend import CpuBackend
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.solution import download_solution
from gpu_aco.reading import public
from gpu_aco.search.annealer import Annealer
from tests.colonies.test_guided import DAYS, MADRID, ZARAGOZA, day_of
from tests.days import essence, read_day, setup_of, solve


@pytest.fixture(scope="module")
def shipper(tmp_path_factory):
    gpu_aco.generate(300, folder := tmp_path_factory.mktemp("shipper"), seed=3, kind="shipper")
    return read_day(folder)


@pytest.mark.parametrize("kind", ["shipper", "groupage"])
def test_a_generated_day_has_few_docks_and_ships_whole(kind, tmp_path):
    gpu_aco.generate(320, tmp_path, seed=1, kind=kind)
    stops = pandas.read_csv(tmp_path / "orders.csv")
    docks = stops[stops.kind == "pickup"].place.nunique()
    assert docks <= 4 if kind == "shipper" else 15 <= docks <= 25
    record = solve(read_day(tmp_path), iterations=1).to_dict()
    assert record["shipped_orders"] == 320 and record["f2"] < 0.2


def test_ruin_and_recreate_beats_set_partitioning_on_long_routes(shipper):
    without = solve(shipper, iterations=1, settings={"guided.rebuilding_ants": False, "guided.bound": False})
    assert solve(shipper, iterations=1).total_cost < 0.95 * without.total_cost


def test_the_plan_is_the_same_on_any_number_of_threads_and_after_a_resume(shipper, tmp_path):
    solve(shipper, iterations=2, out=tmp_path)
    assert essence(solve(shipper, iterations=3, out=tmp_path, resume=True)) == essence(
        solve(shipper, iterations=3, threads=3)
    )


def moved_orders(problem, marked_orders, monkeypatch):
    """The orders that come to share a truck in one short run from lone orders, with pheromone on the marked ones."""
    setup = setup_of(problem, CpuBackend(1, print), iterations=None)
    annealer, is_marked = Annealer(setup), np.isin(np.arange(setup.day.count), marked_orders)
    annealer.arrays()["pheromone"].reshape(-1, setup.day.count)[:] = np.where(is_marked, MAX_PHEROMONE, 0)
    monkeypatch.setattr("gpu_aco.search.annealer._WORK_PER_ORDER", 100)
    annealer.run(1, 1.0)
    return np.flatnonzero(download_solution(setup.day.backend, annealer.solutions_in_work[0]).route_sizes() > 1)


def test_ants_begin_where_the_pheromone_is(monkeypatch):
    """Two regions lie too far apart for an ant to reach from one to the other."""
    north, south = ((43.3, -8.4), (43.4, -5.8)), ((37.4, -6.0), (36.7, -4.4))
    problem = day_of(200, lambda order: ((north, south)[order // 100], DAYS, 2), **{"colony.alpha": 0})
    source = DeviceDay(public.day_of(problem), CpuBackend(1, print), []).source
    for region in (0, 1):
        moved = source[moved_orders(problem, np.flatnonzero(source // 100 == region), monkeypatch)]
        assert len(moved) > 5 and set(moved // 100) == {region}


@pytest.mark.parametrize("alpha", [0, 1])
def test_ants_that_gain_lay_pheromone_unless_alpha_is_zero(shipper, tmp_path, alpha):
    solve(shipper, iterations=1, out=tmp_path, settings={"colony.alpha": alpha})
    assert (
        np.load(tmp_path / "checkpoint.npz")["ruin_and_recreate.annealer.pheromone"].max() > LEAST_PHEROMONE
    ) == bool(alpha)


def test_a_cap_on_the_graph_costs_no_quality(shipper):
    capped = solve(shipper, iterations=3, settings={"colony.memory_mb": 1})
    assert capped.total_cost < 1.02 * solve(shipper, iterations=3).total_cost


@pytest.mark.parametrize(("most", "trucks", "warned"), [(16, 125, True), (64, 61, False)])
def test_two_thousand_identical_orders_fill_their_trucks(most, trucks, warned, caplog):
    day = day_of(2000, lambda _: ((MADRID, ZARAGOZA), DAYS, 1), **{"route.max_orders": most})
    with caplog.at_level(logging.WARNING):
        assert len(solve(day, iterations=1, threads=2).routes) == trucks
    assert ("route.max_orders allows" in caplog.text) == warned


def test_a_day_of_bulk_and_parcels_is_planned_as_well_as_its_halves(tmp_path):
    halves = []
    for kind, goods in (("paper", "normal"), ("shipper", "refrigerated")):
        gpu_aco.generate(250, tmp_path / kind, seed=2, kind=kind)
        stops = pandas.read_csv(tmp_path / kind / "orders.csv")
        halves.append(stops.assign(goods=goods, order_id=kind + stops.order_id))
    apart = sum(solve(gpu_aco.read_problem(half), iterations=7).total_cost for half in halves)
    assert solve(gpu_aco.read_problem(pandas.concat(halves)), iterations=7).total_cost < 1.005 * apart


def test_a_locked_route_stays_and_the_rest_is_rebuilt(shipper):
    first = solve(shipper, iterations=1).to_dict()["routes"][0]["orders"][:3]
    plan = solve(shipper, iterations=1, start={"routes": [{"orders": first, "locked": True}]})
    assert plan.routes.orders[plan.routes.locked].tolist() == [first] and len(plan.routes) < 40
