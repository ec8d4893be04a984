"""What to ask when no heading names a field that the model needs."""

import re

from rbo_flp.problem.checks import listing
from rbo_flp.read import names
from rbo_flp.read.advice import Placeholder, Problem, choice
from rbo_flp.read.members import Members

# How the words in a likely heading begin.
_LIKE = {
    "demand": "total pop people person inhabitant household sale orders weight ton pallet need",
    "fixed_cost": "cost expense opex lease kosten cout costo",
}
_NOT_AMOUNTS = "id no nr code rank share density growth date year"
_USUAL_ORDER = {"facilities": ["fixed_cost", "capacity"], "customers": ["demand", "penalty"]}
_DEGREES = re.compile(r"-?1?\d?\d\.\d+")


def missing(side: Members, field: str) -> Problem:
    table, sheet = side.table, side.table.sheet
    claimed = {k for other in names.FIELDS_OF[side.role] for k in table.levels(other)}
    free = [
        k
        for k in table.unused()
        if k not in claimed and sheet.is_numeric(k) and any(sheet.cells(k))
    ]
    if free and not sheet.header:
        return _headerless(side, free)
    likely = [k for k in free if _sounds_like(field, sheet.heading(k))]
    text = f"{table.grid.name} has no {field} column; it holds {table.listed(sheet.columns)}."
    one_for_all = "one value for all with --" + field.replace("_", "-")
    if len(likely) == 1:
        return Problem(
            f"{text} The command below takes {table.listed(likely)} as the {field}. Name "
            f"another with --column (or a sum, as A+B), or give {one_for_all}.",
            columns={field: table.name(likely[0])},
        )
    if likely or (free and field == "demand"):
        candidates = [table.name(k) for k in dict.fromkeys([*likely, *free])]
        asking, blank = choice("--column", f"{field}_column", candidates)
        others = f"It may also be a sum, as A+B. If there is none, give {one_for_all}."
        return Problem(f"{text} {asking} {others}", columns={field: blank})
    meaning = " (what a unit of unmet demand costs)" * (field == "penalty")
    naming = f", or name a column with --column {field}=NAME" * bool(free)
    return Problem(
        f"{text} Give {one_for_all}{meaning}{naming}.", **{field: Placeholder(field.upper())}
    )


def _sounds_like(field: str, heading: str) -> bool:
    stems = tuple(_LIKE.get(field, "").split())
    if names.is_rate(field, heading) or names.mentions(heading, _NOT_AMOUNTS):
        return False
    return any(word.startswith(stems) for word in (*names.words(heading), heading.casefold()))


def _headerless(side: Members, numeric: list[int]) -> Problem:
    table, role = side.table, side.role
    settled = {*side.request.values, *side.fields}
    fields = [f for f in _USUAL_ORDER[role] if f not in settled and not table.chosen.get(f)]
    degrees = [k for k in numeric if all(map(_DEGREES.fullmatch, table.sheet.cells(k)))]
    has_place = len(degrees) > 1 and len(numeric) > 2
    place = dict(zip((f"{role}.lat", f"{role}.lon"), degrees)) if has_place else {}
    amounts = [k for k in numeric if k not in place.values()]
    text = (
        f"{table.grid.name} has no header row: it begins with "
        f"{listing(table.grid.rows[table.sheet.body[0]])}. Add one, or name the columns by "
        "position with --column, counting from 1."
    )
    if len(numeric) == 1 and fields[:1] == ["demand"]:
        return Problem(text, columns={"demand": str(numeric[0] + 1)})
    blanks = {
        key: Placeholder(key.upper().replace(".", "_") + "_COLUMN", str(k + 1))
        for key, k in [*zip(fields, amounts), *place.items()]
    }
    return Problem(text, columns=blanks)
