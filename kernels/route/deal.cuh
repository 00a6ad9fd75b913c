// The last word on a route under contracts or legal hours: its cheapest type, and its cost. Twin of deal.py.

struct Deal {
    i64 cost, timing;
    int counted, calls;
    bool sure;
};

// `route(place)` is the order at that place.
template <class Route>
OUTLINED Deal strike(const DayArrays& day, const Places& places, const Stops& stops, const Route& route, int size,
                     const Truck& t, i64 banned, i64 ceiling) {
    Head head = head_of(day, route(0));
    const Order& last = day.orders[route(size - 1)];
    i64 metres = t.metres + last.haul_m, shared = on_the_way(day, head, t, metres);
    int fleet = day.fleet_start[head.goods], driving = t.pick_drive + t.drop_drive + last.haul_s, count = 0, collected, wait;
    Call calls[MAX_CALLS];
    Deal deal = {BIG, 0, -1, 0, true};
    for (int vehicle = fleet; vehicle < day.fleet_start[head.goods + 1] && is_short_enough(day, t); vehicle++) {
        i64 cost = hire_of(day, head, t, metres, vehicle, banned) + shared;
        Base base = day.bases[head.order * day.slots + vehicle - fleet];
        Kind kind = day.kinds[vehicle];
        if (cost + legal_rests(day, driving + base.out_s + base.home_s) * day.rest_cost >= ceiling) continue;
        if (!waiting_of(day, t, last, base.out_s + base.home_s, wait)) continue;
        if (greater(t.pick_drive + base.out_s, t.drop_drive + base.home_s) > day.daily_drive) continue;
        i64 timing = wait <= day.max_wait || size == 1 ? hourly(day.wait_rate, wait) : BIG;
        if (stops.walks) {
            if (!count) count = lay_calls(day, places, stops, route, size, calls, collected);
            if (!count) return {BIG, 0, -1, 0, false};
            calls[0].leg = base.out_s, deal.calls += count;
            timing = LEGAL ? schedule(stops, {}, calls, count, base.home_s, kind.span, ceiling - cost, deal.sure)
                           : walk(day, stops, calls, count, collected, base, kind.span, size == 1);
        }
        if (timing < ceiling - cost) deal.cost = ceiling = cost + timing, deal.counted = kind.counted, deal.timing = timing * stops.walks;
    }
    return deal;
}

// Turn the cost of a route that `appraise` has passed into the true one, whatever the counts. It may be BIG from
// the ceiling on. Returns whether it is sure.
template <class Route>
DEVICE bool confirm(const DayArrays& day, const Places& places, const Stops& stops, const Route& route, int size,
                    const Truck& t, i64 ceiling, i64& cost) {
    if (!CONTRACTS) return true;
    if (size < day.min_orders || cost >= ceiling) return cost = BIG, true;
    Deal deal = strike(day, places, stops, route, size, t, 0, ceiling);
    return cost = deal.cost, deal.sure;
}

struct Listed {
    const int* orders;
    __device__ int operator()(int place) const { return orders[place]; }
};
