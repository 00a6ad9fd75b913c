// Find data races within a launch: two threads touch one word, at least one of them changes it, and nothing orders them.
//
// Only __syncwarp orders memory, and only between the lanes that it joins. Votes and shuffles do not. Two atomics never
// race, and a volatile read is taken to be meant. A store that leaves the value as it was races only with a later
// store of another value, so many threads may raise one flag.
#pragma once
#include <cstring>
#include <map>
#include <tuple>
#include <unordered_map>

#include "instruction.h"

class RaceDetector {
public:
    enum Use { READ, SAME_VALUE, WRITE, ATOMIC };
    // How often each race was met, by the two source lines and by whether the threads were of one warp.
    std::map<std::tuple<int, int, bool>, i64> races;

    void begin_launch() {
        in_global.clear();
        races.clear();
    }

    void begin_block() { in_shared.clear(); }

    void begin_warp() {
        warp++;
        barriers = 0;
        memset(last_together, 0, sizeof last_together);
    }

    void barrier(unsigned mask) {
        barriers++;
        for_lanes(mask, [&](int one) { for_lanes(mask, [&](int other) { last_together[one][other] = barriers; }); });
    }

    void access(int space, u64 address, int bytes, int lane, Use use, int line) {
        Access now = {warp, barriers, line, (short)lane, use == ATOMIC};
        for (u64 word = address / 4; word <= (address + bytes - 1) / 4; word++) {
            History& history = (space == SHARED ? in_shared : in_global)[word];
            if (use != SAME_VALUE) compare(history.write, now);
            if (use == WRITE || use == ATOMIC) {
                for (const Access& read : history.reads) compare(read, now);
                history.write = now;
                continue;
            }
            if (history.reads[0].warp != warp) history.reads[2] = history.reads[0];
            else if (history.reads[0].lane != lane) history.reads[1] = history.reads[0];
            history.reads[0] = now;
        }
    }

private:
    struct Access {
        int warp = 0;  // 0 if there has been none
        int barriers, line;
        short lane;
        bool is_atomic;
    };
    struct History {
        Access write;
        Access reads[3];  // the last; the last by another lane; the last by an earlier warp
    };
    std::unordered_map<u64, History> in_global, in_shared;
    int warp = 0, barriers = 0;         // both count up
    int last_together[LANES][LANES];  // the last barrier that two lanes both joined

    void compare(const Access& before, const Access& now) {
        if (!before.warp || (before.is_atomic && now.is_atomic)) return;
        bool is_one_warp = before.warp == now.warp;
        if (is_one_warp && (before.lane == now.lane || last_together[before.lane][now.lane] > before.barriers)) return;
        races[{before.line, now.line, is_one_warp}]++;
    }
};
