// Random numbers, logarithms and money in integers. Twin of fixed_point.py.

const int MAX_FLOW = 2 * ONE;
const i64 MAX_TICKS = 1 << 30;

// 64 random bits, a function of key and counter alone: SplitMix64's output at that place.
DEVICE i64 draw(i64 key, i64 counter) {
    u64 z = (u64)key + ((u64)counter + 1) * 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return (i64)(z ^ (z >> 31));
}

DEVICE i64 below(i64 key, i64 counter, i64 bound) { return (i64)__umul64hi(draw(key, counter), bound); }

// A left shift that is also defined for negative numbers.
DEVICE i64 raised(i64 value, int bits) { return (i64)((u64)value << bits); }

DEVICE int log_of(const Lookups& lookups, i64 value) {
    int zeros = __clzll(value);
    int fraction = (((u64)value << zeros) >> (63 - TABLE_BITS)) & ((1 << TABLE_BITS) - 1);
    return ((63 - zeros) << LOG_BITS) + lookups.log2[fraction];
}

// The roulette weight of a slot whose log is this far behind the heaviest. Never zero.
DEVICE i64 weight_of(const Lookups& lookups, i64 behind) {
    int whole = (int)lesser<i64>(behind >> LOG_BITS, 62);
    int fraction = (behind >> (LOG_BITS - TABLE_BITS)) & ((1 << TABLE_BITS) - 1);
    return greater<i64>(1, ((i64)lookups.exp2[fraction] << (WEIGHT_BITS - 30)) >> whole);
}

DEVICE i64 ticks_of(const Prices& prices, i64 cents) {
    return clamp(raised(cents, prices.up) >> prices.down, -MAX_TICKS, MAX_TICKS);
}
