# %% [markdown]
# # Disruption risk: Figs 5 to 7
#
# What does protection cost, and what does it buy? Section 5.3 of the paper raises $\Gamma$ step by step and solves both models at each step. It finds that RBO costs more, serves more, and usually serves so much more that each unit comes cheaper.

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.comparison import compare
from rbo_flp.plots import curves
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("risk")

# %% [markdown]
# `compare` solves both models exactly at each $\Gamma$. Even the paper's gap of 0.1% can change which sites open, and with them the service.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
table = compare(
    case.instance, case.gammas(gammas), method=method, time_limit=time_limit
)

# %% tags=["remove-input"]
say(case.introduction(table))
names = {"cost": "cost", "served": "served", "open": "sites"}
columns = {"gamma": "Γ"} | {
    f"{m}_{key}": f"{m.upper()} {name}"
    for key, name in names.items()
    for m in ("ro", "rbo")
}
page.table(
    "results",
    table[list(columns)].rename(columns=columns),
    "Worst-case cost, demand served in that worst case, and sites opened.",
    "{:,.0f}",
)

# %% [markdown]
# ## Cost and service
#
# A larger $\Gamma$ gives the adversary more choices, so neither cost can fall. Service is another matter. RBO's operator ships everything it can, but its designer knows that, and may build less.

# %% tags=["remove-input"]
lead = table.rbo_served - table.ro_served
more, less = table.gamma[lead > 1e-6], table.gamma[lead < -1e-6]
page.figure(
    "fig5",
    curves.cost_against_service(table),
    table[["gamma", "ro_served", "ro_cost", "rbo_served", "rbo_cost"]],
    alt="Total cost against demand served for RO and RBO, with one point for each Γ.",
    caption=f"**Fig. 5.** The values of Γ at which RBO serves more: {listed(more)}. Those at which RO does: {listed(less)}.",
)
idle = table.gamma[table.ro_open + table.rbo_open == 0]
say(
    "".join(
        case.verdict(key, table)
        for key in ("cost_rises", "ro_cheaper", "serves_more")
    )
    + (
        f"At Γ = {listed(idle)} neither model opens a site: paying every penalty is cheaper than building for the adversary."
        if len(idle)
        else ""
    )
)

# %% [markdown]
# ## Unit service cost
#
# The paper weighs the two effects by the *unit service cost*: total cost over demand served. It is undefined where nothing is served, and those points are left out of the figure.

# %%
for model in ("ro", "rbo"):
    served = table[f"{model}_served"]
    table[f"{model}_unit"] = table[f"{model}_cost"] / served.where(served > 0)

# %% tags=["remove-input"]
both = table.dropna(subset=["ro_unit", "rbo_unit"])
page.figure(
    "fig6",
    curves.by_gamma(table, "unit", "total cost per unit served (money)"),
    table[["gamma", "ro_unit", "rbo_unit"]],
    alt="Unit service cost against Γ for RO and RBO.",
    caption=f"**Fig. 6.** Of the {len(both)} values of Γ at which both models serve anyone, RBO's unit cost is lower at {(both.rbo_unit < both.ro_unit * (1 - 1e-6)).sum()}.",
)
say(case.verdict("unit_cost", table))

# %% [markdown]
# The numerator includes the penalties for demand that is *not* served. So the measure grows quickly as service falls, and it is not the cost of a delivery.
#
# ## The two ratios
#
# Fig. 7 plots how much more RBO serves against how much more it costs. Above the dashed line, service gains more than cost.

# %%
ratios = table[["gamma"]].assign(
    cost_ratio=table.rbo_cost / table.ro_cost,
    service_ratio=table.rbo_served / table.ro_served.where(table.ro_served > 0),
)

# %% tags=["remove-input"]
above = (ratios.service_ratio > ratios.cost_ratio * (1 + 1e-6)).sum()
page.figure(
    "fig7",
    curves.ratios(ratios),
    ratios,
    alt="Service ratio against cost ratio, one point for each Γ, with the line on which they are equal.",
    caption=f"**Fig. 7.** {above} of {len(ratios.dropna())} points lie above the line. Numbers are Γ. A Γ at which RO serves nobody has no ratio, and is left out.",
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Two figures, one fact
# :label: risk-same
#
# Show that a point lies above the line in Fig. 7 exactly when RBO's unit service cost is lower in Fig. 6.
# ```
#
# ```{solution-start} risk-same
# :class: dropdown
# ```
#
# With service $V > 0$ and cost $W > 0$, the inequality $V_{RBO}/V_{RO} > W_{RBO}/W_{RO}$ rearranges to $W_{RO}/V_{RO} > W_{RBO}/V_{RBO}$. So Fig. 7 is not separate evidence, and this book tests the two as one claim.

# %%
pd.DataFrame(
    {
        "Fig. 6": table.ro_unit / table.rbo_unit,
        "Fig. 7": ratios.service_ratio / ratios.cost_ratio,
    }
).dropna()

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Try other draws
# :label: risk-other
#
# At $\Gamma = 1$, in how many of the draws with seeds 0 to 19 does RBO serve more than RO? Where it does not, what has its designer done?
# ```
#
# ```{solution-start} risk-other
# :class: dropdown
# ```

# %%
draws = pd.concat(compare(rbo.paper_instance(seed=k), [1]) for k in range(20))
behind = draws[draws.rbo_served <= draws.ro_served + 1e-6]
say(
    f"RBO serves more in {len(draws) - len(behind)} of {len(draws)}. "
    f"In {(behind.rbo_open < behind.ro_open).sum()} of the other {len(behind)}, it opens fewer sites."
)

# %% [markdown]
# ```{solution-end}
# ```
