// What is kept of a route, so that one more order joins it in constant time.
//
// A route is nested: its first order is the outermost, loaded first and unloaded last. Each later order rides inside the
// one before, and the line haul lies inside the last.
//
// Do not edit: this file is written from cpu_fallback/structs/route.py.

// The two legs that join an order to the one just inside it: one in collection, and one in distribution.
struct alignas(16) Arc {
    int pick_s;  // seconds from the outer order's last pickup to the inner order's first
    int drop_s;  // seconds from the inner order's last delivery to the outer order's first
    int metres;  // of both legs; -1 where the matrix lacks one
    int separate_visits;  // bit 0 is set if the first leg goes to another place, and bit 1 if the second does
};
static_assert(sizeof(Arc) == 16, "the host lays it out otherwise");

// The first orders of a route as two time-window segments, with a gap between them for the further orders.
struct OuterSegments {
    int ready;  // the earliest moment at which the collection can end
    int leave;  // the latest moment at which it can end with no more waiting
    int opens;  // the earliest moment at which the distribution can start with no more waiting
    int closes;  // the latest moment at which it can start
    int wait;  // seconds of waiting within the two that no start avoids
};
static_assert(sizeof(OuterSegments) == 20, "the host lays it out otherwise");

// The last orders of a route, as if they were one Order with many stops.
struct InnerSegments {
    int pick_early;  // the earliest moment at which their pickups can start with the least waiting
    int pick_late;  // the latest moment at which they can start
    int pick_time;  // seconds from that start to their end
    int drop_early;  // the earliest moment at which their deliveries can start with the least waiting
    int drop_late;  // the latest moment at which they can start
    int drop_time;  // seconds from that start to their end
    int wait;  // seconds of waiting within the two that no start avoids
};
static_assert(sizeof(InnerSegments) == 28, "the host lays it out otherwise");

// The sums over a route's orders and arcs, without its line haul.
struct Totals {
    int pick_drive;  // seconds of driving in collection
    int drop_drive;  // seconds of driving in distribution
    int pallets;  // thousandths of a pallet
    int weight;  // grams
    int length;  // millimetres
    int volume;  // litres
    int size;  // the load in the measure that binds most
    int service;  // seconds
    int stops;  // how many
    int visits;  // how many
    i64 metres;  // driven in collection and distribution
    int needs;  // the union of the orders' bits
    int excluded_groups;  // the union of the orders' bits
};
static_assert(sizeof(Totals) == 56, "the host lays it out otherwise");

// With its first and its last order, this is all that the fast evaluation needs of a route.
struct RouteState {
    Totals totals;  // of all its orders
    OuterSegments times;  // of all its orders
};
static_assert(sizeof(RouteState) == 80, "the host lays it out otherwise");

// A list of routes. Where ants hand routes in, each has a slot of one width, and an empty slot has size 0.
struct Routes {
    int* start;  // per route, its first place in `orders`
    int* size;  // per route, how many orders it has
    int* orders;  // route after route, each from its outermost order
    i64* saving;  // per route, in cents: the lone costs of its orders less its own cost
    int* primal;  // per route, its value in the master problem, as a share
};
static_assert(sizeof(Routes) == 40, "the host lays it out otherwise");

// The job of `cost_routes`.
struct CostingJob {
    i64* cost;  // per route, in cents; -1 where it breaks a rule
    i64* lower_bound;  // per route, in cents. It is below the cost only where the scheduler is in doubt.
    i64 banned_types;  // a bit for each counted type that may not be taken
};
static_assert(sizeof(CostingJob) == 24, "the host lays it out otherwise");
