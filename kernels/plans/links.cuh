// Put a pool's route into a plan, and seat its orders for focused ants. Twin of links.py.

enum Clock { WAVE, NEXT_WAVE, KEY, TEMPERATURE };

// Turn to one of the plans that lie side by side, with its seats and claims.
DEVICE void turn_to(int number, Links& plan, Focusing& job) {
    i64 low = number * job.orders;
    plan.truck += low, plan.next += low, plan.saving += low, job.seat += low + number, job.claim += low;
}

DEVICE void install(const Routes& pool, int route, const Links& plan) {
    int start = pool.start[route], end = start + pool.size[route], first = pool.orders[start];
    for (int place = start; place < end; place++) {
        int order = pool.orders[place];
        plan.truck[order] = first;
        plan.next[order] = place + 1 < end ? pool.orders[place + 1] : -1;
        plan.saving[order] = place == start ? pool.saving[route] : 0;
    }
}

DEVICE i64 hurt_of(const Offers& offers, int loss) { return lesser((loss * offers.fear) >> SHARE_BITS, offers.ceiling); }

DEVICE void seat_truck(int first, const Links& plan, const Prices& prices, const Offers& offers, const Focusing& job) {
    if (plan.truck[first] != first) return;
    i64 harm = ticks_of(prices, plan.saving[first]);
    for (int order = first; order >= 0; order = plan.next[order])
        harm += hurt_of(offers, prices.loss[order]) - prices.loss[order];
    i64 seat = raised(clamp(harm, -MAX_TICKS, MAX_TICKS), 32) | first;
    for (int order = first; order >= 0; order = plan.next[order]) job.seat[order] = seat;
}
