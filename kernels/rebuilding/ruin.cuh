// The first half of an ant: cut a string of orders from each of the trucks nearest to one order.
// Twin of ruin.py. The lanes look for the nearest order side by side.

const int RETRIED = 3;

DEVICE int nearest_order(const Group& g, const Desk& d) {
    i64 best = BIG;
    for (int order = g.lane; order < d.count; order += g.lanes) {
        i64 key = ((i64)(d.pair(d.seed, order).onward & (UNFIT - 1)) << PATCH_BITS) | (order ^ d.shuffle);
        if (key < best && d[order].truck >= 0 && !d[d[order].truck].is_touched) best = key;
    }
    best = group_min(g, best);
    return best == BIG ? -1 : (int)(best & LOW_BITS) ^ d.shuffle;
}

DEVICE void set_free(Desk& d, int order) {
    d[d.freed++].freed = order;
    d[order].truck = -1;
}

DEVICE void cut_string(const World& w, Desk& d, int order, bool whole) {
    int t = d[order].truck, size = d[t].size, place = 0;
    Seat* row = d.row(t);
    touch(d, t);
    while (row[place].order != order) place++;
    int length = whole ? size : 1 + dice(d, lesser(size, STRING)), spared = 0;
    if (1 < length && length < size && dice(d, 2)) spared = 1 + dice(d, size - length);
    int span = length + spared, low = greater(0, place - span + 1);
    low += dice(d, lesser(place, size - span) - low + 1);
    int gap = spared ? low + 1 + dice(d, length - 1) : low, left = low;
#pragma unroll 1
    for (int seat = low; seat < size; seat++) {
        if (seat < low + span && !(gap <= seat && seat < gap + spared)) set_free(d, row[seat].order);
        else row[left++].order = row[seat].order;
    }
    d[t].size = left;
    d[t].lead = low;
    d.change -= d[t].rig.cost;
    d.work += 8 * size;
    take_truck(d, d[t].rig.counted, -1);
    if (left && drive(w, d, t, d.banned, d.bold)) {
        take_truck(d, d[t].rig.counted, 1);
        d.change += d[t].rig.cost;
        return;
    }
#pragma unroll 1
    for (int seat = 0; seat < left; seat++) set_free(d, row[seat].order);
    d[t].size = 0;
    d[t].load = FULL;
}

// Every ant tries again with a few of the orders that have found no truck.
DEVICE void free_stranded(const World& w, Desk& d) {
    for (int t = dice(d, d.trucks), turn = 0, left = RETRIED; turn < d.trucks && left; turn++) {
        t = t + 1 < d.trucks ? t + 1 : 0;
        if (d[t].size != 1 || d[t].rig.counted >= 0 || d[t].is_touched) continue;
        if (w.job.lone[d[d.row(t)->order].member] == w.day.stranded) cut_string(w, d, d.row(t)->order, true), left--;
    }
}

DEVICE void ruin(const Group& g, const World& w, Desk& d) {
    bool whole = false;
    if (g.lane == 0) {
        const Slot& truck = d[d[d.seed].truck];
        i64 room = w.day.orders[d[d.seed].member].room;
        d.strings = 1 + (dice(d, (REMOVED << 10) / (1 + lesser(STRING, truck.size + 2)) - 256) >> 8);
        d.shuffle = dice(d, LOW_BITS + 1);
        whole = dice(d, 4 * room) < room - truck.rig.sums.size;
    }
    meet(g);
    for (int order = d.seed; order >= 0; order = ballot(g, d.strings) ? nearest_order(g, d) : -1) {
        if (g.lane == 0) {
            d.strings -= !(CONTRACTS && d[d[order].truck].size == 1 && dice(d, 4) > 0);
            cut_string(w, d, order, whole && order == d.seed);
            d.work += d.count >> 1;
        }
        meet(g);
    }
    if (CONTRACTS && w.day.stranded && g.lane == 0) free_stranded(w, d);
}

// Sort the freed orders: at random, by size, by lone cost down or up, or by their windows.
DEVICE void line_up(const DayArrays& day, const Prices& scale, Desk& d) {
    int way = dice(d, 13);
#pragma unroll 1
    for (int slot = 0; slot < d.freed; slot++) {
        int order = (int)d[slot].freed, place = slot;
        const Order& k = day.orders[d[order].member];
        i64 rank = 0;
        if (4 <= way && way < 8) rank = -k.size;
        else if (8 <= way && way < 11) rank = ticks_of(scale, day.lone[d[order].member]) * (way == 10 ? 1 : -1);
        else if (way >= 11) rank = k.pick_late - k.pick_early + k.drop_late - k.drop_early;
        i64 key = raised(raised(rank, 16) | dice(d, 1 << 16), PATCH_BITS) | order;
        for (; place && d[place - 1].freed > key; place--) d[place].freed = d[place - 1].freed;
        d[place].freed = key;
    }
}
