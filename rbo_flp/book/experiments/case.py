"""The instance that a chapter works on: a draw by the paper's recipe, or the reader's own."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rbo_flp.book.prose.wording import counted, plain
from rbo_flp.problem import checks, recipe
from rbo_flp.problem.recipe import BOOK_SEED, paper_instance
from rbo_flp.read.reading import read_instance
from rbo_flp.sweeps import usual_gammas


def capitals() -> pd.DataFrame:
    """Daskin's 49 points, with ``name``, ``lon``, ``lat``, ``population`` and ``home_value``."""
    return pd.DataFrame(recipe.capitals())


class Case:
    """A chapter's ``instance``: the draw that its parameters name, or the files at `path`."""

    def __init__(
        self,
        facilities: int,
        customers: int,
        seed: int,
        path: str | None,
        read_options: dict[str, Any],
        penalty: float | None,
    ) -> None:
        given: dict[str, Any] = {} if penalty is None else {"penalty": penalty}
        self.is_own = path is not None
        self.is_default = not self.is_own and (
            (facilities, customers, seed, penalty) == (6, 40, BOOK_SEED, None)
        )
        if path is None:
            self.instance = paper_instance(facilities, customers, seed).replace(**given)
            self.name = f"the draw with seed {seed}" + (f" and ρ = {penalty:g}" if given else "")
        else:
            self.instance = read_instance(path, **read_options | given)
            self.name = f"your network {plain(Path(path).name)}"

    @property
    def has_all_routes(self) -> bool:
        return bool(np.isfinite(self.instance.cost).all())

    def gammas(self, wanted: Iterable[int] | int | str | None) -> list[int]:
        """From a list, one number or text such as "0,1,2". None gives as many as suit."""
        if isinstance(wanted, str | int):
            words = re.findall(r"[^][,\s]+", str(wanted))
            wanted = [checks.whole("gammas", int(w) if w.isdecimal() else w) for w in words]
        return usual_gammas(self.instance) if wanted is None else sorted(set(wanted))

    def introduction(self, table: pd.DataFrame | None = None) -> str:
        """What is being solved, and how much it can say about the paper."""
        customers, sites = self.instance.cost.shape
        text = f"This page solves {self.name}: {counted(sites, 'site')} and "
        text += f"{counted(customers, 'customer')}. "
        if self.is_own:
            text += "The results describe that network. They are no test of the paper."
        elif self.is_default:
            text += "It is the book's default draw, picked to show the paper's pattern."
        else:
            text += "One draw cannot say how often a pattern occurs."
        if table is not None and table.gap.max() > 0:
            text += (
                f" **{(table.gap > 0).sum()} of {len(table)} cases hit the time limit**, with "
                f"gaps up to {table.gap.max():.2%}. They use designs that are not proven optimal."
            )
        return text
