"""Each field's numbers, read as the plan says. A cell that does not fit is asked about."""

import math
import re
from collections.abc import Callable

import numpy as np

from rbo_flp.problem.checks import LARGEST_VALUE, Floats
from rbo_flp.read.build.geometry import distances
from rbo_flp.read.grids.cells import NO_STORED_RESULT, Cells, Typed, Unsaved
from rbo_flp.read.grids.numbers import BLANKS, INFINITE, POINTED, in_degrees, readings
from rbo_flp.read.messages import Cure, Log, Note, Placeholder, Question
from rbo_flp.read.plan import COORDINATES, DEGREES, ROUTES, Field, Plan

Values = dict[Field, Floats]
Subject = Callable[[int], str]  # the place and the meaning of the k-th cell
MOST_FAULTS = 3  # of one field, in one message
_GLOBE = {"lat": 90, "lon": 360}


def read_values(plan: Plan, log: Log) -> Values:
    """Incomplete if `log` has a Question."""
    values: Values = {}
    of_map: Log = []
    for field in plan.fields:
        if field.cells or field.value is not None:
            optional = field.name in COORDINATES and not plan.needs_coordinates
            numbers = _numbers(field, plan, of_map if optional else log)
            values[field] = _times(_without_markers(field, numbers), field.factor)
    if of_map:
        log.append(Note(f"The coordinates are not used, so there is no map. {of_map[0].text}"))
        values = {field: some for field, some in values.items() if field.name not in COORDINATES}
    distance, cost = plan.field("distance"), plan.field("cost")
    sites, customers = points(values, "facilities"), points(values, "customers")
    on_globe = bool(plan.field("lat"))
    if distance and distance not in values and sites is not None and customers is not None:
        values[distance] = _times(distances(customers, sites, on_globe), distance.factor)
    if cost and cost not in values and distance in values:
        values[cost] = _without_markers(cost, _times(values[distance], cost.factor))
    return values


def points(values: Values, role: str) -> Floats | None:
    axes = [some for f, some in values.items() if f.role == role and f.name in COORDINATES]
    return np.column_stack(axes) if axes else None


def _without_markers(field: Field, numbers: Floats) -> Floats:
    for marker in (marker for marker in field.no_route if isinstance(marker, float)):
        numbers = np.where(numbers >= marker if marker > 0 else numbers == marker, np.inf, numbers)
    return numbers


def _times(numbers: Floats, factor: float) -> Floats:
    """A missing route stays missing, even at a rate of 0."""
    finite = np.where(np.isinf(numbers), 0, numbers)
    exact = finite / 1000 if factor == 0.001 else finite * factor  # 9 × 0.001 is not 0.009
    return np.where(np.isinf(numbers), np.inf, exact)


def _numbers(field: Field, plan: Plan, log: Log) -> Floats:
    sites, customers = (roster.ids for roster in plan.rosters.values())
    of_pairs = field.role == "costs"
    shape = (len(customers), len(sites)) if of_pairs else len(plan.rosters[field.role].ids)
    if (cells := field.cells) is None:
        return np.full(shape, field.value, float)

    def subject(k: int) -> str:
        i, j = divmod(k, len(sites))
        if of_pairs:
            whose = f"customer {customers[i]!r} from site {sites[j]!r}"
        else:
            whose = repr(plan.rosters[field.role].ids[cells.owners[k]])
        return f"{cells.where(k)}: the {field.name} of {whose}"

    numbers = _cell_values(field, cells, subject, log)
    return numbers.reshape(shape) if of_pairs else np.bincount(cells.owners, numbers).astype(float)


def _number(cell: str, field: Field) -> float:
    if isinstance(cell, Typed):
        return cell.value
    if field.name in DEGREES:  # which have no thousands
        return min(readings(in_degrees(cell, field.name)).values(), key=abs, default=math.nan)
    if field.marks[0] == "." and POINTED.fullmatch(cell):
        return float(cell)
    found = readings(cell)
    return found.get(field.marks[0], found.get(field.marks[-1], math.nan))


def _cell_values(field: Field, cells: Cells, subject: Subject, log: Log) -> Floats:
    numbers = np.array([_number(cell, field) for cell in cells.texts])
    most = _GLOBE.get(field.name, LARGEST_VALUE)
    least = -most if field.name in COORDINATES else 0
    infinite = {*INFINITE.get(field.name, ()), *field.no_route}
    blanks, wrong = [], []
    for k in np.flatnonzero(~((numbers >= least) & (numbers <= most))).tolist():
        word = cells.texts[k].casefold()
        if word in infinite or numbers[k] in infinite:
            numbers[k] = np.inf
        elif word in BLANKS:
            blanks.append(k)
        else:
            wrong.append(k)
    if blanks:
        numbers[blanks] = _blank(field, cells.texts, blanks, subject, log)
    if field.name in ROUTES and (marker := _marker([cells.texts[k] for k in wrong])):
        raise Question(
            f"{subject(wrong[0])} is {marker!r}, which is no {field.name}.",
            Cure("If it means that there is no route, add", no_route=[marker]),
        )
    faults = [f"{subject(k)} {_fault(cells.texts[k], field)}" for k in wrong[:MOST_FAULTS]]
    if len(wrong) > MOST_FAULTS:
        faults[-1] += f" {len(wrong) - MOST_FAULTS:,} more follow."
    log += map(Question, faults)
    numbers[wrong] = 0
    return numbers


def _fault(cell: str, field: Field) -> str:
    if isinstance(cell, Unsaved):
        return f"is the formula {cell}, {NO_STORED_RESULT}"
    if math.isnan(_number(cell, field)):
        or_none = ", or x for no route" if field.name in ROUTES else ""
        return f"is {cell!r}, which is not a number. Type a plain number{or_none}."
    if field.name in DEGREES:
        return f"is {cell}, off the globe. Use degrees, and check that lat and lon are not swapped."
    return f"is {cell!r}. It must be finite and not negative."


def _blank(field: Field, cells: list[str], blanks: list[int], subject: Subject, log: Log) -> float:
    name, first, count = field.name, cells[blanks[0]], len(blanks)
    if field.blank is not None:
        if field.blank < np.inf:
            log.append(Note(f"{name}: {count:,} blank cells were taken as {field.blank:g}."))
        return field.blank
    state = f"is {first!r}, which is not a number" if first else "is missing"
    others = f", like {count - 1:,} more" if count > 1 else ""
    text = f"{subject(blanks[0])} {state}{others}. Fill it in."
    if name in ROUTES:
        cure = Cure("If there is no such route, write x there, or add", no_route=["blank"])
        raise Question(text, cure)
    if name not in (*COORDINATES, "priority"):
        meaning = "unlimited" if name == "capacity" else Placeholder(f"BLANK_{name.upper()}")
        raise Question(text, Cure("Or say what a blank means, as with", blank={name: meaning}))
    log.append(Question(text))
    return 0.0


def _marker(wrong: list[str]) -> int | str | None:
    """What all the wrong cells hold, if it may be a way to write "no route"."""
    if wrong and all(-1 in readings(text).values() for text in set(wrong)):
        return -1
    one_word = len(wrong) > 1 and len(set(wrong)) == 1 and not re.search(r"[\d=#]", wrong[0])
    return wrong[0] if one_word else None
