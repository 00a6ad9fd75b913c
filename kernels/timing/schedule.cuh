// A cheapest legal timeline: carry labels from stop to stop. Twin of schedule.py, which has the method.
// One lane does it all, with the labels in its local memory.

enum Way { AT_ONCE, BREAK_FIRST, REST_FIRST };
const int OPENINGS = 32, FORKS = 16, STEPS = 4096, QUARTER = 900;

struct Goal {
    Call call;
    bool is_first, spans_matter, doubt;
    int still, span, count;
    i64 ceiling;
    Label* into;
};

DEVICE void keep_label(const Stops& law, Goal& goal, const Label& label) {
    if (label.span > goal.span) {
        goal.doubt |= label.late > 0;
    } else if (label.cost < goal.ceiling) {
        int count = admit(law, goal.into, goal.count, label, goal.spans_matter);
        goal.count = lesser(count, LABELS);
        goal.doubt |= count > LABELS;
    }
}

DEVICE void serve_within(const Stops& law, const Notes& notes, Goal& goal, const Label& a, int way, int opens, int closes,
                         i64 rate) {
    const Call& call = goal.call;
    int need = greater(0, opens - a.time), kept = 0;
    if (way == BREAK_FIRST) kept = law.american ? lesser(need, a.strain - goal.still) : (int)law.pause;
    if (a.time + kept > closes || (way == BREAK_FIRST && kept <= 0)) return;
    int most = lesser(a.slack, greater(0, need - kept)), delay = a.slope > law.wait_rate ? 0 : most;
    goal.doubt |= delay < most;
    for (;; delay = lesser(most, delay + QUARTER)) {
        Label b = put_off(notes, a, delay);
        int idle = greater(kept, need - delay), early = idle - (int)law.rest + 1;
        bool fits = idle < law.rest;
        if (!fits && law.rest_cost * PER_HOUR > law.wait_rate * law.rest && (law.american || idle <= law.duty)) {
            goal.doubt = true;
            fits = lesser(call.leg, a.run) > 1 && early < law.rest && a.duty + early <= law.duty;
            if (fits) note_step(notes, b, AHEAD, early);
        }
        b = idled(law, notes, b, idle);
        if (fits && (law.american || (b.strain + call.service <= law.run_work && b.duty + call.service <= law.duty)))
            keep_label(law, goal, served(law, notes, b, call.service, closes, rate, law.rows[call.stop].due));
        if (delay == most) break;
    }
}

DEVICE void arrive(const Stops& law, const Notes& notes, Goal& goal, const Label& arrived) {
    const Stop& stop = law.rows[goal.call.stop];
    i64 rate = law.late_rate[goal.call.stop];
    bool prompt = goal.is_first && law.prompt;
#pragma unroll 1
    for (int way = AT_ONCE; way <= (goal.is_first && !goal.call.leg ? AT_ONCE : REST_FIRST); way++) {
        if (way == BREAK_FIRST && !arrived.strain) continue;
        Label a = way == REST_FIRST ? rested(law, notes, arrived) : arrived;
        for (int opening = stop.low, tried = 0; opening < (prompt ? stop.low + 1 : stop.high); opening++) {
            int opens = greater(stop.early, law.openings[2 * opening]);
            int closes = lesser(goal.call.by, law.openings[2 * opening + 1]);
            if (opens > goal.call.by || (i64)opens - a.time - a.slack >= 2 * law.rest || a.cost >= goal.ceiling) break;
            if (closes < a.time) continue;
            if (++tried > OPENINGS) {
                goal.doubt = true;
                break;
            }
            if (prompt) closes = opens;
#pragma unroll 1
            for (int late = 0; late < (rate ? 2 : 1); late++) {
                int low = late ? greater(opens, stop.due) : opens, high = rate && !late ? lesser(closes, stop.due) : closes;
                if (low <= high) serve_within(law, notes, goal, a, way, low, high, rate * late);
            }
        }
    }
}

DEVICE void travel(const Stops& law, const Notes& notes, Goal& goal, const Label& start) {
    Label forks[FORKS];
    int lefts[FORKS], count = 1, steps = 0;
    forks[0] = start, lefts[0] = lefts[1] = goal.call.leg;
    if (law.american && goal.call.leg && 0 < start.strain && start.strain < law.pause)
        forks[count++] = idled(law, notes, start, start.strain);
    while (count--) {
        Label a = forks[count];
        int left = lefts[count];
        while (left && a.time + left <= goal.call.by) {
            int shift = lesser(law.shift_drive - a.driven, law.duty - a.duty);
            int run = lesser<i64>(law.run_drive - a.run, law.american ? FOREVER : law.run_work - a.strain);
            if (lesser(shift, run) > 0) {
                int seconds = lesser(left, lesser(shift, run));
                a = driven(law, notes, a, seconds), left -= seconds;
                continue;
            }
            int pause = law.american ? a.strain : (int)law.pause;
            steps++;
            if (shift <= 0 || a.duty + pause >= law.duty) {
                a = rested(law, notes, a);
                continue;
            }
            if (count < FORKS && steps < STEPS) forks[count] = rested(law, notes, a), lefts[count++] = left;
            else goal.doubt = true;
            a = idled(law, notes, a, pause);
        }
        if (left) continue;
        if (goal.call.stop >= 0) arrive(law, notes, goal, a);
        else keep_label(law, goal, a);
    }
}

// The cost of waiting, rests and lateness, or BIG unless it is under the ceiling. It may clear `sure`.
OUTLINED i64 schedule(const Stops& law, const Notes& notes, Call* calls, int count, int home_s, int span, i64 ceiling,
                      bool& sure) {
    i64 driving = home_s, work = home_s, by = FOREVER;
    for (int place = count - 1; place >= 0; place--) {
        Call& call = calls[place];
        call.by = by = lesser<i64>(by - call.service, law.rows[call.stop].late);
        driving += call.leg, work += call.leg + call.service, by -= call.leg;
    }
    if (driving > law.route_drive || work > law.route_work) return BIG;
    int longest = calls[count - 1].by + calls[count - 1].service - law.rows[calls[0].stop].early, known = 1, side = 0;
    Label labels[2 * LABELS];
    labels[0] = fresh_label();
    Goal goal = {};
    goal.span = span;
    goal.spans_matter = span < FOREVER && (longest > span || calls[0].leg + home_s > 0);
    goal.ceiling = ceiling >= BIG / PER_HOUR ? BIG : (ceiling + 1) * PER_HOUR;
    for (int place = 0; place < count + (home_s > 0); place++) {
        goal.call = place < count ? calls[place] : Call{-1, home_s, 0, FOREVER};
        goal.is_first = !place, goal.still = goal.count = 0, goal.into = labels + LABELS - side;
        for (int later = place; law.american && later < count && (later == place || !calls[later].leg); later++)
            goal.still += calls[later].service;
        for (int label = side; label < side + known; label++) travel(law, notes, goal, labels[label]);
        side = LABELS - side, known = goal.count, sure &= !goal.doubt;
        if (!known) return BIG;
    }
    const Label* best = labels + side;
    for (const Label* other = best + 1; other < labels + side + known; other++)
        if (other->cost < best->cost || (other->cost == best->cost && other->time < best->time)) best = other;
    if (notes.room) notes.words[1] = best->note, notes.words[2] = best->time;
    return (best->cost - best->late + PER_HOUR / 2) / PER_HOUR + hourly(best->late, 1);
}
