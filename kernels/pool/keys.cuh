// How the pool's sort keys are packed. Twin of keys.py.

const i64 KEPT = 1LL << 32;
const int RANK_BITS = 18;
const int RANK_SHIFT = 4;
const int LONG_SHIFT = INDEX_BITS + RANK_BITS;
const int ORDER_SHIFT = LONG_SHIFT + 1;

DEVICE int route_of(i64 key) { return key & ((1 << INDEX_BITS) - 1); }

DEVICE i64 rank_of(i64 ticks) {
    return clamp<i64>((ticks >> RANK_SHIFT) + (1 << (RANK_BITS - 1)), 0, (1 << RANK_BITS) - 1);
}

DEVICE int first_from(const i64* keys, int count, i64 key) {
    int low = 0, high = count;
    while (low < high) {
        int middle = low + ((high - low) >> 1);
        if (keys[middle] < key) low = middle + 1;
        else high = middle;
    }
    return low;
}
