"""What people call each column, file and sheet."""

import re
import unicodedata
from functools import cache, lru_cache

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
QUANTITIES = {"facilities": ("fixed_cost", "capacity"), "customers": ("penalty", "demand")}
REQUIRED = {"facilities": "fixed_cost", "customers": "demand"}
OTHER = {"facilities": "customers", "customers": "facilities"}
ID_FIELD = {"facilities": "facility", "customers": "customer"}  # in a cost table
COORDINATES = ("lat", "lon", "x", "y")
FIELDS_OF = {
    "facilities": ("id", *QUANTITIES["facilities"], "handling_cost", *COORDINATES),
    "customers": ("id", *QUANTITIES["customers"], *COORDINATES),
    "costs": ("facility", "customer", "cost", "distance"),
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


@lru_cache(maxsize=10_000)
def words(name: str) -> tuple[str, ...]:
    """'fixedCosts (€)' gives fixed, cost."""
    name = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", "", name[:200])
    parts = re.findall(r"[^\W_]+", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    return tuple(re.sub("(?<=..)s$", "", re.sub("ies$", "y", word)) for word in parts)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKD", text).casefold()
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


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


def is_quantity(label: str) -> bool:
    """Whether a label among ids is a heading, such as Demand under a cost matrix. D is an id."""
    fields = (field for some in QUANTITIES.values() for field in some)
    return len(label) > 5 and any(match(field, label) == USUAL for field in fields)


def table_match(role: str, name: str) -> int:
    """The same for a file or a sheet."""
    if words(name) == words(role):
        return USUAL
    found = {r for r, hints in TABLES.items() if mentions(name, hints)}
    found = found or ({"facilities"} if mentions(name, "location") else set())
    return HINT * (role in found and (role == "costs" or len(found) == 1))


def is_total(label: str, equals_sum: bool, partial: bool = False) -> bool:
    parts = words(label)
    only_that = "".join(parts) in _TOTALS or bool(parts and set(parts) <= _TOTALS)
    subtotal = partial and not _TOTALS.isdisjoint(parts[-1:])
    return only_that or subtotal or (equals_sum and bool({*_TOTALS, "all"} & set(parts)))


def loose(label: str) -> str:
    """An id without what programs and typists lose: case, accents, spaces, leading zeros."""
    if label.replace(".", "", 1).isdigit():
        return label.removesuffix(".0").lstrip("0") or "0"
    letters = re.sub(r"(?<=[aou])e|(?<!\d)0+(?=\d)|(?<!\d)[\W_]|[\W_](?!\d)", "", _plain(label))
    return letters or label
