# %% [markdown]
# # The data
#
# A model says nothing about the world until it has numbers. The paper tests its model on one random network, which it does not publish, so nobody can reproduce its figures digit for digit. But it does publish the *recipe* (its section 5.1). We can therefore make as many networks of the same kind as we like, and ask whether the paper's *patterns* appear in them.
#
# This chapter follows the recipe step by step. It then asks what kind of network the recipe makes, because the later results depend on that more than on anything else. Three ratios turn out to matter, and you can work them out for a network of your own. The last section says how the book's default network was chosen, and what may and may not be concluded from it.
#
# You need the notation of {doc}`the model <model>`, and nothing about how the models are solved.

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own

# %% tags=["hide-input"]

from rbo_flp.experiments.claims import CLAIMS, PATTERN
from rbo_flp.experiments.study import recorded
from rbo_flp.experiments.wording import percent
from rbo_flp.plots import style
from rbo_flp.plots.network import plot_instance
from rbo_flp.publish.page import Page

page = Page("data")

# %%
import numpy as np
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments.case import Case, first_seed_with_pattern
from rbo_flp.experiments.conditions import features
from rbo_flp.problem.recipe import capitals
from rbo_flp.publish.page import say  # shows text as prose

# %% [markdown]
# ## The capitals
#
# The recipe starts from a standard data set in location science, the 49 points of {cite:t}`daskin1995`. They are the capitals of the 48 contiguous US states, and Washington. Each has its state's population and its own median home value, from the 1990 US Census.
#
# The population will stand for demand, and the home value for the cost of building there. Neither is meant to be realistic. Their virtue is that they are uneven in the way real figures are: a few states are very large, and land is dear in some places and cheap in others.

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
# 1. Generate 49 more points, whose coordinates, population and home value lie within the capitals' ranges.
# 2. Pick 46 of the 98 points at random. Six become candidate sites, and 40 become customers.
# 3. Set the parameters by the paper's **Table 2**:
#
# | Parameter | Value |
# |---|---|
# | demand $d_i$ | population / 10,000 |
# | fixed cost $f_j$ | home value / 100 |
# | unit cost $c_{ij}$ | distance from $i$ to $j$ |
# | {term}`penalty` $\rho$ | 0.01 × the mean fixed cost |
# | capacity $K_j$ | 1.2 × total demand / number of sites |
#
# We call one network made in this way a {term}`draw`. The function `paper_instance` makes a draw of any size from a whole number, its *seed*, and the same seed gives the same draw on every machine. Here is the last row of Table 2, checked on one of them.

# %%
draw = rbo.paper_instance(facilities=6, customers=40, seed=0)
print(f"capacity of a site:    {draw.capacity[0]:,.1f}")
print(f"1.2 × demand / sites:  {1.2 * draw.demand.sum() / 6:,.1f}")

# %% [markdown]
# ### Two things that the recipe leaves open
#
# **How are the new points spread?** The paper gives their range, but no distribution. We draw each attribute uniformly. That choice has a consequence, because real populations are far from uniform.

# %% tags=["remove-input"]
middle = (points.population.min() + points.population.max()) / 2
say(
    f"The average state has {points.population.mean() / 1e6:.1f} million people, while the average generated point has {middle / 1e6:.1f} million. "
    f"So the generated points carry about {middle / (middle + points.population.mean()):.0%} of the demand, and some of them lie at sea."
)

# %% [markdown]
# **What is the unit of distance?** The paper does not say, and the answer decides whether anything is built at all. The penalty is tied to home values, so it does not change with the unit, while every shipping cost does. In miles, nearly every delivery would cost more than the penalty that it avoids, and it would hardly ever pay to open a site. The paper reports open sites and long routes. We therefore use the straight-line distance in *degrees* of longitude and latitude, which puts the penalty among the unit costs. An exercise below tries miles, and {doc}`the study <study>` varies both choices.
#
# ## The network on this page
#
# Every chapter on the paper's experiments starts with the next two lines. `Case` makes the draw that the parameters name, or reads your own files if you give it a path.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance

# %% tags=["remove-input"]
say(case.introduction())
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
    caption="The candidate sites and the customers."
    + (
        ""
        if case.is_own
        else " A name that is P and a number belongs to a generated point."
    ),
)

# %% tags=["remove-input"]
exists = np.isfinite(network.cost)
values = {
    "demand": network.demand,
    "fixed cost": network.fixed_cost,
    "unit cost": network.cost,
    "penalty": network.penalty,
}
values |= {} if network.unlimited else {"capacity": network.capacity}
finite = {name: v[np.isfinite(v)] for name, v in values.items()}
rows = [
    (name, v.min(), np.median(v), v.max())
    for name, v in finite.items()
    if v.size
]
page.table(
    "table2",
    pd.DataFrame(rows, columns=["Parameter", "Least", "Median", "Greatest"]),
    "Your network's parameters, over the routes that exist and the capacities that have a limit."
    if case.is_own
    else "**Table 2**, as it comes out on this draw.",
)

# %% [markdown]
# ## What kind of network is this?
#
# A table of ranges does not tell you how a network will behave. If you double every cost and every penalty, the best {term}`design` stays the same. It also stays the same if you double every demand, capacity and fixed cost. Only *ratios* matter, and three of them say most of what there is to say.
#
# ### The penalty against the cost of shipping
#
# Shipping one unit from site $j$ to customer $i$ costs $c_{ij}$, and avoids the penalty $\rho_i$. Say that the route **pays** if $c_{ij} \le \rho_i$. On any other route, the designer would rather take the penalty than make the delivery.
#
# This is where the two models part. When every site can reach every customer, the planner of {term}`RO` has no use for a route that does not pay. The operator of {term}`RBO` uses it whenever that serves more demand. If every route pays, they have nothing to disagree about, which is {doc}`Proposition 3 <propositions>`.

# %% tags=["remove-input"]
ratios = features(network)
loss = (network.cost - network.penalty[:, None])[exists]
ax = style.panels()[0]
ax.hist(
    [loss[loss <= 0], loss[loss > 0]],
    # Shifted so that no bar straddles zero.
    bins=np.arange(-26, 27) * (np.abs(loss).max(initial=0) or 1) / 25,
    stacked=True,
    color=[style.GREEN, style.GREY],
    edgecolor="white",
    label=["the route pays", "it loses money"],
)
spread = 0.06 * (np.abs(loss).max(initial=0) or 1)
ax.set_xlim(loss.min(initial=0) - spread, loss.max(initial=0) + spread)
ax.axvline(0, color="black", linewidth=1)
ax.set(xlabel="unit cost − penalty (money per unit)", ylabel="routes")
ax.legend(frameon=False)
page.figure(
    "routes",
    ax,
    pd.DataFrame({"unit_cost_minus_penalty": loss}),
    alt="A histogram of the routes by their unit cost less the penalty, split at zero.",
    caption=f"Of the {exists.sum():,} routes, {percent(ratios.paying)} pay.",
)
if not case.has_all_routes:
    say(
        f"This network lacks {(~exists).sum():,} of its {exists.size:,} possible routes, and they are not counted. "
        "With routes missing, the models can differ even where every route pays: serving one more customer may take a chain of reroutings that costs more than the penalty. See {doc}`the chapter on missing routes <missing_routes>`."
    )

# %% [markdown]
# ### Capacity against demand
#
# The second ratio is the capacity of all the candidate sites over the total demand. It says how many failures the network can absorb.
#
# Table 2 fixes it at 1.2. With six equal sites, each can then serve a fifth of the demand, so five working sites are just enough. A design with fewer than five working sites is *short*: someone must go unserved. A short network is where RBO's operator is most costly, for it then fills every working site, however far it must ship to do so. Under the paper's recipe, this is the normal state after a {term}`disruption`.
#
# ### Fixed costs against what is at stake
#
# One design is always available: open nothing, and pay the penalty on all demand. It costs $\sum_i \rho_i d_i$, and no failure can make it worse. That sum is what is at stake. The third ratio compares the cost of opening every site with it.
#
# If this ratio is small, sites are nearly free, and a designer who leaves one closed must have some other reason than its price.

# %%
paying, capacity, fixed = features(network)

# %% tags=["remove-input"]
room = (
    "Its capacity has no limit at one site or more"
    if np.isinf(capacity)
    else f"Its sites can supply **{capacity:.2f} times** the demand"
)
stake = (
    "Serving nobody costs nothing, so no site can earn its fixed cost"
    if np.isinf(fixed)
    else f"Opening them all costs **{fixed:,.1%}** of what it costs to serve nobody"
)
say(
    f"On this page's network, **{percent(paying)}** of the routes pay. {room}. {stake}."
)
many = pd.DataFrame(features(rbo.paper_instance(seed=k)) for k in range(200))
low, high = many.quantile(0.05), many.quantile(0.95)
say(
    f"The recipe's draws are much alike in these respects. Leave out the highest and the lowest twentieth of {len(many)} draws at 6 × 40. "
    f"Then between {low.paying:.0%} and {high.paying:.0%} of the routes pay, and the fixed costs are between {low.fixed:.1%} and {high.fixed:.1%} of what is at stake."
)

# %% [markdown]
# So the paper studies a particular corner of the world, in which **most routes lose money, capacity is tight, and sites are cheap**. Keep that in mind through the next chapters. When RBO's designer declines to open a site there, it is seldom to save the fixed cost. It is to keep the site's capacity out of the operator's hands.
#
# Your own network may lie in another corner. A firm whose penalty is a lost sale, worth far more than any delivery, has routes that all pay, and for it the choice between the models hardly matters. {ref}`The study's chart <study-when>` shows which model serves more as the three ratios change.
#
# (data-seed)=
# ## How the seed was chosen
#
# The chapters that follow draw their figures from one network, as the paper does. Which one should it be? The paper's pattern does not appear on every draw. A draw taken at random would often show something else, and you could not see what the paper is describing. A draw picked quietly to match would mislead you about how common the pattern is.
#
# So we pick one, by a rule stated in the open. The book's default is the **first seed, counting from 0, whose 6 × 40 draw shows all three of these things**, with {term}`Γ` running from 0 to 6.
#
# - RBO serves more demand than RO at every Γ up to 3 (the paper's Fig. 5).
# - RBO's total cost per unit served is lower at most of the Γ at which a site opens (Figs 6 and 7).
# - RBO's {term}`utilisation` of capacity is higher wherever both models open a site (Fig. 8).
#
# The next cell solves both models on one draw after another, until one passes.

# %%
first = first_seed_with_pattern()

# %% tags=["remove-input"]
study = recorded()[0]["6x40"]
passes = pd.concat([CLAIMS[key].by_draw(study) for key in PATTERN], axis=1)
say(
    f"That is seed {first}, so **{first} seeds were passed over**. Among the {len(passes):,} draws of {{doc}}`the study <study>`, {passes.eq(1).all(axis=1).mean():.1%} pass all three tests. "
    "The rule does not look at Figs 9 and 10."
)

# %% [markdown]
# A network chosen in this way can show that a pattern *occurs*, and it lets us look at the mechanism closely. It cannot show that the pattern is usual. Each chapter therefore ends by saying how often its findings hold across all the draws, with none passed over. To see a less obliging network, {doc}`re-run <../book/rerun>` a chapter with another `seed`.
#
# ## Exercises

# %% [markdown]
# ```{exercise} How much slack is there?
# :label: data-slack
#
# Suppose that all $|F|$ sites are open, with Table 2's capacities. Find a formula for the most sites that can fail before some demand must go unmet, and write it as a function. What does it give for 6 sites, and for 20?
# ```


# %% tags=["blank", "remove-cell"]
def most_failures(sites):
    return ...


# %% [markdown]
# ```{solution-start} data-slack
# :class: dropdown
# ```
#
# After $k$ failures the capacity is $1.2\,(|F| - k)/|F|$ times the demand. That is at least 1 while $k \le |F|/6$. So one value of Γ is a much harsher test of a small network than of a large one.


# %%
def most_failures(sites):
    return sites // 6


print(f"6 sites: {most_failures(6)}; 20 sites: {most_failures(20)}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for size in (5, 6, 13, 20):
    trial = rbo.paper_instance(size, 10)
    ids = trial.facility_ids
    unmet = [rbo.evaluate(trial, ids, fail=ids[:k]).unmet for k in range(5)]
    assert most_failures(size) == sum(u < 1e-6 for u in unmet) - 1, (
        f"With {size} sites, compare the working capacity with the demand."
    )

# %% [markdown]
# ```{exercise} What if distance is in miles?
# :label: data-miles
#
# A degree is roughly 60 miles here, and `paper_instance` takes a `distance_scale`. Make the draws with seeds 0 to 29 in miles. Set `opening` to the number of them in which RBO opens any site at Γ = 1. Before you run it, guess the answer from the share of routes that pay.
# ```

# %% tags=["blank", "remove-cell"]
opening = ...

# %% [markdown]
# ```{solution-start} data-miles
# :class: dropdown
# ```

# %%
draws = [rbo.paper_instance(seed=k, distance_scale=60) for k in range(30)]
opening = sum(bool(rbo.solve(miles, 1).open) for miles in draws)
routes = sum((miles.cost <= miles.penalty[0]).sum() for miles in draws)
print(f"draws that open a site: {opening}")
print(f"routes that pay, in all the draws together: {routes}")

# %% [markdown]
# A route now pays only if a customer happens to lie within a few miles of a site. Even then the adversary can fail that site.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trials = (rbo.paper_instance(seed=k, distance_scale=60) for k in range(30))
assert opening == sum(rbo.solve(t, 1).fixed_cost > 0 for t in trials), (
    "Count the draws whose result has a site in `open`."
)

# %% [markdown]
# ```{exercise} Follow the recipe yourself
# :label: data-recipe
#
# Build a network from real capitals alone, without `paper_instance`. Take the first 6 rows of `pd.DataFrame(capitals())` as the sites and the next 40 as the customers, and apply Table 2. Call it `mine`. `rbo.Instance` takes `fixed_cost`, `capacity`, `demand`, `penalty` and `cost`, which has a row for each customer and a column for each site.
# ```

# %% tags=["blank", "remove-cell"]
mine = ...

# %% [markdown]
# ```{solution-start} data-recipe
# :class: dropdown
# ```

# %%
cities = pd.DataFrame(capitals())
sites, towns = cities[:6], cities[6:46]
f = sites.home_value.to_numpy() / 100
d = towns.population.to_numpy() / 10_000
east = towns.lon.to_numpy()[:, None] - sites.lon.to_numpy()
north = towns.lat.to_numpy()[:, None] - sites.lat.to_numpy()
mine = rbo.Instance(
    fixed_cost=f,
    capacity=1.2 * d.sum() / len(f),
    demand=d,
    penalty=0.01 * f.mean(),
    cost=np.hypot(east, north),
)
say(f"Its fixed costs are {features(mine).fixed:.1%} of what is at stake.")

# %% [markdown]
# Compare that with the range above. The six largest states are now sites, and no generated point is a customer, so there is much less demand to pay for the same kind of building.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
from rbo_flp.problem.recipe import table_2

assert isinstance(mine, rbo.Instance), "`mine` should be an rbo.Instance."
wanted = table_2(capitals()[:6], capitals()[6:46])
for field in ("demand", "fixed_cost", "cost", "penalty", "capacity"):
    assert np.allclose(getattr(mine, field), getattr(wanted, field)), (
        f"Look again at Table 2's row for {field}."
    )

# %% [markdown]
# ```{exercise} Only ratios matter
# :label: data-scaling
#
# Prove the two statements about doubling, for both models. Multiplying all of $f$, $c$ and $\rho$ by $a > 0$ leaves the best design unchanged, and so does multiplying all of $f$, $d$ and $K$ by $b > 0$. Check that neither changes the three ratios.
# ```
#
# ```{solution-start} data-scaling
# :class: dropdown
# ```
#
# The first change leaves the constraints and the operator's objective alone, and multiplies the cost of every outcome by $a$. So every player ranks its choices as before.
#
# Under the second, $(x, u)$ is feasible for the old data exactly when $(bx, bu)$ is feasible for the new. Unmet demand and total cost are both multiplied by $b$, so again no ranking changes.
#
# The test $c_{ij} \le \rho_i$ survives both changes. In $\sum_j K_j / \sum_i d_i$ and in $\sum_j f_j / \sum_i \rho_i d_i$, the factor cancels.
#
# ```{solution-end}
# ```
