// A floor like that of bound_completions which also follows the clock.
// A group owns an order, and each lane the same amounts of room in all its cells.

KERNEL sharpen_completions(Items items, DayArrays day, Graph graph, Sharpening job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int order = g.item;
    const Order& o = day.orders[order];
    int most = UNITS - o.units, low = graph.start[order], high = job.depth ? graph.start[order + 1] : low;
    i64 ending = lesser<i64>(haul_floor(day, o) >> job.shift, NO_WALK);
    bool changed = job.depth == 0;
    for (int cell = 0; cell < GRADES * GRADES; cell++) {
        int ready, closes;
        freest_times(o, cell / GRADES, cell % GRADES, ready, closes);
        i64 row = ((i64)order * GRADES * GRADES + cell) * (UNITS + 1);
        for (int room = g.lane; room <= UNITS; room += g.lanes) {
            i64 least = job.depth ? job.before[row + room] : ending;
            for (int edge = low; edge < high && room <= most; edge++) {
                if (ready > graph.pick_by[edge] || closes < graph.drop_from[edge] || closes - ready < graph.span[edge]) continue;
                int inner = graph.target[edge];
                const Order& k = day.orders[inner];
                if (!job.was_changed[inner] || room < k.units) continue;
                Link link = link_at(graph, edge);
                i64 next = cell_of(inner, k, greater(ready + pick_gap(day, link), k.pick_early) + k.pick_time,
                                   lesser(closes - drop_gap(day, link) - k.drop_time, k.drop_late));
                i64 added = lesser<i64>(toll(day, graph, job.price, edge, k) >> job.shift, NO_WALK);
                least = lesser(least, added + job.before[next + room - k.units]);
            }
            changed = changed || least != job.before[row + room];
            job.after[row + room] = least;
            if (cell == 0 && room == most)
                job.leading[order] = opening_floor(day, order) + own_floor(day, o) - job.price[order] + least * (1LL << job.shift);
        }
    }
    changed = ballot(g, changed);
    if (g.lane == 0) job.is_changed[order] = changed;
}
