"""The comparison of RO and RBO over many seeded draws, in parallel."""

import hashlib
import json
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from rbo_flp.book.experiments.comparison import (
    OWN_PENALTY,
    PERCENTILES,
    checked_percentile,
    comparison_rows,
)
from rbo_flp.book.timings.records import Record
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.recipe import paper_instance
from rbo_flp.resources import fingerprint, source_files


def run_study(
    draws: int = 1000,
    facilities: int = 6,
    customers: int = 40,
    *,
    gammas: Iterable[int] = range(7),
    percentiles: Iterable[float] = PERCENTILES,
    workers: int = -1,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool = True,
    **recipe: Any,
) -> pd.DataFrame:
    """Solve both models exactly on the instances of seeds 0 to `draws` − 1.

    Returns a row for each ``seed``, ``percentile`` (−1 is Table 2's penalty) and ``gamma``. Each
    of ``ro_`` and ``rbo_`` has ``cost``, ``served``, ``guaranteed``, ``open``, ``failed`` and
    ``utilisation``. ``mistaken_cost`` is what RO's design costs under RBO's operator.
    Inside ``joblib.parallel_config(backend="dask")`` the draws run on a Dask cluster.

    Args:
        draws: the number of instances.
        facilities: candidate sites in each.
        customers: customers in each.
        gammas: the values of Γ.
        percentiles: of the unit costs, to try as penalties besides Table 2's.
        workers: processes to use; −1 for all cores. The results do not depend on it.
        checkpoint: a folder that keeps finished draws, so that an interrupted study resumes.
        progress: whether to show a progress bar.
        **recipe: passed to :func:`rbo_flp.paper_instance`, such as ``capacity_factor=1.5``.
    """
    try:
        from joblib import Parallel, delayed
    except ImportError:
        raise InputError("The study needs joblib. Install it with: pip install joblib") from None

    seeds = range(checks.whole("draws", draws, 1))
    design: dict[str, Any] = {
        "gammas": [checks.whole("gammas", gamma) for gamma in gammas],
        "percentiles": [OWN_PENALTY, *map(checked_percentile, percentiles)],
        "recipe": {"facilities": facilities, "customers": customers, **recipe},
    }
    paper_instance(**design["recipe"])  # a wrong recipe fails here, not in a worker

    record = None
    if checkpoint is not None:
        # Other settings or other code get a file of their own, so results are never mixed.
        key = json.dumps([design, fingerprint(source_files())], sort_keys=True, default=str)
        record = Record(Path(checkpoint) / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.jsonl")
    done = {row["seed"]: row["cells"] for row in record.rows} if record else {}
    missing = [seed for seed in seeds if seed not in done]
    jobs = (delayed(_draw)(seed, **design) for seed in missing)
    results = Parallel(workers, return_as="generator")(jobs) if missing else []
    bar = tqdm(results, "draws", draws, initial=draws - len(missing), disable=not progress)
    for seed, cells in bar:
        done[seed] = cells
        if record:
            record.add({"seed": seed, "cells": cells}, "run_study")
    return pd.DataFrame({"seed": seed, **cell} for seed in seeds for cell in done[seed])


def _draw(
    seed: int, gammas: list[int], percentiles: list[float], recipe: dict[str, Any]
) -> tuple[int, list[dict[str, Any]]]:
    return seed, comparison_rows(paper_instance(seed=seed, **recipe), gammas, percentiles)
