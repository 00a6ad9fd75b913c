// Counts a launch's requests to device memory. Kernels built with -fsanitize=thread call these hooks.
//
// A request is what the lanes of a warp ask at one instruction, the same number of times since the same
// number of meetings. That takes diverged lanes to join again as soon as they could.
#pragma once
#include <algorithm>
#include <cstdint>
#include <map>
#include <tuple>
#include <unordered_map>
#include <vector>

struct Traffic {
    struct Access { uintptr_t site; int meetings, turn; uintptr_t sector; };
    std::map<uintptr_t, size_t> allocations;
    std::unordered_map<uintptr_t, int> turns[32];
    std::vector<Access> accesses;
    int meetings[32];
    long requests, lanes, sectors;

    void note(int lane, void* site, void* place) {
        auto after = allocations.upper_bound((uintptr_t)place);
        if (after == allocations.begin()) return;
        auto [base, bytes] = *--after;
        if ((uintptr_t)place >= base + bytes) return;
        uintptr_t sector = (base << 8) + ((uintptr_t)place - base) / 32;  // a device aligns allocations
        accesses.push_back({(uintptr_t)site, meetings[lane], turns[lane][(uintptr_t)site]++, sector});
    }

    void met(int lane) {
        meetings[lane]++;
        if (!turns[lane].empty()) turns[lane].clear();
    }

    void end_warp() {
        auto request = [](const Access& a) { return std::tie(a.site, a.meetings, a.turn); };
        std::sort(accesses.begin(), accesses.end(), [&](const Access& a, const Access& b) {
            return request(a) != request(b) ? request(a) < request(b) : a.sector < b.sector;
        });
        for (size_t at = 0; at < accesses.size(); at++) {
            bool fresh = !at || request(accesses[at]) != request(accesses[at - 1]);
            requests += fresh;
            sectors += fresh || accesses[at].sector != accesses[at - 1].sector;
        }
        lanes += accesses.size();
        accesses.clear();
        for (int lane = 0; lane < 32; lane++) met(lane), meetings[lane] = 0;
    }
};
inline Traffic traffic __attribute__((init_priority(101)));  // before the kernels' own statics call a hook

#ifdef COUNTING
#define HOOK(name) \
    extern "C" void __tsan_##name(void* place) { traffic.note(threadIdx.x & 31, __builtin_return_address(0), place); }
#define HOOKS(size) HOOK(read##size) HOOK(write##size) HOOK(unaligned_read##size) HOOK(unaligned_write##size)
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16) HOOKS(_range)
extern "C" void __tsan_init() {}
extern "C" void __tsan_func_entry(void*) {}
extern "C" void __tsan_func_exit() {}
#endif
