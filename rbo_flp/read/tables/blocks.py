"""Sheets that hold several tables, cut into plain ones. Every cell keeps its address."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from rbo_flp.read.grids.cells import Grid, address
from rbo_flp.read.grids.numbers import is_value
from rbo_flp.read.tables.table import Vocabulary

MOST_BLOCKS = 30


@dataclass
class _Block:
    title: str
    rows: list[int]
    columns: range


def blocks(grid: Grid, vocabulary: Vocabulary) -> dict[str, tuple[str, Grid]]:
    """Tables that empty rows and columns set apart: each one's first cell, title and grid."""
    found: list[_Block] = []
    title = ""
    for rows, columns in _islands(grid):
        while rows and _is_caption(cells := _cut(grid, rows[0], columns)):
            title, rows = "".join(cells), rows[1:]
        if _starts_a_table([_cut(grid, row, columns) for row in rows[:2]], vocabulary):
            found.append(_Block(title, rows, columns))
            title = ""
        elif rows and found:  # a gap within a table, whose rest must not be lost
            block = next((b for b in reversed(found) if b.columns.start in columns), found[-1])
            block.rows += rows
            block.columns = range(block.columns.start, max(block.columns.stop, columns.stop))
        if len(found) > MOST_BLOCKS:
            return {}
    heads = {(block.title, *_cut(grid, block.rows[0], block.columns)) for block in found}
    if len(found) < 2 or len(heads) < len(found):  # a header may be repeated on every page
        return {}
    tables = {}
    for block in found:
        corner, margin = address(block.rows[0], block.columns.start), [""] * block.columns.start
        kept = {row: margin + _cut(grid, row, block.columns) for row in sorted(block.rows)}
        kept = {row: cells for row, cells in kept.items() if any(cells)}
        if block.title:
            kept = {block.rows[0] - 1: [block.title], **kept}
        name = f"{grid.name} (the table at {corner})"
        tables[corner] = block.title, replace(grid, name=name, rows=kept)
    return tables


def _islands(grid: Grid) -> Iterator[tuple[list[int], range]]:
    for band in _runs(grid.rows):
        for span in _runs(sorted({k for row in band for k in grid.filled(row)})):
            columns = range(span[0], span[-1] + 1)
            yield [row for row in band if any(_cut(grid, row, columns))], columns


def _runs(numbers: Iterable[int]) -> Iterator[list[int]]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        yield [number for _, number in run]


def _cut(grid: Grid, row: int, columns: range) -> list[str]:
    return grid.rows[row][columns.start : columns.stop]


def _is_caption(cells: list[str]) -> bool:
    return len(cells) == cells.count("") + 1 and bool(cells[0]) and not is_value(cells[0])


def _starts_a_table(rows: list[list[str]], vocabulary: Vocabulary) -> bool:
    """A header, and below it an id with numbers beside it."""
    if len(rows) < 2:
        return False
    head, (label, *values) = rows
    heads_ids = not head[0] or vocabulary.is_id(head[0])
    looks_headed = not any(map(is_value, head)) and not is_value(label)
    return (heads_ids or looks_headed) and any(map(is_value, values))
