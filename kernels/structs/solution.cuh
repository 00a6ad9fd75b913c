// A solution: where each order goes, and in which sequence each truck is loaded.
//
// Do not edit: this file is written from cpu_fallback/structs/solution.py.

// The status of an order.
const int ON_TRUCK = 0;
const int WITH_CARRIER = 1;
const int UNASSIGNED = 2;
const int NO_ORDER = -1;  // follows the last order of a route
const int UNCOUNTED = -1;  // stands for whichever is cheapest of the vehicle types that have no count

// One order's place in a solution. An order that is on no truck is a route of its own here.
struct Assignment {
    i64 saving;  // at a route's first order, the cents that the route saves on its orders' lone costs; elsewhere 0
    int first;  // the first order of its route
    int next;  // the order that is loaded after it, or NO_ORDER
    int vehicle_type;  // at a route's first order, its number among the counted types; otherwise UNCOUNTED
    int status;  // ON_TRUCK, WITH_CARRIER or UNASSIGNED
};
static_assert(sizeof(Assignment) == 24, "the host lays it out otherwise");

// One solution, or several of the same day, one after another.
struct Solution {
    Assignment* assignments;  // per order
};
static_assert(sizeof(Solution) == 8, "the host lays it out otherwise");

// The job of the kernels of the partition crossover. A component is named by its lowest order.
struct CrossoverJob {
    int* component;  // per order, the lowest order that the routes of the two solutions connect it with
    i64* extra_saving;  // per component, the cents that the other solution saves there beyond the best
    int* extra_shipped;  // per component, the orders that it ships there beyond the best
    int* has_changed;  // one element, set while components are still growing
};
static_assert(sizeof(CrossoverJob) == 32, "the host lays it out otherwise");
