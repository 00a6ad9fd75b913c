// Schedule a route stop by stop under the paper's rules, for lateness, `max_hours` and an earliest start.
// Twin of paper_schedule.py, which explains the fields.

struct Stretch {
    i64 start, end, wait, lateness, delay;
    bool is_in_time;
};

DEVICE Stretch serve_calls(const Stops& stops, const Call* calls, int low, int high, i64 start) {
    Stretch stretch = {start, start - calls[low].leg, 0, 0, BIG, true};
    for (int place = low; place < high; place++) {
        const Call& call = calls[place];
        const Stop& stop = stops.rows[call.stop];
        i64 arrival = stretch.end + call.leg, time = greater<i64>(arrival, stop.early);
        stretch.wait += time - arrival;
        stretch.lateness += stops.late_rate[call.stop] * greater<i64>(0, time - stops.due[call.stop]);
        stretch.delay = lesser(stretch.delay, stretch.wait + stop.late - time);
        stretch.is_in_time &= time <= stop.late;
        stretch.end = time + call.service;
    }
    stretch.delay = lesser(stretch.delay, stretch.wait);
    return stretch;
}

DEVICE Stretch with_least_waiting(const Stops& stops, const Call* calls, int low, int high, i64 not_before) {
    Stretch early = serve_calls(stops, calls, low, high, greater<i64>(not_before, stops.rows[calls[low].stop].early));
    if (!early.is_in_time || !early.delay || (stops.starts_earliest && low == 0)) return early;
    return serve_calls(stops, calls, low, high, early.start + early.delay);
}

// The whole route. With rests on the line haul, collection and distribution each start when they wait least.
OUTLINED Stretch with_rests(const DayArrays& day, const Stops& stops, const Call* calls, int count, int pickups, int rests) {
    Stretch route = with_least_waiting(stops, calls, 0, rests ? pickups : count, -BIG);
    if (!rests) return route;
    Stretch after = with_least_waiting(stops, calls, pickups, count, route.end + calls[pickups].leg + rests * day.daily_rest);
    route.end = after.end;
    route.wait += after.wait;
    route.lateness += after.lateness;
    route.is_in_time &= after.is_in_time;
    return route;
}

// The cents of waiting and lateness, or BIG if the route breaks a rule.
DEVICE i64 paper_timing_cost(const DayArrays& day, const Stops& stops, const Call* calls, int count, int pickups,
                             BaseLegs base, int max_length, bool is_alone) {
    int driving = base.home_s;
    for (int place = 0; place < count; place++) driving += calls[place].leg;
    int rests = daily_rests(day, driving);
    Stretch route = with_rests(day, stops, calls, count, pickups, rests);
    if (route.is_in_time && route.wait > day.max_wait && !rests) {  // a rest may mend rule 4
        Stretch rested = with_rests(day, stops, calls, count, pickups, 1);
        if (rested.is_in_time && rested.wait <= day.max_wait) route = rested;
    }
    if (!route.is_in_time || (route.wait > day.max_wait && !is_alone)) return BIG;
    if (base.out_s + route.end - route.start + base.home_s > max_length) return BIG;
    return time_cost(day.wait_rate, route.wait) + time_cost(route.lateness, 1);
}
