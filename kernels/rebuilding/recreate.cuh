// The second half of an ant: put a freed order where it costs least. Twin of recreate.py.
// In the first tier each lane prices the positions of its own trucks. The second is the first lane's.

const int SEAT_BITS = 8, SEAT_MASK = (1 << SEAT_BITS) - 1, BLINK = 100, TOLERANCE = 128;

DEVICE Times times_before(const DayArrays& day, const Desk& d, int t, int place) {
    const Seat* row = d.row(t);
    int known = greater(1, d[t].fronts), outer = row[lesser(known, place) - 1].order;
    if (!d[t].fronts) d[outer].before = begin(day.orders[d[outer].member]);
    Times times = d[outer].before;
#pragma unroll 1
    for (int seat = known; seat < place; seat++) {
        int order = row[seat].order;
        times = d[order].before = nest(day, times, d.link(outer, order), day.orders[d[order].member]);
        outer = order;
    }
    d[t].fronts = greater(known, place);
    return times;
}

DEVICE Inner times_after(const DayArrays& day, const Desk& d, int t, int place) {
    const Seat* row = d.row(t);
    int size = d[t].size, known = greater(1, d[t].backs), inner = row[greater(size - known, place)].order;
    if (!d[t].backs) d[inner].after = innermost(day.orders[d[inner].member]);
    Inner rest = d[inner].after;
#pragma unroll 1
    for (int seat = size - known - 1; seat >= place; seat--) {
        int order = row[seat].order;
        rest = d[order].after = wrap(day, day.orders[d[order].member], d.link(order, inner), rest);
        inner = order;
    }
    d[t].backs = greater(known, size - place);
    return rest;
}

DEVICE Sums sums_with(const Desk& d, int t, int place, int order, const Order& k) {
    const Seat* at = d.row(t) + place;
    Sums sums = loaded(d[t].rig.sums, k);
    if (place) sums = linked(sums, d.link(at[-1].order, order), 1);
    if (place < d[t].size) sums = linked(sums, d.link(order, at->order), 1);
    if (place && place < d[t].size) sums = linked(sums, d.link(at[-1].order, at->order), -1);
    return sums;
}

// The truck's cost with the order at that position; BIG where it breaks a rule.
DEVICE i64 cost_with(const DayArrays& day, const Desk& d, int t, int place, int order, const Order& k) {
    const Seat* row = d.row(t);
    int size = d[t].size;
    Times times = begin(k);
    if (place) {
        times = times_before(day, d, t, place);
        if (!in_time(day, times, d.link(row[place - 1].order, order), k)) return BIG;
        times = nest(day, times, d.link(row[place - 1].order, order), k);
    }
    if (place < size) {
        Inner rest = times_after(day, d, t, place);
        if (!in_time(day, times, d.link(order, row[place].order), rest)) return BIG;
        times = nest(day, times, d.link(order, row[place].order), rest);
    }
    Head head = head_of(day, d[place ? row[0].order : order].member);
    const Order& last = day.orders[d[place < size ? row[size - 1].order : order].member];
    i64 cost;
    return appraise(day, head, {sums_with(d, t, place, order, k), times}, last, cost) == FEASIBLE ? cost : BIG;
}

DEVICE i64 toll_at(const Desk& d, int t, int place, int order) {
    const Seat* at = d.row(t) + place;
    return (i64)d.pair(order, place ? at[-1].order : d.count).into + d.pair(order, at->order).onward - at->toll;
}

// List each truck's position of least toll, where that is under the limit. Returns how many.
DEVICE int list_leads(const Group& g, Desk& d, int order, const Order& k, i64 limit) {
    int found = 0;
    i64 work = 0;
    for (int chunk = 0; chunk < d.trucks; chunk += g.lanes) {
        int t = chunk + g.lane;
        i64 least = BIG;
        if (t < d.trucks && d[t].load <= k.room - k.size) {
            for (int place = 0; place <= d[t].size; place++)
                least = lesser(least, raised(toll_at(d, t, place, order), SEAT_BITS) | place);
            least -= raised(d[t].rig.slack, SEAT_BITS);
            work += d[t].size + 8;
        }
        bool promising = least >> SEAT_BITS < limit;
        unsigned votes = ballot(g, promising);
        if (promising) d[found + __popc(votes & ((1u << g.lane) - 1))].lead = raised(least, PATCH_BITS) | t;
        found += __popc(votes);
    }
    work = group_sum(g, work);
    if (g.lane == 0) d.work += work;
    meet(g);
    return found;
}

DEVICE void seat_order(const DayArrays& day, const Prices& scale, const Rebuilding& job, Desk& d, int t, int place,
                       int order, const Order& k, i64 cost) {
    touch(d, t);
    Seat* row = d.row(t);
    Rig& rig = d[t].rig;
    int size = d[t].size;
    rig.sums = sums_with(d, t, place, order, k);
    rig.slack += ticks_of(scale, cost) - ticks_of(scale, rig.cost) - toll_at(d, t, place, order) - d[order].own;
    rig.roads &= day.roads[d[order].member];
    d.change += cost - rig.cost;
    rig.cost = cost;
#pragma unroll 1
    for (int seat = size; seat >= place; seat--) row[seat + 1] = row[seat];
    row[place] = {order, d.pair(order, place ? row[place - 1].order : d.count).into};
    row[place + 1].toll = d.pair(order, row[place + 1].order).onward;
    d[t].size = size + 1;
    d[t].fronts = lesser(d[t].fronts, place);
    d[t].backs = lesser(d[t].backs, size - place);
    d[order].truck = t;
    note_load(d, job, t);
}

DEVICE void open_truck(const DayArrays& day, const Prices& scale, const Rebuilding& job, Desk& d, int order) {
    int t = 0;
    while (t < d.trucks && d[t].size) t++;
    if (t == d.trucks) d[d.trucks++].size = 0;
    touch(d, t);
    d[t].size = 1;
    d.row(t)->order = order;
    drive(day, scale, job, d, t);
    d.change += d[t].rig.cost;
}

DEVICE void follow_leads(const DayArrays& day, const Prices& scale, const Rebuilding& job, Desk& d, int order, int count) {
    int member = d[order].member, chosen = -1, allowance = TOLERANCE + d[order].own;
    const Order& k = day.orders[member];
    i64 best = day.lone[member], limit = ticks_of(scale, best) - allowance;
    while (count) {
        int slot = 0;
#pragma unroll 1
        for (int other = 1; other < count; other++)
            if (d[other].lead < d[slot].lead) slot = other;
        i64 lead = d[slot].lead, floor = lead >> (PATCH_BITS + SEAT_BITS);
        if (floor >= limit) break;
        int t = lead & LOW_BITS, place = (lead >> PATCH_BITS) & SEAT_MASK, first = d[d.row(t)->order].member;
        d[slot].lead = d[--count].lead;
        const Rig& rig = d[t].rig;
        i64 hired = hire(day, head_of(day, first), loaded(rig.sums, k), 0);
        d.work += 16;
        if (hired >= BIG || !(rig.roads & day.roads[member])) continue;
        int extra = (int)greater<i64>(0, ticks_of(scale, hired - least_tariff(day, first)));
#pragma unroll 1
        for (int turn = -1; turn <= d[t].size && floor + extra < limit; turn++) {
            int seat = turn < 0 ? place : turn;
            if (turn == place || toll_at(d, t, seat, order) - rig.slack + extra >= limit || !dice(d, BLINK)) continue;
            d.work += 40;
            i64 added = cost_with(day, d, t, seat, order, k) - rig.cost;
            if (added < best) best = added, chosen = t << SEAT_BITS | seat, limit = ticks_of(scale, best) - allowance;
        }
    }
    d.work += 60;
    int t = chosen >> SEAT_BITS;
    if (chosen < 0) open_truck(day, scale, job, d, order);
    else seat_order(day, scale, job, d, t, chosen & SEAT_MASK, order, k, d[t].rig.cost + best);
}

DEVICE void insert(const Group& g, const DayArrays& day, const Prices& scale, const Rebuilding& job, Desk& d, int order) {
    int member = d[order].member;
    int count = list_leads(g, d, order, day.orders[member], ticks_of(scale, day.lone[member]) - TOLERANCE - d[order].own);
    if (g.lane == 0) follow_leads(day, scale, job, d, order, count);
    meet(g);
}
