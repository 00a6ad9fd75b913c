"""The loop that every thread runs: take the next chunk of a list of launches, in their order."""

from cpu_fallback.intrinsics import call_address, ordered_add, ordered_load, quotient, reader
from gpu_aco.backends.cpu.board import CHUNKS_DONE, CHUNKS_TAKEN, Board

_SPINS = 4000  # before a waiting thread gives its core away: a few microseconds, as long as a short launch

_read_board = reader(Board)


def team(address: int, _first: int, is_caller: int, scratch: int) -> None:
    """Chunks are numbered across launches, and one starts when all earlier launches are done.

    No thread waits for another to arrive, so a helper that wakes late costs nothing. Only the caller waits for the end.
    """
    board = _read_board(address)
    total, step = board.step_count * board.repeats, board.steps[0]
    launch = chunks_before = 0  # the launch that this thread's chunk belongs to, and the chunks of all earlier ones
    while launch < total:
        chunk = ordered_add(board.counters, CHUNKS_TAKEN, 1)
        while launch < total:
            step = board.steps[launch - quotient(launch, board.step_count) * board.step_count]
            chunks = quotient(step.items + step.chunk - 1, step.chunk)
            if chunk < chunks_before + chunks:
                break
            chunks_before += chunks
            launch += 1
        if launch == total and not is_caller:
            return
        spins = 0
        while ordered_load(board.counters, CHUNKS_DONE) < chunks_before:
            spins += 1
            if spins > _SPINS:
                call_address(board.yield_core, ())
        if launch < total:
            first = (chunk - chunks_before) * step.chunk
            call_address(step.entry, (step.arguments, first, min(first + step.chunk, step.items), scratch))
            ordered_add(board.counters, CHUNKS_DONE, 1)
