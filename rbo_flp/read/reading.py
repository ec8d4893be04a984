"""read_instance: from a planner's tables to an Instance, or to one message and its cure."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.read import review
from rbo_flp.read.build.instance import build
from rbo_flp.read.build.values import Values, read_values
from rbo_flp.read.guess.planning import Planner
from rbo_flp.read.messages import Arguments, Doubt, Log, Question, advised, faults
from rbo_flp.read.options import Options
from rbo_flp.read.plan import Plan
from rbo_flp.read.wording import PYTHON, Dialect, message, sentence

MOST_ATTEMPTS = 30


class Reading(NamedTuple):
    plan: Plan
    values: Values
    instance: Instance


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
    degrees_south: bool = False,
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
        scale: a factor for a field, such as ``{"capacity": 1000}``, in place of any conversion.
        distance_unit: ``"km"``, ``"m"`` or ``"mi"``, where no header says.
        whole_demand_costs: the costs are for a customer's whole demand, not for one unit.
        degrees_west: positive longitudes are west.
        skip_rows: rows to leave out of a file or sheet, such as ``{"customers": [42]}``.
        ignore_unknown_ids: leave out costs whose site or customer is in no other table.
        loose_ids: ids may differ between tables in accents, spaces and leading zeros.
        where: the rows to keep of each table that has the column, such as ``{"Year": 2026}``.
        add_demands: add up the demands in all the rows of one customer.
        degrees_south: positive latitudes are south.
    """
    options = {name: value for name, value in locals().items() if value is not False}
    del options["source"]
    reading, questions = read(source, options, PYTHON)
    if reading:
        return reading.instance
    path = [] if source is None else [repr(str(source))]
    call = ", ".join([*path, PYTHON.options(advised(options, questions))])
    command = f"read_instance({call.removesuffix(', ')})"
    raise InputError(message(questions, PYTHON, command))


def read(source: Any, typed: Arguments, dialect: Dialect) -> tuple[Reading | None, list[Question]]:
    """A reading, or else all the questions.

    We follow our own advice until no question is left, so that it is complete and works.
    """
    planner, asked = Planner(source), list[Question]()
    for _ in range(MOST_ATTEMPTS):
        log: Log = []
        try:
            options = Options(typed, asked)
            values = read_values(plan := planner.plan(options, log), log)
            if asked or faults(log):
                break
            instance = build(plan, values)
        except InputError as error:
            question = error if isinstance(error, Question) else Question(str(error))
            if earlier := [q for q in asked if q.text == question.text]:
                earlier[0].advice = {}  # it did not help
                break
            asked.append(question)
            if not question.advice:
                break
        else:
            log += review.notes(plan, values, instance, options)
            log.sort(key=lambda note: isinstance(note, Doubt))
            notes = dict.fromkeys([*plan.sources, *(sentence(note, dialect) for note in log)])
            return Reading(plan, values, instance.replace(notes=notes)), []
    return None, asked + faults(log)
