// Whether a route keeps the rules, and what it costs, in constant time. Twin of rules.py.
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

DEVICE int legal_rests(const DayArrays& day, int driving) { return LEGAL ? greater(0, driving - 1) / (int)day.shift_drive : 0; }

DEVICE i64 least_haul(const DayArrays& day, const Truck& t, const Order& last) {
    return day.setup + last.haul_floor + rests_for(day, t.pick_drive + t.drop_drive + last.haul_floor) * day.daily_rest +
           legal_rests(day, last.haul_floor) * day.shift_rest;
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

DEVICE bool can_hold(const DayArrays& day, int vehicle, const Sums& t) {
    if (!within(t, day.limits[vehicle * (day.bands + 1)])) return false;
    return !(CONTRACTS && ((t.needs & ~day.kinds[vehicle].has) || t.foes == day.groups));
}

// The test for orders in the middle of a route. Its lane, and so its tariff and bases, are its first order's.
DEVICE bool any_can_hold(const DayArrays& day, int goods, const Sums& t) {
#pragma unroll 1
    for (int vehicle = day.fleet_start[goods], end = day.fleet_start[goods + 1]; vehicle < end; vehicle++)
        if (can_hold(day, vehicle, t)) return true;
    return false;
}

DEVICE i64 charge(i64 rate, i64 metres) { return (rate * metres + PER_KM / 2) / PER_KM; }
DEVICE i64 hourly(i64 rate, i64 seconds) { return (rate * seconds + PER_HOUR / 2) / PER_HOUR; }

// Tariff, under-fill and the vehicle's own cost; BIG if it cannot take the route.
DEVICE i64 hire_of(const DayArrays& day, const Head& head, const Sums& t, i64 driven, int vehicle, i64 banned) {
    int bands = (int)day.bands, row = vehicle * (bands + 1);
    if (!can_hold(day, vehicle, t)) return BIG;
    i64 slot = head.order * day.slots + vehicle - day.fleet_start[head.goods], tariff = day.tariff[slot], own = 0;
    if (CONTRACTS) {
        Kind kind = day.kinds[vehicle];
        if (tariff < 0 || (kind.counted >= 0 && (banned >> kind.counted & 1))) return BIG;
        own = day.fixed[vehicle] + charge(day.km_rate[vehicle], driven + day.bases[slot].metres);
    }
    if (head.direct_m < 0 && day.tariff_rate >= 0) {
        i64 exact = day.tariff_fixed + day.tariff_rate * driven, factor = day.factor[vehicle];
        tariff = (exact / PER_KM * factor + exact % PER_KM * factor / PER_KM + 5000) / 10000;
    }
    i64 underfill = 0;
#pragma unroll 1
    for (int band = bands; band > 0 && within(t, day.limits[row + band]); band--) underfill = day.underfill[band - 1];
    return tariff + underfill + own;
}

DEVICE i64 hire(const DayArrays& day, const Head& head, const Sums& t, i64 driven, i64 banned) {
    i64 best = BIG;
#pragma unroll 1
    for (int vehicle = day.fleet_start[head.goods], end = day.fleet_start[head.goods + 1]; vehicle < end; vehicle++)
        best = lesser(best, hire_of(day, head, t, driven, vehicle, banned));
    return best;
}

// The route's waiting with the rests that it takes. Returns whether rules 1 to 3 hold.
DEVICE bool waiting_of(const DayArrays& day, const Truck& t, const Order& last, int base_s, int& wait) {
    int spare = t.closes - t.ready - last.haul_s - (int)day.setup, most = (int)day.max_wait;
    wait = LEGAL ? 0 : t.wait;
    if (LEGAL) return spare >= legal_rests(day, last.haul_s) * day.shift_rest;
    int rests = rests_for(day, t.pick_drive + t.drop_drive + last.haul_s + base_s);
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

DEVICE i64 on_the_way(const DayArrays& day, const Head& head, const Sums& s, i64 driven) {
    i64 detour = head.direct_m >= 0 ? greater<i64>(0, driven - head.direct_m) : 0;
    return (stopovers(day, s.service - head.end_service, s.stops - 2, s.visits - 2) + PER_HOUR / 2) / PER_HOUR +
           charge(day.detour_rate, detour);
}

DEVICE i64 cost_of(const DayArrays& day, const Head& head, const Truck& t, const Order& last, int wait) {
    i64 driven = t.metres + last.haul_m;
    return hire(day, head, t, driven, 0) + on_the_way(day, head, t, driven) + hourly(day.wait_rate, wait) +
           legal_rests(day, t.pick_drive + t.drop_drive + last.haul_s) * day.rest_cost;
}

DEVICE Verdict appraise(const DayArrays& day, const Head& head, const Truck& t, const Order& last, i64& cost) {
    if (!can_grow(day, t, last)) return DEAD;
    int wait;
    bool punctual = waiting_of(day, t, last, 0, wait);
    if (CONTRACTS && day.loose) wait = lesser(wait, t.wait);
    cost = cost_of(day, head, t, last, wait);
    if (cost >= BIG) return DEAD;
    return punctual && wait <= (int)day.max_wait ? FEASIBLE : OPEN;
}
