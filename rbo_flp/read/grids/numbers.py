"""Numbers as people type them. `1,200` has two readings."""

import re
from contextlib import suppress
from functools import lru_cache

from rbo_flp.read.grids.cells import Unsaved

BLANKS = {"", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "null", "nan"}

CURRENCY = re.compile(
    r"(?:US|R|C|A|NZ|HK)?[$€£¥₹₩₽₺₪₫฿￥元円]|zł|Kč|\bkr\b\.?"
    r"|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL"
)
_MEASURE = r"(?:km|mi|miles?|t|tons?|tonnes?|kg|lbs?|pallets?|units?|pcs)"
_UNIT = re.compile(rf"(?:(?<=\d) {_MEASURE})?(?: ?(?:/|per )(?:{_MEASURE}|day|week|month|year))?$")
_SHORTENED = re.compile(r"(.*\d) ?[kK]|([$€£].*\d) ?[Mm]")  # 120k, $1.2M
# Keyboards offer many signs for minutes and seconds, so any that is no letter or digit will do.
_ANGLE = re.compile(r"(-?\d+) ?[°º˚] ?([\d.,]+) ?[^\w .,] ?(?:([\d.,]+) ?[^\w .,]{0,2})?")
POINT = re.compile(
    r"POINT ?\((?P<lon>-?[\d.]+) (?P<lat>-?[\d.]+)\)"
    r"|[(\[]?(?P<north>-?\d+\.\d+)[,;] ?(?P<east>-?\d+\.\d+)[)\]]?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"\d+\.(\d\d?|\d{4,})")  # most cells of a large file
_WIDE = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
POINTED = re.compile(r"[0-9]+\.[0-9]+")
_ENDLESS = {"inf", "+inf", "infinity", "∞"}
_NO_ROUTE = {*_ENDLESS, "none", "x"}
_NO_LIMIT = {*_ENDLESS, "unlimited", "no limit"}
INFINITE = {"capacity": _NO_LIMIT, "cost": _NO_ROUTE, "distance": _NO_ROUTE}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?P<g>[{group} '’\u202f\u2009])\d{{3}}(?:(?P=g)\d{{3}})*"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"  # lakh and crore
    )
    body = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{body})(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@lru_cache(maxsize=100_000)
def readings(cell: str) -> dict[str, float]:
    """The value of a cell under each decimal mark that fits it."""
    if _PLAIN.fullmatch(cell):
        return {".": float(cell)}
    if cell.isascii() and cell.isdigit():
        return dict.fromkeys(".,", float(cell))
    if POINTED.fullmatch(cell) and cell[0] != "0" and len(cell) < 8:  # 1.234
        return {".": float(cell), ",": float(cell.replace(".", ""))}
    if short := _SHORTENED.fullmatch(cell):
        factor = 1e3 if short[1] else 1e6
        return {m: round(x * factor, 6) for m, x in readings(short[1] or short[2]).items()}
    bare = _UNIT.sub("", CURRENCY.sub("", cell, count=1)).translate(_WIDE)
    bare = bare.strip(" °\u202f").removeprefix("'")
    bare = re.sub(r"^\((.*)\)$", r"-\1", bare)  # an accountant's negative
    bare = re.sub(r"([.,])[-–]$", r"\g<1>0", bare)  # 1.200,- for a whole amount
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", bare).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(bare)
    }


def is_value(cell: str) -> bool:
    """Whether a cell could hold a quantity."""
    word = cell.casefold()
    special = word in _NO_ROUTE or word in _NO_LIMIT or isinstance(cell, Unsaved)
    return special or bool(readings(in_degrees(cell)))


def in_degrees(cell: str, axis: str = "") -> str:
    """A coordinate as a plain number: 104°30' W is -104.5."""
    if axis and (point := POINT.fullmatch(cell)):
        return point[axis] or point["north" if axis == "lat" else "east"]
    cell = re.sub(r"^([NSEW]) ?(\d+ ?[°º˚].*)", r"\2\1", cell)
    if found := re.fullmatch(r"([\d.,]+|\d+ ?[°º˚].+?)[ °]*([NSEW])", cell):
        cell = "-" * (found[2] in "SW") + found[1]
    if angle := _ANGLE.fullmatch(cell):
        with suppress(ValueError):
            parts = (abs(float(part.replace(",", "."))) for part in angle.groups("0"))
            degrees = sum(part / 60**k for k, part in enumerate(parts))
            return f"{'-' * cell.startswith('-')}{degrees:.8f}"
    return cell
