"""What people call each column, file and sheet."""

import re
import unicodedata
from functools import cache, lru_cache

from rbo_flp.read.plan import VALUES
from rbo_flp.read.tables.spelling import words
from rbo_flp.read.tables.table import Table

WEAK, HINT, USUAL, CHOSEN = 1, 2, 3, 4  # how strongly a name points to a field

_SITE = "facility site warehouse depot plant dc hub factory candidate standort lager"
_CUSTOMER = "customer client retailer market kunde kunden cliente demandpoint"
_KEY = "id code key no nr number"


def _labels(nouns: str, endings: str) -> str:
    return " ".join(noun + ending for noun in nouns.split() for ending in endings.split(" "))


_NOUNS = f"{_SITE} {_CUSTOMER} store location node"

# For each field: its usual names, words that hint at it, and names to take for want of better.
FIELDS = {
    "id": (
        f"{_KEY} {_labels(_NOUNS, _KEY)}",
        f"name label city town zip zipcode postcode {_labels(_NOUNS, ' name')}",
        "",
    ),
    "fixed_cost": (
        "fixedcost fixcost fixed fixedcharge openingcost opencost setupcost f fj fixkosten",
        "cost fixed opening setup rent investment capex",
        "lease overhead miete coutfixe costofijo costefijo custofixo costofisso fixekosten "
        "vastekosten kosztstały 固定成本 固定费用 建设成本 固定費 고정비 고정비용",
    ),
    "capacity": (
        "capacity cap k kj kapazitat capacite capacidad",
        "capacity supply throughput",
        "kapazitaet capacidade capacita capaciteit pojemnosc kapacitet 容量 产能 용량",
    ),
    "name": ("", "", ""),  # see `as_name`
    "handling_cost": ("", "", ""),  # only ever by choice: the routes may include it already
    "demand": (
        "demand d di bedarf nachfrage demande demanda",
        "demand quantity qty volume",
        "unit menge requirement domanda vraag popyt спрос 需求 需求量 需要 需要量 수요 수요량",
    ),
    "penalty": (
        "penalty penaltycost rho ρ shortagecost stockoutcost lostsalecost unmetdemandcost",
        "penalty shortage stockout",
        "strafkosten fehlmengenkosten penalite penalizacion penalidade",
    ),
    "lat": ("lat latitude breite breitengrad", "lat latitude", "latitud 纬度 緯度 위도"),
    "lon": (
        "lon long lng longitude langengrad",
        "lon long lng longitude",
        "longitud 经度 経度 경도",
    ),
    "x": ("x xcoord xcoordinate coordx easting", "", "xkm xm xpo posx pointx utmx centroidx"),
    "y": ("y ycoord ycoordinate coordy northing", "", "ykm ym ypo posy pointy utmy centroidy"),
    "facility": (_labels(f"{_SITE} from origin source", " id name code"), _SITE, "von supplier"),
    "customer": (_labels(f"{_CUSTOMER} to destination dest", " id name code"), _CUSTOMER, "nach"),
    "cost": (
        "cost c cij transportcost transportationcost shippingcost freightcost kosten",
        "cost price rate freight",
        "tariff transportkosten cout costo coste custo",
    ),
    "distance": (
        "distance dist km distancekm",
        "distance dist km mile kilometer kilometre",
        "meter metre mileage entfernung distanz distancia",
    ),
}
_NEVER = {
    "fixed_cost": "unit variable var handling transport shipping km",
    "capacity": "used cost min minimum utilisation utilization",
    "demand": "penalty cost unmet share growth std sd point id name",
    "cost": "km mile total fixed",
    "distance": "cost price rate",
}
TABLES = {
    "facilities": f"{_SITE} standorte supplier",
    "customers": f"{_CUSTOMER} demand store",
    "costs": "cost distance kosten matrix lane freight",
}
TIMES = "time duration minute min hour hr second sec dauer"
_FILLER = {"annual", "yearly", "max", "maximum", "unit", "per", "year", "in", "usd", "eur", "gbp"}
_FOREIGN_FILLER = {"anual", "annuel", "annuelle", "annuo", "annua", "jahrlich", "maxima", "de"}
# A rate, by what follows "per" or a stroke, even in brackets.
_RATES = {
    "fixed_cost": r"unit|t|ton(ne)?|kg|lb|pallet|case|box|piece|order|item|m[23²³]|sq",
    "cost": r"t?km|mi(le)?|(t|ton(ne)?)[ -]?(km|mile)",
}
_TOTALS = {"total", "subtotal", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "合计"}
_VOCABULARY = {
    field: [set(unicodedata.normalize("NFKD", names).split()) for names in FIELDS[field]]
    for field in FIELDS
}


def mentions(name: str, vocabulary: str) -> bool:
    return not _stems(vocabulary).isdisjoint(words(name))


@cache
def _stems(vocabulary: str) -> set[str]:
    return {stem for word in vocabulary.split() for stem in words(word)}


@lru_cache(maxsize=100_000)
def match(field: str, name: str) -> int:
    """How strongly `name` points to `field`; 0 if it does not."""
    usual, hints, weak = _VOCABULARY[field]
    parts = words(name)
    joined = "".join([word for word in parts if word not in _FILLER] or parts[-1:])
    if mentions(name, _NEVER.get(field, "")):
        return 0
    if len(joined) == 1 and re.search("[$€£]", name) and field in ("capacity", "demand"):
        return 0  # k$
    if joined in usual and (field != "cost" or not is_rate(field, name)):
        return USUAL
    if is_rate(field, name):
        return 0
    if joined in hints if field == "id" else hints.intersection(parts):
        return HINT
    native = "".join(word for word in parts if word not in _FILLER | _FOREIGN_FILLER)
    return WEAK * (joined in weak or native in weak or native in usual)


def is_rate(field: str, name: str) -> bool:
    """Whether a cost is for each tonne, where it should be fixed, or for each km."""
    return field in _RATES and bool(re.search(rf"(?i)(/|per)[ _]?({_RATES[field]})s?\b", name))


def is_quantity(text: str) -> bool:
    """Whether a label among ids is a heading, such as Demand under a cost matrix. D is an id."""
    return len(text) > 5 and any(match(field, text) == USUAL for field in VALUES)


def is_heading(text: str) -> bool:
    return any(match(field, text) for field in FIELDS)


def is_id(text: str) -> bool:
    return bool(match("id", text))


def as_name(heading: str) -> int:
    """How well a column of text would label a map."""
    if mentions(heading, "type kind status state country region group manager contact owner"):
        return 0
    towns = "city town place municipality capital ort stadt ville ciudad cidade"
    levels = (f"{_NOUNS} label", towns, "name nom nombre nome naam 名称 이름")
    return max((k for k, some in enumerate(levels, 1) if mentions(heading, some)), default=0)


def title_says(table: Table, role: str) -> int:
    """How strongly a table's name points to a role. Its workbook's name is a hint at most."""
    scores = [table_match(role, title) for title in table.titles]
    return max(scores[:1] + [min(score, HINT) for score in scores[1:]], default=0)


def title_is(table: Table, field: str) -> bool:
    """Whether the whole table is about one field, as capacity.csv is."""
    return bool(table.titles) and match(field, table.titles[0]) == USUAL


def names_a_table(title: str) -> bool:
    return any(table_match(role, title) for role in TABLES)


def table_match(role: str, name: str) -> int:
    """How strongly the name of a file or a sheet points to a role."""
    if words(name) == words(role):
        return USUAL
    found = {r for r, hints in TABLES.items() if mentions(name, hints)}
    found = found or ({"facilities"} if mentions(name, "location") else set())
    return HINT * (role in found and (role == "costs" or len(found) == 1))


def is_total(label: str, equals_sum: bool = False, partial: bool = False) -> bool:
    parts = words(label)
    only_that = "".join(parts) in _TOTALS or bool(parts and set(parts) <= _TOTALS)
    subtotal = partial and not _TOTALS.isdisjoint(parts[-1:])
    return only_that or subtotal or (equals_sum and bool({*_TOTALS, "all"} & set(parts)))
