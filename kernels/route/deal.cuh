// The last word on a route under contracts or legal hours: its cheapest type, and its cost. Twin of deal.py.

const int WALKED_STOP_WORK = 10, SCHEDULED_STOP_WORK = 200;

struct Deal {
    i64 cost, timing;
    int counted;
    i64 floor, work;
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
    Deal deal = {BIG, 0, -1, BIG, 0};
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
            if (!count) {  // too many stops to drive
                deal.floor = lesser(deal.floor, cost);
                continue;
            }
            calls[0].leg = base.out_s;
            if (LEGAL) {
                Timing found = schedule(stops, calls, count, {base.home_s, kind.span, ceiling - cost});
                timing = found.cost;
                deal.work += greater<i64>(count * SCHEDULED_STOP_WORK, found.effort);
                if (found.floor < found.cost) deal.floor = lesser(deal.floor, cost + found.floor);
            } else {
                timing = walk(day, stops, calls, count, collected, base, kind.span, size == 1);
                deal.work += count * WALKED_STOP_WORK;
            }
        }
        if (timing < ceiling - cost) deal.cost = ceiling = cost + timing, deal.counted = kind.counted, deal.timing = timing * stops.walks;
    }
    if (deal.floor >= ceiling) deal.floor = deal.cost;
    return deal;
}

// The deal for a route that `appraise` has passed, whatever the counts. It may cost BIG from the ceiling on.
template <class Route>
DEVICE Deal confirmed(const DayArrays& day, const Places& places, const Stops& stops, const Route& route, int size,
                      const Truck& t, i64 appraised, i64 ceiling) {
    if (!CONTRACTS) return {appraised, 0, -1, appraised, 0};
    if (size < day.min_orders || appraised >= ceiling) return {BIG, 0, -1, BIG, 0};
    return strike(day, places, stops, route, size, t, 0, ceiling);
}

struct Listed {
    const int* orders;
    __device__ int operator()(int place) const { return orders[place]; }
};
