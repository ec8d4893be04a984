"""read_instance: from a planner's tables to an Instance, or to one message and its cure."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.read import advice, native, notes, orlib
from rbo_flp.read.advice import Options, Placeholder, Problem, Unreadable
from rbo_flp.read.assembly import Attempt
from rbo_flp.read.names import TABLES
from rbo_flp.read.request import Request
from rbo_flp.read.routes import without_markers
from rbo_flp.read.sources import Sources, existing, is_workbook

MOST_ATTEMPTS = 30


def read_instance(
    source: str | PathLike[str] | None = None,
    *,
    facilities: Any = None,
    customers: Any = None,
    costs: Any = None,
    columns: Mapping[str, str | int] | None = None,
    fixed_cost: float | None = None,
    capacity: float | None = None,
    penalty: float | None = None,
    cost_per_km: float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    demand: float | None = None,
    no_route: float | str | Iterable[float | str] | None = None,
    max_distance: float | None = None,
    blank: Mapping[str, float | str] | None = None,
    scale: Mapping[str, float] | None = None,
    distance_unit: str | None = None,
    whole_demand_costs: bool = False,
    degrees_west: bool = False,
    skip_rows: Mapping[str, int | Iterable[int]] | None = None,
    ignore_unknown_ids: bool = False,
    loose_ids: bool = False,
    where: Mapping[str, Any] | None = None,
    add_demands: bool = False,
) -> Instance:
    """Read a network. ``instance.notes`` says what was read from where, and warns.

    If it cannot be read, one :class:`InputError` lists every problem, and ends with a call that
    settles them.

    Args:
        source: a folder, an ``.xlsx`` workbook, one table of all places, or an OR-Library file.
        facilities: a DataFrame, a file, a sheet of `source`, or ``"book.xlsx#Sheet"``.
        customers: the same.
        costs: the same, or ``"coordinates"`` to use no table.
        columns: the column for a field, by name or by position from 1, such as
            ``{"fixed_cost": "Rent", "customers.id": 2, "demand": "Q1+Q2"}``.
        fixed_cost: one value for every site; supplies or overrides the column.
        capacity: the same.
        penalty: one value for every customer.
        cost_per_km: the cost of moving one unit over one km.
        decimal: ``"."`` or ``","``, where the numbers do not show it.
        encoding: the code page of files that are not Unicode.
        demand: one value for every customer.
        no_route: costs or distances of this value or more are no routes (0 or less: of just this
            value); ``"blank"`` for blank cells and absent pairs; another word for cells that hold
            it; or a list of these.
        max_distance: in km; longer routes do not exist.
        blank: what a field's blank cells mean, such as ``{"capacity": "unlimited", "demand": 0}``.
        scale: a factor for a field, such as ``{"capacity": 1000}``.
        distance_unit: ``"km"``, ``"m"`` or ``"mi"``, where no header says.
        whole_demand_costs: the costs are for a customer's whole demand, not for one unit.
        degrees_west: positive longitudes are west.
        skip_rows: rows to leave out of a file or sheet, such as ``{"customers": [42]}``.
        ignore_unknown_ids: leave out costs whose site or customer is in no other table.
        loose_ids: ids may differ between tables in accents, spaces and leading zeros.
        where: the rows to keep of each table that has the column, such as ``{"Year": 2026}``.
        add_demands: add up the demands in all the rows of one customer.
    """
    options = {name: value for name, value in locals().items() if value is not False}
    del options["source"]
    request = Request(options)
    path = None if source is None else existing(source)
    if saved := _saved(path, request):
        return saved
    single = path and not path.is_dir() and not is_workbook(path)
    sources = None if path and single and orlib.is_orlib(path) else Sources(path, request)

    # Follow our own advice until nothing is left, so that the advice is complete and works.
    problems: list[Problem] = []
    faults: list[Problem] = []
    for _ in range(MOST_ATTEMPTS):
        request = Request(options, problems)
        attempt = Attempt(sources, request) if sources else None
        faults = attempt.faults if attempt else []
        try:
            instance = attempt.instance() if attempt else _or_library(Path(path or ""), request)
        except InputError as error:
            problem = error if isinstance(error, Problem) else Problem(str(error))
            if earlier := [p for p in problems if str(p) == str(problem)]:
                earlier[0].advice = {}  # it did not help
                break
            problems.append(problem)
            if not problem.advice:
                break
        else:
            if instance and not problems:
                return instance
            break
    raise _unreadable([*problems, *faults], source, options)


def _saved(path: Path | None, request: Request) -> Instance | None:
    reinterpreted = request.needs_tables or request.whole_demand_costs or request.degrees_west
    if reinterpreted or (path and not path.is_dir()):
        return None
    instance = native.read_saved(path, request)
    return instance and _with_options(instance.replace(**request.values), request)


def _or_library(path: Path, request: Request) -> Instance:
    if request.tables or request.needs_tables:
        raise InputError(
            f"{path} is an OR-Library file, which has no tables, columns or distances."
        )
    data: dict[str, Any] = orlib.read_orlib(path, request.values.get("capacity")) | request.values
    if "penalty" not in data:
        text = f"{path}: OR-Library files hold no penalty. Give one with --penalty."
        raise Problem(text, penalty=Placeholder("PENALTY"))
    request.whole_demand_costs = True  # as the format has them
    return _with_options(Instance(**data), request)


def _with_options(instance: Instance, request: Request) -> Instance:
    """The missing routes and the notes, for a format that leaves nothing to work out."""
    instance = instance.replace(cost=without_markers(instance.cost, request))
    return instance.replace(notes=notes.of_fixed_format(instance, request))


def _unreadable(problems: list[Problem], source: Any, options: Options) -> Unreadable:
    def shown(value: Any) -> str:
        if isinstance(value, Mapping):
            items = (f"{k!r}: {shown(v)}" for k, v in value.items() if v is not None)
            return f"{{{', '.join(items)}}}"
        return repr(str(value) if isinstance(value, PathLike) else value)

    arguments = [shown(source)] * (source is not None)
    for name, value in advice.advised(options, problems).items():
        is_frame = name in TABLES and not isinstance(value, str | PathLike | Placeholder)
        arguments.append(f"{name}={name if is_frame else shown(value)}")
    error = Unreadable(advice.message(problems, f"read_instance({', '.join(arguments)})"))
    error.problems = problems
    return error
