"""Everything that was decided about an input. Building an Instance from it takes no judgement."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rbo_flp.read.grids.cells import Cells

ROLES = ("facilities", "customers", "costs")
OTHER = {"facilities": "customers", "customers": "facilities"}
NOUN = {"facilities": "site", "customers": "customer"}
ID_FIELD = {"facilities": "facility", "customers": "customer"}  # in a cost table
QUANTITIES = {"facilities": ("fixed_cost", "capacity"), "customers": ("penalty", "demand")}
REQUIRED = {"facilities": "fixed_cost", "customers": "demand"}
VALUES = ("fixed_cost", "capacity", "demand", "penalty")  # one number can stand for all
ROUTES = ("cost", "distance")
PRICES = ("penalty", "handling_cost", "cost")  # for one unit of demand
MONEY = ("fixed_cost", *PRICES)
FURTHER = {"priority": "customers", "fail_together": "facilities"}  # for the question; no data
COORDINATES = ("lat", "lon", "x", "y")
DEGREES, PLANE = ("lon", "lat"), ("x", "y")
FIELDS_OF = {
    "facilities": ("id", "name", *QUANTITIES["facilities"], "handling_cost", *COORDINATES),
    "customers": ("id", "name", *QUANTITIES["customers"], *COORDINATES),
    "costs": ("facility", "customer", *ROUTES),
}
KM_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344}


@dataclass(frozen=True)
class Unit:
    """What the files say of a field's numbers. Empty is unsaid."""

    multiple: float = 1.0
    currency: str = ""
    measure: str = ""  # of a quantity or a distance
    per: str = ""  # the measure that a price is for
    period: str = ""
    quote: str = ""  # the words that give the multiple
    in_title: bool = False  # they stand above the table, and may be about another field

    def __str__(self) -> str:
        count = "" if self.multiple == 1 else f"{self.multiple:,.10g}"
        rates = (f"per {part}" for part in (self.per, self.period) if part)
        return " ".join(filter(None, [count, self.currency, self.measure, *rates]))


@dataclass(frozen=True, eq=False)
class Field:
    """Numbers in `cells`, or a given `value`.

    With neither, a distance comes from the coordinates, and a cost from the distance.
    """

    name: str
    role: str
    origin: str  # for people
    cells: Cells | None = None
    value: Any = None
    column: str = ""  # as an option would name it
    unit: Unit = Unit()
    factor: float = 1.0
    marks: str = ".,"  # the decimal marks that it may have, the likelier first
    blank: float | None = None  # what a blank cell means, if anything
    no_route: tuple[float | str, ...] = ()


@dataclass(frozen=True)
class Roster:
    """The sites or the customers."""

    ids: tuple[str, ...]
    origin: str
    names: tuple[str, ...] | None = None  # to show in place of the ids
    groups: tuple[str, ...] | None = None  # of sites that fail together


@dataclass(frozen=True, eq=False)
class Plan:
    rosters: Mapping[str, Roster]  # by role
    fields: tuple[Field, ...]
    max_distance: float | None = None
    whole_demand_costs: bool = False
    sources: tuple[str, ...] = ()  # a line for each table, for a result's notes

    def field(self, name: str, role: str = "") -> Field | None:
        """Only a coordinate needs its role."""
        return next((f for f in self.fields if f.name == name and role in ("", f.role)), None)

    @property
    def needs_coordinates(self) -> bool:
        distance = self.field("distance")
        return bool(distance and distance.cells is None)
