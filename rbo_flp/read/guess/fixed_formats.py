"""Formats that leave nothing to work out: OR-Library's, and the files that save_instance wrote."""

import re
from os import PathLike
from pathlib import Path

import numpy as np

from rbo_flp.output.instances import saved_instance, tables_in
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, check_size
from rbo_flp.read.grids import text
from rbo_flp.read.grids.files import is_workbook
from rbo_flp.read.guess.vocabulary import match
from rbo_flp.read.messages import Cure, Doubt, Log, Note, Placeholder, Question
from rbo_flp.read.options import Options
from rbo_flp.read.plan import DEGREES, ID_FIELD, PLANE, QUANTITIES, ROLES, Field, Plan, Roster

_NOT_TABLES = {"JSON": r'\A\s*(\{|\[\s*[\[{"])', "AMPL data": r"(?m)^\s*(param|set)\b[^;]*:="}


def fixed_plan(source: Path | None, options: Options, log: Log) -> Plan | None:
    if source is None or source.is_dir():
        changes = (options.need_tables, options.whole_demand_costs, *options.negated.values())
        return None if any(changes) else _saved(source, options, log)
    if is_workbook(source):
        return None
    data = text.read_bytes(source)
    content = text.decode(data, text.unicode_encoding(data) or "latin-1", str(source))
    for name, pattern in _NOT_TABLES.items():
        if re.search(pattern, content[:5000]):
            raise Question(
                f"{source} is {name}, which is not read. Save its sites, customers and costs as "
                "CSV files in one folder, or give the numbers to rbo_flp.Instance in Python."
            )
    is_orlib = re.match(r"\s*0*[1-9]\d{0,8}\s+0*[1-9]\d{0,8}\s", content)
    return _or_library(source, content, options, log) if is_orlib else None


def given_fields(options: Options) -> list[Field]:
    roles = {field: role for role, fields in QUANTITIES.items() for field in fields}
    return [Field(name, roles[name], "given", value=x) for name, x in options.values.items()]


def plan_of(instance: Instance, origin: str, options: Options) -> Plan:
    """For numbers that need no reading, but may be overruled."""
    fields, rosters = [], {}
    for role, side in ID_FIELD.items():
        arrays = {name: getattr(instance, name) for name in QUANTITIES[role]}
        if (points := getattr(instance, f"{side}_xy")) is not None:
            arrays |= zip(DEGREES if instance.geographic else PLANE, points.T)
        absent = {*options.values, "capacity"} if instance.unlimited else options.values
        fields += [Field(f, role, origin, value=x) for f, x in arrays.items() if f not in absent]
        ids, names = getattr(instance, f"{side}_ids"), getattr(instance, f"{side}_names")
        rosters[role] = Roster(ids, origin, names)
    cost = Field("cost", "costs", origin, value=instance.cost, no_route=options.no_route)
    return Plan(rosters, (*fields, *given_fields(options), cost))


def _or_library(path: Path, content: str, options: Options, log: Log) -> Plan:
    if options.tables or options.need_tables:
        raise Question(f"{path} is an OR-Library file, which has no tables, columns or distances.")
    sites, customers = map(int, content.split(maxsplit=2)[:2])
    check_size(sites, customers)
    values, line_starts = _numbers(path, content, options.values.get("capacity"))
    start = 2 + 2 * sites
    if len(values) != (needed := start + customers * (sites + 1)):
        sizes = f"OR-Library's {sites} sites and {customers} customers"
        raise Question(f"{path} holds {len(values)} numbers, but {sizes} need {needed}.")
    head, body = np.reshape(values[2:start], (-1, 2)), np.reshape(values[start:], (customers, -1))
    # Holmberg's layout has as many numbers. Its lines break elsewhere, and its demands come first.
    ours, other = (line_starts >= {*range(start, needed, n)} for n in (sites + 1, customers))
    layout = "all the demands and then a row of costs for each site, as in Holmberg's files"
    cure = "OR-Library's format has each customer's demand followed by its costs. Or use tables."
    if other and not ours and customers > 1:
        raise Question(f"{path} has another layout: {layout}. {cure}")
    if ours == other and np.mean(values[start : start + customers]) < body[:, 0].mean() / 2:
        log.append(Doubt(f"{path.name} may have {layout}. {cure}"))
    if "penalty" not in options.values:
        asking = Cure("Give one with", penalty=Placeholder("PENALTY"))
        raise Question(f"{path}: OR-Library files hold no penalty.", asking)
    log.append(Note(f"{path.name} was read in OR-Library's format, with costs for a whole demand."))
    cost = body[:, 1:] / np.where(body[:, :1] > 0, body[:, :1], np.inf)
    capacity, fixed, demand = head[:, 0], head[:, 1], body[:, 0]
    instance = Instance(fixed_cost=fixed, capacity=capacity, demand=demand, penalty=0, cost=cost)
    return plan_of(instance, path.name, options)


def _numbers(path: Path, content: str, capacity: float | None) -> tuple[list[float], set[int]]:
    """And which of them begin a line."""
    values, line_starts = list[float](), set()
    for number, line in enumerate(content.splitlines(), 1):
        line_starts.add(len(values))
        for token in line.split():
            if re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", token):
                values.append(float(token))
            elif token != "capacity":  # the largest files leave that to the user
                raise Question(f"{path}, line {number}: {token!r} is not a number, 0 or more.")
            elif capacity is None:
                asking = Cure("Give it with", capacity=Placeholder("CAPACITY"))
                raise Question(f"{path}, line {number}: the capacity is left open.", asking)
            else:
                values.append(capacity)
    return values, line_starts


def _saved(folder: Path | None, options: Options, log: Log) -> Plan | None:
    paths = [options.tables.get(role, folder and folder / f"{role}.csv") for role in ROLES]
    if not all(isinstance(path, str | PathLike) for path in paths):
        return None
    files = [Path(str(path)).expanduser() for path in paths]
    others = [p for p in tables_in(folder) if p not in files] if folder else []
    try:
        instance = saved_instance(list(map(text.read_bytes, files)))
    except InputError:
        return None
    if not instance or (instance.unlimited and any(match("capacity", p.stem) for p in others)):
        return None
    log.append(Note(f"Read as save_instance wrote them: {', '.join(p.name for p in files)}."))
    if others:
        log.append(Note(f"Not used as a table: {'; '.join(path.name for path in others[:12])}."))
    return plan_of(instance, "the saved instance", options)
