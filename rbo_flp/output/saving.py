"""Results and sweeps, written to disk."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rbo_flp.output.writing import frame_bytes, write_files
from rbo_flp.problem.instance import Instance, arguments
from rbo_flp.problem.operators import Operator
from rbo_flp.results.history import Candidate
from rbo_flp.results.notes import unheeded
from rbo_flp.results.result import Result
from rbo_flp.results.summary import missing_routes, unlimited_sites

FORMAT = "rbo-flp result"
# 2 has rules beyond keep_open, and null for a missing route or no limit.
# 3 has an operator, events, a weight on the normal year, or names beside the ids.
VERSIONS = (1, 2, 3)


def save_result(
    result: Result, folder: str | PathLike[str], *, time_limit: float | None = None
) -> None:
    """Write result.json, its tables as CSV, its map and an HTML report, replacing earlier ones.

    The report sets the design beside the cheapest plan, which takes another solve. That gets
    `time_limit` seconds, by default 30, and the report says if they were not enough.
    """
    write_files(Path(folder).expanduser(), result_files(result, time_limit=time_limit))


def result_files(
    result: Result, ranking: Any = None, time_limit: float | None = None
) -> dict[str, bytes]:
    """`ranking` is the table of `rank_protection`. `time_limit` is for the report's comparison."""
    from rbo_flp.output.report import report_files

    instance = result.instance
    i, j = np.nonzero(result._x)
    document = {
        "format": FORMAT,
        "version": _oldest_version(result),
        **result.to_dict(),
        **({} if ranking is None else {"protection": records(ranking)}),
        **(
            {"linear_operator": vars(result.operator)}
            if isinstance(result.operator, Operator)
            else {}
        ),
        "flows": list(zip(i.tolist(), j.tolist(), result._x[i, j].tolist())),
        "unmet_by_customer": result._u,
        "history": [row._asdict() for row in result._iterations],
        "instance": arguments(instance),
    }
    tables = ("sites", "customers", "flows", "history")
    return {
        "result.json": _json_bytes(document),
        **{f"result-{name}.csv": frame_bytes(getattr(result, name)) for name in tables},
        **report_files(result, ranking, time_limit),
    }


def _oldest_version(result: Result) -> int:
    """The first that holds all of this result, so that older readers open what they can."""
    instance, limits = result.instance, (result.min_sites, result.max_sites, result.budget)
    named = instance.facility_names or instance.customer_names
    if named or result.operator is not None or result.events or result.normal_weight:
        return 3
    ruled = result.keep_closed or result.protected or limits != (None, None, None)
    return 2 if ruled or np.isinf(instance.cost).any() or np.isinf(instance.capacity).any() else 1


def records(table: Any) -> list[dict[str, Any]]:
    """A table's rows as strict JSON, with null for what is undefined."""
    table = table.reset_index() if any(table.index.names) else table
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row in rows:
        if row.get("candidate"):
            row["candidate"] = row["candidate"]._asdict()
    return rows


def sweep_document(table: Any, instance: Instance) -> dict[str, Any]:
    return {
        "format": "rbo-flp sweep",
        "version": 1,
        **table.attrs,
        "rows": records(table),
        "missing_routes": missing_routes(instance),
        "unlimited_sites": unlimited_sites(instance),
        "notes": unheeded(instance.notes, table.iloc[0]),
    }


def sweep_files(table: Any, instance: Instance) -> dict[str, bytes]:
    from rbo_flp.plots.sweeps import sweep_png

    candidates = {
        f"candidate_{field}": [found and getattr(found, field) for found in table.candidate]
        for field in Candidate._fields
    }
    return {
        "result-sweep.json": _json_bytes(sweep_document(table, instance)),
        "result-sweep.csv": frame_bytes(table.drop(columns="candidate").assign(**candidates)),
        "result-sweep.png": sweep_png(table),
    }


def tradeoff_document(table: Any, instance: Instance) -> dict[str, Any]:
    return {
        "format": "rbo-flp tradeoff",
        "version": 1,
        **table.attrs,
        "rows": records(table),
        "notes": unheeded(instance.notes, table.attrs),
    }


def tradeoff_files(table: Any, instance: Instance) -> dict[str, bytes]:
    from rbo_flp.plots.style import png_bytes
    from rbo_flp.plots.tradeoff import plot_tradeoff

    return {
        "result-tradeoff.json": _json_bytes(tradeoff_document(table, instance)),
        "result-tradeoff.csv": frame_bytes(table),
        "result-tradeoff.png": png_bytes(plot_tradeoff(table)),
    }


def _json_bytes(document: dict[str, Any]) -> bytes:
    def listed(array: Any) -> Any:
        return np.where(np.isinf(array), np.array(None), array).tolist()

    return json.dumps(document, default=listed, allow_nan=False).encode()
