// Build the successor graph; pair_orders.py explains the two launches. A group owns an order: it walks
// the index as one, and its lanes test a leaf's orders side by side. Shared memory counts pairs by grade.

DEVICE i64 gap(int value, int low, int high) {
    i64 apart = greater(0, greater(low - value, value - high));
    return apart * apart;
}

DEVICE bool may_hold(const DayArrays& day, const Index& index, int node, const Head& head, const Truck& t, const Spot& at) {
    const Box& box = index.boxes[node];
    i64 pick = lesser<i64>(box.pick_by - t.ready, day.daily_drive);
    i64 drop = lesser<i64>(t.closes - box.drop_from, day.daily_drive);
    if (lesser(pick, drop) < 0 || head.goods < box.goods_low || head.goods > box.goods_high ||
        t.size + box.size > head.room || box.pick_early - t.leave > day.max_wait + day.daily_drive + day.setup)
        return false;
    const Spot &a = index.low[node], &b = index.high[node];
    return gap(at.px, a.px, b.px) + gap(at.py, a.py, b.py) + gap(at.pz, a.pz, b.pz) <= pick * pick &&
           gap(at.dx, a.dx, b.dx) + gap(at.dy, a.dy, b.dy) + gap(at.dz, a.dz, b.dz) <= drop * drop;
}

// The pair's grade, or -1 if it can be in no route.
DEVICE int grade_pair(const DayArrays& day, const Places& places, const Head& head, const Truck& truck, int other,
                      Link& link, int& haul) {
    const Order& k = day.orders[other];
    if (!link_of(day, places, head.order, other, link) || !in_time(day, truck, link, k)) return -1;
    Truck pair = extend(day, truck, link, k);
    if (!can_grow(day, pair, k) || !any_can_hold(day, head.goods, pair)) return -1;
    haul = least_haul(day, pair, k);
    unsigned extra = greater(0, link.metres + k.haul_m - day.orders[head.order].haul_m) >> 4;
    return extra * BINS / (extra + (k.haul_m >> 4) + 1);
}

KERNEL pair_orders(Items items, DayArrays day, Places places, Index index, Graph graph, Pairing job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int order = job.offset + g.item, edge = graph.start[order], full = job.fill ? graph.start[order + 1] : -1, seen = 0;
    int* counted = own_shared<int>(items, 4 * BINS);
    int* grades = job.grades + order * BINS;
    for (int grade = g.lane; grade < BINS; grade += g.lanes) counted[grade] = 0;
    meet(g);
    Head head = head_of(day, order);
    Truck truck = begin(day.orders[order]);
    const Spot& at = index.leaving[order];
#pragma unroll 1
    for (int lap = 0; lap < 2; lap++) {
        int low = lap ? 0 : order + 1, high = lap ? order : day.count, node = 0;
        while (node < index.nodes && seen < job.limit && edge != full) {
            const Box& box = index.boxes[node];
            if (box.end <= low || box.begin >= high || !may_hold(day, index, node, head, truck, at)) {
                node = box.skip;
                continue;
            }
            if (box.skip != ++node) continue;
            for (int from = greater(box.begin, low), end = lesser(box.end, high); from < end; from += g.lanes) {
                int other = from + g.lane, grade = -1, haul = 0, own_edge = -1;
                Link link = {};
                if (other < end && may_hold(day, index, index.nodes + other, head, truck, at))
                    grade = grade_pair(day, places, head, truck, other, link, haul);
                // In the order of the lanes, so that a cap keeps the same pairs as on the CPU.
                for (unsigned left = ballot(g, grade >= 0); left; left &= left - 1) {
                    int lane = __ffs(left) - 1;
                    bool kept = g.lane == lane && ++counted[grade] <= (job.fill ? grades[grade] : 0);
                    if (kept) own_edge = edge;
                    edge += ballot(g, kept) != 0;
                    seen++;
                    meet(g);
                }
                if (own_edge < 0) continue;
                const Order& k = day.orders[other];
                int out = pick_gap(day, link), back = k.drop_time + drop_gap(day, link);
                graph.target[own_edge] = other;
                graph.pick_by[own_edge] = lesser(k.pick_late, k.drop_late - haul - k.pick_time) - out;
                graph.drop_from[own_edge] = greater(k.drop_early, k.pick_early + k.pick_time + haul) + back;
                graph.span[own_edge] = out + k.pick_time + haul + back;
                graph.size[own_edge] = k.size;
                graph.pick_s[own_edge] = link.pick_s;
                graph.drop_s[own_edge] = link.drop_s;
                graph.metres[own_edge] = link.metres;
                graph.moves[own_edge] = link.moves;
            }
        }
    }
    if (!job.fill)
        for (int grade = g.lane; grade < BINS; grade += g.lanes) grades[grade] = counted[grade];
}
