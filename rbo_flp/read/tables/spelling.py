"""Headings and ids, however they are spelled."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache


@lru_cache(maxsize=10_000)
def words(name: str) -> tuple[str, ...]:
    """'fixedCosts (€)' gives fixed, cost."""
    name = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", "", name[:200])
    parts = re.findall(r"[^\W_]+", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    return tuple(re.sub("(?<=..)s$", "", re.sub("ies$", "y", word)) for word in parts)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", text).casefold()
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


def loose(label: str) -> str:
    """An id without what programs and typists lose: case, accents, spaces, leading zeros."""
    if label.replace(".", "", 1).isdigit():
        return label.removesuffix(".0").lstrip("0") or "0"
    letters = re.sub(r"(?<=[aou])e|(?<!\d)0+(?=\d)|(?<!\d)[\W_]|[\W_](?!\d)", "", _plain(label))
    return letters or label


class IdIndex:
    """Finds the site or customer that a label in another table means."""

    def __init__(self, ids: Sequence[str], loosely: bool) -> None:
        self._spellings = [str, str.casefold, *([loose] if loosely else [])]
        self._positions = []
        for spell in self._spellings:
            counts = Counter(map(spell, ids))
            unique = ((spell(name), k) for k, name in enumerate(ids) if counts[spell(name)] == 1)
            self._positions.append(dict(unique))

    def find(self, label: str) -> int | None:
        found = (ids.get(spell(label)) for spell, ids in zip(self._spellings, self._positions))
        return next((k for k in found if k is not None), None)
