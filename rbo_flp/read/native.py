"""Our own layout of an instance: writing it, and reading it back without any guessing."""

import codecs
import csv
import io
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rbo_flp.output.writing import csv_bytes, write_files
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.read import names, text
from rbo_flp.read.request import Request
from rbo_flp.read.sources import files_in

Rows = list[list[Any]]


def save_instance(instance: Instance, folder: str | PathLike[str]) -> None:
    """Write facilities.csv, customers.csv and costs.csv, to a folder that has no tables yet."""
    folder = Path(folder).expanduser()
    if folder.is_dir() and (present := files_in(folder)):
        raise InputError(f"{present[0]} exists, and may be an input. Choose an empty folder.")
    write_files(folder, _files(instance))


def _files(instance: Instance) -> dict[str, bytes]:
    axes = ("lon", "lat") if instance.geographic else ("x", "y")

    def table(ids: Iterable[str], points: Any, **columns: Any) -> bytes:
        columns |= {} if points is None else dict(zip(axes, points.T))
        return csv_bytes([["id", *columns], *zip(ids, *columns.values())])

    sites, customers = instance.facility_ids, instance.customer_ids
    limit = {} if instance.unlimited else {"capacity": instance.capacity}
    costs = [["customer", *sites], *([i, *row] for i, row in zip(customers, instance.cost))]
    return {
        "facilities.csv": table(
            sites, instance.facility_xy, fixed_cost=instance.fixed_cost, **limit
        ),
        "customers.csv": table(
            customers, instance.customer_xy, demand=instance.demand, penalty=instance.penalty
        ),
        "costs.csv": csv_bytes(costs),
    }


def read_saved(folder: Path | None, request: Request) -> Instance | None:
    """The instance that these very files were written from; None if they are anything else.

    Having our headers is not enough: a planner's files may have them, and a totals row too.
    """
    paths = {role: request.tables.get(role) for role in names.TABLES}
    others = []
    if folder:
        paths = {r: folder / f"{r}.csv" if given is None else given for r, given in paths.items()}
        others = [p for p in files_in(folder) if p.stem not in paths or p.suffix != ".csv"]
    if not all(isinstance(path, str | PathLike) for path in paths.values()):
        return None
    files = {role: Path(str(path)).expanduser() for role, path in paths.items()}
    try:
        data = {role: _marked_bytes(path) for role, path in files.items()}
        instance = _instance({role: _rows(content) for role, content in data.items()})
    except (InputError, ValueError, KeyError, csv.Error):
        return None
    for written, found in zip(_files(instance).values(), data.values()):
        if written.splitlines() != found.splitlines():  # version control may change line ends
            return None
    if instance.unlimited and any(names.match("capacity", path.stem) for path in others):
        return None
    notes = [f"Read as save_instance wrote them: {', '.join(p.name for p in files.values())}."]
    if others:
        notes.append(f"Not used as a table: {'; '.join(path.name for path in others[:12])}.")
    return instance.replace(notes=notes)


def _marked_bytes(path: Path) -> bytes:
    data = text.read_bytes(path)
    if not data.startswith(codecs.BOM_UTF8):
        raise ValueError("our files begin with a byte order mark")
    return data


def _rows(data: bytes) -> Rows:
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def _instance(tables: Mapping[str, Rows]) -> Instance:
    def parts(role: str) -> tuple[list[str], list[str], Floats]:
        (_, *headings), *body = tables[role]
        ids = [text.unescaped(label) for label, *_ in body]
        return ids, headings, np.array([row[1:] for row in body], float)

    def members(role: str) -> tuple[list[str], dict[str, Floats], Floats | None]:
        ids, headings, values = parts(role)
        has_points = headings[-1:] in (["y"], ["lat"])
        return ids, dict(zip(headings, values.T)), values[..., -2:] if has_points else None

    site_ids, sites, site_points = members("facilities")
    customer_ids, customers, customer_points = members("customers")
    return Instance(
        fixed_cost=sites["fixed_cost"],
        capacity=sites.get("capacity"),
        demand=customers["demand"],
        penalty=customers["penalty"],
        cost=parts("costs")[2],
        facility_ids=site_ids,
        customer_ids=customer_ids,
        facility_xy=site_points,
        customer_xy=customer_points,
        geographic="lat" in sites or "lat" in customers,
    )
