// A floor under what an edge adds to a route's reduced cost, line haul apart. Twin of tolls.py.

DEVICE i64 toll(const DayArrays& day, const Graph& graph, const i64* price, int edge, const Order& k) {
    return ((i64)graph.metres[edge] + k.inner_m) * day.detour_rate / PER_KM + k.service * day.stop_rate / PER_HOUR -
           price[graph.target[edge]];
}
