// The jobs of the searches that give lower bounds: completion bounds, route enumeration, and ng-routes.
//
// Do not edit: this file is written from cpu_fallback/structs/bounds.py.

const int LAYERS = 5;  // completion bounds are kept for 0, 1, 2, 3 and any number of further orders; few routes need more
const int TIME_BUCKETS = 4;  // into which the timed completion bounds cut each window; their tables grow with its square
const int SEARCH_DEPTH = 32;  // the enumeration gives up at a longer route. Its stack then takes 4 KB of shared memory.
const int ROOT_BUNCH = 16;  // so many neighbouring roots of the enumeration stay together, for the sake of the cache
const int NO_PATH = 536870912;  // the cost of a path that does not exist; the sum of two still fits 32 bits
const int GRAIN_BITS = 4;  // ng-routes count money in grains of 16 ticks, so that an arc cost leaves room for a rank
const int MAX_TERM = 4194304;  // grains. Each term of a cost is cut to this, so that a route of 128 orders stays within 32 bits.
const int RANK_BITS = 6;  // an ng arc cost ends in so many bits: the inner order's rank among the outer order's neighbours,
const int NO_NEIGHBOUR = 63;  // or this

// The job of `bound_completions`.
struct CompletionJob {
    i64* before;  // per order and load units of room: a lower bound, in cents, on what ending or going on adds
    i64* after;  // the same, with one more order allowed
    i64* price;  // per order, in cents
    int* pick_by;  // per order and layer: so many orders can follow only if the collection ends by this moment,
    int* drop_from;  // and only if the distribution can wait until this one
    i64 depth;  // the further orders that `after` allows
};
static_assert(sizeof(CompletionJob) == 48, "the host lays it out otherwise");

// The job of `bound_timed_completions`.
struct TimedCompletionJob {
    int* before;  // per order, pair of time buckets and load units of room: as in a CompletionJob, but shifted
    int* after;  // the same, with one more order allowed
    int* was_changed;  // per order, 1 if the last launch changed its bounds
    int* is_changed;  // per order, 1 if this launch does
    i64* price;  // per order, in cents
    i64* leading;  // per order: a lower bound, in cents, on the reduced cost of the routes that it leads
    i64 shift;  // the tables hold cents shifted right by so many bits
    i64 depth;  // the further orders that `after` allows
};
static_assert(sizeof(TimedCompletionJob) == 64, "the host lays it out otherwise");

// A partial route on the enumeration's stack.
struct SearchNode {
    RouteState state;  // of its orders
    i64 lower_bound;  // cents: no more than its reduced cost without a line haul
    i64 price;  // cents, the sum over its orders
    i64 lone_cost;  // cents, the sum over its orders
    i64 roads;  // a bit for each road that all its orders may use
    int room;  // load units that are left
    int order;  // its last order
    int chunk;  // the first edge of the chunk of that order's edges that is being tried
    int untried;  // a bit for each edge of the chunk that is still to be tried
};
static_assert(sizeof(SearchNode) == 128, "the host lays it out otherwise");

// The job of `enumerate_routes`. A root is an edge of the graph, and so the first two orders of a route.
struct EnumerationJob {
    i64* price;  // per order, in cents
    i64* completions;  // the tables of a CompletionJob, layer after layer
    int* pick_by;  // as in a CompletionJob
    int* drop_from;  // as in a CompletionJob
    i64* correction;  // per order, in cents: the least reduced cost per order of any route through it, or 0
    i64* threshold;  // per order, in cents: the routes that it leads are wanted up to this reduced cost
    i64* found;  // per root of the launch, how many routes are wanted; when they are listed, the running sum
    i64* visits;  // one element: the nodes that the launch has visited
    i64* doubts;  // one element: the routes whose cost the scheduler could not settle
    int* timed_completions;  // the table of a TimedCompletionJob
    i64* visits_by_order;  // with that table: per order, the nodes visited on the routes that it leads
    i64 shift;  // of that table, or -1 if there is none
    i64 edges;  // of the graph
    i64 offset;  // the roots that earlier launches have taken
    i64 stride;  // from one bunch of roots to the next, so that the first launches are a fair sample
    i64 width;  // the most orders on a route, and of a slot
    i64 root_limit;  // nodes that one root may visit
    i64 lists_all;  // 1 hands in every wanted route, and 0 the best of each root
    i64 launch_limit;  // nodes. Past it, or once a root passes its own limit, the launch is given up.
};
static_assert(sizeof(EnumerationJob) == 152, "the host lays it out otherwise");

// A partial ng-route, from some order inwards. In each field up to `orders`, less is better.
//
// It fills one CPU vector, so that one instruction compares two labels.
struct NgLabel {
    int cost;  // its reduced cost, in grains of 16 ticks
    int minus_latest;  // minus the latest moment at which its collection can start
    int earliest_end;  // the earliest moment at which its distribution can end
    int span;  // the least seconds between those two, without rests
    int pick_drive;  // seconds of driving in collection
    int drop_drive;  // seconds of driving in distribution
    int driving;  // seconds of driving in all
    int visits;  // how many
    int size;  // its load
    int orders;  // how many
    int memory;  // a bit for each neighbour of its outermost order that it may not visit again
    int parent;  // the label that it extends, within that label's level; -1 for none
    int unused_1;  // padding
    int unused_2;  // padding
    int unused_3;  // padding
    int unused_4;  // padding
};
static_assert(sizeof(NgLabel) == 64, "the host lays it out otherwise");

// The state of the labels that have one outermost order and one level of load.
struct NgBucket {
    NgLabel candidate;  // the label that is being made
    NgLabel least_use;  // what any label of this order uses up, at the least
    int labels;  // how many are kept
    int threshold;  // grains: no label that costs as much is needed
};
static_assert(sizeof(NgBucket) == 136, "the host lays it out otherwise");

// The job of the ng-route kernels. Money is in grains of 16 ticks, rounded so that no cost is too high.
struct NgJob {
    int* arc_costs;  // per outer and inner order, shifted by RANK_BITS; NO_PATH or more if no route has the pair
    int* neighbours;  // per order, the orders that a label remembers while it is there
    int* kin;  // per order; two neighbours in a route that have one number here can change places
    int* family;  // per order, the first order of its family and the one after the last
    int* order_levels;  // per order, the levels of load that it takes, which is at least one
    int* vehicle_levels;  // per vehicle, the highest level that it can carry
    int* price;  // per order
    NgLabel* labels;  // per level and order, `room` labels and a spare, the cheapest first
    int* label_count;  // per level and order
    int* least_cost;  // per level and order, the cost of its cheapest label, or NO_PATH
    int* completions;  // the `least_cost` of an inward pass, which prunes a strict pass
    int* reduced_cost;  // per order and level, the least of any ng-route that it leads, or NO_PATH
    i64* work;  // per order, the labels that it has weighed
    TickScale scale;  // of this day
    i64 neighbour_count;  // of each order
    i64 room;  // for labels in a bucket
    i64 levels;  // of load; the highest that any vehicle can carry
    i64 level;  // that this launch fills
    i64 is_inward;  // 1 builds routes from their first order inwards, over transposed arc costs
    i64 is_strict;  // 1 keeps the windows and the limits. Otherwise a label keeps only the load.
    i64 forgetting_cost;  // grains that the bound is taken to lose if merging two labels forgets a neighbour
    i64 width;  // orders in a slot of the routes that are handed in
};
static_assert(sizeof(NgJob) == 184, "the host lays it out otherwise");
