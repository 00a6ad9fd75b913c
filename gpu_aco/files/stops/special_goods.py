"""Warn where a column that is not read says that goods need a special truck."""

import re
from collections.abc import Iterator

from gpu_aco.files.cells.header import Header
from gpu_aco.files.cells.names import plain
from gpu_aco.files.cells.table import Table
from gpu_aco.model.errors import quoted
from gpu_aco.model.settings import COLUMNS

_SPECIAL = re.compile(
    r"(?<![^\W_])(?:refrigerat?[ei]?(?:ed|d[oa]s?)|reefer|chilled|frozen|cold[ _-]?chain"
    r"|temp(?:erature)?[ _-]controlled"
    r"|congelad[oa]s?|frigor[ií]fic[oa]|(?:tief)?gek[uü]hlt|(?:tief)?k[uü]hl(?:ware|gut)|surgel[eé]s?|r[eé]frig[eé]r[eé]s?"
    r"|hazardous|hazmat|dangerous[ _]goods|gefahrgut|(?-i:ADR))(?![^\W_])",
    re.IGNORECASE,
)
_ORDINARY = ("", "0", "no", "n", "false", "nein", "non")  # under a heading such as "refrigerated"


def unread_goods(table: Table, header: Header) -> Iterator[str]:
    classes = table.texts("goods")
    for place, heading in header.unread.items():
        cells = [str(row[place]) if place < len(row) else "" for row in table.cells]
        distinct = set(cells)
        if _SPECIAL.search(heading):
            special = {cell for cell in distinct if plain(cell) not in _ORDINARY}
        else:
            special = set(filter(_SPECIAL.search, distinct))
        if not special:
            continue
        if rows := [row for row, cell in enumerate(cells) if cell in special and plain(classes[row]) in ("", "normal")]:
            yield (
                f"{table.where(rows[0], heading)}: this column is NOT READ, but {len(rows):,} row(s) hold words such "
                f"as {quoted(cells[rows[0]])}. They are planned as normal goods, on any truck. If it is the class of "
                f"goods, name it with {COLUMNS}goods, and list its classes under vehicles.NAME.goods."
            )
