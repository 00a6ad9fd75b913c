// Random numbers, logarithms and money, all in whole numbers. Twin of fixed_point.py.

const int UNIFORM_BITS = 30;

// 64 random bits that depend on the key and the counter alone: SplitMix64 (Steele, Lea and Flood, 2014).
DEVICE i64 random_bits(i64 key, i64 counter) {
    u64 z = (u64)key + ((u64)counter + 1) * 0x9E3779B97F4A7C15ULL;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL;
    return (i64)(z ^ (z >> 31));
}

DEVICE i64 random_below(i64 key, i64 counter, i64 bound) { return (i64)__umul64hi(random_bits(key, counter), bound); }

// Unlike the operator, this is also defined for negative numbers.
DEVICE i64 shift_left(i64 value, int bits) { return (i64)((u64)value << bits); }

// The log of a positive whole number.
DEVICE int log_of(const Lookups& lookups, i64 value) {
    int zeros = __clzll(value);
    int fraction = (((u64)value << zeros) >> (63 - TABLE_BITS)) & ((1 << TABLE_BITS) - 1);
    return ((63 - zeros) << LOG_BITS) + lookups.log2[fraction];
}

// The roulette weight of a slot whose log is this far behind that of the heaviest. It is never zero.
DEVICE i64 weight_of(const Lookups& lookups, i64 behind) {
    int whole = (int)lesser<i64>(behind >> LOG_BITS, 62);
    int fraction = (behind >> (LOG_BITS - TABLE_BITS)) & ((1 << TABLE_BITS) - 1);
    return greater<i64>(1, ((i64)lookups.exp2[fraction] << (WEIGHT_BITS - 30)) >> whole);
}

// The ticks by which a move may raise the cost. A rise of c then passes with probability 2^(-c / temperature).
DEVICE i64 metropolis_threshold(const Lookups& lookups, i64 uniform, i64 temperature) {
    i64 minus_log = (UNIFORM_BITS << LOG_BITS) - log_of(lookups, uniform + 1);
    return (minus_log * temperature) >> LOG_BITS;
}

DEVICE i64 cents_of(const TickScale& scale, i64 ticks) { return shift_left(ticks, scale.down) >> scale.up; }

DEVICE i64 ticks_of(const TickScale& scale, i64 cents) {
    return clamp<i64>(shift_left(cents, scale.up) >> scale.down, -MAX_TICKS, MAX_TICKS);
}
