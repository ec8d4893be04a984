# %% [markdown]
# # Why it takes seconds
#
# {term}`C&CG` is a general method: it hands two integer programmes to a solver, again and again, and knows nothing about shipping. The package's default methods know more. They are not in the paper, but are built from classical parts.
#
# We take the problem from the inside out: the cost of one scenario, the worst scenario of one design, and the best design. As before, $S$ is the set of open sites that survive, $Q(S)$ the second-stage cost, and $\sigma(S)$ the least demand that must go unmet. We assume that every route exists, until {doc}`the next chapter <missing_routes>`.

# %%
import numpy as np
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("speed")

# %% tags=["parameters"]
facilities = 16  # of the instance that is screened live; at most 22 are used
customers = 40
seed = book.SEED
gamma = 2

# %% [markdown]
# ## One scenario: shortest paths
#
# RBO's cost is RO's {ref}`with a surcharge, less a refund <surcharge-proof>`. So under either model, $Q(S)$ comes from a transportation problem. An LP solver would see a variable for every route. We use *successive shortest paths* {cite:p}`ahuja1993` on the sites alone, and they are few.
#
# Treat unmet demand as one more site, which has no limit and charges the penalty. Give each site a price $\mu_j$, at first zero, and send every customer to the site where $c_{ij} + \mu_j$ is least. Some sites now hold too much.
#
# To move one unit from site $a$ to site $b$, we pick the customer of $a$ who minds least. That costs the least $c_{ib} - c_{ia}$ among them. If $b$ is full, one of its customers must move on in turn. So the cheapest way to unload a site is a shortest path, from there to any site with room. Dijkstra's method finds it, by settling the sites in order of distance plus price.
#
# We push as much as fits along that path. Prices then rise at *every site that the search settled*, on the path or not: $\mu_b$ becomes the length of the path, less the distance to $b$. That leaves every customer at its best site. If prices rose only along the path, a customer there could come to prefer a full site beside it.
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
# So we fail one site at a time, depth first and largest $w_j$ first, and turn back wherever the bound cannot beat the worst case so far. The code lowers $a_i$ when a customer's nearest sites have enough room to absorb any allowed failure. It also notes that two failures simply add up when their reroutings touch no common site. This search is `evaluate`.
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
# Think of $v_j$ as the profit that site $j$ would make if customers paid $\pi$: it serves the best margins first, until it is full. With the dual prices of one scenario, the bound is exact in that scenario. This {term}`cut` is the optimality cut of *Benders decomposition* {cite:p}`benders1962`. What is special here is that one cut serves every scenario, since a failed site looks just like a closed one.
#
# **Screening** puts the two bounds together:
#
# 1. Store the best cut for each of the $2^{|F|}$ survivor sets in one array.
# 2. Replace each entry by the maximum over losing one more site, $\Gamma$ times. With the fixed costs, this bounds every design from below.
# 3. Find the exact worst case of the most promising designs, and add their cuts.
# 4. Discard each design whose bound reaches the best cost so far. Repeat until none is left.

# %%
sites = min(facilities, 22)
instance = rbo.paper_instance(sites, customers, seed)
history = rbo.solve(instance, gamma, method="screen").history

# %% tags=["remove-input"]
heads = {"lower_bound": "Lower bound", "upper_bound": "Upper bound"}
page.table(
    "screening",
    history[list(heads)].rename(columns=heads).rename_axis("Round"),
    f"Screening settles all {2**sites:,} designs "
    f"in {book.counted(len(history), 'round')}.",
)

# %% [markdown]
# Cuts do not depend on $\Gamma$, so a sweep shares them.
#
# ### How fast is it?
#
# The chapter on Table 3 {doc}`times screening <table3>` against C&CG, in our compact formulation and in our reconstruction of the paper's. Here the rival is what a user would write for RO: one integer programme, for HiGHS, with all the scenarios and routes that RO can need.
#
# The timings on this page come from a record, whose parts may have been measured on different days. Each solve ran alone, in a new process, with the solver compiled beforehand. The benchmark fails if an answer misses a known optimum, or if one method's bound exceeds another's cost. Seconds depend on the machine; ratios travel better.

# %%
runs, about = book.recorded("speed")
runs["network"] = runs.instance.str.split(" seed ").str[0]
part = dict(iter(runs.groupby("part")))

# %% tags=["remove-input"]
names = {"screen": "screen", "pyomo": "Pyomo", "rsome": "RSOME"}
peers = part["peers"].set_index("method").seconds.rename(names)
versus = pd.DataFrame({"Seconds": peers, "Ratio": peers / peers["screen"]})
dates = book.listed(sorted(set(runs.date)))
book.say(book.provenance(about | {"date": dates}))
page.table(
    "benchmark",
    versus.rename_axis("Solved with"),
    "RO at 20 × 30 and Γ = 2.",
    {"Ratio": "{:,.0f} ×"},
)
small = part["small"].set_index("method")
seconds, memory = small.seconds, small.peak_mb["screen"]
by_size = part["customers"].groupby("network").seconds.sum()
growth = by_size["16x2000"] / by_size["16x200"]
book.say(
    "- A 6 × 40 sweep over Γ = 0 to 6 and both models takes "
    f"{1000 * seconds['sweep']:.0f} ms.\n"
    "- `rbo-flp solve` on the default instance takes "
    f"{seconds['command']:.1f} s, with start-up.\n"
    f"- Screening 24 × 40 at Γ = 3 takes {seconds['screen']:.1f} s and "
    f"{memory:,.0f} MB.\n"
    "- With 16 sites, going from 200 to 2,000 customers multiplies the time "
    f"by {growth:.1f}, over three draws."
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
# **Proof.** The first part is the cut, with those $\Gamma$ sites failed. For the second, add the open sites of $y$ in the same order. Each now joins a smaller set, so it raises $T$ by at least $t_j$. ∎
#
# A function with such diminishing returns is *submodular*, and the row is a *submodular cut*, a relative of those with which {cite:t}`nemhauser1981` maximise such functions. It is linear in $y$. Each node solves a small LP over such rows, with $y$ allowed to be fractional, and makes new rows by listing the sites in order of $y_j$. Under RBO the refund $\lambda\,\sigma(S)$ is not linear in $y$. So the tree first splits the designs by their capacity, and within each part a chord above $\sigma$ stands in for it.
#
# ### Where the bound is weak
#
# The LP has a trick that no planner has. In place of three sites near a city, it opens thirty, each to a tenth. An adversary who can fail three sites then removes only a tenth of the supply there. Branching on single sites hardly helps, since the LP moves to the site next door.
#
# So the tree also branches on *how many* sites open in a cluster of neighbours. On one side, more than $\Gamma$ of them open, and the LP must pay for those. On the other side at most $\Gamma$ do. Whichever they are, the adversary can fail them all, so we may strike the whole cluster from the cut. If at most $2\Gamma$ open, it can fail each with a chance of one half, and the worst case is at least the average.
#
# ### Good designs
#
# On a second core, simulated annealing opens, closes and swaps sites, guided by the LP's fractions. A quick adversary judges each design: it tries the disruptions that hurt similar designs, and then the first steps of the exact search. A design that still seems the best gets the full search. The cores trade results after counted amounts of work, never by the clock, so a run that finishes gives the same answer every time.
#
# If time runs out, you get the best design with a proven worst case, and the {term}`gap`. A more promising design whose proof did not finish is shown beside it, with the range of its cost.
#
# From here on the rival is `ccg-ddu`: C&CG in our compact formulation, not in the paper's.

# %% tags=["remove-input"]
scaling = part["sites"].copy()
scaling["sites"] = scaling.network.str.split("x").str[0].astype(int)
scaling = scaling.sort_values("sites")
top, bottom = book.panels(2, height=5.2, sharex=True)
looks = {
    "screen": ("s:", book.GREEN),
    "branch-cut": ("o-", "black"),
    "ccg-ddu": ("^--", book.GREY),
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
page.figure(
    "scaling",
    top,
    scaling[["sites", "method", "seconds", "gap", "status", "date"]],
    alt="Solve time and proven gap against the number of sites, by method.",
    caption="RBO on the paper's recipe, with 100 customers at Γ = 2. A run "
    f"stops at a gap of {scaling.target_gap.max():.1%}. One that is cut off, "
    f"after {scaling.time_limit.max():g} s, has no time to show.",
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
# Compact C&CG gets the same minute, on each of two free solvers.

# %% tags=["remove-input"]
large = part["large"].sort_values(["network", "method", "solver"])
ours, theirs = large[large.method == "auto"], large[large.method != "auto"]
labels = large.solver.map({"highs": "C&CG, HiGHS", "scip": "C&CG, SCIP"})
labels[ours.index] = "branch-cut"
traces = pd.concat(
    pd.DataFrame(run.trace, columns=["seconds", "lower", "upper"]).assign(
        network=f"{run.network}\n{run.size}", method=label, date=run.date
    )
    for run, label in zip(large.itertuples(), labels)
)
traces["gap"] = 1 - traces.lower / traces.upper
goal, limit = large.target_gap.max(), large.time_limit.max()
page.figure(
    "gaps",
    book.plot_gaps(traces, least=goal),
    traces,
    alt="The proven gap against time on seven networks, for branch-cut and "
    "for compact C&CG on two solvers.",
    caption="RBO at Γ = 3; sizes are sites × customers. A run stops at a gap "
    f"of {goal:.1%}, or after {limit:g} s. C&CG is left with gaps of "
    f"{theirs.gap.min():.0%} to {theirs.gap.max():.0%}.",
)
early = traces.query("method == 'branch-cut' and seconds <= 5")
best = traces.groupby("network").upper.min()
excess = early.groupby("network").upper.min() / best - 1
book.say(
    f"After five seconds, the tree's design costs at most {excess.max():.1%} "
    "more than the best that any of these runs finds."
)

# %% [markdown]
# More failures make both the bound and the proofs harder. The table shows the gap that was proven, and the time if the run reached its goal.

# %% tags=["remove-input"]
shown = runs.query(
    "method == 'auto' and part in ('gammas', 'large', 'again', 'weight')"
).drop(columns="trace")
variant = shown.part.map({"again": ", RO", "weight": ", weight 0.8"}).fillna("")
case = "Γ = " + shown.gamma.astype(str) + variant
time = shown.seconds.map(" in {:.1f} s".format)
text = shown.gap.map("{:.1%}".format) + time.where(
    shown.status == "optimal", ""
)
page.table(
    "large",
    text.set_axis([shown.network.rename("Network"), case]).unstack(),
    f"`branch-cut` under RBO, for at most {limit:g} s, with a goal of "
    f"{goal:.1%}. The RO column is on a second draw, and has looser goals for "
    "the harder networks.",
    data=shown,
)

# %% [markdown]
# Here are some networks with rules, and some very large ones, all under RBO at $\Gamma = 2$. The last is as large as the package accepts.

# %% tags=["remove-input"]
more = pd.concat([part["rules"], part["huge"]]).drop(columns="trace")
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
tree = runs[runs.method.isin(["auto", "branch-cut"])]
overrun = max(0, (tree.seconds - tree.time_limit).max())
page.table(
    "rules-and-size",
    pd.DataFrame(table),
    f"With a rule, the goal is a gap of {part['rules'].target_gap.max():.0%}. "
    f"In the whole record, `branch-cut` uses at most {tree.peak_mb.max():,.0f} "
    f"MB, and passes its time limit by at most {overrun:.1f} s.",
    {"Gap": "{:.1%}", "MB": "{:,.0f}"},
    data=more,
)

# %% [markdown]
# Past about 30 sites, set a time limit and read the gap. The gap says how much better a design *could* be, and the design is usually closer to the best than that. Two things are hard. Many similar sites give the LP its trick, and the bound rises slowly. And a design with many full sites is slow to prove at a large $\Gamma$, because any failure there disturbs the whole network.
#
# ## A weight, other operators and events
#
# The package also takes {doc}`questions that the paper does not ask <operators>`. A weight on the {term}`normal year` changes little: that year is one more scenario, so every cut bounds both terms of the objective. RO's operator could ship as any other does, so RO's cuts bound every operator's cost from below. With {term}`events <event>`, screening loses one more event in place of one more site. But in these two cases the failures are listed, not pruned, and `branch-cut` does not apply: networks too large to screen go to C&CG, where it can model the operator.
#
# (speed-published)=
# ## A check against other people's results
#
# Our tests compare these methods with brute force, but we wrote both. For an outside check we use the instances of {cite:t}`cheng2021`, which are RO without capacities at $\Gamma = 2$ to $4$, and the bounds in Henri Lefebvre's public logs of C&CG on them {cite:p}`lefebvre`. The logs print six digits, and we allow for that.

# %%
published, made = book.recorded("published")
published["agrees"] = published.total_cost.between(
    published.lower * (1 - 5e-6), published.upper * (1 + 5e-6)
)
published["solved"] = published.status == "optimal"

# %% tags=["remove-input"]
groups = published.groupby(published.sites.rename("Sites"))
counts = {
    "Cases": groups.size(),
    "Proven there": groups.proven.sum(),
    "Proven here": groups.solved.sum(),
    "Within their bounds": groups.agrees.sum(),
    "Our longest (s)": groups.seconds.max().astype(float),
}
page.table(
    "published",
    pd.DataFrame(counts),
    f"Our cost lies within their bounds in {published.agrees.sum()} of "
    f"{len(published)} cases. {book.provenance(made)}",
    data=published,
)

# %% [markdown]
# The logs are work in progress, not a refereed table. We leave out one of their fifteen methods, which plain enumeration contradicts in six cases. Where their runs stopped unfinished, after one or three hours, the bounds can be wide and agreement says less. Nor is this a race: theirs is a general method, on another machine. And it checks RO alone. **Where RBO differs from RO, we know of no outside result to check it against.**
#
# ## Exercises
#
# The first two use the three-site example, under RO.

# %%
from itertools import product

toy = book.toy("three_sites")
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
