// Written from cpu_fallback/bundles.py, which explains each field,
// by `python -m gpu_aco.backends.cuda.source`.

typedef long long i64;
typedef unsigned long long u64;

const int MAX_ORDERS = 128;
const int SEARCH_DEPTH = 32;
const int LOG_BITS = 16;
const int TABLE_BITS = 12;
const int WEIGHT_BITS = 38;
const int LEVEL_BITS = 16;
const int SHARE_BITS = 20;
const int ONE = 1048576;
const int INDEX_BITS = 24;
const int OPTION_BITS = 26;
const int NOISE_SPAN = 2048;
const int WINDOW = 512;
const int BINS = 16;
const int UNITS = 33;
const int LAYERS = 5;
const int GRADES = 4;
const int MAX_STEPS = 24;
const int MAX_TOUCHED = 96;
const int SHORT = 4;
const int BUNCH = 16;
const int PATCH_BITS = 10;
const int DESK_WORDS = 88;
const int DESK_BYTES = 128;
const int REMOVED = 10;
const int STRING = 10;
const int MAX_CALLS = 512;
const int LABELS = 96;
const int NIGHT_WORK = 36000;
const int DRIVE = 0;
const int SERVICE = 1;
const int IDLE = 2;
const int REST = 3;
const int STRETCH = 4;
const int AHEAD = 5;
const int MAX_COUNTED = 62;
const int WALK_WORDS = 16;
const int MOST_WALKS = 256;
const int RANK_MASK = 63;
const int NO_WALK = 536870912;
const int SCENT = 4096;
const int PADDING = 16;

struct Order {
    int pick_early;
    int pick_late;
    int pick_time;
    int pick_drive;
    int drop_early;
    int drop_late;
    int drop_time;
    int drop_drive;
    int wait;
    int pallets;
    int weight;
    int length;
    int volume;
    int haul_s;
    int haul_floor;
    int haul_m;
    int inner_m;
    int service;
    int end_service;
    int stops;
    int visits;
    int direct_m;
    int goods;
    int needs;
    int foes;
    int size;
    int room;
    int units;
};

struct Load {
    int pallets;
    int weight;
    int length;
    int volume;
};

struct Kind {
    int has;
    int counted;
    int span;
};

struct Base {
    int metres;
    int out_s;
    int home_s;
};

struct Stop {
    int place;
    int early;
    int late;
    int service;
    int low;
    int high;
};

struct Span {
    int first;
    int middle;
    int end;
};

struct Ends {
    int first_pickup;
    int last_pickup;
    int first_delivery;
    int last_delivery;
};

struct Spot {
    int px;
    int py;
    int pz;
    int dx;
    int dy;
    int dz;
};

struct Box {
    int begin;
    int end;
    int skip;
    int goods_low;
    int goods_high;
    int size;
    int pick_early;
    int pick_by;
    int drop_from;
};

struct DayArrays {
    const Order* orders;
    i64* roads;
    i64* lone;
    i64* tariff;
    int* fleet_start;
    const Load* limits;
    i64* factor;
    i64* underfill;
    int* halt;
    i64 count;
    i64 slots;
    i64 bands;
    i64 max_orders;
    i64 max_visits;
    i64 max_leg;
    i64 setup;
    i64 daily_drive;
    i64 daily_rest;
    i64 max_wait;
    i64 stop_rate;
    i64 wait_rate;
    i64 stop_charge;
    i64 visit_charge;
    i64 detour_rate;
    i64 tariff_rate;
    i64 tariff_fixed;
    i64 metre_rate;
    const Kind* kinds;
    i64* fixed;
    i64* km_rate;
    const Base* bases;
    i64 min_orders;
    i64 groups;
    i64 counted;
    i64 stranded;
    i64 loose;
    i64 shift_drive;
    i64 shift_rest;
    i64 rest_cost;
};

struct Stops {
    const Span* spans;
    const Stop* rows;
    i64* late_rate;
    i64* due;
    int* openings;
    i64 walks;
    i64 prompt;
    i64 wait_rate;
    i64 rest_cost;
    i64 american;
    i64 pause;
    i64 run_drive;
    i64 run_work;
    i64 rest;
    i64 shift_drive;
    i64 duty;
    i64 route_drive;
    i64 route_work;
};

struct Places {
    const Ends* ends;
    double* xyz;
    int* row;
    int* column;
    int* metres;
    int* seconds;
    i64 by_matrix;
    i64 tabled;
    double radius;
    double speed;
};

struct Tabling {
    int* metres;
    int* seconds;
    i64 side;
};

struct Index {
    const Box* boxes;
    const Spot* low;
    const Spot* high;
    const Spot* leaving;
    i64 nodes;
};

struct Graph {
    int* start;
    int* target;
    int* pick_by;
    int* drop_from;
    int* span;
    int* size;
    int* pick_s;
    int* drop_s;
    int* metres;
    int* moves;
};

struct Pairing {
    int* grades;
    i64 offset;
    i64 limit;
    i64 fill;
};

struct Lookups {
    int* log2;
    int* exp2;
    int* noise;
};

struct Trail {
    i64* level;
    int* weight;
    int* uses;
    int* marked;
    i64 options;
};

struct Updating {
    int* decay;
    i64 decays;
    i64 rho;
    i64* best;
    double reward;
    i64 alpha_road;
    i64 alpha_first;
    i64 alpha_next;
};

struct Choices {
    int* start;
    int* order;
    int* road;
    int* road_appeal;
    int* first_appeal;
    i64* ranked;
    i64* weight;
    i64 beta_next;
    i64 q0;
};

struct Ants {
    int* link;
    int* option;
    i64* sums;
    i64* paid;
    i64* cost;
    int* best_link;
    int* best_option;
    i64* best_paid;
    int* spare;
    i64* best;
    i64 ants;
    i64 blocks;
    i64 block_bits;
    i64 key;
    i64 offset;
};

struct Routes {
    int* start;
    int* size;
    int* orders;
    i64* saving;
    int* flow;
};

struct Costing {
    i64* cost;
    i64* floor;
    i64 banned;
};

struct Tracing {
    int* calls;
    int* ways;
    i64* cost;
    int* notes;
    int* daytimes;
    i64 days;
    i64 room;
    i64 count;
};

struct Prices {
    int* loss;
    i64 up;
    i64 down;
};

struct Scouting {
    i64* cumulative;
    i64 key;
    i64 offset;
    i64 width;
    i64 heat;
    i64 hope;
    i64 threshold;
};

struct Listing {
    i64 width;
};

struct Sorting {
    i64* keys;
    i64* sets;
    i64* keep;
    i64 count;
};

struct Copying {
    i64* keys;
    i64* ends;
    i64 sorted;
    i64 routes;
    i64 stops;
};

struct Ranking {
    i64* keys;
    i64* keep;
    i64 count;
    i64 by_length;
    i64 most;
    i64 threshold;
};

struct Offers {
    int* start;
    int* split;
    int* route;
    int* score;
    int* second;
    int* third;
    int* fourth;
    i64 spare;
    i64 fear;
    i64 ceiling;
};

struct Pricing {
    int* gain;
    int* point;
    int* anchor;
    int* ahead;
    int* loss_point;
    int* loss_anchor;
    int* loss_step;
    i64* flow_step;
    int* blend;
    i64* clock;
    i64 weight;
    i64 routes;
    i64 orders;
};

struct Links {
    int* truck;
    int* next;
    i64* saving;
};

struct Diving {
    i64* keys;
    i64* claim;
    int* fixed;
    i64* keep;
    i64 quota;
    i64 sure;
};

struct Focusing {
    i64* seat;
    i64* claim;
    i64* bid;
    int* steps;
    int* taken;
    int* freed;
    int* touched;
    i64* clock;
    i64* work;
    i64 heat;
    i64 max_steps;
    i64 patience;
    i64 orders;
    i64 wave;
};

struct Rebuilding {
    int* heads;
    int* start;
    int* plan;
    i64* desk;
    i64* ants;
    int* scent;
    i64* lone;
    int* spare;
    i64 desk_words;
    i64 offset;
    i64 width;
    i64 key;
    i64 temperature;
    i64 work;
    i64 deposit;
    i64 packing;
    i64 bold;
};

struct Blending {
    int* label;
    i64* lead;
    int* changed;
    int* needs_truck;
    int* ships;
    i64 may_leave_out;
};

struct Completing {
    i64* before;
    i64* after;
    i64* price;
    int* pick_by;
    int* drop_from;
    i64 depth;
};

struct Sharpening {
    int* before;
    int* after;
    int* was_changed;
    int* is_changed;
    i64* price;
    i64* leading;
    i64 shift;
    i64 depth;
};

struct Searching {
    i64* price;
    i64* floor;
    int* pick_by;
    int* drop_from;
    i64* worst;
    i64* reach;
    i64* found;
    i64* visits;
    int* sharp;
    i64* effort;
    i64 shift;
    i64 edges;
    i64 offset;
    i64 stride;
    i64 width;
    i64 limit;
    i64 listing;
    i64 launch_limit;
};

struct Walking {
    int* tolls;
    int* near;
    int* kin;
    int* family;
    int* units;
    int* holds;
    int* price;
    int* labels;
    int* counts;
    int* least;
    int* outer;
    int* reduced;
    i64* work;
    i64 neighbours;
    i64 room;
    i64 levels;
    i64 level;
    i64 inward;
    i64 strict;
    i64 fear;
    i64 width;
};
