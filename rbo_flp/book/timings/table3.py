"""Table 3: the paper's solve times, and the measuring of ours."""

from itertools import product
from pathlib import Path

import pandas as pd

from rbo_flp import read_instance
from rbo_flp.book.timings import ddu, presolve
from rbo_flp.book.timings.records import FOLDER, Record, Row, time_groups
from rbo_flp.resources import DATA

SIZES = ("6x40", "10x40", "20x30")
GAMMAS = (1, 2, 3, 4, 5)
METHODS = ("ccg", "ccg-ddu")
TIME_LIMIT = 40.0
RECORDED = FOLDER / "table3.jsonl"
COMMAND = f"{ddu.COMMAND} table"


def paper_table3() -> pd.DataFrame:
    """The paper's own Table 3, by ``size`` (sites x customers) and ``gamma``.

    ``ccg`` and ``ccg-ddu`` are its seconds without and with DDU, and ``ratio`` is in per cent.
    """
    return pd.read_csv(DATA / "table3" / "paper.csv", index_col=["size", "gamma"])


def measure_table3(folder: Path | str, time_limit: float = TIME_LIMIT) -> None:
    """Make the chapter's three records in `folder`, for `recorded`. An interrupted run resumes.

    `time_limit` is the seconds allowed for each solve at the paper's sizes.
    """
    measure(Path(folder) / RECORDED.name, time_limit)
    ddu.measure(Path(folder) / ddu.LADDER.name)
    presolve.measure(Path(folder) / presolve.RECORDED.name)


def measure(path: Path | str, time_limit: float = TIME_LIMIT) -> Record:
    """Time every case under one limit. `kkt` runs without DDU only where it finished with it."""
    cases = list(product(SIZES, GAMMAS))
    groups = [_jobs(*case, "screen", "screen") for case in cases]
    groups += [_jobs(*case, "compact", *METHODS) for case in cases]
    groups += [_jobs(*case, "kkt", "ccg-ddu") for case in cases[1:]]
    # The first case is always a pair. Downloaded chapters need one, and they plot the repeats.
    groups += [_jobs(*cases[0], "kkt", *METHODS, repeat=repeat) for repeat in (0, 1)]
    groups += [_jobs(SIZES[0], gamma, "compact", *METHODS, repeat=1) for gamma in GAMMAS]
    runs = time_groups(path, groups, run, time_limit, COMMAND).table()

    finished = runs.query("formulation == 'kkt' and status == 'optimal'")
    solved = set(zip(finished["size"], finished.gamma))
    partners = [_jobs(*case, "kkt", "ccg") for case in cases if case in solved]
    return time_groups(path, partners, run, time_limit, COMMAND)


def _jobs(size: str, gamma: int, formulation: str, *methods: str, repeat: int = 0) -> list[Row]:
    common = {"size": size, "gamma": gamma, "formulation": formulation, "repeat": repeat}
    return [common | {"method": method} for method in methods]


def run(
    size: str, gamma: int, method: str, formulation: str, repeat: int, time_limit: float
) -> Row:
    """A repeat lists the sites and customers in another order."""
    instance = read_instance(DATA / "table3" / f"us-{size}")
    if repeat:
        instance = ddu.reordered(instance, repeat)
    formulation = "compact" if method == "screen" else formulation  # it has none of its own
    return ddu.timed_solve(instance, gamma, method, formulation, time_limit)
