// A floor under what an edge adds to a route's reduced cost, line haul apart. Twin of tolls.py.

DEVICE i64 toll(const DayArrays& day, const Graph& graph, const i64* price, int edge, const Order& k) {
    return link_floor(day, link_at(graph, edge)) + own_floor(day, k) - price[graph.target[edge]];
}
