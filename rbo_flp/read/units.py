"""Units that headers state: multiples of a thousand, distances, periods and weights."""

import re

KM_IN = {"km": 1.0, "m": 0.001, "mi": 1.609344}
UNIT_NAMES = {"km": "km", "m": "metres", "mi": "miles"}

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
# In days, and in kg. Other measures have no fixed size.
PERIODS = {
    1: r"daily|days?",
    7: r"weekly|weeks?|wk",
    365 / 12: r"monthly|months?|mo|monat",
    365: r"annual|yearly|years?|yr|annum|jahr",
}
WEIGHTS = {1: r"kgs?|kilos?", 1000: r"t|tons?|tonnes?", 0.45359237: r"lbs?"}


def size(heading: str, units: dict[float, str]) -> float | None:
    """Of the one period, or the one weight, that a heading names."""
    text = _spaced(heading)
    found = [size for size, unit in units.items() if re.search(rf"(?i)\b({unit})\b", text)]
    return found[0] if len(found) == 1 else None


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


def in_words(factor: float) -> str:
    return {1e3: "thousands", 1e6: "millions", 1e9: "billions"}.get(factor, f"units of {factor:g}")


def distance_unit(*texts: str) -> str | None:
    """The unit that the first text to name one names."""
    for text in texts:
        for unit, pattern in _DISTANCE_UNITS.items():
            if re.search(pattern, _spaced(text), re.IGNORECASE):
                return unit
    return None
