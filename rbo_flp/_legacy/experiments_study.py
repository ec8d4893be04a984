"""The study's record, split by size."""

from typing import Any

from rbo_flp.book.timings import records


def recorded() -> tuple[dict[str, Any], dict[str, Any]]:
    table, about = records.recorded("study")
    return dict(iter(table.groupby("size", sort=False))), about
