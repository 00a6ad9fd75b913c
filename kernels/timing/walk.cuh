// The paper's schedule stop by stop, for lateness, `max_hours` and a prompt start. Twin of walk.py.

struct Stretch {
    i64 start, end, wait, late, delay;
    bool in_time;
};

DEVICE Stretch serve_calls(const Stops& stops, const Call* calls, int low, int high, i64 start) {
    Stretch run = {start, start - calls[low].leg, 0, 0, BIG, true};
    for (int place = low; place < high; place++) {
        const Stop& stop = stops.rows[calls[place].stop];
        i64 arrival = run.end + calls[place].leg, time = greater<i64>(arrival, stop.early);
        run.wait += time - arrival;
        run.late += stops.late_rate[calls[place].stop] * greater<i64>(0, time - stops.due[calls[place].stop]);
        run.delay = lesser(run.delay, run.wait + stop.late - time);
        run.in_time &= time <= stop.late;
        run.end = time + calls[place].service;
    }
    run.delay = lesser(run.delay, run.wait);
    return run;
}

DEVICE Stretch best_stretch(const Stops& stops, const Call* calls, int low, int high, i64 not_before) {
    Stretch early = serve_calls(stops, calls, low, high, greater<i64>(not_before, stops.rows[calls[low].stop].early));
    if (!early.in_time || !early.delay || (stops.prompt && !low)) return early;
    return serve_calls(stops, calls, low, high, early.start + early.delay);
}

OUTLINED Stretch with_rests(const DayArrays& day, const Stops& stops, const Call* calls, int count, int collected, int rests) {
    Stretch a = best_stretch(stops, calls, 0, rests ? collected : count, -BIG);
    if (!rests) return a;
    Stretch b = best_stretch(stops, calls, collected, count, a.end + calls[collected].leg + rests * day.daily_rest);
    return {a.start, b.end, a.wait + b.wait, a.late + b.late, 0, a.in_time && b.in_time};
}

// The cost of waiting and lateness, or BIG.
DEVICE i64 walk(const DayArrays& day, const Stops& stops, const Call* calls, int count, int collected, Base base,
                int span, bool alone) {
    int driving = base.home_s;
    for (int place = 0; place < count; place++) driving += calls[place].leg;
    int rests = rests_for(day, driving);
    Stretch run = with_rests(day, stops, calls, count, collected, rests);
    if (run.in_time && run.wait > day.max_wait && !rests) {
        Stretch rested = with_rests(day, stops, calls, count, collected, 1);
        if (rested.in_time && rested.wait <= day.max_wait) run = rested;
    }
    if (!run.in_time || (run.wait > day.max_wait && !alone)) return BIG;
    if (base.out_s + run.end - run.start + base.home_s > span) return BIG;
    return hourly(day.wait_rate, run.wait) + hourly(run.late, 1);
}
