"""The planner's rules: which designs are allowed, and which sites cannot fail."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_mask, site_names

RULES = ("keep_open", "keep_closed", "protected", "min_sites", "max_sites", "budget")
BUDGET_ROUNDING = 1e-14  # so that fixed costs of 0.1 and 0.2 fit a budget of 0.3


@dataclass(frozen=True, eq=False)
class Rules:
    """Rules for one instance. `rules_for` makes them, and ensures that some design obeys them."""

    instance: Instance
    kept: Bools
    barred: Bools
    protected: Bools
    min_sites: int | None
    max_sites: int | None
    budget: float | None

    @property
    def count(self) -> tuple[int, int]:
        """The fewest and the most sites that may be open."""
        available = int((~self.barred).sum())
        most = available if self.max_sites is None else min(available, self.max_sites)
        return max(int(self.kept.sum()), self.min_sites or 0), most

    @property
    def spending_limit(self) -> float:
        return math.inf if self.budget is None else self.budget * (1 + BUDGET_ROUNDING)

    @cached_property
    def cheapest(self) -> Bools:
        """The design with the least fixed cost. If it breaks a rule, every design does."""
        by_cost = np.argsort(self.instance.fixed_cost, kind="stable")
        optional = by_cost[~(self.kept | self.barred)[by_cost]]
        design = self.kept.copy()
        design[optional[: self.count[0] - self.kept.sum()]] = True
        return design

    def fullest(self, order: Iterable[int] | None = None) -> Bools:
        """An allowed design with many sites, taken in `order` or else from the cheapest on."""
        fixed_cost, design = self.instance.fixed_cost, self.cheapest.copy()
        most, spent = self.count[1], fixed_cost @ design
        for j in np.argsort(fixed_cost, kind="stable") if order is None else order:
            affordable = spent + fixed_cost[j] <= self.spending_limit
            if affordable and not (design[j] or self.barred[j]) and design.sum() < most:
                design[j], spent = True, spent + fixed_cost[j]
        return design if self.allow(design) else self.cheapest

    def allow(self, designs: Bools) -> Any:
        """Whether a design obeys the rules; for a table of designs, one answer for each row."""
        (fewest, most), opened = self.count, designs.sum(axis=-1)
        return (
            designs[..., self.kept].all(axis=-1)
            & ~designs[..., self.barred].any(axis=-1)
            & (fewest <= opened)
            & (opened <= most)
            & (designs @ self.instance.fixed_cost <= self.spending_limit)
        )

    def arguments(self) -> dict[str, Any]:
        """The rules as `solve` takes them, and as a result records them."""
        return {
            "keep_open": site_names(self.instance, self.kept),
            "keep_closed": site_names(self.instance, self.barred),
            "protected": site_names(self.instance, self.protected),
            "min_sites": self.min_sites,
            "max_sites": self.max_sites,
            "budget": self.budget,
        }


def rules_for(
    instance: Instance,
    *,
    keep_open: Iterable[str] = (),
    keep_closed: Iterable[str] = (),
    protected: Iterable[str] = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    budget: float | None = None,
) -> Rules:
    rules = Rules(
        instance,
        kept=site_mask(instance, "keep_open", keep_open),
        barred=site_mask(instance, "keep_closed", keep_closed),
        protected=site_mask(instance, "protected", protected),
        min_sites=None if min_sites is None else checks.whole("min_sites", min_sites),
        max_sites=None if max_sites is None else checks.whole("max_sites", max_sites),
        budget=None if budget is None else checks.number("budget", budget),
    )
    if conflicts := _conflicts(rules):
        raise InputError(f"No design obeys the rules: {'; '.join(conflicts)}.")
    return rules


def _conflicts(rules: Rules) -> list[str]:
    instance, found = rules.instance, []
    fewest, kept, available = rules.min_sites or 0, rules.kept.sum(), (~rules.barred).sum()
    if both := site_names(instance, rules.kept & rules.barred):
        found.append(f"keep_open and keep_closed both name {checks.listing(both)}")
    if rules.max_sites is not None and fewest > rules.max_sites:
        found.append(f"min_sites is {fewest}, but max_sites is {rules.max_sites}")
    if rules.max_sites is not None and kept > rules.max_sites:
        found.append(f"keep_open names {kept} sites, but max_sites is {rules.max_sites}")
    if fewest > available:
        limit = "keep_closed leaves" if rules.barred.any() else "the network has"
        found.append(f"min_sites is {fewest}, but {limit} only {available}")
    least = float(instance.fixed_cost @ rules.cheapest)
    if least > rules.spending_limit:
        asking = {"keep_open": kept > 0, "min_sites": fewest > kept}
        asking["keep_closed"] = asking["min_sites"] and rules.barred.any()
        names = " and ".join(name for name, matters in asking.items() if matters)
        found.append(
            f"with {names} the fixed costs are at least {least:,.12g}, "
            f"but budget is {rules.budget:,.12g}"
        )
    return found
