"""Bytes to text, for every file that we read."""

import codecs
import gzip
import io
import json
import os
import tomllib
import zlib
from pathlib import Path
from typing import Any

from gpu_aco.model.errors import InputError
from gpu_aco.model.limits import MAX_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def too_large(name: object) -> InputError:
    return InputError(f"{name}: it unpacks to over {MAX_BYTES >> 20} MB, the limit. Split it by day.")


def _read_most(file: io.BufferedIOBase) -> bytes:
    """In pieces, since one `read` reserves all the memory that it is allowed to fill."""
    pieces, size = [], 0
    while size <= MAX_BYTES and (piece := file.read(1 << 20)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's contents, unpacked if they are gzipped."""
    try:
        with Path(path).open("rb") as file:
            data = _read_most(file)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read it ({reason}). Give a readable file.") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _read_most(gzip.GzipFile(fileobj=io.BytesIO(data)))
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{path}: the gzip file is damaged or cut short. Export it again.") from None
    if len(data) > MAX_BYTES:
        raise too_large(path)
    return data


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte must not turn all the file's accents into Windows-1252 debris."""
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd")


def decode(data: bytes, name: object, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and a warning if its encoding had to be assumed."""
    marked = next((known for mark, known in _MARKS if data.startswith(mark)), None)
    encoding, warning = marked or encoding, None
    head = data[:2000]
    if not encoding and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding or _is_mostly_utf8(data):
                raise
            text = data.decode("cp1252")
            warning = f"{name}: not UTF-8, so read as Windows-1252. If names look wrong, set input.encoding."
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, row {row}: this is not {encoding or 'UTF-8'} text. Save the file as UTF-8, or set input.encoding."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file. Save it as CSV or xlsx.")
    return text, warning


def read_toml(path: str | os.PathLike[str], notes: list[str]) -> dict[str, Any]:
    text, warning = decode(read_bytes(path), path)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if warning:
        notes.append(warning.replace("set input.encoding", "save it as UTF-8"))
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = " Write a path with / or in 'single quotes'." if "\\" in text else " Mend that line."
        hint += " The file holds no-break spaces, which TOML refuses." if "\u00a0" in text else ""
        raise InputError(f"{path}: this is not valid TOML: {error}.{hint}") from None


def parse_json(text: str, name: object) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        where = f"{name}, row {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: this is not valid JSON ({error.msg}). Mend it there.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: this JSON is nested or sized beyond any plan. Check the file.") from None
