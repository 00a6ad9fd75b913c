// A model of how long a warp takes on an A100. It is no measurement: it knows latencies, two caches and the cost of issuing.
//
// It has two clocks, since ptxas may reorder what the PTX says. One issues the instructions strictly in order. The other
// lets any instruction of a basic block start when its operands are ready. A third counts, in the second way, how many
// loads from device memory wait for one another.
#pragma once
#include <algorithm>
#include <list>
#include <unordered_map>
#include <vector>

#include "instruction.h"

const int SHARED_CYCLES = 29, L1_CYCLES = 33, L2_CYCLES = 200, DRAM_CYCLES = 470;
const int ISSUE_CYCLES = 2;  // a scheduler has 16 integer lanes
const int TAKEN_BRANCH_CYCLES = 10, OTHER_BRANCH_CYCLES = 4;
const size_t L1_BYTES = 4 << 10;   // one warp's share of what the ants' shared memory leaves of it. A warp starts cold.
const size_t L2_BYTES = 20 << 20;  // the half that is near to a multiprocessor. All warps share it.

// The least recently used line goes first. A line is filled by sectors of 32 bytes.
class Cache {
public:
    Cache(size_t bytes, int line_bytes) : most_lines(bytes / line_bytes), line_bytes(line_bytes) {}

    void clear() {
        by_age.clear();
        lines.clear();
    }

    bool hits(u64 address) {
        auto [entry, is_new] = lines.try_emplace(address / line_bytes);
        Line& line = entry->second;
        if (is_new) line.place = by_age.insert(by_age.begin(), entry->first);
        else by_age.splice(by_age.begin(), by_age, line.place);
        int sector = 1 << (address % line_bytes / 32);
        bool has_sector = line.sectors & sector;
        line.sectors |= sector;
        if (by_age.size() > most_lines) {
            lines.erase(by_age.back());
            by_age.pop_back();
        }
        return has_sector;
    }

private:
    struct Line {
        std::list<u64>::iterator place;
        int sectors = 0;
    };
    size_t most_lines;
    int line_bytes;
    std::list<u64> by_age;
    std::unordered_map<u64, Line> lines;
};

// Of one warp. __init__.py explains the fields.
struct WarpCounts {
    i64 issues, active_lanes, distinct_lanes, dependent_loads, cycles_in_order, cycles_reordered;
};

class Timing {
public:
    std::vector<WarpCounts> warps;      // of this launch
    std::vector<WarpCounts> of_lines;  // the same, summed for each source line

    void begin_launch(int registers) {
        warps.clear();
        of_lines.clear();
        ready.resize(registers);
    }

    void begin_warp() {
        std::fill(ready.begin(), ready.end(), Moment{});
        now = block_start = {};
        block_issues = 0;
        l1.clear();
        warps.push_back({});
    }

    // One lane's part of an access by the next instruction. The lanes' local memories are interleaved word by word.
    void access(int space, u64 address, int lane, bool is_load) {
        if (space == SHARED || space == PARAM) {
            memory_cycles = std::max(memory_cycles, SHARED_CYCLES);
            return;
        }
        if (space == LOCAL) address = (1ULL << 60) + address / 4 * 128 + lane * 4;
        if (address / 32 == last_address / 32) return;
        further_lines += is_device_access && address / 128 != last_address / 128;
        last_address = address;
        is_device_access = true;
        bool is_in_l1 = l1.hits(address), is_in_l2 = (is_in_l1 && is_load) || l2.hits(address);
        memory_cycles = std::max(memory_cycles, is_in_l1 ? L1_CYCLES : is_in_l2 ? L2_CYCLES : DRAM_CYCLES);
    }

    void issue(const Instruction& in, int lanes, bool is_uniform, bool leaves_block) {
        Moment operands = in.guard < 0 ? Moment{} : ready[in.guard], before = now;
        for (int source = 0; source < in.source_count; source++) operands = later(operands, ready[in.sources[source]]);
        Moment result = operands;
        if (in.issues) {
            i64 latency = in.operation == LD ? memory_cycles + 2 * further_lines : in.latency;
            Moment start = later(operands, {now.in_order, block_start.reordered, block_start.loads});
            result = {start.in_order + latency, start.reordered + latency, start.loads + (in.operation == LD && is_device_access)};
            now = later(now, {start.in_order + ISSUE_CYCLES * in.issues, start.reordered, start.loads});
            block_issues += in.issues;
        }
        for (int target = 0; target < in.target_count; target++) ready[in.targets[target]] = result;
        if (in.operation >= BRA && in.operation <= BAR) {
            int cycles = leaves_block ? TAKEN_BRANCH_CYCLES : OTHER_BRANCH_CYCLES;
            now.in_order += cycles;
            now.reordered = std::max(now.reordered, block_start.reordered + ISSUE_CYCLES * block_issues) + cycles;
            block_start = now;
            block_issues = 0;
        }
        if (of_lines.size() <= (size_t)in.line) of_lines.resize(in.line + 1);
        for (WarpCounts* counts : {&warps.back(), &of_lines[in.line]}) {
            counts->issues += in.issues;
            counts->active_lanes += in.issues * lanes;
            counts->distinct_lanes += in.issues * (is_uniform ? 1 : lanes);
            counts->dependent_loads += now.loads - before.loads;
            counts->cycles_in_order += now.in_order - before.in_order;
            counts->cycles_reordered += now.reordered - before.reordered;
        }
        memory_cycles = further_lines = 0;
        last_address = 0;
        is_device_access = false;
    }

private:
    struct Moment {
        i64 in_order, reordered, loads;  // on each of the three clocks
    };
    std::vector<Moment> ready;  // per register
    Moment now, block_start;
    i64 block_issues;
    Cache l1{L1_BYTES, 128}, l2{L2_BYTES, 64};
    int memory_cycles = 0, further_lines = 0;  // of the access in hand
    u64 last_address = 0;
    bool is_device_access = false;

    static Moment later(const Moment& a, const Moment& b) {
        return {std::max(a.in_order, b.in_order), std::max(a.reordered, b.reordered), std::max(a.loads, b.loads)};
    }
};
