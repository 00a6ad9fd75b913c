// Whether a route keeps the rules, and what it costs. Twin of rules.py.
// Every 64-bit division here is by a constant, and compiles to a multiplication.

enum Verdict { DEAD, OPEN, FEASIBLE };

const i64 PER_HOUR = 3600 * 1000;
const i64 PER_KM = 1000 * 1000;

// What the costs need of a route's first order, so that the rest of it takes no registers.
struct Head {
    int order, goods, direct_m, room, end_service;
};

DEVICE Head head_of(const DayArrays& day, int order) {
    const Order& o = day.orders[order];
    return {order, o.goods, o.direct_m, o.room, o.end_service};
}

DEVICE int rests_for(const DayArrays& day, int driving) {
    int daily = (int)day.daily_drive;
    return driving <= 2 * daily ? driving > daily : (driving - 1) / daily;
}

DEVICE i64 least_haul(const DayArrays& day, const Truck& t, const Order& last) {
    return day.setup + last.haul_floor + rests_for(day, t.pick_drive + t.drop_drive + last.haul_floor) * day.daily_rest;
}

DEVICE bool is_short_enough(const DayArrays& day, const Sums& s) {
    return greater(s.pick_drive, s.drop_drive) <= (int)day.daily_drive && s.visits <= (int)day.max_visits;
}

DEVICE bool can_grow(const DayArrays& day, const Truck& t, const Order& last) {
    return is_short_enough(day, t) && t.wait <= (int)day.max_wait && t.ready + least_haul(day, t, last) <= t.closes;
}

DEVICE bool within(const Sums& t, Load limit) {
    return (t.pallets <= limit.pallets) & (t.weight <= limit.weight) & (t.length <= limit.length) &
           (t.volume <= limit.volume);
}

// Tariff and under-fill on the cheapest vehicle that fits; BIG if none does.
DEVICE i64 hire(const DayArrays& day, const Head& head, const Sums& t, i64 driven) {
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
    int spare = t.closes - t.ready - last.haul_s - (int)day.setup, most = (int)day.max_wait;
    wait = t.wait;
    if (rests == 0) {
        wait += greater(0, t.opens - t.leave - last.haul_s - (int)day.setup);
        if (wait > most && t.wait <= most && spare >= (int)day.daily_rest) wait = t.wait;
    }
    return spare >= rests * day.daily_rest;
}

// In cents x PER_HOUR, so that they are rounded once.
DEVICE i64 stopovers(const DayArrays& day, int service, int stops, int visits) {
    return service * day.stop_rate + stops * day.stop_charge + visits * day.visit_charge;
}

DEVICE i64 cost_of(const DayArrays& day, const Head& head, const Truck& t, const Order& last, int wait) {
    i64 driven = t.metres + last.haul_m;
    i64 detour = head.direct_m >= 0 ? greater<i64>(0, driven - head.direct_m) : 0;
    return hire(day, head, t, driven) +
           (stopovers(day, t.service - head.end_service, t.stops - 2, t.visits - 2) + PER_HOUR / 2) / PER_HOUR +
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
