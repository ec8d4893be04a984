"""The options that describe the input: declaring them, reading by them, and advising on them."""

import argparse
import inspect
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rbo_flp.cli import values
from rbo_flp.cli.overview import overview
from rbo_flp.output.instances import tables_in
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.labels import split_ids
from rbo_flp.problem.recipe import BOOK_SEED, paper_instance
from rbo_flp.read import reading, wording
from rbo_flp.read.build.values import read_values
from rbo_flp.read.guess.fixed_formats import plan_of
from rbo_flp.read.messages import Arguments, Cure, Placeholder, Question, advised, merged
from rbo_flp.read.options import Options
from rbo_flp.read.plan import FURTHER, KM_IN, VALUES
from rbo_flp.results.notes import SITE_RULES, unheeded
from rbo_flp.results.wording import printable

KEYWORDS = list(inspect.signature(reading.read_instance).parameters)[1:]
BY_FIELD = ("columns", "scale", "blank", "where")


def add_options(command: argparse.ArgumentParser) -> None:
    add: Callable[..., Any] = command.add_argument_group("where the data is").add_argument
    add(
        "input",
        nargs="?",
        metavar="INPUT",
        help="a folder, workbook or OR-Library file (default: the book's instance)",
    )
    for table in ("facilities", "customers", "costs"):
        add(f"--{table}", metavar="FILE", help=f"the {table}: a file, a sheet, or FILE.xlsx#SHEET")
    add(
        "--column",
        action="append",
        type=values.column,
        metavar="FIELD=NAME",
        dest="columns",
        help="a field's column, by name or position, such as customers.id=2 or demand=Q1+Q2",
    )
    add(
        "--skip-rows",
        action="append",
        type=values.skipped_rows,
        metavar="SHEET=ROWS",
        help="rows to leave out, such as customers.csv=2,40-42",
    )
    purpose = "keep only these rows of each table that has the column, such as Year=2026"
    add("--where", action="append", type=values.pair, metavar="COLUMN=VALUE", help=purpose)
    flag = partial(add, action="store_true", default=None)
    flag("--add-demands", help="add up the demands in all the rows of one customer")
    flag("--ignore-unknown-ids", help="leave out costs whose site or customer is in no other table")
    flag("--loose-ids", help="ids may differ in accents, spaces and leading zeros")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="for files that are not Unicode, such as cp1250")

    add = command.add_argument_group("what the data means").add_argument
    number = partial(add, type=values.number, metavar="X")
    number("--penalty", help="cost of a unit of unmet demand, for every customer")
    number("--demand", help="demand of every customer")
    number("--fixed-cost", help="fixed cost of every site")
    number("--capacity", type=values.capacity, help="capacity of every site, or unlimited")
    number("--cost-per-km", help="cost of moving one unit one km, for coordinates or distances")
    add("--distance-unit", choices=tuple(KM_IN), help="the table holds distances in this unit")
    number("--max-distance", metavar="KM", help="longer routes do not exist")
    add(
        "--no-route",
        action="append",
        type=values.no_route,
        metavar="VALUE",
        help="no routes: costs of VALUE or more, a word such as M, or blank (and absent pairs)",
    )
    by_field = partial(add, action="append", type=values.field_value, metavar="FIELD=X")
    by_field("--blank", help="what blank cells mean, such as capacity=unlimited or demand=0")
    by_field("--scale", help="multiply a field, such as capacity=1000")
    flag = partial(add, action="store_true", default=None)
    flag("--whole-demand-costs", help="costs are for a customer's whole demand, not for one unit")
    flag("--degrees-west", help="positive longitudes are west")
    flag("--degrees-south", help="positive latitudes are south")


def read(args: argparse.Namespace, ask_for_gamma: str | None = None) -> Instance:
    """The input of a command that solves. `ask_for_gamma` joins any message about the files."""
    cure = Cure("Add", gamma=Placeholder("GAMMA"))
    plan, numbers, instance = _read(args, [Question(ask_for_gamma, cure)] if ask_for_gamma else [])
    if priority := plan.field("priority"):
        args.priorities = numbers[priority].tolist()
    if groups := plan.rosters["facilities"].groups:
        args.groups = list(groups)
    # A warning that offers a rule has done its job once it is followed, or if it cannot be.
    rules = {name: () if name in args else instance.facility_ids for name in SITE_RULES}
    instance = instance.replace(notes=unheeded(instance.notes, rules | site_lists(args, instance)))
    for note in instance.notes if getattr(args, "json", False) else ():  # else in the summary
        print(printable(note), file=sys.stderr)
    return instance


def check(args: argparse.Namespace) -> str:
    return overview(_read(args, []))


def site_lists(args: argparse.Namespace, instance: Instance) -> dict[str, list[str]]:
    known = set(instance.facility_ids)
    return {
        name: [site for text in getattr(args, name) for site in split_ids(text, known)]
        for name in (*SITE_RULES, "open", "fail")
        if getattr(args, name, None) is not None
    }


def files(args: argparse.Namespace) -> list[Path]:
    """All that may have been read, and so must not be written over."""
    named = (args.input, args.facilities, args.customers, args.costs)
    paths = [Path(path).expanduser() for path in named if path]
    return [file for path in paths for file in (tables_in(path) if path.is_dir() else [path])]


def _read(args: argparse.Namespace, others: list[Question]) -> reading.Reading:
    """The `others` are about the rest of the command, and belong in the same message."""
    given = {name: getattr(args, name, None) for name in (*KEYWORDS, *FURTHER)}
    options = {name: value for name, value in given.items() if value is not None}
    options |= {name: dict(options[name]) for name in BY_FIELD if name in options}
    for sheet, rows in options.pop("skip_rows", ()):
        options = merged(options, {"skip_rows": {sheet: rows}})
    found: reading.Reading | None
    questions: list[Question]
    if args.input is None and options.keys() <= set(VALUES):
        found, questions = _books_instance(Options(options)), []
    else:
        found, questions = reading.read(args.input, options, wording.FLAGS)
    if found and not others:
        return found
    questions += others
    command = _command(args.typed, options, questions)
    raise InputError(wording.message(questions, wording.FLAGS, command))


def _books_instance(options: Options) -> reading.Reading:
    note = f"None was given, so this is the book's instance: paper_instance(seed={BOOK_SEED})."
    instance = paper_instance(seed=BOOK_SEED).replace(**options.values, notes=[note])
    plan = plan_of(instance, "the book", options)
    return reading.Reading(plan, read_values(plan, []), instance)


def _command(typed: list[str], options: Arguments, questions: list[Question]) -> str:
    """The command as it was typed, with the advised options in place of any earlier ones."""
    changed = dict.fromkeys(name for question in questions for name in question.advice)
    flags, words, kept = set(map(wording.flag, changed)), iter(typed), []
    for word in words:
        if word in flags:
            next(words, None)
        elif word.partition("=")[0] not in flags:
            kept.append(word)
    new = advised(options, questions)
    added = wording.flag_words({name: new[name] for name in changed if name in new})
    end = kept.index("--") if "--" in kept else len(kept)
    return " ".join(map(wording.quoted, [*kept[:end], *added, *kept[end:]]))
