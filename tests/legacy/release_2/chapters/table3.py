# %% [markdown]
# # Table 3: does DDU make C&CG faster?
#
# The paper's enhancement is one line. It adds $s_j \le y_j$, its (4f), to the {term}`subproblem`, so that only open sites can fail. The paper calls this {term}`DDU`, and its Table 3 credits it with savings of up to 95% in the time of {term}`C&CG`.
#
# That DDU changes no answer is a theorem. That it saves time is a measurement, and solve times are treacherous things to measure. So this chapter is also a lesson in how to test a claim about speed. We repeat the paper's table, compare many pairs of runs, find out how much noise alone can do, and then look inside the subproblem.
#
# We time two ways of writing the same models. `kkt` is the paper's, with {term}`KKT conditions`, and `compact` is a smaller one. {doc}`build_algorithm` builds both. Only `kkt` bears on the paper's claim, so the two are never pooled.

# %% tags=["parameters"]
live_draws = 5  # small networks that are timed as you run this notebook
recompute = False  # True measures everything again (90 minutes; it resumes)
cell_time_limit = 120.0  # with recompute: seconds for each cell of Table 3

# %%
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments import ratios, table3
from rbo_flp.publish.page import say  # shows text as prose
from rbo_flp.publish.text import listed

paper = table3.paper_times()

# %% tags=["hide-input"]
from itertools import product

import numpy as np
from rbo_flp.experiments import ddu, presolve
from rbo_flp.experiments.records import Record
from rbo_flp.experiments.wording import counted
from rbo_flp.plots import style
from rbo_flp.publish.page import Page
from rbo_flp.publish.text import provenance

page = Page("table3")
rbo.solve(rbo.paper_instance(3, 4), 1, method="ccg")  # load before timing

if recompute:
    folder = "outputs/checkpoints"
    record = table3.measure(
        f"{folder}/table3-{cell_time_limit:g}.jsonl", cell_time_limit
    )
    ladder_record = ddu.measure(f"{folder}/table3-ladder.jsonl")
    alone_record = presolve.measure(f"{folder}/table3-subproblem.jsonl")
else:
    record = Record(table3.RECORDED)
    ladder_record = Record(ddu.LADDER)
    alone_record = Record(presolve.RECORDED)

runs, alone = record.table(), alone_record.table()
ladder = ddu.informative(ladder_record.table())
findings = table3.findings(runs, ladder)

# %% [markdown]
# ## The paper's table, and ours
#
# The paper times C&CG-BO, which we shorten to BO, against C&CG-BO-DDU, at three sizes and five values of {term}`Γ`. Its instances are unpublished, so ours are three other draws by the same recipe, stored in `data/table3`. It used Gurobi 9.0 on a 2.6 GHz Intel i7, and we use HiGHS. Both stop at a {term}`gap` of 0.1%. **Compare BO with DDU within one source.** Between the paper's times and ours, only orders of magnitude mean anything.

# %% tags=["remove-input"]
first = runs[runs.repeat == 0]
screen = table3.screen_runs()


def column(formulation, method):
    rows = first[(first.formulation == formulation) & (first.method == method)]
    return rows.set_index(["size", "gamma"]).reindex(paper.index)


def spaced(size):
    return size.replace("x", "\u00a0×\u00a0")


SOURCES = {"paper": style.GREY, "kkt": style.BLUE, "compact": style.GREEN}
MARKS = {
    "ccg": {"marker": "x", "linestyle": "-"},
    "ccg-ddu": {"marker": "o", "linestyle": ":", "mfc": "none", "ms": 8},
}
NAMES = {"ccg": "BO", "ccg-ddu": "DDU"}
axes = style.panels(3, height=7.6, sharex=True, sharey=True)
for ax, size in zip(axes, table3.SIZES):
    for (source, colour), method in product(SOURCES.items(), MARKS):
        if source == "paper":
            seconds = paper[method][size]
        else:
            rows = column(source, method).loc[size]
            seconds = rows.seconds.where(rows.status == "optimal")
            cut_off = rows.seconds[rows.status == "time_limit"]
            ax.plot(cut_off, "^", color=colour)
        label = f"{source}, {NAMES[method]}"
        ax.plot(seconds, color=colour, label=label, **MARKS[method])
    ax.plot(screen.seconds[size], "s-", color="black", ms=4, label="screen")
    ax.set(yscale="log", ylabel="seconds", xticks=table3.GAMMAS)
    ax.set_title(f"{spaced(size)} (sites × customers)", loc="left")
axes[-1].plot([], "^", color="black", label="unfinished")
axes[-1].set_xlabel(style.GAMMA_LABEL)
axes[0].figure.legend(
    *axes[-1].get_legend_handles_labels(),
    loc="outside upper center",
    ncols=4,
    frameon=False,
    columnspacing=0.8,
    fontsize="small",
)
page.figure(
    "timings",
    axes[0],
    runs,
    alt="Solve times against Γ on a log scale, at three sizes, for the paper's runs, for our kkt and compact formulations with and without DDU, and for screening.",
    caption="Solve times, on a log scale. Where a cross sits in a ring, DDU made no difference. A triangle is a run that reached its time limit, so its true time lies above it. `screen` is our own exact method, with the times of {doc}`its chapter <speed>`.",
)

kkt, compact = column("kkt", "ccg-ddu"), column("compact", "ccg-ddu")
optimum = screen.total_cost.reindex(first.set_index(["size", "gamma"]).index)
agree = (first.lower_bound.values <= optimum.values * (1 + 1e-7)).all() and (
    optimum.values <= first.total_cost.values * (1 + 1e-7)
).all()
say(
    f"With DDU, the paper needs {paper['ccg-ddu'].sum() / 3600:.0f} hours for its {len(paper)} cells. "
    f"Its formulation finished {(kkt.status == 'optimal').sum()} of our {kkt.status.count()} within the time limit. "
    f"The compact formulation finished {(compact.status == 'optimal').sum()} of {compact.status.count()}. `screen` solves all {len(screen)} exactly, "
    + (
        "and its optima lie between the bounds of every C&CG run."
        if agree
        else "**but its optima disagree with a C&CG run.**"
    )
)

# %% tags=["remove-input"]
columns = {f"Paper {NAMES[m]}": paper[m].map("{:,}".format) for m in NAMES}
columns["Paper ratio"] = (paper.ratio / 100).map(ratios.percent)
for formulation in ("kkt", "compact"):
    for method, name in NAMES.items():
        rows = column(formulation, method)
        text = rows.seconds.map("{:.1f}".format).where(
            rows.status == "optimal", rows.gap.map("gap\u00a0{:.1%}".format)
        )
        columns[f"{formulation} {name}"] = text.where(rows.status.notna(), "–")
    ratio = table3.ddu_ratios(runs, formulation)
    columns[f"{formulation} ratio"] = pd.Series(
        {
            cell: ratios.percent(ratio[cell]) if cell in ratio else "–"
            for cell in paper.index
        }
    )
table = pd.DataFrame(columns).reindex(paper.index)
table.index = pd.Index(
    [
        f"{size.replace('x', '×')},\u00a0Γ\u00a0=\u00a0{g}"
        for size, g in table.index
    ],
    name="Cell",
)
unfinished = first[first.status != "optimal"]
limits = listed(f"{s:g}" for s in sorted(set(unfinished.time_limit)))
older = unfinished.stamp.isna().sum()
page.table(
    "table3",
    table,
    "**Table 3**, in seconds. The ratio is DDU / BO − 1, so negative favours DDU. "
    + (
        f"A run that was stopped, after {limits} s, shows the gap that was left, and gives no ratio. Others were allowed up to {first.time_limit.max():g} s. "
        if len(unfinished)
        else ""
    )
    + provenance(record.about)
    + (
        f" The {older} stopped runs were made earlier, by the first release."
        if older
        else ""
    ),
)
done = table3.ddu_ratios(runs, "kkt")
if len(done):
    theirs = paper.ratio[done.index] / 100
    pivots = [column("kkt", method).pivots[done.index] for method in NAMES]
    say(
        f"In the {counted(len(done), 'cell')} that `kkt` finished both ways, our ratios run from {ratios.percent(done.min())} to {ratios.percent(done.max())}, where the paper's run from {ratios.percent(theirs.min())} to {ratios.percent(theirs.max())}. "
        "We also count the solver's *simplex iterations*. They measure its work, and unlike seconds they do not depend on what else the machine is doing. "
        f"BO and DDU make exactly the same number in {(pivots[0] == pivots[1]).sum()} of those {len(done)} cells."
    )
say(
    f"The paper also says that time grows with the number of sites. That is **{findings['growth'].verdict}**. {findings['growth'].found}"
)

# %% [markdown]
# This table cannot settle what DDU does. Each cell is a single run of a single network, and few `kkt` cells finish in a reasonable time. A run that was cut off is no measurement of time: two runs that both stop at the limit would show a ratio of 0%, whatever DDU does.
#
# ## Many pairs of runs
#
# A fair test needs networks small enough for `kkt` to finish, and many of them. Some {term}`draws <draw>` take many times longer than others, which would drown any effect in a comparison of totals. So we solve each draw twice, with and without DDU, and keep the *ratio*. Here is that experiment in miniature, timed as the notebook runs. Its seconds depend on the computer, and on what else it is doing.

# %%
factors = []
for seed in range(live_draws):
    network = rbo.paper_instance(4, 10, seed)
    bo, with_ddu = (
        rbo.solve(network, 1, method=m, formulation="kkt", progress=False)
        for m in ("ccg", "ccg-ddu")
    )
    factors.append(with_ddu.seconds / bo.seconds)
    print(f"draw {seed}: BO {bo.seconds:.2f} s, DDU {with_ddu.seconds:.2f} s")

# %% [markdown]
# Ratios are averaged through their logarithms. If DDU halves one time and doubles another, the plain mean of 0.5 and 2 says that it is 25% slower, while the *geometric mean* rightly says 1. A 95% confidence interval for the mean of the logarithms, from the $t$ distribution, then says how far to trust it.

# %%
effect = ratios.summary(pd.Series(factors))
say(f"On these draws, DDU changes the time by {ratios.in_words(effect)}.")

# %% [markdown]
# The recorded experiment does the same on a *ladder* of growing sizes, with $\Gamma$ going round 1, 2 and 3. It counts simplex iterations as well as seconds.

# %% tags=["remove-input"]
by_formulation = {
    f: ladder[ladder.formulation == f] for f in ("kkt", "compact")
}


def briefly(effect):
    return ratios.in_words(effect, "").replace(" to ", "\u00a0to\u00a0")


def on_work(factors):
    if len(factors) and (factors == 1).all():
        return "none, in every pair"
    return briefly(ratios.summary(factors))


rungs = {}
for formulation, rows in by_formulation.items():
    parts = {spaced(size): part for size, part in rows.groupby("size")}
    for size, part in (parts | {"all": rows}).items():
        time = ddu.factors(part, "ddu")
        work = ddu.factors(part, "ddu", "pivots")
        bo = part[(part.variant == "plain") & (part.status == "optimal")]
        rungs[f"{formulation}, {size}"] = {
            "Pairs": f"{len(time)}/{(part.variant == 'plain').sum()}",
            "Median BO (s)": bo.seconds.median(),
            "DDU's effect on time": briefly(ratios.summary(time)),
            "On simplex iterations": on_work(work),
        }
drawn = ladder_record.table().groupby(["size", "draw"]).ngroups
trivial = drawn - ladder.groupby(["size", "draw"]).ngroups
page.table(
    "ladder",
    pd.DataFrame(rungs.values(), pd.Index(rungs, name="Rung")),
    "Geometric means of DDU / BO − 1, with 95% intervals. A pair counts only if both runs finished. "
    f"Of {drawn} draws, {trivial} ended before any subproblem was solved, and cannot test DDU. "
    + provenance(ladder_record.about),
    data=ladder_record.table(),
)

paper_form = by_formulation["kkt"]
paper_effect = ratios.summary(paper["ccg-ddu"] / paper["ccg"])
same_work = ddu.factors(paper_form, "ddu", "pivots") == 1
same_rounds = ddu.factors(paper_form, "ddu", "iterations") == 1
closed = paper_form.closed_sites[paper_form.variant == "plain"].mean()
say(
    f"{findings['ddu'].found} The geometric mean of the paper's cells is {ratios.percent(paper_effect.ratio)}. "
    f"We call a saving of {-table3.LARGE_SAVING:.0%} or more large, and a large saving is **{findings['ddu'].verdict}**. "
    f"DDU had something to work on: the master's designs left {closed:.1f} sites closed on average."
)
say(
    "DDU might also act indirectly. Without it, the adversary may spend spare failures on closed sites, and such a scenario could teach the master more, or less. "
    f"That would change the number of C&CG iterations, which differs in {(~same_rounds).sum()} of the {len(same_rounds)} pairs. "
    f"In {same_work.sum()} of them, even the count of simplex iterations is the same. "
    "There the solver did equal work both ways, and the difference in seconds is the machine's own unsteadiness."
)

# %% [markdown]
# ## Could a saving have shown?
#
# DDU changes only the subproblem, so it can hardly save more than the subproblem takes. The paper reports that this is its bottleneck. We count only finished runs, because one that is cut off misses the last and largest master problems.

# %% tags=["remove-input"]
share = {
    formulation: ddu.subproblem_shares(rows[rows.variant == "plain"]).mean()
    for formulation, rows in by_formulation.items()
}
low, high = ratios.interval(
    ddu.subproblem_shares(paper_form[paper_form.variant == "plain"])
)
stopped = table3.plain_runs(runs, "kkt").query("status != 'optimal'")
in_subproblem = stopped.subproblem_seconds > stopped.seconds / 2
say(
    f"Take the subproblem of `kkt` first. {findings['bottleneck'].found} The first of these has a 95% interval of {low:.0%} to {high:.0%}. "
    f"So the claim that the subproblem takes most of the time is **{findings['bottleneck'].verdict}**."
    + (
        f" The {len(stopped)} BO runs that were stopped give no share, but {in_subproblem.sum()} of them had spent most of their time in subproblems. The paper may well be right at its larger sizes."
        if in_subproblem.sum() > len(stopped) / 2
        else ""
    )
)
say(
    (
        "On the ladder, its share is enough for a large saving to have shown. "
        if share["kkt"] > -table3.LARGE_SAVING
        else "On the ladder, its share is too small for a large saving to have shown. "
    )
    + f"With `compact` its share is {share['compact']:.0%}"
    + (
        ", so that formulation could hardly show one."
        if share["compact"] < -table3.LARGE_SAVING
        else "."
    )
)

# %% [markdown]
# ## How large is the noise?
#
# A MIP solver breaks ties by the order of the rows and columns. List the same model in another order, and it branches differently, finds its good solutions sooner or later, and takes another time. Adding any rows, even useless ones, can have the same effect.
#
# So every draw on the ladder was solved a third time, without DDU but with its sites and customers shuffled. This is a placebo. It changes nothing in the problem, and the ratios that it gives are pure noise.

# %% tags=["remove-input"]
strips = {
    "The paper: DDU": (paper["ccg-ddu"] / paper["ccg"], style.GREY),
    "kkt: DDU": (ddu.factors(paper_form, "ddu"), style.BLUE),
    "kkt: shuffled": (ddu.factors(paper_form, "shuffled"), style.BLUE),
    "compact: DDU": (
        ddu.factors(by_formulation["compact"], "ddu"),
        style.GREEN,
    ),
    "compact: shuffled": (
        ddu.factors(by_formulation["compact"], "shuffled"),
        style.GREEN,
    ),
}
ax = style.panels(height=3.4)[0]
for k, (name, (values, colour)) in enumerate(strips.items()):
    spread = np.linspace(-0.22, 0.22, len(values))
    mark = "x" if "shuffled" in name else "o"
    ax.plot(values, k + spread, mark, color=colour, mfc="none", ms=5, alpha=0.7)
ax.axvline(1, color="black", linewidth=0.8)
ax.set(xscale="log", xlabel="time, as a multiple of plain BO's")
ax.set_xticks(
    [0.05, 0.1, 0.2, 0.5, 1, 2], ["0.05", "0.1", "0.2", "0.5", "1", "2"]
)
ax.set_yticks(range(len(strips)), list(strips))
ax.minorticks_off()
ax.invert_yaxis()
noise, theirs = strips["kkt: shuffled"][0], strips["The paper: DDU"][0]
page.figure(
    "noise",
    ax,
    pd.concat(
        {
            name: pd.Series(values.values)
            for name, (values, _) in strips.items()
        },
        names=["comparison", "pair"],
    ).to_frame("factor"),
    alt="Five strips of time ratios on a log scale: the paper's, ours with DDU, and ours from shuffling alone.",
    caption=f"Each mark is one pair of runs, and marks left of the line are savings. Shuffling alone moves a `kkt` run by anything from {ratios.percent(noise.min() - 1)} to {ratios.percent(noise.max() - 1)}.",
)
within = theirs.between(noise.min(), noise.max()).sum()
beyond = (theirs < noise.min()).sum()
say(
    f"The paper's ratios run from {ratios.percent(paper.ratio.max() / 100)} to {ratios.percent(paper.ratio.min() / 100)}. "
    f"Of its {len(theirs)}, {within} lie within the range of our {len(noise)} placebos, and {beyond} are savings larger than any placebo gave. "
    + (
        "So noise of the size that we see does not explain its table. "
        if beyond > len(theirs) / 3
        else "So noise of the size that we see could have produced most of its cells, taken one at a time. "
    )
    + "Its longest runs take days, though, and we do not know how noisy such searches are."
)

# %% [markdown]
# ## Inside the subproblem
#
# Why might DDU do nothing? Once the design is fixed, a closed site's $s_j$ is multiplied by $y_j = 0$ wherever it could do harm. It is left only in the budget row $\sum_j s_j \le \Gamma$, where a 1 merely wastes a failure. Before a solver starts to search, its {term}`presolve` looks for just such variables and fixes them at zero. That is all that (4f) does.
#
# This explanation can be tested. It predicts that after presolve the two subproblems have the same size. It also leaves DDU a chance with presolve switched off. So we solved the `kkt` subproblem alone, on each solver, both ways. Half the sites are closed, and the placebo is now the very same matrix with its rows shuffled.

# %% tags=["remove-input"]
sizes, effects, helped, ruled_out, alike = {}, {}, [], [], []
tried = alone[alone.status != "refused"]
for solver, on in product(presolve.SOLVERS, (True, False)):
    rows = tried[(tried.solver == solver) & (tried.presolve == on)]
    if rows.empty:
        continue
    name = f"{presolve.SOLVERS[solver]} {'with' if on else 'without'} presolve"
    shape = rows.pivot(
        index="draw", columns="variant", values=["rows", "columns"]
    )
    plain, added = (shape.xs(v, axis=1, level=1) for v in ("plain", "ddu"))
    same = (plain == added).all(axis=1)
    alike += same.tolist() if on else []
    size = {
        "Without DDU": "{:.0f} × {:.0f}".format(*plain.mean()),
        "With DDU": "{:.0f} × {:.0f}".format(*added.mean()),
        "The same size": f"{same.sum()} of {len(same)}",
    }
    sizes.setdefault(name if on else "As written", size)
    time = ratios.summary(ddu.factors(rows, "ddu"))
    work = ddu.factors(rows, "ddu", "pivots")
    placebo = ddu.factors(rows, "shuffled") - 1
    helped += [name] if time.high < table3.LARGE_SAVING else []
    ruled_out += [name] if time.low > table3.LARGE_SAVING else []
    effects[name] = {
        "Pairs": f"{time.pairs:.0f}/{len(same)}",
        "DDU's effect on time": briefly(time),
        "On simplex iterations": on_work(work),
        "Shuffling: range": " to ".join(
            map(ratios.percent, (placebo.min(), placebo.max()))
        )
        if len(placebo)
        else "–",
    }
page.table(
    "presolved",
    pd.DataFrame(
        sizes.values(), pd.Index(sizes, name="Subproblem")
    ).sort_index(),
    f"Mean rows × columns of the subproblem, on up to {tried.draw.nunique()} networks of {spaced(tried['size'].iloc[0])}. Presolve leaves the two the same size in {sum(alike)} of {len(alike)} cases.",
    data=alone,
)
versions = tried.groupby("solver").version.first()
page.table(
    "subproblem",
    pd.DataFrame(effects.values(), pd.Index(effects, name="Solver")),
    "The subproblem alone: geometric means of DDU / plain − 1, with 95% intervals. "
    f"Packages: {listed(f'{presolve.PACKAGES[s]} {v}' for s, v in versions.items())}. "
    + provenance(alone_record.about),
    data=alone,
)
undecided = [name for name in effects if name not in helped + ruled_out]
unaided = [name for name in effects if "without" in name]
absent = [name for key, name in presolve.SOLVERS.items() if key not in versions]
say(
    (
        "The prediction holds: presolve finds for itself what DDU would tell it. "
        if np.mean(alike) >= 0.9
        else "The prediction fails too often for presolve to be the whole story. "
    )
    + f"Of the {len(effects)} settings, the intervals rule out a saving of {-table3.LARGE_SAVING:.0%} in {len(ruled_out) or 'none'}, "
    + f"and establish one in {len(helped) or 'none'}"
    + (f" ({'; '.join(helped)})." if helped else ".")
    + (f" That leaves {'; '.join(undecided)} undecided." if undecided else "")
    + (
        " Switching presolve off does not bring out a large saving either."
        if unaided and set(unaided) <= set(ruled_out)
        else ""
    )
    + (f" {listed(absent)} could not be run." if absent else "")
)

# %% [markdown]
# ## What we can and cannot conclude
#
# We have tested DDU in *our* version of the paper's formulation. The paper's appendices, which give its MIPs, were not available to us, and three differences could matter.
#
# - **The model.** Our {term}`big-M` values follow from the data, and we multiply $y_j (1 - s_j)$ out before the solver sees it. If a closed site's $s_j$ stays in other rows, say in a linearised product, presolve may not be able to remove it. Then (4f) has real work to do.
# - **The solver.** The paper used Gurobi 9.0. Presolve changes from one version to the next.
# - **The size.** Its largest savings are at 10 and 20 sites, where our `kkt` does not finish in the time that we gave it. But it also reports large ones at 6 × 40, so size cannot be the whole story.
#
# So we cannot say that the paper's measurements are wrong, and DDU may well have helped its own code. We can say that the gain does not come with the idea. It depends on how the model is written and solved, and one run for each cell, with no placebo, cannot show a reader how much of it to expect.
#
# For a model of your own, add (4f): it is free, and it keeps closed sites out of the scenarios that you report. But look at the first figure again before you count on it. The distance between formulations there is the saving that is worth working for.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Could the paper's table be luck?
# :label: table3-sign
#
# Noise is as likely to favour BO as DDU. Count the paper's cells in which DDU is faster, as `wins`. If each cell were an independent toss of a fair coin, what would be the `chance` of at least that many? The times are `paper["ccg"]` and `paper["ccg-ddu"]`.
# ```

# %% tags=["blank", "remove-cell"]
wins = ...
chance = ...

# %% [markdown]
# ```{solution-start} table3-sign
# :class: dropdown
# ```
#
# This is the *sign test*. It needs no assumption about the size of the noise.

# %%
from math import comb

cells = len(paper)
wins = int((paper["ccg-ddu"] < paper["ccg"]).sum())
chance = sum(comb(cells, k) for k in range(wins, cells + 1)) / 2**cells
say(f"DDU wins {wins} of {cells}. Luck does as well {chance:.1%} of the time.")

# %% [markdown]
# That is some evidence of a real effect in the paper's setting. It is weaker than it looks if each column uses one network, since its cells are then not independent.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
from scipy.stats import binom

assert wins is not ... and chance is not ..., "Fill in wins and chance."
assert wins == (paper.ratio < 0).sum(), "DDU wins where its time is smaller."
assert np.isclose(chance, binom.sf(wins - 1, len(paper), 0.5)), (
    "Add up the binomial probabilities from wins to 15, both included."
)

# %% [markdown]
# ```{exercise} The most that DDU could save
# :label: table3-amdahl
#
# Suppose that DDU makes the subproblem `speed_up` times faster and changes nothing else. Write `ratio(share, speed_up)`, the paper's Ratio for a run whose subproblem took the fraction `share` of the time. What share does the paper's best cell imply?
# ```


# %% tags=["blank", "remove-cell"]
def ratio(share, speed_up):
    return ...


# %% [markdown]
# ```{solution-start} table3-amdahl
# :class: dropdown
# ```
#
# The master keeps its $1 - p$ of the time, and the subproblem's $p$ is divided by the speed-up. Even an infinite speed-up saves only $p$.


# %%
def ratio(share, speed_up):
    return (1 - share) + share / speed_up - 1


say(
    f"The paper's best cell implies a share of at least {-paper.ratio.min()}%. "
    f"At a share of one half, ten times faster saves {-ratio(0.5, 10):.0%}."
)

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ratio(0.5, 2) is not ..., "Fill in ratio."
assert np.isclose(ratio(0.8, 4), -0.6), "Ratio is new time / old time − 1."
assert np.isclose(ratio(0.3, 1), 0), "No speed-up should give a ratio of 0."

# %% [markdown]
# ```{exercise} Do presolve's work by hand
# :label: table3-presolve
#
# Write `idle(sp)`, which returns the sites whose variable `sp.s[j]` has a non-zero coefficient in no row but the budget, `sp.budget_1g`. Try it on `build_subproblem(network, open, 2, formulation="kkt", ddu=False)`, from `rbo_flp.ccg`. Pyomo's `generate_standard_repn(row.body).linear_vars`, from `pyomo.repn`, lists the variables that a row really uses.
# ```


# %% tags=["blank", "remove-cell"]
def idle(sp):
    return ...


# %% [markdown]
# ```{solution-start} table3-presolve
# :class: dropdown
# ```

# %%
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn


def idle(sp):
    used = set()
    for row in sp.component_data_objects(pyo.Constraint):
        if row is not sp.budget_1g:
            variables = generate_standard_repn(row.body).linear_vars
            used |= {variable.name for variable in variables}
    return [j for j in sp.s if sp.s[j].name not in used]


# %%
from rbo_flp.ccg import build_subproblem

network = rbo.paper_instance(5, 8)
design, closed = network.facility_ids[:3], network.facility_ids[3:]
sp = build_subproblem(network, design, 2, formulation="kkt", ddu=False)
say(f"Closed: {listed(closed)}. Idle: {listed(idle(sp))}.")

# %% [markdown]
# The idle sites are the closed ones. Setting their $s_j$ to zero loosens the budget row and changes nothing else, so presolve may do it without being told.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
from rbo_flp.ccg import build_subproblem

trial = rbo.paper_instance(6, 5, seed=1)
found = idle(
    build_subproblem(
        trial, trial.facility_ids[::2], 2, formulation="kkt", ddu=False
    )
)
assert found is not ..., "Fill in idle."
assert set(found) == set(trial.facility_ids[1::2]), (
    "Return the ids of the sites, and skip the budget row."
)
