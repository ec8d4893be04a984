# %% [markdown]
# # Robust bilevel facility location
#
# Where should you open depots, when some may fail and the people who run them care about service, not cost? This book tests and teaches the answer of [a 2026 paper](https://arxiv.org/abs/2603.21225).

# %% tags=["remove-cell"]
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("index")

# %% tags=["parameters", "remove-cell"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve

# %% tags=["remove-input"]
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
options = {"method": method, "time_limit": time_limit}
planned = rbo.solve(case.instance, 2, model="ro", gap=0, **options)
keen = rbo.evaluate(case.instance, planned.open, fail=planned.disrupted)
outcome = "serves {0.served:,.0f} units, costs {0.total_cost:,.0f}".format
titles = [
    f"1. The designer opens {book.counted(len(planned.open), 'site')}",
    f"2. The adversary fails {len(planned.disrupted) or 'none'}",
    f"3a. An operator who counts the cost\n{outcome(planned)}",
    f"3b. One who serves all it can\n{outcome(keen)}",
]
page.figure(
    "problem",
    book.plot_story(planned, keen, titles),
    pd.concat({"ro": planned.flows, "rbo": keen.flows}, names=["model", "row"]),
    alt=f"Four views of one network. {'. '.join(titles)}.".replace("\n", " "),
    caption="One design, made for the first operator. Circles are customers, "
    "and yellow is unmet demand.",
)
units = book.recorded("study-units")[0]
units["regret"] = units.mistaken_cost / units.rbo_cost - 1
regret = units.groupby(["scale", "size"]).regret.median()
span = "{0[min]:.0%} to {0[max]:.0%}".format
ours, others = (r.agg(["min", "max"]) for r in (regret[1], regret.loc[0.5:2]))
book.say(
    "**Planning for the first operator and getting the second costs a median "
    f"of {span(ours)} more** than planning for the second, on random networks "
    "of three sizes. We had to guess the paper's unit of distance: with half "
    f"or twice ours, it is {span(others)}."
)

# %% [markdown]
# - **Learn:** {doc}`build the method yourself <build_location>`, or {doc}`play against the adversary <playground>`.
# - **Check:** follow the paper from {doc}`its model <model>` to {doc}`our conclusions <conclusions>`, and {doc}`re-run it <../book/rerun>`.
# - **Use:** {doc}`plan your own network <own_network>` from a spreadsheet, or {doc}`teach four classes <../book/instructors>`.
#
# ## The problem
#
# A **designer** chooses which sites to open. An **adversary** then fails up to **Γ** (gamma) of them, in the way that costs the most. An **operator** ships goods from the rest. The designer pays for the sites, for the shipping, and a **penalty** for each unit of demand that goes unmet. The paper compares two models, which differ only in the operator.
#
# - In **{term}`RO`** (robust optimisation) it shares the designer's goal, and skips deliveries that cost more than the penalty.
# - In **{term}`RBO`** (robust bilevel optimisation) it serves all the demand that it can. The designer foresees that, and often builds less, so the customers may get more or less.
#
# The paper's network is unpublished, but its recipe for making one at random is not. We call each network made by that recipe a **{term}`draw`**.

# %% tags=["remove-input"]
table = book.compare(case.instance, case.gammas(gammas), **options)
gain = table.set_index("gamma").eval("rbo_served - ro_served")
verdict = book.by_sign(
    gain, "RBO serves more", "RO serves more", "They serve the same"
)
book.say(
    f"{case.introduction(table)} Each model makes its own design. {verdict}"
)

# %% [markdown]
# ## The scoreboard
#
# These are the claims of the paper's abstract. We test those on service and cost on many draws, where the paper had one network. A claim that is rare among our draws may still be true of that network.

# %% tags=["remove-input"]
claims = book.judge_claims(book.recorded("study")[0].query("size == '6x40'"))
board = {"Its propositions relate RO to RBO": "proved"}
for key in ("utilisation", "low_risk", "large_risk", "unit_cost"):
    claim = claims.loc[key]
    share = book.percent(claim.share)
    board[claim.says] = f"in {share} of {claim.draws:,} draws"
shortcut = book.table3_verdicts().verdict["ddu"]
board["Its shortcut speeds its algorithm up greatly"] = (
    f"{shortcut}, in our reconstruction"
)
page.table(
    "scoreboard",
    pd.DataFrame(board.items(), columns=["The paper says", "We find it"]),
    "The draws have 6 sites and 40 customers, like the paper's network. The "
    "two claims on risk pool the penalties of its Fig. 10; the others use the "
    "penalty of its recipe.",
)

# %% [markdown]
# The {ref}`full scoreboard <study-scoreboard>` has the other claims, the exact tests and larger networks. The proofs are with {doc}`the propositions <propositions>`, and the timings with {doc}`Table 3 <table3>`.
#
# ## Beyond the paper

# %% tags=["remove-input"]
runs = book.recorded("operators")[0].query("planned == 'paper' and n_open > 0")
cost = runs.pivot(index=["size", "seed"], columns="met", values="cost")
times = (cost.careless / cost.paper).groupby("size").median()
book.say(
    "**Ties matter more than the choice of model.** RBO's operator ignores "
    "cost, yet is assumed to pick the cheapest of its equally good plans. If "
    f"it picks the dearest, RBO's design costs a median of {times.min():.1f} "
    f"to {times.max():.1f} times as much, depending on the size (Γ = 2, in our "
    f"unit of distance, over the {len(cost):,} draws in which it builds)."
)
book.say(
    "**Idle capacity sets the price of the wrong model.** RO opens capacity "
    "that its operator would leave idle, and RBO's ships it at a loss. More "
    "sites or shorter distances leave less of it. The medians at the top of "
    f"this page are for Γ = 2, over {len(units.query('scale == 1')):,} draws "
    "with 6, 10 or 20 sites."
)

# %% [markdown]
# Read on about {doc}`other operators <operators>` and {ref}`the wrong model <study-regret>`.
#
# **Structure makes the problem fast.** The paper reports up to 45 hours for a solve with its own algorithm, and 75 with its baseline. Networks of those sizes can be {doc}`solved while you wait <speed>`. Our RO agrees with {ref}`other people's published optima <speed-published>`; RBO, where it differs from RO, has no such outside check.
#
# The paper is *Two-stage robust bilevel optimization model for facility location considering operational service level under disruption risk*, by Haitao Hu, Jing Li, Jiafu Tang and Bo Zeng {cite:p}`hu2026`. This is an **independent reproduction**, and its authors had no part in it.
