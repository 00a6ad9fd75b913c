// The restricted master problem: the linear relaxation of set packing over a pool of routes.
//
// It chooses routes so that their savings add up to the most, and no order is on more than one. That is the same as
// set partitioning in which each order also has a column of its own, at its lone cost.
//
// Do not edit: this file is written from cpu_fallback/structs/master.py.

const int INDEX_BITS = 24;  // a route's sort key ends in its index, so a pool holds at most 2^24 routes
const int SHORT_ROUTE = 4;  // orders. RoutesByOrder holds a route up to this size in line, which covers most on the paper's days.
const int MAX_PRIMAL = 2097152;  // a cap at one would do part of the duals' work, and leave them too low

// An order's price is its lone cost less its dual. A route's reduced cost is its orders' duals less its saving.
struct Duals {
    int* of_order;  // ticks
    TickScale scale;  // of this day
};
static_assert(sizeof(Duals) == 24, "the host lays it out otherwise");

// The job of `list_routes`.
struct SlotWidth {
    i64 width;  // orders in a slot
};
static_assert(sizeof(SlotWidth) == 8, "the host lays it out otherwise");

// The job of the kernels that flag the routes of a list that are to be kept.
struct FilterJob {
    i64* keys;  // per route, its sort key
    i64* set_hashes;  // per route, a hash of its set of orders
    i64* keep;  // per route or sorted key: 2^32 + the route's size to keep it, and otherwise 0
    i64 route_count;  // in the list
};
static_assert(sizeof(FilterJob) == 32, "the host lays it out otherwise");

// The job of `copy_routes`.
struct CopyJob {
    i64* keys;  // sorted keys of the routes
    i64* ends;  // the running sum of `FilterJob.keep`
    i64 by_keys;  // 1 copies the routes in the order of the keys
    i64 routes_before;  // that the target already has
    i64 orders_before;  // on those routes
};
static_assert(sizeof(CopyJob) == 40, "the host lays it out otherwise");

// The job of the kernels that sort each order's routes by reduced cost.
struct RankingJob {
    i64* keys;  // per order of each route: the order, whether the route is long, its reduced cost, the route
    i64* keep;  // per route, as in a FilterJob
    i64 key_count;  // the orders of all routes together
    i64 for_chains;  // 1 lays the routes out for ejection chains: long ones after short ones, and with scores
    i64 most;  // routes to keep for each order
    i64 threshold;  // ticks of reduced cost from which a route is not kept
};
static_assert(sizeof(RankingJob) == 48, "the host lays it out otherwise");

// Per order, an entry for each route of the pool that serves it: the short, then the long, each best first.
struct RoutesByOrder {
    int* start;  // per order, its first entry
    int* first_long;  // per order, its first entry for a long route
    int* route;  // per entry
    int* score;  // per entry, in ticks: the route's reduced cost less the ejection penalties of its orders
    int* second;  // per entry, another order of the route
    int* third;  // a further one, or `order_count` if there is none
    int* fourth;  // a further one, or `order_count` if there is none
    i64 order_count;  // of the day
    i64 penalty_share;  // an order's ejection penalty is this share of its dual,
    i64 max_penalty;  // up to so many ticks
};
static_assert(sizeof(RoutesByOrder) == 80, "the host lays it out otherwise");

// Each of the two kernels of a step reads one field and writes the other, so that no thread races another.
struct StepCounter {
    i64 for_primal;  // the number of the step, for `step_primal`
    i64 for_dual;  // the number of the step, for `step_dual`
};
static_assert(sizeof(StepCounter) == 16, "the host lays it out otherwise");

// The state of the primal-dual iteration.
struct PrimalDualJob {
    int* saving;  // per route, in ticks
    int* primal_iterate;  // per route, as a share
    int* primal_anchor;  // per route, the iterate at the last restart
    int* primal_reflected;  // per route, twice its new value less the iterate
    int* dual_iterate;  // per order, in ticks
    int* dual_anchor;  // per order, the iterate at the last restart
    int* dual_step;  // per order, the ticks by which its dual moves if it is covered once too often
    i64* primal_step;  // per size of route, the share by which its value moves for each tick, times ONE
    int* anchor_share;  // per step k since the restart, 1 / (k + 2)
    StepCounter* counter;  // one element
    i64 primal_weight;  // the ticks of dual that count as much as a primal value of one
    i64 route_count;  // in the pool
    i64 order_count;  // of the day
};
static_assert(sizeof(PrimalDualJob) == 104, "the host lays it out otherwise");

// The job of the kernels of one round of a dive.
struct DivingJob {
    i64* keys;  // per route; once sorted, the highest primal value comes first
    i64* claim;  // per order, the best rank of any route that wants it
    int* is_fixed;  // per order, 1 once it is on a fixed route
    i64* keep;  // per route, as in a FilterJob
    i64 quota;  // so many of the first routes try to be fixed,
    i64 sure;  // and so does any route with at least this primal value
};
static_assert(sizeof(DivingJob) == 48, "the host lays it out otherwise");
