"""Measure the speed and memory that the book reports, and check the answers.

Run it on an idle machine, with the dev extra. Each solve gets a fresh process, and takes the
place of its row in the record. Every row has its date, so one part can be measured alone.
"""

import argparse
import csv
import json
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import chain, product
from pathlib import Path
from typing import Any

import networks

import rbo_flp as rbo
from rbo_flp.engine.second_stage.compiled import compile_all
from rbo_flp.resources import DATA, ROOT

Job = dict[str, Any]
# The gap that each network should reach at Γ = 3, within a minute.
GOALS = {
    "suppliers": 0.005,
    "regions": 0.005,
    "cornuejols-50": 0.005,
    "food-bank": 0.015,
    "tight": 0.03,
    "cities": 0.05,
    "cornuejols-100": 0.05,
}
# For each part: the most minutes that it usually takes, and what it measures.
PARTS = {
    "small": (0.3, "a sweep, the command line, and screen at 24 sites"),
    "customers": (0.3, "screen with 200 and 2,000 customers"),
    "peers": (0.5, "screen against all scenarios in Pyomo and in RSOME"),
    "sites": (2, "three methods, from 6 to 100 sites"),
    "large": (4.5, "branch-cut on the seven networks at Γ = 3"),
    "weight": (4.5, "the same, with a weight of 0.8 on the normal year"),
    "rivals": (15, "the same, by compact C&CG on HiGHS and on SCIP"),
    "gammas": (6, "the same, at Γ = 1 and 5"),
    "again": (2, "a second draw of each, under RO"),
    "rules": (1.5, "with a limit on sites, or few routes"),
    "huge": (1.5, "300 and 1,000 sites"),
    "table3": (4, "Table 3's cases, which chapters downloaded from earlier releases read"),
}


def job(part: str, name: str, gamma: int, method: str = "auto", **more: Any) -> Job:
    usual = {"model": "rbo", "target_gap": 0.0, "time_limit": None, "solver": "highs"}
    return {"part": part, "instance": name, "gamma": gamma, "method": method, **usual, **more}


def part_of(job: Job) -> str:
    """The rivals are recorded with the runs that they are compared with, but measured apart."""
    return "rivals" if job["part"] == "large" and job["method"] != "auto" else job["part"]


def small_jobs() -> Iterator[Job]:
    for size, gamma in product(("6x40", "10x40", "20x30"), range(1, 6)):
        for method in ("screen", "ccg-ddu"):
            yield job("table3", f"us-{size}", gamma, method)
    for method in ("screen", "pyomo", "rsome"):
        yield job("peers", "us-20x30", 2, method, model="ro")
    yield job("small", "us-6x40", 6, "sweep")
    yield job("small", "default", 2, "command")
    yield job("small", "24x40 seed 0", 3, "screen")
    for customers, seed in product((200, 2000), range(3)):
        yield job("customers", f"16x{customers} seed {seed}", 2, "screen")
    for sites, method in product((6, 12, 20, 24, 50, 100), ("screen", "branch-cut", "ccg-ddu")):
        if method != "screen" or sites <= 24:
            yield job("sites", f"{sites}x100 seed 0", 2, method, target_gap=1e-3, time_limit=10)


def large_jobs() -> Iterator[Job]:
    minute = {"target_gap": 0.005, "time_limit": 60}
    for name, goal in GOALS.items():
        first, second = f"{name} seed 0", f"{name} seed 1"
        yield job("large", first, 3, **minute)
        yield job("weight", first, 3, normal_weight=0.8, **minute)
        for solver in ("highs", "scip"):
            yield job("large", first, 3, "ccg-ddu", solver=solver, **minute)
        yield job("again", second, 3, model="ro", target_gap=goal, time_limit=60)
        for gamma in (1, 5):
            yield job("gammas", first, gamma, **minute)
    for name, most in (("regions seed 0", 6), ("cornuejols-50 seed 0", 12)):
        for rule in ({"max_sites": most}, {"routes": 10}):
            yield job("rules", name, 2, target_gap=0.02, time_limit=60, **rule)
    for name in ("300x1000", "cornuejols-300", "cornuejols-1000"):
        yield job("huge", f"{name} seed 0", 2, target_gap=0.005, time_limit=20)


def load(job: Job) -> rbo.Instance:
    if job["instance"].startswith("us-"):
        return rbo.read_instance(DATA / "table3" / job["instance"])
    name, seed = job["instance"].split(" seed ")
    if name in networks.FAMILIES:
        return networks.network(name, int(seed), job.get("routes"))
    return rbo.paper_instance(*map(int, name.split("x")), seed=int(seed))


def solve(instance: rbo.Instance, job: Job) -> dict[str, Any]:
    keys = "model", "method", "solver", "time_limit", "max_sites", "normal_weight"
    options = {key: job[key] for key in keys if key in job}
    result = rbo.solve(instance, job["gamma"], gap=job["target_gap"], progress=False, **options)
    answer = {key: getattr(result, key) for key in ("status", "total_cost", "lower_bound", "gap")}
    answer |= {"size": "{1} × {0}".format(*instance.cost.shape), "opened": len(result.open)}
    if job["part"] == "large":
        history = result.history
        seconds = (history.master_seconds + history.subproblem_seconds).cumsum()
        steps = zip(seconds.round(2), history.lower_bound.round(1), history.upper_bound.round(1))
        answer["trace"] = list(steps)
    return answer


def measure(job: Job) -> dict[str, Any]:
    """Runs in its own process. Imports and reading are not timed, except for the command."""
    method, gamma = job["method"], job["gamma"]
    if method == "command":
        start = time.perf_counter()
        subprocess.check_output([sys.executable, "-m", "rbo_flp", "solve", f"--gamma={gamma}"])
        return {"seconds": round(time.perf_counter() - start, 4)}
    if method in ("pyomo", "rsome"):
        import peers
    else:
        compile_all()
        loaded = {"sweep": "screen", "auto": "branch-cut"}.get(method, method)
        rbo.solve(rbo.paper_instance(2, 2), 0, method=loaded, solver=job["solver"])
        rbo.sweep(rbo.paper_instance(2, 2), [0])
    instance = load(job)
    before, start = _peak_megabytes(), time.perf_counter()
    if method in ("pyomo", "rsome"):
        answer = {"total_cost": getattr(peers, f"with_{method}")(instance, gamma)}
    elif method == "sweep":
        answer = {"total_cost": rbo.sweep(instance, range(gamma + 1)).total_cost.iloc[-1]}
    else:
        answer = solve(instance, job)
    seconds, peak = round(time.perf_counter() - start, 4), _peak_megabytes()
    return answer | {
        "seconds": seconds,
        "peak_mb": round(peak),
        "added_mb": round(peak - before, 1),
    }


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def check(rows: list[Job]) -> None:
    """Known optima must be met, and no method's bound may exceed another's cost."""
    with open(ROOT / "tests/cases/expected.csv") as file:
        known = {(c, m, g): cost for c, m, g, cost in csv.reader(file)}
    rows = [row for row in rows if "total_cost" in row and row["part"] not in ("rules", "weight")]
    solved = [((row["instance"], row["model"], str(row["gamma"])), row) for row in rows]
    for key, row in solved:
        bound = max(other.get("lower_bound", 0) for same, other in solved if same == key)
        error = abs(row["total_cost"] / float(known.get(key, row["total_cost"])) - 1)
        if bound > row["total_cost"] * (1 + 1e-7) or error > (
            1e-4 if row["method"] == "rsome" else 1e-8
        ):
            raise SystemExit(f"Wrong answer: {row}")


def run(job: Job) -> Job:
    command = [sys.executable, __file__, "--job", json.dumps(job)]
    return job | json.loads(subprocess.check_output(command).splitlines()[-1])


def compare_weights(rows: list[Job]) -> None:
    """A weight on the normal year should leave no gap wider. Gaps within the goal count as it."""
    reached = {
        (part_of(row), row["instance"]): max(row["gap"], row["target_gap"])
        for row in rows
        if part_of(row) in ("large", "weight")
    }
    for (part, name), gap in reached.items():
        if part == "weight" and (plain := reached.get(("large", name))):
            verdict = "WIDER" if gap > plain else "no wider"
            print(f"{name}: {gap:.2%} with the weight, {plain:.2%} without: {verdict}")


def main() -> None:
    listing = [f"  {name:10} {minutes:4} min  {what}" for name, (minutes, what) in PARTS.items()]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["parts:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="in this order; default: all")
    parser.add_argument("--out", type=Path, default=DATA / "recorded" / "speed.jsonl")
    parser.add_argument("--job", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.job:
        return print(json.dumps(measure(json.loads(args.job))))
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no part is called {', '.join(unknown)}; the parts are {', '.join(PARTS)}")

    from rbo_flp.book.timings.records import Record, machine

    record, here = Record(args.out), machine()
    if record.about and any(record.about[key] != here[key] for key in ("machine", "versions")):
        parser.error(f"{args.out} is from another machine or versions; delete it, or use --out")
    compile_all()  # into the cache, since compiling in a job would count towards its memory
    for part, job in product(args.parts or PARTS, list(chain(small_jobs(), large_jobs()))):
        if part_of(job) == part:
            row = run(job) | {"date": here["date"]}
            record.set_aside(lambda old, job=job: job.items() <= old.items())
            record.add(row, "python benchmarks/speed.py")
            print({key: value for key, value in row.items() if key != "trace"}, flush=True)
    check(record.rows)
    compare_weights(record.rows)
    print("All answers agree.")


if __name__ == "__main__":
    main()
