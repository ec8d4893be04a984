"""The options of one reading, checked."""

import re
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.read.messages import Placeholder, Question, advised, several
from rbo_flp.read.plan import FIELDS_OF, FURTHER, ID_FIELD, KM_IN, ROLES, ROUTES, VALUES


class Options:
    def __init__(self, typed: Mapping[str, Any], questions: Iterable[Question] = ()) -> None:
        """What the user `typed`, with the advice that `questions` gave."""
        self._typed = _mapping("columns", typed.get("columns"))
        given = advised(typed, questions)
        columns = _mapping("columns", given.get("columns"))
        blanks = (key for key, value in (given | columns).items() if isinstance(value, Placeholder))
        self._undecided = {key.rpartition(".")[2] for key in blanks}
        self.tables = {role: _filled_in(given[role]) for role in ROLES if role in given}
        self._given = _filled_in({k: v for k, v in given.items() if k not in ROLES})
        get = self._given.get

        self.values = {name: _value(name, get(name)) for name in VALUES if name in given}
        of_km = [_value(k, get(k)) if k in given else None for k in ("cost_per_km", "max_distance")]
        self.cost_per_km, self.max_distance = of_km
        self.speaks_of_km = of_km != [None, None]
        self.distance_unit = self._choice("distance_unit", KM_IN)
        self.decimal, self.encoding = self._choice("decimal", (".", ",")), get("encoding")
        self.whole_demand_costs = bool(get("whole_demand_costs"))
        self.negated = {"lon": bool(get("degrees_west")), "lat": bool(get("degrees_south"))}
        self.ignore_unknown_ids = bool(get("ignore_unknown_ids"))
        self.add_demands, self.loose_ids = bool(get("add_demands")), bool(get("loose_ids"))
        self.further = {name: get(name) for name in FURTHER if get(name)}
        self.where = {  # `DC,shop` is two values, and `Austin, TX` is one
            name: [text.strip() for v in several(values) for text in re.split(r",(?=\S)", str(v))]
            for name, values in _mapping("where", get("where")).items()
        }
        self.skip_rows = {
            sheet: frozenset(checks.whole("skip_rows", row, 1) for row in several(rows))
            for sheet, rows in _mapping("skip_rows", get("skip_rows")).items()
        }
        self.blank = self._by_field("blank", (*VALUES, "handling_cost"))
        self.scale = self._by_field("scale", (*VALUES, "handling_cost", *ROUTES))
        self.no_route = _markers(get("no_route"))
        self.blank_is_no_route = "blank" in self.no_route
        self.columns = {k: str(v).strip() for k, v in _mapping("columns", get("columns")).items()}
        for key in self.columns:
            role, _, field = key.rpartition(".")
            checks.choice("A column's field", field, dict.fromkeys(sum(FIELDS_OF.values(), ())))
            checks.choice(f"The table in {key!r}", role or "costs", ROLES)
            if field in self.values:
                raise InputError(f"{field} has both a column and one value for all. Give one.")

    def _choice(self, name: str, choices: Collection[str]) -> str | None:
        if name in self._given:
            checks.choice(name, self._given[name], choices)
        return self._given.get(name)

    def _by_field(self, name: str, fields: Collection[str]) -> dict[str, float]:
        given = _mapping(name, self._given.get(name))
        for field in given:
            checks.choice(f"A field in {name}", field, fields)
        check = _value if name == "blank" else checks.number
        return {field: check(f"{name} {field}", value) for field, value in given.items()}

    @property
    def need_tables(self) -> bool:
        """Whether any is about the tables, columns or distances that the input has."""
        by_name = (self.columns, self.scale, self.skip_rows, self.where, self.further)
        return any(by_name) or self.speaks_of_km

    def was_typed(self, field: str) -> bool:
        """Whether the user chose this field's column, and has therefore seen its header."""
        keys = (key for key in self._typed if key.rpartition(".")[2] == field)
        return any(str(self._typed[key]).strip() == self.columns.get(key) for key in keys)

    def is_undecided(self, field: str) -> bool:
        """Whether the user has yet to choose this field's column or table."""
        tables = (role for role, fields in FIELDS_OF.items() if field in fields)
        return not self._undecided.isdisjoint([field, *tables])

    def chosen(self, role: str) -> dict[str, tuple[str, str]]:
        """For one table, each field's column as the user named it, and the key that did so."""
        found = {key: (name, key) for key, name in self.columns.items() if "." not in key}
        # facility=Depot names the column in a long cost table, and the ids of the sites too.
        if (ids := found.get(ID_FIELD.get(role, ""))) and not ids[0].isdecimal():
            found["id"] = ids
        for key, name in self.columns.items():
            if key.startswith(f"{role}."):
                found[key.removeprefix(f"{role}.")] = name, key
        return {field: found[field] for field in FIELDS_OF[role] if field in found}


def _markers(given: Any) -> tuple[float | str, ...]:
    values = several(given)
    if not all(isinstance(v, Real | str) and not isinstance(v, bool) for v in values):
        raise InputError(f"no_route must be a number or a word; got {given!r}.")
    return tuple(float(v) if isinstance(v, Real) or v.isdecimal() else v.casefold() for v in values)


def _filled_in(value: Any) -> Any:
    if isinstance(value, dict):
        return {_filled_in(key): _filled_in(part) for key, part in value.items()}
    return value.stand_in if isinstance(value, Placeholder) else value


def _value(name: str, value: Any) -> float:
    unlimited = name.endswith("capacity") and str(value) in ("unlimited", "inf")
    return float("inf") if unlimited else checks.number(name, value)


def _mapping(name: str, given: Any) -> dict[str, Any]:
    if not isinstance(given or {}, Mapping):
        raise InputError(f"{name} must be a dict; got {given!r}.")
    return {str(key): value for key, value in (given or {}).items() if value is not None}
