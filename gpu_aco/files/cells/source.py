"""A table's source (a file's bytes or a DataFrame), and its cells."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gpu_aco.files.cells.text import decode, read_bytes
from gpu_aco.model.errors import InputError
from gpu_aco.model.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

_KNOWN_CELLS = 20_000  # few enough to stay in the processor's cache
_LONG_TEXT = 100_000  # characters. Of a longer file, only so many are searched for its header.
_JSON = re.compile(r"""\s*(?:\[\s*)*(?:\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*(?:\[|\]\s*$))""")
_BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff"


def as_text(cell: Any) -> str:
    if type(cell) is str:
        return cell.strip(_BLANKS)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


def as_name(cell: Any) -> str:
    """A zone or place, however its accents and spaces were typed."""
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def is_empty(row: Sequence[Any]) -> bool:
    return not (row and row[0] and as_text(row[0])) and not any(map(as_text, row))


@dataclass(frozen=True)
class Source:
    """Holds the contents, so that a sweep can send it to a worker with no shared disk."""

    name: str
    data: Any = field(repr=False)  # bytes, or a DataFrame
    sheet: str | None = None
    path: str | None = None  # with every link followed

    @classmethod
    def of(cls, given: Any, role: str) -> "Source":
        if isinstance(given, Source):
            return given
        if hasattr(given, "columns") and hasattr(given, "reset_index"):
            return cls(f"the {role} DataFrame", given.copy())
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"{role}: give a path or a DataFrame, not {type(given).__name__}.")
        path = os.fspath(given)
        named = re.fullmatch(r"(.*\.xls[xm])#(.+)", path, re.IGNORECASE)
        if named and not Path(path).exists():
            return cls(named[1], read_bytes(named[1]), named[2], os.path.realpath(named[1]))
        return cls(path, read_bytes(path), None, os.path.realpath(path))

    @property
    def is_workbook(self) -> bool:
        return isinstance(self.data, bytes) and self.data.startswith(b"PK\x03\x04")


@dataclass
class Grid:
    """Rows of cells: text, or the numbers and times of a typed source. An empty cell is ''."""

    name: str
    rows: list[Sequence[Any]]
    delimiter: str | None = None
    first_row: int = 1  # the number by which users know rows[0]
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom and right, included
    has_no_results: bool = False  # some formula lacks one
    first_serial: int = 0  # as in a Table
    sheet: str = ""  # its name in a workbook

    def whole(self) -> "Grid":
        """With all its rows, where this one has only the first."""
        return self

    def long_text_rows(self) -> Iterator[list[str]] | None:
        """All rows of a long text file, one at a time, for a reader that cannot afford to hold them. Else None."""
        return None


def gather(name: str, rows: Iterable[Sequence[Any]]) -> list[Sequence[Any]]:
    """The rows as a list, refused as soon as they pass a limit."""
    kept, cells = [], 0
    for row in rows:
        kept.append(row)
        cells += len(row)
        if len(kept) > MAX_ROWS or cells > MAX_CELLS or len(row) > MAX_COLUMNS:
            raise too_many(name)
    return kept


def too_many(name: str) -> InputError:
    return InputError(
        f"{name}: it is past the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or "
        f"{MAX_CELLS:,} cells. Split it by day, or drop what is not needed."
    )


def text_grids(source: Source, encoding: str | None, delimiter: str | None, notes: list[str]) -> Iterable[Grid]:
    """The start of the file under each delimiter that it may have. `whole` reads the rest."""
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source.name}: this is an old or encrypted Excel file. Save it as plain xlsx.")
    text, warning = decode(source.data, source.name, encoding)
    notes.extend(filter(None, [warning]))
    if _JSON.match(text):
        raise InputError(f"{source.name}: this is JSON, and a table is needed, as CSV, xlsx or Parquet with a header.")
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise too_many(source.name)
    first_row = 1
    if stated := re.match(r'"?sep=(.)"?[,;\t ]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text, delimiter, first_row = text[stated.end() :], delimiter or stated[1], 2
    marks = ["\t" if delimiter == "tab" else delimiter] if delimiter else list(",;\t|")
    absent = [mark for mark in marks if mark not in text]  # they all give the same cells, so the first will do
    for mark in (mark for mark in marks if mark not in absent[1:]):
        yield _TextGrid(source.name, text, mark, first_row)


class _TextGrid(Grid):
    def __init__(self, name: str, text: str, delimiter: str, first_row: int) -> None:
        self._text = text
        super().__init__(name, [], delimiter, first_row)
        first_lines = re.match(r"(?:[^\r\n]*[\r\n]+){4}", text)  # those of a large grid are long
        try:
            self.rows.extend(self._reader(text[: max(_LONG_TEXT, first_lines.end() if first_lines else 0)], False))
        except csv.Error:
            self.rows = []

    def _reader(self, text: str, strict: bool) -> Any:
        lines = io.StringIO(text, newline="")
        spaced = self.delimiter != " "
        return csv.reader(lines, delimiter=self.delimiter or ",", skipinitialspace=spaced, strict=strict)

    def long_text_rows(self) -> Iterator[list[str]] | None:
        if len(self._text) < _LONG_TEXT:
            return None
        lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", self._text))
        return csv.reader(lines, delimiter=self.delimiter or ",", skipinitialspace=self.delimiter != " ", strict=True)

    def whole(self) -> Grid:
        # A space after a closing quote is harmless, but the strict reader would refuse it.
        text = re.sub(rf'" +(?=[{re.escape(self.delimiter or ",")}\r\n]|$)', '"', self._text)
        reader, rows = self._reader(text, strict=True), 0

        def counted() -> Iterable[list[str]]:
            nonlocal rows
            known: dict[str, str] = {}  # equal cells share one string, which halves the memory
            for row in reader:
                rows += 1
                if len(known) > _KNOWN_CELLS:
                    known.clear()
                yield list(map(known.setdefault, row, row))

        try:
            return Grid(self.name, gather(self.name, counted()), self.delimiter, self.first_row)
        except csv.Error as error:
            raise InputError(
                f'{self.name}, row {rows + self.first_row}: a quote (") is out of place ({error}). '
                "Close it, or double a quote that is part of the text."
            ) from None


def frame_grid(name: str, frame: Any) -> Grid:
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise too_many(name)
    labelled = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    if labelled and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    columns = []
    for place in range(frame.shape[1]):
        column = frame.iloc[:, place]
        if str(column.dtype).lower() == "float32":  # 0.1 as the user wrote it, not 0.10000000149
            column = column.astype(str).where(column.notna()).astype(float)
        columns.append(column.astype(object).where(column.notna(), "").tolist())
    return Grid(name, [list(frame.columns), *zip(*columns, strict=True)], first_row=0)


def parquet_grid(source: Source) -> Grid:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(f"{source.name}: Parquet needs pyarrow. Install gpu-aco's extra 'parquet'.") from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(source.data))
        if file.metadata.num_rows > MAX_ROWS or file.metadata.num_rows * file.metadata.num_columns > MAX_CELLS:
            raise too_many(source.name)
        frame = file.read().to_pandas(integer_object_nulls=True)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{source.name}: the Parquet file is damaged ({error}). Export it again.") from None
    return frame_grid(source.name, frame)
