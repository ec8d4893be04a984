# %% [markdown]
# # A thousand instances
#
# The paper draws its insights from one random network, as anyone would whose solves are slow. With {doc}`a fast solver <speed>` we can repeat its experiments on many networks from the same recipe, and ask three questions that one network cannot answer.
#
# 1. **How often** does each finding hold?
# 2. **When** does it hold? Which features of a network decide whether {term}`RBO` or {term}`RO` serves more?
# 3. **Does it matter** if you plan with the wrong model?
#
# Our {term}`draws <draw>` rest on {doc}`choices that the paper leaves open <data>`. A finding that is rare here is not thereby wrong about the paper's own network. It is only unsafe to carry over to another.

# %%
import numpy as np
import pandas as pd

from rbo_flp import book

page = book.Page("study")

# %% tags=["parameters"]
draws = 1000  # at 6 × 40
variant_draws = 150  # for each change to the recipe
recompute_study = False  # True recomputes the recorded part too
workers = -1  # processes; -1 uses every core

# %% [markdown]
# ## The method
#
# `run_study` solves both models exactly on the draws with seeds counted from 0. No draw is passed over. It returns a row for each {term}`case`: a draw, a {term}`penalty` and a {term}`Γ` from 0 to 6. The penalty is Table 2's, marked as percentile −1, or one of the five percentiles of Fig. 10. It works in parallel, and resumes from its checkpoint if it is interrupted.

# %%
options = {"workers": workers, "checkpoint": "outputs/checkpoints"}
fresh = book.run_study(min(draws, 100), percentiles=[], **options)

# %% [markdown]
# Those first draws are solved whenever the book is built. The whole study takes some minutes, so it is read from three records unless you ask to recompute it. They hold the paper's experiments at the three sizes of its Table 3, a grid of other networks for question 2, and other units of distance for question 3.


# %%
def at_three_sizes(**settings):
    plan = [(draws, 6, 40), (draws // 5, 10, 40), (draws // 10, 20, 30)]
    return pd.concat(
        book.run_study(n or 1, F, N, **options, **settings).assign(
            size=f"{F}x{N}"
        )
        for n, F, N in plan
    )


if recompute_study:
    study = at_three_sizes()
    grid = book.run_conditions(draws // 10 or 1, workers)
    units = pd.concat(
        at_three_sizes(gammas=[2], percentiles=[], distance_scale=k).assign(
            scale=k
        )
        for k in (0.25, 0.5, 1, 2, 4)
    )
else:
    study = book.recorded("study")[0].query("seed < @draws")
    grid = book.recorded("study-conditions")[0]
    units = book.recorded("study-units")[0].query("seed < @draws")

# %% [markdown]
# Most of this chapter looks at the paper's own size, 6 × 40. Where neither model opens a site there is nothing to compare. Where only one does, the case counts, and the other model serves zero.

# %%
sizes = dict(iter(study.groupby("size", sort=False)))
if draws > sizes["6x40"].seed.nunique():
    sizes["6x40"] = book.run_study(draws, **options)
own = sizes["6x40"].query("percentile < 0")
active = own[own.ro_open + own.rbo_open > 0]

# %% tags=["remove-input"]
kept = own[fresh.columns][: len(fresh)]
agree = np.isclose(fresh, kept, rtol=1e-7, equal_nan=True).all(axis=1)
book.say(
    f"Of the {len(fresh):,} cases just solved, {agree.sum():,} agree with the "
    "study below in every column."
)
if min(draws / 1000, variant_draws / 150) < 1:
    book.say(
        "**This run uses fewer draws than the book.** The text discusses the "
        "full study, and a small sample may differ from it."
    )


def source(name):
    return "" if recompute_study else book.provenance(book.recorded(name)[1])


def of_draws(claim):
    if not claim.draws:
        return "–"
    share = f"{book.percent(claim.share)} of {claim.draws:,}"
    if claim.theorem:
        return share
    interval = f"({100 * claim.low:.0f} to {100 * claim.high:.0f})"
    return f"{share} " + interval.replace(" ", "\N{NO-BREAK SPACE}")


def who_serves_more(shares, label):
    looks = {
        "rbo": ("RBO serves more", book.BLUE),
        "equal": ("the same", "lightgrey"),
        "ro": ("RO serves more", book.RED),
    }
    names = [f"{label(k)} ({n:,})" for k, n in shares.cases.items()]
    percentages = 100 * shares.set_axis(names)
    return book.plot_stacked(percentages, looks, "share of cases (%)")


# %% [markdown]
# (study-scoreboard)=
# ## Each claim as the paper states it
#
# The paper reads its claims off whole curves and regions of a heatmap, with words like "generally". So we let a claim hold in a draw if it is true in **most of the cases that it speaks of**. A theorem must be true in all of them. {ref}`The exact tests <study-tests>` are at the end of the chapter.

# %%
verdicts = {size: book.judge_claims(table) for size, table in sizes.items()}

# %% tags=["remove-input"]
claims = verdicts["6x40"]
board = {"The paper says": claims.says + " (" + claims.source + ")"}
for size, table in verdicts.items():
    board[size.replace("x", " × ")] = table.apply(of_draws, axis=1)
page.table(
    "scoreboard",
    pd.DataFrame(board).reset_index(drop=True),
    "The share of the draws in which each claim holds, out of those that have "
    f"a case to test. In brackets is its 95% interval. {source('study')}",
    data=pd.concat(verdicts, names=["size"]),
)
low_risk, table_2 = claims.loc["low_risk"], claims.loc["serves_more"]
book.say(
    "A draw whose cases split evenly does not count as holding. At 6 × 40, "
    f"that befalls Fig. 5's claim on service in {table_2.split:.0%} of the "
    f"draws, and Fig. 10b's on low risk in {low_risk.split:.0%}."
)

# %% [markdown]
# The theorems hold without exception, as they must. What the paper says about sites and their use is sturdy. Its two claims on service and risk, as Fig. 10b and the abstract put them, hold more often than not at its own size. In the larger networks the second does not, but the same Γ is a much smaller blow there. The lower cost per unit served does not carry over to most draws, and nor does the role that the paper gives to the penalty. The rest of this section and the next look for the reasons.
#
# ### One Γ at a time
#
# A pooled verdict hides a trend. Here is service at Table 2's penalty, for each Γ.


# %%
def outcomes(table, by):
    """In each group of cases, how often each model serves more."""
    tie = np.isclose(table.rbo_served, table.ro_served, rtol=1e-6)
    more = table.rbo_served > table.ro_served
    kinds = {"rbo": more & ~tie, "equal": tie, "ro": ~more & ~tie}
    groups = table.assign(**kinds).groupby(by, sort=False)
    return groups[list(kinds)].mean().assign(cases=groups.size())


by_risk = outcomes(active, "gamma").sort_index()
each = {g: book.judge_claims(cases) for g, cases in active.groupby("gamma")}

# %% tags=["remove-input"]
page.figure(
    "who-serves-more",
    who_serves_more(by_risk, "Γ = {}".format),
    by_risk,
    alt="For each Γ, a bar split by which model serves more.",
    caption="The more sites may fail, the more often RO serves more. In "
    "brackets is the number of draws in which a site opens.",
)
keys = ["unit_cost", "utilisation", "both_better"]
rows = {g: table.loc[keys].apply(of_draws, axis=1) for g, table in each.items()}
page.table(
    "by-gamma",
    pd.DataFrame(rows).T.rename(columns=claims.says).rename_axis("Γ"),
    "Three more claims, at each Γ. The denominators differ.",
    data=pd.concat(each, names=["gamma"]),
)

# %% [markdown]
# RBO costs at least as much as RO, so it must serve more in order to be cheaper per unit. That claim can therefore never hold more often than the claim on service.
#
# The last column seems to say that RBO's service recovers at a high Γ. Look at its denominators. {term}`Utilisation <utilisation>` is defined only where a model builds, so that column leaves out the draws in which RBO has given up and serves nobody. At Γ = 5 those are nearly all.
#
# (study-mechanism)=
# ### RBO falls behind only by building less
#
# Why would the model whose operator maximises {term}`service` ever serve less? Under the paper's recipe there is just one way, and we can prove it. All sites have the same capacity $K$ and reach every customer, and the total demand is $D$.
#
# Suppose that RO opens $n$ sites, with $n > \Gamma$. Under RO a failure never lowers the cost, so one of the worst scenarios has Γ failures, and RO serves at most $\min\{D, (n - \Gamma) K\}$ in it. If RBO opens $n$ sites or more, at least $n - \Gamma$ of them work, and its operator ships at least that amount. So, ties among RO's worst scenarios aside, **RBO serves less only if it opens fewer sites**.
#
# That much needs no draws. What they can tell us is how often the designer gives up sites, and how many it can give up before the customers lose.

# %%
given_up = (active.ro_open - active.rbo_open).clip(0, 3)
by_sites = outcomes(active, given_up).sort_index()

# %% tags=["remove-input"]
names = {0: "none", 1: "one", 2: "two", 3: "more"}
ax = who_serves_more(by_sites, names.get)
ax.set_ylabel("sites given up")
page.figure(
    "sites-given-up",
    ax,
    by_sites.rename_axis("sites_given_up"),
    alt="Which model serves more, by how many fewer sites RBO opens.",
    caption=f"RBO opens fewer sites than RO in {(given_up > 0).mean():.0%} of "
    f"the {len(active):,} cases. Each bar's number of cases is in brackets.",
)

# %% [markdown]
# It is a race between the capacity that the designer withholds and the idle capacity that the operator puts to work. These are {doc}`the two forces <risk>` of Fig. 5.
#
# (study-when)=
# ## When does RBO serve more?
#
# "Sometimes" is not much use to a planner. To say *when*, we change the three ratios that describe {doc}`what kind of network this is <data>`:
#
# - the share of the routes that *pay*, costing no more than the penalty;
# - the capacity of all the sites, over the demand;
# - the cost of opening every site, as a share of the cost of serving nobody.
#
# The grid keeps each draw's map and demands, scales its penalty, capacities and fixed costs to each combination, and solves both models at Γ = 1.

# %%
point = ["fixed", "paying", "capacity"]
lead = grid.assign(lead=grid.rbo_served - grid.ro_served).groupby(point).lead
chart = outcomes(grid, point).assign(lead=lead.mean(), error=lead.sem())

# %% tags=["remove-input"]
axes = book.panels(3, height=9)
for ax, (fixed, panel) in zip(axes, chart.groupby("fixed")):
    panel = 100 * panel.droplevel("fixed").unstack()
    panel = panel.rename(index="{:.0%}".format)
    wins = panel.rbo.map("{:.0f} : ".format) + panel.ro.map("{:.0f}".format)
    title = f"RBO − RO, with fixed costs {fixed:.0%} of the stake"
    book.plot_heatmap(panel.lead, title, ax, notes=wins, reach=20)
    ax.set(xlabel="capacity / demand", ylabel="routes that pay")
axes[0].plot([1, 2, 2, 1, 1], [1, 1, 2, 2, 1], "k")
page.figure(
    "when",
    axes[0],
    chart,
    alt="Three heatmaps, for low, middling and high fixed costs, of RBO's "
    "service less RO's, by the share of routes that pay and by capacity.",
    caption="**Either model can serve much more.** The first number is RBO's "
    "service less RO's, as a percentage of the demand: a mean over "
    f"{book.counted(grid.seed.nunique(), 'draw')}, with a 95% margin of at "
    f"most {196 * chart.error.fillna(0).max():.0f} points. Below it are the "
    "percentages of the draws that RBO and RO win. The frame is nearest to "
    f"our reading of the recipe. {source('study-conditions')}",
)

# %% [markdown]
# - **With scarce capacity, the models hardly differ.** Each site is filled by its nearest customers, so the operator has little room left for loss-making trips.
# - **With ample capacity, it is close to all or nothing.** RBO's operator can serve everyone, where RO's serves only those nearby. If the penalty makes the network worth building even so, RBO serves clearly more. If not, its designer builds little or nothing.
# - **Dear sites raise the penalty at which that switch comes,** because the near customers must pay for the sites as well as for the far ones. Where sites are so dear that RO builds nothing either, the difference vanishes again.
# - **When most routes pay, little is left to disagree about.**
#
# You can place your own network on the chart by its three ratios, as a first guess. The chart is for six equal sites, one failure and all routes present, and it is quicker to {doc}`solve both models <own_network>` than to wonder whether that matters.
#
# (study-balance)=
# ### Risk and the penalty together
#
# The chart holds Γ fixed. The paper's Fig. 10b varies it, on one network. Here is that figure for all the draws, with the paper's capacities and fixed costs.

# %%
cases = sizes["6x40"].query("percentile >= 0")
wins = outcomes(cases, ["percentile", "gamma"])
balance = 100 * (wins.rbo - wins.ro).unstack()

# %% tags=["remove-input"]
ax = book.plot_heatmap(balance, "draws won (%), RBO − RO")
ax.set(xlabel="Γ", ylabel="percentile of ρ")
rbo_best, ro_best = balance.stack().idxmax(), balance.stack().idxmin()
where = "at percentile {:g} with Γ = {}".format
page.figure(
    "balance",
    ax,
    wins,
    alt="A heatmap of which model serves more often, by penalty and Γ.",
    caption=f"Over {book.counted(draws, 'draw')}, RO does best "
    f"{where(*ro_best)}, and RBO {where(*rbo_best)}.",
)

# %% [markdown]
# Risk favours RO, as the paper says. But RO's advantage lies at a low penalty, where the paper places it at a high one. You can see why {doc}`with a single site <penalty>`. Table 2's penalty lies a little below the 25th percentile in a typical draw, which is why RBO fares worse on Fig. 5's claim than on Fig. 10b's.
#
# ### Did our reading of the recipe decide the result?
#
# We had to guess the unit of distance and the spread of the generated points. A fair test must try other guesses. We change them one at a time, and the paper's two multipliers as well, at Γ = 1.

# %%
variants = {
    "as we read it": {},
    "real capitals only": {"capitals_only": True},
    "distance × 0.5": {"distance_scale": 0.5},
    "distance × 2": {"distance_scale": 2},
    "distance in miles": {"distance_scale": 60},
    "capacity × 0.5": {"capacity_factor": 0.6},
    "capacity × 2": {"capacity_factor": 2.4},
    "penalty × 0.5": {"penalty_factor": 0.005},
    "penalty × 2": {"penalty_factor": 0.02},
}
settings = {"gammas": [1], "percentiles": [], **options}
varied = pd.concat(
    book.run_study(variant_draws, **settings, **recipe).assign(recipe=name)
    for name, recipe in variants.items()
)
by_recipe = outcomes(varied, "recipe")

# %% tags=["remove-input"]
page.figure(
    "variants",
    who_serves_more(by_recipe, str),
    by_recipe,
    alt="For nine versions of the recipe, a bar split by who serves more.",
    caption="The recipe matters. Each bar has the first "
    f"{book.counted(variant_draws, 'draw')}, and so a 95% margin of up to "
    f"{98 / variant_draws**0.5:.0f} points. A draw in which nothing opens "
    "counts as a tie.",
)

# %% [markdown]
# In part, then, it did. Shorter distances favour RBO, and so the paper's claim, while longer ones favour RO. Halving the distances is nearly the same as doubling the penalty, since both make more routes pay. A wrong guess about the unit moves us up or down the chart above, and we cannot know in which row the paper's network lies. Note also that these bars count wins, not their size: a win with scarce capacity is a narrow one.
#
# (study-regret)=
# ## The price of the wrong model
#
# So far we have compared two organisations, as if the designer could choose between them. Often it cannot. The operator is what it is, and the only choice is whether to plan for it.
#
# Suppose that the operator serves all it can, but the designer plans with RO. The column `mistaken_cost` holds the true worst-case cost of that {term}`design`. It cannot be below RBO's optimum, and we call the excess the *regret*.

# %%
regret = own.eval("100 * (mistaken_cost / rbo_cost - 1)").groupby(own.gamma)

# %% tags=["remove-input"]
ax = book.panels()[0]
ax.boxplot(
    [values for _, values in regret],
    positions=list(regret.groups),
    whis=(5, 95),
    showfliers=False,
    medianprops={"color": book.RED, "linewidth": 2},
)
ax.set(xlabel="Γ (sites that may fail)", ylabel="regret (% of RBO's optimum)")
page.figure(
    "regret",
    ax,
    regret.describe(percentiles=[0.05, 0.25, 0.5, 0.75, 0.95]),
    alt="Box plots of the regret of planning with RO, for each Γ.",
    caption=f"The regret varies widely over {book.counted(draws, 'draw')} at "
    "6 × 40. A box holds the middle half, and its whiskers nine tenths.",
)

# %% [markdown]
# The mistake is expensive because RO opens capacity on the understanding that it will be used only where it pays. The real operator ships what RO's would leave idle, and at a loss. If that is the cause, the regret should be small wherever RO leaves little idle. We try other sizes and other units of distance, at Γ = 2.

# %%
working = (units.ro_open - units.ro_failed) / units.ro_open
measures = units.assign(
    regret=units.mistaken_cost / units.rbo_cost - 1,
    price=units.rbo_cost / units.ro_cost - 1,
    idle=(1 - units.ro_utilisation / working).clip(lower=0),
)
groups = measures.groupby(["scale", "size"], sort=False)
medians = groups[["regret", "price", "idle"]].median()
built = measures.dropna(subset="idle")
agreement = built.regret.corr(built.idle, method="spearman")

# %% tags=["remove-input"]
counts = groups.size().loc[1].items()
heads = {size: f"{size.replace('x', ' × ')} ({n:,})" for size, n in counts}
idle = medians.idle.map(" ({:.0%} idle)".format, na_action="ignore").fillna("")
panel = (medians.regret.map("{:.0%}".format) + idle).unstack(sort=False)
panel = panel.rename(index="× {:g}".format, columns=heads)
page.table(
    "units",
    panel.rename_axis("Distances"),
    "**The median regret depends on the size, and on our guess of the unit.** "
    "Beside each size is its number of draws, and beside each regret the "
    "median share of working capacity that RO leaves idle, where it builds. "
    f"Over the {len(built):,} cases in which it does, the rank correlation of "
    f"the two is {agreement:.2f}. {source('study-units')}",
    data=medians,
)
price = medians.price.loc[1]
book.say(
    "For comparison, a designer who does plan for the operator pays a median "
    f"of {price.min():.0%} to {price.max():.0%} more than under RO, at these "
    "three sizes and in our unit."
)

# %% [markdown]
# With more sites, each is smaller and has customers nearer to hand. With shorter distances, more routes pay. Either way RO leaves less idle, and the regret falls. With longer distances it rises, until RO too builds little or nothing and there is no mistake left to make.
#
# In our unit, **having such an operator costs less than ignoring it**, at all three sizes. That supports the paper's central point, whichever model serves more. RO's design does then serve more customers than its designer intended, but at a price that the designer had judged too high.
#
# (study-tests)=
# ## The exact tests
#
# Each claim has one definition in code, on the cases below. A tie counts against "more" and "less". The paper calls Γ ≤ 3 low; where its high and low penalties begin is our reading. The abstract says that RO is the more effective under large disruptions, and we take that to mean service, since RO never costs more. The claims of Fig. 10 and insight 3 use the percentiles, and the others Table 2's penalty unless they name one.

# %% tags=["remove-input"]
page.table(
    "tests",
    claims[["says", "where"]]
    .set_axis(["Claim", "Its cases"], axis=1)
    .reset_index(drop=True),
    "A draw with no such case is left out of that claim's share.",
)
at_two = own[own.gamma == 2]
ro_less = at_two.eval("ro_guaranteed < ro_served - 1e-3").mean()
rbo_less = at_two.eval("rbo_guaranteed < rbo_served - 1e-3").mean()
book.say(
    "Service is measured, as in the paper, in the scenario that is worst for "
    "cost. Another disruption may leave less. At Γ = 2, one does in "
    f"{book.percent(ro_less)} of {book.counted(len(at_two), 'draw')} under RO, "
    f"and in {book.percent(rbo_less)} under RBO. The last exercise asks "
    "whether that changes the verdict."
)

# %% [markdown]
# For a larger study, the same call runs on a cluster, with the `dask` extra. Give `Client` the address of yours; without one it starts a local cluster.
#
# ```python
# from dask.distributed import Client
# from joblib import parallel_config
#
# from rbo_flp import book
#
# if __name__ == "__main__":
#     with Client(), parallel_config(backend="dask"):
#         study = book.run_study(10_000, checkpoint="my-study")
# ```
#
# ## Exercises

# %% [markdown]
# ```{exercise} How many draws are enough?
# :label: study-draws
#
# A share $p$ estimated from $n$ independent draws has a 95% margin of about $1.96 \sqrt{p(1-p)/n}$. Set `needed` to the fewest draws that make the margin at most 2 points, whatever $p$ is. Why would it be wrong to count each of a draw's cases as a draw of its own?
# ```

# %% tags=["blank", "remove-cell"]
needed = ...

# %% [markdown]
# ```{solution-start} study-draws
# :class: dropdown
# ```
#
# The margin is widest at $p = 1/2$. The cases of one draw share a map and its demands, so they are not independent, and counting them separately would make the interval too narrow.

# %%
needed = round((1.96 * 0.5 / 0.02) ** 2)
print(f"{needed:,} draws")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert needed is not ..., "`needed` should be a whole number."
assert needed == 49**2, "Which p is the worst? And 2 points are 0.02."

# %% [markdown]
# ```{exercise} Test a claim of your own
# :label: study-guarantee
#
# The columns `ro_guaranteed` and `rbo_guaranteed` hold the service that each design delivers whatever fails. Set `assured` to a pandas Series that gives, for each Γ, the share of the cases in `active` in which RBO guarantees more. Does this measure tell another story than the paper's?
# ```

# %% tags=["blank", "remove-cell"]
assured = ...

# %% [markdown]
# ```{solution-start} study-guarantee
# :class: dropdown
# ```

# %%
more = active.rbo_guaranteed > active.ro_guaranteed * (1 + 1e-6)
assured = more.groupby(active.gamma).mean()
for g in assured.index:
    print(f"Γ = {g}: {assured[g]:4.0%} guarantee, {by_risk.rbo[g]:4.0%} serve")

# %% [markdown]
# At Γ = 0 there is one scenario, so the two measures agree. Elsewhere they can differ draw by draw, but the guarantee is subject to the same two forces. A designer who builds less also guarantees less.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert isinstance(assured, pd.Series), "`assured` should be a Series."
ahead = active.rbo_guaranteed - active.ro_guaranteed > 1e-3
truth = ahead.groupby(active.gamma).mean()
assert np.allclose(assured.reindex(truth.index), truth, atol=0.002), (
    "Group the cases in `active` by Γ. A rounding error is not a lead."
)
