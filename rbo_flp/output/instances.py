"""An instance, saved as three tables, and read back exactly."""

import codecs
import csv
import io
import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rbo_flp.output.writing import csv_bytes, unescaped, write_files
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance

TABLE_FILES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm")
# Hidden files, a spreadsheet's locks, and the tables of a saved result.
_NEVER_INPUT = re.compile(
    r"\.|~\$|result-(sites|customers|flows|history|map-key|protection|sweep|tradeoff)\b"
)


def tables_in(folder: Path) -> list[Path]:
    """The files that may be input."""
    files = (path for path in folder.iterdir() if path.suffix.lower() in TABLE_FILES)
    return sorted(path for path in files if not _NEVER_INPUT.match(path.name))


def save_instance(instance: Instance, folder: str | PathLike[str]) -> None:
    """Write facilities.csv, customers.csv and costs.csv, to a folder that has no tables yet."""
    folder = Path(folder).expanduser()
    if folder.is_dir() and (present := tables_in(folder)):
        raise InputError(f"{present[0]} exists, and may be an input. Choose an empty folder.")
    write_files(folder, _files(instance))


def _files(instance: Instance) -> dict[str, bytes]:
    axes = ("lon", "lat") if instance.geographic else ("x", "y")

    def table(points: Any, **columns: Any) -> bytes:
        columns = {name: values for name, values in columns.items() if values is not None}
        columns |= {} if points is None else dict(zip(axes, points.T))
        return csv_bytes([columns, *zip(*columns.values())])

    sites, customers = instance.facility_ids, instance.customer_ids
    costs = [["customer", *sites], *([i, *row] for i, row in zip(customers, instance.cost))]
    return {
        "facilities.csv": table(
            instance.facility_xy,
            id=sites,
            name=instance.facility_names,
            fixed_cost=instance.fixed_cost,
            capacity=None if instance.unlimited else instance.capacity,
        ),
        "customers.csv": table(
            instance.customer_xy,
            id=customers,
            name=instance.customer_names,
            demand=instance.demand,
            penalty=instance.penalty,
        ),
        "costs.csv": csv_bytes(costs),
    }


def saved_instance(files: list[bytes]) -> Instance | None:
    """The instance that these very files were written from; None if they are anything else.

    Having our headers is not enough: a planner's files may have them, and a totals row too.
    """
    if not all(data.startswith(codecs.BOM_UTF8) for data in files):
        return None
    try:
        sites, customers, costs = map(_rows, files)
        instance = Instance(
            **_arguments(sites, "facility") | _arguments(customers, "customer"),
            cost=np.array([row[1:] for row in costs[1:]], float),
            geographic="lat" in sites[0] + customers[0],
        )
    except (InputError, ValueError, TypeError, csv.Error):
        return None
    pairs = zip(_files(instance).values(), files)
    # Version control may change line ends.
    return instance if all(a.splitlines() == b.splitlines() for a, b in pairs) else None


def _rows(data: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def _arguments(rows: list[list[str]], side: str) -> dict[str, Any]:
    header, *body = rows
    found: dict[str, Any] = {}
    for heading, cells in zip(header, zip(*body)):
        if heading in ("id", "name"):
            found[f"{side}_{heading}s"] = list(map(unescaped, cells))
        else:
            found[heading] = np.array(cells, float)
    if axes := [found.pop(axis) for axis in ("lon", "lat", "x", "y") if axis in found]:
        found[f"{side}_xy"] = np.column_stack(axes)
    return found
