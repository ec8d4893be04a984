"""What each command does. Each returns its exit status."""

import json
import os
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rbo_flp as rbo
from rbo_flp.cli import inputs, players
from rbo_flp.cli.console import solver_output_to_stderr
from rbo_flp.cli.teaching import assignments, lab  # noqa: F401
from rbo_flp.output import saving
from rbo_flp.output.template import write_template
from rbo_flp.output.writing import write_files
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.question import MODELS
from rbo_flp.results import summary
from rbo_flp.results.wording import as_flags
from rbo_flp.sweeps import usual_gammas

LIMITS = ("min_sites", "max_sites", "n_sites", "budget")
SEARCH = ("method", "gap", "formulation", "solver", "time_limit")
ASK_FOR_GAMMA = "Say how many sites can fail at once, as with --gamma 1."


def solve(args: Namespace) -> int:
    instance = _instance(args, ASK_FOR_GAMMA if args.gamma is None else None)
    with _solving():
        result = rbo.solve(instance, args.gamma, model=args.model, **_keywords(args, instance))
    return _report(args, result)


def evaluate(args: Namespace) -> int:
    ask = "Give --gamma for the worst case, or --fail for a named failure."
    instance = _instance(args, ask if args.gamma is None and args.fail is None else None)
    with _solving():
        keywords = _keywords(args, instance)
        result = rbo.evaluate(instance, gamma=args.gamma, model=args.model, **keywords)
    return _report(args, result)


def sweep(args: Namespace) -> int:
    instance = _instance(args)
    varied = any(len(getattr(args, limit) or ()) > 1 for limit in LIMITS)
    with _solving():
        table = rbo.sweep(
            instance,
            args.gammas or usual_gammas(instance, varied),
            models=args.model or MODELS,
            penalties=args.penalties,
            **_keywords(args, instance),
        )
    if args.json:
        print(json.dumps(saving.sweep_document(table, instance)), flush=True)
    else:
        print(summary.sweep_as_text(table, instance.notes, instance), flush=True)
    if args.out:
        _save(args, saving.sweep_files(table, instance))
    return 0


def tradeoff(args: Namespace) -> int:
    instance = _instance(args, ASK_FOR_GAMMA if args.gamma is None else None)
    with _solving():
        table = rbo.tradeoff(instance, args.gamma, model=args.model, **_keywords(args, instance))
    if args.json:
        print(json.dumps(saving.tradeoff_document(table, instance)), flush=True)
    else:
        print(summary.tradeoff_as_text(table, instance.notes, instance), flush=True)
    if args.out:
        _save(args, saving.tradeoff_files(table, instance))
    return 0


def check(args: Namespace) -> int:
    print(inputs.check(args))
    return 0


def template(args: Namespace) -> int:
    write_template(args.file.expanduser())
    print(f"Wrote {args.file}. Put your own rows in it, and try it with rbo-flp check.")
    return 0


def book(args: Namespace) -> int:
    from rbo_flp.book.publish.build import build

    return build(args.out, args.only, dict(args.parameters))


def _instance(args: Namespace, ask_for_gamma: str | None = None) -> rbo.Instance:
    if args.out:
        args.out = args.out.expanduser()
        _check_writable(args.out)
    return inputs.read(args, ask_for_gamma)


def _keywords(args: Namespace, instance: rbo.Instance) -> dict[str, Any]:
    """Those options of this command that the Python function takes under the same name."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    plain = {name: given[name] for name in (*LIMITS, *SEARCH, "normal_weight") if name in given}
    return plain | inputs.site_lists(args, instance) | players.keywords(args, instance)


@contextmanager
def _solving() -> Iterator[None]:
    """The solver's messages name Python's keywords; here they are options."""
    try:
        with solver_output_to_stderr():
            yield
    except InputError as error:
        raise InputError(as_flags(str(error))) from None


def _check_writable(folder: Path) -> None:
    """Before the solve, which may take an hour. Only trying tells, on a network drive."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"--out needs a folder, but a file is in the way of {folder}.")
    try:
        with tempfile.TemporaryDirectory(dir=nearest, prefix=".rbo-flp") as trial:
            missing = [part for part in folder.relative_to(nearest).parts if part != ".."]
            Path(trial, *missing).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--out: cannot write to {folder}: {error.strerror}.") from None


def _report(args: Namespace, result: rbo.Result) -> int:
    if not args.json:
        print(result, flush=True)
    ranking = None
    try:
        if args.rank_protection:
            with _solving():
                ranking = rbo.rank_protection(result, time_limit=args.time_limit)
    finally:  # the result may have taken an hour, so a failed ranking must not lose it
        if args.json:
            extra = {} if ranking is None else {"protection": saving.records(ranking)}
            print(json.dumps(result.to_dict() | extra), flush=True)
        elif ranking is not None:
            print(summary.ranking_as_text(ranking, result.instance), flush=True)
        if args.out:
            _save(args, saving.result_files(result, ranking, args.time_limit))
    return 0


def _save(args: Namespace, files: dict[str, bytes]) -> None:
    write_files(args.out, files, inputs.files(args))
    print(f"Saved in {args.out}: {', '.join(files)}", file=sys.stderr)
