"""Sheets that hold several tables, cut into plain ones. Every cell keeps its address."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from rbo_flp.read import names
from rbo_flp.read.grids import Grid, address
from rbo_flp.read.numbers import is_value
from rbo_flp.read.sheets import Sheet

MOST_BLOCKS = 30


@dataclass
class _Block:
    title: str
    rows: list[int]
    columns: range


def blocks(grid: Grid) -> dict[str, tuple[str, Grid]]:
    """Tables that empty rows and columns set apart: each one's first cell, title and grid."""
    found: list[_Block] = []
    title = ""
    for band in _runs(grid.rows):
        for span in _runs(sorted({k for row in band for k in grid.filled(row)})):
            columns = range(span[0], span[-1] + 1)
            rows = [row for row in band if any(_cut(grid, row, columns))]
            while rows and _is_caption(cells := _cut(grid, rows[0], columns)):
                title, rows = "".join(cells), rows[1:]
            if rows and _starts_a_table(grid, rows, columns):
                found.append(_Block(title, rows, columns))
                title = ""
            elif rows and found:  # a gap within a table, whose rest must not be lost
                above = (b for b in reversed(found) if b.columns.start in columns)
                block = next(above, found[-1])
                block.rows += rows
                block.columns = range(block.columns.start, max(block.columns.stop, columns.stop))
            if len(found) > MOST_BLOCKS:
                return {}
    heads = {(block.title, *_cut(grid, block.rows[0], block.columns)) for block in found}
    if len(found) < 2 or len(heads) < len(found):  # a header may be repeated on every page
        return {}
    parts = {}
    for block in found:
        corner, margin = address(block.rows[0], block.columns.start), [""] * block.columns.start
        kept = {row: margin + _cut(grid, row, block.columns) for row in sorted(block.rows)}
        kept = {row: cells for row, cells in kept.items() if any(cells)}
        if block.title:
            kept = {block.rows[0] - 1: [block.title], **kept}
        name = f"{grid.name} (the table at {corner})"
        parts[corner] = block.title, replace(grid, name=name, rows=kept)
    return parts


def _runs(numbers: Iterable[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        yield [number for _, number in run]


def _cut(grid: Grid, row: int, columns: range) -> list[str]:
    return grid.rows[row][columns.start : columns.stop]


def _is_caption(cells: list[str]) -> bool:
    return len(cells) == cells.count("") + 1 and bool(cells[0]) and not is_value(cells[0])


def _starts_a_table(grid: Grid, rows: list[int], columns: range) -> bool:
    """A header, and below it an id with numbers beside it."""
    if len(rows) < 2:
        return False
    head, (label, *values) = (_cut(grid, row, columns) for row in rows[:2])
    is_header = not head[0] or not any(map(is_value, head)) or names.match("id", head[0])
    is_id = not is_value(label) or not head[0] or names.match("id", head[0])
    return bool(is_header and is_id and any(map(is_value, values)))


def members(sheet: Sheet) -> dict[str, tuple[int, Grid]]:
    """A row for each pair may repeat each site's and customer's own figures: their key and grid."""

    def headed(field: str, least: int = names.WEAK) -> list[int]:
        return [k for k in sheet.label_columns if names.match(field, sheet.heading(k)) >= least]

    figures = {role: headed(field, names.USUAL) for role, field in names.REQUIRED.items()}
    ends = [headed(field, names.USUAL)[:1] for field in ("facility", "customer")]
    if not (any(figures.values()) and all(ends) and (headed("cost") or headed("distance"))):
        return {}
    keys = [column for [column] in ends]
    if len(set(zip(*map(sheet.cells, keys)))) < len(sheet.body):
        return {}
    found = {}
    for role, order in zip(figures, (keys, keys[::-1])):
        for key in order if figures[role] else ():
            grid, columns = _once_each(sheet, key)
            if figures[role][0] in columns and len(grid.rows) <= len(sheet.body):
                found[role] = key, grid
                break
    return found


def _once_each(sheet: Sheet, key: int) -> tuple[Grid, set[int]]:
    """The first row of each id, with those columns that never differ between its rows."""
    first: dict[str, int] = {}
    cell, steady = sheet.grid.cell, set(sheet.columns)
    for row, label in zip(sheet.body, sheet.cells(key)):
        earlier = first.setdefault(label, row)
        steady = {k for k in steady if cell(row, k) in ("", cell(earlier, k))}
    rows = {
        row: [text if k in steady else "" for k, text in enumerate(sheet.grid.rows[row])]
        for row in (sheet.header_row, *first.values())
    }
    return replace(sheet.grid, rows={r: cells for r, cells in rows.items() if any(cells)}), steady
