"""Record the long part of the many-draw study, in about 20 minutes. An interrupted run resumes."""

import json

import pandas as pd

from rbo_flp.experiments import run_study
from rbo_flp.experiments.records import machine
from rbo_flp.experiments.study import RECORDED
from rbo_flp.resources import ROOT

PLAN = [(1000, 6, 40), (200, 10, 40), (100, 20, 30)]  # draws, sites, customers

if __name__ == "__main__":
    tables = [
        run_study(*row, checkpoint=ROOT / "_build" / "study").assign(size=f"{row[1]}x{row[2]}")
        for row in PLAN
    ]
    packing = {"method": "gzip", "mtime": 0}
    pd.concat(tables).to_csv(RECORDED, index=False, float_format="%.9g", compression=packing)
    about = {"command": "python benchmarks/study.py", **machine()}
    RECORDED.with_name("study.json").write_text(json.dumps(about) + "\n")
