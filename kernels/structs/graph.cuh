// The successor graph, and the k-d tree from which it is built.
//
// Do not edit: this file is written from cpu_fallback/structs/graph.py.

const int GRADES = 16;  // classes of detour into which an order's successors are sorted, so that a cap keeps the best

// A pickup and a delivery as points in space, scaled so that no drive takes fewer seconds than a distance here.
struct PointPair {
    int pick_x;  // seconds
    int pick_y;  // seconds
    int pick_z;  // seconds
    int drop_x;  // seconds
    int drop_y;  // seconds
    int drop_z;  // seconds
};
static_assert(sizeof(PointPair) == 24, "the host lays it out otherwise");

// A range of orders, with the best that any of them has in each respect.
struct TreeNode {
    int begin;  // its first order
    int end;  // the order after its last
    int skip;  // the next node that is not below this one
    int family_low;  // the lowest family of goods
    int family_high;  // the highest
    int size;  // the smallest load
    int pick_early;  // the earliest moment at which a pickup window opens
    int pick_by;  // the latest moment at which pickups can start
    int drop_from;  // the earliest moment at which deliveries can end
};
static_assert(sizeof(TreeNode) == 36, "the host lays it out otherwise");

// A k-d tree over goods, place, time and size. Its nodes are in depth-first order, then one for each order.
struct Tree {
    TreeNode* nodes;  // `node_count` of them, and then the orders'
    PointPair* low;  // per node, the low corner of a box around first pickups and last deliveries
    PointPair* high;  // per node, the high corner
    PointPair* leaving;  // per order, its last pickup and its first delivery
    i64 node_count;  // without the orders'
};
static_assert(sizeof(Tree) == 40, "the host lays it out otherwise");

// Per order, the orders that can ride just inside it, in compressed rows. All but `start` are per edge.
struct Graph {
    int* start;  // per order, its first edge
    int* target;  // the inner order
    int* pick_by;  // the moment by which the collection so far must be able to end
    int* drop_from;  // the moment until which the distribution so far must be able to wait
    int* span;  // the seconds that must lie between those two
    int* size;  // the inner order's load
    int* pick_s;  // as in an Arc
    int* drop_s;  // as in an Arc
    int* metres;  // as in an Arc
    int* separate_visits;  // as in an Arc
};
static_assert(sizeof(Graph) == 80, "the host lays it out otherwise");

// The job of `pair_orders`.
struct PairingJob {
    int* grades;  // per order and grade: the successors counted, or those to keep
    i64 offset;  // the first order of this launch
    i64 limit;  // an order stops looking once it has seen so many successors
    i64 writes_edges;  // 0 in the pass that only counts
};
static_assert(sizeof(PairingJob) == 32, "the host lays it out otherwise");
