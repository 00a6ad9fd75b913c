// The rules between two orders, one just inside the other. Twin of link.py, which explains the fields.

struct Link {
    int pick_s, drop_s, metres, moves;
};

DEVICE bool link_of(const DayArrays& day, const Places& places, int outer, int inner, Link& link) {
    Ends a = places.ends[outer], b = places.ends[inner];
    Leg pick = leg(places, a.last_pickup, b.first_pickup), drop = leg(places, b.last_delivery, a.first_delivery);
    bool driven = lesser(pick.metres, drop.metres) >= 0;
    link = {pick.seconds, drop.seconds, driven ? pick.metres + drop.metres : -1,
            (a.last_pickup != b.first_pickup) + 2 * (b.last_delivery != a.first_delivery)};
    return driven && greater(pick.metres, drop.metres) <= day.max_leg &&
           day.orders[outer].goods == day.orders[inner].goods && (day.roads[outer] & day.roads[inner]);
}

DEVICE Link link_at(const Graph& graph, int edge) {
    return {graph.pick_s[edge], graph.drop_s[edge], graph.metres[edge], graph.moves[edge]};
}

DEVICE int pick_gap(const DayArrays& day, const Link& link) { return link.pick_s + (link.moves & 1) * (int)day.setup; }
DEVICE int drop_gap(const DayArrays& day, const Link& link) { return link.drop_s + (link.moves >> 1) * (int)day.setup; }
DEVICE int visits_saved(const Link& link) { return 2 - (link.moves & 1) - (link.moves >> 1); }
