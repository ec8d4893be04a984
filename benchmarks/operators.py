"""Record the two long runs of the chapter on operators.

python benchmarks/operators.py costs   planning for one operator and meeting another
python benchmarks/operators.py speed   screen under each operator, and tradeoff; on an idle machine
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd
from tqdm import tqdm

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.timings.records import FOLDER, Record, pack
from rbo_flp.engine.second_stage.compiled import compile_all

GAMMA = 2
DRAWS = {(6, 40): 200, (10, 40): 100, (14, 30): 30}
TIMED_DRAWS = {(10, 40): 10, (20, 30): 3}
TIME_LIMIT = 60


def costs() -> None:
    tables = []
    for (sites, customers), draws in DRAWS.items():
        for seed in tqdm(range(draws), f"{sites} sites"):
            draw = rbo.paper_instance(sites, customers, seed)
            table = book.cross_operators(draw, GAMMA, book.four_operators(draw))
            tables.append(table.assign(size=f"{sites}x{customers}", seed=seed))
    pack(pd.concat(tables), "operators", "python benchmarks/operators.py costs")


def jobs(draw: rbo.Instance) -> Iterator[tuple[str, Callable[[], bool]]]:
    """Each returns whether it finished its proof."""
    common: dict[str, Any] = {"gamma": GAMMA, "time_limit": TIME_LIMIT, "progress": False}

    def solved(**asked: Any) -> bool:
        return rbo.solve(draw, method="screen", **common, **asked).status == "optimal"

    for name, operator in book.four_operators(draw).items():
        yield name, partial(solved, operator=operator)
    sites = draw.facility_ids
    yield "events", partial(solved, events={f"event {k}": sites[k::5] for k in range(5)})
    yield "tradeoff", lambda: rbo.tradeoff(draw, **common).attrs["proven"]


def speed() -> None:
    compile_all()
    rows = []
    for (sites, customers), draws in TIMED_DRAWS.items():
        for seed in range(draws):
            for name, job in jobs(rbo.paper_instance(sites, customers, seed)):
                start, proven = time.perf_counter(), job()
                row = {"size": f"{sites}x{customers}", "seed": seed, "job": name}
                rows.append(row | {"seconds": time.perf_counter() - start, "proven": proven})
                print(rows[-1], flush=True)
    path = FOLDER / "operators-speed.jsonl"
    path.unlink(missing_ok=True)
    record = Record(path)
    for row in rows:
        record.add(row | {"time_limit": TIME_LIMIT}, "python benchmarks/operators.py speed")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=("costs", "speed"))
    {"costs": costs, "speed": speed}[parser.parse_args().part]()
