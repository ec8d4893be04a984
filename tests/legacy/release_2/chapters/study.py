# %% [markdown]
# # A thousand instances
#
# The paper draws its insights from one random network. That was reasonable when a solve took minutes to days. With {doc}`a fast solver <speed>` we can repeat all of its experiments on many networks from the same recipe, and ask three questions that one network cannot answer.
#
# 1. **How often** does each finding hold?
# 2. **When** does it hold? Which features of a network decide whether {term}`RBO` or {term}`RO` serves more?
# 3. **Does it matter** if you plan with the wrong model?
#
# Our {term}`draws <draw>` rest on {doc}`choices that the paper leaves open <data>`. A finding that is rare here is not thereby wrong about the paper's own network. It is only unsafe to carry over to another.

# %% tags=["parameters"]
draws = 1000  # at 6 × 40, with Table 2's penalty
variant_draws = 150  # for each change to the recipe
recompute_study = False  # True recomputes the recorded part too
workers = -1  # processes; -1 uses every core

# %% tags=["hide-input"]
import numpy as np
from matplotlib.patches import Rectangle
from rbo_flp.experiments.claims import AT_EACH_GAMMA, CLAIMS, TIE, lead
from rbo_flp.experiments.wording import counted, listed_plainly, percent
from rbo_flp.plots import bars, style
from rbo_flp.plots.heatmaps import gain_panel, signed_heatmap
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import provenance

page = Page("study")

# %%
import pandas as pd
from rbo_flp.experiments import conditions, run_study, shares
from rbo_flp.experiments.study import recorded

# %% [markdown]
# ## The method
#
# `run_study` solves both models exactly, for {term}`Γ` = 0 to 6, on the draws with seeds counted from 0. No draw is passed over. It returns one row for each draw and Γ, which we call a *cell*. It works in parallel, and resumes from its checkpoint if it is interrupted.

# %%
options = {"workers": workers, "checkpoint": "outputs/checkpoints"}
fresh = run_study(min(draws, 100), percentiles=[], **options)

# %% [markdown]
# Those first draws are solved whenever the book is built. The whole study takes some minutes, with its other penalties, its larger networks and the grid of question 2. It is read from a record, unless you ask to recompute it, or ask for more draws than the record has.

# %%
if recompute_study:
    fifth, tenth = max(1, draws // 5), max(1, draws // 10)
    plan = [(draws, 6, 40), (fifth, 10, 40), (tenth, 20, 30)]
    sizes = {f"{F}x{N}": run_study(n, F, N, **options) for n, F, N in plan}
    grid = conditions.run_conditions(tenth, workers)
else:
    sizes, about = recorded()
    grid, about_grid = conditions.recorded_conditions()
# A negative percentile marks the cells with Table 2's own penalty.
study = sizes["6x40"].query("percentile < 0 and seed < @draws")
if study.seed.nunique() < draws:
    study = run_study(draws, percentiles=[], **options)

# %% tags=["remove-input"]
kept = study[fresh.columns][: len(fresh)]
agree = np.isclose(fresh, kept, rtol=1e-7, equal_nan=True).all(axis=1)
say(
    f"Of the {len(fresh):,} cells just solved, {agree.sum():,} agree with the study below in every column."
)

# %% [markdown]
# A share of draws is an estimate, and several figures below give its 95% interval. Where neither model opens a site there is nothing to compare, and the cell is left out. Where only one does, the cell counts, and the other model serves zero.
#
# ## How often does RBO serve more?

# %%
active = study[study.ro_open + study.rbo_open > 0]
by_risk = shares.outcomes(active, "gamma").sort_index()

# %% tags=["remove-input"]
source = "Computed in this build." if recompute_study else provenance(about)
first, last = by_risk.index[[0, -1]]
page.figure(
    "who-serves-more",
    bars.who_serves_more(by_risk.rename(index="Γ = {}".format)),
    by_risk,
    alt="For each Γ, a bar split into the draws in which RBO serves more, the ties, and those in which RO serves more.",
    caption=f"Over {counted(draws, 'draw')}, RBO serves more in {percent(by_risk.rbo[first])} at Γ = {first}, and in {percent(by_risk.rbo[last])} at Γ = {last}.",
)

# %% [markdown]
# Why would the model whose operator maximises {term}`service` ever serve less? {doc}`The chapter on risk <risk>` offered a mechanism: the designer foresees the loss-making deliveries, and builds less. If that is right, RBO should fall behind only where it builds less, and the more often the more sites it gives up. If it is wrong, RBO should often serve less from just as many sites. We can test this by sorting the same cells by how many sites RBO gives up.

# %%
given_up = (active.ro_open - active.rbo_open).clip(0, 3)
by_sites = shares.outcomes(active, given_up).sort_index()

# %% tags=["remove-input"]
names = {0: "none", 1: "1 site", 2: "2 sites", 3: "3 or more"}
ax = bars.who_serves_more(by_sites.rename(index=names), "share of cells (%)")
ax.set_ylabel("sites that RBO gives up")
behind = active[lead(active.ro_served, active.rbo_served) > TIE]
page.figure(
    "sites-given-up",
    ax,
    by_sites.rename_axis("sites_given_up"),
    alt="Bars that show which model serves more, by how many fewer sites RBO opens.",
    caption=f"RBO serves less in {counted(len(behind), 'cell')}. It opens fewer sites than RO in {(behind.rbo_open < behind.ro_open).sum():,} of them, and no site at all in {(behind.rbo_open == 0).sum():,}.",
)
explained = (behind.rbo_open < behind.ro_open).sum() >= 0.95 * len(behind)
say(
    "The mechanism passes the test. But giving up a site does not always lose the contest: it is a race between the capacity that the designer withholds and the idle capacity that the operator puts to work."
    if explained
    else "On these draws, building less is not the whole explanation."
)

# %% [markdown]
# ## How often does each claim hold?
#
# The paper makes its claims about a whole curve. To demand that a curve lie above another at *every* Γ is a hard test, and one exception fails it. It is fairer to the paper to take each Γ by itself, and that is the test that {doc}`the scoreboard <index>` shows.

# %% tags=["remove-input"]
ax = style.panels(height=4.2)[0]
looks = {
    "utilisation": ("^:", style.GREEN),
    "serves_more": ("o-", style.BLUE),
    "unit_cost": ("s--", "black"),
}
solved_now = shares.by_claim(study).tested > 0
detail = {
    key: shares.by_gamma(study if solved_now[key] else sizes["6x40"], claim)
    for key, claim in AT_EACH_GAMMA.items()
}
for key, (line, colour) in looks.items():
    rows, says = detail[key], CLAIMS[key].says
    ax.plot(rows.gamma, 100 * rows.share, line, color=colour, label=says)
    band = 100 * rows.low, 100 * rows.high
    ax.fill_between(rows.gamma, *band, color=colour, alpha=0.15, linewidth=0)
ax.set(xlabel=style.GAMMA_LABEL, ylabel="share of draws (%)")
ax.set(ylim=(0, 104), xticks=range(6))
ax.figure.legend(frameon=False, loc="outside lower center")
mean = {key: detail[key].share.mean() for key in looks}
page.figure(
    "by-gamma",
    ax,
    pd.concat(detail, names=["claim", "row"]),
    alt="The share of draws in which each of three claims holds, against Γ, with confidence bands.",
    caption=f"Averaged over Γ, RBO's {{term}}`utilisation` is higher in {percent(mean['utilisation'])} of the draws, its service in {percent(mean['serves_more'])}, and its unit service cost is lower in {percent(mean['unit_cost'])}. "
    "Bands are 95% intervals. The file has every claim, with the mean size of each effect: the difference between the models over the larger value, or the plain difference for ω.",
)

# %% [markdown]
# The curve for unit cost can never rise above the curve for service. RBO costs at least as much as RO, so it must serve more in order to be cheaper per unit. Utilisation is another matter, since {doc}`building less raises it too <capacity>`.
#
# Is any of this an accident of having only six sites? The next figure gives each claim one verdict for each draw, over all its cells, at the three sizes of the paper's Table 3. {ref}`The exact tests <study-tests>` are at the end of the chapter.

# %% tags=["remove-input"]
by_size = {size: shares.by_claim(table) for size, table in sizes.items()}
keys = [key for key, claim in CLAIMS.items() if not claim.theorem]
ax = style.panels(height=6.2)[0]
marks = [("o", style.GREEN), ("s", "black"), ("^", style.GREY)]
for k, ((size, table), (marker, colour)) in enumerate(
    zip(by_size.items(), marks)
):
    rows, y = 100 * table.loc[keys], np.arange(len(keys)) + 0.17 * k
    label = f"{size.replace('x', ' × ')} ({sizes[size].seed.nunique():,})"
    ax.hlines(y, rows.low, rows.high, color=colour, linewidth=1)
    ax.plot(rows.share, y, marker, color=colour, markersize=4.5, label=label)
for y, key in enumerate(keys):
    ax.axhline(y - 0.5, color=bars.PALE, linewidth=0.6)
    ax.text(0, y - 0.17, CLAIMS[key].says, fontsize=9)
ax.set(xlabel="share of draws (%)", xlim=(-2, 102), yticks=[])
ax.set_ylim(len(keys) - 0.45, -0.5)
ax.figure.legend(
    title="sites × customers (draws)",
    frameon=False,
    loc="outside upper center",
    ncols=3,
    fontsize=9,
)
spread = pd.DataFrame({size: t.share[keys] for size, t in by_size.items()})
moves = (spread.max(axis=1) - spread.min(axis=1)).idxmax()
page.figure(
    "shares",
    ax,
    pd.concat(by_size, names=["size"]),
    alt="For each of nine claims, the share of draws in which it holds at three sizes of network, with confidence intervals.",
    caption=f"Size matters most to “{CLAIMS[moves].says}”, which ranges from {percent(spread.loc[moves].min())} to {percent(spread.loc[moves].max())}. Lines are 95% intervals. {source}",
)

# %% [markdown]
# The same Γ is a milder shock to a larger network, so the three sizes are not quite alike in risk. Six failures can wipe out a network of six sites, and leave one of twenty mostly intact.
#
# (study-when)=
# ## When does RBO serve more?
#
# "Sometimes" is not much use to a planner. To say *when*, we change the three ratios that describe {doc}`what kind of network this is <data>`:
#
# - the share of the routes that *pay*, costing no more than the {term}`penalty`;
# - the capacity of all the sites, over the demand;
# - the cost of opening every site, as a share of the cost of serving nobody.
#
# We keep each draw's map and demands, scale its penalty, capacities and fixed costs to each combination, and solve both models at Γ = 1.

# %%
gains = conditions.gains(grid)

# %% tags=["remove-input"]
axes = style.panels(3, height=9.6)
for ax, (fixed, panel) in zip(axes, gains.groupby("fixed")):
    panel = panel.droplevel("fixed").sort_index(ascending=[False, True])
    gain, often = (
        (100 * panel[column])
        .unstack()
        .sort_index(ascending=False)
        .rename(index="{:.0%}".format, columns="{:g}".format)
        for column in ("gain", "rbo")
    )
    gain_panel(ax, gain, often.map("({:.0f}%)".format), reach=20)
    ax.set_title(f"fixed costs: {fixed:.0%} of what is at stake", fontsize=11)
    ax.set(xlabel="capacity / demand", ylabel="routes that pay")
corner = gain.columns.get_loc("1.2"), gain.index.get_loc("20%")
axes[0].add_patch(Rectangle(corner, 1, 1, fill=False, linewidth=2, zorder=5))
page.figure(
    "when",
    axes[0],
    gains,
    alt="Three heatmaps, for low, middling and high fixed costs, of RBO's gain in service by the share of routes that pay and by capacity.",
    caption="**Which model serves more?** The first number is RBO's service less RO's, as a percentage of the demand, averaged over the draws. Blue favours RBO and red favours RO. "
    "In brackets is the share of the draws in which RBO serves more; the rest are ties or losses. The framed cell is nearest to the paper's recipe. "
    f"Each cell has the same {counted(grid.seed.nunique(), 'draw')} at 6 × 40, and a 95% margin of at most {100 * gains.margin.fillna(0).max():.0f} points. "
    + ("" if recompute_study else provenance(about_grid)),
)
best, worst = (
    conditions.Features(*point)
    for point in (gains.gain.idxmax(), gains.gain.idxmin())
)
where = "where {0.paying:.0%} of the routes pay, capacity is {0.capacity:g} times the demand and fixed costs are {0.fixed:.0%}".format
say(
    f"RBO does best {where(best)}: it serves a further {gains.gain.max():.0%} of the demand. "
    f"It does worst {where(worst)}: there it serves {-gains.gain.min():.0%} of the demand less. "
    f"In the framed cell the means differ by {abs(gains.gain[0.2, 1.2, 0.01]):.0%} of the demand."
)

# %% [markdown]
# The two forces explain the picture.
#
# - **With scarce capacity, the models hardly differ.** Each site is filled by its nearest customers, so the operator has little room left for loss-making trips.
# - **With ample capacity, the operator's force is strong.** It can serve everyone, where RO's planner would serve only those nearby. The outcome is then close to all or nothing. If the penalty is high enough for the network to be worth building even so, RBO serves clearly more. If not, RBO's designer builds little or nothing, and it serves much less.
# - **Dear sites raise the penalty at which that switch comes,** because the near customers must pay for the sites as well as for the far ones. Where sites are so dear that RO builds nothing either, the difference vanishes again.
# - **When most routes pay, little is left to disagree about.**
#
# To place your own network on the chart, call `conditions.features(network)`, or run {doc}`the data chapter <data>` on it. Treat the answer as a first guess. The chart is for six equal sites, one failure and all routes present, and it is quicker to {doc}`solve both models <own_network>` than to wonder whether that matters.
#
# ### Risk and the penalty together
#
# The chart holds Γ fixed. The paper's Fig. 10b varies it, on one network. Here is that figure for all the draws, with the paper's capacities and fixed costs.

# %% tags=["remove-input"]
cells = sizes["6x40"].query("percentile >= 0")
sign = np.sign(lead(cells.ro_served, cells.rbo_served).round(6))
balance = 100 * cells.assign(sign=sign).pivot_table(
    index="percentile", columns="gamma", values="sign"
)
rbo_row, rbo_gamma = balance.stack().idxmin()
ro_row, ro_gamma = balance.stack().idxmax()
page.figure(
    "balance",
    signed_heatmap(balance, "draws where RO serves more − where RBO does (%)"),
    balance,
    alt="A heatmap of which model serves more, over all draws, by penalty and Γ.",
    caption=f"Fig. 10b over {counted(cells.seed.nunique(), 'draw')}. RBO does best at percentile {rbo_row:g} with Γ = {rbo_gamma}, and RO at percentile {ro_row:g} with Γ = {ro_gamma}.",
)
trend = "moves" if balance[4].mean() > balance[0].mean() else "does not move"
say(
    f"The paper reports that risk favours RO. From Γ = 0 to Γ = 4, the balance here {trend} that way. "
    + (
        "But RO's advantage lies at a low penalty, where the paper places it at a high one. {doc}`The chapter on the penalty <penalty>` explains why."
        if ro_row < 50
        else "RO's advantage lies at a high penalty, as in the paper."
    )
)

# %% [markdown]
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
    run_study(variant_draws, **settings, **recipe).assign(recipe=name)
    for name, recipe in variants.items()
).reset_index(drop=True)

# %% tags=["remove-input"]
outcome = shares.outcomes(varied, "recipe")
for model in ("rbo", "ro"):
    ends = [
        shares.share(round(s * variant_draws), variant_draws)
        for s in outcome[model]
    ]
    for end in ("low", "high"):
        outcome[f"{model}_{end}"] = [interval[end] for interval in ends]
page.figure(
    "variants",
    bars.who_serves_more(outcome),
    outcome,
    alt="For each of nine versions of the recipe, a bar split by which model serves more.",
    caption=f"Shares of the first {counted(variant_draws, 'draw')} of each recipe, so each has a 95% margin of up to {98 / variant_draws**0.5:.0f} points. Here a draw in which nothing opens counts as a tie.",
)
for model, other in [("rbo", "ro"), ("ro", "rbo")]:
    clear = outcome.index[outcome[f"{model}_low"] > outcome[f"{other}_high"]]
    recipes = listed_plainly([f"“{name}”" for name in clear])
    say(
        f"{model.upper()} wins clearly more draws than it loses (the 95% intervals do not overlap) under {recipes or 'none of these recipes'}."
    )

# %% [markdown]
# These bars count wins, not their size, and the chart above showed that a win with scarce capacity is a narrow one. Halving the distances and doubling the penalty are nearly the same change, since both make more routes pay. So a wrong guess about the unit of distance moves us up or down that chart, and we cannot know in which row the paper's network lies.
#
# (study-regret)=
# ## The price of the wrong model
#
# So far we have compared two organisations, as if the planner could choose between them. Often it cannot. The operator is what it is, and the only choice is whether to plan for it.
#
# Suppose that the operator serves all it can, but the designer plans with RO. The column `mistaken_cost` holds the true worst-case cost of that {term}`design`. It cannot be below RBO's optimum, and we call the excess the *regret*.

# %%
regret = shares.regret(study)

# %% tags=["remove-input"]
groups = {g: 100 * values for g, values in regret.groupby("gamma") if g < 6}
ax = style.panels()[0]
ax.boxplot(
    list(groups.values()),
    positions=list(groups),
    whis=(5, 95),
    showfliers=False,
    patch_artist=True,
    boxprops={"facecolor": bars.PALE},
    medianprops={"color": "black", "linewidth": 2},
)
ax.set(xlabel=style.GAMMA_LABEL, ylabel="regret (% of RBO's optimal cost)")
at_two = study[study.gamma == 2]
page.figure(
    "regret",
    ax,
    regret.groupby("gamma").describe(percentiles=[0.05, 0.25, 0.5, 0.75, 0.95]),
    alt="Box plots of the regret of planning with RO, for each Γ.",
    caption=f"At Γ = 2 the median regret is {groups[2].median():.0f}%, and the mean is {groups[2].mean():.0f}%. A box holds the middle half of the draws, and its whiskers nine tenths.",
)
price = (at_two.rbo_cost / at_two.ro_cost - 1).median()
say(
    f"For comparison, a designer who plans for the operator pays a median of only {price:.0%} more at Γ = 2 than a central planner would. "
    + (
        "**Having such an operator costs less than ignoring it.** That supports the paper's central point, whichever model serves more."
        if regret[[2]].median() > price
        else "On these draws, ignoring the operator costs no more than that again."
    )
)

# %% [markdown]
# The mistake is expensive because RO opens sites as reserves, on the understanding that they will be used only where it pays. The real operator uses them to the full. RO's design does then serve more customers than its designer intended, but at a price that the designer had judged too high.

# %% tags=["remove-input"]
flattered = {
    model: lead(at_two[f"{model}_served"], at_two[f"{model}_guaranteed"]) > TIE
    for model in ("ro", "rbo")
}
say(
    "One more caution applies to every figure above. Service is measured, as in the paper, in the {term}`scenario` that is worst for cost. Another disruption may leave less. "
    f"At Γ = 2, one does in {percent(flattered['ro'].mean())} of the draws under RO, and in {percent(flattered['rbo'].mean())} under RBO. The last exercise asks whether that changes the verdict."
)

# %% [markdown]
# (study-tests)=
# ## The exact tests
#
# Each claim has one definition in code. A draw with no cell in a claim's scope is left out of that claim's share. A tie counts against "strictly". When the claims on Fig. 10 and insight 3 are taken one Γ at a time, a draw's penalties are averaged first.

# %% tags=["remove-input"]
say(
    "\n".join(
        f"- **{claim.says}** ({claim.source}). {claim.rule}"
        for claim in CLAIMS.values()
    )
)

# %% [markdown]
# For a larger study, the same call runs on a cluster, with the `dask` extra. Give `Client` the address of yours; without one it starts a local cluster.
#
# ```python
# from dask.distributed import Client
# from joblib import parallel_config
#
# from rbo_flp.experiments import run_study
#
# if __name__ == "__main__":
#     with Client(), parallel_config(backend="dask"):
#         study = run_study(10_000, checkpoint="my-study")
# ```
#
# ## Exercises

# %% [markdown]
# ```{exercise} How many draws are enough?
# :label: study-draws
#
# A share $p$ estimated from $n$ independent draws has a 95% margin of about $1.96 \sqrt{p(1-p)/n}$. Set `needed` to the fewest draws that make the margin at most 2 points, whatever $p$ is. Why would it be wrong to count each of a draw's seven cells as a draw of its own?
# ```

# %% tags=["blank", "remove-cell"]
needed = ...

# %% [markdown]
# ```{solution-start} study-draws
# :class: dropdown
# ```
#
# The margin is widest at $p = 1/2$. The cells of one draw share a map and its demands, so they are not independent, and counting them separately would make the interval too narrow.

# %%
needed = round((1.96 * 0.5 / 0.02) ** 2)
print(f"{needed:,} draws")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert needed is not ..., "`needed` should be a whole number."
assert abs(0.98 / np.sqrt(needed) - 0.02) < 1e-5, "Which p is the worst?"

# %% [markdown]
# ```{exercise} Test a claim of your own
# :label: study-guarantee
#
# The columns `ro_guaranteed` and `rbo_guaranteed` of `study` hold the service that each design delivers whatever fails. Set `assured` to a pandas Series that gives, for each Γ, the share of the cells in `active` in which RBO guarantees more. Does this measure tell another story than the paper's?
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
truth = shares.outcomes(active, "gamma", "guaranteed").rbo
assert np.allclose(assured[truth.index], truth, atol=0.002), (
    "Group by Γ, and do not count a rounding error as a lead."
)
