"""Where the data and the book's sources are: inside the wheel, or in the checkout."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "_bundle" if (PACKAGE / "_bundle").is_dir() else PACKAGE.parent
DATA = ROOT / "data"


def source_files() -> list[Path]:
    """The package's own code. A wheel bundles the chapters too, but they are no part of it."""
    bundle = PACKAGE / "_bundle"
    return sorted(path for path in PACKAGE.rglob("*.py") if bundle not in path.parents)


def fingerprint(paths: Iterable[Path]) -> str:
    """Changes whenever the name or the content of one of the files does."""
    digest = hashlib.sha256()
    for path in filter(Path.is_file, paths):
        digest.update(path.name.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
