"""Writing files so that a crash leaves the old ones, and text stays text."""

import csv
import io
import math
import os
import re
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from rbo_flp.problem.errors import InputError

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def write_files(folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write all the files in full, and only then move them into place."""
    protected = {path.resolve() for path in inputs}
    for name in files:
        if (folder / name).resolve() in protected:
            raise InputError(f"{folder / name} is an input. Choose another folder for the output.")
    drafts = {name: folder / f".{name}.{uuid.uuid4().hex}.part" for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, draft in drafts.items():
            with open(draft, "wb") as file:
                file.write(files[name])
                os.fsync(file.fileno())
        for name, draft in drafts.items():
            os.replace(draft, folder / name)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_cell, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")  # Excel needs the mark to see UTF-8


def frame_bytes(frame: Any) -> bytes:
    frame = frame.reset_index() if any(frame.index.names) else frame
    header = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None)
    return csv_bytes([header, *cells.itertuples(index=False)])


def inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula. `unescaped` undoes it."""
    return "'" + text if _FORMULA.match(text) else text


def unescaped(cell: str) -> str:
    return cell.removeprefix("'") if _FORMULA.match(cell) else cell


def _cell(value: Any) -> Any:
    if isinstance(value, tuple | list):
        value = ", ".join(map(str, value))
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    return inert(value) if isinstance(value, str) else value
