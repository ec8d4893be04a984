"""Numbers as people type them. `1,200` is settled by the numbers around it, or refused."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import lru_cache

import numpy as np

from rbo_flp.problem.checks import LARGEST_VALUE, Floats
from rbo_flp.read.advice import Placeholder, Problem
from rbo_flp.read.grids import NO_STORED_RESULT, Cells, Grid, Typed, Unsaved
from rbo_flp.read.names import COORDINATES

MOST_FAULTS = 3  # of one field, in one message
BLANKS = {"", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "null", "nan"}

_CURRENCY = re.compile(
    r"(?:US|R|C|A|NZ|HK)?[$€£¥₹₩₽₺₪₫฿￥元円]|zł|Kč|\bkr\.?|USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD"
    r"|SEK|NOK|DKK|PLN|BRL"
    r"|(?<=\d )(?:km|mi|miles|t|tons|tonnes|kg|lbs|pallets|units|pcs)$"
)
_SHORTENED = re.compile(r"(.*\d) ?[kK]|([$€£].*\d) ?[Mm]")  # 120k, $1.2M
_ANGLE = re.compile(r"(-?\d+) ?[°º] ?([\d.]+) ?['′’](?: ?([\d.]+) ?(?:[\"″”]|''))?")
_POINT = re.compile(
    r"POINT ?\((?P<lon>-?[\d.]+) (?P<lat>-?[\d.]+)\)"
    r"|[(\[]?(?P<north>-?\d+\.\d+)[,;] ?(?P<east>-?\d+\.\d+)[)\]]?",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"\d+\.(\d\d?|\d{4,})")  # most cells of a large file
_WIDE = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")
_POINTED = re.compile(r"[0-9]+\.[0-9]+")
_ENDLESS = {"inf", "+inf", "infinity", "∞"}
_NO_ROUTE = {*_ENDLESS, "none", "x"}
_INFINITE = {
    "capacity": {*_ENDLESS, "unlimited", "no limit"},
    "cost": _NO_ROUTE,
    "distance": _NO_ROUTE,
}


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
    if _POINTED.fullmatch(cell) and cell[0] != "0" and len(cell) < 8:  # 1.234
        return {".": float(cell), ",": float(cell.replace(".", ""))}
    if short := _SHORTENED.fullmatch(cell):
        factor = 1e3 if short[1] else 1e6
        return {m: round(x * factor, 6) for m, x in readings(short[1] or short[2]).items()}
    bare = _CURRENCY.sub("", cell, count=1).translate(_WIDE).strip(" °\u202f").removeprefix("'")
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
    special = word in _NO_ROUTE or word in _INFINITE["capacity"] or isinstance(cell, Unsaved)
    return special or bool(readings(_signed(cell)))


def is_point(cell: str) -> bool:
    """Whether a cell has both coordinates, as `POINT (lon lat)` or `lat, lon`."""
    return bool(_POINT.fullmatch(cell))


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in one way only."""
    found = (readings(cell) for cell in cells if not isinstance(cell, Typed))
    return {mark for values in found if len(values) == 1 for mark in values}


class NumberReader:
    """Reads quantities. A cell that only editing can mend goes to `faults`, and reading goes on."""

    def __init__(self, decimal: str | None, notes: list[str], faults: list[Problem]) -> None:
        self.decimal, self.notes, self.faults = decimal, notes, faults
        # Only cells known to hold quantities count as evidence: ids and dates do not.
        self.quantities: list[Cells] = []

    def read(
        self,
        cells: Cells,
        field: str,
        whose: Callable[[int], str],
        blank: float | None = None,
        markers: Collection[float | str] = (),
    ) -> Floats:
        """`whose(k)` names the k-th value's owner; `markers` mean that there is no route."""
        values, mark, currency = np.full(len(cells.rows), np.nan), self.decimal, None
        infinite, signed = {*_INFINITE.get(field, ()), *markers}, field in COORDINATES
        of_routes = field in ("cost", "distance")
        wanted = "a plain number" + ", or x for no route" * of_routes
        blanks: list[int] = []
        wrong: list[tuple[int, str]] = []

        def about(k: int) -> str:
            return f"{cells.where(k)}: the {field} of {whose(k)}"

        for k, cell in enumerate(cells):
            if isinstance(cell, Typed):
                options = [cell.value]
            elif mark == "." and _POINTED.fullmatch(cell):
                options = [float(cell)]
            elif cell.casefold() in infinite:
                values[k] = np.inf
                continue
            elif cell.casefold() in BLANKS:
                blanks.append(k)
                continue
            else:
                found = readings(_signed(cell, field) if field in ("lat", "lon") else cell)
                if self.decimal and not (signed and (is_point(cell) or _ANGLE.match(cell))):
                    found = {m: value for m, value in found.items() if m == self.decimal}
                options = sorted(set(found.values()), key=abs)
                if len(options) == 2 and field not in ("lat", "lon"):  # those have no thousands
                    if not (mark := mark or self._mark(cells, cell, field)):
                        raise _ambiguous(about(k), cell, found)
                    options = [found[mark]]
                sign = None if cell[0].isdigit() and cell[-1].isdigit() else _CURRENCY.search(cell)
                if sign and (currency := currency or sign[0]) != sign[0]:
                    wrong.append(
                        (k, f"is in {sign[0]}, others in {currency}. Use one currency or unit.")
                    )
            if isinstance(cell, Unsaved):
                wrong.append((k, f"is the formula {cell}, {NO_STORED_RESULT}"))
            elif not options:
                wrong.append((k, f"is {cell!r}, which is not a number. Type {wanted}."))
            elif abs(value := options[0]) > LARGEST_VALUE or (
                value < 0 and not signed and value not in markers
            ):
                wrong.append((k, f"is {cell!r}. It must be finite and not negative."))
            else:
                values[k] = value

        if blanks and blank is None:
            first = cells.grid.cell(cells.rows[blanks[0]], cells.columns[blanks[0]])
            state = f"is {first!r}, which is not a number" if first else "is missing"
            state += f", like {len(blanks) - 1:,} more" * (len(blanks) > 1)
            problem = _blank(f"{about(blanks[0])} {state}. Fill it in", field)
            if problem.advice:
                raise problem
            self.faults.append(problem)
        elif blanks and blank is not None and blank < np.inf:
            self.notes.append(f"{field}: {len(blanks):,} blank cells were taken as {blank:g}.")
        values[blanks] = blank
        if wrong and of_routes and (marker := _marker(cells, wrong)):
            raise Problem(
                f"{about(wrong[0][0])} is {marker!r}, which is no {field}. If it means that there "
                "is no route, say so with --no-route.",
                no_route=[marker],
            )
        if len(wrong) > MOST_FAULTS:
            k, text = wrong[MOST_FAULTS - 1]
            wrong[MOST_FAULTS - 1 :] = [(k, f"{text} {len(wrong) - MOST_FAULTS:,} more follow.")]
        self.faults += [Problem(f"{about(k)} {text}") for k, text in wrong]
        return values

    def _mark(self, cells: Cells, cell: str, field: str) -> str | None:
        """Ask the cell's column, then its file, then the files that were saved in the same way."""
        grid = cells.grid

        def shown(wanted: Callable[[Grid], bool]) -> set[str]:
            return marks_shown(c for some in self.quantities if wanted(some.grid) for c in some)

        marks = marks_shown(cells) or shown(lambda g: g is grid)
        if not marks:
            marks = shown(lambda g: g.separator == grid.separator)
            if grid.separator == "," and "." in cell:  # the plain CSV that programs write
                marks.add(".")
        if len(marks) != 1:
            return None
        mark = marks.pop()
        if mark != "." or "," in cell:
            self.notes.append(f"{field}: {cell} was read as {readings(cell)[mark]:g}.")
        return mark


def _signed(cell: str, field: str = "") -> str:
    """A coordinate in plain degrees: 104°30' W is -104.5."""
    if field and (point := _POINT.fullmatch(cell)):
        return point[field] or point["north" if field == "lat" else "east"]
    found = re.fullmatch(r"([\d.,]+|\d+ ?[°º].+?)[ °]*([NSEW])", cell)
    cell = "-" * (found[2] in "SW") + found[1] if found else cell
    if angle := _ANGLE.fullmatch(cell):
        with suppress(ValueError):
            degrees = sum(abs(float(part)) / 60**k for k, part in enumerate(angle.groups("0")))
            return f"{'-' * cell.startswith('-')}{degrees:.8f}"
    return cell


def _blank(text: str, field: str) -> Problem:
    if field in COORDINATES:
        return Problem(f"{text}.")
    if field in ("cost", "distance"):
        cure = "If there is no such route, write x there, or add --no-route blank."
        return Problem(f"{text}. {cure}", no_route=["blank"])
    meaning = "unlimited" if field == "capacity" else Placeholder(f"BLANK_{field.upper()}")
    cure = f"say what a blank means, as with --blank {field}={meaning}"
    return Problem(f"{text}, or {cure}.", blank={field: meaning})


def _ambiguous(subject: str, cell: str, found: dict[str, float]) -> Problem:
    unlikely, likely = sorted(found, key=lambda mark: abs(found[mark]))
    return Problem(
        f"{subject} is {cell!r}, which can mean {found[likely]:g} or {found[unlikely]:g}. Name "
        f"the decimal mark: --decimal {likely} for the first, --decimal {unlikely} for the second.",
        decimal=Placeholder("MARK", likely),
    )


def _marker(cells: Cells, wrong: list[tuple[int, str]]) -> int | str | None:
    """What all the wrong cells hold, if it may be a way to write "no route"."""
    texts = {cells.grid.cell(cells.rows[k], cells.columns[k]) for k, _ in wrong}
    if all(-1 in readings(text).values() for text in texts):
        return -1
    text = texts.pop()
    return text if len(wrong) > 1 and not texts and not re.search(r"[\d=#]", text) else None
