// The paper's rules (40) to (43), which both colonies use. Twin of choices.py.

const i64 TOP = 1LL << 32;

DEVICE bool exploits(const Choices& choices, i64 key, int step) { return below(key, 2 * step, ONE) < choices.q0; }

DEVICE i64 spin(i64 key, int step, i64 total) { return below(key, 2 * step + 1, total); }

DEVICE i64 first_log(const Trail& trail, const Choices& choices, int option) {
    return (i64)trail.weight[trail.options + option] + choices.first_appeal[option];
}

DEVICE int option_of(i64 key) { return key & ((1 << OPTION_BITS) - 1); }

// ACO-I: one of the order's options. One lane does it, since an order has only a few.
DEVICE int choose_road(const Lookups& lookups, const Trail& trail, const Choices& choices, int order, i64 key, int step) {
    int low = choices.start[order], high = choices.start[order + 1];
    if (high - low == 1) return low;
    int best = low;
    i64 top = -TOP, total = 0;
#pragma unroll 1
    for (int option = low; option < high; option++) {
        i64 log = (i64)trail.weight[option] + choices.road_appeal[option];
        if (log > top) best = option, top = log;
    }
    if (exploits(choices, key, step)) return best;
#pragma unroll 1
    for (int option = low; option < high; option++)
        total += weight_of(lookups, top - trail.weight[option] - choices.road_appeal[option]);
    i64 ball = spin(key, step, total);
#pragma unroll 1
    for (int option = low; option < high; option++) {
        ball -= weight_of(lookups, top - trail.weight[option] - choices.road_appeal[option]);
        if (ball < 0) return option;
    }
    return best;
}
