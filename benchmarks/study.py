"""Record the long parts of the many-draw study.

python benchmarks/study.py              both parts
python benchmarks/study.py claims       the paper's experiments; an interrupted run resumes
python benchmarks/study.py conditions   when RBO serves more
"""

import argparse
import json
from pathlib import Path

import pandas as pd

from rbo_flp.book.experiments import conditions, study
from rbo_flp.book.experiments.study import run_study
from rbo_flp.book.timings.records import machine
from rbo_flp.resources import ROOT

PLAN = [(1000, 6, 40), (200, 10, 40), (100, 20, 30)]  # draws, sites, customers
CONDITION_DRAWS = 100


def save(table: pd.DataFrame, path: Path, part: str) -> None:
    packing = {"method": "gzip", "mtime": 0}
    table.to_csv(path, index=False, float_format="%.9g", compression=packing)
    about = {"command": f"python benchmarks/study.py {part}", **machine()}
    path.with_name(path.name.replace(".csv.gz", ".json")).write_text(json.dumps(about) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["claims", "conditions"])
    parser.add_argument("--workers", type=int, default=-1, help="processes; -1 uses every core")
    arguments = parser.parse_args()
    if arguments.part != "conditions":
        options = {"workers": arguments.workers, "checkpoint": ROOT / "_build" / "study"}
        tables = [run_study(*row, **options).assign(size=f"{row[1]}x{row[2]}") for row in PLAN]
        save(pd.concat(tables), study.RECORDED, "claims")
    if arguments.part != "claims":
        runs = conditions.run_conditions(CONDITION_DRAWS, arguments.workers)
        save(runs, conditions.RECORDED, "conditions")
