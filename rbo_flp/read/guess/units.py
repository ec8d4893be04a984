"""What the files say of a field's numbers: their unit, and their decimal mark."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from rbo_flp.read.grids.cells import Cells
from rbo_flp.read.grids.numbers import CURRENCY, is_value, readings
from rbo_flp.read.guess.vocabulary import match, mentions
from rbo_flp.read.messages import Cure, Log, Note, Placeholder, Question
from rbo_flp.read.plan import DEGREES, MONEY, PRICES, VALUES, Field, Unit
from rbo_flp.read.tables.table import Table

_MONEY = r"(?:[$€£¥]|(?:eur|euros?|usd|gbp|chf|sek|nok|dkk|pln|cad|aud)\b)"
_COUNTED = r"(?:units?|pcs|pieces|pallets?|cases?|tons?|tonnes?|lbs)\b"
_MULTIPLES = {
    1e9: r"billion|milliard|\b(?:bn|mrd)\b",
    1e7: r"\bcrores?\b",
    1e6: rf"million|millon|milh[oõ]|milion|\b(?:mio|mn|mln)\b|\bmm? ?{_MONEY}|{_MONEY} ?mm?\b"
    rf"|\bm ?{_COUNTED}|(?-i:[(\[]MM?[)\]])|000[,. ']?000\b|\b(?:10\^|1e)6\b|10⁶|百万|백만|млн",
    1e5: r"\blakhs?\b",
    1e4: r"万|萬",
    1e3: rf"thous|tausend|millier|migliaia|milhares|duizend|\b(?:tsd|ths|tys|mil)\b|\bmiles de\b"
    rf"|(?<![\d.,])000|(?<![\d.,])1[,. ']?000(?!\d)|\b(?:10\^|1e)3\b|10³|千(?![米克瓦])|тыс"
    rf"|\b[kt]{_MONEY}|\bk[ -]{_MONEY}|{_MONEY} ?k\b|\bk[ -]?{_COUNTED}|\w *[(\[]k[)\]/]"
    r"|(?-i:\w k$)|\bk(?:t|tons?|tonnes?)\b",
}
_DISTANCE_UNITS = {
    "km": r"\bkms?\b|kilomet",
    "mi": r"\b(?:mi|miles?|mileage|meilen)\b",
    "m": r"\b(?:m|meters?|metres?|metros)\b",
}
_PERIODS = {
    "day": r"daily|days?",
    "week": r"weekly|weeks?|wk",
    "month": r"monthly|months?|mo|monat",
    "quarter": r"quarterly|quarter",
    "year": r"annual|yearly|years?|yr|annum|jahr",
}
_MEASURES = {
    "kg": r"kgs?|kilos?|kilograms?",
    "t": r"k?t|k?tonnes?|metric tons?",
    "tons": r"(?<!metric )k?tons?",  # which may be short, long or metric
    "lb": r"lbs?",
    "pallets": r"pallets?",
    "m³": r"m3|m³|cbm",
    "litres": r"lit(?:re|er)s?",
}
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "US$": "USD", "R$": "BRL", "C$": "CAD", "A$": "AUD"}
_SIGNS |= {"zł": "PLN", "RMB": "CNY", "元": "CNY", "円": "JPY", "￥": "¥", "kr.": "kr"}
_PARTS = ("currency", "measure", "per", "period")


def unit_of(field: str, headings: list[str], table: Table, cells: Cells, log: Log) -> Unit:
    """The nearest word counts: the cells', then the `headings`', then a title's."""
    titles = [*table.preamble, *(cell for row in table.skipped.values() for cell in row)]
    titles = [text for text in titles if text and not is_value(text)]
    said = [_stated(field, text) for text in headings]
    said += [replace(_of_title(field, text, table), in_title=True) for text in titles]
    if field == "distance":
        said += [Unit(measure=distance_unit(text)) for text in table.titles]
    unit = next((each for each in said if each.multiple != 1), Unit())
    parts = {part: next(filter(None, (getattr(u, part) for u in said)), "") for part in _PARTS}
    return replace(unit, **parts | _of_cells(field, cells, parts, log))  # type: ignore[arg-type]


def _of_cells(field: str, cells: Cells, above: dict[str, str], log: Log) -> dict[str, str]:
    """They must agree. A plain number has the unit that is named `above` it."""
    forms = {}  # a cell for each way of writing, as in `$…` and `… kg`
    for cell in cells.texts:
        is_plain = cell[:1].isdigit() and cell[-1].isdigit()
        forms["" if is_plain else re.sub(r"[\d.,]+", " ", cell)] = cell
    found: dict[str, str] = {}
    for form, cell in forms.items():
        # In a cell, m may be a million, and is no distance.
        unit = _stated(field, re.sub(r"\bm\b", "", form))
        for part in _PARTS if readings(cell) else ():
            own = getattr(unit, part) or above[part]
            if own and found.setdefault(part, own) != own:
                text = f"{cells.where(cells.texts.index(cell))}: the {field} is in {own}"
                log.append(Question(f"{text}, others in {found[part]}. Use one currency or unit."))
    return found


def _of_title(field: str, title: str, table: Table) -> Unit:
    """One that names no field may still give the money and the multiple of all."""
    unit = _stated(field, title)
    words = re.findall(r"\w{3,}", title)
    held = [f for f in VALUES if any(match(f, heading) for heading in table.header[:30])]
    named = {f for f in (*held, field) if any(match(f, word) for word in words)}
    if field in named or (field in MONEY and mentions(title, "cost") and not named):
        return unit
    if named or (field not in MONEY and re.search(_MONEY, title, re.IGNORECASE)):
        return Unit()
    measure = unit.measure if field == "distance" else ""
    return Unit(unit.multiple, unit.currency, measure, quote=title)


def _stated(field: str, text: str) -> Unit:
    unit = Unit(multiple(text) or 1.0, quote=text)
    if field in ("distance", "x", "y"):
        return replace(unit, measure=distance_unit(text))
    text = _spaced(text)
    if field not in MONEY:
        return replace(unit, measure=_one_of(_MEASURES, text), period=_one_of(_PERIODS, text))
    signs = CURRENCY.findall(re.sub(r"\b(?:eur|usd|gbp|chf)\b", lambda m: m[0].upper(), text))
    unit = replace(unit, currency=_SIGNS.get(signs[0], signs[0]) if signs else "")
    if field in PRICES:
        return replace(unit, per=_one_of(_MEASURES, " ".join(re.split(r"(?i)/|\bper\b", text)[1:])))
    return replace(unit, period=_one_of(_PERIODS, text))


def _one_of(units: dict[str, str], text: str) -> str:
    """A lot such as 100 kg is a unit of its own, which nothing converts."""
    lot = "" if multiple(text) else r"(?:\b([2-9]|[1-9]\d\d?)[ -]?)?"
    found = {k: re.search(rf"(?i){lot}(?<![^\W\d])(?:{x})\b", text) for k, x in units.items()}
    names = [" ".join([*filter(None, said.groups()), k]) for k, said in found.items() if said]
    return names[0] if len(names) == 1 else ""


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text)


def multiple(heading: str) -> float | None:
    """1000 for 'Capacity (kUnits)', and 0.001 for 'Cost per 1000 units'."""
    heading = heading.replace("_", " ")
    for factor, pattern in _MULTIPLES.items():
        if found := re.search(pattern, heading, re.IGNORECASE):
            divides = re.search(r"(?:\bper|\bpro|/) ?1?,?$", heading[: found.start()], re.I)
            return 1 / factor if divides else factor
    return None


def distance_unit(*texts: str) -> str:
    """The unit that the first text to name one names."""
    pairs = product(map(_spaced, texts), _DISTANCE_UNITS.items())
    return next((unit for text, (unit, name) in pairs if re.search(name, text, re.I)), "")


def marks(field: Field, fields: list[Field], log: Log) -> str:
    """Ask the field's own cells, then its file, then the files that were saved in the same way.

    Only cells that are known to hold quantities are evidence: ids and dates are not.
    """
    if not (cells := field.cells) or field.name in DEGREES:
        return ".,"
    if not (cell := next((c for c in _texts([cells]) if len(set(readings(c).values())) > 1), "")):
        return ".,"
    grid, others = cells.grid, [other.cells for other in fields if other.cells]
    shown = _shown([cells]) or _shown(some for some in others if some.grid is grid)
    if not shown:
        shown = _shown(some for some in others if some.grid.separator == grid.separator)
        if grid.separator == "," and "." in cell:  # the plain CSV that programs write
            shown.add(".")
    found = readings(cell)
    if len(shown) != 1:
        likely, other = sorted(found, key=lambda mark: -abs(found[mark]))
        place, blank = cells.where(cells.texts.index(cell)), Placeholder("MARK", likely)
        text = f"the {field.name} {cell!r} can mean {found[likely]:g} or {found[other]:g}."
        words = f"Name the decimal mark, {likely!r} for the first or {other!r} for the second, with"
        raise Question(f"{place}: {text}", Cure(words, decimal=blank))
    if shown == {","} or "," in cell:
        log.append(Note(f"{field.name}: {cell} was read as {found[min(shown)]:g}."))
    return ",." if shown == {","} else ".,"


def _texts(columns: Iterable[Cells]) -> Iterator[str]:
    """The cells that were not stored as numbers."""
    return (cell for cells in columns for cell in cells.texts if type(cell) is str)


def _shown(columns: Iterable[Cells]) -> set[str]:
    """The marks of those cells that can be read in one way only."""
    found = map(readings, _texts(columns))
    return {mark for values in found if len(values) == 1 for mark in values}
