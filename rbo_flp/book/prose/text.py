"""Values as they appear in the book's sentences."""

import re
from collections.abc import Iterable
from typing import Any

from rbo_flp.results.summary import printable


def plain(text: str) -> str:
    """A reader's text, safe inside Markdown."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda m: f"&#{ord(m[0])};", printable(text))


def listed(items: Iterable[Any], empty: str = "none") -> str:
    *most, last = [plain(str(item)) for item in items] or [empty]
    return f"{', '.join(most)} and {last}" if most else last


def provenance(about: dict[str, Any]) -> str:
    return (
        f"**Recorded** on {about['date']} by `{about['command']}` "
        f"({about['machine']}; {about['versions']})."
    )
