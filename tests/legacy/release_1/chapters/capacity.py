# %% [markdown]
# # Capacity use: Figs 8 and 9
#
# A cost-minimising operator leaves a depot half empty if the remaining customers are too far away. RBO's operator never does. Section 5.4 of the paper measures the difference and shows it on a map.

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
gamma = 2  # for the maps

# %% tags=["hide-input"]
import rbo_flp as rbo
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.comparison import compare
from rbo_flp.plots import curves
from rbo_flp.plots.network import network_axes
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("capacity")

# %% [markdown]
# ## Utilisation
#
# The measure is the mean load of the open sites, as a share of capacity, in the worst case:
#
# $$
# \omega = \frac{1}{\sum_j y_j} \sum_{j :\, y_j = 1} \frac{\sum_i x_{ij}}{K_j}.
# $$
#
# A failed site counts, with a load of zero. If no site is open, or capacity is unlimited, $\omega$ is undefined.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
table = compare(
    case.instance, case.gammas(gammas), method=method, time_limit=time_limit
)

# %% tags=["remove-input"]
say(case.introduction(table))
ax = curves.by_gamma(table, "utilisation", "utilisation ω (share of capacity)")
ax.set_ylim(0, 1.05)
lead = (table.rbo_utilisation - table.ro_utilisation).dropna()
page.figure(
    "fig8",
    ax,
    table[["gamma", "ro_utilisation", "rbo_utilisation"]],
    alt="Utilisation against Γ for RO and RBO.",
    caption="**Fig. 8.** "
    + (
        f"Where both are defined, RBO's ω differs from RO's by {100 * lead.mean():+.0f} points on average."
        if len(lead)
        else "There is no Γ at which ω is defined for both models."
    ),
)
say(case.verdict("utilisation", table) + case.verdict("both_better", table))

# %% [markdown]
# A high $\omega$ is close to being RBO's definition: while capacity is short, its operator fills every working site. It need not mean more service, because a designer can raise $\omega$ by building less.
#
# ## The two networks

# %%
options = {"gap": 0, "method": method, "time_limit": time_limit}
results = {
    model: rbo.solve(case.instance, gamma, model=model, **options)
    for model in ("ro", "rbo")
}


# %% tags=["remove-input"]
def show(name, result):
    proof = (
        ""
        if result.status == "optimal"
        else f" This design is not proven optimal: its gap is {result.gap:.2%}."
    )
    page.figure(
        f"fig{name}",
        network_axes(result),
        result.flows,
        alt=f"The {result.model.upper()} network in its worst case: sites, failures, shipments and unmet demand.",
        caption=f"**Fig. {name}.** {result.model.upper()} opens {len(result.open)} sites, loses {listed(result.disrupted)}, and serves {result.served:,.0f} units on {len(result.flows)} routes. A circle's area is demand, and its yellow part is unmet.{proof}",
    )


show("9a", results["ro"])

# %% tags=["remove-input"]
show("9b", results["rbo"])
say(case.verdict("same_sites", table))

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Utilisation without solving
# :label: capacity-formula
#
# Suppose that RBO opens $n$ sites of equal capacity, that $k$ of them fail, and that the rest cannot cover the demand. What is $\omega$?
# ```
#
# ```{solution-start} capacity-formula
# :class: dropdown
# ```
#
# Every working site is full, so $\omega = (n - k)/n$. On the book's default instance:

# %%
default = rbo.paper_instance(seed=27)
result = rbo.solve(default, 1)
1 - len(result.disrupted) / len(result.open), round(result.utilisation, 9)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Shipping at a loss
# :label: capacity-loss
#
# On the default instance at $\Gamma = 2$, how much does each model ship on routes that cost more than the penalty?
# ```
#
# ```{solution-start} capacity-loss
# :class: dropdown
# ```

# %%
for model in ("ro", "rbo"):
    flows = rbo.solve(default, 2, model=model).flows
    dear = flows.cost / flows.quantity > default.penalty[0]
    print(
        f"{model}: {flows.quantity[dear].sum():,.0f} of {flows.quantity.sum():,.0f} units"
    )

# %% [markdown]
# ```{solution-end}
# ```
