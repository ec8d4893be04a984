# %% [markdown]
# # Table 3: how long it takes
#
# The paper's Table 3 times C&CG-BO against C&CG-BO-DDU at three sizes and five values of $\Gamma$, and credits DDU with a large speed-up. We time the same two algorithms, in the paper's formulation (`kkt`) and in a smaller one (`compact`), and add `screen`, {doc}`our own exact method <speed>`.
#
# **The paper's instances and machine differ from ours.** It used Gurobi 9.0 on a 2.6 GHz Intel i7; we use HiGHS, on three draws by the same recipe that are stored in `data/table3`. Compare the paper's two columns with each other, and ours with each other. Across the two, only orders of magnitude mean anything.

# %% tags=["parameters"]
recompute = False  # True measures the slow cells again (an hour; it resumes)
cell_time_limit = 120.0  # seconds for each slow cell

# %% tags=["hide-input"]
from itertools import product

import pandas as pd
from rbo_flp.experiments import table3
from rbo_flp.experiments.records import Record
from rbo_flp.plots import style
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import provenance

page = Page("table3")

# %% [markdown]
# The slow cells are read from a record. `screen` is fast enough to run now. C&CG stops at the paper's gap of 0.1%, and `screen` is exact.

# %%
if recompute:
    record = table3.measure(
        f"outputs/checkpoints/table3-{cell_time_limit:g}.jsonl", cell_time_limit
    )
else:
    record = Record(table3.RECORDED)
cells = list(product(table3.SIZES, table3.GAMMAS))
live = pd.DataFrame(
    table3.run(table3.Cell(*cell, "screen", "compact")) for cell in cells
)

# %% tags=["remove-input"]
runs, paper = record.table(), table3.paper_times()
live = live.set_index(["size", "gamma"])
first = (
    runs[runs.repeat == 0]
    .set_index(["formulation", "method", "size", "gamma"])
    .sort_index()
)
NAMES = {"ccg": "BO", "ccg-ddu": "DDU"}


def times(formulation):
    """Seconds, or the gap that was left at the time limit."""
    rows = first.loc[formulation]
    text = rows.seconds.map("{:.1f}".format).where(
        rows.status == "optimal", rows.gap.map("gap {:.1%}".format)
    )
    ratio = (
        table3.ddu_ratios(runs, formulation)
        .map("{:+z.0%}".format)
        .astype(object)
        .reindex(paper.index)
        .fillna("–")
    )
    return {f"{formulation} {NAMES[m]}": text[m] for m in NAMES} | {
        f"{formulation} ratio": ratio
    }


columns = {f"Paper {NAMES[m]}": paper[m].map("{:,}".format) for m in NAMES}
columns |= {
    "Paper ratio": paper.ratio.map("{:+d}%".format),
    **times("kkt"),
    **times("compact"),
}
columns["screen, live"] = live.seconds.map("{:.3f}".format)
page.table(
    "table3",
    pd.DataFrame(columns).reindex(paper.index).rename_axis(["Size", "Γ"]),
    f"**Table 3**, in seconds. BO is C&CG-BO, and DDU is C&CG-BO-DDU. Ratio is DDU / BO − 1, so negative favours DDU. A cell that reached the limit of {runs.time_limit.max():g} s shows its gap. "
    f"The kkt and compact columns: {provenance(record.about)}",
)
kkt, compact = first.loc["kkt", "ccg-ddu"], first.loc["compact", "ccg-ddu"]
agree = all(
    row.lower_bound <= live.total_cost[row.Index[2:]] * (1 + 1e-7)
    and live.total_cost[row.Index[2:]] <= row.total_cost * (1 + 1e-7)
    for row in first.itertuples()
)
say(
    f"The paper's C&CG-BO-DDU needs {paper['ccg-ddu'].sum() / 3600:.0f} hours for the {len(paper)} cells. Our version of its formulation finishes {(kkt.status == 'optimal').sum()} of them within the limit. "
    f"The compact formulation finishes {(compact.status == 'optimal').sum()}, in {compact.seconds.sum():.0f} s in all, and `screen` solves all of them in **{live.seconds.sum():.1f} s**. "
    + (
        "Its optima lie between the bounds of every C&CG run."
        if agree
        else "**Its optima disagree with a C&CG run.**"
    )
)

# %% [markdown]
# ## Where the time goes
#
# DDU changes only the subproblem, so it can save only the time that the subproblem takes. The paper reports that the subproblem is its bottleneck.

# %% tags=["remove-input"]
ddu = first.xs("ccg-ddu", level="method")
split = pd.concat(
    {
        f"{f} {name}": rows
        for f in ("kkt", "compact")
        for name, rows in {
            "iterations": first.loc[f, "ccg"].iterations.astype(str)
            + " / "
            + ddu.loc[f].iterations.astype(str),
            "master (s)": ddu.loc[f].master_seconds,
            "subproblem (s)": ddu.loc[f].subproblem_seconds,
        }.items()
    },
    axis=1,
)
page.table(
    "time-split",
    split.reindex(paper.index).rename_axis(["Size", "Γ"]),
    "Iterations (BO / DDU), and DDU's time in each part, from the same runs. An iteration cut short by the limit counts. The file holds every run in full.",
    "{:.1f}",
    data=runs,
)
share = {f: table3.subproblem_share(runs, f) for f in ("kkt", "compact")}
say(
    f"Without DDU, the subproblem takes {share['kkt']:.0%} of the time with `kkt` and {share['compact']:.0%} with `compact`. "
    + (
        "So here the **master** is the bottleneck: it gains a block of variables with each scenario."
        if max(share.values()) < 0.5
        else "So the subproblem can be the bottleneck here too, and a large saving there would show."
    )
)

# %% [markdown]
# ## Does DDU help?
#
# A MIP solver's time changes when the same model is merely listed in another order. To tell an effect from that noise, the 6 × 40 cells were repeated with the sites and customers shuffled: all five with `compact`, and $\Gamma = 1$ with `kkt`.

# %% tags=["remove-input"]
repeated = runs.groupby(["formulation", "size", "gamma"]).filter(
    lambda rows: rows.repeat.max() > 0
)
groups = list(repeated.groupby(["formulation", "gamma"]))
ax, apart = style.panels(height=3.6)[0], 0
for k, (_, rows) in enumerate(groups):
    bo, with_ddu = (rows.seconds[rows.method == m] for m in NAMES)
    apart += with_ddu.max() < bo.min()
    ax.plot(
        bo,
        [k - 0.15] * len(bo),
        "x",
        color="black",
        label=None if k else "C&CG-BO",
    )
    ax.plot(
        with_ddu,
        [k + 0.15] * len(with_ddu),
        "o",
        mfc="none",
        color=style.GREEN,
        label=None if k else "C&CG-BO-DDU",
    )
ax.set_yticks(range(len(groups)), [f"{f}, Γ = {g}" for (f, g), _ in groups])
ax.set(xscale="log", xlabel="solve time (s)")
ax.xaxis.set_major_formatter("{x:g}")
ax.invert_yaxis()
ax.legend(frameon=False)
page.figure(
    "repeats",
    ax,
    repeated,
    alt="Solve times of shuffled repeats, with and without DDU, for each formulation and Γ.",
    caption=f"Each mark is one run. In {apart} of {len(groups)} rows, every run with DDU beats every run without it.",
)
say(table3.ddu_verdict(runs))

# %% [markdown]
# There is a reason to expect little. With $y^*$ fixed, the $s_j$ of a closed site appears only in the budget row (1g), where it can do the adversary no good. A presolver can fix it to zero unaided, which is all that (4f) does. And where every site is open, (4f) says nothing. This does not contradict the paper's measurements: its solver and its big-M values differ from ours.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Check the paper's ratios
# :label: table3-ratio
#
# Recompute the paper's Ratio column from its times. In how many cells is DDU faster, and in how many is it ten times faster?
# ```
#
# ```{solution-start} table3-ratio
# :class: dropdown
# ```

# %%
factor = paper["ccg"] / paper["ccg-ddu"]
error = (100 * (1 / factor - 1) - paper.ratio).abs()
say(
    f"It is faster in {(factor > 1).sum()} of {len(factor)} cells, and ten times faster in {(factor >= 10).sum()}. "
    f"The printed ratios differ from these by at most {error.max():.0f} points, which rounding of the times can explain."
)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The most that DDU could save
# :label: table3-amdahl
#
# Suppose that DDU made the subproblem free, and left the iterations alone. By what factor would our C&CG-BO speed up?
# ```
#
# ```{solution-start} table3-amdahl
# :class: dropdown
# ```
#
# If the subproblem takes a share $p$ of the time, the factor is $1/(1-p)$.

# %%
{
    f: round(1 / (1 - table3.subproblem_share(runs, f)), 2)
    for f in ("kkt", "compact")
}

# %% [markdown]
# ```{solution-end}
# ```
