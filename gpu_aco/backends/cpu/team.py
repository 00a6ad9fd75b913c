"""The loop that every thread runs: take the next chunk of a list of launches, in their order."""

from numba.core import types

from cpu_fallback.native import quotient
from gpu_aco.backends.cpu.calls import acquire, call_entry, call_plain, pointer_to, publish_add
from gpu_aco.backends.cpu.threads import DONE, FIELDS, HEADER, PAUSE, REPEATS, STEPS, TICKET

_words = pointer_to(types.int64)
_SPINS = 4000  # before a waiting thread gives its core away


def team(address: int, _first: int, is_caller: int, scratch: int) -> None:
    """Chunks are numbered across launches, and one starts when all earlier launches are done.

    No thread waits for another to arrive, so a helper that wakes late costs nothing.
    """
    board = _words(address)
    total = board[STEPS] * board[REPEATS]
    launch = begun = 0  # the launch of this thread's ticket, and the chunks before it
    while launch < total:
        ticket = publish_add(board, TICKET, 1)
        entry = arguments = count = grain = 0
        while launch < total:
            row = HEADER + FIELDS * (launch - quotient(launch, board[STEPS]) * board[STEPS])
            entry, arguments, count, grain = board[row], board[row + 1], board[row + 2], board[row + 3]
            chunks = quotient(count + grain - 1, grain)
            if ticket < begun + chunks:
                break
            begun += chunks
            launch += 1
        if launch == total and not is_caller:
            return
        spins = 0
        while acquire(board, DONE) < begun:
            spins += 1
            if spins > _SPINS:
                call_plain(board[PAUSE])
        if launch < total:
            first = (ticket - begun) * grain
            call_entry(entry, arguments, first, min(first + grain, count), scratch)
            publish_add(board, DONE, 1)
