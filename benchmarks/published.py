"""Solve the outside benchmark in data/published at gap 0, and record the answers.

Given a checkout of release 4c06189, it also records times, so use an idle machine. The release
then solves the cases past 20 sites too. The two take turns, each in a process of its own.
"""

import argparse
import json
import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from subprocess import PIPE, Popen
from typing import Any

import numpy as np
import pandas as pd

import rbo_flp as rbo

ROOT = Path(__file__).resolve().parents[1]
PUBLISHED = ROOT / "data" / "published"
DIGITS = 5e-6  # their figures are printed to six digits

Row = dict[str, Any]


def cases() -> list[Row]:
    return pd.read_csv(PUBLISHED / "expected.csv").replace(np.nan, None).to_dict("records")


def instance_of(case: Row) -> rbo.Instance:
    """By the recipe in data/README.md."""
    points = pd.read_csv(PUBLISHED / "points.csv")
    sites, customers = points[: case["sites"]], points[: case["customers"]]
    offsets = customers[["x", "y"]].to_numpy()[:, None] - sites[["x", "y"]].to_numpy()
    cost = np.floor(20 * np.linalg.norm(offsets, axis=2))
    return rbo.Instance(
        fixed_cost=sites.fixed_cost.to_numpy(),
        demand=customers.population.to_numpy() // 100_000,
        penalty=np.sort(cost, axis=None)[math.ceil(case["share"] * cost.size) - 1],
        cost=cost,
    )


def solve(case: Row) -> Row:
    instance, start = instance_of(case), time.perf_counter()
    result = rbo.solve(instance, case["gamma"], model="ro", gap=0, progress=False)
    seconds = round(time.perf_counter() - start, 4)
    return {"total_cost": result.total_cost, "status": result.status, "seconds": seconds}


def agrees(case: Row, answer: Row) -> bool:
    within = case["lower"] * (1 - DIGITS) <= answer["total_cost"] <= case["upper"] * (1 + DIGITS)
    return within and answer["status"] == "optimal"


def serve() -> None:
    """Answer each case that arrives, with whichever rbo_flp comes first on the path."""
    with suppress(ImportError):  # the release compiles on its first solve
        from rbo_flp.engine.second_stage.compiled import compile_all

        compile_all()
    for method in ("screen", "branch-cut"):  # loading is not timed
        rbo.solve(rbo.paper_instance(22, 5), 1, method=method, progress=False)
    print(json.dumps(str(Path(rbo.__file__).parents[1])), flush=True)
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))), flush=True)


@contextmanager
def worker(checkout: Path) -> Iterator[Callable[[Row], Row]]:
    command, path = [sys.executable, __file__, "--serve"], {"PYTHONPATH": str(checkout)}
    with Popen(command, stdin=PIPE, stdout=PIPE, text=True, env=os.environ | path) as process:
        questions, answers = process.stdin, process.stdout
        assert questions and answers
        if Path(json.loads(answers.readline())) != checkout:
            raise SystemExit(f"{checkout} holds no rbo_flp.")

        def ask(case: Row) -> Row:
            print(json.dumps(case), file=questions, flush=True)
            answer: Row = json.loads(answers.readline())
            if not agrees(case, answer):
                raise SystemExit(f"Wrong answer from {checkout}: {case}, {answer}")
            return answer

        yield ask


def main() -> None:
    from rbo_flp.book.timings.records import Record

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", type=Path, help="a checkout of release 4c06189")
    parser.add_argument("--out", type=Path, default=ROOT / "data/recorded/published.jsonl")
    args = parser.parse_args()

    rows = []
    with ExitStack() as workers:
        today = workers.enter_context(worker(ROOT))
        release = args.release and workers.enter_context(worker(args.release.resolve()))
        for case in cases():
            row = case | today(case)
            if not release:
                row["seconds"] = None
            elif case["sites"] > 20:
                before = release(case)
                if not math.isclose(before["total_cost"], row["total_cost"], rel_tol=1e-8):
                    raise SystemExit(f"The release disagrees: {row}, {before}")
                row["release_seconds"] = before["seconds"]
            rows.append(row)
            print(row, flush=True)

    args.out.unlink(missing_ok=True)
    record = Record(args.out)
    for row in rows:
        record.add(row, "python benchmarks/published.py" + (" RELEASE" if release else ""))
    if release:
        both = record.table().dropna(subset="release_seconds")
        now, then = both.seconds.sum(), both.release_seconds.sum()
        print(f"{len(both)} cases: {now:.1f} s, or {now / then:.0%} of the release's {then:.1f} s.")


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
