"""The folder named by `--out`, where only what we wrote, and nobody changed, is replaced."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from rbo_flp.output.writing import write_files
from rbo_flp.problem.errors import InputError

LEDGER = ".rbo-flp.json"


def files_under(folder: Path, prefix: str = "") -> dict[str, bytes]:
    paths = (path for path in sorted(folder.rglob("*")) if "__pycache__" not in path.parts)
    return {
        prefix + path.relative_to(folder).as_posix(): path.read_bytes()
        for path in filter(Path.is_file, paths)
    }


class Folder:
    """Its ledger lists each part (the pages, or one notebook) as file names with their digests."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._ledger: dict[str, dict[str, str]] = {}
        if not next(p for p in (path, *path.parents) if os.path.lexists(p)).is_dir():
            raise InputError(f"--out needs a folder, but a file is in the way of {path}.")
        try:
            saved = json.loads((path / LEDGER).read_bytes())
            self._ledger = {part: dict(files) for part, files in saved.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            if any(path.glob("[!.]*")):
                raise InputError(
                    f"{path} holds other files. Give --out an empty or new folder."
                ) from None
        self._save()  # fails now, not after the solving, if the folder cannot be written

    def check(self, part: str, names: Iterable[str] = ()) -> None:
        """Refuse if writing `part`, which includes `names`, would destroy someone's work."""
        self._refuse(self.theirs(part, {*names, *self._ledger.get(part, {})}))

    def write(self, part: str, files: Mapping[str, bytes]) -> None:
        fresh = [name for name in files if self._digest(name) != _digest(files[name])]
        self._refuse(self.theirs(part, fresh))
        written = self._ledger.setdefault(part, {})
        try:
            for name in written.keys() - files.keys():
                if self._digest(name) == written.pop(name):
                    (self.path / name).unlink()
            for name, data in files.items():
                if name in fresh:
                    write_files((self.path / name).parent, {Path(name).name: data})
                written[name] = _digest(data)
        finally:
            self._save()

    def theirs(self, part: str, names: Iterable[str]) -> list[str]:
        """Those of `names` that someone else wrote or changed."""
        written = self._ledger.get(part, {})
        return sorted(name for name in names if self._digest(name) not in (None, written.get(name)))

    def _refuse(self, names: list[str]) -> None:
        if names:
            more = f" and {len(names) - 5} more" if len(names) > 5 else ""
            raise InputError(
                f"In {self.path}, the build would replace what someone else wrote or changed: "
                f"{', '.join(names[:5])}{more}. Rename or delete that, or give --out a new folder."
            )

    def _digest(self, name: str) -> str | None:
        path = self.path / name
        if path.is_symlink() or path.is_dir():
            return "not a file"
        return _digest(path.read_bytes()) if path.exists() else None

    def _save(self) -> None:
        write_files(self.path, {LEDGER: json.dumps(self._ledger, indent=0).encode()})


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
