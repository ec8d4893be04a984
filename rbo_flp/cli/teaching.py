"""The commands for a class: `lab` and `assignments`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rbo_flp.cli import values

LAST_SEED = 99  # the checks are written for these; some draws make an exercise trivial


def add_commands(command: Callable[[str, str], ArgumentParser]) -> None:
    add = command("lab", "Open the chapters and the assignments in JupyterLab.").add_argument
    add("--out", type=Path, default="lab", metavar="DIR", help="where they go (default: lab)")
    add("options", nargs="*", help="for JupyterLab, after --, as in: lab -- --no-browser")

    add = command("assignments", "Write the assignments for each seed, and a key.").add_argument
    seeds = partial(values.counts, most=LAST_SEED)
    purpose = f"one for each student, from 0 to {LAST_SEED}, such as 1-30"
    add("--seeds", type=seeds, required=True, metavar="LIST", help=purpose)
    purpose = "just this chapter's, such as build_location"
    add("--only", action="append", default=[], metavar="NOTEBOOK", help=purpose)
    purpose = "where they go (default: assignments)"
    add("--out", type=Path, default="assignments", metavar="DIR", help=purpose)


def lab(args: Namespace) -> int:
    from rbo_flp.book.publish.build import require

    require("lab")
    from rbo_flp.book.publish.teaching import open_lab, write_lab

    out = args.out.expanduser()
    write_lab(out)
    open_lab(out, args.options)
    return 0


def assignments(args: Namespace) -> int:
    from rbo_flp.book.publish.build import require

    require("book")
    from rbo_flp.book.publish.teaching import write_assignments

    out = args.out.expanduser()
    write_assignments(out, sorted(set(args.seeds)), args.only)
    print(f"Give each student one folder of {out / 'students'}. The key is {out / 'key.csv'}.")
    return 0
