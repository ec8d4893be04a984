"""The columns that the model needs, and what to ask when no heading names one."""

import re

from rbo_flp.problem.checks import listing
from rbo_flp.read.guess.columns import taken
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.vocabulary import is_rate, mentions
from rbo_flp.read.messages import Cure, Placeholder, Question, choose_column
from rbo_flp.read.plan import FIELDS_OF, QUANTITIES
from rbo_flp.read.tables.spelling import words

# How the words in a likely heading begin.
_LIKE = {
    "demand": "total pop people person inhabitant household sale orders weight ton pallet need",
    "fixed_cost": "cost expense opex lease kosten cout costo",
}
_NOT_AMOUNTS = "id no nr code rank share density growth date year"
_USUAL_ORDER = {"facilities": ["fixed_cost", "capacity"], "customers": ["demand", "penalty"]}
_DEGREES = re.compile(r"-?1?\d?\d\.\d+")


def find_all(side: Places) -> None:
    wanted = [field for field in QUANTITIES[side.role] if field not in side.options.values]
    for field in [*wanted, "handling_cost"] if side.noun == "site" else wanted:
        side.use(side.find(field))
    # Without a header, a column that is left over may be the capacity.
    left_over = not side.table.header and side.table.other_columns(taken(side.columns, side.own))
    for field in sorted(wanted):
        if not side.column(field) and (field != "capacity" or (left_over and not side.own.asked)):
            raise _missing(side, field)


def _missing(side: Places, field: str) -> Question:
    table, found = side.table, side.columns
    claimed = taken(found, side.own).union(*map(side.own.levels, FIELDS_OF[side.role]))
    free = [k for k in table.other_columns(claimed) if table.is_numeric(k) and any(table.cells(k))]
    if free and not table.header:
        return _headerless(side, free, {*side.options.values, *(c.field for c in found)})
    likely = [k for k in free if _sounds_like(field, table.heading(k))]
    text = f"{table.grid.name} has no {field} column; it holds {table.listed(table.columns)}."
    meaning = " (what a unit of unmet demand costs)" if field == "penalty" else ""
    one_value = {field: Placeholder(field.upper())}
    otherwise = Cure("It may be a sum, as A+B. If there is none, give one value with", **one_value)
    if len(likely) == 1:
        taking = f"To take {table.listed(likely)} as the {field}, add"
        return Question(text, Cure(taking, columns={field: table.name(likely[0])}), otherwise)
    choices = [table.name(k) for k in dict.fromkeys([*likely, *free])]
    if likely or (free and field == "demand"):
        return Question(text, choose_column(field, choices), otherwise)
    naming = [Cure("Or name a column with", columns={field: Placeholder("NAME")})] if free else []
    return Question(text, Cure(f"Give one value for all{meaning} with", **one_value), *naming)


def _sounds_like(field: str, heading: str) -> bool:
    stems = tuple(_LIKE.get(field, "").split())
    if is_rate(field, heading) or mentions(heading, _NOT_AMOUNTS):
        return False
    return any(word.startswith(stems) for word in (*words(heading), heading.casefold()))


def _headerless(side: Places, numeric: list[int], settled: set[str]) -> Question:
    table, role = side.table, side.role
    fields = [f for f in _USUAL_ORDER[role] if f not in settled and not side.own.chosen.get(f)]
    degrees = [k for k in numeric if all(map(_DEGREES.fullmatch, table.cells(k)))]
    has_place = len(degrees) > 1 and len(numeric) > 2
    place = dict(zip((f"{role}.lat", f"{role}.lon"), degrees)) if has_place else {}
    amounts = [k for k in numeric if k not in place.values()]
    columns: dict[str, Placeholder | int] = {
        key: Placeholder(key.upper().replace(".", "_") + "_COLUMN", str(k + 1))
        for key, k in [*zip(fields, amounts), *place.items()]
    }
    if len(numeric) == 1 and fields[:1] == ["demand"]:
        columns = {"demand": numeric[0] + 1}
    first = listing(table.grid.rows[table.body[0]])
    cure = Cure("Add one, or name the columns by position, counting from 1, with", columns=columns)
    return Question(f"{table.grid.name} has no header row: it begins with {first}.", cure)
