# %% [markdown]
# # Robust bilevel facility location
#
# Where should you open facilities, when some may fail and the people who run them care about service, not cost? This book is an **independent reproduction** of the paper that asks this: *Two-stage robust bilevel optimization model for facility location considering operational service level under disruption risk*, by Haitao Hu, Jing Li, Jiafu Tang and Bo Zeng. Its authors had no part in it.
#
# The paper compares two models. In **RO** (robust optimisation), one planner minimises cost. In **RBO** (robust bilevel optimisation), an operator serves all the demand it can, and the planner must foresee that. In both, up to $\Gamma$ sites fail in the worst possible way.

# %% tags=["parameters", "hide-input"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve

# %% tags=["remove-input"]
import html

import pandas as pd
import rbo_flp as rbo
from rbo_flp.ccg import build_subproblem
from rbo_flp.experiments import shares, table3, toys
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.claims import CLAIMS
from rbo_flp.experiments.comparison import OWN_PENALTY, PERCENTILES, compare
from rbo_flp.experiments.records import Record
from rbo_flp.experiments.study import recorded
from rbo_flp.plots import plot_network, style
from rbo_flp.plots.network import height
from rbo_flp.publish.page import Page, say

page = Page("index")
case = Case(facilities, customers, seed, instance, read_options, penalty)
options = {"method": method, "time_limit": time_limit}
pair = [
    rbo.solve(case.instance, 2, model=model, gap=0, **options)
    for model in ("ro", "rbo")
]
axes = style.panels(2, height=2 * height(case.instance))
for result, ax in zip(pair, axes):
    plot_network(result, ax)
page.figure(
    "problem",
    axes[0],
    pd.concat({r.model: r.flows for r in pair}, names=["model", "row"]),
    alt="The networks of RO and RBO after their worst disruption, with failed sites, shipments and unmet demand.",
    caption=f"Up to two sites fail. Here RO serves {pair[0].served:,.0f} units for {pair[0].total_cost:,.0f}, and RBO serves {pair[1].served:,.0f} for {pair[1].total_cost:,.0f}.",
)

# %% [markdown]
# ## The scoreboard

# %% tags=["remove-input"]
table = compare(
    case.instance, case.gammas(gammas), [OWN_PENALTY, *PERCENTILES], **options
)
study = recorded()[0]["6x40"]
often = shares.by_claim(study)
say(
    f"The paper's instance is unpublished. {case.introduction(table)} "
    f"The verdicts therefore come from {{doc}}`a recorded study <study>` of {study.seed.nunique():,} draws by the paper's recipe, as we read it."
)

CHAPTERS = {
    "risk": ("cost_rises", "ro_cheaper", "serves_more", "unit_cost"),
    "capacity": ("utilisation", "same_sites", "both_better"),
}
here = "Your network" if case.is_own else "This draw"
rows = []
for key, claim in CLAIMS.items():
    single = {True: "yes", False: "no", None: "not testable"}[
        claim.holds(table)
    ]
    verdict = (
        "proved"
        if claim.theorem and often.share[key] == 1
        else f"holds {shares.in_words(often.share[key])}"
    )
    by_gamma, each = shares.by_gamma(study, claim).share, ""
    if not claim.theorem and len(by_gamma) > 1:
        each = (
            f"; at a single Γ, {100 * by_gamma.min():.0f}–{by_gamma.max():.0%}"
        )
    chapter = next(
        (name for name, keys in CHAPTERS.items() if key in keys), "penalty"
    )
    rows.append(
        (
            claim.source,
            claim.says,
            f"{here}: {single}. Many draws: {often.share[key]:.0%}{each}.",
            verdict,
            chapter,
        )
    )

small, design = toys.three_sites(), ["A", "C"]
truth = rbo.evaluate(small, design, 1).total_cost
for source, says, ddu in [
    ("Prop. 5", "The subproblem can lose a level", False),
    ("Prop. 7", "Closed sites need not fail", True),
]:
    same = (
        abs(
            toys.optimum(
                build_subproblem(small, design, 1, formulation="kkt", ddu=ddu)
            )
            - truth
        )
        < 1e-4
    )
    rows.append(
        (
            source,
            says,
            f"On a small case, the MIP {'matches' if same else 'misses'} the true worst case.",
            "proved" if same else "in doubt",
            "algorithm",
        )
    )

runs = Record(table3.RECORDED).table()
finished = runs[runs.status == "optimal"]
effect, share = table3.ddu_effect(runs), table3.subproblem_share(runs, "kkt")
seconds = (
    runs[runs.formulation == "compact"]
    .groupby("size")
    .seconds.mean()[list(table3.SIZES)]
)
rows += [
    (
        "Prop. 6",
        "Algorithm 1 ends",
        f"Finished runs took at most {finished.iterations.max()} iterations.",
        "proved",
        "algorithm",
    ),
    (
        "Table 3",
        "DDU speeds C&CG up greatly",
        f"It changes our times by {effect.ratio:+.1%} ({effect.low:+.1%} to {effect.high:+.1%}).",
        "seen here" if effect.high < -0.25 else "not seen with HiGHS",
        "table3",
    ),
    (
        "Section 4",
        "The subproblem is the bottleneck",
        f"It takes {share:.0%} of the time in the paper's formulation.",
        "seen here" if share > 0.5 else "not seen with HiGHS",
        "table3",
    ),
    (
        "Table 3",
        "Time grows with the sites",
        f"Compact C&CG: {', '.join(f'{s:.0f}' for s in seconds)} s at 6, 10, 20 sites.",
        "seen here" if seconds.is_monotonic_increasing else "not seen",
        "table3",
    ),
]
columns = ["Source", "The paper says", "We find", "Verdict", "Chapter"]
page.markup_table(
    "scoreboard",
    "".join(f"<th>{name}</th>" for name in columns[1:4]),
    [
        f'<td>{html.escape(says)} (<a href="{link}.html">{source}</a>)</td><td>{html.escape(found)}</td><td><b>{verdict}</b></td>'
        for source, says, found, verdict, link in rows
    ],
    "One row for each claim. The first share is for the claim as a whole, which most often spans several Γ. The study defines each test and gives confidence intervals. Timings are recorded.",
    pd.DataFrame(rows, columns=columns),
)

# %% [markdown]
# ## Three ways in
#
# - **Read.** Start with {doc}`model`. You need linear programming, but no robust or bilevel optimisation. Or start by playing, in the {doc}`playground`.
# - **Re-run.** Every chapter is a notebook. {doc}`Change its parameters <../book/rerun>`, or {doc}`solve your own network <own_network>`.
# - **Teach.** The chapters on the paper end in exercises with solutions, and there is {doc}`a plan for two classes <../book/instructors>`.
