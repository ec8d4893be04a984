"""Numbers, names and symbols as people read them."""

import codecs
import math
import re
import sys
import unicodedata

SPELL_OUT = "rbo-flp-spell-out"  # a codec error handler, for consoles that lack our symbols
SPELLINGS = {
    "Γ": "Gamma",
    "ω": "omega",
    "ρ": "rho",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "–": "-",
    "…": "...",
    "→": "->",
    "∞": "inf",
}
# A quoted id, or a keyword that is an option on the command line.
_KEYWORD = re.compile(
    r"""'[^']*'|"[^"]*"|\b(keep_open|keep_closed|(?:min|max|n)_sites|time_limit|normal_weight)\b"""
    r"|\b(budget|protected|open|fail|gap|gamma)(?= names| must| has| is [\da]| allows| have)"
)


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    """A whole word that the console lacks is somebody's id, and is escaped."""
    assert isinstance(error, UnicodeEncodeError)
    if spelling := SPELLINGS.get(error.object[error.start : error.end]):
        return spelling, error.end
    return codecs.backslashreplace_errors(error)


codecs.register_error(SPELL_OUT, _spell_out)


def for_console(text: str) -> str:
    """Text that `print` can write, whatever the encoding of standard output."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def amount(value: float) -> str:
    if math.isnan(value):
        return "undefined"
    return f"{value:,.2f}" if value == 0 or 0.1 <= abs(value) < 1e15 else f"{value:.4g}"


def rounded(value: float) -> str:
    """To three digits, which is all that a decision needs.

    >>> rounded(4_283_967.45), rounded(999.7), rounded(12.345), rounded(-0.0)
    ('4,280,000', '1,000', '12.3', '0')
    """
    return f"{float(f'{value:.3g}') + 0.0:,.15g}".replace("-", "−")


def share(part: float, whole: float, decimals: int = 1) -> str:
    """A percentage that is never rounded to all or to nothing."""
    if not whole:
        return "–"
    ratio, step = part / whole, 10.0 ** -(decimals + 2)
    if 1 - step / 2 <= ratio < 1 - 1e-9:
        return f"over {1 - step:.{decimals}%}"
    return f"under {step:.{decimals}%}" if 1e-9 < ratio <= step / 2 else f"{ratio:.{decimals}%}"


def span(low: float, high: float) -> str:
    return amount(low) if low == high else f"{amount(low)} to {amount(high)}"


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "site"), counted(1200, "site")
    ('1 site', '1,200 sites')
    """
    return f"{count:,.0f} {noun}" + ("" if count == 1 else "s")


def printable(text: str) -> str:
    """Ids come from users' files, and must not steer the terminal. Any kind of space may stay."""
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" else repr(c)[1:-1] for c in text
    )


def as_flags(text: str) -> str:
    """A message that names Python's keywords, for the command line."""
    return _KEYWORD.sub(lambda m: "--" + m[0].replace("_", "-") if m.lastindex else m[0], text)
