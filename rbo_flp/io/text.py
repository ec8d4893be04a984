"""From bytes to text, and the escape that keeps text from running in a spreadsheet."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from rbo_flp.errors import InputError

MAX_BYTES = 200_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "big5", "mac_roman", "cp850"]
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is past the size limit of {MAX_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def unicode_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    if data[:200].count(0) > len(data[:200]) / 4:
        return "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def guess_code_page(files: Iterable[bytes]) -> str:
    """One guess for all the files of an input, so that their ids agree."""
    data = b"\n".join(file[:100_000] for file in files if not unicode_encoding(file))
    western = data.decode("cp1252", "replace")
    # In Western text, accented letters come singly and symbols stay out of words.
    odd = r"\ufffd|[À-ÿ]{4}|[¡-¿ƒ†‡ˆ‰‹›˜]{2}|[a-z][³¹¾¿±ƒ†‡ˆŸ‚„][a-z]|[a-z][ŠŽŒ]"
    if not re.search(odd, western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return best.encoding if best else "latin-1"


def decode(data: bytes, encoding: str, name: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown. Try cp1252 or utf-8.") from None
    except UnicodeError as error:
        raise InputError(
            f"{name} is not {encoding} text ({error}). Name its encoding with --encoding, "
            "or save it as CSV UTF-8."
        ) from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{name} is not a text file. Save it as CSV or as .xlsx.")
    return text.lstrip("\ufeff").rstrip("\0\x1a")


def tidy(cell: str) -> str:
    """A cell without padding, invisible marks, or the wrappers that protect text."""
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip(" \u200b\ufeff")
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell


def inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula. `tidy` undoes it."""
    return "'" + text if _FORMULA.match(text) else text
