// A group of 1 to 32 neighbouring lanes that shares one item: an ant, an order or a root.
// Every lane of a group holds the same state and takes the same branches, except where it weighs its
// own candidates. Groups never wait for one another, so a block has no barrier.

#define DEVICE static __device__ __forceinline__
#define OUTLINED static __device__ __noinline__
#define KERNEL extern "C" __global__ void __launch_bounds__(128, CONTRACTS ? 2 : 4)

const i64 BIG = 1LL << 62;

struct Items {
    i64 count;
    i64 lane_bits;  // log2 of the lanes in a group
};

struct Group {
    int item, lane, lanes;
    int base;       // the group's first lane in its warp
    unsigned mask;  // its lanes in its warp
};

extern __shared__ i64 shared_memory[];

template <class T> DEVICE T lesser(T a, T b) { return a < b ? a : b; }
template <class T> DEVICE T greater(T a, T b) { return a > b ? a : b; }
template <class T> DEVICE T clamp(T value, T low, T high) { return greater(low, lesser(value, high)); }

// For kernels with a thread per item.
DEVICE int own_item() { return blockIdx.x * blockDim.x + threadIdx.x; }

DEVICE Group own_group(const Items& items) {
    Group g;
    g.lanes = 1 << items.lane_bits;
    g.item = blockIdx.x * (blockDim.x >> items.lane_bits) + (threadIdx.x >> items.lane_bits);
    g.lane = threadIdx.x & (g.lanes - 1);
    g.base = (threadIdx.x & 31) - g.lane;
    g.mask = (0xffffffffu >> (32 - g.lanes)) << g.base;
    return g;
}

// The group's part of the block's shared memory. Its size is declared in the kernel's signature.
template <class T> DEVICE T* own_shared(const Items& items, int bytes) {
    return (T*)((char*)shared_memory + (threadIdx.x >> items.lane_bits) * bytes);
}

// Orders one lane's writes to memory against the other lanes' reads.
DEVICE void meet(const Group& g) { __syncwarp(g.mask); }

DEVICE unsigned ballot(const Group& g, bool vote) { return (__ballot_sync(g.mask, vote) & g.mask) >> g.base; }

template <class T> DEVICE T from_lane(const Group& g, T value, int lane) {
    return __shfl_sync(g.mask, value, g.base + lane);
}

DEVICE i64 group_min(const Group& g, i64 value) {
    for (int step = g.lanes >> 1; step; step >>= 1) value = lesser(value, __shfl_xor_sync(g.mask, value, step));
    return value;
}

DEVICE i64 group_max(const Group& g, i64 value) { return -group_min(g, -value); }

DEVICE i64 group_sum(const Group& g, i64 value) {
    for (int step = g.lanes >> 1; step; step >>= 1) value += __shfl_xor_sync(g.mask, value, step);
    return value;
}

// One stretch of a roulette, a slot for each lane. Returns the lane that the ball falls on, or -1 with
// the stretch's weight taken off the ball. The sums are exact, so any number of lanes picks the same slot.
DEVICE int roll(const Group& g, i64 weight, i64& ball) {
    for (int step = 1; step < g.lanes; step <<= 1) {
        i64 before = from_lane(g, weight, greater(0, g.lane - step));
        if (g.lane >= step) weight += before;
    }
    int hit = __ffs(ballot(g, weight > ball)) - 1;
    if (hit != 0) ball -= from_lane(g, weight, hit < 0 ? g.lanes - 1 : hit - 1);
    return hit;
}

DEVICE void atomic_add(i64* place, i64 value) { atomicAdd((u64*)place, (u64)value); }

// Whether the host has set the flag by now. Lanes may see it at different moments, so a group must vote on it.
DEVICE bool is_raised(const int* flag) { return *(const volatile int*)flag; }
