// Between its halves, an ant may swap the tails of two trucks where it has cut them. Twin of cross.py.

const int CROSSINGS = 4, SPLITS = 8;

// Whether the start of one truck might go on with the rest of another.
DEVICE bool joins(const World& w, const Desk& d, int front, int keeps, int back, int drops) {
    if (!keeps || drops == d[back].size) return true;
    int outer = d.row(front)[keeps - 1].order, inner = d.row(back)[drops].order;
    return keeps + d[back].size - drops <= w.job.width && d.pair(outer, inner).onward <= FAR;
}

// Returns whether the trucks still keep the rules. If not, the ant must be taken back.
DEVICE bool cross(const World& w, Desk& d) {
    if (dice(d, CROSSINGS)) return true;
    bool splits = !dice(d, SPLITS) || d.touched < 2, sound = true;
    int a = d[0].touched, b = splits ? empty_truck(d) : d[1].touched;
    int at_a = lesser<int>(d[a].lead, d[a].size), at_b = splits ? 0 : lesser<int>(d[b].lead, d[b].size);
    int tail_a = d[a].size - at_a, tail_b = d[b].size - at_b;
    if (!(at_a + at_b && tail_a + tail_b && joins(w, d, a, at_a, b, at_b) && joins(w, d, b, at_b, a, at_a))) return true;
    touch(d, b);
    Seat *row_a = d.row(a) + at_a, *row_b = d.row(b) + at_b;
#pragma unroll 1
    for (int seat = 0; seat < greater(tail_a, tail_b); seat++) {
        int order = seat < tail_a ? row_a[seat].order : 0;
        if (seat < tail_b) row_a[seat].order = row_b[seat].order;
        if (seat < tail_a) row_b[seat].order = order;
    }
#pragma unroll 1
    for (int side = 0; side < 2; side++) {
        int t = side ? b : a, size = side ? at_b + tail_a : at_a + tail_b;
        if (d[t].size) {
            d.change -= d[t].rig.cost;
            take_truck(d, d[t].rig.counted, -1);
        }
        d[t].size = sound ? size : 0;
        d[t].load = FULL;
        if (!d[t].size) continue;
        d.work += 8 * size;
        sound = drive(w, d, t, d.banned, false) && d[t].rig.roads;
        take_truck(d, d[t].rig.counted, 1);
        if (sound) d.change += d[t].rig.cost;
    }
    return sound;
}
