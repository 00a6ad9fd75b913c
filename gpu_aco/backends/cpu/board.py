"""The list of launches that the threads share, and work through together."""

from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int64Array

# The two counters lie a pair of cache lines apart, since one is written while the other is polled.
CHUNKS_TAKEN = 0
CHUNKS_DONE = 16
COUNTERS = 32


class Step(NamedTuple):
    entry: int  # the address of the kernel's machine code
    arguments: int  # their address
    items: int  # of the launch
    chunk: int  # items that a thread takes at a time


class Board(NamedTuple):
    steps: Annotated[Any, ArrayOf(Step)]  # the launches, in their order
    counters: Int64Array  # of chunks, over all launches
    step_count: int  # the length of `steps`
    repeats: int  # of the whole list, or with parts of the steps from `loop_start` up to `loop_end`
    parts: int  # if above 0, a thread takes one such share of the items of all steps, in place of a chunk of one
    loop_start: int  # a step
    loop_end: int  # a step
    yield_core: int  # the address of the system's function that lets another thread run
