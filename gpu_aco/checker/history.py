"""Find what a plan has done by some moment."""

from bisect import bisect_left
from itertools import accumulate, groupby, takewhile
from typing import Any, NamedTuple

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.given import GivenPlan, GivenRoute
from gpu_aco.checker.routes import route_naming, turns_of
from gpu_aco.checker.sequence import naming_fault
from gpu_aco.checker.timeline import WORK, periods
from gpu_aco.checker.trip import Row, Trip
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_HORIZON_DAYS
from gpu_aco.problem.day import Day
from gpu_aco.problem.replan import History, Replan
from gpu_aco.problem.shifts import moment_of


class _Course(NamedTuple):
    """A route as it was planned, as far as its first order that the day no longer has."""

    trip: Trip  # of all the orders that the day has, whatever rules it now breaks
    known: int  # so many of its stops come before that order's
    unknown: str | None
    starts: list[int]  # they may go on beyond the known stops
    rows: list[Row]
    home_s: list[int]  # from the last of so many stops to its base


def _names_in_turn(route: GivenRoute) -> list[str]:
    if route.stops:
        names = [name for (name, _), _ in groupby((stop.order, stop.is_pickup) for stop in route.stops)]
    else:
        names = route.sequence or []
    return names if names and not naming_fault(route.orders, names) else route.orders + route.orders[::-1]


def _with_returns(driver: Driver, trip: Trip, returns: tuple[int, ...]) -> list[int]:
    """The seconds of driving to each stop."""
    legs = [trip.out[1], *(leg[1] for leg in trip.legs[1:])]
    for place in (place for place in returns if 0 < place < len(legs) and trip.vehicle and trip.vehicle.end):
        base = driver.bases[trip.vehicle.end or ""] if trip.vehicle else 0
        ways = driver.leg(trip.stops[place - 1], base), driver.leg(base, trip.stops[place])
        legs[place] = sum(way[1] for way in ways if way)
    return legs


def _planned_starts(driver: Driver, route: GivenRoute, trip: Trip, is_whole: bool) -> list[int]:
    """Under the paper's rules. The first release recorded only the first start, from which the others follow."""
    starts = route.starts or []
    if len(starts) > 1 and (len(starts) == len(trip.stops) or not is_whole):
        return starts
    if len(starts) != 1 or is_whole:
        return trip.starts
    starts = list(starts)
    for place in range(1, len(trip.legs)):
        arrival = starts[-1] + trip.service[place - 1] + trip.legs[place][1]
        starts.append(max(arrival, driver.earliest[trip.stops[place]]))
    return starts


def _course(driver: Driver, route: GivenRoute) -> _Course | None:
    names, numbers = _names_in_turn(route), driver.day.numbers
    if len(set(route.orders)) < len(route.orders) or not (
        orders := [numbers[name] for name in names if name in numbers]
    ):
        return None
    named = driver.day.type_of_truck.get(route.truck or "", route.vehicle)
    vehicle = next((each for each in driver.rules.vehicles if each.name == named), None)
    trip = driver.as_planned(route_naming(orders), vehicle, route.timeline)
    before = len(list(takewhile(numbers.__contains__, names)))
    known = sum(len(driver.stops_of_turn(turn)) for turn in turns_of(trip.route)[:before])
    unknown, law = next(iter(names[before:]), None), driver.rules.law
    base = driver.bases[trip.vehicle.end] if trip.vehicle and trip.vehicle.end else None
    home_s = [0, *(0 if base is None else (driver.leg(stop, base) or (0, 0))[1] for stop in trip.stops)]
    if not law:
        return _Course(trip, known, unknown, _planned_starts(driver, route, trip, not unknown), [], home_s)
    rows = periods(law, route.timeline or [])
    if not rows or (not unknown and sum(row[0] == "service" for row in rows) != known):
        rows = driver.as_planned(trip.route, trip.vehicle, None).timeline
    return _Course(trip, known, unknown, [start for activity, start, _ in rows if activity == "service"], rows, home_s)


def _ends_visit(trip: Trip, stops: int) -> bool:
    """The last of so many stops."""
    return stops == len(trip.stops) or trip.visits[stops] > trip.visits[stops - 1]


def _sets_out(course: _Course, place: int) -> int | None:
    """When the truck begins the leg to the stop at that place, or the way home. None if it has no such leg."""
    if not course.rows:
        if place:
            return course.starts[place - 1] + course.trip.service[place - 1]
        return course.starts[0] - course.trip.out[1]
    services = [-1, *(at for at, row in enumerate(course.rows) if row[0] == "service")]
    ahead = course.rows[services[place] + 1 :]
    first = next((row for row in ahead if row[0] in WORK), None)
    if first and place and not _ends_visit(course.trip, place):
        return ahead[0][1]
    return first[1] if first else None


def _kept_by(course: _Course, route: GivenRoute, now: int) -> tuple[int, tuple[int, ...]]:
    """How many stops are history, and after which it has set out for its base."""
    kept, returns, trip = route.kept, route.returns, course.trip
    while kept <= course.known and kept < len(course.starts):
        sets_out = _leaves_base(course, kept) if kept in returns and course.rows else _sets_out(course, kept)
        if course.starts[kept] >= now and (sets_out is None or sets_out >= now):
            return kept, returns
        kept += 1
    if kept == len(trip.stops) and not course.unknown and trip.home[1] and kept not in returns:
        returns += (kept,) if (sets_out := _sets_out(course, kept)) is not None and sets_out < now else ()
    return kept, returns


def _rows_until(course: _Course, kept: int, home_s: int) -> list[Row]:
    """To the end of that many services, and then of so many seconds of driving."""
    end = [at for at, row in enumerate(course.rows) if row[0] == "service"][kept - 1] + 1
    rows = course.rows[:end]
    for activity, start, stop in takewhile(lambda row: row[0] != "service", course.rows[end:]):
        if home_s > 0:
            rows.append((activity, start, min(stop, start + home_s) if activity == "drive" else stop))
            home_s -= stop - start if activity == "drive" else 0
    while rows[-1][0] not in WORK:
        rows.pop()
    return rows


def _leaves_base(course: _Course, place: int) -> int | None:
    home = _rows_until(course, place, course.home_s[place])[-1][2]
    return next((max(start, home) for activity, start, end in course.rows if activity in WORK and end > home), None)


def _history(driver: Driver, route: GivenRoute, course: _Course, kept: int, returns: tuple[int, ...]) -> History:
    trip, starts, home_s = course.trip, course.starts[:kept], course.home_s[kept] * (kept in returns)
    assert trip.vehicle
    turns = turns_of(trip.route)
    turns = turns[: 1 + bisect_left(list(accumulate(len(driver.stops_of_turn(turn)) for turn in turns)), kept)]
    rows, rests = _rows_until(course, kept, home_s) if course.rows else [], 0
    service = [end - start for activity, start, end in rows if activity == "service"] or trip.service[:kept]
    legs = _with_returns(driver, trip, returns)
    waits = [0, *(max(0, starts[at] - starts[at - 1] - service[at - 1] - legs[at]) for at in range(1, kept))]
    if not rows and (route.rests or trip.rests):
        haul = next(at for at, stop in enumerate(trip.stops) if not driver.is_pickup[stop])
        rests = trip.rests if route.rests is None else route.rests
        if haul < kept and waits[haul] >= rests * driver.rules.daily_rest:
            waits[haul] = 0
        else:
            rests = 0
    return History(
        vehicle=trip.vehicle.name,
        turns=turns,
        stops=trip.stops[:kept],
        starts=starts,
        service=service,
        waits=waits,
        rests=rests,
        leaves=rows[0][1] if rows else starts[0] - trip.out[1],
        ends_visit=_ends_visit(trip, kept),
        returns=tuple(place for place in returns if 0 < place <= kept),
        until=rows[-1][2] if rows else starts[-1] + service[-1] + home_s,
        timeline=rows,
    )


def _began(route: GivenRoute) -> int | None:
    return route.timeline[0][1] if route.timeline else route.starts[0] if route.starts else None


def _history_of(driver: Driver, route: GivenRoute, now: int | None) -> History | None:
    """With no `now`, it is the history that the route itself records. Raises the end of a sentence."""
    course, day = _course(driver, route), driver.day
    missing = "has a stop that has begun, but is no longer among the orders. Put it back."
    if not course or not course.starts:
        if route.kept or (now is not None and route.orders and (began := _began(route)) is not None and began < now):
            unknown = [name for name in route.orders if name not in day.numbers]
            raise InputError(
                f"order {quoted(unknown[0])} {missing}"
                if unknown
                else "it has begun, but its times are not known. Give plan.json as it was written."
            )
        return None
    kept, returns = (
        (min(route.kept, len(course.starts)), route.returns) if now is None else _kept_by(course, route, now)
    )
    if not kept:
        return None
    if kept > course.known:
        raise InputError(f"order {quoted(course.unknown)} {missing}")
    if course.rows and not route.timeline and route.starts and course.starts[:kept] != route.starts[:kept]:
        raise InputError("it has begun, and its timeline is not known. Give plan.json or plan.xlsx.")
    if not course.trip.vehicle or len(course.trip.legs) < len(course.trip.stops) or is_gone(route, day):
        raise InputError(
            f"truck {quoted(route.truck or route.vehicle)} has left, but the fleet or the matrix no longer has it. Put "
            "it back."
        )
    return _history(driver, route, course, kept, returns)


def is_gone(route: GivenRoute, day: Day) -> bool:
    """Whether the fleet no longer has the truck, or the type, that the route names."""
    if route.truck in day.type_of_truck or not route.vehicle:
        return False
    return route.vehicle not in day.settings.vehicles or (route.vehicle in day.tables.fleet and bool(route.truck))


def _with_histories(day: Day, plan: GivenPlan | None, now: int, is_recorded: bool) -> Day:
    driver, histories, faults = Driver(day), {}, []
    for number, route in enumerate(plan.routes if plan else (), 1):
        try:
            if (route.kept or not is_recorded) and (
                history := _history_of(driver, route, None if is_recorded else now)
            ):
                histories[history.turns[0]] = history
        except InputError as error:
            faults.append(f"{plan.name if plan else ''}, route {number}: {error}")
    if faults:
        raise InputError(*faults)
    return day.replanned(Replan(now, histories))


def as_recorded(day: Day, plan: GivenPlan) -> Day:
    """With the now and the history that the plan records, if it does."""
    return day if plan.now is None else _with_histories(day, plan, plan.now, True)


def as_of(day: Day, start: GivenPlan | None, given_now: Any) -> Day:
    """For a run. With no now of its own, it has that of its start plan."""
    if given_now is None:
        day = as_recorded(day, start) if start else day
        return day.replanned(Replan(None)) if start and not day.replan and day.settings["replan.change_cost"] else day
    now, clock = moment_of("now", given_now, day.orders, day.settings), Driver(day).clock
    if start and start.now is not None and now < start.now:
        raise InputError(
            f"now is {clock(now)}, and {start.name} was made later, at {clock(start.now)}. Give the date too."
        )
    if abs(now - int(day.earliest.min())) > MAX_HORIZON_DAYS * 86_400:
        raise InputError(f"now is {clock(now)}, which is over a year from the orders. Correct its date.")
    return _with_histories(day, start, now, False)
