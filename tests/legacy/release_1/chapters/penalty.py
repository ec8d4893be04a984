# %% [markdown]
# # The penalty: Fig. 10
#
# The penalty $\rho$ says how much the designer cares about service. If it is very low, nothing is built (Proposition 4). If it is very high, the two players agree (Proposition 3). Section 5.5 of the paper explores the range between, by setting $\rho$ to percentiles of the unit costs.

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # only to read a network that has none; percentiles set ρ here
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve
percentiles = [0, 25, 50, 75, 100]

# %% tags=["hide-input"]
import numpy as np
import rbo_flp as rbo
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.comparison import compare
from rbo_flp.plots.heatmaps import signed_heatmap
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("penalty")

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
levels = sorted(set(percentiles))
table = compare(
    case.instance,
    case.gammas(gammas),
    levels,
    method=method,
    time_limit=time_limit,
)


def ro_minus_rbo(measure):
    difference = table[f"ro_{measure}"] - table[f"rbo_{measure}"]
    return table.assign(value=difference).pivot(
        index="percentile", columns="gamma", values="value"
    )


# %% tags=["remove-input"]
say(case.introduction(table))
say(
    f"The rows below are ρ = {', '.join(f'{rho:,.2f}' for rho in np.percentile(case.instance.cost, levels))}."
)

# %% [markdown]
# ## Who builds more?
#
# Each site that RBO's designer opens may have to ship at a loss. That can make a site less attractive than it is under RO.

# %% tags=["remove-input"]
sites = ro_minus_rbo("open")
page.figure(
    "fig10a",
    signed_heatmap(sites, "sites opened, RO − RBO"),
    sites,
    alt="A heatmap of the difference in sites opened, by penalty and Γ.",
    caption=f"**Fig. 10a.** RO opens more sites in {(sites > 0).sum().sum()} of {sites.size} cells (red), and RBO in {(sites < 0).sum().sum()} (blue).",
)
say(case.verdict("ro_opens_more", table))

# %% [markdown]
# ## Who serves more?
#
# Two forces pull against each other. From the same working sites, RBO serves at least as much as RO. But RBO may have fewer sites, or none. The two worst cases can also differ: where a failure would save RBO money, its adversary holds back, and service looks high.

# %% tags=["remove-input"]
served = ro_minus_rbo("served")
page.figure(
    "fig10b",
    signed_heatmap(
        served,
        "demand served (units), RO − RBO",
        int(served.abs().max().max() < 100),
    ),
    served,
    alt="A heatmap of the difference in demand served, by penalty and Γ.",
    caption=f"**Fig. 10b.** RO serves more in {(served > 1e-6).sum().sum()} of {served.size} cells (red), and RBO in {(served < -1e-6).sum().sum()} (blue).",
)
say(
    "".join(
        case.verdict(key, table)
        for key in ("low_risk", "low_penalty", "high_risk")
    )
)

# %% [markdown]
# ## The rows that theory predicts
#
# The 0th percentile meets the hypothesis of Proposition 4, and the 100th that of Proposition 3. Those rows are therefore a check on the solver.

# %% tags=["remove-input"]
say(case.verdict("nothing_opens", table) + case.verdict("models_agree", table))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Where do the models differ most?
# :label: penalty-peak
#
# On the default instance at $\Gamma = 1$, find the percentile at which $W_{RBO} - W_{RO}$ is greatest. Why is it not at either end?
# ```
#
# ```{solution-start} penalty-peak
# :class: dropdown
# ```
#
# The two propositions make the difference zero at both ends. In between, sites are worth building, yet many routes lose money.

# %%
default = rbo.paper_instance(seed=27)
fine = compare(default, [1], range(0, 101, 5)).set_index("percentile")
extra = fine.rbo_cost - fine.ro_cost
say(
    f"The difference peaks at percentile {extra.idxmax()}, at {extra.max():,.0f}. It is zero at percentiles {listed(extra.index[extra < 1e-6])}."
)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Cost and the penalty
# :label: penalty-monotone
#
# Prove that neither optimal cost can fall when $\rho$ rises. Check it on the table from the last exercise.
# ```
#
# ```{solution-start} penalty-monotone
# :class: dropdown
# ```
#
# Neither $X(y,s)$ nor $\phi(y,s)$ depends on $\rho$, and $g(x,u)$ does not fall as $\rho$ rises. Minima and maxima keep that order.

# %%
fine[["ro_cost", "rbo_cost"]].round(4).apply(
    lambda cost: cost.is_monotonic_increasing
).to_dict()

# %% [markdown]
# ```{solution-end}
# ```
