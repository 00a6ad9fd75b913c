"""The last word on a route under contracts or legal hours: its cheapest type, and its cost. Twin of `deal.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.bundles import MAX_CALLS, DayArrays, Places, Stops
from cpu_fallback.edition import CONTRACTS, LEGAL
from cpu_fallback.native import BIG, device, stack
from cpu_fallback.route.rules import hire_of, hourly, is_short_enough, legal_rests, on_the_way, waiting_of
from cpu_fallback.route.truck import Truck
from cpu_fallback.timing.calls import Call, lay_calls
from cpu_fallback.timing.labels import Notes
from cpu_fallback.timing.schedule import Request, schedule
from cpu_fallback.timing.walk import walk

# What a stop takes, in the unit of the ants' work, which is one position priced. Measured on generated shippers' days.
WALKED_STOP_WORK, SCHEDULED_STOP_WORK = 10, 200


class Deal(NamedTuple):
    cost: int  # BIG if no type can drive the route for less than the ceiling
    counted: int  # as in a Kind
    timing: int  # the part of the cost that only a drive stop by stop shows
    floor: int  # under the true cost. It is below `cost` only where the scheduler may have missed a timeline.
    work: int  # that driving it took


@device
def strike(
    day: DayArrays, places: Places, stops: Stops, route: Any, size: int, first: int, inmost: int, t: Truck,
    banned: int, ceiling: int,
) -> Deal:  # fmt: skip
    """Of `route`, only its two ends are needed unless `stops.walks`."""
    head, last = day.orders[first], day.orders[inmost]
    driven, fleet = t.sums.metres + last.haul_m, day.fleet_start[head.goods]
    shared, driving = on_the_way(day, head, t.sums, driven), t.sums.pick_drive + t.sums.drop_drive + last.haul_s
    calls, count, collected = stack(MAX_CALLS, Call(0, 0, 0, 0)), 0, 0
    best, counted, timed, floor, work = ceiling, -2, 0, BIG, 0
    for vehicle in range(fleet, day.fleet_start[head.goods + 1] if is_short_enough(day, t.sums) else fleet):
        cost = hire_of(day, first, head, t.sums, driven, vehicle + 0, banned) + shared
        base, kind = day.bases[first * day.slots + vehicle - fleet], day.kinds[vehicle]
        if cost + legal_rests(day, driving + base.out_s + base.home_s) * day.rest_cost >= best:
            continue
        wait, in_time = waiting_of(day, t, last, base.out_s + base.home_s)
        if not in_time or max(t.sums.pick_drive + base.out_s, t.sums.drop_drive + base.home_s) > day.daily_drive:
            continue
        timing = hourly(day.wait_rate, wait) if wait <= day.max_wait or size == 1 else BIG
        if stops.walks:
            if not count:
                count, collected = lay_calls(day, places, stops, route, size, calls)
            if not count:  # too many stops to drive
                floor = min(floor, cost)
                continue
            calls[0] = Call(calls[0].stop, base.out_s + 0, calls[0].service, 0)
            if LEGAL:
                request = Request(
                    home_s=base.home_s + 0,
                    max_length=kind.span + 0,
                    ceiling=best - cost,
                    notes=Notes(stops.openings, 0),
                    daytimes=stops.openings,
                    days=0,
                )
                timing, least, effort = schedule(stops, calls, count, request)
                work += max(count * SCHEDULED_STOP_WORK, effort)
                if least < timing:
                    floor = min(floor, cost + least)
            else:
                timing = walk(day, stops, calls, count, collected, base, kind.span, size == 1)
                work += count * WALKED_STOP_WORK
        if timing < best - cost:
            best, counted, timed = cost + timing, kind.counted + 0, timing * stops.walks
    cost = BIG if counted == -2 else best
    return Deal(cost, max(-1, counted), timed, floor if floor < best else cost, work)


@device
def confirmed(
    day: DayArrays, places: Places, stops: Stops, route: Any, size: int, t: Truck, appraised: int, ceiling: int
) -> Deal:
    """The deal for a route that `appraise` has passed, whatever the counts. It may cost BIG from the ceiling on."""
    if CONTRACTS:
        if size < day.min_orders or appraised >= ceiling:
            return Deal(BIG, -1, 0, BIG, 0)
        return strike(day, places, stops, route, size, route[0] + 0, route[size - 1] + 0, t, 0, ceiling)
    return Deal(appraised, -1, 0, appraised, 0)
