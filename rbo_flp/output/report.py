"""One HTML page on a result, for a reader who does not know the model. It needs no other file."""

import base64
import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from rbo_flp.problem.checks import named
from rbo_flp.problem.doubts import is_warning
from rbo_flp.results.advice import advice
from rbo_flp.results.facts import is_given
from rbo_flp.results.notes import input_notes
from rbo_flp.results.result import Result
from rbo_flp.results.summary import rule_rows, unlimited_sites
from rbo_flp.results.wording import amount, counted, printable, share, span

LONG_TABLE = 15  # rows; the rest fold away
MOST_CUSTOMERS = 200
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem; line-height: 1.25 }
h2 { font-size: 1.2rem; margin-top: 2rem; border-bottom: 1px solid #ccc; break-after: avoid }
img { display: block; max-width: 100%; max-height: 52rem; margin: auto }
.figures { display: flex; flex-wrap: wrap; gap: .6rem }
.figures p { flex: 1 1 9rem; margin: 0; padding: .6rem .8rem; background: #eef3f9 }
.figures b { display: block; font-size: 1.35rem }
.notice { padding: .6rem .8rem; background: #fff6d9; border-left: 4px solid #f2b705 }
.table { overflow-x: auto; margin: .8rem 0 }
table { border-collapse: collapse; width: 100%; font-size: .93rem }
th, td { padding: .25rem .4rem; border-bottom: 1px solid #e3e3e3; text-align: left }
.number { text-align: right; font-variant-numeric: tabular-nums }
td.number { white-space: nowrap }
.split { display: flex; height: 1.4rem; print-color-adjust: exact }
.split span { overflow: hidden; color: #fff; font-size: .85rem; text-indent: .3rem }
summary { cursor: pointer; color: #1f5fa8 }
"""


def report(result: Result, picture: bytes, key: dict[str, str], ranking: Any = None) -> str:
    """`picture` is a PNG of the network, and `key` has the id behind each number on it."""
    sites = counted(len(result.open), "site")
    if is_given(result):
        title = f"A given network of {sites}"
    elif result.open:
        title = f"Open {len(result.open):,} of {counted(len(result.instance.facility_ids), 'site')}"
    else:
        title = "Open no site" if result.status == "optimal" else "No plan yet"
    scenario = "The named failure" if result.method == "what-if" else "The worst disruption"
    sections = {
        "The network" if is_given(result) else "The decision": _decision(result),
        "The picture": _picture(result, picture, key),
        scenario: _disruption(result),
        "Where the money goes": _cost_split(result),
        "The open sites": _sites(result),
        "Which site to protect": _protection(ranking),
        "What was assumed": _assumptions(result),
    }
    body = "\n".join(f"<h2>{name}</h2>\n{part}" for name, part in sections.items() if part)
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        f"<title>{title}</title><style>{STYLE}</style></head>\n"
        f"<body><main><h1>{title}</h1>\n{_figures(result)}\n{body}\n</main></body></html>\n"
    )


def _figures(result: Result) -> str:
    case = "after the named failure" if result.method == "what-if" else "in the worst case"
    figures = {
        f"total cost {case}": amount(result.total_cost),
        "of demand served then": share(result.served, result.instance.total_demand),
        "may fail at once": counted(result.gamma, "site"),
    }
    cards = "".join(f"<p><b>{value}</b> {name}</p>" for name, value in figures.items())
    return f'<div class="figures">{cards}</div>'


def _decision(result: Result) -> str:
    parts = []
    if result.open:
        parts.append(_p(f"Open sites: {named(result.open, LONG_TABLE)}."))
    if result.open and result.keep_open:
        new = [name for name in result.open if name not in result.keep_open]
        parts.append(_p(f"{named(result.keep_open)} had to be open. Added: {named(new)}."))
    parts += [_p(f"{label}: {text}", "notice") for label, text in advice(result)]

    floor = f"No plan can cost less than {amount(result.lower_bound)} in its worst case"
    if is_given(result):
        parts.append(_p("These sites were given, and were not compared with any others."))
    elif result.status != "optimal":
        why = "ran out of time" if result.status == "time_limit" else "was interrupted"
        text = f"The search {why}, so this plan is not proven to be the best. {floor}"
        parts.append(_p(f"{text}, which is {result.gap:.1%} below this one.", "notice"))
    elif result.gap < 1e-9:
        parts.append(_p("It is proven that no allowed plan has a cheaper worst case."))
    else:
        parts.append(_p(f"{floor}, so this one is within {100 * result.gap:.2g}% of the best."))
    if result.candidate:
        sites, least, most = result.candidate
        text = (
            f"Another plan looks promising, but is unproven: its worst case costs somewhere from "
            f"{span(least, most)}. It opens {named(sites, len(sites))}."
        )
        parts.append(_p(text, "notice"))
    if doubts := sum(map(is_warning, input_notes(result))):
        text = f"The input raised {counted(doubts, 'warning')}; see what was assumed, below."
        parts.append(_p(text, "notice"))
    return "".join(parts)


def _picture(result: Result, picture: bytes, key: dict[str, str]) -> str:
    alt = f"The open sites and what they ship. Failed sites: {named(result.disrupted)}."
    data = base64.b64encode(picture).decode()
    image = f'<img alt="{_text(alt)}" src="data:image/png;base64,{data}">'
    return image + _table(["On the picture", "Name"], list(key.items()), words=2)


def _disruption(result: Result) -> str:
    demand, lost = result.instance.total_demand, result.disrupted
    if lost:
        text = f"{named(lost, len(lost))} {'fails' if len(lost) == 1 else 'fail'}."
    elif result.gamma and result.open and result.method != "what-if":
        text = "No possible failure would raise the cost, so in the worst case nothing fails."
    else:
        text = "Nothing fails."
    if result.method == "what-if":
        text += " This case was asked for, and need not be the worst."
    text += f" Of {amount(demand)} units of demand, {amount(result.served)} are served"
    text += f" and {amount(result.unmet)} go unmet."
    if result.guaranteed_service is not None and result.open and result.gamma:
        text += (
            f" Whichever sites fail, up to {result.gamma:,} at once, at least "
            f"{share(result.guaranteed_service, demand)} of demand is served."
        )
    short = result.customers.query("unmet > 0").sort_values("unmet", ascending=False, kind="stable")
    rows = [
        (name, amount(row.demand), amount(row.unmet), share(row.unmet, row.demand))
        for name, row in short.head(MOST_CUSTOMERS).iterrows()
    ]
    table = _table(["Customer left short", "Demand", "Unmet", "Share"], rows)
    if len(short) > len(rows):
        table += _p(f"{len(short) - len(rows):,} more are listed in result-customers.csv.")
    return _p(text) + table


def _cost_split(result: Result) -> str:
    total = result.total_cost
    parts = [
        ("Sites", "Fixed costs of the open sites", result.fixed_cost, "#555"),
        ("Transport", "Transport", result.transport_cost, "#1f5fa8"),
        ("Penalties", "Penalties for unmet demand", result.penalty_cost, "#946c00"),
    ]
    bar = "".join(
        f'<span style="width: {cost / total:.2%}; background: {colour}">'
        f"{name if cost > total / 5 else ''}</span>"
        for name, _, cost, colour in parts
        if cost
    )
    rows = [(name, amount(cost), share(cost, total)) for _, name, cost, _ in parts]
    rows.append(("Total", amount(total), share(total, total)))
    table = _table(["Cost", "Amount", "Share"], rows)
    return f'<div class="split" aria-hidden="true">{bar}</div>{table}'


def _sites(result: Result) -> str:
    roles = {"fails": result.disrupted, "protected": result.protected, "kept": result.keep_open}
    sites = result.sites.query("open").sort_values(["disrupted", "load"], ascending=False)
    rows = [
        (
            name,
            ", ".join(role for role, ids in roles.items() if name in ids),
            amount(row.fixed_cost),
            amount(row.capacity) if np.isfinite(row.capacity) else "unlimited",
            amount(row.load),
        )
        for name, row in sites.iterrows()
    ]
    return _table(["Site", "Note", "Fixed cost", "Capacity", "Ships then"], rows, words=2)


def _protection(ranking: Any) -> str:
    if ranking is None or ranking.empty:
        return ""
    rows = [
        (name, named(row.disrupted), amount(row.total_cost), amount(row.saving))
        for name, row in ranking.query("saving > 0").iterrows()
    ]
    if not rows:
        return _p("Protecting a single site saves nothing: a disruption as bad would remain.")
    text = "If one site could be made safe from failure, the worst case would improve as follows."
    text += " Protecting any other saves nothing." * (len(rows) < len(ranking))
    return _p(text) + _table(["Protect", "Then fails", "Total cost", "Saving"], rows, words=2)


def _assumptions(result: Result) -> str:
    instance, free = result.instance, unlimited_sites(result.instance)
    operator = {
        "rbo": "serve all the demand they can, even where that costs more than the penalty",
        "ro": "serve a customer only where that costs no more than the penalty",
    }[result.model]
    failures = (
        f"Up to {counted(result.gamma, 'site')} can fail at once (Γ = {result.gamma}). A failed "
        "site ships nothing for the whole period, and its fixed cost is still paid. No "
        "probabilities are used: a plan is judged by its most costly disruption."
    )
    lines = [
        failures if result.gamma else "No site fails (Γ = 0).",
        f"The working sites {operator} (the {result.model.upper()} model). Several sites may "
        "share a customer.",
        f"The data has {counted(len(instance.facility_ids), 'site')} and "
        f"{counted(len(instance.customer_ids), 'customer')}. Money and quantities are in its own "
        "units, all for the same period.",
        f"Each unit of unmet demand costs {span(instance.penalty.min(), instance.penalty.max())}.",
    ]
    if free:
        lines.append(f"No limit on capacity: {'all sites' if instance.unlimited else named(free)}.")
    if result.keep_open:
        lines.append(f"Kept open: {', '.join(result.keep_open)}.")
    meaning = {"Protected": "Protected, so unable to fail"}
    lines += [f"{meaning.get(label, label)}: {text}." for label, text in rule_rows(result)]
    notes = input_notes(result)
    warnings = "".join(_p(note, "notice") for note in notes if is_warning(note))
    others = [note for note in notes if not is_warning(note)]
    return warnings + _list(lines) + (_p("About the input:") + _list(others) if others else "")


def _text(text: str) -> str:
    """Everything that may hold a user's words passes through here."""
    return html.escape(printable(text))


def _p(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{_text(text)}</p>' if kind else f"<p>{_text(text)}</p>"


def _list(lines: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{_text(line)}</li>" for line in lines) + "</ul>"


def _table(head: Sequence[str], rows: Sequence[Sequence[str]], words: int = 1) -> str:
    """The first `words` columns hold text, and the others numbers."""

    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = [""] * words + [' class="number"'] * len(cells)
        return "".join(f"<{tag}{kind}>{_text(cell)}</{tag}>" for kind, cell in zip(kinds, cells))

    def table(part: Sequence[Sequence[str]]) -> str:
        body = "".join(f"<tr>{line('td', row)}</tr>" for row in part)
        return f'<div class="table"><table><tr>{line("th", head)}</tr>{body}</table></div>'

    if len(rows) <= LONG_TABLE:
        return table(rows) if rows else ""
    more = f"<summary>{len(rows) - LONG_TABLE:,} more</summary>{table(rows[LONG_TABLE:])}"
    return f"{table(rows[:LONG_TABLE])}<details>{more}</details>"
