"""From bytes to text."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from rbo_flp.output.writing import unescaped
from rbo_flp.problem.errors import InputError
from rbo_flp.read.messages import Cure, Placeholder, Question

MAX_BYTES = 200_000_000
_MARKED = ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")  # the longest mark first
_ALPHABETS = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1251")


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is past the size limit of {MAX_BYTES // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def sample(path: Path) -> bytes:
    """The lines of a file that say something about its code page."""
    try:
        lines = read_bytes(path).splitlines()
    except InputError:
        return b""
    return b"\n".join(lines[:1000] + [line for line in lines[1000:] if not line.isascii()][:1000])


def unicode_encoding(data: bytes) -> str | None:
    for name in _MARKED:
        if data.startswith("\ufeff".encode(name)):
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
    # A few names are too little for a statistical detector, so first ask where they are words.
    for code_page in _ALPHABETS:
        words = re.findall(r"[^\s\x00-@\[-`{-~–—’°€]+", data.decode(code_page, "replace"))
        if all(_is_word(word, latin=code_page != "cp1251") for word in words if not word.isascii()):
            return code_page
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=["cp932", "gbk", "cp949", "big5", "cp1252"]).best()
    return best.encoding if best else "latin-1"


def _is_word(word: str, latin: bool) -> bool:
    if re.fullmatch(r"[£¥“”«»]|k?m[²³]", word):
        return True
    word = word.strip("“”„«»")
    cased = word.isupper() or not re.search("[^A-Z]", "".join(filter(str.isupper, word[1:])))
    has_ascii = any(map(str.isascii, word))
    if latin and re.search(r"[^\x00-\x7f]{4}", word):
        return False
    return word.isalpha() and cased and (has_ascii == latin or len(word) < 3)


def decode(data: bytes, encoding: str, name: str) -> str:
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown. Try cp1252 or utf-8.") from None
    except UnicodeError as error:
        text = f"{name} is not {encoding} text ({error}). Save it as CSV UTF-8."
        cure = Cure("Or name its encoding with", encoding=Placeholder("NAME"))
        raise Question(text, cure, edit=True) from None
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{name} is not a text file. Save it as CSV or as .xlsx.")
    return text.lstrip("\ufeff").rstrip("\0\x1a")


def tidy(cell: str) -> str:
    """A cell without padding, invisible marks, or the wrappers that protect text."""
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip(" \u200b\ufeff")
    if cell.startswith("'"):
        return unescaped(cell)
    return cell[2:-1] if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell) else cell
