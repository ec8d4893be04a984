# %% [markdown]
# # The data
#
# The paper's instance is not published, so nobody can reproduce its numbers. Its recipe is published (section 5.1), so we can draw instances like it and test its *patterns*. This chapter gives the recipe, and says how the book's instance was chosen.

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import rbo_flp as rbo
from rbo_flp.datasets import capitals
from rbo_flp.experiments.case import Case, first_seed_with_pattern
from rbo_flp.experiments.claims import CLAIMS, PATTERN
from rbo_flp.plots.network import plot_instance
from rbo_flp.publish.page import Page, say

page = Page("data")

# %% [markdown]
# ## The capitals
#
# The recipe starts from the 49 points of {cite:t}`daskin1995`: the capitals of the 48 contiguous US states, and Washington. Each has its state's population and its own median home value, from the 1990 US Census.

# %% tags=["remove-input"]
points = pd.DataFrame(capitals())
shown = points.head().set_axis(
    ["City", "Longitude", "Latitude", "State population", "Home value (USD)"],
    axis=1,
)
page.table(
    "capitals",
    shown,
    f"The first {len(shown)} of the {len(points)} points; the file has them all. Their populations add up to {points.population.sum():,.0f}.",
    {"State population": "{:,.0f}", "Home value (USD)": "{:,.0f}"},
    data=points,
)

# %% [markdown]
# ## The recipe
#
# 1. Generate 49 more points. We draw each attribute uniformly from the capitals' range; the paper gives the range, but no distribution.
# 2. Pick 46 of the 98 points at random. Six become candidate sites, and 40 become customers.
# 3. Set the parameters by the paper's **Table 2**:
#
# | Parameter | Value |
# |---|---|
# | demand $d_i$ | population / 10,000 |
# | fixed cost $f_j$ | home value / 100 |
# | unit cost $c_{ij}$ | distance from $i$ to $j$ |
# | penalty $\rho$ | 0.01 × the mean fixed cost |
# | capacity $K_j$ | 1.2 × total demand / number of sites |
#
# The paper gives no unit of distance. We use Euclidean distance in degrees, which puts the penalty among the unit costs, as the paper's figures require. `paper_instance` follows this recipe for any size and seed, and gives the same instance on every machine.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
# For a draw, this is rbo.paper_instance(facilities, customers, seed).
network = case.instance

# %% tags=["remove-input"]
say(case.introduction())
dear = (network.cost > network.penalty[:, None]).mean()
page.figure(
    "instance",
    plot_instance(network),
    pd.DataFrame(
        {
            "customer": network.customer_ids,
            "demand": network.demand,
            "penalty": network.penalty,
        }
    ),
    alt="The candidate sites as squares and the customers as circles.",
    caption="The instance."
    + (
        ""
        if case.is_own
        else " Some points are generated (their names are P and a number), so they can lie at sea or abroad."
    ),
)

# %% tags=["remove-input"]
values = {
    "demand": network.demand,
    "fixed cost": network.fixed_cost,
    "unit cost": network.cost,
    "penalty": network.penalty,
}
values |= {} if network.unlimited else {"capacity": network.capacity}
rows = [(name, v.min(), np.median(v), v.max()) for name, v in values.items()]
page.table(
    "table2",
    pd.DataFrame(rows, columns=["Parameter", "Least", "Median", "Greatest"]),
    "Your network's parameters."
    if case.is_own
    else "**Table 2**, as it comes out on this instance.",
)
say(
    f"**{dear:.0%} of the routes cost more than the penalty.** RO never uses those routes, while RBO's operator will if it must. They are the only source of difference between the models."
)

# %% [markdown]
# ## How the seed was chosen
#
# The paper's pattern does not appear on every draw. So that you can see what it describes, the book's default is the **first seed, counting from 0, whose 6 × 40 draw passes these tests** over $\Gamma$ = 0 to 6:

# %% tags=["remove-input"]
say(
    "\n".join(
        f"- {CLAIMS[key].source}: {CLAIMS[key].says}. {CLAIMS[key].rule}"
        for key in PATTERN
    )
)

# %%
first = first_seed_with_pattern()

# %% tags=["remove-input"]
say(
    f"That is seed {first}, so **{first} seeds were passed over**. The rule does not look at Figs 9 and 10. "
    "An instance chosen in this way can show that the pattern occurs, and nothing more. {doc}`The study <study>` says how often it does."
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} How much slack is there?
# :label: data-slack
#
# With Table 2's capacities and all six sites open, how many can fail before some demand must go unmet? And with 20 sites?
# ```
#
# ```{solution-start} data-slack
# :class: dropdown
# ```
#
# With $k$ failures the capacity is $1.2\,(|F| - k)/|F|$ times the demand, which suffices while $k \le |F|/6$.

# %%
for count in (6, 20):
    draw = rbo.paper_instance(count, 40)
    unmet = [
        rbo.evaluate(draw, draw.facility_ids, fail=draw.facility_ids[:k]).unmet
        for k in range(6)
    ]
    print(f"{count} sites: up to {sum(u < 1e-6 for u in unmet) - 1}")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} What if distance is in miles?
# :label: data-miles
#
# A degree is roughly 60 miles here. Scale the distances, and count how many of 30 draws open any site under RBO at $\Gamma = 1$.
# ```
#
# ```{solution-start} data-miles
# :class: dropdown
# ```

# %%
draws = [rbo.paper_instance(seed=k, distance_scale=60) for k in range(30)]
opening = sum(bool(rbo.solve(draw, 1).open) for draw in draws)
say(
    f"{opening} of {len(draws)} do. The paper reports open sites, which is why we read its distances as degrees."
)

# %% [markdown]
# ```{solution-end}
# ```
