"""Write files so that a crash or a full disk leaves the old ones or the new ones, never a mix."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from gpu_aco.model.errors import InputError

_STAGE = ".staging"
_CURES = dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "Free some space, or choose another --out.")
_CURES |= dict.fromkeys((errno.EACCES, errno.EPERM), "Get the right to write to that folder, or choose another --out.")


@contextmanager
def synced(path: Path) -> Iterator[BinaryIO]:
    with path.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def unwritable(path: Path, error: OSError) -> InputError:
    cure = _CURES.get(error.errno or 0, "Choose another --out.")
    return InputError(f"{path}: cannot write there ({error.strerror or error}). {cure}")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with synced(partial) as file:
                yield file
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def write_file(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)


def _settle(folder: Path, names: Iterable[str]) -> None:
    """Turn the links of `staging`, finished or not, back into the files that they show."""
    for path in (folder / name for name in names):
        if path.is_symlink() and os.readlink(path).startswith(_STAGE):
            if path.exists():
                path.resolve().replace(path)
            else:
                path.unlink()
    shutil.rmtree(folder / _STAGE, ignore_errors=True)


def _switch(folder: Path, names: list[str]) -> None:
    """Point every name through one link at the old files, and then swing that link to the new."""
    stage = folder / _STAGE
    for name in names:
        if (folder / name).exists():
            os.link((folder / name).resolve(), stage / "old" / name)
    (stage / "shown").symlink_to("old")
    for name in names:
        (stage / "link").symlink_to(Path(_STAGE, "shown", name))
        (stage / "link").replace(folder / name)
    (stage / "link").symlink_to("new")
    (stage / "link").replace(stage / "shown")


def write_set(folder: Path, files: Mapping[str, bytes], family: Iterable[str] = ()) -> None:
    with staging(folder, list(files), family) as stage:
        write_all(stage, files)


def write_all(stage: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        with synced(stage / name) as file:
            file.write(data)


@contextmanager
def staging(folder: Path, files: list[str], family: Iterable[str] = ()) -> Iterator[Path]:
    """A folder to write those files in. They replace the old ones at one stroke, and the rest of `family` goes."""
    names, stage = list(dict.fromkeys([*files, *family])), folder / _STAGE
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _settle(folder, names)
        try:
            for part in ("old", "new"):
                (stage / part).mkdir(parents=True)
            yield stage / "new"
            if _has_links(stage):
                _switch(folder, names)
            else:  # the set is at least never mixed: the first file goes first and comes back last
                for name in names:
                    (folder / name).unlink(missing_ok=True)
                for name in reversed(files):
                    (stage / "new" / name).replace(folder / name)
        finally:
            _settle(folder, names)
    except OSError as error:
        raise unwritable(folder, error) from None


def _has_links(stage: Path) -> bool:
    (stage / "probe").touch()
    try:
        os.link(stage / "probe", stage / "hard")
        (stage / "soft").symlink_to("probe")
    except (OSError, NotImplementedError):
        return False
    return os.name == "posix"
