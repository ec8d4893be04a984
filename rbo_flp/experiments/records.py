"""Long measurements, kept as one JSON line per result so that an interrupted run resumes."""

import datetime
import json
import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd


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
            file.write("".join(json.dumps(line, ensure_ascii=False) + "\n" for line in lines))

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows)
