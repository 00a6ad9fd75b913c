// The instructions that compute from registers alone.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstring>

#include "instruction.h"

inline double as_double(u64 bits) {
    double value;
    memcpy(&value, &bits, 8);
    return value;
}

inline u64 bits_of(double value) {
    u64 bits;
    memcpy(&bits, &value, 8);
    return bits;
}

template <class T> int relation_of(T a, T b) { return a < b ? LESS : a == b ? EQUAL : a > b ? GREATER : UNORDERED; }

inline u64 converted(const Instruction& in, u64 value) {
    if (in.source_number != FLOATING) {
        bool is_signed = in.source_number == SIGNED;
        value = is_signed ? sign_extended(value, in.source_bits) : zero_extended(value, in.source_bits);
        if (in.number == FLOATING) return bits_of(is_signed ? (double)(i64)value : (double)value);
        return in.number == SIGNED ? sign_extended(value, in.bits) : zero_extended(value, in.bits);
    }
    double real = as_double(value);
    if (in.mode != NONE) real = in.mode == TOWARD_ZERO ? trunc(real) : in.mode == TO_NEAREST ? rint(real) : in.mode == DOWN ? floor(real) : ceil(real);
    if (in.number == FLOATING) return bits_of(real);
    if (!(fabs(real) < ldexp(1, in.bits - 1))) throw Fault{"a number does not fit the type that it is converted to"};
    return (i64)real;
}

inline u64 permuted_bytes(u64 pair, unsigned selectors) {
    u64 result = 0;
    for (int place = 0; place < 4; place++) {
        int selector = selectors >> (4 * place) & 15;
        u64 byte = pair >> (8 * (selector & 7)) & 255;
        if (selector & 8) byte = byte & 128 ? 255 : 0;  // the byte's sign
        result |= byte << (8 * place);
    }
    return result;
}

inline void compute_floating(const Instruction& in, Register* registers, unsigned active) {
    for_lanes(active, [&](int lane) {
        double a = as_double(registers[in.sources[0]][lane]), b = as_double(registers[in.sources[1]][lane]);
        u64& result = registers[in.targets[0]][lane];
        switch (in.operation) {
            case ADD: result = bits_of(a + b); break;
            case SUB: result = bits_of(a - b); break;
            case MUL_LO: result = bits_of(a * b); break;
            case DIV: result = bits_of(a / b); break;
            case MIN: result = bits_of(fmin(a, b)); break;
            case MAX: result = bits_of(fmax(a, b)); break;
            case ABS: result = bits_of(fabs(a)); break;
            case NEG: result = bits_of(-a); break;
            case SQRT: result = bits_of(sqrt(a)); break;
            case RCP: result = bits_of(1 / a); break;
            case SETP: result = (relation_of(a, b) & in.mode) != 0; break;
            default: throw Fault{"an operation on floating-point numbers is not known"};
        }
    });
}

inline void compute(const Instruction& in, Register* registers, unsigned active) {
    bool only_moves_bits = in.operation <= UNPACK || in.operation == SELP || in.operation == CVT;
    if (in.number == FLOATING && !only_moves_bits) return compute_floating(in, registers, active);
    const int bits = in.bits;
    const bool is_signed = in.number == SIGNED;
    const u64 *first = registers[in.sources[0]], *second = registers[in.sources[1]], *third = registers[in.sources[2]];
    u64* target = registers[in.targets[0]];
    auto widened = [=](u64 value) -> u64 { return is_signed ? sign_extended(value, bits) : zero_extended(value, bits); };
    auto is_less = [=](u64 a, u64 b) { return is_signed ? (i64)widened(a) < (i64)widened(b) : widened(a) < widened(b); };
    auto set_wide = [&](int width, auto formula) {
        for_lanes(active, [=](int lane) { target[lane] = zero_extended(formula(first[lane], second[lane], third[lane]), width); });
    };
    auto set = [&](auto formula) { set_wide(bits, formula); };
    auto divisor = [=](u64 value) { return widened(value) ? widened(value) : throw Fault{"a division by zero"}; };
    switch (in.operation) {
        case MOV: return set([](u64 a, u64, u64) { return a; });
        case ADD: return set([](u64 a, u64 b, u64) { return a + b; });
        case SUB: return set([](u64 a, u64 b, u64) { return a - b; });
        case MUL_LO: return set([](u64 a, u64 b, u64) { return a * b; });
        case MAD_LO: return set([](u64 a, u64 b, u64 c) { return a * b + c; });
        case MUL_WIDE: return set_wide(2 * bits, [=](u64 a, u64 b, u64) { return widened(a) * widened(b); });
        case MAD_WIDE: return set_wide(2 * bits, [=](u64 a, u64 b, u64 c) { return widened(a) * widened(b) + c; });
        case MUL_HI:
            if (is_signed) return set([=](u64 a, u64 b, u64) { return (u64)((__int128)(i64)widened(a) * (i64)widened(b) >> bits); });
            return set([=](u64 a, u64 b, u64) { return (u64)((unsigned __int128)widened(a) * widened(b) >> bits); });
        case DIV: return set([=](u64 a, u64 b, u64) { return is_signed ? (i64)widened(a) / (i64)divisor(b) : widened(a) / divisor(b); });
        case REM: return set([=](u64 a, u64 b, u64) { return is_signed ? (i64)widened(a) % (i64)divisor(b) : widened(a) % divisor(b); });
        case MIN: return set([=](u64 a, u64 b, u64) { return is_less(a, b) ? a : b; });
        case MAX: return set([=](u64 a, u64 b, u64) { return is_less(a, b) ? b : a; });
        case ABS: return set([=](u64 a, u64, u64) { return is_less(a, 0) ? -a : a; });
        case NEG: return set([](u64 a, u64, u64) { return -a; });
        case AND: return set([](u64 a, u64 b, u64) { return a & b; });
        case OR: return set([](u64 a, u64 b, u64) { return a | b; });
        case XOR: return set([](u64 a, u64 b, u64) { return a ^ b; });
        case NOT: return set([](u64 a, u64, u64) { return ~a; });
        case SHL: return set([](u64 a, unsigned by, u64) { return by > 63 ? 0 : a << by; });
        case SHR:
            if (is_signed) return set([=](u64 a, unsigned by, u64) { return (i64)widened(a) >> std::min(by, 63u); });
            return set([=](u64 a, unsigned by, u64) { return by > 63 ? 0 : widened(a) >> by; });
        case SHF_L:
        case SHF_R:
            return set([&](unsigned low, u64 high, unsigned by) {
                by = in.mode ? std::min(by, 32u) : by & 31;
                return in.operation == SHF_L ? (high << 32 | low) << by >> 32 : (high << 32 | low) >> by;
            });
        case BFE:
            return set([=](u64 a, unsigned char start, unsigned char length) -> u64 {
                u64 shifted = is_signed ? (i64)widened(a) >> std::min<int>(start, 63) : start > 63 ? 0 : widened(a) >> start;
                int width = std::min<int>(length, 64);
                return !width ? 0 : is_signed ? sign_extended(shifted, width) : zero_extended(shifted, width);
            });
        case BFI:
            return for_lanes(active, [&](int lane) {
                int start = third[lane] & 255, width = std::min<int>(registers[in.sources[3]][lane] & 255, 64);
                u64 field = width && start < 64 ? zero_extended(~0ULL, width) << start : 0;
                target[lane] = zero_extended((second[lane] & ~field) | (first[lane] << (start & 63) & field), bits);
            });
        case BFIND:
            return set_wide(32, [&](u64 a, u64, u64) -> i64 {
                u64 value = is_less(a, 0) ? ~widened(a) : widened(a);
                int highest = value ? 63 - __builtin_clzll(value) : -1;
                return value && in.mode ? bits - 1 - highest : highest;
            });
        case BREV:
            return set([=](u64 a, u64, u64) {
                u64 reversed = 0;
                for (int bit = 0; bit < bits; bit++) reversed |= (a >> bit & 1) << (bits - 1 - bit);
                return reversed;
            });
        case CLZ: return set([=](u64 a, u64, u64) { return widened(a) ? __builtin_clzll(widened(a)) - (64 - bits) : bits; });
        case POPC: return set([=](u64 a, u64, u64) { return __builtin_popcountll(widened(a)); });
        case PRMT: return set([](unsigned low, u64 high, u64 selectors) { return permuted_bytes(high << 32 | low, selectors); });
        case SELP: return set([](u64 a, u64 b, u64 choice) { return choice & 1 ? a : b; });
        case SETP:
            return set([=, wanted = in.mode](u64 a, u64 b, u64) { return ((is_less(a, b) ? LESS : is_less(b, a) ? GREATER : EQUAL) & wanted) != 0; });
        case CVT: return set_wide(64, [&](u64 a, u64, u64) { return converted(in, a); });
        case PACK:
            return for_lanes(active, [&](int lane) {
                u64 packed = 0;
                for (int part = 0, width = bits / in.source_count; part < in.source_count; part++)
                    packed |= zero_extended(registers[in.sources[part]][lane], width) << (part * width);
                target[lane] = packed;
            });
        case UNPACK:
            return for_lanes(active, [&](int lane) {
                u64 packed = first[lane];
                for (int part = 0, width = bits / in.target_count; part < in.target_count; part++)
                    registers[in.targets[part]][lane] = zero_extended(packed >> (part * width), width);
            });
        default: throw Fault{"an operation on whole numbers is not known"};
    }
}
