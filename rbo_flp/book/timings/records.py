"""Long measurements, kept as one JSON line per result so that an interrupted run resumes."""

import datetime
import hashlib
import json
import math
import os
import platform
import time
from collections.abc import Callable, Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from rbo_flp.output.writing import write_files
from rbo_flp.problem.errors import InputError
from rbo_flp.resources import DATA, fingerprint, source_files

FOLDER = DATA / "recorded"
Row = dict[str, Any]


def recorded(name: str, folder: Path | str | None = None) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The rows of a long run that is kept with the book, and how it was made.

    `name` is that of a file in ``data/recorded``, or in `folder`, without its ending.
    """
    folder = Path(folder or FOLDER)
    if (lines := folder / f"{name}.jsonl").exists():
        record = Record(lines)
        return record.table(), record.about
    if (packed := folder / f"{name}.csv.gz").exists():
        return pd.read_csv(packed), json.loads((folder / f"{name}.json").read_text("utf-8"))
    files = [*folder.glob("*.jsonl"), *folder.glob("*.csv.gz")]
    names = ", ".join(sorted(file.name.split(".")[0] for file in files)) or "none"
    raise InputError(f"There is no record called {name!r} in {folder}. It has: {names}.")


def pack(table: pd.DataFrame, name: str, command: str) -> None:
    """Keep a table that holds no timings as a record. The same table gives the same bytes."""
    path, packing = FOLDER / f"{name}.csv.gz", {"method": "gzip", "mtime": 0}
    table.to_csv(path, index=False, float_format="%.9g", compression=packing)
    about = json.dumps({"command": command, **machine()})
    (FOLDER / f"{name}.json").write_text(about + "\n", encoding="utf-8")


def provenance(about: dict[str, Any]) -> str:
    """A sentence for a caption: when, where and by what command a record was made."""
    return (
        f"**Recorded** on {about['date']} by `{about['command']}` "
        f"({about['machine']}; {about['versions']})."
    )


def machine() -> dict[str, Any]:
    processor, info = platform.processor(), Path("/proc/cpuinfo")
    if info.exists():
        names = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].split(":")[1].strip() if names else processor
    packages = [f"{name} {version(name)}" for name in ("highspy", "pyomo", "numpy")]
    return {
        "machine": f"{processor}, {os.cpu_count()} cores, {platform.system()}",
        "versions": ", ".join([f"Python {platform.python_version()}", *packages]),
        "date": datetime.date.today().isoformat(),
    }


@cache  # a file that is edited during a run does not change the code that is running
def timing_stamp() -> str:
    """Changes with all that a timing depends on: our code, the libraries and the machine."""
    here = machine()
    text = fingerprint(source_files()) + here["machine"] + here["versions"]
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class Record:
    """A JSON Lines file. The first line says where and how it was made; the rest are rows."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        text = self.path.read_text(encoding="utf-8") if self.path.exists() else ""
        self._complete = text[: text.rfind("\n") + 1]  # a killed run may leave half a line
        self._torn = self._complete != text
        lines = [json.loads(line) for line in self._complete.splitlines()]
        self.about: dict[str, Any] = lines[0] if lines else {}
        self.rows: list[dict[str, Any]] = lines[1:]

    def has(self, **key: Any) -> bool:
        return any(key.items() <= row.items() for row in self.rows)

    def add(self, row: dict[str, Any], command: str) -> None:
        self.rows.append(row)
        lines = [row]
        if not self.about:
            self.about = {"command": command, **machine()}
            lines = [self.about, row]
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if self._torn:
            self.path.write_text(self._complete, encoding="utf-8")
            self._torn = False
        with open(self.path, "a", encoding="utf-8") as file:
            file.write(_lines(lines))

    def set_aside(self, outdated: Callable[[Row], bool]) -> None:
        """Move some rows to a file beside this one, whose name ends in `.old`."""
        old = [row for row in self.rows if outdated(row)]
        if not old:
            return
        with open(f"{self.path}.old", "a", encoding="utf-8") as file:
            file.write(_lines([self.about, *old]))
        self.rows = [row for row in self.rows if not outdated(row)]
        self.about = self.about if self.rows else {}
        kept = [self.about, *self.rows] if self.rows else []
        write_files(self.path.parent, {self.path.name: _lines(kept).encode()})
        self._torn = False

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows)


def _lines(rows: list[Row]) -> str:
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


def time_groups(
    path: Path | str,
    groups: Sequence[Sequence[Row]],
    run: Callable[..., Row],
    time_limit: float,
    command: str,
    minutes: float = math.inf,
) -> Record:
    """Record `run(**job, time_limit=…)` for the jobs that the file at `path` does not hold yet.

    The jobs of a group will be compared, so they are run back to back and saved together.
    No group starts after `minutes`. Timings under another stamp or limit are all set aside.
    """
    record, deadline = Record(path), time.perf_counter() + 60 * minutes
    terms = {"time_limit": time_limit, "stamp": timing_stamp()}
    record.set_aside(lambda row: not terms.items() <= row.items())
    missing = [group for group in groups if not all(record.has(**job) for job in group)]
    jobs = [job for group in missing for job in group]
    record.set_aside(lambda row: any(job.items() <= row.items() for job in jobs))  # half a group
    for group in tqdm(missing, Path(path).stem, disable=not missing):
        if time.perf_counter() > deadline:
            break
        for row in [job | terms | run(**job, time_limit=time_limit) for job in group]:
            record.add(row, command)
    return record
