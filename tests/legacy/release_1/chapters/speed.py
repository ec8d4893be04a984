# %% [markdown]
# # Why it takes seconds
#
# The paper treats the follower as a general linear program. This follower is much simpler than that, and a few facts about it remove nearly all the work. This chapter proves them, builds three methods on them, and measures the result. The facts and methods are not in the paper.
#
# Write $S$ for the open sites that survive, $C(S)$ for their capacity, $D$ for the total demand, and $Q(S)$ for the second-stage cost. The *shortage* is $\sigma(S) = \max(0, D - C(S))$. We use two assumptions throughout: no cost is negative, and every site can reach every customer.

# %% tags=["parameters"]
facilities = 16  # of the instance that is screened live
customers = 40
seed = 27
gamma = 2

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.cuts import cut_from_prices
from rbo_flp.experiments import toys
from rbo_flp.experiments.records import Record
from rbo_flp.plots import style
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import provenance
from rbo_flp.recourse import Recourse, surcharge
from rbo_flp.resources import DATA

page = Page("speed")

# %% [markdown]
# ## Smaller models: `compact`
#
# :::{admonition} Fact 1: the follower has a closed form
# The follower's optimum is $\sum_i u_i = \sigma(S)$.
# :::
#
# **Proof.** No allocation ships more than $\min(D, C(S))$. If a customer is short while a site has room, that site can ship more. So at an optimum, everyone is served or every site is full. ∎
#
# In the master, one binary for that either/or replaces all the KKT conditions of a scenario. The fact also gives RBO's guaranteed service: fail the $\Gamma$ largest open sites, and take $\min(D, C(S))$.
#
# (surcharge)=
# :::{admonition} Fact 2: RBO is RO with a surcharge and a refund
# With $\bar\lambda = \max(0, \max_{ij}(c_{ij} - \rho_i))$,
#
# $$
# Q_{RBO}(S; \rho) = Q_{RO}(S; \rho + \bar\lambda) - \bar\lambda\, \sigma(S).
# $$
# :::
#
# **Proof.** At penalties $\rho + \bar\lambda$, Proposition 3 applies, so RO has an optimum in $\phi$. On $\phi$ the surcharge adds the constant $\bar\lambda\,\sigma(S)$, by Fact 1. ∎
#
# In other words, $\bar\lambda$ is a valid multiplier for the row $\sum_i u_i \le \sigma(S)$. The subproblem becomes RO's: maximise the dual of one linear program, with a binary for each site. The refund needs only one more continuous variable, because $-\sigma$ is concave and the adversary maximises.
#
# ## Bounds from one linear program: `screen`
#
# :::{admonition} Fact 3: one solution bounds every survivor set from below
# Take any $\lambda \ge 0$ (zero for RO) and prices $\pi_i \le \rho_i + \lambda$. Let $v_j$ be the greatest value of $\sum_i (\pi_i - c_{ij})\, x_i$ with $\sum_i x_i \le K_j$ and $0 \le x_i \le d_i$. Then for **all** $S$,
#
# $$
# Q(S) \ge d^\top \pi - \sum_{j \in S} v_j - \lambda\, \sigma(S).
# $$
# :::
#
# **Proof.** Add $\pi_i$ times (1d) and $\lambda(\sum_i u_i - \sigma(S))$ to the cost, and drop those rows. The terms in $u$ are not negative. What is left splits by site, and site $j$ can lower it by at most $v_j$. ∎
#
# Think of $v_j$ as the profit that site $j$ would make at prices $\pi$. A sort finds it. With the dual prices of one scenario, the bound is exact there. We call it a *cut*.
#
# :::{admonition} Fact 4: one solution bounds further failures from above
# Let $x$ be optimal for $S$, and $w_j = \sum_i x_{ij} (a_i - c_{ij})$. Then $Q(S \setminus R) \le Q(S) + \sum_{j \in R} w_j$. Here $a_i = \rho_i$, except under RBO with $C(S) > D$, where $a_i = \max(\rho_i, \max_{k \in S} c_{ik})$.
# :::
#
# **Proof.** Keep the shipments of the surviving sites, and leave the rest unmet, at $\rho_i$ a unit. RO allows that. So does RBO if $C(S) \le D$, since the survivors are still full. Otherwise reroute the displaced units until everyone is served or every site is full. No unit then costs more than $a_i$. ∎
#
# The code lowers $a_i$ further when a customer's nearest sites have enough spare room to absorb any allowed failure. A depth-first search over failures, largest $w_j$ first, prunes with this bound and finds a design's exact worst case. That search is `evaluate`.
#
# **Screening** puts the two bounds together:
#
# 1. Store the best cut for each of the $2^{|F|}$ survivor sets in one array.
# 2. Replace each entry by the maximum over losing one more site, $\Gamma$ times. With the fixed costs, this bounds every design from below.
# 3. Find the exact worst case of the most promising designs, and add their cuts.
# 4. Discard each design whose bound reaches the best cost so far. Repeat until none is left.
#
# Cuts and linear programs do not depend on $\Gamma$, so a sweep shares them.

# %%
sites = min(facilities, 22)
result = rbo.solve(
    rbo.paper_instance(sites, customers, seed), gamma, method="screen"
)

# %% tags=["remove-input"]
history = result.history[["lower_bound", "upper_bound"]]
page.table(
    "screening",
    history.set_axis(["Lower bound", "Upper bound"], axis=1).rename_axis(
        "Round"
    ),
    f"Screening settles all {2**sites:,} designs. Rounds needed: {len(history)}.",
)

# %% [markdown]
# ## The benchmark
#
# Each solve below ran alone, from scratch, in a new process. The benchmark fails if an answer misses a known optimum, or if one method's bound exceeds another's cost. Seconds depend on the machine; the ratios travel better.

# %% tags=["remove-input"]
record = Record(DATA / "recorded" / "speed.jsonl")
runs = record.table()
part = dict(iter(runs.groupby("part")))
cells = part["table3"].groupby("method").seconds.sum()
peers, small = (part[name].set_index("method") for name in ("peers", "small"))
rows = [
    (
        "The 15 cells of Table 3, exactly",
        cells["screen"],
        "compact C&CG-BO-DDU",
        cells["ccg-ddu"],
    ),
    (
        "RO at 20 × 30, Γ = 2",
        peers.seconds["screen"],
        "every scenario, in Pyomo",
        peers.seconds["pyomo"],
    ),
    (
        "RO at 20 × 30, Γ = 2",
        peers.seconds["screen"],
        "every scenario, in RSOME",
        peers.seconds["rsome"],
    ),
]
versus = pd.DataFrame(
    rows, columns=["Task", "screen (s)", "Against", "Its time (s)"]
)
versus["Ratio"] = versus["Its time (s)"] / versus["screen (s)"]
page.table(
    "benchmark",
    versus,
    provenance(record.about),
    {"Ratio": "{:,.0f} ×", "screen (s)": "{:.3f}", "Its time (s)": "{:.1f}"},
)
few, many = (
    part["customers"][part["customers"].instance.str.startswith(size)]
    for size in ("16x200 ", "16x2000 ")
)
say(
    "The enumerated models run on HiGHS, and leave out every scenario and route that RO cannot need. In the same run:\n\n"
    f"- A 6 × 40 sweep over Γ = 0 to 6 and both models takes {1000 * small.seconds['sweep']:.0f} ms.\n"
    f"- `rbo-flp solve` on the default instance takes {small.seconds['command']:.2f} s, start-up included.\n"
    f"- Screening 24 × 40 at Γ = 3 takes {small.seconds['screen']:.1f} s and {small.peak_mb['screen']:,.0f} MB.\n"
    f"- With 16 sites, going from 200 to 2,000 customers multiplies the time by {many.seconds.sum() / few.seconds.sum():.1f}, "
    f"and the memory that solving adds by {many.added_mb.sum() / few.added_mb.sum():.1f} (three seeds; the number of linear programs varies widely between draws)."
)

# %% [markdown]
# ## Fifty and a hundred sites: `branch-cut`
#
# The array doubles with each site, so `screen` stops at 24. Past 20, `auto` uses a search tree instead. It rests on one more step.
#
# :::{admonition} Fact 5: one cut covers every scenario
# Under RO, the worst second stage of a design $y$ costs at least $d^\top \pi - v^\top y + T(y)$, where $T(y)$ is the sum of the $\Gamma$ largest $v_j$ among its open sites. List the sites in any order, and let $t_j$ be the rise in $T$ when $j$ joins those before it. Then $T(y) \ge t^\top y$ for every design.
# :::
#
# **Proof.** The first part is Fact 3, with the $\Gamma$ most profitable sites failed. For the second, add the open sites of $y$ in the same order. Each now joins a smaller set, so it raises $T$ by at least $t_j$: $T$ is *submodular*. ∎
#
# The result is a linear inequality in $y$ alone. Each node of the tree solves a small linear program over such rows, and makes new ones by ordering the sites by their fractional $y_j$. It branches on the number of open sites, or on one site. Rounding and local search supply designs, and Fact 4 proves their worst cases.
#
# Under RBO, the refund $\lambda\,\sigma(S)$ is not linear in $y$. So the tree first splits the designs by their capacity and their number of sites. Within each part, a chord lies above the convex $\sigma$ and keeps the cuts linear and valid. With equal capacities the chord is exact.

# %% tags=["remove-input"]
scaling = part["sites"].assign(
    sites=lambda t: t.instance.str.split("x").str[0].astype(int)
)
top, bottom = style.panels(2, height=5.2, sharex=True)
looks = {
    "screen": ("s:", style.GREEN),
    "branch-cut": ("o-", "black"),
    "ccg-ddu": ("^--", style.GREY),
}
for name, (line, colour) in looks.items():
    rows = scaling[scaling.method == name]
    top.plot(rows.sites, rows.seconds, line, color=colour, label=name)
    bottom.plot(rows.sites, 100 * rows.gap, line, color=colour)
top.set(yscale="log", ylabel="time (s)")
top.yaxis.set_major_formatter("{x:g}")
top.legend(frameon=False)
bottom.set_yscale("symlog", linthresh=0.1)
bottom.yaxis.set_major_formatter("{x:g}")
bottom.set(xlabel="candidate sites", ylabel="proven gap (%)", ylim=(-0.01, 120))
last = scaling[scaling.sites == scaling.sites.max()].set_index("method")
page.figure(
    "scaling",
    top,
    scaling[["sites", "method", "seconds", "gap", "status"]],
    alt="Solve time and proven gap against the number of sites, for three methods.",
    caption=f"RBO with 100 customers at Γ = 2, stopping at 0.1% or after {scaling.time_limit.max():g} s. At {scaling.sites.max()} sites, `branch-cut` proves a gap of {last.gap['branch-cut']:.2%}, and compact C&CG {last.gap['ccg-ddu']:.0%}. From the same recorded run.",
)

# %% tags=["remove-input"]
large = part["large"].assign(
    family=lambda t: t.instance.str.replace(r" seed \d+", "", regex=True)
)
rows = []
for (family, model), group in large.groupby(["family", "model"], sort=False):
    row = {
        "Instances": f"{family}, {model.upper()}",
        "Γ": ", ".join(map(str, sorted(set(group.gamma)))),
    }
    row["Goal"] = (
        f"{group.target_gap.max():.1%}\nin {group.time_limit.max():g} s"
    )
    for name, label in (("auto", "branch-cut"), ("ccg-ddu", "compact C&CG")):
        own = group[group.method == name]
        row[label] = (
            f"{(own.status == 'optimal').sum()} of {len(own)} met\nat worst {own.gap.max():.2%}, {own.seconds.max():.1f} s"
        )
    rows.append(row)
page.table(
    "large",
    pd.DataFrame(rows),
    "Each solve stops at its goal. *capitals* makes each of the 49 a site and a customer; 30 × 60 has three seeds; cap101 and cap131 are from Beasley's OR-Library, with a penalty of 200. From the same recorded run.",
    data=large,
)
overrun = (runs.seconds - runs.time_limit).max()
say(
    f"`branch-cut` used at most {large[large.method == 'auto'].peak_mb.max():,.0f} MB here. No solve passed its time limit by more than {max(0, overrun):.1f} s."
)

# %% [markdown]
# **Limits.** These instances are mostly short of capacity, like the paper's. The hard case is a design with many sites, a large $\Gamma$, and capacity just above the demand. Fact 4 is weak there, so one worst case can take thousands of linear programs. Past about 30 sites, set a time limit and read the gap. The design that comes back always has a proven worst case, though after a very short limit it may be a poor one.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The refund by hand
# :label: speed-refund
#
# For the Near and Far case of {doc}`the propositions <propositions>`, let Near fail. Check Fact 2.
# ```
#
# ```{solution-start} speed-refund
# :class: dropdown
# ```
#
# $\bar\lambda = 4 - 3 = 1$ and $\sigma = 5$. At a penalty of 4, RO pays $40$. Less the refund, that is $35 = 5 \times 4 + 5 \times 3$.

# %%
pair = toys.near_and_far()
raised = pair.replace(penalty=pair.penalty + surcharge(pair))
as_ro, as_rbo = (
    rbo.evaluate(raised, ["Far"], 0, model="ro"),
    rbo.evaluate(pair, ["Far"], 0),
)
(
    as_ro.total_cost - surcharge(pair) * as_rbo.unmet - as_ro.fixed_cost,
    as_rbo.total_cost - as_rbo.fixed_cost,
)

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} How good is one cut?
# :label: speed-cut
#
# Take the prices of the three-site example when only A works. Compare the cut with the true $Q_{RO}(S)$ for all eight sets.
# ```
#
# ```{solution-start} speed-cut
# :class: dropdown
# ```

# %%
from itertools import product

import numpy as np

Q = Recourse(toys.three_sites(), "ro")
constant, profit, _ = cut_from_prices(
    Q, Q(np.array([True, False, False])).price
)
for alive in map(np.array, product([False, True], repeat=3)):
    print(
        f"{alive.astype(int)}: {constant - profit @ alive:5.1f} ≤ {Q(alive).cost:5.1f}"
    )

# %% [markdown]
# ```{solution-end}
# ```
