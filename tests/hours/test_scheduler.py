"""The scheduler: worked by hand, and against a plain search over quarter hours."""

import random
from datetime import datetime

import pytest

import gpu_aco
from tests.days import at, solve
from tests.hours.routes import PLAN, route, stop


def timeline(problem):
    """Each activity with its hours, and the cost. The engine's own cost is the bound."""
    plan = solve(problem)
    assert plan.optimal
    rows = plan.timeline
    return list(zip(rows.activity, (rows.end - rows.start).dt.total_seconds() / 3600, strict=True)), plan.total_cost


def test_a_leg_of_twenty_hours():
    day = [("drive", 4.5), ("break", 0.75), ("drive", 4.5), ("rest", 11)]
    stops = stop(0, 1, 6, 6), stop(20, 1)
    assert timeline(route("eu", *stops)) == ([("service", 1), *day, *day, ("drive", 2), ("service", 1)], 230)
    day = [("drive", 8), ("break", 0.5), ("drive", 3), ("rest", 10), ("drive", 8), ("break", 0.5), ("drive", 1)]
    assert timeline(route("us", *stops)) == ([("service", 1), *day, ("service", 1)], 120)


def test_waiting_serves_as_the_break():
    rows = [("service", 0), ("drive", 4), ("break", 1), ("service", 0), ("drive", 4), ("service", 0)]
    assert timeline(route("eu", stop(0, 0, 6, 6), stop(4, 0, 11, 11), stop(4, 0))) == (rows, 20)


def test_a_rest_is_made_longer_to_meet_an_opening():
    rows, cost = timeline(route("eu", stop(0, 0, 6, 6), stop(10, 1, 0, 200, hours="09:00-10:00")))
    assert [hours for activity, hours in rows if activity == "rest"] == [16.25] and cost == 115


@pytest.mark.parametrize(("law", "cost"), [("us", 0), ("eu", 15)])
def test_service_is_a_break_only_under_us(law, cost):
    assert timeline(route(law, stop(0, 0), stop(4.5, 0.5), stop(4.5, 0)))[1] == cost


def test_a_delivery_waits_over_the_weekend():
    friday = 3 * 24
    plan = solve(route("eu", stop(0, 1, friday + 15, friday + 15), stop(4, 1, hours="Mo-Fr 08:00-18:00")))
    assert plan.stops.start[1] == datetime(2026, 3, 16, 8) and (plan.routes.rests[0], plan.total_cost) == (1, 100)


def test_opening_hours_keep_to_the_local_clock_when_it_changes():
    saturday = 18 * 24
    stops = stop(0, 0, saturday + 18, saturday + 18), stop(1, 0, saturday, saturday + 40, hours="08:00-09:00")
    plan = solve(route("eu", *stops, input__time_zone="Europe/Madrid")).to_dict()
    assert plan["routes"][0]["timeline"][-1]["start"] == "2026-03-29 08:00:00+02:00"


def test_the_reason_for_no_timeline_has_its_numbers():
    reason = solve(route("eu", stop(0, 0, 6, 6), stop(10, 0, 0, 20))).unplanned.reason[0]
    assert (
        "2026-03-11 03:45:00 under the eu rules, after 10 h of driving, 1 break(s) and 1 rest(s), 7 h 45 min" in reason
    )
    assert (
        "closed all through"
        in solve(route("eu", stop(0, 0), stop(1, 0, 0, 20, hours="Su 08:00-09:00"))).unplanned.reason[0]
    )


# In quarter hours: a break, driving and work between breaks, a rest, driving between rests, and duty.
LIMITS = {"eu": (3, 18, 24, 44, 36, 52), "us": (2, 32, None, 40, 44, 56)}


def plain_search(law, stops, most, wait, rest_cost):
    """Every quarter hour, drive, idle or serve. Returns the least cost, or None."""
    pause, run_drive, run_work, rest, shift_drive, duty = LIMITS[law]
    # A state: the next stop, the leg left, duty, driving since the rest and since the break, work,
    # the time idle, the time with no driving, and the start.
    states, best = {}, None

    def reach(time, state, cost):
        own = states.setdefault(time, {})
        if cost < own.get(state, 1e18):
            own[state] = cost
            return True

    for time in range(-stops[0][0] - 60 * bool(stops[0][0]), max(each[3] for each in stops) + 1):
        reach(time, (0, stops[0][0], 0, 0, 0, 0, -1, 0, time if most else 0), 0)
        waiting = list(states[time])
        while waiting:
            state = waiting.pop()
            cost, (place, left, spent, driven, run, work, idle, still, began) = states[time][state], state
            _, service, opens, closes, closed, due, rate = stops[place]
            if time + left > closes:
                continue
            if idle >= 0:
                longer = min(idle + 1, rest)
                reach(
                    time + 1, (place, left, *((0,) * 4 if longer == rest else state[2:6]), longer, still, began), cost
                )
            if idle > 0:  # the period ends here, and is judged by its length
                cost += rest_cost if idle == rest else idle * wait / 4
                spent, still = spent + idle * (idle < rest), still + idle
                if idle >= pause or (law == "us" and still >= pause):
                    run = work = 0
            if left:
                if spent < duty and driven < shift_drive and run < run_drive and (law == "us" or work < run_work):
                    reach(
                        time + 1,
                        (place, left - 1, spent + 1, driven + 1, run + 1, (work + 1) * (law == "eu"), 0, 0, began),
                        cost,
                    )
            elif (
                time >= opens
                and not closed(time)
                and (law == "us" or (work + service <= run_work and spent + service <= duty))
            ):
                cost, still = cost + rate * max(0, time - due) / 4, min(pause, still + service) * (law == "us")
                if place + 1 == len(stops):
                    if not most or time + service - began <= most:
                        best = cost if best is None else min(best, cost)
                    continue
                run, work = run * (still < pause), (work + service) * (law == "eu")
                after = (
                    place + 1,
                    stops[place + 1][0],
                    min(spent + service, duty + 1),
                    driven,
                    run,
                    work,
                    0,
                    still,
                    began,
                )
                if reach(time + service, after, cost) and not service:
                    waiting.append(after)
        del states[time]
    return best


def random_route(seed):
    dice, stops, given, clock = random.Random(seed), [], [], 20
    for place in range(dice.randint(2, 6)):
        leg = dice.choice([0, 1, 3, 6, 10, 17, 22] if place or seed % 7 == 0 else [0])
        service, clock = dice.choice([0, 1, 1, 2, 5, 9]), clock + leg + dice.choice([0, 1, 2, 4, 8, 8, 40])
        opens, closes = max(0, clock - dice.choice([0, 2, 6, 20])), clock + dice.choice([0, 2, 6, 12, 44])
        has_lunch, rate = dice.random() < 0.3, dice.choice([0, 0, 8, 60]) * (seed % 3 == 0)
        closed = (lambda time: not (24 <= time % 96 <= 52 or 60 <= time % 96 <= 88)) if has_lunch else (lambda _: False)
        stops.append((leg, service, opens, closes, closed, clock, rate))
        cells = {"hours": "06:00-13:00,15:00-22:00" * has_lunch, "due": at(clock / 4), "late_per_h": rate}
        given.append(stop(leg / 4, service / 4, opens / 4, closes / 4, **cells))
        clock += service
    return stops, given, dice.randrange(40, 140) if seed % 10 == 1 and stops[0][3] - stops[0][2] < 9 else None


def compare(seed):
    (stops, given, most), law = random_route(seed), ("eu", "us")[seed % 2 if seed % 10 != 1 else seed // 10 % 2]
    problem = route(law, *given, vehicles__standard__max_hours=most and most / 4)
    return gpu_aco.check(problem, PLAN).total_cost, plain_search(law, stops, most, 20, 100)


@pytest.mark.parametrize("seed", range(150))
def test_it_finds_a_timeline_exactly_when_a_plain_search_does_and_at_its_cost(seed):
    ours, plain = compare(seed)
    assert ours == plain
