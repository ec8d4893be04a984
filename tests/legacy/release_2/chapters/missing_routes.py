# %% [markdown]
# # When the paper's machinery is needed
#
# The paper lets every site serve every customer. That makes its {term}`follower` easy to predict: it serves everyone, or else it fills every working site. So the {term}`KKT conditions`, with a binary for every route, are more than the model needs. One binary for that either/or does the same job, as {ref}`the compact forms <compact-forms>` showed.
#
# Real networks are not like that. An ambulance must arrive in time, a cold chain has a range, and a supplier is certified for some plants only. Some routes do not exist. This chapter shows that the shortcut then gives wrong answers, and that the paper's master problem needs no change. On the way, one of the paper's propositions fails.

# %% tags=["parameters"]
# All of these are for the last section, at the paper's size.
facilities = 6
customers = 40
seed = 27
gamma = 2
nearest = 2  # each customer keeps this many routes

# %% tags=["hide-input"]

import pandas as pd
from rbo_flp.plots import style
from rbo_flp.publish.page import Page

page = Page("missing_routes")

# %%
from itertools import combinations
from math import inf

import numpy as np
import pyomo.environ as pyo
import rbo_flp as rbo
from rbo_flp.publish.page import say  # shows text as prose
from rbo_flp.publish.text import listed

# %% [markdown]
# ## A network with gaps
#
# Three sites serve three customers. Only five of the nine routes exist, so the unit costs $c_{ij}$ are a dictionary with five keys. Every site costs 3 to open, and the {term}`penalty` is 5 a unit, which is more than any route costs.

# %%
K = {"A": 5, "B": 5, "C": 10}  # capacities
d = {1: 5, 2: 5, 3: 4}  # demands
c = {(1, "A"): 4, (2, "A"): 1, (2, "B"): 4, (3, "B"): 2, (3, "C"): 1}
f, rho = 3, 5

# %% tags=["remove-input"]
ax = style.panels(height=2.6)[0]
place = {j: (k + 0.5, 1) for k, j in enumerate(K)}
place |= {i: (k, 0) for k, i in enumerate(d)}
white = {"facecolor": "white", "edgecolor": "none"}
for (i, j), unit_cost in c.items():
    ax.plot(*zip(place[i], place[j]), color=style.GREY, zorder=1)
    middle = np.mean([place[i], place[j]], axis=0)
    ax.text(*middle, unit_cost, ha="center", va="center", bbox=white)
for name, (x, y) in place.items():
    shape, colour = ("s", style.GREEN) if y else ("o", style.YELLOW)
    ax.plot(x, y, shape, color=colour, ms=24)
    ax.text(x, y, name, ha="center", va="center", weight="bold")
    note = f"capacity {K[name]}" if y else f"demand {d[name]}"
    ax.text(x, 1.25 if y else -0.27, note, ha="center", va="center")
ax.set(xlim=(-0.4, 2.9), ylim=(-0.4, 1.4))
ax.axis("off")
page.figure(
    "toy",
    ax,
    None,
    alt="A zigzag of five routes: customer 1 to site A, A to customer 2, 2 to site B, B to customer 3, and 3 to site C.",
    caption="Sites are squares, customers are circles, and each route shows its unit cost. Only A reaches customer 1, and C reaches only customer 3.",
)

# %% [markdown]
# In the package, a missing route is a cost of `inf`. {doc}`../book/file-formats` shows how to write one in a file.

# %%
toy = rbo.Instance(
    fixed_cost=f,
    capacity=list(K.values()),
    demand=list(d.values()),
    penalty=rho,
    cost=[[c.get((i, j), inf) for j in K] for i in d],
    facility_ids=K,
    customer_ids=d,
)

# %% [markdown]
# Open everything, and let A fail. B and C can still ship 15 units, and demand is only 14. The closed form for the unmet demand, $\max(0,\, \text{demand} - \text{capacity})$, says that everyone is served. But no working site reaches customer 1.

# %%
lost_a = rbo.evaluate(toy, ["A", "B", "C"], fail=["A"])
say(f"The operator serves {lost_a.served:g} of {toy.total_demand:g} units.")

# %% [markdown]
# Some demand goes unmet *while a site has room*. Neither half of the either/or is true.
#
# ## The shortcut picks the wrong design
#
# Let us see what that does to the {term}`master problem`. The allocation is the paper's (1c) and (1d), with a variable only where there is a route. `sites` are those that have not failed.


# %%
def add_allocation(b, y, sites):
    b.x = pyo.Var([(i, j) for i, j in c if j in sites], bounds=(0, None))
    b.u = pyo.Var(list(d), bounds=(0, None))
    b.spare = pyo.Var(sites, bounds=(0, None))
    b.rows = pyo.ConstraintList()
    for j in sites:
        shipped = sum(b.x[i, j] for i in d if (i, j) in c)
        b.rows.add(shipped + b.spare[j] == K[j] * y[j])
    for i in d:
        received = sum(b.x[i, j] for j in sites if (i, j) in c)
        b.rows.add(received + b.u[i] == d[i])


# %% [markdown]
# With $\Gamma = 1$ there are only four {term}`scenarios <scenario>`, so the master can hold them all, and is then the whole problem. The rows that make the follower optimal are left to a function, `add_follower`, so that we can try several.


# %%
def master(add_follower):
    m = pyo.ConcreteModel()
    m.y = pyo.Var(list(K), within=pyo.Binary)
    m.eta = pyo.Var()
    m.objective = pyo.Objective(expr=m.eta)
    fixed = f * sum(m.y.values())
    m.scenario = pyo.Block(["none", *K])
    for failed, b in m.scenario.items():
        sites = [j for j in K if j != failed]
        add_allocation(b, m.y, sites)
        shipping = sum(c[route] * b.x[route] for route in b.x)
        b.rows.add(m.eta >= fixed + shipping + rho * sum(b.u.values()))
        add_follower(b, m.y, sites)
    return m


# %%
def solve(m):
    pyo.SolverFactory("highs").solve(m)
    design = [j for j in K if m.y[j].value > 0.5]
    say(f"Open {listed(design)}, at a cost of {pyo.value(m.objective):.2f}.")


# %% [markdown]
# First the shortcut. Its one binary chooses between no unmet demand and no spare capacity.


# %%
def either_or(b, y, sites):
    b.short = pyo.Var(within=pyo.Binary)
    b.rows.add(sum(b.u.values()) <= sum(d.values()) * b.short)
    b.rows.add(sum(b.spare.values()) <= sum(K.values()) * (1 - b.short))


solve(master(either_or))

# %% [markdown]
# Now the paper's way. {doc}`build_follower` derives the follower's KKT conditions, with a multiplier $\alpha_i$ for each customer and $\beta_j$ for each site. That derivation never asks which routes exist. Writing $r_j$ for spare capacity, and $p \perp q$ for two non-negative numbers of which one must be zero, they are
#
# $$
# \begin{aligned}
# x_{ij} &\perp \beta_j - \alpha_i && \text{for each route,} \\
# u_i &\perp 1 - \alpha_i && \text{for each customer,} \\
# r_j &\perp \beta_j && \text{for each site.}
# \end{aligned}
# $$
#
# Each $\perp$ takes one binary. The multipliers still lie between 0 and 1, as the next section explains, so their {term}`big-M` is 1.


# %%
def kkt(b, y, sites):
    b.alpha = pyo.Var(list(d), bounds=(0, 1))
    b.beta = pyo.Var(sites, bounds=(0, 1))
    pairs = [(b.x[i, j], d[i], b.beta[j] - b.alpha[i]) for i, j in b.x]
    pairs += [(b.u[i], d[i], 1 - b.alpha[i]) for i in d]
    pairs += [(b.spare[j], K[j], b.beta[j]) for j in sites]
    b.z = pyo.Var(range(len(pairs)), within=pyo.Binary)
    for z, (primal, big_m, dual) in zip(b.z.values(), pairs):
        b.rows.add(primal <= big_m * z)
        b.rows.add(dual >= 0)
        b.rows.add(dual <= 1 - z)


solve(master(kkt))

# %%
best = rbo.solve(toy, gamma=1)
say(f"The package opens {listed(best.open)}, at {best.total_cost:.2f}.")

# %% [markdown]
# The shortcut refuses to open C, and the solver gives no warning. C can never be full, since its only customer wants 4 of its 10 units. And when A fails, not everyone can be served. So with C open, the either/or has no solution in that scenario, and the master concludes that opening C is *impossible*.
#
# The master's value is supposed to be a lower bound. With the shortcut it lies above the true optimum, so {term}`C&CG` would stop with a proof of something false.
#
# ## The follower is a maximum flow
#
# To leave as little unmet as possible is to push as much as possible from the sites to the customers, along the routes that exist. That is a *maximum flow* problem, and what limits a flow is a bottleneck.
#
# Take any set $T$ of sites, and let $D(T)$ be the demand of the customers that are *captive* to it: all their routes end in $T$. Only the working sites of $T$ can serve them. So if $S$ is the set of working sites, at least $D(T) - \sum_{j \in S \cap T} K_j$ goes unmet. The max-flow min-cut theorem says that the worst such bottleneck is the whole story. The {term}`shortage` is
#
# $$
# \sigma(S) = \max_{T \subseteq F} \Big( D(T) - \sum_{j \in S \cap T} K_j \Big).
# $$
#
# When A fails, the bottleneck is $T = \{A\}$: customer 1 is captive to it, and it has no capacity left.
#
# The KKT multipliers describe this bottleneck. Set $\beta_j = 1$ for the sites in $T$, $\alpha_i = 1$ for its captives, and the rest to 0. The conditions then say that the sites in $T$ are full, that they ship only to captives, and that everyone else is served. That is why 0 and 1 are all that the multipliers need.
#
# If every route exists, nobody is captive to any set but the set $F$ of all sites. Only $T = \emptyset$ and $T = F$ can then be the bottleneck, and those are the two halves of the either/or. With routes missing, there are $2^{|F|}$ candidates.
#
# ## One more unit can cost a whole chain
#
# Proposition 3 says that {term}`RO` and {term}`RBO` agree when the penalty is at least the dearest route. Its proof ships one more unit straight from a site with room to a customer in need. Our penalty of 5 is above every route's cost. Yet with all sites working, the two models part:

# %%
for model in ("ro", "rbo"):
    result = rbo.evaluate(toy, ["A", "B", "C"], gamma=0, model=model)
    say(
        f"{model.upper()} serves {result.served:g} units, "
        f"for {result.total_cost - result.fixed_cost:g} in shipping and penalties."
    )

# %% [markdown]
# RO fills A with customer 2, its cheap neighbour, and leaves customer 1 out. B has room, but no route to customer 1. To serve one unit there, A must ship to 1 (which costs 4) and take a unit away from 2 (which saves 1), and B must make up for it (which costs 4). The chain costs $4 - 1 + 4 = 7$. That is above the penalty, though no single route is. RO declines, but RBO's operator does it anyway.
#
# How dear can a chain be? It visits no site and no customer twice, so it adds flow to at most $n = \min(|F|, |N|)$ routes, and taking flow away never costs money. So one more unit costs at most $n \max c_{ij}$, and Proposition 3 holds again above that threshold.
#
# The same number repairs the {term}`surcharge` $\bar\lambda$, the amount that, added to every penalty, makes a cost minimiser serve all that it can. It must now outweigh any chain, where before it had to outweigh one route:
#
# $$
# \bar\lambda = \max\big(0,\; n \max c_{ij} - \min \rho_i\big).
# $$
#
# This matters even if you use only KKT conditions. In the {term}`subproblem`, $\bar\lambda$ bounds the multiplier of $\sum_i u_i \le \sum_i \bar u_i$, and the other dual big-M values are built on it. Keep the old value, and the true worst case can be cut off without a word.
#
# ## What survives
#
# - **Proposition 1 holds.** RO still chooses among more allocations, so it is still a lower bound.
# - **Proposition 3 fails.** A penalty of $\max c_{ij}$ is no longer enough, but $n \max c_{ij}$ is.
# - **Proposition 4 holds.** If the penalty is below the cost of every route that exists, opening nothing is optimal.
# - **Proposition 5 holds.** The {term}`level reduction` uses only that the follower has an optimum.
# - **Propositions 6 and 7 hold.** That C&CG ends, and that {term}`DDU` is safe, are facts about the scenarios alone.
# - **The KKT master is unchanged.** The KKT subproblem needs larger big-M values.
# - **The closed form and the either/or fail.** A site can have room that nobody in need can reach.
#
# What rests on duality survives, and what rests on the picture of one big pool of capacity does not. The package's `compact` formulation therefore changes when routes are missing. Its master uses strong duality, which you will write in an exercise. Its subproblem finds $\sigma(S)$ from a copy of the allocation, which is {ref}`the paper's own witness <level-reduction>`.
#
# ## A high cost is not a missing route
#
# Modellers often forbid a route by giving it a huge cost. Under RO that works, since the planner would rather pay the penalty. Under RBO it does not. **The operator never looks at costs.** If a route exists and lets it serve one more unit, it uses the route, and the planner gets the bill.

# %%
marked = toy.replace(cost=np.where(toy.cost == inf, 1000, toy.cost))
for name, network in {"missing": toy, "priced at 1,000": marked}.items():
    result = rbo.solve(network, gamma=1)
    opened, cost = listed(result.open, "nothing"), result.total_cost
    say(f"With the routes {name}: open {opened}, at a cost of {cost:g}.")

# %% [markdown]
# The designer protects itself in the only way that it can. It leaves C closed, so that the operator has no spare capacity to send down a false route. If your data marks impossible routes with a number such as 999999, say so with `--no-route 999999`.
#
# ## At the paper's size
#
# Does any of this matter beyond a toy? Take a {term}`draw` by the paper's recipe, and let each customer keep only the routes to its nearest few sites.


# %%
def keep_nearest(network, count):
    rank = network.cost.argsort(axis=1).argsort(axis=1)
    return network.replace(cost=np.where(rank < count, network.cost, inf))


full = rbo.paper_instance(facilities, customers, seed)

# %% tags=["remove-input"]
counts = range(1, facilities + 1)
guaranteed = pd.Series(
    {
        count: rbo.evaluate(
            keep_nearest(full, count), full.facility_ids, gamma
        ).guaranteed_service
        for count in counts
    },
    name="guaranteed_share",
).rename_axis("routes")
guaranteed /= full.total_demand
closed_form = guaranteed[facilities]
ax = style.panels()[0]
ax.axhline(
    100 * closed_form, color=style.GREY, ls="--", label="the closed form"
)
ax.plot(100 * guaranteed, "o-", color=style.BLUE, label="the maximum flow")
ax.set(
    xlabel="routes for each customer",
    ylabel="demand served (%)",
    ylim=(0, 105),
)
ax.locator_params(axis="x", integer=True)
ax.legend(frameon=False, loc="lower right")
enough = guaranteed.index[guaranteed >= closed_form - 1e-9][0]
kept = min(nearest, facilities)
page.figure(
    "service",
    ax,
    guaranteed.to_frame(),
    alt="The share of demand that is sure to be served, against the number of routes for each customer, beside the level that the closed form predicts.",
    caption=f"The service that is guaranteed when every site is open and up to {gamma} fail. The closed form promises {closed_form:.0%}. With {kept} routes for each customer the truth is {guaranteed[kept]:.0%}, and it takes {enough} to keep the promise.",
)

# %% [markdown]
# Spare capacity protects only the customers that can reach it. A customer with no more routes than $\Gamma$ can be cut off altogether, however much is built elsewhere. For a planner, a further route can thus be worth more than a further site.
#
# C&CG solves such networks as it solves any other, and so do {doc}`the fast methods <speed>`.

# %%
sparse = keep_nearest(full, nearest)
for method in ("ccg-ddu", "auto"):
    result = rbo.solve(
        sparse, gamma, method=method, time_limit=20, progress=False
    )
    say(
        f"`{result.method}` opens {len(result.open)} sites, at a cost of "
        f"{result.total_cost:,.0f} (gap {result.gap:.2%})."
    )

# %% [markdown]
# The lesson reaches past this model. A shortcut uses the structure of one problem, and is fast until that structure changes. KKT conditions use only that the follower solves a linear programme. Write the general model first, and keep it to test your shortcuts against.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Find the bottleneck
# :label: missing-routes-short
#
# Write `short(working)`, the least unmet demand in the toy when the sites in `working` are up. Use the formula for $\sigma(S)$, and no solver. Which set is the bottleneck when only A and C work?
# ```


# %% tags=["blank", "remove-cell"]
def short(working):
    return ...


# %% [markdown]
# ```{solution-start} missing-routes-short
# :class: dropdown
# ```


# %%
def short(working):
    def excess(T):
        captive = [i for i in d if all(j in T for j in K if (i, j) in c)]
        capacity = sum(K[j] for j in T if j in working)
        return sum(d[i] for i in captive) - capacity

    sizes = range(len(K) + 1)
    return max(excess(T) for size in sizes for T in combinations(K, size))


say(f"With A and C, {short(['A', 'C'])} units go unmet.")

# %% [markdown]
# The bottleneck is $T = \{A, B\}$. Customers 1 and 2 are captive to it and want 10 units, of which A can supply 5. It includes a site that is down.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert short([]) is not ..., "Fill in short."
for up in ("", "A", "B", "C", "AB", "AC", "BC", "ABC"):
    unmet = toy.total_demand - rbo.evaluate(toy, list(up), 0).served
    assert np.isclose(short(list(up)), unmet), (
        f"With {list(up)} working, {unmet:g} units go unmet. "
        "Does T range over all the sites, working or not?"
    )

# %% [markdown]
# ```{exercise} The least surcharge
# :label: missing-routes-surcharge
#
# With all three sites working, what is the least surcharge, `least`, at which a cost minimiser is willing to serve everyone? What do the formula of this chapter, `safe`, and the one for complete networks, $\max(0, \max (c_{ij} - \rho_i))$, give?
# ```

# %% tags=["blank", "remove-cell"]
least = ...
safe = ...

# %% [markdown]
# ```{solution-start} missing-routes-surcharge
# :class: dropdown
# ```
#
# The penalty plus the surcharge must reach the cost of the chain to customer 1. The old formula gives 0, which is too little. The new one gives more than is needed, since it assumes the longest chain of the dearest routes. Too much costs only solving time.

# %%
least = c[1, "A"] - c[2, "A"] + c[2, "B"] - rho
safe = min(len(K), len(d)) * max(c.values()) - rho
say(f"The least surcharge is {least}, and the formula gives {safe}.")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert least is not ... and safe is not ..., "Fill in least and safe."
for nudge, serves_all in ((0.01, True), (-0.01, False)):
    dearer = toy.replace(penalty=max(0, rho + least + nudge))
    served = rbo.evaluate(dearer, list(K), 0, model="ro").served
    assert np.isclose(served, toy.total_demand) == serves_all, (
        "What does one more unit for customer 1 cost, beyond its penalty?"
    )
assert safe == 3 * 4 - rho, "n is 3, and the dearest route costs 4."

# %% [markdown]
# ```{exercise} A follower without binaries
# :label: missing-routes-duality
#
# A feasible allocation is optimal exactly when its value is no more than that of some feasible dual solution. The follower's dual is to maximise $\sum_i d_i \alpha_i - \sum_j K_j y_j \beta_j$, with $\alpha_i \le \beta_j$ on each route and all multipliers in $[0, 1]$. Use this to write `duality(b, y, sites)`, a replacement for `kkt` that is linear and adds no binary. The difficulty is the product $y_j \beta_j$.
# ```


# %% tags=["blank", "remove-cell"]
def duality(b, y, sites):
    pass


# %% [markdown]
# ```{solution-start} missing-routes-duality
# :class: dropdown
# ```
#
# Let one variable $w_j$ stand for $y_j \beta_j$. If site $j$ is open, $w_j$ is $\beta_j$ and its rows read $\alpha_i \le w_j$. If it is closed, $\beta_j = 1$ costs nothing and meets all its rows, so they can be switched off. Both cases are $\alpha_i \le w_j + 1 - y_j$.


# %%
def duality(b, y, sites):
    b.alpha = pyo.Var(list(d), bounds=(0, 1))
    b.w = pyo.Var(sites, bounds=(0, 1))
    for i, j in b.x:
        b.rows.add(b.alpha[i] <= b.w[j] + 1 - y[j])
    demand = sum(d[i] * b.alpha[i] for i in d)
    capacity = sum(K[j] * b.w[j] for j in sites)
    b.rows.add(sum(b.u.values()) <= demand - capacity)


solve(master(duality))

# %% [markdown]
# This works because the leader's decisions are binary. If the leader chose capacities from a range, the product would not be linear, and KKT would again be the way.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for up, failures in [("ABC", 0), ("AB", 0), ("ABC", 1), ("BC", 1), ("", 1)]:
    trial = master(duality)
    for j in K if failures == 0 else ():
        trial.scenario[j].deactivate()
    binaries = sum(v.is_binary() for v in trial.component_data_objects(pyo.Var))
    assert binaries == len(K), "Only y should be binary."
    for j in K:
        trial.y[j].fix(int(j in up))
    pyo.SolverFactory("highs").solve(trial)
    truth = rbo.evaluate(toy, list(up), failures).total_cost
    assert np.isclose(pyo.value(trial.objective), truth), (
        f"With {list(up)} open and Γ = {failures}, the cost is {truth:g}. "
        "Do your rows force the follower to serve all that it can?"
    )

# %% [markdown]
# ```{exercise} The longest chain
# :label: missing-routes-chain
#
# Is the factor $n$ in the surcharge really needed? Write `chain(n)`, an `rbo.Instance` with $n$ sites and $n$ customers, in which every capacity, demand and penalty is 1 and no route costs more than 1. With all sites working, RBO should pay $n - 1$ more than RO.
# ```


# %% tags=["blank", "remove-cell"]
def chain(n):
    return ...


# %% [markdown]
# ```{solution-start} missing-routes-chain
# :class: dropdown
# ```
#
# Let site $k$ reach customer $k$ at a cost of 1, and customer $k + 1$ for nothing. RO serves all but the first customer for free, and pays one penalty. To serve the first as well, every site must move to its dear route. So that one unit costs $n$, and no smaller threshold would do for Proposition 3.


# %%
def chain(n):
    cost = np.full((n, n), inf)
    for k in range(n):
        cost[k, k] = 1
    for k in range(n - 1):
        cost[k + 1, k] = 0
    return rbo.Instance(
        fixed_cost=0, capacity=1, demand=1, penalty=1, cost=cost
    )


five = chain(5)
for model in ("ro", "rbo"):
    result = rbo.evaluate(five, five.facility_ids, 0, model=model)
    say(f"With five sites, {model.upper()} pays {result.total_cost:g}.")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for n in (2, 6):
    trial = chain(n)
    assert trial is not ..., "Fill in chain."
    assert trial.cost.shape == (n, n), (
        "There should be n sites and n customers."
    )
    ones = np.concatenate([trial.capacity, trial.demand, trial.penalty])
    assert (ones == 1).all(), "Capacities, demands and penalties should be 1."
    assert trial.cost[trial.cost < inf].max() <= 1, "No route may cost over 1."
    ro_cost, rbo_cost = (
        rbo.evaluate(trial, trial.facility_ids, 0, model=model).total_cost
        for model in ("ro", "rbo")
    )
    assert np.isclose(rbo_cost - ro_cost, n - 1), (
        "Serving the last unit should move every site to a dearer route."
    )
