# %% [markdown]
# # Why it takes seconds
#
# {term}`C&CG` is a general method: it hands two integer programmes to a solver, again and again, and knows nothing about shipping. This chapter shows what is gained by knowing more. Its methods are the package's default, and they are not in the paper.
#
# The problem has three levels, and we take them from the inside out: the cost of one scenario, the worst scenario of one design, and the best design. Then we measure the result, on the paper's kind of network and on harder ones.
#
# As before, $S$ is the set of open sites that survive, $Q(S)$ the second-stage cost, and $\sigma(S)$ the least demand that must go unmet. We assume that every route exists; {doc}`the next chapter <missing_routes>` drops that.

# %% tags=["parameters"]
facilities = 16  # of the instance that is screened live
customers = 40
seed = 27
gamma = 2

# %% tags=["hide-input"]
import pandas as pd

from rbo_flp.book.figures.convergence import plot_gaps
from rbo_flp.book.prose.page import Page, say
from rbo_flp.book.prose.wording import listed, provenance
from rbo_flp.book.timings.records import Record
from rbo_flp.plots import style
from rbo_flp.resources import DATA

page = Page("speed")

# %% [markdown]
# ## One scenario: shortest paths
#
# RBO's cost is RO's {ref}`with a surcharge, less a refund <surcharge-proof>`. So under either model, $Q(S)$ comes from a transportation problem. An LP solver would see a variable for every route. We can work on the sites alone, and they are few.
#
# Treat unmet demand as one more site, which has no limit and charges the penalty. Give each site a price $\mu_j$, at first zero, and send every customer to the site where $c_{ij} + \mu_j$ is least. Some sites now hold too much.
#
# To move one unit from site $a$ to site $b$, we pick the customer of $a$ who minds least. That costs the least $c_{ib} - c_{ia}$ among them. If $b$ is full, one of its customers must move on in turn. So the cheapest way to unload a site is a shortest path, from there to any site with room. We push as much as fits along that path, and raise the prices of the sites that it passed, so that every customer is still at its best site.
#
# When no site holds too much, the flows are feasible, every customer pays the least that it can, and only full sites have a price. That is complementary slackness, so the flows are optimal.
#
# This has two merits beyond its speed. A failure is just a site whose capacity drops to zero, so we carry on from the flows that we have. And the search only adds and compares, so costs of very different sizes need no scaling.
#
# ## One design: pruning the failures
#
# A design with 30 sites can lose three of them in about four thousand ways. Most need not be tried.
#
# :::{admonition} One solution bounds further failures from above
# Let $x$ be optimal for $S$, and let $w_j = \sum_i x_{ij} (a_i - c_{ij})$. Then, for any set $R$ of further failures,
#
# $$
# Q(S \setminus R) \le Q(S) + \sum_{j \in R} w_j.
# $$
#
# Here $a_i = \rho_i$, except under RBO when $S$ has spare capacity. Then $a_i$ is the larger of $\rho_i$ and customer $i$'s dearest route from $S$.
# :::
#
# **Proof.** Keep the shipments of the surviving sites, and leave the rest unmet, at $\rho_i$ a unit. RO allows that. So does RBO if every site was full, since the survivors still are. Otherwise reroute the displaced units until everyone is served or every site is full. No unit then costs more than $a_i$. ∎
#
# So we fail one site at a time, depth first and largest $w_j$ first, and turn back wherever the bound cannot beat the worst case so far. The code lowers $a_i$ when a customer's nearest sites have enough room to absorb any allowed failure. It also notes that two failures simply add up when their reroutings touch no common site. This search is `evaluate`, and it proves every cost that the package reports.
#
# ## All designs at once: `screen`
#
# The prices of one scenario say something about every other.
#
# :::{admonition} One set of prices bounds every scenario from below
# Take any $\lambda \ge 0$ (zero for RO) and prices $\pi_i \le \rho_i + \lambda$. Let $v_j$ be the greatest value of $\sum_i (\pi_i - c_{ij})\, x_i$ with $\sum_i x_i \le K_j$ and $0 \le x_i \le d_i$. Then for **all** $S$,
#
# $$
# Q(S) \ge d^\top \pi - \sum_{j \in S} v_j - \lambda\, \sigma(S).
# $$
# :::
#
# **Proof.** Add $\pi_i$ times customer $i$'s demand row, and $\lambda(\sum_i u_i - \sigma(S))$, to the cost. Both are zero for any allocation that the operator may choose. Now drop those rows, which can only lower the minimum. The terms in $u$ are not negative. What is left splits by site, and site $j$ can lower it by at most $v_j$. ∎
#
# Think of $v_j$ as the profit that site $j$ would make if customers paid $\pi$: it serves the best margins first, until it is full. With the dual prices of one scenario, the bound is exact in that scenario. We call it a *cut*.
#
# **Screening** puts the two bounds together:
#
# 1. Store the best cut for each of the $2^{|F|}$ survivor sets in one array.
# 2. Replace each entry by the maximum over losing one more site, $\Gamma$ times. With the fixed costs, this bounds every design from below.
# 3. Find the exact worst case of the most promising designs, and add their cuts.
# 4. Discard each design whose bound reaches the best cost so far. Repeat until none is left.

# %%
import numpy as np

import rbo_flp as rbo

sites = min(facilities, 22)
instance = rbo.paper_instance(sites, customers, seed)
result = rbo.solve(instance, gamma, method="screen")

# %% tags=["remove-input"]
history = result.history[["lower_bound", "upper_bound"]]
history = history.set_axis(["Lower bound", "Upper bound"], axis=1)
page.table(
    "screening",
    history.rename_axis("Round"),
    f"Screening settles all {2**sites:,} designs. Rounds needed: {len(history)}.",
)

# %% [markdown]
# Cuts do not depend on $\Gamma$, so a sweep shares them.
#
# ### How fast is it?
#
# All timings on this page come from one recorded run of the benchmark. Each solve ran alone, from scratch, in a new process. The benchmark fails if an answer misses a known optimum, or if one method's bound exceeds another's cost. Seconds depend on the machine; the ratios travel better.

# %% tags=["remove-input"]
record = Record(DATA / "recorded" / "speed.jsonl")
runs = record.table()
runs["network"] = runs.instance.str.replace(r" seed \d+", "", regex=True)
part = dict(iter(runs.groupby("part")))
cells = part["table3"].groupby("method").seconds.sum()
peers, small = (part[name].set_index("method") for name in ("peers", "small"))
rivals = [
    ("Table 3's 15 cells", cells, "ccg-ddu", "compact C&CG"),
    ("RO at 20 × 30, Γ = 2", peers.seconds, "pyomo", "all scenarios, Pyomo"),
    ("RO at 20 × 30, Γ = 2", peers.seconds, "rsome", "all scenarios, RSOME"),
]
versus = pd.DataFrame(
    [(task, t["screen"], name, t[rival]) for task, t, rival, name in rivals],
    columns=["Task", "screen (s)", "Against", "Its time (s)"],
)
versus["Ratio"] = versus["Its time (s)"] / versus["screen (s)"]
page.table(
    "benchmark",
    versus,
    provenance(record.about),
    {"Ratio": "{:,.0f} ×", "screen (s)": "{:.2g}", "Its time (s)": "{:.1f}"},
)
by_size = part["customers"].groupby("network").seconds.sum()
say(
    "All are solved exactly. The rivals run on HiGHS, and those that list the scenarios leave out every scenario and route that RO cannot need. In the same run:\n\n"
    f"- A 6 × 40 sweep over Γ = 0 to 6 and both models takes {1000 * small.seconds['sweep']:.0f} ms.\n"
    f"- `rbo-flp solve` on the default instance takes {small.seconds['command']:.1f} s, nearly all of it start-up.\n"
    f"- Screening 24 × 40 at Γ = 3 takes {small.seconds['screen']:.1f} s and {small.peak_mb['screen']:,.0f} MB.\n"
    f"- With 16 sites, going from 200 to 2,000 customers multiplies the time by {by_size['16x2000'] / by_size['16x200']:.1f}, over three draws."
)

# %% [markdown]
# ## Hundreds of sites: `branch-cut`
#
# The array doubles with each site, so `screen` stops at 24. Past 20 sites the default is a search tree, whose nodes are sets of designs. It needs a lower bound for each node, and good designs to prune with.
#
# ### The bound
#
# A cut tells the adversary what to do: fail the open sites with the largest $v_j$.
#
# :::{admonition} One row covers every scenario
# Under RO, the worst second stage of a design $y$ costs at least $d^\top \pi - v^\top y + T(y)$, where $T(y)$ is the sum of the $\Gamma$ largest $v_j$ among its open sites. List the sites in any order, and let $t_j$ be the rise in $T$ when $j$ joins those before it. Then $T(y) \ge t^\top y$ for every design.
# :::
#
# **Proof.** The first part is the cut, with those $\Gamma$ sites failed. For the second, add the open sites of $y$ in the same order. Each now joins a smaller set, so it raises $T$ by at least $t_j$. (A function with such diminishing returns is called *submodular*.) ∎
#
# That is a linear inequality in $y$ alone. Each node solves a small LP over such rows, with $y$ allowed to be fractional, and makes new rows by listing the sites in order of $y_j$. Under RBO the refund $\lambda\,\sigma(S)$ is not linear in $y$. So the tree first splits the designs by their capacity, and within each part a chord above $\sigma$ stands in for it.
#
# ### Where the bound is weak
#
# The LP has a trick that no planner has. In place of three sites near a city, it opens thirty, each to a tenth. An adversary who can fail three sites then removes only a tenth of the supply there. Branching on single sites hardly helps, since the LP moves to the site next door.
#
# So the tree also branches on *how many* sites open in a cluster of neighbours. On one side, more than $\Gamma$ of them open, and the LP must pay for those. On the other side at most $\Gamma$ do. Whichever they are, the adversary can fail them all, so we may strike the whole cluster from the cut. If at most $2\Gamma$ open, it can fail each with a chance of one half, and the worst case is at least the average.
#
# ### Good designs
#
# On the second core, simulated annealing opens, closes and swaps sites, guided by the LP's fractions. It judges each design with a quick adversary, which tries the disruptions that hurt similar designs and then only the first steps of the exact search. A design that still seems the best gets the full search, and any disruption that this uncovers joins the quick adversary's list. The two cores trade results after counted amounts of work, and never by the clock, so a run that finishes gives the same answer every time.
#
# If time runs out, you get the best design with a proven worst case, and the gap. A more promising design whose proof did not finish is shown beside it, with the range that its cost must lie in.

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
    done = rows[rows.status == "optimal"]
    top.plot(done.sites, done.seconds, line, color=colour, label=name)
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
    caption=f"RBO on the paper's recipe, with 100 customers at Γ = 2. Each run stops at a gap of 0.1%, or is cut off after {scaling.time_limit.max():g} s; those cut off have no time to show. At {scaling.sites.max()} sites, `branch-cut` proves a gap of {last.gap['branch-cut']:.2%}, and compact C&CG {last.gap['ccg-ddu']:.0%}.",
)

# %% [markdown]
# ## Networks like planners'
#
# The paper's recipe makes easy networks: its sites are all of one size, and short of capacity. So the benchmark also draws seven kinds that are shaped like those that planners publish.
#
# - `suppliers`: hundreds of small sources for a handful of plants.
# - `regions`: a few warehouses without limits, and many postcodes.
# - `food-bank`: small, cheap sites, of which scores open, and a high penalty.
# - `tight`: unequal capacities, and a best design that holds barely more than the demand.
# - `cities`: every town is a site without a limit, and service is all but compulsory.
# - `cornuejols-50` and `cornuejols-100`: the recipe of {cite:t}`cornuejols1991`, with a penalty.
#
# The best that you could do without these methods is compact C&CG. We give it the same minute, on two free solvers.

# %% tags=["remove-input"]
large = part["large"]
ours, theirs = large[large.method == "auto"], large[large.method != "auto"]
names = {"highs": "C&CG, HiGHS", "scip": "C&CG, SCIP"}
large = large.assign(
    label=large.solver.map(names).where(large.method != "auto", "branch-cut")
)
columns = ["seconds", "lower", "upper"]
traces = pd.concat(
    pd.DataFrame(run.trace, columns=columns).assign(
        network=f"{run.network}\n{run.size}", method=run.label
    )
    for run in large.itertuples()
)
traces["gap"] = 1 - traces.lower / traces.upper
page.figure(
    "gaps",
    plot_gaps(traces, least=large.target_gap.max()),
    traces,
    alt="The proven gap against time on seven networks, for branch-cut and for compact C&CG on two solvers.",
    caption=f"RBO at Γ = 3; sizes are sites × customers. A run stops at a gap of {large.target_gap.max():.1%}, or after {large.time_limit.max():g} s. By then the gap of `branch-cut` is at most {ours.gap.max():.1%}, and that of C&CG is between {theirs.gap.min():.0%} and {theirs.gap.max():.0%}.",
)

# %% tags=["remove-input"]
own = traces[traces.method == "branch-cut"]
early = own[own.seconds <= 5].groupby("network").upper.min()
excess = early / traces.groupby("network").upper.min() - 1
say(
    f"Most of that time goes into the proof, and little into finding the design. After five seconds, the design of `branch-cut` costs at most {excess.max():.1%} more than the best that any of these runs finds."
)

# %% [markdown]
# More failures make both the bound and the proofs harder. The table shows the gap that was proven, and the time if the run reached its goal.

# %% tags=["remove-input"]
shown = pd.concat([part["gammas"], ours, part["again"]])
shown["case"] = "Γ = " + shown.gamma.astype(str)
shown.loc[shown.part == "again", "case"] += ", RO"
reached = shown.seconds.map(" in {:.1f} s".format)
shown["cell"] = shown.gap.map("{:.1%}".format) + reached.where(
    shown.status == "optimal", ""
)
grid = shown.pivot(index="network", columns="case", values="cell")
page.table(
    "large",
    grid.loc[ours.network].rename_axis("Network"),
    f"`branch-cut`, for at most {shown.time_limit.max():g} s. The RO column is on a second draw, and has looser goals for the harder networks. The others are RBO, with a goal of {ours.target_gap.max():.1%}.",
    data=shown.drop(columns=["trace", "case", "cell"]),
)

# %% [markdown]
# Here are some networks with rules, and some very large ones, all under RBO at $\Gamma = 2$.

# %% tags=["remove-input"]
more = pd.concat([part["rules"], part["huge"]])
rule = more.max_sites.map("at most {:g} sites".format, na_action="ignore")
routes = more.routes.map("{:g} routes each".format, na_action="ignore")
table = {
    "Network": more.network.replace("300x1000", "the paper's recipe"),
    "Size": more["size"],
    "Rule": rule.fillna(routes).fillna("none"),
    "Gap": more.gap,
    "Stopped": np.where(
        more.status == "optimal",
        more.seconds.map("goal met in {:.1f} s".format),
        more.time_limit.map("at the limit, {:g} s".format),
    ),
    "MB": more.peak_mb,
}
page.table(
    "rules-and-size",
    pd.DataFrame(table),
    f"With a rule, the goal is a gap of {part['rules'].target_gap.max():.0%}. The last network is as large as the package accepts.",
    {"Gap": "{:.1%}", "MB": "{:,.0f}"},
    data=more.drop(columns="trace"),
)
tree = runs[runs.method.isin(["auto", "branch-cut"])]
overrun = max(0, (tree.seconds - tree.time_limit).max())
wide = shown[shown.gap > 0.1].sort_values("network")
cases = wide.network + " at " + wide.case
say(
    f"No run of `branch-cut` used more than {tree.peak_mb.max():,.0f} MB, or passed its time limit by more than {overrun:.1f} s. "
    + (
        f"In the first table, a gap of over 10% is left on {listed(cases)}."
        if len(wide)
        else "In the first table, no gap is over 10%."
    )
)

# %% [markdown]
# **What this means for you.** Past about 30 sites, set a time limit and read the gap. The gap says how much better a design *could* be, and the design is usually closer to the best than that. Two things are hard. Many similar sites give the LP its trick, and the bound rises slowly. And a design with many full sites is slow to prove at a large $\Gamma$, because any failure there disturbs the whole network.
#
# ## Exercises
#
# The first two use the three-site example, under RO.

# %%
from itertools import product

from rbo_flp.book import toys

toy = toys.three_sites()
d, K, c, rho = toy.demand, toy.capacity, toy.cost, toy.penalty
names = np.array(toy.facility_ids)
survivor_sets = [np.array(s) for s in product([False, True], repeat=3)]


def second_stage(alive):
    return rbo.evaluate(toy, names[alive], 0, model="ro")


def true_cost(alive):
    result = second_stage(alive)
    return result.transport_cost + result.penalty_cost


# %% [markdown]
# ```{exercise} How good is one cut?
# :label: speed-cut
#
# Write `profit(price, j)`, which returns $v_j$. Then compare the cut for the prices $(4, 4, 7)$ with the true cost of all eight survivor sets. Where is it exact?
# ```


# %% tags=["blank", "remove-cell"]
def profit(price, j):
    return ...


# %% [markdown]
# ```{solution-start} speed-cut
# :class: dropdown
# ```
#
# The site serves the best margins first, until it is full or no margin is left.


# %%
def profit(price, j):
    margin, room, earned = price - c[:, j], K[j], 0.0
    for i in np.argsort(-margin):
        amount = min(room, d[i]) if margin[i] > 0 else 0
        earned, room = earned + amount * margin[i], room - amount
    return earned


price = np.array([4, 4, 7])
v = np.array([profit(price, j) for j in range(3)])
for alive in survivor_sets:
    cut, cost = d @ price - v @ alive, true_cost(alive)
    sign = "=" if np.isclose(cut, cost) else "<"
    print(f"{''.join(names[alive]) or 'none':4} {cut:4g} {sign} {cost:g}")

# %% [markdown]
# A cut is good near the scenario that its prices suit. It is poor where many sites work, because each of them claims the same customers.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert profit(rho, 0) is not ..., "Fill in profit."
assert np.isclose(profit(np.array([4, 2, 2]), 0), 12), (
    "A site should serve only the customers who pay more than their route."
)
for j in range(3):
    alone = true_cost(np.arange(3) == j)
    assert np.isclose(d @ rho - profit(rho, j), alone), (
        "At prices ρ, the cut is exact for a single site. Does yours stop "
        "when the site is full, and take the best margins first?"
    )

# %% [markdown]
# ```{exercise} Which failures can be skipped?
# :label: speed-loss
#
# Write `losses(alive)`, which returns the array of all $w_j$. The shipments are in `second_stage(alive).flows`. With all three sites open and $\Gamma = 1$, which failures must the search try?
# ```


# %% tags=["blank", "remove-cell"]
def losses(alive):
    return ...


# %% [markdown]
# ```{solution-start} speed-loss
# :class: dropdown
# ```


# %%
def losses(alive):
    w = np.zeros(3)
    for flow in second_stage(alive).flows.itertuples():
        i = toy.customer_ids.index(flow.customer)
        j = toy.facility_ids.index(flow.facility)
        w[j] += flow.quantity * (rho[i] - c[i, j])
    return w


everyone = np.ones(3, bool)
w, intact = losses(everyone), true_cost(everyone)
for j in np.argsort(-w):
    cost = true_cost(np.arange(3) != j)
    print(f"Without {names[j]}: {cost:g}, and the bound is {intact + w[j]:g}")

# %% [markdown]
# A failure can be skipped only if its bound is no higher than a cost already found. Here none is, because the bound leaves the displaced customers unserved while a neighbour has room for them. That is why the code looks for room nearby.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert losses(np.ones(3, bool)) is not ..., "Fill in losses."
for j in range(3):
    only = np.arange(3) == j
    assert np.allclose(losses(only), only * (d @ rho - true_cost(only))), (
        "With one site, the bound should be exact: all its demand goes unmet."
    )

# %% [markdown]
# ```{exercise} The LP's trick
# :label: speed-cluster
#
# One customer needs one unit, and the penalty is 100. There are $n$ sites without limits, each costs 1 to open, and shipping is free. Let $\Gamma = 1$, and list all $n$ scenarios in one model, with $x_j \le y_j$ for each site that works. What is the optimum? What does the LP relaxation give? And what is the bound after one branch, on whether at most one site opens?
# ```
#
# ```{solution} speed-cluster
# :class: dropdown
#
# Two sites must open, at a cost of 2. The LP sets every $y_j$ to $1/(n-1)$, so that any $n - 1$ sites add up to a whole one. It pays $n/(n-1)$, which falls towards 1 as the sites grow in number. If at most one site opens, the adversary can fail it whichever it is, and that side costs at least 100. On the other side $\sum_j y_j \ge 2$, and the LP pays 2. One branch has closed the gap.
# ```
