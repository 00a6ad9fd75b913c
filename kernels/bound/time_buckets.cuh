// Cut an order's two windows into time buckets. Twin of time_buckets.py.
//
// A route whose last order this is falls in one pair of buckets: how late in the pickup window it is ready, and how
// early in the delivery window it must arrive.

DEVICE int time_bucket(int used, i64 window) {
    int bucket = 0;
    for (int boundary = 1; boundary < TIME_BUCKETS; boundary++) bucket += used >= window * boundary / TIME_BUCKETS;
    return bucket;
}

// Where the timed completion bounds of a pair of buckets begin. There is one for each amount of room.
DEVICE i64 timed_row(i64 order, int late, int early) {
    return ((order * TIME_BUCKETS + late) * TIME_BUCKETS + early) * (LOAD_UNITS + 1);
}

// The same, for a route with these times, as in its OuterSegments.
DEVICE i64 timed_row_at(int order, const Order& last, int ready, int closes) {
    int late = time_bucket(ready - last.pick_time - last.pick_early, last.pick_late - last.pick_early);
    int early = time_bucket(last.drop_late - closes, last.drop_late - last.drop_early);
    return timed_row(order, late, early);
}

// No route in that pair of buckets is ready sooner, or closes later.
DEVICE void loosest_times(const Order& last, i64 late, i64 early, int& ready, int& closes) {
    ready = last.pick_early + last.pick_time + (last.pick_late - last.pick_early) * late / TIME_BUCKETS;
    closes = last.drop_late - (last.drop_late - last.drop_early) * early / TIME_BUCKETS;
}
