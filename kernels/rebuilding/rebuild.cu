// Anneal one patch of a plan: one ant after another ruins a part of it and recreates that.
// A group owns a patch, since ants on one patch depend on each other, and patches do not.

const int FAINT = SCENT * 3 / 32;

DEVICE void lay_scent(const Rebuilding& job, const Desk& d, int base) {
#pragma unroll 1
    for (int slot = 0; slot < (job.deposit ? d.freed : 0); slot++) {
        int& scent = job.scent[base + d[d[slot].freed & LOW_BITS].member];
        scent = d.change < 0 ? lesser(SCENT, scent + (int)job.deposit) : scent - ((scent - FAINT) >> 6);
    }
}

DEVICE i64 fill_squared(const Rig& rig, int room) {
    i64 fill = ((i64)rig.sums.size << 10) / room;
    return rig.counted >= 0 ? fill * fill : 0;
}

// In ticks. Squares of the fills rise when an ant gathers the fleet's free room on fewer trucks.
DEVICE i64 packing_reward(const Rebuilding& job, const Desk& d, int room) {
    i64 squares = 0;
#pragma unroll 1
    for (int slot = 0; slot < d.touched; slot++) {
        if (d[d[slot].touched].size) squares += fill_squared(d[d[slot].touched].rig, room);
        if (d[slot].touched_size) squares -= fill_squared(d[slot].kept_rig, room);
    }
    return (squares * job.packing) >> 20;
}

DEVICE void take_out(const DayArrays& day, const Links& plans, const Rebuilding& job, Desk& d, int item, int base) {
    int patch = job.offset + item, low = job.start[patch], trucks = job.start[patch + 1] - low, count = 0;
    for (int t = 0; t < trucks; t++)
        for (int order = job.heads[low + t]; order >= 0; order = plans.next[base + order]) count++;
    lay_out(d, day, job, item, count);
    d.key = draw(job.key, patch);
    d.trucks = trucks;
    count = 0;
    for (int t = 0; t < trucks; t++) {
        d[t].size = 0;
        int order = job.heads[low + t];
        for (; order >= 0; order = plans.next[base + order]) {
            d[count].member = order;
            d[count].is_touched = 0;
            d.row(t)[d[t].size++].order = count++;
        }
        d[t].lead = -2 - order;
    }
}

DEVICE void hand_in(const Rebuilding& job, const Links& plans, const Desk& d, int base, int t) {
    const Seat* row = d.row(t);
    int first = d[row->order].member;
    i64 saving = -d[t].rig.cost;
#pragma unroll 1
    for (int place = 0; place < d[t].size; place++) {
        int order = d[row[place].order].member;
        plans.truck[base + order] = first;
        plans.saving[base + order] = 0;
        plans.next[base + order] = place + 1 < d[t].size ? d[row[place + 1].order].member : -2 - d[t].rig.counted;
        saving += job.lone[order];
    }
    plans.saving[base + first] = d[t].size > 1 || d[t].rig.counted >= 0 ? saving : 0;
}

KERNEL rebuild(Items items, DayArrays day, Places places, Stops stops, Lookups lookups, Prices scale, Links plans,
               Rebuilding job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    Desk& d = *own_shared<Desk>(items, DESK_BYTES);
    World w = {day, places, stops, scale, job};
    int base = job.plan[job.offset + g.item] * day.count;
    if (g.lane == 0) take_out(day, plans, job, d, g.item, base);
    meet(g);
    for (int order = 0; order < d.count; order++) table_order(g, day, places, scale, d, order);
    meet(g);
    for (int t = g.lane; t < d.trucks && !is_raised(day.halt); t += g.lanes)
        drive(w, d, t, d[t].lead >= 0 ? ~(1LL << d[t].lead) : -1, d[t].lead >= 0);
    if (ballot(g, is_raised(day.halt))) return;
    for (int counted = 0; counted < day.counted && g.lane == 0; counted++) take_truck(d, counted, 0);
    meet(g);

    // Each lane has read what it needs of the desk before the first lane changes it again.
    while (!ballot(g, d.work >= job.work * d.count || is_raised(day.halt))) {
        if (g.lane == 0) {
            do d.seed = dice(d, d.count);
            while (dice(d, SCENT) >= job.scent[base + d[d.seed].member]);
            d.bold = CONTRACTS && job.bold ? greater<int>(0, dice(d, 6) - 2) : 0;
        }
        ruin(g, w, d);
        if (g.lane == 0) {
            if (!cross(w, d)) settle(job, d, false);  // no order is free, so the rest changes nothing
            line_up(day, scale, d);
        }
        meet(g);
        for (int slot = 0, freed = d.freed; slot < freed; slot++) insert(g, w, d, d[slot].freed & LOW_BITS);
        if (g.lane == 0) {
            if (CONTRACTS) close_trucks(w, d);
            i64 surprise = (30 << LOG_BITS) - log_of(lookups, dice(d, 1 << 30) + 1);
            lay_scent(job, d, base);
            i64 change = ticks_of(scale, d.change);
            if (CONTRACTS && job.packing) change -= packing_reward(job, d, day.orders[d[0].member].room);
            settle(job, d, change <= (surprise * job.temperature) >> LOG_BITS);
            job.ants[g.item]++;
        }
        meet(g);
    }
    for (int t = g.lane; t < d.trucks; t += g.lanes)
        if (d[t].size) hand_in(job, plans, d, base, t);
}
