// The units of the kernels, which compute in whole numbers so that every machine gives the same plan.
//
// Distances are in metres, moments in seconds from the day's first window, money in cents, and loads in thousandths.
// Searches count money in ticks: cents scaled by a power of two, so that a typical truck costs about 2^20 ticks in any
// currency. A "log" is a logarithm to base 2, times 2^LOG_BITS.
//
// Do not edit: this file is written from cpu_fallback/structs/units.py.

const i64 BIG = 4611686018427387904;  // stands for infinity, and leaves room to add to it
const int LOG_BITS = 16;  // binary places of a log
const int TABLE_BITS = 12;  // the tables of logarithms and powers have 2^12 entries, and so fit a GPU's L1 cache
const int WEIGHT_BITS = 38;  // the heaviest slot of a roulette weighs 2^38, so that 2^24 slots add up within 63 bits
const int SHARE_BITS = 20;  // binary places of a probability, a primal value or a rate of decay
const int ONE = 1048576;  // such a share, when it is the whole
const int MAX_TICKS = 1073741824;  // ticks are clamped to this, so that they fit 32 bits
const int PADDING = 16;  // spare elements after an array that a CPU reads in whole vectors
const int NOISE_SPAN = 2048;  // an ant reads the table of noise from a random place below this
const int MAX_CANDIDATES = 512;  // that an ant weighs in one step; the table of noise is longer than NOISE_SPAN by so many

// ticks = cents << up >> down. At most one of the two is above zero.
struct TickScale {
    i64 up;  // bits
    i64 down;  // bits
};
static_assert(sizeof(TickScale) == 16, "the host lays it out otherwise");

// Tables that stand in for floating-point functions.
struct Lookups {
    int* log2;  // entry i is the log of 1 + i / 2^TABLE_BITS
    int* exp2;  // entry i is 2^30 x 2^(-i / 2^TABLE_BITS)
    int* noise;  // quantiles of the Gumbel distribution, as logs, in a fixed shuffled order
};
static_assert(sizeof(Lookups) == 24, "the host lays it out otherwise");
