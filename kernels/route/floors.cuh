// A floor under a route's cost that is a sum along its sequence. Twin of floors.py.

DEVICE i64 least_tariff(const DayArrays& day, int first) {
    const Order& head = day.orders[first];
    i64 least = BIG;
#pragma unroll 1
    for (int base = day.fleet_start[head.goods], vehicle = base; vehicle < day.fleet_start[head.goods + 1]; vehicle++) {
        i64 slot = first * day.slots + vehicle - base, tariff = day.tariff[slot];
        if (CONTRACTS && (tariff < 0 || (head.needs & ~day.kinds[vehicle].has))) continue;
        if (CONTRACTS) tariff += day.fixed[vehicle] + day.km_rate[vehicle] * day.bases[slot].metres / PER_KM;
        least = lesser(least, tariff);
    }
    return least;
}

DEVICE i64 opening_floor(const DayArrays& day, int first) {
    const Order& head = day.orders[first];
    if (head.direct_m < 0) return -BIG;
    return least_tariff(day, first) - (stopovers(day, head.end_service, 2, 0) + PER_HOUR - 1) / PER_HOUR -
           (head.direct_m * day.detour_rate + PER_KM - 1) / PER_KM;
}

DEVICE i64 own_floor(const DayArrays& day, const Order& k) {
    return k.inner_m * day.metre_rate / PER_KM + stopovers(day, k.service, k.stops, k.visits - 2) / PER_HOUR;
}

DEVICE i64 link_floor(const DayArrays& day, const Link& link) {
    return link.metres * day.metre_rate / PER_KM + stopovers(day, 0, 0, 2 - visits_saved(link)) / PER_HOUR;
}

DEVICE i64 haul_floor(const DayArrays& day, const Order& last) { return last.haul_m * day.metre_rate / PER_KM; }
