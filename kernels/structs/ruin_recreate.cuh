// The job and the workspace of the ruin-and-recreate search.
//
// It works on a subproblem: some routes of one solution. The orders of those routes are its members, and are numbered
// from 0 within it. The member after the last stands for either end of a route.
//
// Do not edit: this file is written from cpu_fallback/structs/ruin_recreate.py.

const int MEMBER_BITS = 10;  // a sort key ends in a member or a route, so a subproblem has at most 2^10 members
const int MAX_PHEROMONE = 4096;  // on an order. An ant starts at an order with a chance in proportion to its pheromone.

// One launch, in which each item is a subproblem. No route is in two subproblems.
struct RuinRecreateJob {
    int* first_orders;  // of each route, subproblem after subproblem
    int* start;  // per subproblem, its first route in that list
    int* solution;  // per subproblem, the number of the solution that it is cut from
    i64* ants_run;  // per item, the ants of all launches so far
    int* pheromone;  // per solution and order
    i64* true_lone_cost;  // per order, in cents. The day's own may be lower for an unassigned order.
    int* spare_trucks;  // per subproblem and counted type, the unused trucks that it may take
    TickScale scale;  // of this day
    i64 offset;  // the first subproblem of this launch
    i64 max_route_size;  // no feasible route has more orders
    i64 key;  // of the random numbers
    i64 temperature;  // ticks of added cost that halve an ant's chance of being accepted
    i64 work_per_member;  // ants run until they have done so much work, counted in positions priced
    i64 deposit;  // of pheromone, on each order that an improving ant has removed
    i64 packing_reward;  // ticks that a counted truck is taken to save when full, and a quarter of that when half full
    i64 opens_at_a_loss;  // 1 if some ants are to open trucks that cost more than their first order's lone cost
};
static_assert(sizeof(RuinRecreateJob) == 136, "the host lays it out otherwise");

struct Member {
    OuterSegments prefix;  // of its route, from the first order to this one
    InnerSegments suffix;  // of its route, from this order to the last
    int order;  // the day's number for it
    int own_cost;  // ticks: a lower bound on what its own stops and legs add to any route
    int route;  // the number of its route, or -1 while it is removed
};
static_assert(sizeof(Member) == 60, "the host lays it out otherwise");

struct Route {
    Totals totals;  // of its orders and arcs
    i64 roads;  // a bit for each road that all its orders may use
    i64 cost;  // cents
    i64 timing_cost;  // the cents of that which only a schedule shows. An insertion is taken not to lower them.
    i64 slack;  // ticks of its other cost beyond its arc costs and own costs. An insertion might save them.
    int vehicle_type;  // its counted type, or UNCOUNTED
    int size;  // its members; 0 if the route is not in use
    int known_prefixes;  // so many of its first members have a `prefix` that is up to date
    int known_suffixes;  // so many of its last members have a `suffix` that is up to date
    int is_changed;  // 1 once the present ant has changed it
    int cut_at;  // the position from which the present ant has removed a string
};
static_assert(sizeof(Route) == 112, "the host lays it out otherwise");

// A place in a route's sequence. The one after its last member holds the end of the route.
struct Position {
    int member;  // the one at this place
    int arc_cost;  // ticks, of the arc into it
};
static_assert(sizeof(Position) == 8, "the host lays it out otherwise");

// Lower bounds, in ticks, on what the arcs between a member and another add to a route.
struct ArcCosts {
    int inward;  // from the other to this member
    int onward;  // from this member to the other
};
static_assert(sizeof(ArcCosts) == 8, "the host lays it out otherwise");

struct UndoEntry {
    Route before;  // as it was before the present ant changed it
    int route;  // its number
};
static_assert(sizeof(UndoEntry) == 120, "the host lays it out otherwise");

// The search's running state. A GPU keeps it in shared memory.
struct Counters {
    i64 cost_change;  // cents, by the present ant so far
    i64 work;  // done by all ants so far, counted in positions priced
    i64 key;  // of this subproblem's random numbers
    i64 draws;  // random numbers used so far
    i64 banned_types;  // a bit for each counted type that has no truck left
    int routes;  // those with a higher number have never been in use
    int changed_routes;  // entries in the undo log
    int saved_positions;  // entries in `undo_positions`
    int removed;  // members that the present ant has removed
    int overpay;  // the present ant pays up to so many halves of an order's lone cost beyond it
};
static_assert(sizeof(Counters) == 64, "the host lays it out otherwise");

// The host sizes a Workspace by this.
struct SubproblemSize {
    i64 members;  // of the largest subproblem
    i64 max_route_size;  // as in the job
};
static_assert(sizeof(SubproblemSize) == 16, "the host lays it out otherwise");

struct Workspace {
    Member* members;  // per member
    Route* routes;  // per route
    int* loads;  // per route, its load; the highest int32 if it takes no order
    Position* positions;  // per route, max_route_size + 1 of them
    ArcCosts* arc_costs;  // per member and other member or end
    Arc* arcs;  // per outer and inner member
    UndoEntry* undo_log;  // the routes that the present ant has changed
    Position* undo_positions;  // their old sequences, one after another
    i64* removed;  // sort keys that each end in a removed member
    i64* candidates;  // sort keys of the routes that might take a member
    int* dissolved;  // the members of a route that is being dissolved
    int* sequence;  // the orders of a route that is to be scheduled
    i64 stride;  // bytes from one item's workspace to the next
};
static_assert(sizeof(Workspace) == 104, "the host lays it out otherwise");

// The workspace of an item, given that of item 0.
DEVICE Workspace own_workspace(Workspace work, i64 item) {
    work.members = (Member*)((char*)work.members + item * work.stride);
    work.routes = (Route*)((char*)work.routes + item * work.stride);
    work.loads = (int*)((char*)work.loads + item * work.stride);
    work.positions = (Position*)((char*)work.positions + item * work.stride);
    work.arc_costs = (ArcCosts*)((char*)work.arc_costs + item * work.stride);
    work.arcs = (Arc*)((char*)work.arcs + item * work.stride);
    work.undo_log = (UndoEntry*)((char*)work.undo_log + item * work.stride);
    work.undo_positions = (Position*)((char*)work.undo_positions + item * work.stride);
    work.removed = (i64*)((char*)work.removed + item * work.stride);
    work.candidates = (i64*)((char*)work.candidates + item * work.stride);
    work.dissolved = (int*)((char*)work.dissolved + item * work.stride);
    work.sequence = (int*)((char*)work.sequence + item * work.stride);
    return work;
}
