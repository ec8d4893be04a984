"""Record the timings of the chapter on Table 3. Use a machine that is otherwise idle.

Each part resumes where it stopped, and a part that is cut short leaves only complete pairs.
Timings of other code, another machine or another limit are moved to a `.old` file.
"""

import argparse
from pathlib import Path

from rbo_flp.book.timings import ddu, presolve, table3

# For each part: its expected minutes, and what it measures.
PARTS = {
    "table": (17, "Table 3's 15 cases, by screen and by C&CG in both formulations"),
    "ladder": (14, "whole runs on many small draws: plain, with DDU, and shuffled"),
    "subproblem": (4, "the kkt subproblem alone, on each installed solver"),
}


def measure(part: str, folder: Path, quick: bool, time_limit: float | None) -> None:
    minutes = PARTS[part][0]
    if part == "ladder":
        draws = {"4x10": 6, "5x15": 2} if quick else ddu.DRAWS
        ddu.measure(folder / ddu.LADDER.name, draws, time_limit or ddu.TIME_LIMIT, minutes)
    elif part == "subproblem":
        count, limit = 2 if quick else presolve.DRAWS, time_limit or presolve.TIME_LIMIT
        presolve.measure(folder / presolve.RECORDED.name, count, limit, minutes)
    else:
        limit = time_limit or (0.5 if quick else table3.TIME_LIMIT)
        table3.measure(folder / table3.RECORDED.name, limit)


def main() -> None:
    listing = [f"  {name:12} {minutes:2} min  {what}" for name, (minutes, what) in PARTS.items()]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(["parts:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    parser.add_argument("--folder", type=Path, help="for the records; default: the book's own")
    parser.add_argument("--out", type=Path, help="record the part `table` in this file")
    parser.add_argument("--time-limit", type=float, help="seconds for each solve")
    parser.add_argument("--quick", action="store_true", help="a tiny trial, saved in outputs/")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {', '.join(unknown)}; the parts are {', '.join(PARTS)}")
    if arguments.out and (arguments.parts or arguments.quick):
        parser.error("--out is for the table alone; with a part or --quick, use --folder")

    if arguments.out:
        record = table3.measure(arguments.out, arguments.time_limit or table3.TIME_LIMIT)
        print(record.table().to_string())
        return
    folder = arguments.folder or (Path("outputs") if arguments.quick else table3.RECORDED.parent)
    for part in arguments.parts or PARTS:
        minutes, what = PARTS[part]
        print(f"{part}: {what}. About {1 if arguments.quick else minutes} min.", flush=True)
        measure(part, folder, arguments.quick, arguments.time_limit)
    print(f"The records are in {folder}.")


if __name__ == "__main__":
    main()
