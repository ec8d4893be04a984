"""Results in words, for the terminal and for notebooks."""

import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from rbo_flp.problem.checks import named
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.results.advice import advice
from rbo_flp.results.facts import is_given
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
        "Kept closed": ", ".join(result.keep_closed),
        "Protected": ", ".join(result.protected),
        "Missing routes": f"{missing:,} of {instance.cost.size:,}" if missing else "",
    }
    return [(label, text) for label, text in rows.items() if text]


def candidate_rows(result: "Result") -> list[tuple[str, str]]:
    if result.candidate is None:
        return []
    sites, least, most = result.candidate
    return [
        ("Unproven candidate", ", ".join(sites) or "none"),
        ("  its total cost", f"somewhere from {span(least, most)}; its worst case is not proven"),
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
    return f"{result.model.upper()}, Γ = {result.gamma}: {outcome}"


def _rows(result: "Result") -> list[tuple[str, str]]:
    def volume(value: float) -> str:
        demand = result.instance.total_demand
        return amount(value) + (f" ({share(value, demand)} of demand)" if demand else "")

    sites = [name + " (kept)" * (name in result.keep_open) for name in result.open]
    failure = "Failed sites" if result.method == "what-if" else "Worst disruption"
    omega = result.utilisation
    rows = [
        ("Open sites", ", ".join(sites) or "none"),
        *advice(result),
        (failure, ", ".join(result.disrupted) or "none"),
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
    if not is_given(result):
        method = result.method + (f" ({result.formulation})" if result.formulation else "")
        rows.append(("Lower bound", f"{amount(result.lower_bound)} (gap {result.gap:.3%})"))
        rows.append(("Method", f"{method}, {result.seconds:.2f} s"))
    notes = [("" if k else "Input", note) for k, note in enumerate(input_notes(result))]
    return rows + candidate_rows(result) + rule_rows(result) + notes


def as_text(result: "Result") -> str:
    lines, prose = [_headline(result)], dict(advice(result))
    for label, value in _rows(result):
        parts = textwrap.wrap(printable(value), 76) if label in prose else [printable(value)]
        lines.append(f"  {for_console(label):<20}" + f"\n{'':22}".join(parts))
    return for_console("\n".join(lines))


def as_html(result: "Result") -> str:
    rows = [(Markup("<b>{}</b>").format(label), value) for label, value in _rows(result)]
    style = Markup("<style>.rbo-flp table td {text-align: left; white-space: pre-wrap}</style>")
    headline = Markup("<p><b>{}</b></p>").format(_headline(result))
    return str(style + headline + html_table([], rows, words=2, css="rbo-flp"))


def varied_limit(table: Any) -> tuple[str, str] | None:
    """The column of the limit that a sweep varied, and its heading."""
    varied = [name for name in LIMITS if table[name].nunique() > 1]
    if not varied:
        return None
    return varied[0], "Sites" if len(varied) > 1 else LIMITS[varied[0]]


def sweep_as_text(table: Any, notes: Iterable[str]) -> str:
    """A sweep's table, with what each Γ adds to the cost, or what each step in a limit saves."""
    table, limit = table.fillna({"penalty": -1}), varied_limit(table)
    columns = {"Model": table.model.str.upper(), for_console("Γ"): table.gamma}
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
    measures |= {"Served": table.served, "Guaranteed": table.guaranteed_service}
    columns |= {name: values.map(_amount_or_dash) for name, values in measures.items()}
    if (table.gap > 0).any() or table.status.isin(["time_limit", "interrupted"]).any():
        gaps = table.gap.map("{:.2%}".format).where(table.gap.notna(), "-")
        columns |= {"Gap": gaps, "Status": table.status}
    sites = [_design(row) for row in table.itertuples()]
    notes = unheeded(notes, table.iloc[0])
    return _lines(table, columns, ["Open sites", *sites], [*_sweep_remarks(table), *notes])


def ranking_as_text(ranking: Any) -> str:
    """The table of `rank_protection`."""
    if ranking.empty:
        return "No open site is left to protect."
    helpful = ranking[ranking.saving > 0]
    if helpful.empty:
        return "Protecting a single site saves nothing: a disruption as bad remains without it."
    measures = {"Saves": "saving", "Total cost": "total_cost", "Served": "served"}
    columns = {heading: helpful[name].map(amount) for heading, name in measures.items()}
    sites = [f"{site} (then failing: {named(lost)})" for site, lost in helpful.disrupted.items()]
    rest = ["Protecting any other single site saves nothing."] * (len(helpful) < len(ranking))
    return _lines(helpful, columns, ["Site to protect", *sites], rest)


def _amount_or_dash(value: float) -> str:
    return "-" if math.isnan(value) else amount(value)


def _design(row: Any) -> str:
    if row.status == "infeasible":
        return as_flags(row.reason)
    text = ", ".join(row.open) or "none"
    if row.candidate:
        sites, least, most = row.candidate
        text += f"; unproven candidate, costing {span(least, most)}: {', '.join(sites)}"
    return text


def _sweep_remarks(table: Any) -> list[str]:
    first = table.iloc[0]
    given = {name: ", ".join(first[name]) for name in SITE_RULES if first[name]}
    given |= {name: f"{first[name]:.12g}" for name in LIMITS if table[name].nunique() == 1}
    if "min_sites" in given and given["min_sites"] == given.get("max_sites"):
        given["n_sites"] = given.pop("min_sites")
        del given["max_sites"]
    rules = [f"--{name.replace('_', '-')} {value}" for name, value in given.items()]
    remarks = [f"Rules: {'; '.join(rules)}."] if rules else []
    if ((table.status == "optimal") & (table.open.map(len) == 0)).any():
        remarks.append(
            "Where none opens, no allowed design beats leaving all demand unmet. "
            "solve says why, and gives the break-even penalty."
        )
    return remarks


def _lines(table: Any, columns: dict[str, Any], last: list[str], below: list[str]) -> str:
    """Aligned columns, then one of any width, then whole lines."""
    aligned = table.assign(**columns)[list(columns)].to_string(index=False).splitlines()
    lines = [*map("{}  {}".format, aligned, last), *below]
    return for_console("\n".join(map(printable, lines)))
