"""The sheets of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gpu_aco.files.names import SHEETS, plain
from gpu_aco.files.source import Grid, Source, gather
from gpu_aco.files.text import too_large
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_BYTES

_UNCALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)(?:<v ?/>|<v></v>)?</c>")


@contextmanager
def _opened(source: Source, values: bool = True) -> Iterator[Any]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise too_large(source.name)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that we never read
            yield openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=values)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{source.name}: this is not a readable xlsx file ({error}). Save it again.") from None


def sheet_names(source: Source) -> list[str]:
    with _opened(source) as book:
        return [sheet.title for sheet in book.worksheets]


def sheet_for(source: Source, role: str) -> str | None:
    """The sheet whose name says that it holds this table."""
    named = [name for name in sheet_names(source) if plain(name) in SHEETS[role]]
    if len(named) > 1:
        raise InputError(f"{source.name}: sheets {named} could each hold the {role}. Set input.{role}_sheet.")
    return named[0] if named else None


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # 007 is stored as 7, and shown as typed
    return value


def sheet_grids(source: Source, role: str, wanted: str | None) -> Iterator[Grid]:
    """The sheet asked for, else the one named for the role, else every sheet."""
    names = sheet_names(source)
    wanted = source.sheet or wanted or sheet_for(source, role)
    if wanted is not None:
        matching = [name for name in names if name == wanted] or [n for n in names if plain(n) == plain(wanted)]
        if not matching:
            raise InputError(
                f"{source.name}: there is no sheet {quoted(wanted)}; it has {names}.{suggest(wanted, names)}"
            )
        names = matching[:1]
    for name in names:
        label = f"{source.name}, sheet {quoted(name)}"
        with _opened(source) as book:
            sheet = book[name]
            sheet.reset_dimensions()  # what a file says of its own size is often wrong
            rows = gather(label, ([_value(cell) for cell in row] for row in sheet.iter_rows()))
            with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
                uncalculated = _UNCALCULATED.search(archive.read(sheet._worksheet_path))
        if uncalculated:
            _show_formulas(source, name, rows)
        yield Grid(label, rows)


def _show_formulas(source: Source, name: str, rows: list[Any]) -> None:
    """A formula that was never calculated must not pass for an empty cell."""
    with _opened(source, values=False) as book:
        sheet = book[name]
        sheet.reset_dimensions()
        for row, cells in zip(rows, sheet.iter_rows(), strict=False):
            for place, cell in enumerate(cells):
                if cell.data_type == "f" and row[place] == "" and '""' not in str(cell.value):
                    row[place] = str(cell.value)
