"""What an empty cache of machine code costs. It takes under three minutes.

    python benchmarks/cold.py [--against CHECKOUT]

Each job runs in a new process, in turns with an empty cache and a full one, and the wall time of
the whole process counts. The target is a ratio of at most 2. With `--against`, this checkout and
another take turns too, both with full caches. There the target is a ratio of 1.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from rbo_flp.book.timings.records import machine
from rbo_flp.resources import ROOT

TURNS = 3
DEPOTS = ROOT / "data" / "example" / "depots.xlsx"
FIRST_JOBS = {
    "README's example": f"rbo.solve(rbo.read_instance({str(DEPOTS)!r}, cost_per_km=1.2), 1)",
    "10 × 40, Γ = 2": "rbo.solve(rbo.paper_instance(10, 40, seed=27), 2)",
    "risk chapter": f"import runpy; runpy.run_path({str(ROOT / 'notebooks' / 'risk.py')!r})",
}
LONGER_JOBS = {
    "300 solves of 6 × 40": "for k in range(300): rbo.solve(rbo.paper_instance(6, 40, seed=k), 2)",
    "20 × 30, Γ = 3": "rbo.solve(rbo.paper_instance(20, 30, seed=27), 3)",
    "30 × 40, Γ = 2": "rbo.solve(rbo.paper_instance(30, 40, seed=27), 2)",
}
COMPILE_ALL = "from rbo_flp.engine.second_stage.compiled import compile_all; compile_all()"


def seconds(code: str, checkout: Path, scratch: str, cache: str | None = None) -> float:
    """Of a process that runs `code`. With no `cache` named, it gets an empty one."""
    folder = Path(scratch, cache or mkdtemp(dir=scratch))
    settings = {"PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(folder), "MPLBACKEND": "agg"}
    command = [sys.executable, "-c", f"import rbo_flp as rbo\n{code}"]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=scratch, env=os.environ | settings, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - start


def compare(jobs: dict[str, str], runners: dict[str, Callable[[str], float]]) -> None:
    """Print each job's median time under two runners, and the median ratio within a turn."""
    print(f"\n{'':22}", *(f"{name:>12}" for name in [*runners, "ratio"]))
    for job, code in jobs.items():
        turns = [[run(code) for run in runners.values()] for _ in range(TURNS)]
        times = (f"{statistics.median(column):10.2f} s" for column in zip(*turns))
        ratio = statistics.median(first / second for first, second in turns)
        print(f"{job:22}", *times, f"{ratio:12.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="such as a release")
    other = parser.parse_args().against
    if other and not (other / "rbo_flp").is_dir():
        parser.error(f"{other} has no folder rbo_flp.")
    print(*machine().values(), sep="; ")

    with TemporaryDirectory() as scratch:
        cold = partial(seconds, checkout=ROOT, scratch=scratch)
        warm = partial(cold, cache="here")
        theirs = partial(cold, checkout=(other or ROOT).resolve(), cache="there")
        with ThreadPoolExecutor() as pool:  # filling the caches is not timed
            filling = [pool.submit(warm, COMPILE_ALL)]
            if other:
                filling.append(pool.submit(theirs, "\n".join(LONGER_JOBS.values())))
            for job in filling:
                job.result()
        compare(FIRST_JOBS, {"empty cache": cold, "full cache": warm})
        if other:
            compare(LONGER_JOBS, {"this": warm, "the other": theirs})


if __name__ == "__main__":
    main()
