# %% [markdown]
# # Table 3: does DDU make C&CG faster?
#
# The paper adds $s_j \le y_j$, its (4f), to the {term}`subproblem`, so that only open sites can fail. It calls this {term}`DDU`, and its Table 3 reports savings of up to 95% in the time of {term}`C&CG`.
#
# That DDU changes no answer in the paper's model is a theorem, with {ref}`a condition that other models can break <table3-river>`. That it saves time is a measurement, and solve times are treacherous things to measure. So this chapter is also a lesson in testing a claim about speed.
#
# The paper gives its MIPs in appendices that we have not seen. What we time as `kkt` is **our reconstruction** of them, with {term}`KKT conditions`, and `compact` is a smaller formulation of our own. We wrote both when {doc}`building the algorithm <build_algorithm>`. Only `kkt` bears on the paper's claim about DDU, so the two are never pooled.

# %%
import numpy as np
import pandas as pd
import pyomo.environ as pyo
from scipy import stats

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.ccg import build_master, build_subproblem

page = book.Page("table3")

# %% tags=["parameters"]
live_draws = 5  # small networks that are timed as you run this notebook
recompute = False  # True measures all again (under an hour; it resumes)
cell_time_limit = 40.0  # with recompute: seconds for each solve of Table 3

# %%
folder = None  # the book's own records
if recompute:
    folder = "outputs/checkpoints"
    book.measure_table3(folder, cell_time_limit)

# %% [markdown]
# ## The paper's table
#
# The paper times its baseline, C&CG-BO, against C&CG-BO-DDU. We shorten these to BO and DDU. Its *ratio* is DDU / BO − 1, so a negative ratio is a saving.


# %%
def signed(change):
    return f"{change:+z.0%}".replace("-", "−").replace("+0%", "0%")


paper = book.paper_table3()
theirs = paper["ccg-ddu"] / paper["ccg"]

# %% tags=["remove-input"]
TIMES = "\u00a0×\u00a0"  # with spaces that do not break
SIZES = {size: size.replace("x", TIMES) for size in paper.index.unique("size")}
pairs = pd.Series(
    [f"{a:,} → {b:,} ({signed(ratio / 100)})" for a, b, ratio in paper.values],
    paper.index,
)
page.table(
    "paper",
    pairs.unstack("size")[list(SIZES)].rename(columns=SIZES).rename_axis("Γ"),
    "**The paper's Table 3**: seconds for BO → DDU, by sites × customers, with "
    "Gurobi 9.0 on a 2.6 GHz Intel i7. The longest run of the paper's own "
    "algorithm takes 45 hours, against 75 for its baseline.",
    data=paper,
)

# %% [markdown]
# ## The same sizes, here
#
# We do not have the paper's networks, so ours are three other {term}`draws <draw>` by its recipe, stored in `data/table3`. We use HiGHS, and stop at the paper's {term}`gap` of 0.1%. With other data, models, solver and machine, our seconds cannot be set against the paper's. For comparison, the benchmark also runs `screen`, {doc}`our own exact method <speed>`.
#
# Our solves have a short time limit, where the paper let its runs finish. **A run that we stopped is not a time**, and says nothing for or against the paper's hours. Beyond the first {term}`case`, the benchmark runs `kkt` without DDU only where it finished with DDU. That choice can only favour DDU.
#
# Beside seconds we record the solver's *work*, its count of simplex iterations. That does not depend on what else the machine is doing.

# %%
runs, about = book.recorded("table3", folder)
runs = runs.query("repeat == 0")  # a repeat lists the data in another order
NAMES = {
    "kkt ccg": "kkt BO",
    "kkt ccg-ddu": "kkt DDU",
    "compact ccg": "compact BO",
    "compact ccg-ddu": "compact DDU",
    "screen screen": "screen",
}
runs = runs.assign(name=(runs.formulation + " " + runs.method).map(NAMES))
names = [name for name in NAMES.values() if name in set(runs.name)]


def by_case(rows, measure):
    wide = rows.pivot(index=["size", "gamma"], columns="name", values=measure)
    return wide.reindex(index=paper.index, columns=names).astype(float)


finished = runs[runs.status == "optimal"]
stopped = runs[runs.status != "optimal"]
seconds, cut_off = by_case(finished, "seconds"), by_case(stopped, "time_limit")

# %% tags=["remove-input"]
MARKS = {
    "kkt DDU": {"color": book.BLUE, "marker": "o"},
    "compact DDU": {"color": book.GREEN, "marker": "D", "ms": 4},
    "screen": {"color": "black", "marker": "s", "ms": 4},
}
shown, limit = [name for name in names if name in MARKS], runs.time_limit.min()
ax, place = book.panels(height=3.6)[0], np.arange(len(paper))
for k, name in enumerate(shown):
    x, mark = place + 0.25 * (k - 1), MARKS[name]
    ax.plot(x, seconds[name], ls="", label=name, **mark)
    ax.plot(x, cut_off[name], "^", color=mark["color"], mfc="none")
ax.plot([], "k^", mfc="none", label="stopped")
ax.set(yscale="log", ylabel="seconds", xlabel="Γ")
ax.yaxis.set_major_formatter("{x:g}")
ax.set_xticks(place, paper.index.get_level_values("gamma"))
ax.vlines([4.5, 9.5], 0, 1, "#cccccc", transform=ax.get_xaxis_transform())
ax.secondary_xaxis("top").set_xticks([2, 7, 12], SIZES.values())
ax.figure.legend(loc="outside lower center", ncols=4, frameon=False)
counts = [f"{(seconds[name] <= limit).sum()} by {name}" for name in shown]
page.figure(
    "timings",
    ax,
    seconds,
    alt="Our solve times in the 15 cases, on a log scale, with a mark for each "
    "method. Triangles are runs that were stopped.",
    caption=f"Cases finished within {limit:g} s, out of {len(paper)}: "
    f"{book.listed(counts)}. `kkt` is our reconstruction.",
)

# %% tags=["remove-input"]
gaps = by_case(stopped, "gap").map("gap {:.1%}".format)
table = seconds.map("{:.3g}".format, na_action="ignore").astype(object)
table = table.mask(cut_off.notna(), gaps)
for form in ("kkt", "compact"):
    change = seconds[f"{form} DDU"] / seconds[f"{form} BO"] - 1
    after = table.columns.get_loc(f"{form} DDU") + 1
    table.insert(after, f"{form} ratio", change.map(signed, "ignore"))
page.table(
    "table3",
    table.rename(SIZES).rename_axis(["Size", "Γ"]),
    "**Our Table 3**, in seconds. A run that was stopped shows the gap that it "
    "left, and gives no ratio. A dash for a time means that there was no run. "
    f"{book.provenance(about)}",
    data=runs,
)
bounds = runs.groupby(["size", "gamma"])
agree = bounds.lower_bound.max() <= bounds.total_cost.min() * (1 + 1e-7)
work = by_case(finished, "pivots")[["kkt BO", "kkt DDU"]].dropna()
same_work = work["kkt BO"] == work["kkt DDU"]
book.say(
    f"The methods' bounds agree in {agree.sum()} of the {len(agree)} cases. "
    f"`kkt` finished {book.counted(len(work), 'case')} both with and without "
    f"DDU, and in {same_work.sum()} the two runs did exactly the same work."
)
both = seconds.reindex(columns=["compact DDU", "screen"]).dropna()
if len(both):
    slow, fast = both.sum()
    book.say(
        f"On the {book.counted(len(both), 'case')} that both finished, "
        f"`screen` takes {fast:.2g} s in all and compact DDU {slow:.3g} s, "
        f"which is {slow / fast:.0f} times as long. That ratio is rough: the "
        "two were not timed back to back, and a machine's speed drifts."
    )

# %% [markdown]
# This table cannot settle what DDU does, since each entry is one run on one network. Nor can the stopped runs help: two that both reach the limit would show a ratio of 0%, whatever DDU does.
#
# ## Many pairs of runs
#
# A fair test needs many networks, small enough for `kkt` to finish. Some draws take far longer than others, which would drown any effect in a comparison of totals. So we solve each draw with and without DDU, and keep the factor between the two times.
#
# Factors are averaged through their logarithms. If DDU halves one time and doubles another, the plain mean of 0.5 and 2 calls it 25% slower, while the *geometric mean* rightly says 1. Student's $t$ then gives a 95% confidence interval.


# %%
def effect(factors):
    logs = np.log(factors)
    margin = stats.t.ppf(0.975, len(logs) - 1) * logs.sem()
    return np.exp(logs.mean() + np.array([0, -margin, margin])) - 1


def in_words(factors):
    if len(factors) < 2:
        return "too few pairs"
    return "{} ({} to {})".format(*map(signed, effect(factors)))


# %% [markdown]
# Here is the experiment in miniature, timed as the notebook runs.


# %%
def timed(seed, method):
    network = rbo.paper_instance(4, 10, seed)
    options = {"formulation": "kkt", "progress": False}
    return rbo.solve(network, 1, method=method, **options).seconds


timed(0, "ccg")  # the first solve also loads the solver
live = [timed(k, "ccg-ddu") / timed(k, "ccg") for k in range(live_draws)]
print("Factors:", *np.round(live, 2))
print("DDU's effect:", in_words(pd.Series(live)))

# %% [markdown]
# The recorded experiment does the same on a *ladder* of growing sizes, with $\Gamma$ going round 1, 2 and 3. A pair counts only if both runs finished.


# %%
def factors(rows, variant, measure="seconds"):
    """A variant's measure over plain BO's, for each draw."""
    done = rows.query(f"status == 'optimal' and {measure} > 0")
    wide = done.pivot(index=["size", "draw"], columns="variant", values=measure)
    pairs = wide.reindex(columns=[variant, "plain"]).dropna()
    return pairs[variant] / pairs["plain"]


draws, about_ladder = book.recorded("table3-ladder", folder)
ladder = draws.query("subproblem_nodes.notna() or status != 'optimal'")
kkt, compact = (ladder[ladder.formulation == f] for f in ("kkt", "compact"))


# %% tags=["remove-input"]
def summary(rows):
    time, work = factors(rows, "ddu"), factors(rows, "ddu", "pivots")
    no_effect = set(work) == {1}
    return {
        "Pairs": f"{len(time)}/{(rows.variant == 'plain').sum()}",
        "DDU's effect on time": in_words(time),
        "On work": "none" if no_effect else in_words(work),
    }


rungs = {}
for form, rows in (("kkt", kkt), ("compact", compact)):
    for size, part in [*rows.groupby("size"), ("all", rows)]:
        bo = part.query("variant == 'plain' and status == 'optimal'").seconds
        rung = f"{form}, {size.replace('x', TIMES)}"
        rungs[rung] = {"Median BO (s)": bo.median(), **summary(part)}
drawn, used = (d.groupby(["size", "draw"]).ngroups for d in (draws, ladder))
page.table(
    "ladder",
    pd.DataFrame(rungs.values(), pd.Index(rungs, name="Rung")),
    "Geometric means, with 95% intervals. `kkt` is our reconstruction. Of "
    f"{drawn} draws, {drawn - used} ended before any subproblem was solved, "
    f"and cannot test DDU. {book.provenance(about_ladder)}",
    data=draws,
)
rounds = factors(kkt, "ddu", "iterations")
book.say(
    f"For the paper's own table, the same mean is {in_words(theirs)}. "
    "DDU had something to work on here: the master's designs left "
    f"{kkt.closed_sites.mean():.1f} sites closed on average. It could also act "
    "indirectly, by finding scenarios that teach the master more, but the "
    f"number of C&CG iterations differs in {(rounds != 1).sum()} of "
    f"{len(rounds)} `kkt` pairs."
)

# %% [markdown]
# Where the effect on work is *none*, every pair did exactly the same work, and the difference in seconds is the machine's own unsteadiness.
#
# ## How large is the noise?
#
# A MIP solver breaks ties by the order of the rows and columns. List the same model in another order, and it branches differently and takes another time. Adding rows, even useless ones, can do the same.
#
# So every draw on the ladder was solved a third time, without DDU but with its sites and customers shuffled. This is a placebo: it changes nothing in the problem, and its factors are pure noise.

# %%
noise = factors(kkt, "shuffled")
beyond = (theirs < noise.min()).sum()  # the paper's savings beyond any placebo

# %% tags=["remove-input"]
strips = {
    "The paper: DDU": (theirs, "o", book.GREY),
    "our kkt: DDU": (factors(kkt, "ddu"), "o", book.BLUE),
    "our kkt: shuffled": (noise, "x", book.BLUE),
    "compact: DDU": (factors(compact, "ddu"), "o", book.GREEN),
    "compact: shuffled": (factors(compact, "shuffled"), "x", book.GREEN),
}
ax = book.panels(height=3.2)[0]
for k, (values, mark, colour) in enumerate(strips.values()):
    height = k + np.linspace(-0.22, 0.22, len(values))
    ax.plot(values, height, mark, color=colour, mfc="none", ms=5, alpha=0.7)
ax.axvline(1, color="black", linewidth=0.8)
ax.set(xscale="log", xlabel="time, as a multiple of plain BO's")
ax.set_xticks(ticks := [0.05, 0.1, 0.2, 0.5, 1, 2], map(str, ticks))
ax.set_yticks(range(len(strips)), list(strips))
ax.minorticks_off()
ax.invert_yaxis()
page.figure(
    "noise",
    ax,
    pd.DataFrame({k: pd.Series(v[0].values) for k, v in strips.items()}),
    alt="Five strips of time factors on a log scale: the paper's, ours with "
    "DDU, and ours from shuffling alone.",
    caption="Each mark is a pair of runs. Shuffling alone moves a `kkt` run by "
    f"{signed(noise.min() - 1)} to {signed(noise.max() - 1)}. Of the paper's "
    f"{len(theirs)} ratios, {beyond} are savings larger than any of our "
    f"{len(noise)} placebos gave.",
)

# %% [markdown]
# Such savings cannot be put down to noise of the size that we see. The paper's searches are far longer than these, though, and we do not know how noisy they are.
#
# ## Could a saving have shown?
#
# DDU changes only the subproblem, so it can hardly save more than the subproblem takes. The paper reports that this is its bottleneck. A run that was stopped gives no true share, because it misses the last and largest master problems.


# %%
def shares(rows):
    return rows.subproblem_seconds / rows.seconds


plain = ladder.query("variant == 'plain' and status == 'optimal'")
share = shares(plain).groupby(plain.formulation).mean()
in_subproblem = shares(stopped[stopped.name == "kkt DDU"]) > 0.5

# %% tags=["remove-input"]
book.say(
    "On the ladder, a subproblem that took no time at all would save "
    f"{share['kkt']:.0%} with `kkt`, and {share['compact']:.0%} with "
    f"`compact`. At the paper's sizes, {in_subproblem.sum()} of the "
    f"{len(in_subproblem)} `kkt` runs with DDU that we stopped had spent most "
    "of their time in subproblems."
)

# %% [markdown]
# ## Inside the subproblem
#
# Why might DDU do nothing? Once the design is fixed, a closed site's $s_j$ is multiplied by $y_j = 0$ wherever it could do harm. It is left only in the budget row $\sum_j s_j \le \Gamma$, where a 1 merely wastes a failure. A solver's {term}`presolve` looks for just such variables, and fixes them at zero. That is all that (4f) does.
#
# This explanation predicts that after presolve the two subproblems have the same size. It also leaves DDU a chance with presolve switched off. So we solved our reconstructed subproblem alone, on networks of 8 × 10 with half the sites closed. The placebo is the very same matrix with its rows shuffled.

# %%
alone, about_alone = book.recorded("table3-subproblem", folder)
alone = alone[alone.status != "refused"]  # as by a solver without a licence
shape = alone[alone.presolve].pivot(
    index=["solver", "draw"], columns="variant", values=["rows", "columns"]
)
without, with_ddu = (shape.xs(v, axis=1, level=1) for v in ("plain", "ddu"))
same_size = (without == with_ddu).all(axis=1)

# %% tags=["remove-input"]
SOLVERS = {"highs": "HiGHS", "scip": "SCIP", "gurobi": "Gurobi"}
settings, ruled_out = {}, 0
for (solver, on), rows in alone.groupby(["solver", "presolve"]):
    placebo = factors(rows, "shuffled") - 1
    span = f"{signed(placebo.min())} to {signed(placebo.max())}"
    size = rows[rows.variant == "plain"][["rows", "columns"]].mean()
    settings[SOLVERS[solver], "on" if on else "off"] = {
        "Rows × columns": "{:.0f}×{:.0f}".format(*size),
        **summary(rows),
        "Placebo's range": span if len(placebo) else "no pairs",
    }
    ruled_out += effect(factors(rows, "ddu"))[1] > -0.25
versions = alone.groupby("solver").version.first().items()
packages = book.listed(f"{SOLVERS[name]} {v}" for name, v in versions)
page.table(
    "subproblem",
    pd.DataFrame(settings).T.rename_axis(["Solver", "Presolve"]),
    "The subproblem alone, and its mean size without DDU. The solvers' Python "
    f"packages are those of {packages}. {book.provenance(about_alone)}",
    data=alone,
)
book.say(
    f"Presolve leaves the two subproblems the same size in {same_size.sum()} "
    f"of {len(same_size)} trials. The intervals rule out a saving of 25% in "
    f"{ruled_out} of the {len(settings)} settings."
)

# %% [markdown]
# ## What we can conclude
#
# We call a saving great if it is 25% or more. We call the subproblem the bottleneck if it takes over half the time, both on the ladder and at the paper's sizes. Either claim is undecided unless its 95% intervals lie on one side of that line.

# %%
verdicts = book.table3_verdicts(folder)

# %% tags=["remove-input"]
line = "- *{0.says}* ({0.source}): **{0.verdict}**. {0.found}"
book.say("\n".join(map(line.format, verdicts.itertuples())))

# %% [markdown]
# These measurements are of our code. Three differences from the authors' could matter.
#
# - **The model.** Our {term}`big-M` values follow from the data, and we multiply $y_j (1 - s_j)$ out before the solver sees it. If a closed site's $s_j$ stays in other rows, say in a linearised product, presolve may not be able to remove it. Then (4f) has real work to do.
# - **The solver.** The paper used Gurobi 9.0, and presolve changes from one version to the next.
# - **The size.** The ladder's networks are small, and the paper's two speed-ups of over tenfold are at 10 and 20 sites. But it reports large ones at 6 × 40 too.
#
# So we have no reason to doubt the paper's measurements, and DDU may well have helped its code greatly. What we find is that the gain depends on how the model is written and solved.
#
# (table3-river)=
# ## When (4f) gives a wrong answer
#
# The paper suggests carrying DDU over to other robust problems. Before you do, check the step on which Proposition 7 rests. **Sparing the closed sites of an allowed scenario must leave an allowed scenario:**
#
# $$
# s \in \mathcal U \implies \min(s, y) \in \mathcal U \quad \forall y.
# $$
#
# The paper's budget (1g) passes, since fewer failures are always allowed, and so its results are safe. Failures that come together do not pass. Return to {ref}`the valley's river <adversary-basin>`, where A and B flood together or not at all: $s_A = s_B$. If A is closed, (4f) forbids its failure, and with it B's.

# %%
valley = book.toy("valley")


def worst_case(design, ddu):
    sp = build_subproblem(valley, design, gamma=2, ddu=ddu)
    sp.river = pyo.Constraint(expr=sp.s["A"] == sp.s["B"])
    cost = book.optimum(sp)  # over three scenarios: nothing, A and B, or C
    return cost, [j for j in sp.s if sp.s[j].value > 0.5]


def algorithm_1(ddu):
    scenarios = [[]]
    while True:
        master = build_master(valley, scenarios)
        lower = book.optimum(master)
        design = [j for j in master.y if master.y[j].value > 0.5]
        cost, failed = worst_case(design, ddu)
        if cost <= lower + 1e-6:
            return design, cost
        scenarios.append(failed)


# %%
for title, ddu in (("With (4f)", True), ("Without", False)):
    design, certified = algorithm_1(ddu)
    true_cost, _ = worst_case(design, ddu=False)
    print(f"{title}: open {book.listed(design, 'nothing')}")
    print(f"  certified at {certified:g}, really costs {true_cost:g}")

# %% [markdown]
# With (4f), the loop stops at a design that is not optimal, and at a cost that is not that design's. No solver will warn you, since each solved the model that it was given.
#
# The safe form treats the flood as one {term}`event`, and leaves out only the events that touch no open site. The package does that when you {doc}`name the events <operators>`.

# %%
events = {"river": ["A", "B"], "hill": ["C"]}
best = rbo.solve(valley, 1, events=events, method="ccg-ddu")
print(f"Open {book.listed(best.open, 'nothing')}, for {best.total_cost:g}")

# %% [markdown]
# Where the condition holds, (4f) is harmless, and it keeps closed sites out of the scenarios that you report. For speed, look again at the first figure: the choice of formulation and method is where we found the savings.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Could the paper's table be luck?
# :label: table3-sign
#
# Noise is as likely to favour BO as DDU. Count the paper's cases in which DDU is faster, as `wins`. If each case were an independent toss of a fair coin, what would be the `chance` of at least that many? The times are `paper["ccg"]` and `paper["ccg-ddu"]`.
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

n = len(paper)
wins = int((paper["ccg-ddu"] < paper["ccg"]).sum())
chance = sum(comb(n, k) for k in range(wins, n + 1)) / 2**n
print(f"DDU wins {wins} of {n}. Luck does as well {chance:.1%} of the time.")

# %% [markdown]
# That is some evidence of a real effect in the paper's setting. It is weaker than it looks if each size uses one network, since its cases are then not independent.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert wins is not ... and chance is not ..., "Fill in wins and chance."
assert wins == (paper.ratio < 0).sum(), "DDU wins where its time is smaller."
assert np.isclose(chance, stats.binom.sf(wins - 1, 15, 0.5), rtol=0.02), (
    "'At least that many' includes that many, and every larger count."
)

# %% [markdown]
# ```{exercise} The most that DDU could save
# :label: table3-amdahl
#
# Suppose that DDU makes the subproblem `speed_up` times faster and changes nothing else. Write `ratio(share, speed_up)`, the paper's ratio for a run whose subproblem took the fraction `share` of the time. What share does the paper's best case imply?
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


print(f"The best case implies a share of at least {-paper.ratio.min()}%")
print(f"At a share of one half, ten times faster saves {-ratio(0.5, 10):.0%}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ratio(0.5, 2) is not ..., "Fill in ratio."
assert np.isclose(ratio(0.8, 4), -0.6), "The ratio is new time / old time − 1."
assert np.isclose(ratio(0.3, 1), 0), "No speed-up should give a ratio of 0."

# %% [markdown]
# ```{exercise} Do presolve's work by hand
# :label: table3-presolve
#
# Write `idle(sp)`, which returns the sites whose variable `sp.s[j]` has a non-zero coefficient in no row but the budget, `sp.budget_1g`. Try it on `build_subproblem(network, design, 2, formulation="kkt", ddu=False)`, for any network and design. Give a row's `body` to `generate_standard_repn`, from `pyomo.repn`: the result's `linear_vars` are the variables that the row really uses.
# ```


# %% tags=["blank", "remove-cell"]
def idle(sp):
    return ...


# %% [markdown]
# ```{solution-start} table3-presolve
# :class: dropdown
# ```

# %%
from pyomo.repn import generate_standard_repn


def idle(sp):
    used = set()
    for row in sp.component_data_objects(pyo.Constraint):
        if row is not sp.budget_1g:
            variables = generate_standard_repn(row.body).linear_vars
            used |= {variable.name for variable in variables}
    return [j for j in sp.s if sp.s[j].name not in used]


# %%
network = rbo.paper_instance(5, 8)
design, closed = network.facility_ids[:3], network.facility_ids[3:]
sp = build_subproblem(network, design, 2, formulation="kkt", ddu=False)
print(f"Closed: {book.listed(closed)}. Idle: {book.listed(idle(sp))}.")

# %% [markdown]
# The idle sites are the closed ones. Setting their $s_j$ to zero loosens the budget row and changes nothing else, so presolve may do it without being told.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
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
