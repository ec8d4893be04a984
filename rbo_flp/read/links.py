"""The evidence of shared ids: where a sheet repeats the ids of the sites or of the customers."""

from dataclasses import dataclass
from itertools import product

from rbo_flp.read import names
from rbo_flp.read.names import ID_FIELD
from rbo_flp.read.numbers import is_value
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.tables import Table

MOST_LINKS = 12


@dataclass(frozen=True, eq=False)
class Link:
    """A row or a column of the cost sheet that holds the ids of a table."""

    across: bool  # it is a row
    index: int
    key: int | None = None  # the table's id column; None if it has none
    ids: frozenset[str] = frozenset()
    labels: frozenset[str] = frozenset()
    by_count: bool = False  # the table has no ids, but as many rows as this line has labels


def default_ids(table: Table) -> list[str]:
    return [f"{table.role[0].upper()}{k + 1}" for k in range(len(table.sheet.body))]


def overlap(ids: frozenset[str], labels: frozenset[str]) -> float:
    """From 0 to 1. A few shared ids are chance."""
    shared = len(ids & labels)
    enough = shared and 2 * shared >= min(len(ids), len(labels))
    return shared / (len(ids) + len(labels) - shared) if enough else 0.0


def links_to(costs: Table, table: Table) -> list[Link]:
    """The lines of `costs` that share ids with a column of `table`, the closest first."""
    sheet, count = costs.sheet, len(table.sheet.body)
    lines = {(False, k): sheet.labels(k) for k in _label_columns(sheet)}
    for row in _label_rows(sheet):
        if table.own_key is None and count == len(sheet.grid.filled(row)) == 1 < len(sheet.columns):
            continue  # a lone cell may be a title, which is too little to name a site after
        lines[True, row] = frozenset(map(names.loose, filter(None, sheet.grid.rows[row])))
    keys: dict[int | None, frozenset[str]] = {k: table.sheet.labels(k) for k in table.keys}
    if costs.grid.name == table.grid.name:  # then every column shares its cells with itself
        keys = {k: ids for k, ids in keys.items() if k == table.own_key}
    if table.own_key is None:
        keys[None] = frozenset(map(names.loose, default_ids(table)))

    found: dict[Link, float] = {}
    for (key, ids), ((across, index), labels) in product(keys.items(), lines.items()):
        fit = overlap(ids, labels)
        if key is None and not fit and _could_name(labels, count, across):
            found[Link(across, index, None, labels, labels, by_count=True)] = 0.5
        elif fit and (key is None or key == table.own_key or _may_be_key(table, key, fit)):
            found[Link(across, index, key, ids, labels)] = fit
    own = [link for link in found if link.key == table.own_key and not link.by_count]
    if any(link.ids <= link.labels for link in own):
        # The table's own ids are all there, so other numbers that agree do so by chance.
        found = {
            link: fit
            for link, fit in found.items()
            if link.key is None or table.passes_for_key(link.key)
        }
    return sorted(found, key=found.__getitem__, reverse=True)[:MOST_LINKS]


def _may_be_key(table: Table, key: int, fit: float) -> bool:
    if names.match(ID_FIELD[table.role], table.sheet.heading(key)) == names.USUAL:
        return True  # as in a list of orders
    distinct = len(table.sheet.labels(key)) / len(table.sheet.body)
    if table.sheet.is_numeric(key) and key not in table.levels("id"):
        return distinct > 0.9 and fit >= 0.5
    return distinct > 0.5


def _label_columns(sheet: Sheet) -> list[int]:
    return [k for k in sheet.label_columns if not names.is_quantity(sheet.heading(k))]


def _label_rows(sheet: Sheet) -> list[int]:
    """A matrix has its header above the second row of numbers."""
    numeric = [row for row in sheet.top if any(map(is_value, sheet.grid.rows[row][1:]))]
    below_titles = (
        [row for row in numeric if len(sheet.grid.filled(row)) > 2] or numeric or sheet.top
    )
    return [row for row in sheet.top if row <= max([sheet.header_row, *below_titles[:2]])]


def _could_name(labels: frozenset[str], count: int, across: bool) -> bool:
    words = [label for label in labels if not is_value(label)]
    counting = any(labels.issuperset(map(str, range(k, k + count))) for k in (0, 1))
    return count <= len(labels) <= count + across and (counting or len(words) == len(labels))


def lacks_corner(sheet: Sheet, header: int) -> bool:
    """R writes no cell above the row labels, so its header is one cell short."""
    widths = {len(cells) for row, cells in sheet.grid.rows.items() if row > header}
    return bool(sheet.grid.separator) and widths == {len(sheet.grid.rows[header]) + 1}


def other_edge(costs: Table, link: Link) -> Link | None:
    """Given one side's ids, the line where the other side's should be, whatever it holds."""
    sheet = costs.sheet
    if link.across:
        return Link(False, sheet.columns[0])
    others = [k for k in sheet.columns if k != link.index]
    repeats = len(link.labels) <= len(sheet.body) / 2
    named = [
        k for k in others if costs.levels("facility").get(k) or costs.levels("customer").get(k)
    ]
    texts = [k for k in others if not sheet.is_numeric(k)]
    if len(others) > 1 and (repeats or (named and costs.levels("cost"))):
        return Link(False, (named or texts or others)[0])
    return Link(True, sheet.header_row) if sheet.header else None
