"""Visits, on the day of `tiny.py`. Where Q is loaded at A too, A to Y is as B to Y."""

import pytest

from tests.days import solve
from tests.model.tiny import SECOND, judge, tiny

WIDE = dict.fromkeys("AZBY", (0, 30))


def one_dock(settings, **windows):
    """Three visits: A, Y and Z. It costs 482.50 + 25 of stopovers + 50 of under-fill, with no detour."""
    return tiny(settings, legs={"AY": (300, 4)}, place_of={"B": "A"}, **WIDE | windows)


def test_stops_at_one_place_are_one_visit():
    assert judge(one_dock({})) == 557.50
    assert judge(one_dock({"cost.per_extra_visit": 30})) == 557.50 + 30
    assert judge(one_dock({"cost.per_extra_stop": 7})) == 557.50 + 2 * 7
    assert judge(tiny({"cost.per_extra_visit": 30})) == 597.50 + 2 * 30


def test_set_up_is_paid_for_each_visit_beyond_two():
    assert judge(one_dock({"service.per_visit_h": 2})) == 557.50 + 2 * 25


@pytest.mark.parametrize(("closes", "result"), [(15, 582.50), (15 - SECOND, {"window"})])
def test_set_up_comes_once_after_the_last_stop_of_a_visit(closes, result):
    assert judge(one_dock({"service.per_visit_h": 1}, A=9, B=(9, 9.5), Y=(0, closes))) == result


@pytest.mark.parametrize(("most", "result"), [(3, 557.50), (2, {"max_visits"})])
def test_the_limit_on_visits(most, result):
    assert judge(one_dock({"route.max_visits": most})) == result


@pytest.mark.parametrize(("km", "result"), [(50, 597.50), (49.999, {"max_leg"})])
def test_the_limit_on_a_leg_spares_the_line_haul(km, result):
    assert judge(tiny({"route.max_leg_km": km})) == result


def test_the_plan_numbers_the_visits():
    plan = solve(one_dock({}), iterations=1)
    assert plan.routes.visits.tolist() == [3] and plan.stops.visit.tolist() == [1, 1, 2, 3]
