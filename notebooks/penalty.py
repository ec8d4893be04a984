# %% [markdown]
# # The penalty: Fig. 10
#
# Of all the numbers in the model, the {term}`penalty` $\rho$ is the hardest to know. A fixed cost comes from a builder and a unit cost from a haulier, but nobody sends a bill for a unit of demand that goes unmet. The penalty is a judgement: it is the most that the designer is willing to pay to serve one more unit.
#
# It is also the number that sets the designer against the operator. The operator of {term}`RBO` behaves as if unmet demand were infinitely costly, so the lower $\rho$ is, the more the two disagree. Section 5.5 of the paper varies $\rho$ together with {term}`Γ`. It concludes that decentralising serves more when risk and penalty are low, and that {term}`RO` serves more when both are high.
#
# We start with one site, where everything can be seen at once. Then we repeat the paper's experiment, and find out which parts of its conclusion hold on other networks.

# %%
import numpy as np

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("penalty")

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # only to read a network that has none; percentiles set ρ here
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve
percentiles = [0, 25, 50, 75, 100]

# %% [markdown]
# ## One site, four regimes
#
# One site costs 20 to open and can supply 30 units. Three customers want 10 units each, at unit costs of 1, 2 and 7. Nothing fails. We raise the penalty in small steps, and solve both models at each.

# %%
toy = rbo.Instance(
    fixed_cost=20, capacity=30, demand=10, penalty=0, cost=[[1], [2], [7]]
)
steps = rbo.sweep(toy, [0], penalties=np.arange(0.05, 9, 0.1), progress=False)

# %% tags=["remove-input"]
ax = book.panels()[0]
for model, rows in steps.groupby("model", sort=False):
    look = book.LINE[model] | {"markevery": 10}
    ax.plot(rows.penalty, rows.served, drawstyle="steps-mid", **look)
regimes = [
    "nothing\nopens",
    "only RO\nopens",
    "RBO serves\nmore",
    "they\nagree",
]
for x, text in zip([1.25, 3.25, 5.5, 8], regimes):
    ax.text(x, 33, text, ha="center", fontsize=9, color=book.GREY)
ax.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
ax.set(ylim=(-1.5, 40), yticks=[0, 10, 20, 30])
ax.legend(frameon=False, loc="lower right")
page.figure(
    "regimes",
    ax,
    steps[["model", "penalty", "n_open", "served", "total_cost"]],
    alt="Demand served against the penalty for one site. RO steps up early "
    "and in two stages; RBO steps up later, all at once.",
    caption="As the penalty rises, first RO serves more, then RBO does, and "
    "then they agree.",
)

# %% [markdown]
# 1. **Nothing opens.** Service is worth too little to pay for the site.
# 2. **Only RO opens.** The two near customers now justify the site, and RO's operator simply ignores the far one. RBO's would serve the far customer too, at a heavy loss, so the designer leaves the site closed. The keen operator ends up serving nobody.
# 3. **Both open, and RBO serves more.** The near customers now earn enough to cover that loss. The far customer is served under RBO, but still not under RO.
# 4. **They agree.** Once the penalty reaches the dearest route, every delivery pays, and there is nothing left to disagree about.
#
# The first regime contains {doc}`Proposition 4 <propositions>`, and the last is Proposition 3. The two in between are {doc}`the two forces <risk>` that we met before, each winning in turn. Notice their order: RO's advantage comes at the *lower* penalty. In a larger network every site passes through these regimes at its own pace, so they blur into each other.
#
# ## The paper's experiment
#
# A penalty of 10 means nothing until you know what shipping costs. The paper therefore sets $\rho$ to *percentiles* of the unit costs. At the 25th percentile, a quarter of the routes cost no more than the penalty. The 0th percentile is the cheapest route, and the 100th is the dearest. Only routes that exist are counted, and the same $\rho$ applies to every customer, in place of the network's own.

# %%
to_read = penalty if instance else None
case = book.Case(facilities, customers, seed, instance, read_options, to_read)
network, levels = case.instance, sorted(set(percentiles))
table = book.compare(
    network, case.gammas(gammas), levels, method=method, time_limit=time_limit
)

# %% tags=["remove-input"]
rhos = map("{:,.2f}".format, table.groupby("percentile").rho.first())
book.say(
    f"{case.introduction(table)} The percentiles give ρ = {book.listed(rhos)}."
)
if penalty is not None:
    book.say("They take the place of the parameter `penalty`.")

# %% [markdown]
# Each pair of a penalty and a Γ is one {term}`case`. As everywhere in this book, we subtract RO's result from RBO's, and colour it blue where RBO's is the larger and red where RO's is. The paper's Fig. 10b has the same colours, but subtracts the other way round.


# %%
def rbo_minus_ro(measure):
    difference = table[f"rbo_{measure}"] - table[f"ro_{measure}"]
    grid = difference.groupby([table.percentile, table.gamma]).first().unstack()
    return grid.round(6).rename_axis(index="percentile of ρ", columns="Γ")


sites, served, assured = map(rbo_minus_ro, ["open", "served", "guaranteed"])

# %% [markdown]
# ## Who builds more?
#
# Under RO, a site is an option: the operator uses it as far as it pays, and no further. Under RBO, a site is closer to an obligation, because it will be used whether it pays or not. An obligation is worth less than an option, so we expect RBO's designer to open fewer sites.


# %% tags=["remove-input"]
def tally(grid, does):
    cases = book.counted(grid.count().sum(), "case")
    red, blue = (grid < 0).sum().sum(), (grid > 0).sum().sum()
    return f"RO {does} in {red:.0f} of {cases}, and RBO in {blue:.0f}."


page.figure(
    "fig10a",
    book.plot_heatmap(sites, "sites opened, RBO − RO"),
    sites,
    alt="A heatmap of the difference in sites opened, by penalty and Γ.",
    caption=f"**Fig. 10a.** {tally(sites, 'opens more sites')}",
)

# %% [markdown]
# This is a tendency, not a theorem. Once there is capacity enough for everyone, the operator is going to serve the remote customers in any case. One more site near them then shortens those trips, and RBO's designer may open a site that RO's would not.
#
# A large red number usually marks the second regime of our one-site example. RBO has given up altogether, while RO still builds.
#
# ## Who serves more?
#
# The paper points to two regions of this figure. One is low risk, which it takes as Γ ≤ 3. The other is high risk with a high penalty, which we take as Γ ≥ 4 with $\rho$ at the median or above.

# %% tags=["remove-input"]
digits = int(served.abs().max().max() < 100)
low = tally(served.loc[:, :3], "serves more")
high = tally(served.loc[50:, 4:], "serves more")
page.figure(
    "fig10b",
    book.plot_heatmap(served, "units served, RBO − RO", digits=digits),
    served,
    alt="A heatmap of the difference in demand served, by penalty and Γ.",
    caption=f"**Fig. 10b.** At low risk, {low} In the other region, {high}",
)

# %% [markdown]
# A large blue number at a high Γ deserves a second look. The {term}`adversary` wants a high *cost*, and does not care about service. Under RBO a working site can be a burden, since the operator ships from it at a loss. Sometimes the costliest thing that the adversary can do is to fail a few well-placed sites and leave the rest running, so that the operator hauls goods across the whole map. That {term}`scenario` is the worst for cost, yet it serves a great deal.
#
# The paper measures {term}`service` in the scenario that is worst for cost, and so does Fig. 10b. A customer would ask another question: how much is served *whatever* fails? The next figure compares the same designs by that guaranteed service.

# %% tags=["remove-input"]
altered = ((assured - served).abs() > 1e-3).sum().sum()
page.figure(
    "guaranteed",
    book.plot_heatmap(assured, "units guaranteed, RBO − RO", digits=digits),
    assured,
    alt="A heatmap of the difference in guaranteed service, by penalty and Γ.",
    caption=f"{tally(assured, 'guarantees more')} The number differs from "
    f"Fig. 10b's in {book.counted(altered, 'case')}.",
)

# %% [markdown]
# ## The rows that theory predicts
#
# At the 0th percentile no delivery saves anything, so by Proposition 4 no site is worth paying for. At the 100th every delivery pays, so by Proposition 3 the two models cost the same, provided that {doc}`no route is missing <missing_routes>`. These rows need no experiment, which makes them a useful check on the solver.

# %%
bottom, top = table[table.percentile == 0], table[table.percentile == 100]
builds = bottom.ro_open + bottom.rbo_open > 0
differs = ~np.isclose(top.ro_cost, top.rbo_cost)
print(f"0th percentile, a site opens:    {builds.sum()} of {len(bottom)}")
print(f"100th percentile, costs differ:  {differs.sum()} of {len(top)}")

# %% [markdown]
# ## How often does this happen?
#
# A heatmap of one network is a noisy thing, because one site more or less changes a colour. The study has {ref}`the same heatmap for many draws <study-balance>`, and it bears out much of what the paper says. Where the two differ, RO nearly always builds more. With six sites, RBO serves more a little more often than not at low risk, and RO does at high risk.
#
# The draws differ from the paper on one point. They place RO's advantage at a *low* penalty, where the paper places it at a high one. The one-site example says why. RO wins where RBO's designer refuses to build, and it refuses when deliveries lose a lot of money. A high penalty removes those losses, and with them the difference between the models.
#
# ## What a planner should take from this
#
# - **Find where your penalty lies among your unit costs.** If it is above them all, and no route is missing, the two models are one, and you may use the simpler.
# - **Be most careful when the penalty is low.** There the choice of model can decide whether anything is built.
# - **Try several penalties,** since you cannot know the right one. A {term}`design` that stays best over the range that you find plausible is one that you can defend. `rbo.sweep` does this in one call, as it did for the one-site example.
# - **If you must promise a level of service, quote the guaranteed service.** The service in the costliest scenario can be far higher.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Cost and the penalty
# :label: penalty-monotone
#
# Prove that neither model's optimal cost can fall when $\rho$ rises. Then show that if some design costs less than opening nothing, it still does so at every higher $\rho$.
# ```
#
# ```{solution-start} penalty-monotone
# :class: dropdown
# ```
#
# Neither the feasible shipments $X(y,s)$ nor the operator's choices $\phi(y,s)$ depend on $\rho$. The cost of each fixed $(x,u)$ does not fall as $\rho$ rises, since $u \ge 0$. Minima and maxima over fixed sets keep that order.
#
# For the second part, subtract the cost of opening nothing, $\rho \sum_i d_i$. What is left is $\sum_j f_j y_j + \sum_{ij} (c_{ij} - \rho)\, x_{ij}$, which does not *rise* with $\rho$. The same argument carries this through the minimum and the maximum, so a negative difference stays negative.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The break-even penalty
# :label: penalty-break-even
#
# By the last exercise, each model has one penalty below which it opens nothing, and above which it builds. Write `break_even(instance, gamma, model)`, which finds it by bisection to within 0.001. You may assume that it lies between 0 and 100. `instance.replace(penalty=...)` changes the penalty.
#
# Work out both answers for the one-site example by hand, and compare.
# ```


# %% tags=["blank", "remove-cell"]
def break_even(instance, gamma, model):
    return ...


# %% [markdown]
# ```{solution-start} penalty-break-even
# :class: dropdown
# ```
#
# RO opens when the two near customers save more than the site costs: $10(\rho - 1) + 10(\rho - 2) > 20$, or $\rho > 2.5$. RBO must count the far customer too: $30\rho > 20 + 10 + 20 + 70$, or $\rho > 4$.


# %%
def break_even(instance, gamma, model):
    low, high = 0.0, 100.0
    while high - low > 0.001:
        middle = (low + high) / 2
        priced = instance.replace(penalty=middle)
        if rbo.solve(priced, gamma, model=model, gap=0).open:
            high = middle
        else:
            low = middle
    return high


for model in ("ro", "rbo"):
    print(f"{model.upper()}: {break_even(toy, 0, model):.2f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trial = rbo.paper_instance(4, 10, seed=1)
for kind in ("ro", "rbo"):
    found = break_even(trial, 1, kind)
    assert found is not ..., "`break_even` should return a number."
    below, above = (
        rbo.solve(trial.replace(penalty=found + step), 1, model=kind, gap=0)
        for step in (-0.002, 0.002)
    )
    assert above.open and not below.open, (
        f"Under {kind}, the first site does not open at {found:.3f}."
    )

# %% [markdown]
# ```{exercise} Where does decentralising cost most?
# :label: penalty-peak
#
# Take the 6 × 40 draw with this page's `seed`, and Γ = 1. Among the percentiles 0, 5, …, 100, set `peak` to the one at which RBO's cost exceeds RO's by the largest sum of money. Why can it not be at either end?
# ```

# %% tags=["blank", "remove-cell"]
peak = ...

# %% [markdown]
# ```{solution-start} penalty-peak
# :class: dropdown
# ```

# %%
fine = book.compare(rbo.paper_instance(seed=seed), [1], range(0, 101, 5))
extra = fine.set_index("percentile").eval("rbo_cost - ro_cost")
peak = extra.idxmax()
print(f"percentile {peak}, where the difference is {extra.max():,.0f}")

# %% [markdown]
# Propositions 4 and 3 make the difference zero at the two ends. It is large in between, where sites are worth building and yet many routes lose money.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
costs = book.compare(rbo.paper_instance(seed=seed), [1], range(0, 101, 5))
assert peak == costs.percentile[np.argmax(costs.rbo_cost - costs.ro_cost)], (
    "`peak` is a percentile. Compare differences in money, at Γ = 1."
)
