"""The options of one reading, checked."""

import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.read import names
from rbo_flp.read.advice import Placeholder, Problem, advised, several
from rbo_flp.read.units import KM_IN

VALUES = ("fixed_cost", "capacity", "demand", "penalty")


class Request:
    def __init__(self, options: Mapping[str, Any], problems: Iterable[Problem] = ()) -> None:
        """The user's `options`, with the advice that `problems` gave."""
        self._typed = _mapping("columns", options.get)
        options = advised(options, problems)
        given = {**options, **_mapping("columns", options.get)}
        self._undecided = {
            key.rpartition(".")[2] for key, value in given.items() if isinstance(value, Placeholder)
        }
        get = _filled_in({k: v for k, v in options.items() if k not in names.TABLES}).get

        def number(name: str) -> float | None:
            return None if get(name) is None else checks.number(name, get(name))

        def choice(name: str, choices: tuple[str, ...]) -> str | None:
            if get(name) is not None:
                checks.choice(name, get(name), choices)
            return get(name)

        self.tables = {r: _stand_in(options[r]) for r in names.TABLES if r in options}
        self.values = {name: _value(name, get(name)) for name in VALUES if get(name) is not None}
        self.cost_per_km, self.max_distance = number("cost_per_km"), number("max_distance")
        self.distance_unit = choice("distance_unit", tuple(KM_IN))
        self.decimal, self.encoding = choice("decimal", (".", ",")), get("encoding")
        self.whole_demand_costs = bool(get("whole_demand_costs"))
        self.degrees_west = bool(get("degrees_west"))
        self.ignore_unknown_ids = bool(get("ignore_unknown_ids"))
        self.add_demands = bool(get("add_demands"))
        self.where = {
            name: [text.strip() for value in several(values) for text in _alternatives(value)]
            for name, values in _mapping("where", get).items()
        }
        self.loose_ids = bool(get("loose_ids"))

        self.blank = {f: _value(f"blank {f}", x) for f, x in _mapping("blank", get).items()}
        for field in self.blank:
            checks.choice("A field in blank", field, (*VALUES, "handling_cost"))
        no_route = several(get("no_route"))
        self.blank_is_no_route = "blank" in no_route
        self.markers = [value for value in no_route if not isinstance(value, str)]
        self.marker_words = {value.casefold() for value in no_route if isinstance(value, str)}
        if not all(isinstance(v, Real) and not isinstance(v, bool) for v in self.markers):
            raise InputError(f"no_route must be a number or a word; got {get('no_route')!r}.")
        self.markers += [float(word) for word in self.marker_words if word.isdecimal()]

        self.columns = {f: str(name).strip() for f, name in _mapping("columns", get).items()}
        for key in self.columns:
            role, _, field = key.rpartition(".")
            checks.choice("A field in columns", field, names.FIELDS)
            checks.choice(f"The table in {key!r}", role or "costs", names.TABLES)
            if field in self.values:
                raise InputError(f"{field} has both a column and one value for all. Give one.")
        self.scale = {f: checks.number("scale", x) for f, x in _mapping("scale", get).items()}
        for field in self.scale:
            checks.choice("A field in scale", field, (*VALUES, "handling_cost", "cost", "distance"))
        self.skip_rows = {
            sheet: frozenset(checks.whole("skip_rows", row, 1) for row in several(rows))
            for sheet, rows in _mapping("skip_rows", get).items()
        }

    @property
    def needs_tables(self) -> bool:
        """Whether an option is about the tables, columns or distances that the input has."""
        by_name = (self.columns, self.scale, self.skip_rows, self.where)
        return any(by_name) or (self.cost_per_km, self.max_distance) != (None, None)

    def was_typed(self, field: str) -> bool:
        """Whether the user chose this field's column, and has therefore seen its header."""
        keys = (key for key in self._typed if key.rpartition(".")[2] == field)
        return any(str(self._typed[key]).strip() == self.columns.get(key) for key in keys)

    def is_undecided(self, field: str) -> bool:
        """Whether the user has yet to choose this field's column or table."""
        tables = (role for role, fields in names.FIELDS_OF.items() if field in fields)
        return not self._undecided.isdisjoint([field, *tables])

    def chosen(self, role: str) -> dict[str, tuple[str, str]]:
        """For one table, each field's column as the user named it, and the key that did so."""
        found = {key: (name, key) for key, name in self.columns.items() if "." not in key}
        # facility=Depot names the column in a long cost table, and the ids of the sites too.
        if (ids := found.get(names.ID_FIELD.get(role, ""))) and not re.fullmatch(r"\d+", ids[0]):
            found["id"] = ids
        for key, name in self.columns.items():
            if key.startswith(f"{role}."):
                found[key.removeprefix(f"{role}.")] = name, key
        return {field: found[field] for field in names.FIELDS_OF[role] if field in found}


def _alternatives(value: Any) -> list[str]:
    """`DC,shop` is two values, and `Austin, TX` is one."""
    return re.split(r",(?=\S)", str(value))


def _stand_in(value: Any) -> Any:
    return value.stand_in if isinstance(value, Placeholder) else value


def _filled_in(value: Any) -> Any:
    if isinstance(value, dict):
        return {_stand_in(key): _filled_in(part) for key, part in value.items()}
    return _stand_in(value)


def _value(name: str, value: Any) -> float:
    unlimited = name.endswith("capacity") and str(value) in ("unlimited", "inf")
    return float("inf") if unlimited else checks.number(name, value)


def _mapping(name: str, get: Any) -> dict[str, Any]:
    if not isinstance(given := get(name) or {}, Mapping):
        raise InputError(f"{name} must be a dict; got {given!r}.")
    return {str(key): value for key, value in given.items() if value is not None}
