// A floor under a route's cost that is a sum along its sequence. Twin of floors.py.

DEVICE i64 tariff_floor(const DayArrays& day, int first, int vehicle) {
    const Order& head = day.orders[first];
    i64 slot = first * day.slots + vehicle - day.fleet_start[head.goods], tariff = day.tariff[slot];
    if (!CONTRACTS) return tariff;
    if (tariff < 0 || (head.needs & ~day.kinds[vehicle].has)) return BIG;
    return tariff + day.fixed[vehicle] + day.km_rate[vehicle] * day.bases[slot].metres / PER_KM;
}

DEVICE i64 least_tariff(const DayArrays& day, int first) {
    int goods = day.orders[first].goods;
    i64 least = BIG;
#pragma unroll 1
    for (int vehicle = day.fleet_start[goods]; vehicle < day.fleet_start[goods + 1]; vehicle++)
        least = lesser(least, tariff_floor(day, first, vehicle));
    return least;
}

DEVICE i64 head_credit(const DayArrays& day, const Order& head) {
    return (stopovers(day, head.end_service, 2, 0) + PER_HOUR - 1) / PER_HOUR +
           (head.direct_m * day.detour_rate + PER_KM - 1) / PER_KM;
}

DEVICE i64 opening_floor(const DayArrays& day, int first) {
    const Order& head = day.orders[first];
    return head.direct_m < 0 ? -BIG : least_tariff(day, first) - head_credit(day, head);
}

DEVICE i64 own_floor(const DayArrays& day, const Order& k) {
    return k.inner_m * day.metre_rate / PER_KM + stopovers(day, k.service, k.stops, k.visits - 2) / PER_HOUR;
}

DEVICE i64 link_floor(const DayArrays& day, const Link& link) {
    return link.metres * day.metre_rate / PER_KM + stopovers(day, 0, 0, 2 - visits_saved(link)) / PER_HOUR;
}

DEVICE i64 haul_floor(const DayArrays& day, const Order& last) { return last.haul_m * day.metre_rate / PER_KM; }
