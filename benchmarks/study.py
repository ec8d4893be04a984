"""Record the long parts of the many-draw study.

python benchmarks/study.py              all three parts
python benchmarks/study.py claims       the paper's experiments; an interrupted run resumes
python benchmarks/study.py conditions   when RBO serves more
python benchmarks/study.py units        Γ = 2 under other units of distance; it resumes too
"""

import argparse
from typing import Any

import pandas as pd

from rbo_flp import book
from rbo_flp.book.timings.records import pack
from rbo_flp.resources import ROOT

PLAN = [(1000, 6, 40), (200, 10, 40), (100, 20, 30)]  # draws, sites, customers
CONDITION_DRAWS = 100
SCALES = (0.25, 0.5, 1, 2, 4)


def claims(workers: int, **settings: Any) -> pd.DataFrame:
    options = {"workers": workers, "checkpoint": ROOT / "_build" / "study", **settings}
    return pd.concat(
        book.run_study(draws, sites, customers, **options).assign(size=f"{sites}x{customers}")
        for draws, sites, customers in PLAN
    )


def conditions(workers: int) -> pd.DataFrame:
    return book.run_conditions(CONDITION_DRAWS, workers)


def units(workers: int) -> pd.DataFrame:
    return pd.concat(
        claims(workers, gammas=[2], percentiles=[], distance_scale=scale).assign(scale=scale)
        for scale in SCALES
    )


PARTS = {"claims": claims, "conditions": conditions, "units": units}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=PARTS)
    parser.add_argument("--workers", type=int, default=-1, help="processes; -1 uses every core")
    arguments = parser.parse_args()
    for part in [arguments.part] if arguments.part else PARTS:
        name = "study" if part == "claims" else f"study-{part}"
        pack(PARTS[part](arguments.workers), name, f"python benchmarks/study.py {part}")
