// A route's feasibility and cost, in constant time per order added. Twin of truck.py, which explains
// the fields. Every 64-bit division here is by a constant, and compiles to a multiplication.

enum Verdict { DEAD, OPEN, FEASIBLE };

const i64 PER_HOUR = 3600 * 1000;
const i64 PER_KM = 1000 * 1000;

struct Truck {
    int ready, leave, opens, closes, wait, pick_drive, drop_drive;
    int pallets, weight, length, volume, size, service;
    i64 metres;
};

// What the costs need of a route's first order, so that the rest of it takes no registers.
struct Head {
    int order, goods, direct_m, room;
};

DEVICE Head head_of(const DayArrays& day, int order) {
    const Order& o = day.orders[order];
    return {order, o.goods, o.direct_m, o.room};
}

DEVICE Truck begin(const Order& o) {
    return {o.pick_early + o.pick_time, o.pick_late + o.pick_time, o.drop_early, o.drop_late,
            o.wait, o.pick_drive, o.drop_drive,
            o.pallets, o.weight, o.length, o.volume, o.size, o.service - o.end_service, o.inner_m};
}

DEVICE bool in_time(const Truck& t, const Order& k, int pick_s, int drop_s) {
    return t.ready + pick_s <= k.pick_late && k.drop_early + k.drop_time + drop_s <= t.closes;
}

DEVICE Truck extend(const Truck& t, const Order& k, int pick_s, int drop_s, int metres) {
    int lead = k.drop_time + drop_s;
    int wait = greater(0, k.pick_early - t.leave - pick_s) + greater(0, t.opens - lead - k.drop_late);
    return {greater(t.ready + pick_s, k.pick_early) + k.pick_time,
            greater(lesser(t.leave + pick_s, k.pick_late), k.pick_early) + k.pick_time,
            lesser(greater(t.opens - lead, k.drop_early), k.drop_late),
            lesser(t.closes - lead, k.drop_late),
            t.wait + k.wait + wait,
            t.pick_drive + pick_s + k.pick_drive,
            t.drop_drive + drop_s + k.drop_drive,
            t.pallets + k.pallets, t.weight + k.weight, t.length + k.length, t.volume + k.volume,
            t.size + k.size, t.service + k.service, t.metres + metres + k.inner_m};
}

DEVICE Truck follow(const Graph& graph, int edge, const Truck& t, const Order& k) {
    return extend(t, k, graph.pick_s[edge], graph.drop_s[edge], graph.metres[edge]);
}

// Whether an edge's windows and size could suit the truck. Neighbouring lanes read neighbouring edges.
DEVICE bool sift(const Graph& graph, int edge, const Truck& t, int room) {
    return (graph.pick_by[edge] >= t.ready) & (graph.drop_from[edge] <= t.closes) &
           (graph.span[edge] <= t.closes - t.ready) & (graph.size[edge] <= room - t.size);
}

DEVICE int rests_for(const DayArrays& day, int driving) {
    int daily = (int)day.daily_drive;
    return driving <= 2 * daily ? driving > daily : (driving - 1) / daily;
}

DEVICE i64 least_haul(const DayArrays& day, const Truck& t, const Order& last) {
    return last.haul_floor + rests_for(day, t.pick_drive + t.drop_drive + last.haul_floor) * day.daily_rest;
}

DEVICE bool can_grow(const DayArrays& day, const Truck& t, const Order& last) {
    return greater(t.pick_drive, t.drop_drive) <= (int)day.daily_drive && t.wait <= (int)day.max_wait &&
           t.ready + least_haul(day, t, last) <= t.closes;
}

DEVICE bool within(const Truck& t, Load limit) {
    return (t.pallets <= limit.pallets) & (t.weight <= limit.weight) & (t.length <= limit.length) &
           (t.volume <= limit.volume);
}

// Tariff and under-fill on the cheapest vehicle that fits; BIG if none does.
DEVICE i64 hire(const DayArrays& day, const Head& head, const Truck& t, i64 driven) {
    i64 best = BIG;
    int base = day.fleet_start[head.goods], end = day.fleet_start[head.goods + 1], bands = (int)day.bands;
#pragma unroll 1
    for (int vehicle = base; vehicle < end; vehicle++) {
        int row = vehicle * (bands + 1);
        if (!within(t, day.limits[row])) continue;
        i64 tariff = day.tariff[head.order * day.slots + vehicle - base];
        if (head.direct_m < 0 && day.tariff_rate >= 0) {
            i64 exact = day.tariff_fixed + day.tariff_rate * driven, factor = day.factor[vehicle];
            tariff = (exact / PER_KM * factor + exact % PER_KM * factor / PER_KM + 5000) / 10000;
        }
        i64 underfill = 0;
#pragma unroll 1
        for (int band = bands; band > 0 && within(t, day.limits[row + band]); band--)
            underfill = day.underfill[band - 1];
        best = lesser(best, tariff + underfill);
    }
    return best;
}

// The route's waiting with the rests that it takes. Returns whether rules 1 to 3 hold.
DEVICE bool waiting_of(const DayArrays& day, const Truck& t, const Order& last, int& wait) {
    int rests = rests_for(day, t.pick_drive + t.drop_drive + last.haul_s);
    int spare = t.closes - t.ready - last.haul_s, most = (int)day.max_wait;
    wait = t.wait;
    if (rests == 0) {
        wait += greater(0, t.opens - t.leave - last.haul_s);
        if (wait > most && t.wait <= most && spare >= (int)day.daily_rest) wait = t.wait;
    }
    return spare >= rests * day.daily_rest;
}

DEVICE i64 cost_of(const DayArrays& day, const Head& head, const Truck& t, const Order& last, int wait) {
    i64 driven = t.metres + last.haul_m;
    i64 detour = head.direct_m >= 0 ? greater<i64>(0, driven - head.direct_m) : 0;
    return hire(day, head, t, driven) + (t.service * day.stop_rate + PER_HOUR / 2) / PER_HOUR +
           (detour * day.detour_rate + PER_KM / 2) / PER_KM + (wait * day.wait_rate + PER_HOUR / 2) / PER_HOUR;
}

DEVICE Verdict appraise(const DayArrays& day, const Head& head, const Truck& t, const Order& last, i64& cost) {
    if (!can_grow(day, t, last)) return DEAD;
    int wait;
    bool punctual = waiting_of(day, t, last, wait);
    cost = cost_of(day, head, t, last, wait);
    if (cost >= BIG) return DEAD;
    return punctual && wait <= (int)day.max_wait ? FEASIBLE : OPEN;
}

DEVICE bool holds(const int* orders, int size, int order) {
#pragma unroll 1
    for (int place = 0; place < size; place++)
        if (orders[place] == order) return true;
    return false;
}
