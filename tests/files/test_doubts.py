"""No absurd plan in silence: each warning comes where it should, and its setting ends it."""

import pytest

from tests.days import EXAMPLE, read_day, solve
from tests.files.tables import DIJON, LYON, WINDOW, read, warned

HEAD = "order_id,pickup_lat,pickup_lon,delivery_lat,delivery_lon,ready,deadline,pallets"
NEAR_AND_FAR = f"""
    {HEAD},pickup_zone,delivery_zone
    near,{LYON},45.9,4.85,{WINDOW},9,L,N
    far,{LYON},48.2,4.85,{WINDOW},9,L,F
"""


@pytest.mark.parametrize(
    ("settings", "tables"), [({"cost.tariff_per_km": 30}, {}), ({}, {"tariffs": "from,to,cost\nL,N,900\nL,F,8600"})]
)
def test_a_detour_rate_far_below_the_tariffs(tmp_path, settings, tables):
    problem = read(tmp_path, NEAR_AND_FAR, settings, **tables)
    assert warned(problem, "far below", "Set cost.detour_per_km to about 30")
    assert "far less than that order would alone" in str(solve(problem, iterations=1).to_dict()["warnings"])
    cured = read(tmp_path, NEAR_AND_FAR, settings | {"cost.detour_per_km": 30}, **tables)
    plan = solve(cured, iterations=1)
    assert not plan.to_dict()["warnings"] and plan.routes.km[0] < 280


def test_the_default_hour_for_each_of_many_parcels(tmp_path):
    def parcels(count, pallets):
        return "\n".join([HEAD, *(f"P{n},{LYON},46.{n + 10},5,{WINDOW},{pallets}" for n in range(count))])

    assert warned(read(tmp_path, parcels(14, 0.2)), "service.fixed_h", "14 small orders", "service.per_visit_h")
    assert not read(tmp_path, parcels(14, 0.2), {"service.fixed_h": 1}).warnings
    assert not read(tmp_path, parcels(14, 16)).warnings and not read(tmp_path, parcels(3, 0.2)).warnings


@pytest.mark.parametrize("word", ["refrigerated", "Frozen fish", "ADR 3"])
def test_special_goods_in_an_unread_column(tmp_path, word):
    orders = f"{HEAD},cargo\nA,{LYON},{DIJON},{WINDOW},4,general\nB,{LYON},{DIJON},{WINDOW},4,{{}}"
    assert warned(read(tmp_path, orders.format(word)), "row 3", "NOT READ", repr(word), "input.columns.goods")
    assert not warned(read(tmp_path, orders.format("Madrid")), "NOT READ")


def test_legal_hours_on_great_circles(tmp_path):
    orders, legal = f"{HEAD}\nA,{LYON},{DIJON},{WINDOW},4", {"driver.rules": "us"}
    assert warned(read(tmp_path, orders, legal), "great circles", "travel.road_factor")
    assert (
        not read(tmp_path, orders, legal | {"travel.road_factor": 1}).warnings and not read(tmp_path, orders).warnings
    )


def test_the_papers_day_gets_none_of_these():
    assert not read_day(EXAMPLE).warnings
