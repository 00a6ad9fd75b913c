// Run a launch on the CPU, warp after warp. Each lane is a fiber that runs until its next meeting.
#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <random>
#include <vector>

#include "device.h"
#include "fiber.h"

Dim threadIdx, blockIdx, blockDim;
long long shared_memory[48 * 1024 / 8];

namespace {

const int POISON = 0xA5;
const size_t STACK_BYTES = 256 << 10;
enum Order { FORWARD, BACKWARD, SHUFFLED };
enum State { RUNNING, WAITING, DONE };

struct Lane {
    Fiber fiber;
    State state;
    Meeting kind;
    unsigned mask;
    long long value, result;
    int source;
} lanes[32];

alignas(16) char stacks[32][STACK_BYTES];
Fiber scheduler;
const Entry* running;
char** arguments;
const char* fault;
bool fibers_are_sound;
std::mt19937 dice;

void lane_body() {
    while (true) {
        running->run(arguments);
        Lane& lane = lanes[threadIdx.x & 31];
        lane.state = DONE;
        switch_fiber(&lane.fiber, &scheduler);
    }
}

std::vector<int> in_order(int count, int order) {
    std::vector<int> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    if (order == BACKWARD) std::reverse(numbers.begin(), numbers.end());
    if (order == SHUFFLED) std::shuffle(numbers.begin(), numbers.end(), dice);
    return numbers;
}

// If `last` completes its meeting, give each lane its result and let them go on.
void conclude(const Lane& last) {
    unsigned votes = 0;
    for (unsigned rest = last.mask; rest; rest &= rest - 1) {
        const Lane& lane = lanes[__builtin_ctz(rest)];
        if (lane.state != WAITING || lane.mask != last.mask || lane.kind != last.kind) return;
        if (lane.value) votes |= rest & -rest;
    }
    for (unsigned rest = last.mask; rest; rest &= rest - 1) {
        Lane& lane = lanes[__builtin_ctz(rest)];
        lane.result = lane.kind == SHUFFLE ? lanes[lane.source].value : votes;
        lane.state = RUNNING;
    }
}

void run_warp(int warp, int order) {
    for (Lane& lane : lanes) lane.state = RUNNING;
    std::vector<int> turns = in_order(32, order);
    for (bool moved = true; moved && !fault;) {
        moved = false;
        for (int number : turns) {
            if (lanes[number].state != RUNNING) continue;
            threadIdx.x = 32 * warp + number;
            switch_fiber(&scheduler, &lanes[number].fiber);
            moved = true;
        }
    }
    for (Lane& lane : lanes)
        if (lane.state != DONE && !fault) fault = "a lane misses a meeting";
}

}  // namespace

long long meet_lanes(Meeting kind, unsigned mask, long long value, int source) {
    int number = threadIdx.x & 31;
    Lane& lane = lanes[number];
    if (!(mask >> number & 1) || (kind == SHUFFLE && ((unsigned)source > 31 || !(mask >> source & 1))))
        fault = "a lane or its source is outside the mask";
    lane.state = WAITING, lane.kind = kind, lane.mask = mask, lane.value = value, lane.source = source;
    if (!fault) conclude(lane);
    switch_fiber(&lane.fiber, &scheduler);
    return lane.result;
}

extern "C" void* allocate(long bytes) { return memset(malloc(bytes), POISON, bytes); }

extern "C" void release(void* place) { free(place); }

// Returns what went wrong, or null.
extern "C" const char* launch(const Entry* entry, int blocks, int threads, int shared_bytes, int count,
                              char** given, const long* sizes, int order) {
    if (count != entry->count || !std::equal(sizes, sizes + count, entry->sizes))
        return "the arguments are not the kernel's parameters";
    if (blocks < 1 || threads < 32 || threads % 32 || threads > 128 || shared_bytes > (int)sizeof shared_memory)
        return "invalid launch configuration";
    for (int number = 0; number < 32 && !fibers_are_sound; number++)
        start_fiber(lanes[number].fiber, stacks[number], STACK_BYTES, lane_body);
    running = entry, arguments = given, fault = nullptr, blockDim.x = threads;
    unsigned char* shared = (unsigned char*)shared_memory;
    memset(shared, POISON, sizeof shared_memory);
    for (int block : in_order(blocks, order)) {
        blockIdx.x = block;
        memset(shared, POISON, shared_bytes);
        for (int warp : in_order(threads / 32, order))
            if (!fault) run_warp(warp, order);
    }
    if (!fault && std::any_of(shared + shared_bytes, shared + sizeof shared_memory, [](int b) { return b != POISON; }))
        fault = "a write beyond the block's shared memory";
    fibers_are_sound = !fault;
    return fault;
}
