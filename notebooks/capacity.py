# %% [markdown]
# # Capacity use: Figs 8 and 9
#
# Imagine a depot that stands half full while people a few hundred miles away go without. To the accountant this may be correct: the trip costs more than the {term}`penalty` for not making it. To anyone who works at the depot it is absurd, and they will load the lorry.
#
# The operator of {term}`RO` listens to the accountant, and that of {term}`RBO` loads the lorry. Section 5.4 of the paper measures the difference, and shows it on a map. It finds that RBO uses a larger share of its capacity, and that it serves more demand from as many sites.
#
# We repeat both experiments, follow each unit of capacity to see where it ends up, and ask whether a fuller depot means a better network.

# %%
import numpy as np
import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book, plots

page = book.Page("capacity")

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve
gamma = 2  # for the maps

# %% [markdown]
# ## Measuring the use of capacity
#
# Take a {term}`design` $y$, its worst {term}`disruption`, and the shipments $x$ that follow. Site $j$ ships $\sum_i x_{ij}$ out of a capacity of $K_j$. The paper's {term}`utilisation` is the average of that share over the open sites:
#
# $$
# \omega = \frac{1}{\sum_j y_j} \sum_{j :\, y_j = 1} \frac{\sum_i x_{ij}}{K_j}.
# $$
#
# A failed site is still an open site. It was paid for, and it counts with a load of zero. So $\omega$ can be low for two quite different reasons: capacity has been *lost*, or capacity has been left *idle*.
#
# If no site is open, $\omega$ is undefined, and a site with no limit to its capacity is left out of the average. We solve both models exactly at each {term}`Γ`, as in {doc}`the last chapter <risk>`.

# %%
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
network, options = case.instance, {"method": method, "time_limit": time_limit}
table = book.compare(network, case.gammas(gammas), **options)

# %% tags=["remove-input"]
book.say(case.introduction(table))
ax = book.plot_curves(table, "utilisation", "utilisation ω (share of capacity)")
ax.set_ylim(0, 1.05)
verdict = book.by_sign(
    table.set_index("gamma").eval("rbo_utilisation - ro_utilisation"),
    "RBO's ω is the higher",
    "RO's ω is the higher",
    "The two are equal",
)
page.figure(
    "fig8",
    ax,
    table[["gamma", "ro_utilisation", "rbo_utilisation"]],
    alt="Utilisation against Γ for RO and RBO.",
    caption=f"**Fig. 8.** {verdict} A point is missing where ω is undefined.",
)

# %% [markdown]
# ## Why RBO fills its sites
#
# Suppose that every site can reach every customer, and look at what RBO's operator does. If some customer is unserved while some working site has room, it can ship one more unit, and so it will. It stops only when **everyone is served, or every working site is full**. (With {doc}`routes missing <missing_routes>`, a site may also stay idle because it cannot reach those who are left.)
#
# When the working sites cannot cover the demand, it must be the second. No capacity is idle, and the only thing that keeps $\omega$ below 1 is the failures. RBO's $\omega$ is then simply the share of its open sites that still work. Under {doc}`the paper's recipe <data>`, capacity is short after almost any disruption, so this is the usual case.
#
# RO's operator stops earlier. It ships from a site only while some customer is near enough for the trip to cost less than the penalty. Whatever capacity is left after that stands idle, by choice.
#
# To see this, we fix Γ at the value of the parameter `gamma`, and keep the full result of each model.

# %%
results = {
    model: rbo.solve(network, gamma, model=model, gap=0, **options)
    for model in ("ro", "rbo")
}

# %% [markdown]
# A result has a table of `sites` and a table of `flows`. From them we can sort every unit of open capacity into one of four kinds. It is shipped on a route that pays, or shipped on a route that costs more than the penalty, or left idle, or lost in the disruption.


# %%
def where_capacity_goes(result):
    flows, sites = result.flows, result.sites
    rho = dict(zip(network.customer_ids, network.penalty))
    avoided = flows.quantity * [rho[i] for i in flows.customer]
    dear = flows.cost > avoided
    limited = sites[sites.open & np.isfinite(sites.capacity)]
    spare = (limited.capacity - limited.load).clip(lower=0)
    return {
        "paying": flows.quantity[~dear].sum(),
        "losing": flows.quantity[dear].sum(),
        "idle": spare[~limited.disrupted].sum(),
        "failed": spare[limited.disrupted].sum(),
    }


uses = pd.DataFrame(map(where_capacity_goes, results.values()), ["RO", "RBO"])

# %% tags=["remove-input"]
looks = {
    "paying": ("shipped, and it pays", book.GREEN),
    "losing": ("shipped at a loss", book.YELLOW),
    "idle": ("idle", "lightgrey"),
    "failed": ("lost in the disruption", "black"),
}
page.figure(
    "uses",
    book.plot_stacked(uses, looks, "capacity of the open sites (units)"),
    uses.rename_axis("model"),
    alt="Two bars, for RO and RBO, that split the open capacity into paying "
    "shipments, loss-making shipments, idle capacity and failed capacity.",
    caption=f"At Γ = {gamma}, RO leaves {uses.idle['RO']:,.0f} units idle, and "
    f"RBO ships {uses.losing['RBO']:,.0f} at a loss. A site with no limit "
    "would add only what it ships.",
)

# %% [markdown]
# Compare the lengths of the bars as well as their colours. To RO's designer, spare capacity does no harm. A site can be opened for the handful of customers near it, or as a reserve, and otherwise left alone. To RBO's designer, every working unit of capacity is a delivery that may be made and must be paid for. A site that would earn a little on its neighbours and lose a lot on everyone else is better left closed.
#
# So there are two ways in which RBO's $\omega$ can come out higher. The operator raises the numerator, by shipping more. The designer lowers the denominator, by building less. Only the first does anything for the customers.
#
# ## The two networks
#
# The paper's Fig. 9 draws both solutions at Γ = 2. In the maps below, a line is a shipment. A circle is a customer, whose area is its demand, and the yellow part of it is unmet.

# %% tags=["remove-input"]
for name, (model, result) in zip(("9a", "9b"), results.items()):
    working = len(result.open) - len(result.disrupted)
    average = result.transport_cost / (result.served or 1)
    unproven = f" Its gap is {result.gap:.2%}, so a better design may exist."
    page.figure(
        f"fig{name}",
        plots.plot_network(result),
        result.flows,
        alt=f"{model.upper()}'s sites, failures, shipments and unmet demand.",
        caption=f"**Fig. {name}.** {model.upper()} serves {result.served:,.0f} "
        f"units from {book.counted(working, 'working site')}, at an average "
        f"shipping cost of {average:,.2f}."
        + ("" if result.status == "optimal" else unproven),
    )

# %% [markdown]
# In the paper's two maps, equally many sites work, and RBO serves much more from them. Two more things are worth looking for. The first is the *reach* of each site. Where cost is distance and the penalty is the same for all, RO's routes stay within a circle round each site, whose radius is the penalty. RBO's routes have no such limit, and run on until the site is empty or nobody is left to serve.
#
# The second is *who* goes without. RBO's operator wants to serve as many units as it can, but it does not mind whose they are. Among the ways to serve that many, it takes the cheapest, since the model is {term}`optimistic`. So when capacity is short, it is still the remote customers who are left out. Fairness takes {doc}`another operator <operators>`.
#
# ## Does a fuller depot mean a better network?
#
# The paper's second insight is that planning for the operator improves utilisation *and* meets more demand. These are two claims, and the first does not imply the second. One small site, always full, has a perfect $\omega$ and serves almost nobody. We can count how often the two part company in {doc}`the study's draws <study>`.

# %%
study = book.recorded("study")[0].query("size == '6x40' and percentile < 0")
fuller = study.query("rbo_utilisation > ro_utilisation + 1e-6")
poorer = fuller.query("rbo_served < ro_served - 1e-3")

# %% tags=["remove-input"]
book.say(
    f"Over {study.seed.nunique():,} draws at 6 × 40 and every Γ, RBO's sites "
    f"are the fuller in {len(fuller):,} cases. In "
    f"**{len(poorer) / len(fuller):.0%}** of those, it serves *less* than RO."
)

# %% [markdown]
# So the paper's claim on utilisation {ref}`holds far more often <study-scoreboard>` than its claim about service. It weakens as Γ grows, because failed sites count as empty. A design with fewer sites loses a larger share of them to the same number of failures, and that can outweigh its full depots.
#
# ## What a planner should take from this
#
# - **Idle capacity is not always waste.** It may be a reserve against failure, or it may be all that is left once the worthwhile deliveries are made. Split it as the bars above do before you judge it.
# - **Never read utilisation alone.** It rises when you serve more, and also when you build less. Put the demand served beside it.
# - **A target for utilisation changes your model.** If depot managers are told to run full, they behave like RBO's operator, whatever the head office assumed when it chose the sites. The last exercise makes this exact.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Utilisation without solving
# :label: capacity-formula
#
# Every site reaches every customer. RBO opens $n$ sites, each of capacity $K$, and $k$ of them fail. The total demand is $D$. Write $\omega$ as a function of these four numbers. It must be right both when capacity is short and when it is not.
# ```


# %% tags=["blank", "remove-cell"]
def omega(n, k, K, D):
    return ...


# %% [markdown]
# ```{solution-start} capacity-formula
# :class: dropdown
# ```
#
# The operator ships the lesser of the demand and the working capacity. The capacities are equal, so the average of the shares is the total shipped over the total opened.


# %%
def omega(n, k, K, D):
    return min(D, (n - k) * K) / (n * K)


draw = rbo.paper_instance(seed=book.SEED)
best = rbo.solve(draw, 1)
n, k = len(best.open), len(best.disrupted)
print(f"formula: {omega(n, k, draw.capacity[0], draw.total_demand):.3f}")
print(f"solver:  {best.utilisation:.3f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trial = rbo.paper_instance(seed=3)
for opened, lost in [(4, 1), (6, 0), (6, 3)]:
    ids = trial.facility_ids[:opened]
    found = omega(opened, lost, trial.capacity[0], trial.total_demand)
    assert found is not ..., "`omega` should return a number."
    truth = rbo.evaluate(trial, ids, fail=ids[:lost]).utilisation
    assert np.isclose(found, truth), (
        f"Wrong for n = {opened}, k = {lost}. How much is shipped in all?"
    )

# %% [markdown]
# ```{exercise} A mean of ratios, or a ratio of totals?
# :label: capacity-mean
#
# In words, the paper defines utilisation as the total shipped over the total capacity. Its formula, which we use, is the mean of the sites' own shares. Two sites with capacities 10 and 90 ship 10 and 18 units. Find both measures. When do they agree, and which would you report?
# ```
#
# ```{solution-start} capacity-mean
# :class: dropdown
# ```
#
# The formula gives $(1 + 0.2)/2 = 0.6$, and the words give $28/100 = 0.28$. The ratio of totals is a mean of the same shares, weighted by capacity. So the two agree when the capacities are equal, as they are in the paper.
#
# On a real network the ratio of totals is the safer one to report. The formula lets a tiny full site hide a large empty one.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} A target for utilisation
# :label: capacity-target
#
# The operator minimises cost, but the head office orders every working site to ship at least a share $t$ of its capacity. Formulate the shipping problem as a linear programme, and write it in Pyomo. `target_cost(instance, working, t)` should return the transport and penalty cost, where `working` lists the positions of the working sites.
#
# Take the 6 × 40 draw with this page's `seed`, with its first three sites working. Set `rise` to how much more a target of $t = 1$ costs than none. Which model do you get at each end?
# ```


# %% tags=["blank", "remove-cell"]
def target_cost(instance, working, t):
    return ...


rise = ...

# %% [markdown]
# ```{solution-start} capacity-target
# :class: dropdown
# ```
#
# It is RO's {term}`recourse`, with a lower bound added to each capacity row: $t K_j \le \sum_i x_{ij} \le K_j$.


# %%
def target_cost(instance, working, t):
    c, rho = instance.cost, instance.penalty
    d, K = instance.demand, instance.capacity
    N = range(len(d))
    m = pyo.ConcreteModel()
    m.x = pyo.Var(N, working, within=pyo.NonNegativeReals)
    m.u = pyo.Var(N, within=pyo.NonNegativeReals)
    m.rows = pyo.ConstraintList()
    for i in N:
        m.rows.add(sum(m.x[i, j] for j in working) + m.u[i] == d[i])
    for j in working:
        m.rows.add((t * K[j], sum(m.x[i, j] for i in N), K[j]))
    transport = sum(c[i, j] * m.x[i, j] for i in N for j in working)
    m.cost = pyo.Objective(expr=transport + sum(rho[i] * m.u[i] for i in N))
    pyo.SolverFactory("highs").solve(m)
    return pyo.value(m.cost)


# %%
draw = rbo.paper_instance(seed=seed)
costs = {t: target_cost(draw, [0, 1, 2], t) for t in (0, 0.5, 0.75, 1)}
rise = costs[1] - costs[0]
for t, cost in costs.items():
    print(f"t = {t:<4}  {cost:,.0f}")
print(f"rise      {rise:,.0f}")

# %% [markdown]
# At $t = 0$ the new bound does nothing, and we have RO. Three sites cannot cover the demand, so at $t = 1$ the feasible shipments are exactly those that RBO's operator would accept, and we have RBO. With enough capacity to serve everyone, a high target could not be met at all.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
trial, ends = rbo.paper_instance(seed=seed), []
for level, kind in [(0, "ro"), (1, "rbo")]:
    found = target_cost(trial, [0, 1, 2], level)
    assert found is not ..., "`target_cost` should return a number."
    truth = rbo.evaluate(trial, trial.facility_ids[:3], 0, model=kind)
    ends.append(truth.total_cost - truth.fixed_cost)
    assert np.isclose(found, ends[-1]), (
        f"Wrong at t = {level}. Count transport and penalties, not fixed costs."
    )
pair = rbo.Instance(
    fixed_cost=0, capacity=10, demand=30, penalty=5, cost=[[1, 9]]
)
assert np.isclose(target_cost(pair, [0, 1], 0.5), 10 * 1 + 5 * 9 + 15 * 5), (
    "Wrong between the ends. Must each site meet the target, or only their sum?"
)
assert rise is not ... and abs(rise - (ends[1] - ends[0])) < 1, (
    "`rise` is a difference of two costs, on the draw with your `seed`."
)
