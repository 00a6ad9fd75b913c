// The pheromone, and the jobs of the ants that build routes or chain them.
//
// Numbers in brackets are equations of Royo and others (2015). That paper's ant makes three kinds of choice: ACO-I gives
// an order its road, ACO-II picks a route's first order, and ACO-III picks the next. An option is an order together with
// a road that it may use. Unless roads are chosen before the routes, each order has just one option.
//
// Do not edit: this file is written from cpu_fallback/structs/ants.py.

const int LEVEL_BITS = 16;  // pheromone is stored as tau / tau0, with so many binary places
const int OPTION_BITS = 26;  // an option's sort key ends in its index: 63 roads for each of a million orders
const int MAX_CHAIN_ROUTES = 24;  // that one ejection chain may insert; the host asks for 20
const int MAX_EJECTED = 96;  // orders whose routes one chain may dissolve: four for each route that it inserts

// The pheromone. Each array has ACO-I's trail for each option, ACO-II's for each, then ACO-III's for each edge.
struct Trails {
    i64* level;  // tau / tau0
    int* weight;  // alpha times the log of the level
    int* uses;  // ants that took the trail in this wave
    int* marked;  // 1 where the global update is to apply
    i64 options;  // how many there are
};
static_assert(sizeof(Trails) == 40, "the host lays it out otherwise");

// The job of `update_pheromone`.
struct PheromoneJob {
    int* decay;  // entry c is the share (1 - phi)^c, for the local update (46) of c ants
    i64 decay_count;  // the length of that table
    i64 rho;  // as a share, for the global update (47)
    i64* best_cost;  // one element: the cents by which (47) divides
    double reward;  // the level toward which (47) pulls, before it is divided by the best cost
    i64 alpha_road;  // ACO-I's alpha, times 256
    i64 alpha_first;  // ACO-II's
    i64 alpha_next;  // ACO-III's
};
static_assert(sizeof(PheromoneJob) == 64, "the host lays it out otherwise");

// The options, and their heuristic weights.
struct Choices {
    int* start;  // per order, its first option
    int* order;  // per option
    int* road;  // per option
    int* road_heuristic;  // per option, beta times the log of ACO-I's eta
    int* first_heuristic;  // per option, beta times the log of ACO-II's eta
    i64* ranked;  // the options' sort keys for ACO-II; once sorted, the heaviest comes first
    i64* weight;  // per option, its slot of ACO-II's roulette
    i64 beta_next;  // ACO-III's beta, times 256
    i64 q0;  // the chance of taking the best candidate outright, as a share
};
static_assert(sizeof(Choices) == 72, "the host lays it out otherwise");

// One launch of the paper's ants, each of which builds a whole plan.
struct PlanAntsJob {
    int* edge_into;  // per ant and order, the edge that leads to it, or -1 for a route's first order
    int* option;  // per ant and order, the option that ACO-I chose
    i64* block_weight;  // per ant and block of options, the weight that is still on ACO-II's roulette
    i64* route_cost;  // per ant and order, the cents of the route that it leads
    i64* cost;  // per ant, the cents of its plan
    int* best_edge_into;  // per order, in the best plan so far
    int* best_option;  // per order, in that plan
    i64* best_route_cost;  // per order, in that plan; 0 where it leads no route
    int* spare_trucks;  // per counted type
    i64* best;  // the cents of the best plan so far, and then the ant of this launch that found it, or -1
    i64 ants;  // in this launch
    i64 blocks;  // of options
    i64 block_bits;  // a block has 2^block_bits options, about the square root of their number
    i64 key;  // of the wave's random numbers
    i64 offset;  // the number in its wave of this launch's first ant
};
static_assert(sizeof(PlanAntsJob) == 120, "the host lays it out otherwise");

// One launch of ants that each build one route of low reduced cost.
struct HeuristicPricingJob {
    i64* cumulative_weight;  // the running sum of ACO-II's roulette
    i64 key;  // of the wave's random numbers
    i64 offset;  // the number in its wave of this launch's first ant
    i64 width;  // orders in a slot of the routes that are handed in
    i64 temperature;  // ticks of reduced cost that halve a candidate's chance
    i64 room_value;  // a whole truck's room is taken to be worth this share of the first order's lone cost
    i64 threshold;  // ticks of reduced cost from which a route is not handed in
};
static_assert(sizeof(HeuristicPricingJob) == 56, "the host lays it out otherwise");

// What changes from wave to wave, kept on the device so that many waves can replay as one captured graph.
struct WaveState {
    i64 wave;  // the number of the wave, which `ejection_chain` reads
    i64 next_wave;  // one more, which `apply_chains` copies back
    i64 key;  // of the random numbers
    i64 temperature;  // ticks of added cost that halve a chain's chance of being accepted
};
static_assert(sizeof(WaveState) == 32, "the host lays it out otherwise");

// A wave of ejection chains, and the moves that they hand in. Several solutions may be worked on side by side.
struct ChainJob {
    // Per solution and order, with one spare entry that stands for no order: the ticks that it costs to dissolve the
    // order's route, times 2^32, plus the first order of that route.
    i64* ejection;
    i64* claim;  // per solution and route, at its first order: the best bid for it
    i64* bid;  // per ant
    int* inserted_count;  // per ant, the routes that its move inserts; 0 if it has no move
    int* inserted;  // per ant, MAX_CHAIN_ROUTES routes of the pool
    int* ejected_count;  // per ant, the orders on the routes that its move dissolves
    int* ejected;  // per ant, MAX_EJECTED such orders. A route's first order is stored as its complement.
    WaveState* state;  // one element
    i64* work;  // per ant, the candidates that it has weighed
    i64 choice_temperature;  // ticks of score that halve a candidate's chance
    i64 max_steps;  // of a chain
    i64 patience;  // a chain is given up once it expects to end so many ticks above what would be accepted
    i64 order_count;  // of the day
    i64 ants_per_solution;  // in a wave
};
static_assert(sizeof(ChainJob) == 112, "the host lays it out otherwise");
