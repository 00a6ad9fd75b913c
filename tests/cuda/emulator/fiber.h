// Fibers. swapcontext makes a system call each time, so x86-64 has a switch of its own.
#pragma once
#include <cstddef>

#if defined(__x86_64__) && defined(__linux__)
struct Fiber { void* top; };
extern "C" void switch_fiber(Fiber* from, Fiber* to);
asm(".text\n.globl switch_fiber\n.hidden switch_fiber\nswitch_fiber:\n"
    "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
    "mov %rsp, (%rdi); mov (%rsi), %rsp\n"
    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n");

inline void start_fiber(Fiber& fiber, char* stack, size_t bytes, void (*body)()) {
    void** end = (void**)(stack + bytes);
    end[-2] = (void*)body;
    fiber.top = end - 8;
}
#else
#include <ucontext.h>
typedef ucontext_t Fiber;
inline void switch_fiber(Fiber* from, Fiber* to) { swapcontext(from, to); }

inline void start_fiber(Fiber& fiber, char* stack, size_t bytes, void (*body)()) {
    getcontext(&fiber);
    fiber.uc_stack.ss_sp = stack;
    fiber.uc_stack.ss_size = bytes;
    makecontext(&fiber, body, 0);
}
#endif
