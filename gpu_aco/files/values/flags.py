"""Columns that say yes or no."""

from gpu_aco.files.cells.names import plain
from gpu_aco.files.cells.table import Table
from gpu_aco.model.errors import quoted

_WORDS = dict.fromkeys(["true", "yes", "y", "x", "1", "si", "ja", "oui", "verdadero", "wahr", "vrai"], True)
_WORDS |= dict.fromkeys(["false", "no", "n", "0", "nein", "non", "falso", "falsch", "faux"], False)


def read_flags(table: Table, column: str) -> list[bool | None]:
    """None where a cell is empty or at fault."""
    texts = table.texts(column)
    flags = {text: _WORDS.get(plain(text.removesuffix(".0"))) for text in set(texts)}
    for row in (row for row, text in enumerate(texts) if text and flags[text] is None):
        table.fault(row, column, f"{quoted(texts[row])} is neither yes nor no. Write one of them, or leave it empty.")
    return [flags[text] for text in texts]
