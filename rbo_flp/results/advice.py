"""Why an answer that looks absurd is what it is."""

import math
from typing import TYPE_CHECKING

import numpy as np

from rbo_flp.problem.checks import Bools, Floats, named
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.problem.rules import BUDGET_ROUNDING
from rbo_flp.results.facts import is_given
from rbo_flp.results.names import site_labels
from rbo_flp.results.wording import amount, counted, span

if TYPE_CHECKING:
    from rbo_flp.results.result import Result

DIGITS = 6  # of the break-even penalty


def deliverable(instance: Instance) -> Floats:
    """The most that each site could ship on its own."""
    return np.minimum(instance.capacity, instance.demand @ np.isfinite(instance.cost))


def cheapest_serving_design(result: "Result") -> Bools | None:
    """The cheapest allowed design that could beat opening nothing, if there is one.

    It has one protected site, or else `_fewest_sites`. This is for results in which nothing had
    to open.
    """
    instance = result.instance
    useful, safe = _useful(result), site_mask(instance, "protected", result.protected)
    by_cost = np.argsort(instance.fixed_cost, kind="stable")
    budget = math.inf if result.budget is None else result.budget * (1 + BUDGET_ROUNDING)
    designs = []
    for pool, needed in ((useful & safe, 1), (useful, _fewest_sites(result))):
        design = np.zeros(len(pool), dtype=bool)
        design[by_cost[pool[by_cost]][:needed]] = True
        few_enough = result.max_sites is None or needed <= result.max_sites
        if design.sum() == needed and few_enough and instance.fixed_cost @ design <= budget:
            designs.append(design)
    return min(designs, key=lambda design: float(instance.fixed_cost @ design), default=None)


def advice(result: "Result") -> list[tuple[str, str]]:
    """Labelled sentences on an answer that opens nothing. Other answers need none."""
    if result.open or is_given(result):
        return []
    if result.status != "optimal":
        stopped = (
            "The search stopped before it proved any design cheaper than leaving all demand "
            "unmet. That is no advice to open nothing: allow more time, or lower Γ."
        )
        return [("Why nothing opens", stopped)]
    if not result.instance.total_demand:
        return [("Why nothing opens", "There is no demand.")]
    design = cheapest_serving_design(result)
    if design is None:
        return [
            ("Why nothing opens", _why_none_can_serve(result)),
            ("Break-even penalty", "None: no penalty, however high, would make a site pay."),
        ]
    reason = ("Why nothing opens", _why_none_pays(result, design))
    return [reason, *_break_even(result)]


def _fewest_sites(result: "Result") -> int:
    """Γ + 1, for one to survive. But one may do if events spare it, or if normal years count."""
    return result.gamma + 1 if result.events is None and not result.normal_weight else 1


def _useful(result: "Result") -> Bools:
    barred = site_mask(result.instance, "keep_closed", result.keep_closed)
    return (deliverable(result.instance) > 0) & ~barred


def _why_none_can_serve(result: "Result") -> str:
    useful, needed = int(_useful(result).sum()), _fewest_sites(result)
    if not useful:
        return "No site that may open has both capacity and a route to a customer with demand."
    if result.max_sites == 0:
        return "The rules allow no site to open."
    if useful < needed:
        limit = f"only {useful:,} can open and deliver"
    elif result.max_sites is not None and result.max_sites < needed:
        limit = f"the rules allow at most {result.max_sites:,}"
    else:
        limit = f"that costs more than the budget of {amount(result.budget or 0)}"
    if needed == 1:
        return f"Serving anyone takes a site, and {limit}."
    return (
        f"With Γ = {result.gamma}, it takes {needed:,} sites to have one left after the worst "
        f"disruption, and {limit}. Lower Γ, or protect a site that the rules let open."
    )


def _why_none_pays(result: "Result", design: Bools) -> str:
    instance = result.instance
    wanted = instance.demand > 0
    margin = instance.penalty[wanted, None] - instance.cost[wanted][:, _useful(result)]
    most_saved = float(instance.demand[wanted] @ np.maximum(0, margin.max(axis=1)))
    losing = float((margin[np.isfinite(margin)] < 0).mean())
    least_fixed = float(instance.fixed_cost @ design)

    opening = f"Leaving all demand unmet costs {amount(result.total_cost)} in penalties"
    check = "Check that costs, penalties and demands are in the same units, for the same period."
    if not most_saved:
        return f"{opening}, and no route costs less than its customer's penalty. {check}"
    sites = counted(int(design.sum()), "site")
    cheapest = f"the cheapest design that survives the worst disruption ({sites})"
    cheapest = cheapest if _fewest_sites(result) > 1 else "the cheapest site"
    if least_fixed >= most_saved:
        return (
            f"{opening}. Deliveries could save at most {amount(most_saved)} of that, but "
            f"{cheapest} costs {amount(least_fixed)} to open. {check}"
        )
    within = f" by more than the gap of {100 * result.gap:.2g}%" if result.gap > 1e-9 else ""
    case = "with the weight given to a normal year" if result.normal_weight else "in its worst case"
    text = (
        f"{opening}, and no allowed design beats that{within}: {case}, what it "
        f"delivers saves too little to cover its fixed costs, at least {amount(least_fixed)}."
    )
    if result.operator is not None:
        text += " The operator has aims of its own, and may ship in ways that cost more."
    elif result.model == "rbo" and losing:
        text += (
            f" Under RBO open sites ship all they can, and {100 * losing:.3g}% of the routes "
            "cost more than the penalty."
        )
    return text


def _break_even(result: "Result") -> list[tuple[str, str]]:
    found, penalty = result.break_even, result.instance.penalty
    if found is None or found.penalty is None:
        return []
    labels = site_labels(result.instance, with_ids=True)
    sites = named(labels[site] for site in found.open)
    value = np.format_float_positional(found.penalty, DIGITS, fractional=False, trim="-")
    figure = value if found.proven else f"At most {value} (a bound; the exact value was not proven)"
    text = (
        f"{figure}. With a higher penalty for every customer, it pays to open "
        f"{sites}. The penalty is now {span(penalty.min(), penalty.max())}."
    )
    return [("Break-even penalty", text)]
