"""An id in several rows: one for each order, which add up, or for each year, mode or size."""

from collections import Counter

from rbo_flp.problem.checks import listing
from rbo_flp.read import names
from rbo_flp.read.advice import Problem, choice, quoted
from rbo_flp.read.tables import Table

MOST_VERSIONS = 30
_VERSIONS = "year jahr annee ano period scenario case version"
_PARTS = "product item sku article commodity order date day week month quarter"  # of one demand


def advice(text: str, table: Table, keys: list[int], may_add: bool = False) -> Problem | None:
    """`text` names a repeat of the ids in the columns `keys`. None if no option would mend it."""
    column = _telling_apart(table, keys)
    adding = "If these are orders of one customer, add them up with --add-demands."
    if column is None:
        return Problem(f"{text}. {adding}", add_demands=True) if may_add else None
    kinds, name = list(dict.fromkeys(table.sheet.cells(column))), table.name(column)
    text = f"{text}. The rows differ in {name!r} ({listing(kinds, 4)})."
    if may_add and names.mentions(name, _PARTS):
        choosing = f"To keep one kind, use --where {quoted(f'{name}=VALUE')}."
        return Problem(f"{text} {choosing} {adding}", add_demands=True)
    asking, blank = choice("--where", f"{table.role}_kind", kinds)
    instead = " To add them all up, use --add-demands in its place." * may_add
    return Problem(f"{text} {asking}{instead}", where={name: blank})


def _telling_apart(table: Table, keys: list[int]) -> int | None:
    """A column of a few kinds, in none of which an id repeats."""
    sheet = table.sheet
    ids = [sheet.cells(key) for key in keys]
    for column in table.unused()[:30]:
        cells = sheet.cells(column)
        kinds, named = Counter(cells), table.name(column) == sheet.heading(column)
        is_kind = not sheet.is_numeric(column) or names.mentions(sheet.heading(column), _VERSIONS)
        few = len(kinds) <= min(MOST_VERSIONS, len(cells) / 2) and all(kinds)
        if named and is_kind and few and len(set(zip(*ids, cells))) == len(cells):
            return column
    return None
