// The address spaces. A generic address is one of the host, and every access is checked against its allocation.
#pragma once
#include <cstdlib>
#include <cstring>
#include <map>
#include <vector>

#include "instruction.h"

class Memory {
public:
    void* allocate(size_t bytes) {
        void* address = aligned_alloc(ALIGNMENT, (bytes / ALIGNMENT + 2) * ALIGNMENT);  // with a gap before the next
        memset(address, POISON, bytes);
        allocations[(u64)address] = bytes;
        return address;
    }

    void release(void* address) {
        allocations.erase((u64)address);
        recent_start = recent_end = 0;
        free(address);
    }

    void begin_launch(const char* arguments, int argument_bytes, int shared_bytes, int local_bytes_per_lane) {
        parameters.assign(arguments, arguments + argument_bytes);
        shared.resize(shared_bytes);
        local_bytes = local_bytes_per_lane;
        local.assign(LANES * local_bytes, POISON);
    }

    void begin_block() { std::fill(shared.begin(), shared.end(), POISON); }

    // The generic address of a space's address 0.
    u64 base(int space, int lane) const {
        if (space == SHARED) return (u64)shared.data();
        if (space == LOCAL) return (u64)local.data() + lane * local_bytes;
        return space == PARAM ? (u64)parameters.data() : 0;
    }

    // The space that an access lies in, which must be the one that its instruction names, if it names one.
    int space_of(u64 address, int bytes, int named, int lane) {
        if (address % bytes) throw Fault{"a misaligned access"};
        auto is_within = [&](int space, size_t size) { return address >= base(space, lane) && address + bytes <= base(space, lane) + size; };
        int space = is_within(SHARED, shared.size()) ? SHARED : is_within(LOCAL, local_bytes) ? LOCAL
                    : is_within(PARAM, parameters.size()) ? PARAM : GLOBAL;
        if ((named != GENERIC && named != space) || (space == GLOBAL && !is_allocated(address, bytes))) throw Fault{"an access out of bounds"};
        return space;
    }

private:
    static const size_t ALIGNMENT = 256;  // as of cudaMalloc
    std::map<u64, u64> allocations;       // the bytes at each address
    u64 recent_start = 0, recent_end = 0;
    std::vector<char> parameters, shared, local;
    size_t local_bytes = 0;

    bool is_allocated(u64 address, int bytes) {
        if (address < recent_start || address + bytes > recent_end) {
            auto after = allocations.upper_bound(address);
            if (after == allocations.begin()) return false;
            recent_start = (--after)->first;
            recent_end = recent_start + after->second;
        }
        return address + bytes <= recent_end;
    }
};
