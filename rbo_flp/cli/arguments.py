"""The command line's options and help."""

import argparse
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from rbo_flp.cli import inputs, players, teaching, values
from rbo_flp.engine.search.options import METHODS
from rbo_flp.problem.question import MODELS

Parser = argparse.ArgumentParser


def parser() -> Parser:
    top = Parser(
        prog="rbo-flp", description="Where to open facilities when up to Γ of them may fail."
    )
    top.add_argument("--version", action="version", version=_version())
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> Parser:
        # Abbreviations would stop working whenever an option is added.
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    solve = command("solve", "Find the design with the least worst-case cost.")
    _add_one_question(solve)
    _add_search(solve, gap=1e-3)
    add = solve.add_argument
    add(
        "--formulation",
        choices=("compact", "kkt"),
        default="compact",
        help="for C&CG; kkt is our reconstruction of the paper's (default: compact)",
    )
    add("--solver", default="highs", metavar="NAME", help="for C&CG, such as scip (default: highs)")
    _add_rules(solve, lists=False)

    evaluate = command("evaluate", "Give the worst case of a design, or the effect of a failure.")
    add = partial(evaluate.add_argument, action="append", metavar="A,B")
    add("--open", required=True, help="the open sites")
    add("--fail", help="fail these sites or events, in place of the worst case")
    add("--protected", help="sites that cannot fail")
    _add_one_question(evaluate)

    sweep = command("sweep", "Show what each level of protection, or each further site, costs.")
    add = partial(sweep.add_argument, metavar="LIST")
    add(
        "--gammas",
        "--gamma",
        type=values.counts,
        help="such as 0-3 or 0,2,4 (default: 0 to 6; to 3 past 24 sites; 1 if a limit varies)",
    )
    add("--penalties", type=values.numbers, help="repeat for each, such as 5,10,20")
    sweep.add_argument("--model", choices=MODELS, help="one model only")
    _add_search(sweep, gap=0.0)
    _add_rules(sweep, lists=True)

    tradeoff = command("tradeoff", "Weigh the cost of a normal year against the worst case.")
    _add_one_question(tradeoff)
    _add_search(tradeoff, gap=0.0)
    _add_rules(tradeoff, lists=False)

    for each in (solve, evaluate):
        purpose = "rank the open sites by what protecting each would save"
        each.add_argument("--rank-protection", action="store_true", help=purpose)
    for each in (solve, sweep):
        purpose = "minimise W × the normal year + (1 − W) × the worst case (default: 0)"
        each.add_argument("--normal-weight", type=values.number, metavar="W", help=purpose)
    for each in (solve, evaluate, sweep, tradeoff):
        players.add_options(each)
        add = each.add_argument
        add("--time-limit", type=float, metavar="S", help="seconds for each solve")
        add("--json", action="store_true", help="print one JSON object and nothing else")
        add("--out", type=Path, metavar="DIR", help="save the result, with a picture, here")
        inputs.add_options(each)

    check = command("check", "Show what was read from where, and any warnings, without solving.")
    inputs.add_options(check)
    template = command("template", "Write a small workbook to fill in.")
    template.add_argument("file", type=Path, metavar="FILE.xlsx", help="a name not yet in use")
    _add_book(command("book", "Run the notebooks and build the book."))
    teaching.add_commands(command)
    return top


def _version() -> str:
    try:
        return version("rbo-flp")
    except PackageNotFoundError:  # python -m rbo_flp, in a clone
        return "not installed"


def _add_one_question(command: Parser) -> None:
    add = command.add_argument
    add("--gamma", type=int, metavar="G", help="the most sites that can fail")
    purpose = "the operator serves all it can (rbo, the default) or minimises cost (ro)"
    add("--model", choices=MODELS, default="rbo", help=purpose)


def _add_search(command: Parser, gap: float) -> None:
    add = command.add_argument
    add("--method", choices=METHODS, default="auto", help="default: auto, the fastest for the size")
    purpose = f"relative gap to stop at; 0 is exact (default: {gap:g})"
    add("--gap", type=float, default=gap, metavar="X", help=purpose)


def _add_rules(command: Parser, lists: bool) -> None:
    varying = "One limit may have several values, such as 1-5 or 2,4." if lists else None
    add = command.add_argument_group("rules", varying).add_argument
    sites = partial(add, action="append", metavar="A,B")
    sites("--keep-open", help="sites that must stay open")
    sites("--keep-closed", help="sites that may not open")
    sites("--protected", help="sites that cannot fail; they need not open")
    count = partial(add, type=values.counts if lists else int, metavar="N")
    count("--min-sites", help="open at least this many sites")
    count("--max-sites", help="open at most this many sites")
    if lists:
        count("--n-sites", help="open exactly this many sites")
    amount = values.numbers if lists else values.number
    add(
        "--budget", type=amount, metavar="X", help="the most that open sites' fixed costs may total"
    )


def _add_book(command: Parser) -> None:
    add = command.add_argument
    add("--out", type=Path, metavar="DIR", help="where the HTML goes (default: _build/html)")
    add(
        "--only",
        action="append",
        default=[],
        metavar="NOTEBOOK",
        help="run just this notebook, such as risk, and build no HTML",
    )
    add(
        "-p",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        dest="parameters",
        help="set a parameter in the notebooks that declare it, such as -p seed 7",
    )
