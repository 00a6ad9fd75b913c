// The labels of all walks that have one outermost order and one level of load. Twin of buckets.py, which
// explains the fields. The group's first lane keeps them, in their final place.

struct Walk {
    int cost, late, free, span, pick_drive, drop_drive, driving, visits, size, orders, memory, parent, spare[4];
};
static_assert(sizeof(Walk) == 4 * WALK_WORDS, "the host reserves this much");
const int USES = 9;  // the fields from `late` to `orders`

struct Bucket {
    Walk fresh, blank;
    Walk* kept;
    int count, threshold;
};
static_assert(sizeof(Bucket) <= 12 * WALK_WORDS, "the signature declares this size");

DEVICE void begin_bucket(const DayArrays& day, Bucket& own, const Order& k, Walk* kept) {
    own.fresh = own.blank = {0, -k.pick_late, k.drop_early + k.drop_time,
                             k.pick_time + (int)day.setup + k.haul_floor + k.drop_time, k.pick_drive, k.drop_drive,
                             k.pick_drive + k.drop_drive + k.haul_floor, k.visits, k.size, 1};
    own.kept = kept, own.count = 0, own.threshold = NO_WALK / 2;
}

DEVICE void innermost_label(const DayArrays& day, Walk& w, const Order& k) {
    w.span += k.haul_s - k.haul_floor, w.driving += k.haul_s - k.haul_floor;
    i64 span = w.span + rests_for(day, w.driving) * day.daily_rest;
    w.free = greater<i64>(w.free, k.pick_early + span);
    w.late = greater<i64>(w.late, span - k.drop_time - k.drop_late);
}

DEVICE bool wrapped_label(const DayArrays& day, Walk& w, const Order& o, const Link& link, const Walk& in) {
    int picking = in.pick_drive + link.pick_s + o.pick_drive, dropping = in.drop_drive + link.drop_s + o.drop_drive;
    int driving = in.driving + link.pick_s + link.drop_s + o.pick_drive + o.drop_drive;
    int visits = in.visits + o.visits - visits_saved(link), out = o.pick_time + pick_gap(day, link), drop = drop_gap(day, link);
    i64 inner = in.span + rests_for(day, driving) * day.daily_rest, arrival = greater<i64>(in.free, o.pick_early + out + inner) + drop;
    if (o.pick_early + out > -in.late || arrival > o.drop_late || greater(picking, dropping) > day.daily_drive ||
        visits > day.max_visits || in.size + o.size > o.room || in.orders >= day.max_orders)
        return false;
    w.late = greater<i64>(-o.pick_late, greater<i64>(in.late, drop + inner - o.drop_late) + out);
    w.free = greater<i64>(arrival, o.drop_early) + o.drop_time, w.span = out + in.span + drop + o.drop_time;
    w.pick_drive = picking, w.drop_drive = dropping, w.driving = driving;
    w.visits = visits, w.size = in.size + o.size, w.orders = in.orders + 1;
    return true;
}

DEVICE bool is_freer(const Walk& a, const Walk& b) {
    bool freer = !(a.memory & ~b.memory);
    for (int word = 1; word <= USES; word++) freer &= ((const int*)&a)[word] <= ((const int*)&b)[word];
    return freer;
}

DEVICE void lower_threshold(Bucket& own, const Walk& w) {
    if (is_freer(w, own.blank)) own.threshold = lesser(own.threshold, w.cost);
}

DEVICE void merge_nearest(const Walking& job, Bucket& own) {
    Walk* kept = own.kept;
    int chosen = 0;
    i64 least = BIG;
    for (int at = 0; at < job.room; at++) {
        bool forgets = kept[at].memory & ~kept[at + 1].memory;
        i64 loss = (kept[at + 1].cost - kept[at].cost + forgets * job.fear + 8) * (4 + job.room - at);
        if (loss < least) chosen = at, least = loss;
    }
    int* words = (int*)(kept + chosen);
    for (int word = 1; word <= USES; word++) words[word] = lesser(words[word], words[word + WALK_WORDS]);
    kept[chosen].memory &= kept[chosen + 1].memory;
    lower_threshold(own, kept[chosen]);
    for (int at = chosen + 1; at < job.room; at++) kept[at] = kept[at + 1];
}

DEVICE void admit_label(const Walking& job, Bucket& own) {
    Walk* kept = own.kept;
    int place = 0;
    for (; place < own.count && kept[place].cost <= own.fresh.cost; place++)
        if (is_freer(kept[place], own.fresh)) return;
    int end = place;
    for (int at = place; at < own.count; at++)
        if (!is_freer(own.fresh, kept[at])) kept[end++] = kept[at];
    for (int at = end; at > place; at--) kept[at] = kept[at - 1];
    kept[place] = own.fresh;
    lower_threshold(own, own.fresh);
    if (end == job.room) merge_nearest(job, own), end--;
    own.count = end + 1;
}
