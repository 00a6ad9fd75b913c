// What is kept of a route so that one more order joins it in constant time. Twin of truck.py, which
// explains the fields.

struct Times {
    int ready, leave, opens, closes, wait;
};

struct Inner {
    int pick_early, pick_late, pick_time, drop_early, drop_late, drop_time, wait;
};

struct Sums {
    int pick_drive, drop_drive, pallets, weight, length, volume, size, service, stops, visits;
    i64 metres;
    int needs, foes;
};

struct Truck : Sums, Times {};

DEVICE Sums loaded(const Sums& s, const Order& k) {
    return {s.pick_drive + k.pick_drive, s.drop_drive + k.drop_drive,
            s.pallets + k.pallets, s.weight + k.weight, s.length + k.length, s.volume + k.volume, s.size + k.size,
            s.service + k.service, s.stops + k.stops, s.visits + k.visits, s.metres + k.inner_m,
            CONTRACTS ? s.needs | k.needs : 0, CONTRACTS ? s.foes | k.foes : 0};
}

DEVICE Sums linked(Sums s, const Link& link, int sign) {
    s.pick_drive += sign * link.pick_s;
    s.drop_drive += sign * link.drop_s;
    s.visits -= sign * visits_saved(link);
    s.metres += sign * link.metres;
    return s;
}

DEVICE Truck begin(const Order& o) {
    return {loaded({}, o), {o.pick_early + o.pick_time, o.pick_late + o.pick_time, o.drop_early, o.drop_late, o.wait}};
}

// K is an Order or an Inner.
template <class K> DEVICE bool in_time(const DayArrays& day, const Times& t, const Link& link, const K& k) {
    return t.ready + pick_gap(day, link) <= k.pick_late && k.drop_early + k.drop_time + drop_gap(day, link) <= t.closes;
}

template <class K> DEVICE Times nest(const DayArrays& day, const Times& t, const Link& link, const K& k) {
    int pick = pick_gap(day, link), lead = k.drop_time + drop_gap(day, link);
    int wait = greater(0, k.pick_early - t.leave - pick) + greater(0, t.opens - lead - k.drop_late);
    return {greater(t.ready + pick, k.pick_early) + k.pick_time,
            greater(lesser(t.leave + pick, k.pick_late), k.pick_early) + k.pick_time,
            lesser(greater(t.opens - lead, k.drop_early), k.drop_late),
            lesser(t.closes - lead, k.drop_late),
            t.wait + k.wait + wait};
}

DEVICE Inner innermost(const Order& k) {
    return {k.pick_early, k.pick_late, k.pick_time, k.drop_early, k.drop_late, k.drop_time, k.wait};
}

DEVICE Inner wrap(const DayArrays& day, const Order& o, const Link& link, const Inner& k) {
    int out = o.pick_time + pick_gap(day, link), back = k.drop_time + drop_gap(day, link);
    int out_wait = greater(0, k.pick_early - out - o.pick_late), back_wait = greater(0, o.drop_early - back - k.drop_late);
    return {greater(k.pick_early - out, o.pick_early) - out_wait, lesser(k.pick_late - out, o.pick_late),
            out + out_wait + k.pick_time,
            greater(o.drop_early - back, k.drop_early) - back_wait, lesser(o.drop_late - back, k.drop_late),
            back + back_wait + o.drop_time,
            o.wait + k.wait + out_wait + back_wait};
}

DEVICE Truck extend(const DayArrays& day, const Truck& t, const Link& link, const Order& k) {
    return {linked(loaded(t, k), link, 1), nest(day, t, link, k)};
}

DEVICE Truck follow(const DayArrays& day, const Graph& graph, int edge, const Truck& t, const Order& k) {
    return extend(day, t, link_at(graph, edge), k);
}

// Whether an edge's windows and size could suit the truck. Neighbouring lanes read neighbouring edges.
DEVICE bool sift(const Graph& graph, int edge, const Truck& t, int room) {
    return (graph.pick_by[edge] >= t.ready) & (graph.drop_from[edge] <= t.closes) &
           (graph.span[edge] <= t.closes - t.ready) & (graph.size[edge] <= room - t.size);
}

DEVICE bool holds(const int* orders, int size, int order) {
#pragma unroll 1
    for (int place = 0; place < size; place++)
        if (orders[place] == order) return true;
    return false;
}
