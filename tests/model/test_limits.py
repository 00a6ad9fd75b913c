"""Every limit of the model, met exactly and missed by one."""

import pytest

from tests.days import solve
from tests.model.tiny import SECOND, judge, tiny

OPEN = (0, 96)


def test_the_tiny_day_costs_what_was_worked_by_hand():
    plan = solve(tiny())
    record = plan.to_dict()
    assert {part: cost for part, cost in record["cost_parts"].items() if cost or part == "waiting"} == {
        "tariff": 482.5,
        "stopovers": 25,
        "detour": 40,
        "waiting": 0,
        "underfill": 50,
    }
    assert (plan.total_cost, plan.lone_cost, plan.optimal) == (
        597.5,
        612.5 + 535,
        True,
    )  # P alone waits 1.5 h
    assert [record[f"f{n}"] for n in (2, 3, 4)] == [0.5, 1, 1]
    assert plan.stops.place.tolist() == list("ABYZ")
    assert plan.stops.start.dt.strftime("%H:%M").tolist() == ["08:00", "09:30", "14:00", "15:00"]
    assert plan.stops.load_pallets.tolist() == [10, 20, 10, 0]


@pytest.mark.parametrize(("place", "hour"), [("B", 9.5), ("Y", 14), ("Z", 15)])
def test_service_may_start_as_a_window_closes_but_no_later(place, hour):
    assert judge(tiny(**{place: (0, hour)})) == 597.5
    assert judge(tiny(**{place: (0, hour - SECOND)})) - {"unplanned"} == {"window"}


@pytest.mark.parametrize(
    ("measure", "capacity"),
    [("pallets", 33), ("weight_kg", 24_000), ("loading_m", 13.5), ("volume_m3", 92.95)],
)
def test_a_truck_may_be_full_but_not_a_thousandth_over(measure, capacity):
    assert judge(tiny(p={measure: 10}, q={measure: capacity - 10})) == 547.5
    assert judge(tiny(p={measure: 10.001}, q={measure: capacity - 10})) == {measure}


@pytest.mark.parametrize(("top", "penalty", "above"), [(8.25, 200, 100), (16.5, 100, 50), (26.4, 50, 0)])
def test_a_band_of_fill_includes_its_top(top, penalty, above):
    assert judge(tiny(p={"pallets": 0}, q={"pallets": top})) == 547.5 + penalty
    assert judge(tiny(p={"pallets": 0.001}, q={"pallets": top})) == 547.5 + above


def test_waiting_may_reach_its_limit_but_not_pass_it():
    assert judge(tiny(Y=17.25, Z=18.25)) == 597.5 + 65
    assert judge(tiny(Y=17.25 + SECOND, Z=18.25 + SECOND)) == {"waiting"}


def test_waiting_is_summed_over_the_stops():
    assert judge(tiny(B=10.5, Y=16, Z=18.25)) == 597.5 + 65
    assert judge(tiny(B=10.5, Y=16, Z=18.25 + SECOND)) == {"waiting"}


def test_the_truck_starts_late_to_wait_less_and_no_later_than_that():
    assert solve(tiny(A=(2, 20), B=(9.5, 20), Y=OPEN, Z=OPEN), iterations=1).routes.start[0].hour == 8
    assert judge(tiny(A=(2, 7))) == 597.5 + 20


def test_a_rest_that_only_rule_4_asks_for_turns_waiting_into_rest():
    assert judge(tiny(Y=25, Z=26)) == 597.5
    assert judge(tiny(Y=25 - SECOND, Z=26)) == {"waiting"}


def test_with_a_rest_the_distribution_starts_when_it_waits_least():
    assert judge(tiny(Y=(25, 40), Z=41)) == 597.5
    assert judge(tiny(Y=(25, 40), Z=42)) == 597.5 + 20


@pytest.mark.parametrize(("haul", "rests"), [(7.5, 0), (7.5 + SECOND, 1), (16.5, 1), (16.5 + SECOND, 2)])
def test_each_day_of_driving_begun_needs_a_rest_before_it(haul, rests):
    arrival, legs = 10 + haul + 11 * rests, {"BY": (300, haul)}
    assert judge(tiny(legs=legs, Y=(0, arrival), Z=OPEN)) == 597.5
    assert "window" in judge(tiny(legs=legs, Y=(0, arrival - SECOND), Z=OPEN))


@pytest.mark.parametrize(("leg", "km"), [("AB", 50), ("YZ", 40)])
def test_collection_and_distribution_each_drive_one_day_at_most(leg, km):
    assert judge(tiny(legs={leg: (km, 9)}, B=OPEN, Y=OPEN, Z=OPEN)) == 597.5
    assert judge(tiny(legs={leg: (km, 9 + SECOND)}, B=OPEN, Y=OPEN, Z=OPEN)) == {"driving"}


def test_the_number_of_orders_on_a_truck_is_limited():
    assert judge(tiny({"route.max_orders": 2})) == 597.5
    assert judge(tiny({"route.max_orders": 1})) == {"max_orders"}


def test_a_truck_carries_one_class_of_goods_even_if_it_could_take_both():
    both = {"vehicles.standard.goods": ["normal", "refrigerated"]}
    assert judge(tiny(both, q={"goods": "refrigerated"})) == {"goods"}


def test_a_route_takes_the_cheapest_vehicle_that_fits_and_the_first_on_a_tie():
    van = {"goods": ["normal"], "pallets": 20, "tariff_factor": 0.333}
    assert judge(tiny({"vehicles.van": van})) == 160.67 + 25 + 40  # 482.50 x 0.333 = 160.6725
    assert judge(tiny({"vehicles.van": van | {"pallets": 19.999}})) == 597.5
    assert solve(tiny({"vehicles.twin.goods": ["normal"]})).routes.vehicle.tolist() == ["standard"]


def test_each_part_is_rounded_half_up_once():
    assert judge(tiny({"cost.detour_per_km": 0.00012})) == 557.5  # 0.48 cents
    assert judge(tiny({"cost.detour_per_km": 0.001}, legs={"AB": (15, 1)})) == 557.51  # 0.5 cents


def test_the_tariff_is_that_of_the_outer_order():
    assert judge(tiny(tariffs={"AZ": 1000, "BY": 1})) == 1115


def test_a_shortcut_earns_no_negative_detour():
    assert judge(tiny(legs={"AB": (5, 1)})) == 557.5


def test_a_missing_pair_cannot_be_driven_whatever_the_other_way_has():
    assert judge(problem := tiny(legs={"AB": None, "BA": (50, 1)})) == {"road"}
    assert "8 pairs" in problem.warnings[0]


def test_service_is_an_hour_and_a_share_per_pallet_unless_the_stop_has_its_own():
    usual = {"service_min": None}
    assert judge(tiny(q=usual, Y=OPEN, Z=OPEN)) == 572.5 + 2 * 1.3 * 25


def test_a_lone_order_that_only_waits_too_long_ships_and_is_flagged():
    routes = solve(tiny({"route.max_orders": 1}, Z=20)).routes
    assert routes.waits_too_long.tolist() == [True, False] and routes.waiting.tolist() == [6.5 * 20, 0]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"p": {"pallets": 34}}, "pallets is 34, 1 over the 33"),
        ({"Z": 13.5 - SECOND}, "1 s after its window closes"),
        ({"legs": {"AZ": None}}, "no road"),
        ({"tariffs": {"ZA": 5, "BY": 435}}, "no price from 'A' to 'Z'"),
    ],
)
def test_an_order_that_cannot_ship_is_unplanned_and_the_rest_is_planned(changes, reason):
    plan = solve(tiny(**changes))
    assert plan.unplanned.order.tolist() == ["P"] and reason in plan.unplanned.reason[0]
    assert (plan.total_cost, plan.lone_cost, plan.to_dict()["f2"]) == (535, 535, 1)


def test_with_nothing_to_ship_the_measures_are_null(tmp_path):
    plan = solve(tiny(p={"pallets": 40}, q={"pallets": 40}))
    plan.write(tmp_path, xlsx=True, geojson=True)
    assert [plan.to_dict()[f"f{n}"] for n in (1, 2, 3, 4)] == [None] * 4 and plan.total_cost == 0


@pytest.mark.parametrize(("kind", "windows"), [("pickups", {"A": 10, "B": 11.5}), ("deliveries", {"Y": 16, "Z": 17})])
def test_windows_can_be_opened_earlier(kind, windows):
    assert judge(tiny({f"windows.{kind}_earlier_h": 2}, **windows)) == 597.5
    assert judge(tiny({f"windows.{kind}_earlier_h": 1.9}, **windows)) != 597.5
