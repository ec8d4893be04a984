"""The live page, as one piece of HTML that holds its data, its scripts and its style.

The scripts are book/_static/solver.js and those in book/_static/live. They are copied in, not
linked, so that the page also works in a notebook, far from the book's files.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from IPython.display import HTML

from rbo_flp.plots.geography import Canvas, canvas, has_map
from rbo_flp.problem import checks
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.recipe import BOOK_SEED, capitals, paper_instance
from rbo_flp.resources import ROOT

STATIC = ROOT / "book" / "_static"
# The page costs every set of sites, so its work grows as 2^sites × customers².
LIMITS = {"sites": 20, "customers": 2_000, "work": 2**20 * 50**2, "seed": 2**32 - 1}
_USUAL_DRAW = {"seed": BOOK_SEED, "sites": 6, "customers": 40}


def live_page(
    instance: Instance,
    gamma: int = 1,
    gammas: Sequence[int] | None = None,
    seed: int | None = None,
    view: str = "models",
) -> HTML:
    """The page that solves both models in the reader's browser. End a cell with it to show it.

    Args:
        instance: the network that it opens with.
        gamma: where the slider starts.
        gammas: the values of Γ in the figures; by default the paper's 0 to 6.
        seed: the seed of `instance`, if it is a draw, so that the controls can show it.
        view: "models" opens with both optima, and "game" with the game, which hides them.
    """
    if view not in ("models", "game"):
        raise InputError(f"view must be 'models' or 'game'; got {view!r}.")
    gamma, (customers, sites), notice = checks.whole("gamma", gamma), instance.cost.shape, ""
    if sites > LIMITS["sites"] or customers > _most_customers(sites):
        limit = f"{LIMITS['sites']} sites"
        if sites <= LIMITS["sites"]:
            limit = f"{_most_customers(sites):,} customers with {sites} sites"
        notice = (
            f"<p><strong>This network is too large for the page</strong>, which takes at most "
            f"{limit}. Solve it with <code>rbo-flp sweep</code>. Below is a random one instead.</p>"
        )
        instance, seed = paper_instance(seed=BOOK_SEED), BOOK_SEED

    draw = _as_draw(instance, seed)
    start = draw or {"network": "own", **_USUAL_DRAW, "penalty": None}
    setup = {
        "start": start | {"view": view, "gamma": min(gamma, len(instance.facility_ids))},
        "gammas": None if gammas is None else [checks.whole("gammas", g) for g in gammas],
        "limits": LIMITS,
        "capitals": capitals(),
        "viewOfDraws": _view(_united_states()),
        "own": None if draw else _network(instance),
    }
    payload = json.dumps(setup, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    return HTML(notice + _markup(payload))


def _most_customers(sites: int) -> int:
    return min(LIMITS["customers"], int((LIMITS["work"] / 2**sites) ** 0.5))


def _as_draw(instance: Instance, seed: int | None) -> dict[str, Any] | None:
    """The settings of the controls that give `instance`, if there are any."""
    if seed is None or seed > LIMITS["seed"]:
        return None
    customers, sites = instance.cost.shape
    drawn, penalty = paper_instance(sites, customers, seed), float(instance.penalty[0])
    if any(
        not np.array_equal(getattr(instance, field), getattr(drawn.replace(penalty=penalty), field))
        for field in ("fixed_cost", "capacity", "demand", "penalty", "cost")
    ):
        return None
    settings = {"network": "draw", "seed": int(seed), "sites": sites, "customers": customers}
    return settings | {"penalty": None if penalty == drawn.penalty[0] else penalty}


def _network(instance: Instance) -> dict[str, Any]:
    def listed(values: Floats) -> Any:
        return np.where(np.isinf(values), np.array(None), values).tolist()

    view = canvas(instance)
    return {
        "f": listed(instance.fixed_cost),
        "K": listed(instance.capacity + (np.inf if instance.unlimited else 0)),
        "d": listed(instance.demand),
        "rho": listed(instance.penalty),
        "c": listed(instance.cost),
        "siteIds": instance.facility_ids,
        "customerIds": instance.customer_ids,
        "siteNames": instance.facility_names or instance.facility_ids,
        "customerNames": instance.customer_names or instance.customer_ids,
        "sites": listed(view.sites),
        "customers": listed(view.customers),
        "located": has_map(instance),
        "geographic": instance.geographic,
        "view": _view(view),
    }


def _united_states() -> Canvas:
    """The view of every draw, since generated points lie within the capitals' range."""
    view = canvas(paper_instance(1, len(capitals()) - 1, capitals_only=True))
    return view._replace(low=np.array([-126.0, 24.0]), high=np.array([-66.0, 50.5]))


def _view(view: Canvas) -> dict[str, Any]:
    return {
        "low": view.low.tolist(),
        "high": view.high.tolist(),
        "aspect": view.aspect,
        "borders": [line.round(2).tolist() for line in view.borders],
    }


def _markup(payload: str) -> str:
    folder = STATIC / "live"
    scripts = [STATIC / "solver.js", *sorted(folder.glob("*.js"))]
    sources = {path.name: path.read_text(encoding="utf-8") for path in scripts}
    loader, style = sources.pop("loader.js"), (folder / "page.css").read_text(encoding="utf-8")
    files = "".join(
        f'"{name}": function (module, require) {{\n{source}}},\n'
        for name, source in sources.items()
    )
    # A notebook may hold several pages, even equal ones. Each script takes its own element.
    key = hashlib.sha256(payload.encode()).hexdigest()[:12]
    return f"""<style>{style}</style>
<div class="rbo-live mathjax_ignore tex2jax_ignore" data-waiting="{key}">
<p>This page needs JavaScript. In Jupyter, run the cell again, or trust the notebook.</p></div>
<script>(function () {{
{loader}
const files = {{{files}}};
const root = document.querySelector('.rbo-live[data-waiting="{key}"]');
delete root.dataset.waiting;
load(files, "page.js").start(root, {payload}, workerSource(files));
}})();</script>"""
