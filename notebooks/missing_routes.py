# %% [markdown]
# # When the paper's machinery is needed
#
# The paper lets every site serve every customer. That makes its {term}`operator` easy to predict: it serves everyone, or else it fills every working site. So the {term}`KKT conditions`, with a binary for every route, are more than the model needs. One binary for that either/or {ref}`does the same job <compact-forms>`.
#
# Real networks are not like that. An ambulance must arrive in time, a cold chain has a range, and a supplier is certified for some plants only. Some routes do not exist. This chapter shows that the shortcut then gives wrong answers, and that the paper's master problem needs no change. On the way, one of the paper's propositions fails.

# %%
from itertools import combinations, product
from math import inf

import numpy as np
import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book

# %% tags=["parameters"]
# These are for the last section, at the paper's size.
facilities = 6
customers = 40
seed = book.SEED  # and for the first exercise
gamma = 2
nearest = 2  # each customer keeps this many routes

# %% tags=["remove-input"]
page = book.Page("missing_routes")
if nearest < 1:
    raise rbo.InputError(f"nearest must be 1 or more; got {nearest}.")

# %% [markdown]
# ## A network with gaps
#
# Three sites serve three customers. Only five of the nine routes exist, so the unit costs $c_{ij}$ are a dictionary with five keys. Every site costs 3 to open, and the {term}`penalty` is 5 a unit, which is more than any route costs.

# %%
K = {"A": 5, "B": 5, "C": 10}  # capacities
d = {1: 5, 2: 5, 3: 4}  # demands
c = {(1, "A"): 4, (2, "A"): 1, (2, "B"): 4, (3, "B"): 2, (3, "C"): 1}
f, rho = 3, 5

# %% [markdown]
# In the package, a missing route is a cost of `inf`. You can {doc}`mark one in a file <../book/file-formats>` too.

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

# %% tags=["remove-input"]
boxes = {}
for k, (j, i) in enumerate(zip(K, d)):
    boxes[j] = (0.26 + 0.31 * k, 0.85, f"site {j}\ncapacity {K[j]}", book.GREEN)
    boxes[i] = (0.11 + 0.31 * k, 0.15, f"customer {i}\nneeds {d[i]}", book.GREY)
page.figure(
    "toy",
    book.plot_flowchart(boxes, [(j, i, str(c[i, j])) for i, j in c], 2.3),
    None,
    alt="A zigzag of routes, from customer 1 through A, 2, B and 3 to site C.",
    caption="Only A reaches customer 1, and C reaches only customer 3. "
    "Each route shows its unit cost.",
)

# %% [markdown]
# Open everything, and let A fail. B and C can still ship 15 units, and demand is only 14. The closed form for the unmet demand, $\max(0,\, \text{demand} - \text{capacity})$, says that everyone is served. But no working site reaches customer 1.

# %%
lost_a = rbo.evaluate(toy, ["A", "B", "C"], fail=["A"])
print(f"The operator serves {lost_a.served:g} of {toy.total_demand:g} units")

# %% [markdown]
# Some demand goes unmet *while a site has room*. Neither half of the either/or is true.
#
# ## The shortcut picks the wrong design
#
# In the {term}`master problem`, the allocation is the paper's (1c) and (1d), with a variable only where there is a route. `sites` are those that have not failed.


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
# With $\Gamma = 1$ there are only four {term}`scenarios <scenario>`, so the master can hold them all, and is then the whole problem. The rows that make the operator optimal are left to a function, `add_operator`, so that we can try several.


# %%
def master(add_operator):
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
        add_operator(b, m.y, sites)
    return m


# %%
def solve(m):
    pyo.SolverFactory("highs").solve(m)
    design = [j for j in K if m.y[j].value > 0.5]
    print("Open", *design, f"at a cost of {pyo.value(m.objective):.2f}")


# %% [markdown]
# First the shortcut. Its one binary chooses between no unmet demand and no spare capacity.


# %%
def either_or(b, y, sites):
    b.short = pyo.Var(within=pyo.Binary)
    b.rows.add(sum(b.u.values()) <= sum(d.values()) * b.short)
    b.rows.add(sum(b.spare.values()) <= sum(K.values()) * (1 - b.short))


solve(master(either_or))

# %% [markdown]
# Now the paper's way. We {doc}`derived the operator's KKT conditions <build_follower>` with a multiplier $\alpha_i$ for each customer and $\beta_j$ for each site. That derivation never asks which routes exist, so a missing route just loses its variable and its complementary pair. The multipliers still lie between 0 and 1, as the next section explains, so their {term}`big-M` is 1.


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
print("The package opens", *best.open, f"at a cost of {best.total_cost:.2f}")

# %% [markdown]
# The shortcut refuses to open C, and the solver gives no warning. C can never be full, since its only customer wants 4 of its 10 units. And when A fails, not everyone can be served. So with C open, the either/or has no solution in that scenario, and the master concludes that opening C is *impossible*.
#
# The master's value is supposed to be a lower bound. With the shortcut it lies above the true optimum, so {term}`C&CG` would stop with a proof of something false.
#
# ## The operator is a maximum flow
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
# Proposition 3 says that {term}`RO` and {term}`RBO` agree when the penalty is at least the dearest route. Its proof ships one more unit straight from a site with room to a customer in need. Our penalty of 5 is above every route's cost. Yet with all sites working, the two models part, in service and in the cost $Q$ of shipping and penalties:

# %%
for model in ("ro", "rbo"):
    result = rbo.evaluate(toy, ["A", "B", "C"], gamma=0, model=model)
    bill = result.total_cost - result.fixed_cost
    print(f"{model.upper()} serves {result.served:g} units, for Q = {bill:g}")

# %% [markdown]
# RO fills A with customer 2, its cheap neighbour, and leaves customer 1 out. B has room, but no route to customer 1. To serve one unit there, A must ship to 1 (which costs 4) and take a unit away from 2 (which saves 1), and B must make up for it (which costs 4). The chain costs $4 - 1 + 4 = 7$. That is above the penalty, though no single route is. RO declines, but RBO's operator does it anyway.
#
# How dear can a chain be? It visits no site and no customer twice, so it adds flow to at most $n = \min(|F|, |N|)$ routes, and taking flow away never costs money. So one more unit costs at most $n \max c_{ij}$, and Proposition 3 holds again above that threshold.
#
# The same number repairs the {term}`surcharge` $\bar\lambda$, the amount that, added to every penalty, makes a cost minimiser serve all that it can. It must now outweigh any chain, and not just one route:
#
# $$
# \bar\lambda = \max\big(0,\; n \max c_{ij} - \min \rho_i\big).
# $$
#
# This matters even if you use only KKT conditions. In the {term}`subproblem`, $\bar\lambda$ bounds the multiplier of $\sum_i u_i \le \sum_i \bar u_i$, and the other dual big-M values are built on it. Keep the value for one route, and the true worst case can be cut off without a word.
#
# ## What survives
#
# - **Proposition 1 holds.** RO still chooses among more allocations, so it is still a lower bound.
# - **Proposition 3 fails.** A penalty of $\max c_{ij}$ is no longer enough, but $n \max c_{ij}$ is.
# - **Proposition 4 holds.** If the penalty is below the cost of every route that exists, opening nothing is optimal.
# - **Proposition 5 holds.** The {term}`level reduction` uses only that the operator has an optimum.
# - **Propositions 6 and 7 hold.** That C&CG ends, and that {term}`DDU` loses nothing, are {ref}`facts about the scenarios <ddu-step>` alone.
# - **The KKT master is unchanged.** The KKT subproblem needs larger big-M values.
# - **The closed form and the either/or fail.** A site can have room that nobody in need can reach.
#
# What rests on duality survives, and what rests on the picture of one big pool of capacity does not. So when routes are missing, the package's `compact` formulation does what it does for {doc}`any linear operator <operators>`. Its master uses {ref}`strong duality <follower-duality>`, and its subproblem finds $\sigma(S)$ from {ref}`a witness <level-reduction>`.
#
# ## A high cost is not a missing route
#
# Modellers often forbid a route by giving it a huge cost. Under RO that works, since its operator would rather pay the penalty. Under RBO it does not. **Its operator puts service before any cost.** If a route exists and lets it serve one more unit, it uses the route, and the designer gets the bill.

# %%
marked = toy.replace(cost=np.where(toy.cost == inf, 1000, toy.cost))
for name, network in {"missing": toy, "priced at 1,000": marked}.items():
    result = rbo.solve(network, gamma=1)
    print(f"Routes {name}: open", *result.open, f"for {result.total_cost:g}")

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
service = pd.Series(name="guaranteed_share", dtype=float).rename_axis("routes")
for count in range(1, facilities + 1):
    attacked = rbo.evaluate(keep_nearest(full, count), full.facility_ids, gamma)
    service.loc[count] = attacked.guaranteed_service / full.total_demand

promised = service[facilities]  # with every route, the closed form is exact
enough = service.index[np.isclose(service, promised)][0]

# %% tags=["remove-input"]
ax = book.panels()[0]
ax.axhline(100 * promised, color=book.GREY, ls="--", label="the closed form")
ax.plot(100 * service, "o-", color=book.BLUE, label="the maximum flow")
ax.set(xlabel="routes for each customer", ylabel="demand served (%)")
ax.set(xticks=service.index, ylim=(-3, 105))
ax.legend(frameon=False)
kept = min(nearest, facilities)
page.figure(
    "service",
    ax,
    service.to_frame(),
    alt="Guaranteed service by number of routes, and the closed form's level.",
    caption="The service that is guaranteed with every site open, at Γ = "
    f"{gamma}. The closed form promises {book.percent(promised)}, which takes "
    f"{book.counted(enough, 'route')} for each customer. With {kept}, the "
    f"truth is {book.percent(service[kept])}.",
)

# %% [markdown]
# Spare capacity protects only the customers that can reach it. A customer with no more routes than $\Gamma$ can be cut off altogether, however much is built elsewhere. In your own network, a further route can thus be worth more than a further site.
#
# C&CG solves such networks as it solves any other, and so do {doc}`the fast methods <speed>`.

# %%
sparse = keep_nearest(full, nearest)
for method in ("ccg-ddu", "auto"):
    result = rbo.solve(
        sparse, gamma, method=method, time_limit=20, progress=False
    )
    sites = book.counted(len(result.open), "site")
    cost, gap = result.total_cost, result.gap
    print(f"{result.method} opens {sites}, for {cost:,.0f} (gap {gap:.2%})")

# %% [markdown]
# The lesson reaches past this model. A shortcut uses the structure of one problem, and is fast until that structure changes. KKT conditions use only that the operator solves a linear programme. Write the general model first, and keep it to test your shortcuts against.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Find the bottleneck
# :label: missing-routes-short
#
# Write `short(network, working)`, the least unmet demand in an `rbo.Instance` when the sites with the ids in `working` are up. Use the formula for $\sigma(S)$, and no solver. Which set is the bottleneck in the toy when only A and C work? Then open all six sites of a network of your own, `keep_nearest(rbo.paper_instance(6, 40, seed), 2)`, and find `worst_short`, the most that goes unmet when two of them fail.
# ```


# %% tags=["blank", "remove-cell"]
def short(network, working):
    return ...


mine = keep_nearest(rbo.paper_instance(6, 40, seed), 2)
worst_short = ...

# %% [markdown]
# ```{solution-start} missing-routes-short
# :class: dropdown
# ```


# %%
def short(network, working):
    reaches = np.isfinite(network.cost)  # customers × sites
    capacity = network.capacity * [j in working for j in network.facility_ids]

    def excess(T):
        captive = ~reaches[:, ~T].any(axis=1)
        return network.demand[captive].sum() - capacity[T].sum()

    sets = product([False, True], repeat=len(capacity))
    return max(excess(np.array(T)) for T in sets)


print(f"With A and C, {short(toy, ['A', 'C']):g} units go unmet")
mine = keep_nearest(rbo.paper_instance(6, 40, seed), 2)
worst_short = max(short(mine, up) for up in combinations(mine.facility_ids, 4))
print(f"With seed {seed}, worst_short = {worst_short:.2f}")

# %% [markdown]
# In the toy, the bottleneck is $T = \{A, B\}$. Customers 1 and 2 are captive to it and want 10 units, of which A can supply 5. It includes a site that is down.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert short(toy, []) is not ..., "Fill in short."
for up in ("", "A", "B", "C", "AB", "AC", "BC", "ABC"):
    unmet = rbo.evaluate(toy, list(up), 0).unmet
    assert np.isclose(short(toy, list(up)), unmet), (
        f"It is wrong for {list(up)}. Does T range over the failed sites too?"
    )
assert worst_short is not ..., "Fill in worst_short."
own = keep_nearest(rbo.paper_instance(6, 40, seed), 2)
served = rbo.evaluate(own, own.facility_ids, 2).guaranteed_service
assert abs(worst_short - (own.total_demand - served)) < 0.01, (
    "Your function is right. Try it on every four sites of your own network."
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
# The penalty plus the surcharge must reach the cost of the chain to customer 1. The formula for complete networks gives 0, which is too little. This chapter's gives more than is needed, since it assumes the longest chain of the dearest routes. Too much costs only solving time.

# %%
least = c[1, "A"] - c[2, "A"] + c[2, "B"] - rho
safe = min(len(K), len(d)) * max(c.values()) - rho
print(f"The least surcharge is {least}, and the formula gives {safe}")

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
assert safe == 3 * 4 - rho, "Count only the routes that exist, n times over."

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
    print(f"With five sites, {model.upper()} pays {result.total_cost:g}")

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
