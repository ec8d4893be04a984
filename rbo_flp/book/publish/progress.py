"""One line that moves while the book is built."""

import re
import sys

from tqdm import tqdm


class Bar(tqdm):
    def __init__(self, title: str, total: int) -> None:
        super().__init__(
            desc=title,
            total=total,
            bar_format="{desc} {percentage:3.0f}%|{bar:20}| {elapsed}{postfix}",
            miniters=0,
            mininterval=0.2 if sys.stderr.isatty() else 2,  # a log keeps every redraw
        )

    def show(self, done: int, detail: str) -> None:
        self.set_postfix_str(detail, refresh=False)
        self.update(done - self.n)


class NotebookProgress:
    """Follows one notebook. It stands in for standard error, to see a long cell's own bar."""

    def __init__(self, name: str, cells: int) -> None:
        self.name, self.cells = name, cells
        self.running = self.cancelled = False
        self.done, self._steps = 0, ""

    def __str__(self) -> str:
        return f"{self.name} {self._steps}".strip()

    def next_cell(self, cell_index: int, **_: object) -> None:
        if self.cancelled:
            raise InterruptedError
        self.done, self._steps = cell_index, ""

    def write(self, text: str) -> None:
        for steps in re.findall(r"\| *(\d+/\d+) \[", text):
            self._steps = steps

    def flush(self) -> None:
        pass
