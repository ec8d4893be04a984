"""Results in words, for the terminal and for notebooks."""

import math
import textwrap
from collections.abc import Iterable
from itertools import filterfalse
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from rbo_flp.problem.checks import named
from rbo_flp.problem.doubts import is_warning
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.problem.operators import name_of
from rbo_flp.results.advice import advice
from rbo_flp.results.facts import is_given
from rbo_flp.results.names import site_labels
from rbo_flp.results.notes import SITE_RULES, input_notes, unheeded
from rbo_flp.results.tables import html_table
from rbo_flp.results.wording import (
    amount,
    as_flags,
    counted,
    for_console,
    printable,
    share,
    span,
)

if TYPE_CHECKING:
    from rbo_flp.results.result import Result

LIMITS = {"min_sites": "Min sites", "max_sites": "Max sites", "budget": "Budget"}


def missing_routes(instance: Instance) -> int:
    return int(np.isinf(instance.cost).sum())


def unlimited_sites(instance: Instance) -> tuple[str, ...]:
    return site_names(instance, np.isinf(instance.capacity) | instance.unlimited)


def warnings_apart(notes: Iterable[str]) -> tuple[list[str], list[str]]:
    """The warnings, which stand before a result, and the other notes, which follow it."""
    notes = list(notes)
    return list(filter(is_warning, notes)), list(filterfalse(is_warning, notes))


def model_name(model: str, operator: Any) -> str:
    return model.upper() if operator is None else "Custom operator"


def rule_rows(result: "Result") -> list[tuple[str, str]]:
    """The rules and the missing routes, where there are any."""
    fewest, most, instance = result.min_sites, result.max_sites, result.instance
    limits = [
        f"{word} {counted(count, 'site')}"
        for word, count in (
            [("exactly", most)] if fewest == most else [("at least", fewest), ("at most", most)]
        )
        if count is not None
    ]
    if result.budget is not None:
        limits.append(f"fixed costs of at most {amount(result.budget)}")
    missing = missing_routes(instance)
    rows = {
        "Limits": "; ".join(limits),
        "Kept closed": _sites(result.instance, result.keep_closed),
        "Protected": _sites(result.instance, result.protected),
        "Missing routes": f"{missing:,} of {instance.cost.size:,}" if missing else "",
    }
    return [(label, text) for label, text in rows.items() if text]


def _sites(instance: Instance | None, ids: Iterable[str]) -> str:
    """With their ids, which are what the user must type."""
    labels = site_labels(instance, with_ids=True) if instance else {}
    return ", ".join(labels.get(site, site) for site in ids)


def _candidate_rows(result: "Result") -> list[tuple[str, str]]:
    if result.candidate is None:
        return []
    sites, least, most = result.candidate
    measure = "objective" if result.normal_weight else "total cost"
    return [
        ("Unproven candidate", _sites(result.instance, sites) or "none"),
        (f"  its {measure}", f"somewhere from {span(least, most)}; its worst case is not proven"),
    ]


def _headline(result: "Result") -> str:
    outcome = {
        "evaluate": "the proven worst case of the given design",
        "what-if": "the named failure, which need not be the worst",
    }.get(result.method) or {
        "optimal": "optimal" if result.gap < 1e-9 else f"optimal within {100 * result.gap:.2g}%",
        "time_limit": "time limit reached, best design so far",
        "interrupted": "interrupted, best design so far",
    }[result.status]
    return f"{model_name(result.model, result.operator)}, Γ = {result.gamma}: {outcome}"


def _rows(result: "Result") -> list[tuple[str, str]]:
    def volume(value: float) -> str:
        demand = result.instance.total_demand
        return amount(value) + (f" ({share(value, demand)} of demand)" if demand else "")

    labels = site_labels(result.instance, with_ids=True)
    sites = [labels[site] + " (kept)" * (site in result.keep_open) for site in result.open]
    failure = "Failed sites" if result.method == "what-if" else "Worst disruption"
    omega, weight = result.utilisation, result.normal_weight
    weighted = f"{amount(result.objective)} ({weight:g} × normal + {1 - weight:g} × total cost)"
    rows = [
        ("Open sites", ", ".join(sites) or "none"),
        *advice(result),
        ("Normal-year cost", amount(result.normal_cost)),
        ("Events", ", ".join(result.happened)),
        (failure, _sites(result.instance, result.disrupted) or "none"),
        ("Total cost", amount(result.total_cost)),
        ("  fixed", amount(result.fixed_cost)),
        ("  transport", amount(result.transport_cost)),
        ("  penalty", amount(result.penalty_cost)),
        ("Served", volume(result.served)),
        ("Unmet", volume(result.unmet)),
    ]
    if result.guaranteed_service is not None:
        rows.append(("Guaranteed service", volume(result.guaranteed_service)))
    rows.append(("Unit service cost", amount(result.unit_service_cost)))
    rows.append(("Utilisation ω", "undefined" if math.isnan(omega) else f"{omega:.1%}"))
    rows.append(("Objective", weighted if weight else ""))
    if not is_given(result):
        method = result.method + (f" ({result.formulation})" if result.formulation else "")
        rows.append(("Lower bound", f"{amount(result.lower_bound)} (gap {result.gap:.3%})"))
        rows.append(("Method", f"{method}, {result.seconds:.2f} s"))
    rows += _candidate_rows(result)
    rows.append(("Operator", "" if result.operator is None else name_of(result.operator)))
    rows += rule_rows(result)
    _, notes = warnings_apart(input_notes(result))
    rows += [("" if k else "Input", note) for k, note in enumerate(notes)]
    return [(label, text) for label, text in rows if text]


def as_text(result: "Result") -> str:
    warnings, _ = warnings_apart(input_notes(result))
    lines, prose = [*map(printable, warnings), _headline(result)], dict(advice(result))
    for label, value in _rows(result):
        parts = textwrap.wrap(printable(value), 76) if label in prose else [printable(value)]
        lines.append(f"  {for_console(label):<20}" + f"\n{'':22}".join(parts))
    return for_console("\n".join(lines))


def as_html(result: "Result") -> str:
    rows = [(Markup("<b>{}</b>").format(label), value) for label, value in _rows(result)]
    cells = "text-align: left; white-space: pre-wrap; padding: .15em 1em .15em 0"
    style = f"<style>.rbo-flp table td {{{cells}}}</style>"
    warnings, _ = warnings_apart(input_notes(result))
    paragraph = Markup('<p class="tex2jax_ignore mathjax_ignore">{}</p>').format
    above = map(paragraph, [*warnings, Markup("<b>{}</b>").format(_headline(result))])
    return "".join([style, *above, html_table([], rows, words=2, css="rbo-flp")])


def varied_limit(table: Any) -> tuple[str, str] | None:
    """The column of the limit that a sweep varied, and its heading."""
    varied = [name for name in LIMITS if table[name].nunique() > 1]
    if not varied:
        return None
    return varied[0], "Sites" if len(varied) > 1 else LIMITS[varied[0]]


def sweep_as_text(table: Any, notes: Iterable[str], instance: Instance | None = None) -> str:
    """A sweep's table, with what each Γ adds to the worst case, or each step in a limit saves."""
    table, limit = table.fillna({"penalty": -1}), varied_limit(table)
    columns = {} if table.attrs.get("operator") else {"Model": table.model.str.upper()}
    columns[for_console("Γ")] = table.gamma
    if table.penalty.nunique() > 1:
        columns["Penalty"] = table.penalty.map(amount)
    if limit:
        name, heading = limit
        columns[heading] = table[name].map(amount if name == "budget" else str)
        costs = table.sort_values(name).groupby(["model", "penalty", "gamma"]).total_cost
        change = {"Step saves": costs.shift() - table.total_cost}
    else:
        costs = table.sort_values("gamma").groupby(["model", "penalty"]).total_cost
        change = {"Extra": table.total_cost - costs.transform("first")}
    measures = {"Total cost": table.total_cost, **change}
    measures |= {"Normal year": table.normal_cost, "Premium": table.premium}
    measures |= {"Objective": table.objective} if table.normal_weight.any() else {}
    measures |= {"Served": table.served, "Guaranteed": table.guaranteed_service}
    columns |= {name: values.map(_amount_or_dash) for name, values in measures.items()}
    sites = [_design(row, instance) for row in table.itertuples()]
    lines = _aligned(table, columns | _proof(table), ["Open sites", *sites])
    warnings, notes = warnings_apart(unheeded(notes, table.iloc[0]))
    return _text(*warnings, *lines, *_sweep_remarks(table), *_shared(table), *notes)


def tradeoff_as_text(table: Any, notes: Iterable[str], instance: Instance | None = None) -> str:
    """The table of `tradeoff`, with each design set against the first."""
    first = table.iloc[0]
    measures = {
        "Normal year": table.normal_cost,
        "Premium": table.normal_cost - first.normal_cost,
        "Worst case": table.total_cost,
        "Saves": first.total_cost - table.total_cost,
        "Served": table.served,
    }
    columns = {name: values.map(amount) for name, values in measures.items()}
    columns["Weights"] = list(map("{:.3f} to {:.3f}".format, table.weight_from, table.weight_to))
    sites = [_sites_and_events(row, instance) for row in table.itertuples()]
    lines = _aligned(table, columns | _proof(table), ["Open sites", *sites])
    lines.append("Premium and Saves compare with the first row. Served is in the worst case.")
    lines.append("Weights are those on the normal year for which the design is the best of these.")
    if (table.status != "optimal").any():
        lines.append("Each cost is exact, but only an optimal row is proven best for some weight.")
    if not table.attrs.get("proven", True):
        lines.append("The search stopped early, so better designs may be missing.")
    asked = table.attrs
    title = f"{model_name(asked['model'], asked['operator'])}, Γ = {asked['gamma']}"
    warnings, notes = warnings_apart(unheeded(notes, asked))
    return _text(*warnings, title, *lines, *_shared(table), *notes)


def ranking_as_text(ranking: Any, instance: Instance | None = None) -> str:
    """The table of `rank_protection`."""
    if ranking.empty:
        return "No open site is left to protect."
    helpful = ranking[ranking.saving > 0]
    if helpful.empty:
        return "Protecting a single site saves nothing: a disruption as bad remains without it."
    measures = {"Saves": "saving", "Total cost": "total_cost", "Served": "served"}
    columns = {heading: helpful[name].map(amount) for heading, name in measures.items()}
    sites = [
        f"{_sites(instance, [site])} (then failing: {_sites(instance, lost) or 'none'})"
        for site, lost in helpful.disrupted.items()
    ]
    rest = ["Protecting any other single site saves nothing."] * (len(helpful) < len(ranking))
    return _text(*_aligned(helpful, columns, ["Site to protect", *sites]), *rest)


def _amount_or_dash(value: float) -> str:
    return "-" if math.isnan(value) else amount(value)


def _proof(table: Any) -> dict[str, Any]:
    """Two more columns, if some row is not proven exactly."""
    if not ((table.gap > 0) | table.status.isin(["time_limit", "interrupted"])).any():
        return {}
    gaps = table.gap.map("{:.2%}".format).where(table.gap.notna(), "-")
    return {"Gap": gaps, "Status": table.status}


def _shared(table: Any) -> list[str]:
    """What holds for every row, and stands in none."""
    operator, events = table.attrs.get("operator"), table.attrs.get("events")
    lines = [f"Operator: {operator}."] if operator else []
    return lines + ([f"Γ counts events: {named(events)}."] if events else [])


def _sites_and_events(row: Any, instance: Instance | None) -> str:
    events = f" (worst: {named(row.happened, None)})" if row.happened else ""
    return (_sites(instance, row.open) or "none") + events


def _design(row: Any, instance: Instance | None) -> str:
    if row.status == "infeasible":
        return as_flags(row.reason)
    text = _sites_and_events(row, instance)
    if row.candidate:
        sites, least, most = row.candidate
        text += f"; unproven candidate, costing {span(least, most)}: {_sites(instance, sites)}"
    return text


def _sweep_remarks(table: Any) -> list[str]:
    first = table.iloc[0]
    given = {name: ", ".join(first[name]) for name in SITE_RULES if first[name]}
    given |= {name: f"{first[name]:.12g}" for name in LIMITS if table[name].nunique() == 1}
    if "min_sites" in given and given["min_sites"] == given.get("max_sites"):
        given["n_sites"] = given.pop("min_sites")
        del given["max_sites"]
    rules = [f"--{name.replace('_', '-')} {value}" for name, value in given.items()]
    extra = "" if varied_limit(table) else " Extra is the rise in that cost from the lowest Γ."
    remarks = [
        f"Total cost and Served are those of the worst case.{extra}",
        "Premium is what a normal year costs beyond the best design for no failures.",
    ]
    if (weight := table.normal_weight.max()) > 0:
        remarks.append(f"Objective is {weight:g} × normal year + {1 - weight:g} × total cost.")
    if (table.premium.isna() & table.total_cost.notna()).any():
        remarks.append("A premium is left out where that design was not proven in time.")
    remarks += [f"Rules: {'; '.join(rules)}."] if rules else []
    if ((table.status == "optimal") & (table.open.map(len) == 0)).any():
        remarks.append(
            "Where none opens, no allowed design beats leaving all demand unmet. solve says why."
        )
    return remarks


def _aligned(table: Any, columns: dict[str, Any], last: list[str]) -> list[str]:
    """Aligned columns, then one of any width."""
    aligned = table.assign(**columns)[list(columns)].to_string(index=False).splitlines()
    return list(map("{}  {}".format, aligned, last))


def _text(*lines: str) -> str:
    return for_console("\n".join(map(printable, lines)))
