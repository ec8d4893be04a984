# %% [markdown]
# # A thousand instances
#
# The paper draws its insights from one random instance. That was reasonable when a solve took minutes to days. With a fast solver we can ask how *often* each finding holds on instances from the same recipe, and under which conditions.
#
# Our draws rest on choices that the paper leaves open, so a finding that is rare here is not thereby wrong about the paper's instance. The last sections vary those choices.

# %% tags=["parameters"]
draws = 1000  # at 6 × 40, with Table 2's penalty
variant_draws = 150  # for each change to the recipe
recompute_study = False  # True recomputes the recorded part too
workers = -1  # processes; -1 uses every core

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from rbo_flp.experiments import run_study, shares
from rbo_flp.experiments.claims import CLAIMS, PATTERN, TIE, lead
from rbo_flp.experiments.study import recorded
from rbo_flp.plots import style
from rbo_flp.plots.heatmaps import signed_heatmap
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed, provenance

page = Page("study")

# %% [markdown]
# ## The method
#
# `run_study` solves both models exactly, for $\Gamma$ = 0 to 6, on the draws with seeds counted from 0. It works in parallel, and resumes from its checkpoint if it is interrupted. The part at Table 2's penalty runs now. Fig. 10's penalties and the larger sizes take longer, and are read from a record.

# %%
options = {"workers": workers, "checkpoint": "outputs/checkpoints"}
study = run_study(draws, percentiles=[], **options)
if recompute_study:
    plan = [
        (draws, 6, 40),
        (max(1, draws // 5), 10, 40),
        (max(1, draws // 10), 20, 30),
    ]
    sizes = {
        f"{F}x{N}": run_study(count, F, N, **options) for count, F, N in plan
    }
else:
    sizes, about = recorded()

# %% [markdown]
# Each claim has one definition in code, which the single-instance chapters use too. A *cell* is one penalty and one $\Gamma$.

# %% tags=["remove-input"]
source = "Computed in this build." if recompute_study else provenance(about)
rules = pd.DataFrame(
    [(c.source, c.says, c.rule) for c in CLAIMS.values()],
    columns=["Source", "Claim", "It holds on a draw if"],
)
page.table("definitions", rules, "The claims and their tests.")

# %% [markdown]
# **Draws with no open site.** If only one model opens nothing, the cell counts, with a service of zero for that model. If neither opens a site, there is nothing to compare, and the cell is left out of the claims about service. A draw with no cell left is *untestable*, and is left out of the share. A tie counts against a claim of "more", except in the claims on Fig. 10 and insight 3, which leave tied cells out.
#
# ## How often each claim holds

# %% tags=["remove-input"]
by_size = {size: shares.by_claim(table) for size, table in sizes.items()}
overview = pd.DataFrame(
    {"Claim": {key: claim.says for key, claim in CLAIMS.items()}}
)
for size, table in by_size.items():
    overview[size.replace("x", " × ")] = table.apply(
        lambda row: f"{shares.with_interval(row)}\nn = {row.tested:.0f}", axis=1
    )
counts = listed(f"{table.seed.nunique():,}" for table in sizes.values())
page.table(
    "shares",
    overview,
    f"The share of the n testable draws, with its 95% Wilson interval, out of {counts} draws. {source}",
    data=pd.concat(by_size, names=["size"]),
)
now = shares.by_claim(study)
together = (
    pd.concat([CLAIMS[key].by_draw(study) for key in PATTERN], axis=1)
    .eq(1)
    .all(axis=1)
    .mean()
)
say(
    f"In the {draws:,} draws solved now, these hold:\n\n"
    + "\n".join(
        f"- *{CLAIMS[key].says}:* **{shares.in_words(now.share[key])}**, in {shares.with_interval(now.loc[key])}."
        for key in PATTERN
    )
    + f"\n\nAll three hold together, as on the book's default instance, in {together:.0%} of the draws."
)

# %% [markdown]
# ## By the level of risk
#
# A test over several $\Gamma$ at once is a hard one to pass. It is fairer to the paper to look at each $\Gamma$ by itself.

# %% tags=["remove-input"]
ax = style.panels(height=3.9)[0]
looks = {
    "utilisation": ("^:", style.GREEN),
    "serves_more": ("o-", style.BLUE),
    "unit_cost": ("s--", "black"),
}
detail = {key: shares.by_gamma(study, CLAIMS[key]) for key in looks}
for key, (line, colour) in looks.items():
    rows = detail[key]
    ax.plot(
        rows.gamma, 100 * rows.share, line, color=colour, label=CLAIMS[key].says
    )
    ax.fill_between(
        rows.gamma,
        100 * rows.low,
        100 * rows.high,
        color=colour,
        alpha=0.15,
        linewidth=0,
    )
ax.set(
    xlabel=style.GAMMA_LABEL,
    ylabel="share of testable draws (%)",
    ylim=(0, 104),
    xticks=range(6),
)
ax.figure.legend(frameon=False, loc="outside lower center")
service = detail["serves_more"]
page.figure(
    "by-gamma",
    ax,
    pd.concat(detail, names=["claim", "row"]),
    alt="The share of draws in which each of three claims holds, against Γ, with confidence bands.",
    caption=f"At Γ = {listed(service.gamma)}, RBO serves more in {listed(service.share.map('{:.0%}'.format))} of the testable draws. Bands are 95% intervals.",
)

# %% tags=["remove-input"]
everything = {
    key: shares.by_gamma(study if now.tested[key] else sizes["6x40"], claim)
    for key, claim in CLAIMS.items()
}
effects = pd.DataFrame(
    {
        CLAIMS[key].says: {
            f"Γ = {row.gamma:.0f}": f"{row['share']:.0%}\n{100 * row.effect:+z.0f}±{100 * row.margin:.0f}".removesuffix(
                "±nan"
            )
            for _, row in table.iterrows()
        }
        for key, table in everything.items()
        if not CLAIMS[key].theorem
    }
).T.sort_index(axis=1)
page.table(
    "effects",
    effects.fillna("–").rename_axis("Claim"),
    "At 6 × 40: the share of testable draws in which the claim holds, then the mean effect and its 95% margin. An effect is positive in the paper's direction. It is the difference between the models as a percentage of the larger value, or in points for ω. The rows on Fig. 10 and insight 3 average a draw's penalties first, and come from the longer run. The file adds counts, ties and intervals.",
    data=pd.concat(everything, names=["claim", "row"]),
)
active = study[study.ro_open + study.rbo_open > 0]
behind = active[lead(active.rbo_served, active.ro_served) < -TIE]
say(
    f"Why would the model that maximises service serve less? Of the {len(behind):,} cells in which it does, RBO opens fewer sites in {(behind.rbo_open < behind.ro_open).sum():,}, "
    f"and none at all in {(behind.rbo_open == 0).sum():,}. Its designer foresees the loss-making deliveries, and declines to build. "
    f"RO opens at least as many sites in {(study.ro_open >= study.rbo_open).mean():.1%} of all cells. This is the caution that the paper itself notes in Fig. 10a."
)

# %% [markdown]
# ## When does decentralising pay?
#
# It never pays in cost (Proposition 1). Here "pays" means that more demand is served. First we vary the penalty, as Fig. 10b does.

# %% tags=["remove-input"]
grid = sizes["6x40"].query("percentile >= 0")
sign = np.sign(lead(grid.ro_served, grid.rbo_served).round(6))
balance = 100 * grid.assign(sign=sign).pivot_table(
    index="percentile", columns="gamma", values="sign"
)
(rbo_row, rbo_gamma), (ro_row, ro_gamma) = (
    balance.stack().idxmin(),
    balance.stack().idxmax(),
)
page.figure(
    "balance",
    signed_heatmap(balance, "draws where RO serves more − where RBO does (%)"),
    balance,
    alt="A heatmap of which model serves more, over all draws, by penalty and Γ.",
    caption=f"Fig. 10b over {grid.seed.nunique():,} draws. RBO does best at percentile {rbo_row:g} with Γ = {rbo_gamma}, and RO at percentile {ro_row:g} with Γ = {ro_gamma}. {source}",
)

# %% tags=["remove-input"]
trend = "moves" if balance[4].mean() > balance[0].mean() else "does not move"
say(
    f"From Γ = 0 to Γ = 4 the balance {trend} towards RO, which is the direction that the paper reports. "
    + (
        "But RO's advantage lies at a low penalty, where the paper places it at a high one."
        if ro_row < 50
        else "RO's advantage lies at a high penalty, as in the paper."
    )
)

# %% [markdown]
# Next we change the recipe, one choice at a time.

# %%
variants = {
    "Table 2, as we read it": {},
    "real capitals only": {"capitals_only": True},
    "distance × 0.5": {"distance_scale": 0.5},
    "distance × 2": {"distance_scale": 2},
    "distance × 60 (miles)": {"distance_scale": 60},
    "capacity 0.6 × demand": {"capacity_factor": 0.6},
    "capacity 2.4 × demand": {"capacity_factor": 2.4},
    "penalty × 0.5": {"penalty_factor": 0.005},
    "penalty × 2": {"penalty_factor": 0.02},
}
settings = {"gammas": [1], "percentiles": [], **options}
varied = {
    name: run_study(variant_draws, **settings, **recipe)
    for name, recipe in variants.items()
}

# %% tags=["remove-input"]
rows = {}
for name, table in varied.items():
    difference = lead(table.rbo_served, table.ro_served)
    rows[name] = {
        "RBO serves more": shares.share((difference > TIE).sum(), len(table)),
        "RO serves more": shares.share((difference < -TIE).sum(), len(table)),
        "RBO opens nothing": (table.rbo_open == 0).mean(),
        "RBO's extra cost": (table.rbo_cost / table.ro_cost - 1).mean(),
    }
outcome = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Recipe")
wins, losses = outcome["RBO serves more"], outcome["RO serves more"]
page.table(
    "variants",
    outcome.assign(
        **{
            column.name: column.map(shares.with_interval)
            for column in (wins, losses)
        }
    ),
    f"Shares of all {variant_draws} draws at Γ = 1, with 95% intervals. The remaining draws are ties.",
    "{:.1%}",
)
pays = [name for name in variants if wins[name]["low"] > losses[name]["high"]]
fails = [name for name in variants if losses[name]["low"] > wins[name]["high"]]
say(
    f"Decentralising clearly wins more draws than it loses (the intervals do not overlap) under: **{'; '.join(pays) or 'none of these'}**. "
    f"The reverse is clear under: **{'; '.join(fails) or 'none of these'}**. "
    "The extra deliveries raise service only while the designer still finds the sites worth opening."
)

# %% [markdown]
# ## Guarantees, and the price of the wrong model
#
# The paper measures service in the scenario that is worst for cost. Another disruption may leave less. And a designer who plans with RO, while the operator follows RBO, pays at least RBO's optimum, and perhaps far more.


# %% tags=["remove-input"]
def summary(rows):
    regret = rows.mistaken_cost / rows.rbo_cost - 1
    return pd.Series(
        {
            "RO overstates": (
                lead(rows.ro_served, rows.ro_guaranteed) > TIE
            ).mean(),
            "RBO overstates": (
                lead(rows.rbo_served, rows.rbo_guaranteed) > TIE
            ).mean(),
            "RBO serves more": (
                lead(rows.rbo_served, rows.ro_served) > TIE
            ).mean(),
            "RBO guarantees more": (
                lead(rows.rbo_guaranteed, rows.ro_guaranteed) > TIE
            ).mean(),
            "Mean regret": regret.mean(),
            "± margin": 1.96 * regret.sem(),
            "Greatest regret": regret.max(),
        }
    )


risks = pd.DataFrame(
    {
        gamma: summary(rows)
        for gamma, rows in study[study.gamma <= 4].groupby("gamma")
    }
).T
page.table(
    "guarantees",
    risks.rename_axis("Γ"),
    f"Shares of all {draws:,} draws. A model *overstates* if its service in the cost-worst scenario exceeds what its design guarantees. *Regret* is the extra cost of RO's design under RBO's operator, relative to RBO's optimum.",
    "{:.1%}",
)
say(
    f"At Γ = 2, planning with the wrong model costs **{risks['Mean regret'][2]:.0%} more** on average. "
    + (
        "That supports the paper's central point, whichever model serves more: if the operator behaves like this, the designer should plan for it."
        if risks["Mean regret"][2] > 0.01
        else "On these draws the mistake is cheap."
    )
)

# %% [markdown]
# ## A larger study
#
# With the `dask` extra, the same call runs on a cluster. Give `Client` the address of yours; without one it starts a local cluster.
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
