"""Instances whose optima are known."""

import csv
import os
from pathlib import Path

import rbo_flp as rbo
from rbo_flp.resources import DATA

TESTS = Path(__file__).parent
INPUTS = TESTS / "inputs"
ORLIB = Path(os.environ["RBO_FLP_ORLIB"]) if os.environ.get("RBO_FLP_ORLIB") else None


def _rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


EXPECTED = {(c, m, int(g)): float(cost) for c, m, g, cost in _rows(TESTS / "cases/expected.csv")}
ORLIB_OPTIMA = {name: float(cost) for name, cost in _rows(ORLIB / "capopt.csv")} if ORLIB else {}


def case(name):
    return rbo.read_instance(
        (DATA / "table3" if name.startswith("us-") else TESTS / "cases") / name
    )
