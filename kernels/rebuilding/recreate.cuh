// The second half of an ant: put a freed order where it costs least. Twin of recreate.py.
// In the first tier each lane prices the positions of its own trucks. The second is the first lane's.

const int SEAT_BITS = 8, SEAT_MASK = (1 << SEAT_BITS) - 1, BLINK = 100, DRIVES = 10, TOLERANCE = 128;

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

// The truck with the order at that position. It costs BIG where it breaks a rule.
DEVICE Deal deal_with(const World& w, Desk& d, int t, int place, int order, const Order& k, i64 banned, i64 ceiling) {
    const DayArrays& day = w.day;
    const Seat* row = d.row(t);
    int size = d[t].size;
    Times times = begin(k);
    if (place) {
        times = times_before(day, d, t, place);
        if (!in_time(day, times, d.link(row[place - 1].order, order), k)) return {BIG};
        times = nest(day, times, d.link(row[place - 1].order, order), k);
    }
    if (place < size) {
        Inner rest = times_after(day, d, t, place);
        if (!in_time(day, times, d.link(order, row[place].order), rest)) return {BIG};
        times = nest(day, times, d.link(order, row[place].order), rest);
    }
    Head head = head_of(day, d[place ? row[0].order : order].member);
    const Order& last = day.orders[d[place < size ? row[size - 1].order : order].member];
    i64 cost;
    Truck truck = {sums_with(d, t, place, order, k), times};
    if (appraise(day, head, truck, last, cost) != FEASIBLE || cost >= ceiling) return {BIG};
    auto member = [&](int seat) { return d[seat == place ? order : row[seat - (seat > place)].order].member; };
    return CONTRACTS ? deal_for(w, d, member, size + 1, truck, banned, ceiling) : Deal{cost, 0, -1};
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

DEVICE void seat_order(const World& w, Desk& d, int t, int place, int order, const Order& k, const Deal& deal) {
    touch(d, t);
    Seat* row = d.row(t);
    Rig& rig = d[t].rig;
    int size = d[t].size;
    rig.sums = sums_with(d, t, place, order, k);
    rig.slack += ticks_of(w.scale, deal.cost - deal.timing) - ticks_of(w.scale, rig.cost - rig.timing) -
                 toll_at(d, t, place, order) - d[order].own;
    rig.roads &= w.day.roads[d[order].member];
    take_truck(d, rig.counted, -1);
    take_truck(d, deal.counted, 1);
    d.change += deal.cost - rig.cost;
    rig.cost = deal.cost, rig.timing = deal.timing, rig.counted = deal.counted;
#pragma unroll 1
    for (int seat = size; seat >= place; seat--) row[seat + 1] = row[seat];
    row[place] = {order, d.pair(order, place ? row[place - 1].order : d.count).into};
    row[place + 1].toll = d.pair(order, row[place + 1].order).onward;
    d[t].size = size + 1;
    d[t].fronts = lesser(d[t].fronts, place);
    d[t].backs = lesser(d[t].backs, size - place);
    d[order].truck = t;
    note_load(d, w.job, t);
}

DEVICE void open_truck(const World& w, Desk& d, int order, bool is_kept_open) {
    int t = empty_truck(d);
    touch(d, t);
    d[t].size = 1;
    d.row(t)->order = order;
    drive(w, d, t, d.banned, is_kept_open);
    take_truck(d, d[t].rig.counted, 1);
    d.change += d[t].rig.cost;
}

// What the order costs by itself, with the trucks that are left.
DEVICE i64 cost_alone(const World& w, Desk& d, int member) {
    i64 cost = w.day.lone[member];
    if (!CONTRACTS || !w.day.counted || w.day.min_orders > 1) return cost;
    return lesser(cost, deal_for(w, d, [&](int) { return member; }, 1, begin(w.day.orders[member]), d.banned, cost).cost);
}

// By how many ticks the truck's hire with one more order passes what its tolls allow for; BIG if none fits.
DEVICE i64 dearer_hire(const World& w, const Desk& d, int t, const Order& k, i64 banned) {
    const DayArrays& day = w.day;
    Head head = head_of(day, d[d.row(t)->order].member);
    i64 metres = CONTRACTS ? d[t].rig.sums.metres + day.orders[d[d.row(t)[d[t].size - 1].order].member].haul_m : 0;
    i64 hired = hire(day, head, loaded(d[t].rig.sums, k), metres * (head.direct_m >= 0), banned);
    i64 least = least_tariff(day, head.order) + charge(day.metre_rate - day.detour_rate, metres);
    return hired >= BIG ? BIG : greater<i64>(0, ticks_of(w.scale, hired - least));
}

DEVICE void follow_leads(const World& w, Desk& d, int order, int count, i64 best) {
    int member = d[order].member, chosen = -1, allowance = TOLERANCE + d[order].own, drives = 0;
    const Order& k = w.day.orders[member];
    i64 limit = ticks_of(w.scale, best) - allowance;
    Deal best_deal = {};
    while (count && drives < DRIVES) {
        int slot = 0;
#pragma unroll 1
        for (int other = 1; other < count; other++)
            if (d[other].lead < d[slot].lead) slot = other;
        i64 lead = d[slot].lead, floor = lead >> (PATCH_BITS + SEAT_BITS);
        if (floor >= limit) break;
        int t = lead & LOW_BITS, place = (lead >> PATCH_BITS) & SEAT_MASK;
        d[slot].lead = d[--count].lead;
        const Rig& rig = d[t].rig;
        i64 banned = CONTRACTS && rig.counted >= 0 ? d.banned & ~(1LL << rig.counted) : d.banned;
        i64 extra = dearer_hire(w, d, t, k, banned);
        d.work += 16;
        if (extra >= BIG || !(rig.roads & w.day.roads[member])) continue;
#pragma unroll 1
        for (int turn = -1; turn <= d[t].size && floor + extra < limit && drives < DRIVES; turn++) {
            int seat = turn < 0 ? place : turn;
            if (turn == place || toll_at(d, t, seat, order) - rig.slack + extra >= limit) continue;
            const Seat* at = d.row(t) + seat;
            if (greater(d.pair(order, seat ? at[-1].order : d.count).into, d.pair(order, at->order).onward) > FAR) continue;
            if (!dice(d, BLINK) || (CONTRACTS && is_raised(w.day.halt))) continue;
            i64 before = d.work += 40;
            Deal deal = deal_with(w, d, t, seat, order, k, banned, rig.cost + best);
            drives += CONTRACTS && w.stops.walks && d.work > before;
            if (deal.cost >= BIG) continue;
            best = deal.cost - rig.cost, chosen = t << SEAT_BITS | seat, best_deal = deal;
            limit = ticks_of(w.scale, best) - allowance;
        }
    }
    d.work += 60;
    if (chosen < 0) open_truck(w, d, order, d.bold > 1);
    else seat_order(w, d, chosen >> SEAT_BITS, chosen & SEAT_MASK, order, k, best_deal);
}

DEVICE void insert(const Group& g, const World& w, Desk& d, int order) {
    int member = d[order].member;
    i64 best = !CONTRACTS || g.lane == 0 ? cost_alone(w, d, member) : 0;
    if (CONTRACTS) best = from_lane(g, best + ((best * d.bold) >> 1), 0);
    int count = list_leads(g, d, order, w.day.orders[member], ticks_of(w.scale, best) - TOLERANCE - d[order].own);
    if (g.lane == 0) follow_leads(w, d, order, count, best);
    meet(g);
}

// A bold ant opens trucks at a loss, or none would ever start. Those that have not come to pay go again.
DEVICE void close_trucks(const World& w, Desk& d) {
    for (int slot = 0, touched = d.touched; slot < touched; slot++) {
        int t = d[slot].touched, size = d[t].size;
        if (!size) continue;
        i64 lone = 0, cost = d[t].rig.cost;
        for (int place = 0; place < size; place++) lone += w.day.lone[d[d.row(t)[place].order].member];
        if ((cost == lone && size == 1 && d[t].rig.counted < 0) || (cost <= lone && size >= w.day.min_orders)) continue;
        take_truck(d, d[t].rig.counted, -1);
        d.change -= cost;
        for (int place = 0; place < size; place++) d[place].lead = d.row(t)[place].order;
        d[t].size = 0, d[t].load = FULL;
        for (int place = 0; place < size; place++) open_truck(w, d, d[place].lead, false);
    }
}
