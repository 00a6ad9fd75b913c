// A patch's working memory: its orders under numbers of its own, their pairs, and its trucks. Twin of
// desk.py, which explains the fields. The group's first lane makes every change; the others only weigh.

const int FAR = 1 << 26, UNFIT = 1 << 29, FULL = 0x7fffffff, LOW_BITS = (1 << PATCH_BITS) - 1;

struct Rig {
    Sums sums;
    i64 roads, cost, slack, timing;
    int counted;
};

struct World {
    const DayArrays& day;
    const Places& places;
    const Stops& stops;
    const Prices& scale;
    const Rebuilding& job;
};

struct Seat {
    int order, toll;
};

struct Tolls {
    int into, onward;
};

// All that is kept of one order, and of the truck that has the same number.
struct Slot {
    Rig rig, kept_rig;
    i64 freed, lead;
    Times before;
    Inner after;
    int member, own, truck, size, load, fronts, backs, is_touched, touched, touched_size;
    Seat kept_seats[2];
};
static_assert(sizeof(Slot) <= 8 * DESK_WORDS, "the host reserves this much");

// In shared memory, so that it takes no registers and every lane sees it.
struct Desk {
    Slot* slots;
    Tolls* tolls;
    Link* links;
    Seat* seats;
    int* spare;
    i64 change, work, key, draws, banned;
    int count, stride, trucks, touched, kept, freed, seed, shuffle, strings, bold;

    __device__ Slot& operator[](int number) const { return slots[number]; }
    __device__ Seat* row(int t) const { return seats + t * stride; }
    __device__ Seat& kept_seat(int number) const { return slots[number >> 1].kept_seats[number & 1]; }
    __device__ Tolls& pair(int order, int other) const { return tolls[order * (count + 1) + other]; }
    __device__ Link& link(int outer, int inner) const { return links[outer * count + inner]; }
};
static_assert(sizeof(Desk) <= DESK_BYTES, "the signature declares this size");

DEVICE void lay_out(Desk& d, const DayArrays& day, const Rebuilding& job, int item, int count) {
    d = {};
    d.count = count;
    d.spare = job.spare + (job.offset + item) * day.counted;
    d.stride = job.width + 1;
    d.slots = (Slot*)(job.desk + item * job.desk_words);
    d.tolls = (Tolls*)(d.slots + count);
    d.links = (Link*)(d.tolls + count * (count + 1));
    d.seats = (Seat*)(d.links + count * count);
}

DEVICE i64 dice(Desk& d, i64 bound) { return below(d.key, ++d.draws, bound); }

DEVICE int toll_of(const Prices& scale, i64 cents) {
    return (int)clamp<i64>(ticks_of(scale, greater(cents, -(1LL << 42))), -2 * FAR, FAR);
}

// The links from one order to all others, a lane for each.
DEVICE void table_order(const Group& g, const DayArrays& day, const Places& places, const Prices& scale, const Desk& d,
                        int outer) {
    int first = d[outer].member;
    const Order& head = day.orders[first];
    if (g.lane == 0) {
        d[outer].own = toll_of(scale, own_floor(day, head));
        d.pair(outer, d.count) = {toll_of(scale, opening_floor(day, first)), toll_of(scale, haul_floor(day, head))};
    }
    for (int inner = g.lane; inner < d.count; inner += g.lanes) {
        const Order& k = day.orders[d[inner].member];
        Link link;
        bool allowed = link_of(day, places, first, d[inner].member, link) && in_time(day, begin(head), link, k);
        if (allowed) {
            Truck pair = extend(day, begin(head), link, k);
            allowed = pair.size <= head.room && can_grow(day, pair, k);
        }
        int toll = (link.metres >= 0 ? toll_of(scale, link_floor(day, link)) : FAR) + (allowed ? 0 : UNFIT);
        d.pair(outer, inner).onward = d.pair(inner, outer).into = toll;
        d.link(outer, inner) = link;
    }
}

DEVICE void note_load(const Desk& d, const Rebuilding& job, int t) {
    d[t].load = 0 < d[t].size && d[t].size < job.width ? d[t].rig.sums.size : FULL;
}

// There must be a free order, or every slot could be in use.
DEVICE int empty_truck(Desk& d) {
    int t = 0;
    while (t < d.trucks && d[t].size) t++;
    if (t == d.trucks) d[t].size = 0, d[t].load = FULL, d.trucks++;
    return t;
}

// Take one of a counted type, or with -1 give one back.
DEVICE void take_truck(Desk& d, int counted, int trucks) {
    if (CONTRACTS && counted >= 0) d.banned = (d.banned & ~(1LL << counted)) | (i64)((d.spare[counted] -= trucks) <= 0) << counted;
}

// The lanes drive the patch's first trucks side by side, so the work is added atomically.
template <class Route>
DEVICE Deal deal_for(const World& w, Desk& d, const Route& route, int size, const Truck& t, i64 banned, i64 ceiling) {
    Deal deal = strike(w.day, w.places, w.stops, route, size, t, banned, ceiling);
    atomic_add(&d.work, 20 + deal.work);
    return deal;
}

// Work a truck out from its sequence, which is a lone order or part of a feasible route.
DEVICE bool drive(const World& w, Desk& d, int t, i64 banned, bool is_kept_open) {
    const DayArrays& day = w.day;
    Seat* row = d.row(t);
    int size = d[t].size, outer = row[0].order, first = d[outer].member;
    Truck truck = begin(day.orders[first]);
    i64 roads = day.roads[first], tolls = row[0].toll = d.pair(outer, d.count).into, cost = day.lone[first];
    d[outer].before = truck;
    d[outer].truck = t;
    tolls += d[outer].own;
#pragma unroll 1
    for (int place = 1; place < size; place++) {
        int order = row[place].order, toll = row[place].toll = d.pair(outer, order).onward;
        const Order& k = day.orders[d[order].member];
        if (toll > FAR || !in_time(day, truck, d.link(outer, order), k)) return false;
        truck = extend(day, truck, d.link(outer, order), k);
        roads &= day.roads[d[order].member];
        tolls += toll + d[order].own;
        d[order].before = truck;
        d[order].truck = t;
        outer = order;
    }
    row[size] = {d.count, d.pair(outer, d.count).onward};
    if (size > 1 && appraise(day, head_of(day, first), truck, day.orders[d[outer].member], cost) != FEASIBLE) return false;
    Deal deal = {cost, 0, -1};
    if (CONTRACTS && (size > 1 || is_kept_open || (day.counted && day.min_orders == 1))) {
        auto member = [&](int place) { return d[row[place].order].member; };
        Deal struck = deal_for(w, d, member, size, truck, banned, size > 1 || is_kept_open ? BIG : cost);
        if (struck.cost < BIG) deal = struck;
        else if (size > 1) return false;
    }
    i64 slack = ticks_of(w.scale, deal.cost - deal.timing) - tolls - row[size].toll;
    d[t].rig = {truck, roads, deal.cost, slack, deal.timing, deal.counted};
    d[t].fronts = size;
    d[t].backs = 0;
    note_load(d, w.job, t);
    return true;
}

// Keep what a truck is, before this ant first changes it.
DEVICE void touch(Desk& d, int t) {
    if (d[t].is_touched) return;
    Slot& slot = d[d.touched++];
    d[t].is_touched = 1;
    slot.touched = t;
    slot.touched_size = d[t].size;
    if (!d[t].size) return;
    slot.kept_rig = d[t].rig;
#pragma unroll 1
    for (int place = 0; place <= d[t].size; place++) d.kept_seat(d.kept++) = d.row(t)[place];
}

// Keep this ant's changes, or take them back.
DEVICE void settle(const Rebuilding& job, Desk& d, bool accepted) {
    int kept = 0;
#pragma unroll 1
    for (int slot = 0; slot < d.touched; slot++) {
        int t = d[slot].touched, size = d[slot].touched_size;
        d[t].is_touched = 0;
        if (accepted) continue;
        if (d[t].size) take_truck(d, d[t].rig.counted, -1);
        d[t].size = size;
        d[t].fronts = d[t].backs = 0;
        if (size) {
            d[t].rig = d[slot].kept_rig;
            take_truck(d, d[t].rig.counted, 1);
#pragma unroll 1
            for (int place = 0; place <= size; place++) {
                Seat seat = d.row(t)[place] = d.kept_seat(kept++);
                if (place < size) d[seat.order].truck = t;
            }
        }
        note_load(d, job, t);
    }
    d.touched = d.kept = d.freed = 0;
    d.change = 0;
}
