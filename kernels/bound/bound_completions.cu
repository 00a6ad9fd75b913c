// A floor under the reduced cost of all that can follow an order, for each amount of room left.
// A group owns an order and a lane an amount, so a successor's row is read in one piece.

const int NEVER = 1000000000;

KERNEL bound_completions(Items items, DayArrays day, Graph graph, Completing job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int order = g.item, low = graph.start[order], high = job.depth ? graph.start[order + 1] : low;
    if (job.depth < LAYERS) {
        i64 pick_by = job.depth ? -NEVER : NEVER, drop_from = -pick_by;
        for (int edge = low + g.lane; edge < high; edge += g.lanes) {
            const Order& k = day.orders[graph.target[edge]];
            int under = graph.target[edge] * LAYERS + job.depth - 1;
            int pick = lesser(graph.pick_by[edge], job.pick_by[under] - k.pick_time - graph.pick_s[edge]);
            int drop = greater(graph.drop_from[edge], job.drop_from[under] + k.drop_time + graph.drop_s[edge]);
            pick_by = greater<i64>(pick_by, pick);
            drop_from = lesser<i64>(drop_from, drop);
        }
        pick_by = group_max(g, pick_by);
        drop_from = group_min(g, drop_from);
        if (g.lane == 0) {
            job.pick_by[order * LAYERS + job.depth] = pick_by;
            job.drop_from[order * LAYERS + job.depth] = drop_from;
        }
    }
    int most = UNITS - day.orders[order].units;
    for (int room = g.lane; room <= UNITS; room += g.lanes) {
        i64 least = haul_floor(day, day.orders[order]);
        for (int edge = low; edge < high && room <= most; edge++) {
            int inner = graph.target[edge], left = room - day.orders[inner].units;
            if (left < 0) continue;
            i64 added = toll(day, graph, job.price, edge, day.orders[inner]);
            least = lesser(least, added + job.before[inner * (UNITS + 1) + left]);
        }
        job.after[order * (UNITS + 1) + room] = least;
    }
}
