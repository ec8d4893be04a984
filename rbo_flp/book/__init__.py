"""What only the book needs. The names exported here are all that a chapter may import from it.

They are stable, since people keep the chapters that they download.
"""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from rbo_flp.problem.recipe import BOOK_SEED as SEED  # noqa: F401


def __getattr__(name: str) -> Any:
    """A name in some module's `__all__`. It loads on first use, as most need the book extra."""
    here = Path(__file__).parent
    for path in sorted(here.rglob("*.py")):
        exported = re.search(r"^__all__ = \[(.*?)\]", path.read_text("utf-8"), re.M | re.S)
        if exported and f'"{name}"' in exported[1]:
            module = ".".join(path.relative_to(here).with_suffix("").parts)
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
