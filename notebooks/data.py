# %% [markdown]
# # The data
#
# The paper tests its model on one random network, which it does not publish, so nobody can reproduce its figures digit for digit. But it does publish the *recipe* (its section 5.1). We can make as many networks of the same kind as we like, and ask whether the paper's *patterns* appear in them.
#
# This chapter follows the recipe, says where we had to guess, and asks what kind of network comes out. Three ratios turn out to matter, and you can work them out for a network of your own. You need the notation of {doc}`the model <model>`, and nothing about how it is solved.

# %%
from itertools import count

import numpy as np
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book, plots

page = book.Page("data")

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own

# %% [markdown]
# ## The capitals
#
# The recipe starts from the 49 points of {cite:t}`daskin1995`: the capitals of the 48 contiguous US states, and Washington. Each has its state's population and its own median home value, from the 1990 US Census.
#
# The population will stand for demand, and the home value for the cost of building there. Neither is meant to be realistic. Their virtue is that they are uneven in the way real figures are: a few states are very large, and land is dear in some places and cheap in others.

# %%
points = book.capitals()

# %% tags=["remove-input"]
heads = ["City", "Longitude", "Latitude", "Population", "Home value (USD)"]
page.table(
    "capitals",
    points.head().set_axis(heads, axis=1),
    "The first five points; the file has them all. "
    f"Together they have {points.population.sum():,.0f} people.",
    dict.fromkeys(heads[3:], "{:,.0f}"),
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
# We call one network made in this way a {term}`draw`. The function `rbo.paper_instance` makes a draw of any size from a whole number, its *seed*, and the same seed gives the same draw on every machine.
#
# ### Two things that we had to guess
#
# **How are the new points spread?** The paper gives their range, but no distribution. We draw each attribute uniformly, so some points lie at sea. And real populations are far from uniform.

# %% tags=["remove-input"]
real = points.population.mean()
made = (points.population.min() + points.population.max()) / 2
book.say(
    f"The average state has {real / 1e6:.1f} million people, and the average "
    f"generated point {made / 1e6:.1f} million. So the generated points carry "
    f"about {made / (made + real):.0%} of the demand."
)

# %% [markdown]
# **What is the unit of distance?** The paper does not say. Its penalty is tied to home values, so it does not change with the unit, while every shipping cost does. In miles, nearly every delivery would cost more than the penalty that it avoids, and it would hardly ever pay to open a site. But the paper reports open sites. We therefore use the straight-line distance in *degrees* of longitude and latitude, which puts the penalty among the unit costs. This is the guess that matters most, and {doc}`the study <study>` tries others.
#
# ## The network on this page
#
# Every chapter on the paper's experiments starts with the next two lines. `Case` makes the draw that the parameters name, or reads your own files if you give it a path.

# %%
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance

# %% tags=["remove-input"]
book.say(case.introduction())
page.figure(
    "instance",
    plots.plot_network(network),
    pd.DataFrame({"customer": network.customer_ids, "demand": network.demand}),
    alt="The candidate sites as squares and the customers as circles.",
    caption="The candidate sites and the customers. In a draw, the generated "
    "points are called P1, P2 and so on.",
)
rows = []
for field in ("demand", "fixed_cost", "cost", "penalty", "capacity"):
    values = pd.Series(getattr(network, field).ravel()).replace(np.inf, np.nan)
    if values.count() and not (field == "capacity" and network.unlimited):
        rows.append([field.replace("_", " "), *values.quantile([0, 0.5, 1])])
page.table(
    "table2",
    pd.DataFrame(rows, columns=["Parameter", "Least", "Median", "Greatest"]),
    "**Table 2** for this network, over the routes that exist and the "
    "capacities that have a limit.",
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
# This is where the two models part. The operator of {term}`RO` has no use for a route that does not pay. The operator of {term}`RBO` uses it whenever that serves more demand. If every route exists and pays, they have nothing to disagree about, which is {doc}`Proposition 3 <propositions>`. With {doc}`routes missing <missing_routes>` they can differ even then, since serving one more customer may take a whole chain of reroutings.

# %%
loss = (network.cost - network.penalty[:, None])[np.isfinite(network.cost)]

# %% tags=["remove-input"]
ax = book.panels()[0]
step = (np.abs(loss).max(initial=0) or 1) / 25
first, last = np.floor(loss.min(initial=0) / step), loss.max(initial=0) / step
ax.hist(
    [loss[loss <= 0], loss[loss > 0]],
    bins=step * np.arange(first - 1, last + 2),  # no bar straddles zero
    stacked=True,
    color=[book.GREEN, book.GREY],
    edgecolor="white",
    label=["the route pays", "it loses money"],
)
ax.set(xlabel="unit cost − penalty (money per unit)", ylabel="routes")
ax.legend(frameon=False)
page.figure(
    "routes",
    ax,
    pd.DataFrame({"unit_cost_minus_penalty": loss}),
    alt="A histogram of the routes by unit cost less penalty, split at zero.",
    caption=f"Routes that pay: {(loss <= 0).sum():,} of {len(loss):,}.",
)

# %% [markdown]
# ### Capacity against demand
#
# The second ratio is the capacity of all the candidate sites over the total demand. It says how many failures the network can absorb.
#
# Table 2 fixes it at 1.2. With six equal sites, each can then serve a fifth of the demand, so five working sites are just enough. With fewer, the network is *short*: someone must go unserved, and RBO's operator fills every working site, however far it must ship to do so. Under the paper's recipe, this is the normal state after a {term}`disruption`.
#
# ### Fixed costs against what is at stake
#
# One design is always available: open nothing, and pay the penalty on all demand. It costs $\sum_i \rho_i d_i$, and no failure can make it worse. That sum is what is at stake. The third ratio compares the cost of opening every site with it. If it is small, a designer who leaves a site closed must have some other reason than its price.
#
# ### The three ratios together
#
# We set this page's network beside the median of 200 draws, in our unit of distance and in two others.


# %%
def three_ratios(net):
    pays = net.cost <= net.penalty[:, None]
    capacity = np.inf if net.unlimited else net.capacity.sum()
    stake = net.penalty @ net.demand
    parts = [pays.sum(), capacity, net.fixed_cost.sum()]
    wholes = [np.isfinite(net.cost).sum(), net.total_demand, stake]
    return pd.Series(parts, ["paying", "capacity", "fixed"]) / wholes


def typical(scale):
    draws = (
        rbo.paper_instance(seed=k, distance_scale=scale) for k in range(200)
    )
    return pd.DataFrame(map(three_ratios, draws)).median()


ratios = pd.DataFrame(
    {
        "this page's network": three_ratios(network),
        "draws, as we read the recipe": typical(1),
        "draws, distances halved": typical(0.5),
        "draws, distances doubled": typical(2),
    }
).T

# %% tags=["remove-input"]
heads = ["Routes that pay", "Capacity / demand", "Fixed costs / stake"]
page.table(
    "ratios",
    ratios.replace(np.inf, np.nan)
    .set_axis(heads, axis=1)
    .rename_axis("Network"),
    "Only the first ratio depends on the unit of distance, and it does so "
    "strongly. A ratio with no finite value is shown as a dash.",
    dict(zip(heads, ["{:.0%}", "{:.2f}", "{:,.1%}"])),
    data=ratios.rename_axis("network"),
)

# %% [markdown]
# So **capacity is tight and sites are cheap** in the paper's recipe, whatever the unit. That **most routes lose money** follows from our guess. It fits the paper's account of its Fig. 9a, where RO ships little because transport is dear beside the penalty. But we cannot know how many routes pay in the paper's network.
#
# Keep these ratios in mind through the next chapters. When RBO's designer declines to open a site in a draw, it is seldom to save the fixed cost. It is to keep the site's capacity out of the operator's hands. A firm whose penalty is a lost sale, worth far more than any delivery, is in another position: all its routes pay, and the choice of model hardly matters. The study has {ref}`a chart <study-when>` of which model serves more as the three ratios change.
#
# (data-seed)=
# ## How the seed was chosen
#
# The chapters that follow draw their figures from one network, as the paper does. Which one should it be? A draw taken at random would often not show the paper's pattern, and you could not see what the paper is describing. A draw picked quietly to match would mislead you about how common the pattern is.
#
# So we pick one, by a rule stated in the open. The book's default is the **first seed, counting from 0, whose 6 × 40 draw shows all three of these things**, with {term}`Γ` running from 0 to 6.
#
# - RBO serves more demand than RO at every Γ up to 3 (the paper's Fig. 5).
# - RBO's total cost per unit served is lower at most of the Γ at which a site opens (Figs 6 and 7).
# - RBO's {term}`utilisation` of capacity is higher wherever both models open a site (Fig. 8).
#
# `compare` solves both models, and returns a row for each Γ.


# %%
def shows_pattern(table):
    t = table[table.ro_open + table.rbo_open > 0]
    more = t.rbo_served > t.ro_served + 1e-3
    cheaper = t.rbo_cost / t.rbo_served < t.ro_cost / t.ro_served - 1e-6
    fuller = (t.rbo_utilisation - t.ro_utilisation).dropna() > 1e-6
    return more[t.gamma <= 3].all() and cheaper.mean() > 0.5 and fuller.all()


for chosen in count():
    if shows_pattern(book.compare(rbo.paper_instance(seed=chosen), range(7))):
        break

# %% tags=["remove-input"]
study = book.recorded("study")[0].query("size == '6x40' and percentile < 0")
passes = [shows_pattern(table) for _, table in study.groupby("seed")]
book.say(
    f"That is seed {chosen}, so **{chosen} seeds were passed over**. Of the "
    f"study's {len(passes):,} draws, {sum(passes)} pass all three tests."
)

# %% [markdown]
# The rule is stricter than anything that the paper claims, because it wants a clear specimen. It does not look at Figs 9 and 10. A network chosen in this way shows that a pattern *occurs*, and lets us look at the mechanism closely. How usual the pattern is, only {doc}`the study <study>` can say. To see a less obliging network, {doc}`re-run <../book/rerun>` a chapter with another `seed`.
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
# A degree is roughly 60 miles here, and `paper_instance` takes a `distance_scale`. Take the 6 × 40 draw with this page's `seed`. Set `paying` to a list of how many of its routes pay at the scales 0.5, 1, 2 and 60. Would you expect any site to open in miles?
# ```

# %% tags=["blank", "remove-cell"]
paying = ...

# %% [markdown]
# ```{solution-start} data-miles
# :class: dropdown
# ```

# %%
paying = []
for scale in (0.5, 1, 2, 60):
    scaled = rbo.paper_instance(seed=seed, distance_scale=scale)
    paying.append(int((scaled.cost <= scaled.penalty[:, None]).sum()))
print("Routes that pay:", book.listed(paying))

# %% [markdown]
# In miles, a route pays only if a customer happens to lie within a few miles of a site. Even then the adversary can fail that site, so there is hardly ever a reason to build.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert np.shape(paying) == (4,), "`paying` should be a list of four counts."
for found, scale in zip(paying, (0.5, 1, 2, 60)):
    trial = rbo.paper_instance(seed=seed, distance_scale=scale)
    assert found == round(three_ratios(trial).paying * trial.cost.size), (
        f"Wrong at scale {scale}. Count routes, and compare each with ρ."
    )

# %% [markdown]
# ```{exercise} Follow the recipe yourself
# :label: data-recipe
#
# Build a network from real capitals alone, without `paper_instance`. Take the first 6 rows of `points` as the sites and the next 40 as the customers, and apply Table 2. Call it `mine`. `rbo.Instance` takes `fixed_cost`, `capacity`, `demand`, `penalty` and `cost`, which has a row for each customer and a column for each site.
# ```

# %% tags=["blank", "remove-cell"]
mine = ...

# %% [markdown]
# ```{solution-start} data-recipe
# :class: dropdown
# ```

# %%
sites, towns = points[:6], points[6:46]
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
print(f"fixed costs / stake: {three_ratios(mine).fixed:.1%}")

# %% [markdown]
# Compare that with the draws above. The six largest states are sites, and no generated point is a customer, so there is much less demand to pay for the same kind of building.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert isinstance(mine, rbo.Instance), "`mine` should be an rbo.Instance."
assert mine.cost.shape == (40, 6), "`cost` needs a row for each customer."
place = (points.lon + 1j * points.lat).to_numpy()
wanted = {
    "demand": points.population[6:46] / 1e4,
    "fixed_cost": points.home_value[:6] / 100,
    "cost": abs(place[6:46, None] - place[:6]),
    "penalty": mine.fixed_cost.mean() / 100,
    "capacity": mine.total_demand / 5,
}
for field, values in wanted.items():
    assert np.allclose(getattr(mine, field), values), (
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
# The first change leaves the constraints and the unmet demand alone, and multiplies the cost of every outcome by $a$. So every player ranks its choices as before.
#
# Under the second, $(x, u)$ is feasible for the old data exactly when $(bx, bu)$ is feasible for the new. Unmet demand and total cost are both multiplied by $b$, so again no ranking changes.
#
# The test $c_{ij} \le \rho_i$ survives both changes. In $\sum_j K_j / \sum_i d_i$ and in $\sum_j f_j / \sum_i \rho_i d_i$, the factor cancels.
#
# ```{solution-end}
# ```
