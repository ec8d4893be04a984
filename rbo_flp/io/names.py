"""What people call each column, file and sheet."""

import re
import unicodedata

_SITE = "facility site warehouse depot plant dc hub factory candidate standort lager"
_CUSTOMER = "customer client retailer market kunde kunden cliente demandpoint"
_KEY = "id code key no nr number"


def _labels(nouns: str, endings: str) -> str:
    return " ".join(noun + ending for noun in nouns.split() for ending in endings.split(" "))


_NOUNS = f"{_SITE} {_CUSTOMER} store location node"

# For each field: the names that settle it, and then the words that merely suggest it.
FIELDS = {
    "id": (
        f"{_KEY} {_labels(_NOUNS, _KEY)}",
        f"name label city town zip zipcode postcode {_labels(_NOUNS, ' name')}",
    ),
    "fixed_cost": (
        "fixedcost fixcost fixed fixedcharge openingcost opencost setupcost f fj fixkosten",
        "cost fixed opening setup rent investment capex",
    ),
    "capacity": ("capacity cap k kj kapazitat capacite capacidad", "capacity supply throughput"),
    "demand": ("demand d di bedarf nachfrage demande demanda", "demand quantity qty volume"),
    "penalty": (
        "penalty penaltycost rho ρ shortagecost stockoutcost lostsalecost unmetdemandcost",
        "penalty shortage stockout",
    ),
    "lat": ("lat latitude breite breitengrad", "lat latitude"),
    "lon": ("lon long lng longitude langengrad", "lon lng longitude"),
    "x": ("x xcoord xcoordinate coordx easting", ""),
    "y": ("y ycoord ycoordinate coordy northing", ""),
    "facility": (_labels(f"{_SITE} from origin source", " id name code"), _SITE),
    "customer": (_labels(f"{_CUSTOMER} to destination dest", " id name code"), _CUSTOMER),
    "cost": (
        "cost c cij transportcost transportationcost shippingcost freightcost kosten",
        "cost price rate freight",
    ),
}
_NEVER = {
    "fixed_cost": "unit variable var handling transport shipping km",
    "capacity": "used cost min minimum utilisation utilization",
    "demand": "penalty cost unmet share growth std sd point id name",
    "cost": "km mile total fixed",
}
TABLES = {
    "facilities": f"{_SITE} standorte location",
    "customers": f"{_CUSTOMER} demand store",
    "costs": "cost distance kosten matrix lane freight",
}
_FILLER = {"annual", "yearly", "max", "maximum", "unit", "per", "year", "in", "usd", "eur", "gbp"}
_TOTALS = {"total", "subtotal", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "合计"}
SCALED = re.compile(
    r"thousand|million|(?<![\d.,])000|\b1[,. ]?000\b|\b[km] ?(?:[$€£]|eur\b|usd\b)|[$€£][km]\b",
    re.IGNORECASE,
)


def words(name: str) -> list[str]:
    """'fixedCosts (€)' gives fixed, cost."""
    name = re.sub(r"(?<=\S)\s*[(\[].*?[)\]]", "", name)
    name = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).casefold()
    plain = "".join(c for c in name if not unicodedata.combining(c))
    return [re.sub("(?<=..)s$", "", re.sub("ies$", "y", w)) for w in re.findall(r"[^\W_]+", plain)]


def match(field: str, name: str) -> int:
    """2 if `name` is a usual name of `field`, 1 if it suggests it, and otherwise 0."""
    exact, hints = (set(names.split()) for names in FIELDS[field])
    parts = words(name)
    joined = "".join(word for word in parts if word not in _FILLER)
    if set(parts) & set(_NEVER.get(field, "").split()):
        return 0
    if joined in exact:
        return 2
    return int(joined in hints if field == "id" else bool(hints & set(parts)))


def table_match(role: str, name: str) -> int:
    """The same for a file or a sheet."""
    parts = words(name)
    if parts == words(role):
        return 2
    found = {r for r, hints in TABLES.items() if set(hints.split()) & set(parts)}
    return int(role in found and (role == "costs" or len(found) == 1))


def means_distance(name: str) -> bool:
    return bool({"distance", "dist", "km", "mile"} & set(words(name))) and not match("cost", name)


def is_total(label: str, equals_sum: bool) -> bool:
    parts = words(label)
    only_that = "".join(parts) in _TOTALS or bool(parts and set(parts) <= _TOTALS)
    return only_that or (equals_sum and bool({*_TOTALS, "all"} & set(parts)))
