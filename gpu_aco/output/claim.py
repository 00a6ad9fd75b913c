"""Hold a folder for one run. The system lets go of the lock however the run ends."""

import errno
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from gpu_aco.model.errors import InputError
from gpu_aco.output.atomic import unwritable

_HELD = (errno.EAGAIN, errno.EACCES)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        return
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _HELD:
            raise
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)  # some NFS and Lustre mounts have only this kind


@contextmanager
def claimed(folder: Path, say: Callable[[str], None]) -> Iterator[None]:
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
                probe.write(b"0")
            file = stack.enter_context((folder / ".lock").open("ab"))
        except OSError as error:
            raise unwritable(folder, error) from None
        try:
            _lock(file.fileno())
        except OSError as error:
            if error.errno in _HELD:
                raise InputError(
                    f"{folder}: another run is using this folder. Wait for it, or choose another --out."
                ) from None
            say(f"Warning: {folder} cannot be locked ({error.strerror}), so see to it that no other run uses it.")
        yield
