"""One HTML page on a result, for a reader who does not know the model. It needs no other file.

The page's words are in report.html. Its tables and pictures are made here.
"""

import base64
import math
from functools import partial
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup
from matplotlib.axes import Axes

from rbo_flp.output.comparison import Comparison, compare
from rbo_flp.output.writing import csv_bytes
from rbo_flp.plots.network import map_key, network_axes
from rbo_flp.plots.style import png_bytes
from rbo_flp.problem.checks import named
from rbo_flp.problem.operators import name_of
from rbo_flp.results import summary
from rbo_flp.results.advice import advice
from rbo_flp.results.facts import is_given
from rbo_flp.results.names import customer_labels, site_labels
from rbo_flp.results.notes import input_notes
from rbo_flp.results.result import Result
from rbo_flp.results.tables import html_table
from rbo_flp.results.wording import amount, counted, printable, rounded, share, span

MOST_CUSTOMERS = 10
UNKNOWN = "–"

_table = partial(html_table, css="table")


class Picture(NamedTuple):
    png: bytes
    alt: str
    inches: float  # its width, below a share of which the labels could not be read


def report_files(
    result: Result, ranking: Any = None, time_limit: float | None = None
) -> dict[str, bytes]:
    """The report, its map, and the map's key. `ranking` is the table of `rank_protection`."""
    found, key = compare(result, time_limit), map_key(result)
    pictures = _pictures(_cases(found) if result.disrupted else {"Nothing fails": result})
    page = _page(found, pictures, key, ranking)
    return {
        "result-map.png": pictures[-1].png,
        **({"result-map-key.csv": csv_bytes([("label", "id"), *key.items()])} if key else {}),
        "result-report.html": page.encode(errors="replace"),
    }


def _page(found: Comparison, pictures: list[Picture], key: dict[str, str], ranking: Any) -> str:
    result, instance = found.result, found.result.instance
    labels = site_labels(instance)
    pages = Environment(autoescape=True, undefined=StrictUndefined, finalize=_visible)
    pages.filters |= {
        "amount": amount,
        "base64": lambda png: base64.b64encode(png).decode(),
        "counted": counted,
        "named": named,
        "of_demand": lambda volume: share(volume, instance.total_demand, 0),
        "quoted": "“{}”".format,
        "rounded": rounded,
        "share": share,
        "sites": lambda ids, most=12: named([labels[site] for site in ids], most, "no site"),
        "span": span,
    }
    template = pages.from_string((files(__package__) / "report.html").read_text("utf-8"))
    warnings, notes = summary.warnings_apart(input_notes(result))
    return template.render(
        result=result,
        found=found,
        given=is_given(result),
        advice=advice(result),
        pictures=pictures,
        key=_table(["On the picture", "Name"], key.items(), words=2) if key else "",
        plans=_plans(found),
        costs=_costs(found),
        guarantee=_guarantee(result),
        shortages=_shortages(result),
        losses=_losses(found),
        ranking=ranking,
        protection="" if ranking is None else _protection(ranking, labels),
        operator="" if result.operator is None else name_of(result.operator),
        rules=summary.rule_rows(result),
        unlimited=summary.unlimited_sites(instance),
        warnings=warnings,
        notes=notes,
    )


def _visible(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def _guarantee(result: Result) -> str:
    """Rounded down, as it is a promise."""
    served, demand = result.guaranteed_service or 0.0, result.instance.total_demand
    return f"{math.floor(100 * served / demand + 1e-7) if demand else 100}%"


def _cases(found: Comparison) -> dict[str, Result]:
    """The normal year if it is known, and the failure if there is one."""
    result = found.result
    if not result.disrupted:
        return {"A normal year": result}
    failure = "The named failure" if result.method == "what-if" else "The worst failure"
    return ({"A normal year": found.normal} if found.normal else {}) | {failure: result}


def _pictures(cases: dict[str, Result]) -> list[Picture]:
    axes = [network_axes(case) for case in cases.values()]
    widest = max(ax.get_xlim()[1] for ax in axes)
    for ax in axes:  # bars that stand side by side need one scale
        ax.set_xlim(right=widest)
    return list(map(_picture, axes, cases.values(), cases))


def _picture(ax: Axes, result: Result, title: str) -> Picture:
    labels = site_labels(result.instance)
    served = share(result.served, result.instance.total_demand, 0)
    ax.set_title(f"{title}: cost {rounded(result.total_cost)}, {served} served", fontsize=11)
    failed = named(labels[site] for site in result.disrupted)
    alt = f"{title}: the open sites and what they ship. Failed sites: {failed}."
    return Picture(png_bytes(ax), alt, ax.figure.bbox.width / ax.figure.dpi)


def _plans(found: Comparison) -> str:
    """This plan beside the cheapest, if they differ and both worst cases are known."""
    result, other = found.result, found.cheapest_worst
    if not (found.cheapest and found.normal and other and result.gamma):
        return ""
    labels, demand = site_labels(result.instance), result.instance.total_demand

    def column(normal: Result, worst: Result) -> dict[str, Any]:
        return {
            "Open sites": f"{len(normal.open):,}",
            "Cost in a normal year": rounded(normal.total_cost),
            "Demand served then": share(normal.served, demand, 0),
            "Worst failure": Markup("<span>{}</span>").format(
                printable(named(worst.happened or map(labels.get, worst.disrupted), 4))
            ),
            "Cost that it adds": rounded(worst.total_cost - normal.total_cost),
            "Cost in that year": rounded(worst.total_cost),
            "Demand served in that year": share(worst.served, demand, 0),
        }

    ours, theirs = column(found.normal, result), column(found.cheapest, other)
    head = ["", "This plan", "Cheapest plan" if found.proven else "Cheapest found"]
    return _table(head, [(name, ours[name], theirs[name]) for name in ours])


def _costs(found: Comparison) -> str:
    known = _cases(found)
    parts = {
        "Fixed costs of the sites": "fixed_cost",
        "Transport": "transport_cost",
        "Penalties for unmet demand": "penalty_cost",
        "Total": "total_cost",
    }
    rows = [
        [name, *(rounded(getattr(case, part)) for case in known.values())]
        for name, part in parts.items()
    ]
    return _table(["Cost", *known], rows)


def _shortages(result: Result) -> str:
    labels = customer_labels(result.instance)
    short = result.customers.query("unmet > 0").sort_values("unmet", ascending=False, kind="stable")
    rows = [
        (labels[name], rounded(row.demand), rounded(row.unmet), share(row.unmet, row.demand, 0))
        for name, row in short.head(MOST_CUSTOMERS).iterrows()
    ]
    if rest := len(short) - len(rows):
        demand, unmet = short.tail(rest)[["demand", "unmet"]].sum()
        rows.append((f"{rest:,} more", rounded(demand), rounded(unmet), share(unmet, demand, 0)))
    return _table(["Customer left short", "Demand", "Unmet", "Share"], rows) if rows else ""


def _losses(found: Comparison) -> str:
    """A row for each open site, the dearest to lose first."""
    result, losses = found.result, found.losses
    labels, sites = site_labels(result.instance, with_ids=True), (found.normal or result).sites
    roles = {"kept open": result.keep_open, "protected": result.protected}

    def row(site: str) -> list[str]:
        loss, data = losses.get(site), sites.loc[site]
        return [
            ", ".join([labels[site], *(role for role, ids in roles.items() if site in ids)]),
            rounded(loss.extra_cost) if loss else UNKNOWN,
            share(loss.served, result.instance.total_demand, 0) if loss else UNKNOWN,
            rounded(data.load) if found.normal else UNKNOWN,
            rounded(data.capacity) if math.isfinite(data.capacity) else "no limit",
            rounded(data.fixed_cost),
        ]

    order = sorted(losses, key=lambda site: -losses[site].extra_cost)
    order += [site for site in result.open if site not in losses]
    head = ["Site", "Its loss adds", "Demand served then", "Ships normally", "Capacity"]
    return _table([*head, "Fixed cost"], map(row, order))


def _protection(ranking: Any, labels: dict[str, str]) -> str:
    rows = [
        (
            labels[site],
            named(labels[lost] for lost in row.disrupted),
            rounded(row.total_cost),
            rounded(row.saving),
        )
        for site, row in ranking[ranking.saving > 0].iterrows()
    ]
    return _table(["Protect", "Then fails", "Worst case", "Saving"], rows, words=2) if rows else ""
