"""The one place that compares the fields' units. It converts what is certain, or warns or asks."""

from collections.abc import Iterator
from dataclasses import replace

from rbo_flp.read.messages import Cure, Doubt, Log, Note, Placeholder, Question
from rbo_flp.read.options import Options
from rbo_flp.read.plan import KM_IN, PRICES, ROUTES, VALUES, Field

GREAT_CIRCLE = "great-circle km"
Sizes = dict[str, float]
_KG = {"kg": 1, "t": 1000, "lb": 0.45359237}
_DAYS = {"day": 1, "week": 7, "month": 365 / 12, "quarter": 365 / 4, "year": 365}
_SHARED_SIGNS = {"$": {"USD", "CAD", "AUD"}, "¥": {"JPY", "CNY"}, "kr": {"SEK", "NOK", "DKK"}}
_WORDS = {1e3: "thousands", 1e6: "millions", 1e9: "billions", "m": "metres", "mi": "miles"}


def with_factors(fields: list[Field], options: Options, log: Log) -> list[Field]:
    """Quantities and prices go by the demand's measure and period, and distances by km."""
    read = [field for field in fields if field.cells and field.name in (*VALUES, *PRICES, *ROUTES)]
    factors = {field.name: _multiple(field, options, log) for field in read}
    # A scale is the user's own conversion, unless it merely multiplies out a heading's thousands.
    beyond = {f.name: options.scale.get(f.name, f.unit.multiple) / f.unit.multiple for f in read}
    plain = [f.name for f in read if f.unit.multiple == 1]
    settled = {name for name in options.scale if name in plain or beyond.get(name) != 1}
    read = [field for field in read if field.name not in settled - {"demand"}]
    growth = beyond.get("demand") or 1.0
    measures = {f.name: f.unit.per or f.unit.measure for f in read if f.name != "distance"}
    for name, own, base, other in _differences(measures, _KG, growth):
        ratio = _KG[own] / _KG[other] if {own, other} <= _KG.keys() else 0
        factor = 1 / ratio if ratio and name in PRICES else ratio
        text = f"{name} is {_measured(name, own)}, and {base} {_measured(base, other)}"
        if factor and base == "demand":
            factors[name] *= factor
            log.append(Note(f"{text}, so {name} was multiplied by {factor:,.7g}."))
        else:
            log.append(_unconverted(text, name, factor * factors[name]))
    # A year has 365 days or 250, so periods are never certain.
    periods = {field.name: field.unit.period for field in read}
    for name, own, base, other in _differences(periods, _DAYS, 1 / growth):
        ratio = _DAYS[other] / _DAYS[own] if {own, other} <= _DAYS.keys() else 0
        text = f"{name} is per {own}, and {base} per {other}"
        log.append(_unconverted(text, name, factors[name] * ratio))
    _check_currencies([field for field in read if field.unit.currency], factors)
    fields = [replace(f, factor=factors[f.name]) if f.name in factors else f for f in fields]
    return [_in_km(field, options, log) if field.name == "distance" else field for field in fields]


def _multiple(field: Field, options: Options, log: Log) -> float:
    """A heading in thousands needs a scale, unless the user chose the column and so has seen it."""
    name, unit = field.name, field.unit
    if name in options.scale:
        log.append(Note(f"{name} was multiplied by {options.scale[name]:,.10g}."))
        return options.scale[name]
    if unit.multiple == 1:
        return 1.0
    amount = _WORDS.get(unit.multiple, f"units of {unit.multiple:g}")
    text = f"{field.origin.partition(': ')[0]}: {unit.quote[:60]!r} says {amount}"
    multiplied = Cure("Multiply it out with", scale={name: unit.multiple})
    cures = multiplied, Cure("If it stands as it is, say so with", scale={name: 1})
    column = "cost" if name == "distance" else name
    if options.is_undecided(name) or options.is_undecided(column):
        blank = Placeholder(f"{name.upper()}_FACTOR", unit.multiple)
        meaning = f"{blank} is {unit.multiple:.10g} for that column, and 1 for a plain one."
        raise Question(f"{text}. {meaning}", Cure("Add", scale={name: blank}))
    if not unit.in_title and not options.was_typed(column):
        raise Question(f"{text}.", *cures)
    log.append(Doubt(f"{text}, but {name} was not multiplied.", *cures))
    return 1.0


def _differences(units: dict[str, str], sizes: Sizes, growth: float) -> Iterator[tuple[str, ...]]:
    """Each field whose unit is not the base field's: its name and unit, and the base's."""
    order = [name for name in dict.fromkeys(["demand", "capacity", *units]) if units.get(name)]
    base, unit = (order[0], units[order[0]]) if order else ("", "")
    if base == "demand" and unit in sizes:  # a scale of 1000 turns its tonnes into kg; 1.05 not
        unit = next((u for u in sizes if abs(growth * sizes[u] / sizes[unit] - 1) < 0.1), unit)
    yield from ((name, units[name], base, unit) for name in order[1:] if units[name] != unit)


def _measured(name: str, measure: str) -> str:
    return f"per {measure.removesuffix('s')}" if name in PRICES else f"in {measure}"


def _unconverted(text: str, name: str, factor: float) -> Doubt:
    value = float(f"{factor:.6g}") if factor else Placeholder(f"{name.upper()}_FACTOR")
    cure = Cure(f"To convert {name}, add", scale={name: value})
    return Doubt(f"{text}, but both were taken as they stand.", cure)


def _check_currencies(fields: list[Field], factors: dict[str, float]) -> None:
    signs = {field.name: field.unit.currency for field in reversed(fields)}
    base = max(signs, key=lambda name: list(signs.values()).count(signs[name]), default="")
    meanings = {name: _SHARED_SIGNS.get(sign, {sign}) for name, sign in signs.items()}
    for name in (name for name in signs if not meanings[name] & meanings[base]):
        times = "" if factors[name] == 1 else f", times {factors[name]:.10g},"
        words = f"Give the worth of one {signs[name]} in {signs[base]}{times} with"
        cure = Cure(words, scale={name: Placeholder(f"{name.upper()}_RATE")})
        raise Question(f"{name} is in {signs[name]}, but {base} is in {signs[base]}.", cure)


def _in_km(field: Field, options: Options, log: Log) -> Field:
    """Planar coordinates keep their own unit unless an option speaks of km."""
    if field.origin == GREAT_CIRCLE or not options.speaks_of_km:
        return field
    measure = options.distance_unit or field.unit.measure
    if measure in _WORDS:
        log.append(Note(f"Distances were converted from {_WORDS[measure]} to km."))
    factor = field.factor * KM_IN[measure or "km"]
    return replace(field, unit=replace(field.unit, measure=measure), factor=factor)
