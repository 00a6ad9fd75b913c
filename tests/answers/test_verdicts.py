"""Stop sheets, opening hours, equipment and splitting: what is written is what is judged."""

from datetime import datetime

import pandas
import pytest

import gpu_aco
from gpu_aco.files.values.hours import week_of
from tests.answers.days import day, order
from tests.days import solve

EU = {"driver.rules": "eu"}
MADRID = EU | {"input.time_zone": "Europe/Madrid"}
SPLIT = {"orders.split_oversize": True}


def sheet(folder, stops):
    """`+A` is A's pickup, and `-A` its delivery."""
    rows = [
        {"route": 1, "stop": number, "order_id": stop[1], "kind": "pickup" if stop[0] == "+" else "delivery"}
        for number, stop in enumerate(stops.split(), 1)
    ]
    pandas.DataFrame(rows).to_csv(folder / "sheet.csv", index=False)
    return folder / "sheet.csv"


@pytest.mark.parametrize(
    ("stops", "fault"),
    [
        ("+A +B -A -B", "'A' is delivered while 'B', which was loaded after it, is still on board"),
        ("+A +B", "'A' is picked up but never delivered"),
        ("+A +B -B", "'A' is picked up but never delivered"),
        ("-B -A", "'B' is delivered but never picked up"),
        ("+A -A +B -B", "'B' is picked up after the delivery of 'A'"),
        ("+A +B -B -B -A", "'B' has 1 delivery, and the route lists 2"),
    ],
)
def test_a_stop_sheet_is_judged_by_its_whole_sequence(tmp_path, stops, fault):
    problem = day(order("A", outside_cost=900), order("B", outside_cost=900))
    assert gpu_aco.check(problem, sheet(tmp_path, "+A +B -B -A")).feasible
    verdict = gpu_aco.check(problem, sheet(tmp_path, stops))
    assert not verdict.feasible and fault in verdict.violations[0]["message"]
    assert fault in str(solve(problem, start=tmp_path / "sheet.csv").to_dict()["start"]["changes"])


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mo-Do 08:00-17:00; Fr 08:00-12:00", "01234"),
        ("Di-Do 08:00-17:00", "123"),
        ("Lu-Vi 08:00-17:00; Sá 08:00-12:00", "012345"),
        ("Lu-Do 08:00-17:00", "0123456"),
        ("lun-ven 08:00-17:00", "01234"),
        ("Mo-Su 08:00-17:00; We off", "013456"),
    ],
)
def test_days_are_read_in_their_own_language(text, days):
    assert "".join(str(number) for number, openings in enumerate(week_of(text)) if openings) == days


def test_a_later_rule_for_a_day_replaces_an_earlier_one():
    assert week_of("Mo-Fr 07:00-18:00; Fr 07:00-11:00")[3:5] == (((25_200, 64_800),), ((25_200, 39_600),))


def test_a_german_dock_is_closed_on_saturday():
    saturday = (4 * 24 + 8, 4 * 24 + 17)
    problem = day(order("A", delivery=saturday, hours="Mo-Do 06:00-18:00; Fr 06:00-13:00"), settings=EU)
    assert "closed all through" in solve(problem).unplanned.reason[0]


@pytest.mark.parametrize(
    ("date", "opens", "hours", "start"),
    [
        ("2027-03-28", "00:00", "02:20-11:00", "03:00:00+02:00"),  # 02:20 does not exist
        ("2027-03-28", "01:40", "21:00-02:40", "01:40:00+01:00"),
        ("2027-10-31", "00:00", "02:00-11:00", "02:00:00+02:00"),  # 02:00 comes twice
    ],
)
def test_opening_hours_on_the_night_that_the_clocks_change(date, opens, hours, start):
    windows = {"pickup": (f"{date} {opens}", f"{date} 18:00"), "delivery": (f"{date} 00:00", f"{date} 22:00")}
    problem = day(order("A", **windows, at_pickup={"hours": hours}), settings=MADRID | {"driver.start": "earliest"})
    record = solve(problem).to_dict()
    assert record["routes"][0]["timeline"][0]["start"] == f"{date} {start}" and not record["warnings"]


@pytest.mark.parametrize("needs", ["side door", "Side  Door", "crane, side door", "side door crane"])
def test_equipment_may_have_a_space_in_its_name(needs):
    problem = day(order("A", needs=needs, outside_cost=900), settings={"vehicles.standard.has": ["side door", "crane"]})
    assert len(solve(problem).routes) == 1 and not problem.warnings


def test_a_need_that_no_vehicle_meets_is_warned_of():
    problem = day(order("A", needs="pump", outside_cost=900), settings={"vehicles.standard.has": ["side door"]})
    assert "'pump'" in problem.warnings[0]


@pytest.mark.parametrize("obstacle", [{"count": 1}, {"max_hours": 2}])
def test_an_order_is_split_for_a_type_that_can_ship_all_its_parts(obstacle):
    train = {"vehicles.train": {"goods": ["normal"], "pallets": 60} | obstacle}
    plan = solve(day(order("A", pallets=130), settings=SPLIT | train), iterations=2)
    assert plan.shipments.order_id.tolist() == ["A/1", "A/2", "A/3", "A/4"] and plan.unplanned.empty


def test_an_order_stays_whole_where_that_keeps_a_carriers_lower_rate():
    lane = {"carrier": "Net", "from_zone": "*", "to_zone": "*", "unit": "pallet"}
    card = [lane | {"from_qty": 0, "rate": 25}, lane | {"from_qty": 35, "rate": 4}]
    plan = solve(day(order("A", pallets=45), settings=SPLIT, rates=card))
    assert plan.to_dict()["outside"] == [{"order": "A", "carrier": "Net", "cost": 180}]


def test_of_equally_cheap_timelines_one_without_night_work_is_taken():
    problem = day(order("A", pickup=(0, 13), delivery=(0, 44)), legs={"PQ": (610, 8.75)}, settings=EU)
    plan = solve(problem)
    assert not plan.to_dict()["routes"][0]["night_shifts"] and plan.routes.start[0] >= datetime(2026, 3, 10, 5)
    assert plan.optimal


def test_a_timeline_has_no_drive_of_a_second_and_no_break_as_long_as_a_rest():
    problem = day(order("A", pickup=(7, 7), delivery=(19.75, 21), service_min=15), settings=EU | {"cost.per_rest": 350})
    plan = solve(problem)
    hours = (plan.timeline.end - plan.timeline.start).dt.total_seconds() / 3600
    assert plan.to_dict()["cost_parts"]["waiting"] == 11.25 * 20
    assert hours[plan.timeline.activity == "drive"].min() >= 0.25 and hours.max() <= 10
