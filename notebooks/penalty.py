# %% [markdown]
# # The penalty: Fig. 10
#
# Of all the numbers in the model, the {term}`penalty` $\rho$ is the hardest to know. A fixed cost comes from a builder and a unit cost from a haulier, but nobody sends a bill for a unit of demand that goes unmet. The penalty is a judgement: it is the most that the designer is willing to pay to serve one more unit.
#
# It is also the number that sets the designer against the operator. The operator of {term}`RBO` behaves as if unmet demand were infinitely costly, so the lower $\rho$ is, the more the two disagree. Section 5.5 of the paper varies $\rho$ together with {term}`Γ`. It concludes that decentralising serves more when risk and penalty are low, and that the central planner of {term}`RO` serves more when both are high.
#
# We start with one site, where everything can be seen at once. Then we repeat the paper's experiment, and find out which parts of its conclusion hold on other networks.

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

from rbo_flp.book.experiments import shares
from rbo_flp.book.experiments.claims import CLAIMS, TIE, lead
from rbo_flp.book.experiments.study import recorded
from rbo_flp.book.figures.heatmaps import signed_heatmap
from rbo_flp.book.prose.page import Page
from rbo_flp.book.prose.wording import counted, listed, percent
from rbo_flp.plots import style

page = Page("penalty")

# %%
import numpy as np

import rbo_flp as rbo
from rbo_flp.book.experiments.case import Case
from rbo_flp.book.experiments.comparison import compare, cost_percentile
from rbo_flp.book.prose.page import say  # shows text as prose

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
ax = style.panels()[0]
for model, rows in steps.groupby("model", sort=False):
    look = style.LINE[model] | {"markevery": 10}
    ax.plot(rows.penalty, rows.served, drawstyle="steps-mid", **look)
for x, text in [
    (1.25, "nothing\nopens"),
    (3.25, "only RO\nopens"),
    (5.5, "RBO serves\nmore"),
    (8, "they\nagree"),
]:
    ax.text(x, 33, text, ha="center", fontsize=9, color=style.GREY)
ax.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
ax.set(ylim=(-1.5, 40), yticks=[0, 10, 20, 30])
ax.legend(frameon=False, loc="lower right")
page.figure(
    "regimes",
    ax,
    steps[["model", "penalty", "n_open", "served", "total_cost"]],
    alt="Demand served against the penalty for one site. RO steps up early and in two stages; RBO steps up later, all at once.",
    caption="As the penalty rises, first RO serves more, then RBO does, and then they agree.",
)

# %% [markdown]
# Read the figure from left to right.
#
# 1. **Nothing opens.** Service is worth too little to pay for the site.
# 2. **Only RO opens.** The two near customers now justify the site, and RO's planner simply ignores the far one. RBO's designer cannot. It knows that the operator would serve the far customer too, at a heavy loss, so it leaves the site closed. The keen operator ends up serving nobody.
# 3. **Both open, and RBO serves more.** The near customers now earn enough to cover that loss. The far customer is served under RBO, but still not under RO.
# 4. **They agree.** Once the penalty reaches the dearest route, every delivery pays, and there is nothing left to disagree about.
#
# The first regime contains {doc}`Proposition 4 <propositions>`, and the last is Proposition 3. The two in between are {doc}`the two forces <risk>` that we met before, each winning in turn. Notice their order: RO's advantage comes at the *lower* penalty. In a larger network every site passes through these regimes at its own pace, so they blur into each other.
#
# ## The paper's experiment
#
# A penalty of 10 means nothing until you know what shipping costs. The paper therefore sets $\rho$ to *percentiles* of the unit costs. At the 25th percentile, a quarter of the routes cost no more than the penalty. The 0th percentile is the cheapest route, and the 100th is the dearest. Only routes that exist are counted, and the same $\rho$ applies to every customer.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
network, levels = case.instance, sorted(set(percentiles))
table = compare(
    network, case.gammas(gammas), levels, method=method, time_limit=time_limit
)

# %% [markdown]
# Each pair of a penalty and a Γ is one *cell*. As in the paper, we subtract RBO's result from RO's in every cell, and colour it red where RO's is the larger and blue where RBO's is.


# %%
def ro_minus_rbo(measure):
    difference = table[f"ro_{measure}"] - table[f"rbo_{measure}"]
    return table.assign(value=difference).pivot(
        index="percentile", columns="gamma", values="value"
    )


# %% tags=["remove-input"]
say(case.introduction(table))
rhos = [f"{cost_percentile(network, level):,.2f}" for level in levels]
say(f"From top to bottom, the rows below have ρ = {listed(rhos)}.")

# %% [markdown]
# ## Who builds more?
#
# Under RO, a site is an option: the planner uses it as far as it pays, and no further. Under RBO, a site is closer to an obligation, because the operator will use it whether it pays or not. An obligation is worth less than an option, so we expect RBO's designer to open fewer sites.

# %% tags=["remove-input"]
sites = ro_minus_rbo("open")
page.figure(
    "fig10a",
    signed_heatmap(sites, "sites opened, RO − RBO"),
    sites,
    alt="A heatmap of the difference in sites opened, by penalty and Γ.",
    caption=f"**Fig. 10a.** Of the {counted(sites.size, 'cell')}, RO opens more sites in {(sites > 0).sum().sum()} (red), and RBO in {(sites < 0).sum().sum()} (blue).",
)

# %% [markdown]
# This is a tendency, not a theorem. Once there is capacity enough for everyone, the operator is going to serve the remote customers in any case. One more site near them then shortens those trips, and RBO's designer may open a site that RO's would not.
#
# A large red number usually marks the second regime of our one-site example. RBO has given up altogether, while RO still builds.
#
# ## Who serves more?

# %% tags=["remove-input"]
served, tiny = ro_minus_rbo("served"), TIE * network.total_demand
digits = int(served.abs().max().max() < 100)
page.figure(
    "fig10b",
    signed_heatmap(served, "demand served (units), RO − RBO", digits),
    served,
    alt="A heatmap of the difference in demand served, by penalty and Γ.",
    caption=f"**Fig. 10b.** Of the {counted(served.size, 'cell')}, RO serves more in {(served > tiny).sum().sum()} (red), and RBO in {(served < -tiny).sum().sum()} (blue). "
    "The colour scale is capped, so that no single cell can wash out the rest.",
)
cells = table.assign(gain=table.rbo_served - table.ro_served)
largest = cells.loc[cells.gain.abs().idxmax()]
if abs(largest.gain) > tiny:
    say(
        f"The largest difference is at percentile {largest.percentile:g} and Γ = {largest.gamma}. "
        f"There RO opens {counted(largest.ro_open, 'site')}, loses {largest.ro_failed or 'none'} and serves {largest.ro_served:,.0f} units. "
        f"RBO opens {counted(largest.rbo_open, 'site')}, loses {largest.rbo_failed or 'none'} and serves {largest.rbo_served:,.0f}."
        + (
            " So RBO's adversary does not use all of its failures, and that flatters RBO."
            if largest.rbo_failed < min(largest.gamma, largest.rbo_open)
            and largest.rbo_served > largest.rbo_guaranteed + tiny
            else ""
        )
    )

# %% [markdown]
# Why would an {term}`adversary` hold back? It wants a high *cost*, and does not care about service. Under RBO a working site can be a burden, since the operator ships from it at a loss. Sometimes the costliest thing that the adversary can do is to fail a few well-placed sites and leave the rest running, so that the operator hauls goods across the whole map. That {term}`scenario` is the worst for cost, yet it serves a great deal.
#
# The paper measures {term}`service` in the scenario that is worst for cost, and so does Fig. 10b. A customer would ask another question: how much is served *whatever* fails? The next figure compares the same designs by that guaranteed service.

# %% tags=["remove-input"]
assured = ro_minus_rbo("guaranteed")
if assured.isna().all().all():
    say("The guaranteed service could not be computed for this network.")
else:
    page.figure(
        "guaranteed",
        signed_heatmap(assured, "service guaranteed (units), RO − RBO", digits),
        assured,
        alt="A heatmap of the difference in guaranteed service, by penalty and Γ.",
        caption=f"RO guarantees more in {counted((assured > tiny).sum().sum(), 'cell')}, and RBO in {counted((assured < -tiny).sum().sum(), 'cell')}. "
        f"The change of measure alters {counted(((assured - served).abs() > tiny).sum().sum(), 'cell')}.",
    )

# %% [markdown]
# Now we can put the paper's conclusion to this network. It speaks of two regions of Fig. 10b. One is low risk, which the paper takes as Γ ≤ 3. The other is high risk with a high penalty, which we take as Γ ≥ 4 with $\rho$ at the median or above. Cells in which the models serve the same amount favour neither.

# %% tags=["remove-input"]
for key, region, favoured, other in [
    ("low_risk", "At low risk", "RBO", "RO"),
    ("high_risk", "At high risk and a high penalty", "RO", "RBO"),
]:
    differing = CLAIMS[key].cells(table).holds
    wins, count = differing.sum(), len(differing)
    if count < 3:
        reading = "That is too few to show a tendency either way."
    else:
        leaning = favoured if 2 * wins > count else other
        reading = f"RBO serves more in {wins if favoured == 'RBO' else count - wins} of them, "
        reading += (
            "so neither model has the better of it."
            if 2 * wins == count
            else f"so the balance favours {leaning}."
        )
    say(f"{region}, service differs in {counted(count, 'cell')}. {reading}")

# %% [markdown]
# ## The rows that theory predicts
#
# At the 0th percentile no delivery saves anything, so by Proposition 4 it is best to open nothing. At the 100th every delivery pays, so by Proposition 3 the two models cost the same, provided that every site reaches every customer. These rows need no experiment. That makes them a useful check on the solver, which knows neither proposition.

# %% tags=["remove-input"]
bottom, top = (table[table.percentile == level] for level in (0, 100))
apart = (lead(top.rbo_cost, top.ro_cost).abs() > TIE).sum()
building = (bottom.ro_open + bottom.rbo_open > 0).sum()
sentences = []
if len(bottom):
    sentences.append(
        f"At the 0th percentile a site opens in {counted(building, 'cell')}, which can be optimal only if the site is free."
        if building
        else "At the 0th percentile, neither model opens a site at any Γ."
    )
if len(top):
    sentences.append(
        f"At the 100th percentile the two costs differ in {counted(apart, 'cell')}."
        if apart
        else "At the 100th percentile, the two costs are equal at every Γ."
    )
if len(top) and not case.has_all_routes:
    sentences.append(
        "This network has {doc}`missing routes <missing_routes>`, so Proposition 3 does not promise that they agree."
    )
say(" ".join(sentences) or "This run includes neither of those percentiles.")

# %% [markdown]
# ## How often does this happen?
#
# A heatmap of one network is a noisy thing, because one site more or less changes a cell's colour. {doc}`The study <study>` makes the same heatmap for many {term}`draws <draw>` from the paper's recipe.

# %% tags=["remove-input"]
study = recorded()[0]["6x40"]
unequal = CLAIMS["ro_opens_more"].cells(study)
risky = study[study.percentile.isin([25, 50, 75]) & study.gamma.isin([4, 5])]
by_level = shares.outcomes(risky, "percentile")
say(
    f"**RO builds more.** Over {study.seed.nunique():,} draws at 6 × 40, wherever the two models open different numbers of sites, RO opens more in {percent(unequal.holds.mean())} of the cells. The paper's reading of Fig. 10a is very sturdy.\n\n"
    f"**At low risk the contest is close.** Averaged over the three middle penalties, RBO serves more in {shares.each_gamma(study, 'low_risk')}.\n\n"
    f"**At high risk it depends on the penalty.** At Γ = 4 and 5, RO serves more in {percent(by_level.ro[25])} of the cells at the 25th percentile, and RBO in {percent(by_level.rbo[25])}. "
    f"At the median those shares are {percent(by_level.ro[50])} and {percent(by_level.rbo[50])}, and at the 75th percentile {percent(by_level.ro[75])} and {percent(by_level.rbo[75])}. The rest are ties."
)

# %% [markdown]
# So the draws agree with the paper that risk favours the central planner. But they place its advantage at a *low* penalty, where the paper places it at a high one. The one-site example says why. RO wins where RBO's designer refuses to build, and it refuses when deliveries lose a lot of money. A high penalty removes those losses, and with them the difference between the models.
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
# Take the draw with seed 27, and Γ = 1. Among the percentiles 0, 5, …, 100, set `peak` to the one at which RBO's cost exceeds RO's by the most. Why can it not be at either end?
# ```

# %% tags=["blank", "remove-cell"]
peak = ...

# %% [markdown]
# ```{solution-start} penalty-peak
# :class: dropdown
# ```

# %%
default = rbo.paper_instance(seed=27)
fine = compare(default, [1], range(0, 101, 5)).set_index("percentile")
extra = fine.rbo_cost - fine.ro_cost
peak = extra.idxmax()
say(
    f"The difference peaks at percentile {peak}, where it is {extra.max():,.0f}."
)

# %% [markdown]
# Propositions 4 and 3 make the difference zero at the two ends. It is large in between, where sites are worth building and yet many routes lose money.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
costs = compare(rbo.paper_instance(seed=27), [1], range(0, 101, 5))
assert peak == costs.percentile[np.argmax(costs.rbo_cost - costs.ro_cost)], (
    "`peak` should be the percentile, not the penalty or the difference."
)
