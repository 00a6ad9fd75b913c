"""`--after`: what tonight takes over from the last night."""

import json

import pandas
import pytest

import gpu_aco
from tests.days import DATA, run
from tests.nights.days import MATRIX, broken, night, on, order, plan, route_of, shipped, truck, unplanned

URGENT, WAITS = order("urgent"), order("waits", "Three", "One", ("Mo", "Tu"))
NEW = order("new", "Three", "One", ("Tu", "Tu"))
OWN_ONLY = {"fleet.vehicles": ["T1"]}


@pytest.fixture(scope="module")
def monday():
    record = plan(night(URGENT, WAITS), until=on("Tu"))
    assert record["waiting"] == ["waits"]
    return record


@pytest.mark.parametrize("rows", [[NEW], [URGENT, WAITS, NEW]], ids=["new orders", "all open orders"])
def test_waiting_orders_join_and_shipped_ones_are_left_out(monday, rows):
    record = plan(night(*rows), after=monday, until=on("We"))
    assert (shipped(record), record["trucks"], record["waiting"], record["unplanned"]) == (["new", "waits"], 1, [], [])
    assert record["routes"][0]["leaves"] >= on("Tu")
    assert shipped(plan(night(*rows, order("third", days=("We", "We"))), after=record)) == ["third"]


def test_tonights_row_replaces_a_waiting_order(monday):
    assert plan(night(WAITS | {"pallets": 9}), after=monday)["routes"][0]["pallets"] == 9


def test_a_waiting_order_keeps_all_that_its_row_said():
    columns = {"outside_cost": 5000, "needs": "lift", "stackable": "yes", "Remark": "ring first", "weight_kg": 700}
    columns |= {"delivery_hours": "14:00-15:00", "delivery_due": on("Tu", "13:00"), "delivery_late_per_h": 1}
    settings = {"vehicles.standard.has": ["lift"], "input.keep": ["Remark"], "input.time_zone": "Europe/Madrid"}
    first = plan(night(WAITS | columns | {"service_min": 7}, settings=settings), until=on("Tu"))
    problem = night(order("other", days=("Tu", "Tu"), Remark=""), settings=settings)
    result = gpu_aco.solve(problem, iterations=1, backend="cpu", after=json.loads(json.dumps(first)))
    route = route_of(result.to_dict(), "waits")
    assert (route["pallets"], route["weight_kg"], route["lateness"]) == (1, 700, 1)
    assert route["end"] == on("Tu", "14:07") + "+01:00"
    assert result.stops.query("order_id == 'waits'")[["pallets", "Remark"]].values.tolist() == [[2, "ring first"]] * 2
    without_lift = night(order("other", days=("Tu", "Tu")), settings={"input.time_zone": "Europe/Madrid"})
    settings = {"vehicles.standard.has": [], "input.keep": []}
    record = gpu_aco.solve(without_lift, iterations=1, after=first, settings=settings).to_dict()
    assert record["outside"] == [{"order": "waits", "carrier": "outside_cost", "cost": 5000}]


def test_an_order_that_was_split_is_known_by_its_own_id():
    large, settings = order("L", days=("Mo", "We"), pallets=35), {"orders.split_oversize": True}
    first = plan(night(large, order("A", pallets=30), settings=settings), until=on("Tu"))
    assert (shipped(first), first["waiting"]) == (["A", "L/2"], ["L/1"])
    assert shipped(plan(night(large, settings=settings), after=first)) == ["L/1"]


def test_a_new_order_with_an_old_id_is_reported(monday):
    record = plan(night(order("urgent", days=("Tu", "Tu"))), after=monday)
    assert "give it a new id" in unplanned(record)["urgent"] and shipped(record) == ["waits"]


def test_orders_need_ids(monday):
    with pytest.raises(gpu_aco.InputError, match="no column of ids"):
        plan(night({key: value for key, value in NEW.items() if key != "order_id"}), after=monday)


@pytest.mark.parametrize("now", [None, on("We")])
def test_after_a_missed_night_nothing_is_planned_in_the_past(now):
    first = plan(night(WAITS | {"outside_cost": 900}, order("patient", "Three", "One", ("Mo", "Fr"))), until=on("Tu"))
    record = plan(night(order("new", "Three", "One", ("We", "We"))), after=first, until=on("Th"), now=now)
    assert shipped(record) == ["new", "patient"] and record["routes"][0]["leaves"] >= on("We")
    assert "closed at 2026-03-10 20:00:00" in unplanned(record)["waits"]


def test_a_weekend_is_no_missed_night():
    first = plan(night(order("A", days=("Th", "Fr"))), until=on("Fr"))
    record = plan(night(order("B", days=("next Mo", "next Mo"))), after=first, until=on("next Mo"))
    assert (shipped(record), record["waiting"]) == (["A"], ["B"])


def test_a_second_run_for_a_night_adds_only_what_is_new(monday):
    nothing = plan(night(URGENT, WAITS), after=monday, until=on("Tu"))
    assert (shipped(nothing), nothing["waiting"]) == ([], ["waits"])
    late = plan(night(URGENT, order("late")), after=nothing, until=on("Tu"))
    assert (shipped(late), late["waiting"]) == (["late"], ["waits"])
    with pytest.raises(gpu_aco.InputError, match="plan of an earlier night"):
        plan(night(NEW), after=monday, until=on("Mo", "12:00"))


@pytest.mark.parametrize("until", [on("We"), None])
@pytest.mark.parametrize("resume", [False, True])
def test_a_night_that_runs_twice_in_one_folder_loses_nothing(tmp_path, until, resume):
    plan(night(URGENT, WAITS), until=on("Tu"), out=tmp_path)
    first = plan(night(NEW), after=tmp_path, until=until, out=tmp_path)
    again = plan(night(NEW), after=tmp_path / "plan.json", until=until, out=tmp_path, resume=resume)
    assert again["routes"] == first["routes"] and shipped(again) == ["new", "waits"]


def test_a_night_with_no_orders_still_hands_on(monday, tmp_path):
    (tmp_path / "0.json").write_text(json.dumps(monday))
    pandas.DataFrame(MATRIX).to_csv(matrix := tmp_path / "matrix.csv", index=False)
    (empty := tmp_path / "orders.csv").write_text(",".join(NEW) + "\n")
    after = tmp_path / "0.json"
    for day, expected in (("We", ["waits"]), ("Th", [])):
        flags = "--until", on(day), "--after", after, "--iterations=1", "--xlsx", "--geojson", "--out", tmp_path / day
        done = run("solve", empty, "--matrix", matrix, *flags)
        record = json.loads((after := tmp_path / day / "plan.json").read_bytes())
        assert (done.returncode, shipped(record)) == (0, expected), done.stderr
    assert shipped(plan(night(URGENT, order("last", days=("Th", "Th"))), after=after)) == ["last"]


def test_the_last_nights_problem_serves_a_night_with_no_new_orders(monday):
    problem = night(URGENT, WAITS)
    tuesday = plan(problem, after=monday, until=on("We"))
    wednesday = plan(problem, after=tuesday, until=on("Th"))
    assert [(shipped(each), each["unplanned"]) for each in (tuesday, wednesday)] == [(["waits"], []), ([], [])]


@pytest.mark.parametrize("until", [on("Tu"), None])
@pytest.mark.parametrize("rules", ["eu", "us", "none"])
def test_a_truck_leaves_once_it_is_back_and_its_driver_has_rested(rules, until):
    settings = OWN_ONLY | {"driver.rules": rules, "driver.eu.night_work_h": 13, "driver.start": "earliest"}
    late = order("A", hours=("18:00", "23:00"))
    first = plan(night(late, fleet=[truck()], settings=settings), until=until)
    early = order("B", days=("Tu", "Tu"), hours=("00:00", "23:00"))
    record = plan(problem := night(early, fleet=[truck()], settings=settings), after=first)
    back = pandas.Timestamp(first["routes"][0]["back"]) + pandas.Timedelta(hours={"eu": 11, "us": 10}.get(rules, 0))
    assert record["routes"][0]["leaves"] == str(back) >= on("Tu", "03:00")
    if rules != "none":
        alone = plan(problem)["routes"]
        assert broken(problem, record | {"routes": alone}) == ["shift"]


def test_trucks_of_one_type_keep_its_settings_when_only_some_are_out():
    fleet, settings = [truck("T1"), truck("T2"), truck("T3")], {"vehicles.T1.fixed": 7, "vehicles.T1.count": 2}
    first = plan(
        night(order("A", goal="Three", hours=("12:00", "20:00")), fleet=fleet, settings=settings), until=on("Tu")
    )
    orders = [order(name, days=("Tu", "Tu"), hours=("01:00", "06:00"), pallets=30) for name in "BC"]
    record = plan(night(*orders, fleet=fleet, settings=settings), after=first)
    assert sorted((route["vehicle"], route["cost"]) for route in record["routes"]) == [("T2", 287), ("standard", 780)]


@pytest.mark.parametrize(("end", "at", "km"), [("Yard; Three", "Three", 420), ("anywhere", "Two", 280)])
def test_a_truck_goes_on_from_where_it_has_ended(end, at, km):
    first = plan(night(URGENT, fleet=[truck(end=end)]), until=on("Tu"))
    assert (first["routes"][0]["ends_at"], first["routes"][0]["km"]) == (at, km)
    idle = plan(night(order("B", days=("Tu", "Fr")), fleet=[truck(end=end)]), after=first, until=on("We"))
    assert idle["routes"] == []
    record = plan(night(order("C", at, "Yard", ("We", "We")), fleet=[truck(end=end)]), after=idle, until=on("Th"))
    assert route_of(record, "C")["truck"] == "T1" and route_of(record, "C")["empty_km"] in (0, 140)
    assert route_of(record, "C")["leaves"] == route_of(record, "C")["start"]


@pytest.mark.parametrize("own", [True, False])
def test_a_route_ends_at_its_cheapest_base_without_a_matrix(own):
    ends = [[40.42, -3.7], [41.39, 2.17], "Sevilla"]
    towns = ["Zaragoza", "Toledo", "Córdoba", "Girona"]
    rows = [order(town, "Madrid", town, ("Mo", "Fr"), 33) for town in towns]

    def costs(end):
        vehicle = {"goods": ["normal"], "own": own, "per_km": 1, "fixed": 0, "end": end, "loading": "nested"}
        settings = {"vehicles.own": vehicle, "cost.tariff_per_km": 1, "input.country": "ES"}
        record = plan(gpu_aco.read_problem(rows, settings=settings))
        assert record["history"][-1]["total_cost"] == record["total_cost"]
        return [route_of(record, town)["cost"] for town in towns]

    assert costs(ends) == list(map(min, *map(costs, ends)))


def test_the_drivers_week_counts_until_the_weekly_rest():
    settings = OWN_ONLY | {"driver.eu.route_driving_h": 22}
    record = None
    for day, until in (("Mo", "Tu"), ("Tu", "We")):  # eight hours of driving each
        problem = night(order(day, days=(day, day)), fleet=[truck()], settings=settings)
        record = plan(problem, after=record, until=on(until))
    wednesday = plan(night(order("A", days=("We", "We")), fleet=[truck()], settings=settings), after=record)
    assert shipped(wednesday) == [] and wednesday["night"]["before"]["trucks"]["T1"]["driving_s"] == 16 * 3600
    thursday = night(order("A", days=("We", "Fr")), fleet=[truck()], settings=settings)
    rested = pandas.Timestamp(record["routes"][0]["back"]) + pandas.Timedelta(hours=45)
    assert plan(thursday, after=record)["routes"][0]["leaves"] >= str(rested)


def test_a_route_may_use_only_what_is_left_of_the_week():
    settings = {"driver.eu.route_driving_h": 19}
    first = plan(night(URGENT, fleet=[truck()], settings=settings), until=on("Tu"))
    for goal, name in (("Two", "T1"), ("Three", 1)):  # eight hours of driving, or twelve
        problem = night(order("A", goal=goal, days=("Tu", "Tu")), fleet=[truck()], settings=settings)
        record = plan(problem, after=first)
        assert record["routes"][0]["truck"] == name
    assert broken(problem, record | {"routes": plan(problem)["routes"]}) == ["route_driving"]


def test_a_shift_with_no_date_is_that_of_tonights_day():
    fleet = [truck(earliest="07:00", latest="19:00")]
    first = plan(night(order("A", days=("Mo", "We")), fleet=fleet, settings=OWN_ONLY), until=on("Mo", "22:00"))
    record = plan(night(order("B", days=("Tu", "Tu")), fleet=fleet, settings=OWN_ONLY), after=first, until="22:00")
    assert record["until"] == on("Tu", "22:00") and shipped(record) == ["A", "B"]
    assert record["routes"][0]["leaves"] >= on("Tu", "07:00")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda record: record["night"].update(format=2), "Upgrade gpu-aco"),
        (lambda record: record["night"]["waiting"][0].pop("stops"), "damaged"),
        (lambda record: record["night"].update(until="soon"), "damaged"),
        (lambda record: record["waiting"].append("other"), "was added"),
        (lambda record: record.pop("settings"), "no plan that solve has written"),
    ],
)
def test_a_plan_that_cannot_be_gone_on_from_is_refused(monday, edit, words):
    edit(record := json.loads(json.dumps(monday)))
    with pytest.raises(gpu_aco.InputError, match=words):
        plan(night(NEW), after=record)


def test_format_1_of_a_night_still_opens():
    """The sample is a replan of a Tuesday, in which truck T2 has gone out of service."""
    sample = DATA / "format-1" / "night"
    tuesday, wednesday = (
        gpu_aco.read_problem(sample / f"orders-{n}.csv", fleet=sample / "fleet.csv", config=sample / "settings.toml")
        for n in (2, 3)
    )
    stored = json.loads((sample / "plan.json").read_bytes())
    assert gpu_aco.check(tuesday, sample / "plan.json").total_cost == stored["total_cost"]
    record = plan(wednesday, after=sample)
    assert stored["waiting"] and shipped(record) == sorted([*stored["waiting"], *wednesday.order_ids])
    before = record["night"]["before"]
    assert before["trucks"]["T2"]["is_out_of_service"] and {*shipped(stored)} < before["shipped"].keys()


def test_the_id_of_an_order_that_has_waited_keeps_its_type():
    first = plan(night(WAITS | {"order_id": 7}), until=on("Tu"))
    assert gpu_aco.solve(night(NEW | {"order_id": 8}), iterations=1, after=first).shipments.order_id.tolist() == [8, 7]


@pytest.mark.parametrize("preset", ["standard", "paper"])
def test_own_trucks_of_the_settings_are_followed_too(preset):
    van = {"goods": ["normal"], "own": True, "count": 2, "start": "Yard", "end": "Yard", "per_km": 0.5}
    settings = {"vehicles.van": van, "preset": preset}
    first = plan(night(order("A", goal="Three", hours=("12:00", "20:00")), settings=settings), until=on("Tu"))
    orders = [order(name, days=("Tu", "Tu"), hours=("01:00", "06:00"), pallets=30) for name in "BC"]
    record = plan(night(*orders, settings=settings), after=first)
    assert first["routes"][0]["truck"] == "van/1"
    assert sorted(route["vehicle"] for route in record["routes"]) == ["standard", "van/2"]
