"""The parts of an xlsx file, read with expat as far as they are needed.

openpyxl's streaming reader shows neither merged cells, hidden rows nor a formula beside its result, and
is several times slower. It still knows the number formats and Excel's calendar for us.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from functools import cache, cached_property
from typing import Any
from xml.parsers import expat

from gpu_aco.files.cells.text import too_large
from gpu_aco.model.limits import MAX_BYTES

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LITERALS = re.compile(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_ASIAN_DATES = {*range(27, 32), 36, *range(50, 59)}  # built-in formats that differ by country


class NoResult(str):
    """A formula that was never computed, as '=...', or one that failed, as '#N/A'."""


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def cell_name(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


@cache
def local(name: str) -> str:
    return name.rpartition(":")[2]


def _no_doctype(*_: Any) -> None:
    raise ValueError("it declares XML entities")


class Book:
    def __init__(self, name: str, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in self._archive.infolist()) > MAX_BYTES:
            raise too_large(name)
        main = next(path for kind, path in self._relations("").values() if kind == "officeDocument")
        related, elements = self._relations(main), self._elements(main)
        self._parts = dict(related.values())
        self.sheets = {
            facts["name"]: related[facts["id"]][1]
            for tag, facts in elements
            if tag == "sheet" and related[facts["id"]][0] == "worksheet"
        }
        flags = {key for _, facts in elements for key, value in facts.items() if value in ("1", "true")}
        self.from_1904 = "date1904" in flags
        self.is_uncomputed = "fullCalcOnLoad" in flags  # its writer left the formulas for Excel to work out
        self.strings: list[str] = []
        self._more_strings = self._read_strings()

    def parsing(
        self,
        path: str,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> Iterator[None]:
        """Each step reads one more piece of the part."""
        parser = expat.ParserCreate()
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, _no_doctype
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        with self._archive.open(path) as part:
            while piece := part.read(1 << 16):
                parser.Parse(piece, False)
                yield
        parser.Parse(b"", True)

    def _elements(self, path: str) -> list[tuple[str, dict[str, str]]]:
        found = []

        def start(tag: str, facts: dict[str, str]) -> None:
            found.append((local(tag), {local(key): value for key, value in facts.items()}))

        list(self.parsing(path, start))
        return found

    def _relations(self, path: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(path)
        return {
            facts["Id"]: (
                facts["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, facts["Target"])).lstrip("/"),
            )
            for tag, facts in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
            if tag == "Relationship"
        }

    def _read_strings(self) -> Iterator[None]:
        pieces: list[str] = []
        kept, phonetic = list[str](), False

        def start(tag: str, _: dict[str, str]) -> None:
            nonlocal phonetic
            pieces.clear()
            phonetic |= local(tag) == "rPh"

        def end(tag: str) -> None:
            nonlocal phonetic
            if (tag := local(tag)) == "t" and not phonetic:
                kept.extend(pieces)
            elif tag == "si":
                self.strings.append(unescaped("".join(kept)))
                kept.clear()
                phonetic = False

        yield from self.parsing(self._parts["sharedStrings"], start, end, pieces.append)

    def string(self, number: int) -> str:
        while number >= len(self.strings):
            if next(self._more_strings, "ended"):
                raise ValueError("a text is missing")
        return self.strings[number]

    @cached_property
    def shown_as(self) -> dict[str, Callable[[float], Any]]:
        """Per style whose format shows a number as something else: a date, a time, a percentage or 007."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        codes, styles, section = BUILTIN_FORMATS | dict.fromkeys(_ASIAN_DATES, "yyyy-mm-dd"), [], ""
        for tag, facts in self._elements(self._parts["styles"]) if "styles" in self._parts else ():
            section = tag if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs") else section
            if tag == "numFmt" and section == "numFmts":
                codes[int(facts["numFmtId"])] = facts["formatCode"]
            elif tag == "xf" and section == "cellXfs":
                styles.append(codes.get(int(facts.get("numFmtId", 0)), ""))
        return {str(style): show for style, code in enumerate(styles) if (show := self._shower(code))}

    def _shower(self, code: str) -> Callable[[float], Any] | None:
        from openpyxl.styles.numbers import is_date_format, is_timedelta_format
        from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

        if re.fullmatch("00+", code):
            return lambda value: str(value).zfill(len(code)) if type(value) is int else value
        signs = _LITERALS.sub("", code).lower()
        if "%" in signs:
            return lambda value: f"{100 * value:.15g}%"
        if not is_date_format(code):
            return None
        epoch, elapsed = CALENDAR_MAC_1904 if self.from_1904 else CALENDAR_WINDOWS_1900, is_timedelta_format(code)

        @cache
        def shown(value: float) -> Any:
            try:
                moment = from_excel(value, epoch, elapsed or (0 <= value < 7 and not re.search("[dy]", signs)))
            except (OverflowError, ValueError):
                return value
            no_clock = isinstance(moment, datetime) and moment.time() == time() and not re.search("[hs]", signs)
            return moment.date() if no_clock else moment

        return shown


def typed_moment(text: str) -> date | time:
    """Of a cell that holds ISO 8601."""
    return (datetime if "T" in text else time if ":" in text else date).fromisoformat(text)
