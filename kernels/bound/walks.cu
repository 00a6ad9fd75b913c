// The least reduced cost over relaxed routes; walks.py has the method. One level's orders are independent.

const int DEAREST = 1 << 22;

DEVICE i64 grains_of(const Prices& scale, i64 cents) { return lesser<i64>(ticks_of(scale, lesser(cents, 1LL << 42)) >> 4, DEAREST); }

// A group owns an outer order, and a lane an inner one.
KERNEL table_tolls(Items items, DayArrays day, Places places, Prices scale, Walking job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int outer = g.item;
    const Order& head = day.orders[outer];
    for (int inner = g.lane; inner < day.count; inner += g.lanes) {
        const Order& k = day.orders[inner];
        Link link;
        bool allowed = link_of(day, places, outer, inner, link) && in_time(day, begin(head), link, k);
        allowed = allowed && head.size + k.size <= head.room && can_grow(day, extend(day, begin(head), link, k), k);
        allowed &= job.kin[outer] != job.kin[inner] || outer < inner;
        int toll = link.metres >= 0 ? (int)grains_of(scale, link_floor(day, link)) : DEAREST;
        job.tolls[outer * day.count + inner] = toll << 6 | RANK_MASK | (allowed ? 0 : NO_WALK);
    }
}

DEVICE Walk* walks_at(const Walking& job, i64 bucket) { return (Walk*)job.labels + bucket * (job.room + 1); }

// Put the order around each walk from `inner` that may yet be needed.
DEVICE void wrap_all(const DayArrays& day, const Places& places, const Walking& job, Bucket& own, int order, int inner, int added) {
    const int *row = job.tolls + order * day.count, *near = job.near + inner * job.neighbours;
    i64 bucket = (job.level - job.units[order]) * day.count + inner;
    added += row[inner] >> 6;
    if (row[inner] >= NO_WALK || job.least[bucket] + added >= own.threshold) return;
    Link link = {};
    if (job.strict) link_of(day, places, order, inner, link);
    const Walk* walks = walks_at(job, bucket);
    for (int label = 0; label < job.counts[bucket] && walks[label].cost + added < own.threshold; label++) {
        job.work[order]++;
        int left = walks[label].memory;
        u64 memory = 1ULL << (row[inner] & RANK_MASK);
        for (; left && near[__ffs(left) - 1] != order; left &= left - 1) memory |= 1ULL << (row[near[__ffs(left) - 1]] & RANK_MASK);
        if (left || (job.strict && !wrapped_label(day, own.fresh, day.orders[order], link, walks[label]))) continue;
        own.fresh.cost = walks[label].cost + added, own.fresh.memory = memory & 0x7fffffff;
        own.fresh.parent = inner * (job.room + 1) + label;
        admit_label(job, own);
    }
}

// A group owns an order. Its lanes sift the inner orders, where nearly all fail, and the first takes up the rest in turn.
KERNEL extend_walks(Items items, DayArrays day, Places places, Prices scale, Walking job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    Bucket& own = *own_shared<Bucket>(items, 12 * WALK_WORDS);
    int order = g.item, below = job.level - job.units[order], bucket = job.level * day.count + order;
    const Order& o = day.orders[order];
    int added = grains_of(scale, own_floor(day, o)) - job.price[order];
    i64 outer = NO_WALK;
    for (int level = job.units[order] + g.lane; job.strict && level <= job.levels - greater(0, below); level += g.lanes)
        outer = lesser<i64>(outer, job.outer[level * day.count + order]);
    outer = group_min(g, outer);
    if (g.lane == 0) {
        begin_bucket(day, own, o, walks_at(job, bucket));
        if (job.strict) own.threshold = clamp<i64>(added - outer, -NO_WALK, own.threshold);
        if (below == 0) {
            if (job.strict) innermost_label(day, own.fresh, o);
            own.fresh.cost = added + grains_of(scale, job.inward ? least_tariff(day, order) - head_credit(day, o) : haul_floor(day, o));
            own.fresh.parent = -1;
            admit_label(job, own);
        }
        for (int rank = 0; below > 0 && own.threshold > -NO_WALK && rank < job.neighbours; rank++)
            wrap_all(day, places, job, own, order, job.near[order * job.neighbours + rank], added);
    }
    meet(g);
    const int* row = job.tolls + order * day.count;
    for (int chunk = job.family[2 * order], end = below > 0 ? job.family[2 * order + 1] : 0; chunk < end; chunk += g.lanes) {
        int inner = chunk + g.lane;
        bool wanted = inner < end && (row[inner] & RANK_MASK) == RANK_MASK &&
                      (row[inner] >> 6) + job.least[below * day.count + inner] + added < own.threshold;
        unsigned votes = ballot(g, wanted);
        if (!votes) continue;
        for (; votes && g.lane == 0; votes &= votes - 1) wrap_all(day, places, job, own, order, chunk + __ffs(votes) - 1, added);
        meet(g);
    }
    if (g.lane == 0) job.counts[bucket] = own.count, job.least[bucket] = own.count ? own.kept->cost : NO_WALK;
}

// Price the walks of several orders that one order leads, and hand in the best. A thread owns an order.
KERNEL trace_walks(Items items, DayArrays day, Prices scale, Routes out, Walking job) {
    int first = own_item();
    if (first >= items.count) return;
    const Order& head = day.orders[first];
    i64 least = BIG, lone = 0;
    int best = 0, level = 0, size = 0;
    for (int top = 0; top <= job.levels; top++) {
        i64 opening = BIG, reduced = NO_WALK, bucket = top * day.count + first;
        for (int vehicle = day.fleet_start[head.goods]; vehicle < day.fleet_start[head.goods + 1]; vehicle++)
            if (job.holds[vehicle] >= top) opening = lesser(opening, tariff_floor(day, first, vehicle));
        for (int label = 0; top > job.units[first] && opening < BIG && label < job.counts[bucket]; label++) {
            const Walk& w = walks_at(job, bucket)[label];
            i64 cents = opening - head_credit(day, head) + legal_rests(day, w.driving) * day.rest_cost;
            reduced = lesser(reduced, w.cost + grains_of(scale, cents));
            if (reduced < least) least = reduced, best = first * (job.room + 1) + label, level = top;
        }
        job.reduced[first * (job.levels + 1) + top] = reduced;
    }
    i64 cost = least;
    while (least < BIG && best >= 0 && size < job.width) {
        int order = out.orders[first * job.width + size++] = best / (job.room + 1);
        best = walks_at(job, level * day.count)[best].parent;
        level -= job.units[order], cost += job.price[order], lone += day.lone[order];
    }
    i64 saving = best < 0 ? lone - (raised(cost, 4 + scale.down) >> scale.up) : 0;
    out.start[first] = first * job.width, out.size[first] = size * (saving > 0), out.saving[first] = saving, out.flow[first] = 0;
}
