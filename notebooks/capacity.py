# %% [markdown]
# # Capacity use: Figs 8 and 9
#
# Imagine a depot that stands half full while people a few hundred miles away go without. To the accountant this may be correct: the trip costs more than the {term}`penalty` for not making it. To anyone who works at the depot it is absurd, and they will load the lorry.
#
# The planner of {term}`RO` is the accountant, and the operator of {term}`RBO` loads the lorry. Section 5.4 of the paper measures the difference, and shows it on a map. It finds that RBO uses a larger share of its capacity, and that it serves more demand from as many sites.
#
# This chapter repeats both experiments. We follow each unit of capacity to see where it ends up, and find that a high utilisation is very nearly built into RBO. That raises a question for anyone who manages by this number: does a fuller depot mean a better network?

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve
gamma = 2  # for the maps

# %% tags=["hide-input"]

from rbo_flp.book.experiments import shares
from rbo_flp.book.experiments.claims import CLAIMS, TIE, lead
from rbo_flp.book.experiments.study import recorded
from rbo_flp.book.figures import bars, curves
from rbo_flp.book.prose.page import Page, say
from rbo_flp.book.prose.wording import by_sign, counted, listed, percent
from rbo_flp.plots import style
from rbo_flp.plots.network import network_axes

page = Page("capacity")

# %%
import numpy as np
import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp.book.experiments.case import Case
from rbo_flp.book.experiments.comparison import compare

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
# If no site is open, $\omega$ is undefined. A site with no limit to its capacity has no share to speak of, and is left out of the average.
#
# We solve both models exactly at each {term}`Γ`, as in {doc}`the last chapter <risk>`.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance
table = compare(
    network, case.gammas(gammas), method=method, time_limit=time_limit
)

# %% tags=["remove-input"]
say(case.introduction(table))
at = table.set_index("gamma")
ax = curves.by_gamma(table, "utilisation", "utilisation ω (share of capacity)")
ax.set_ylim(0, 1.05)
ahead = (at.rbo_utilisation - at.ro_utilisation).dropna()
undefined = at.index.difference(ahead.index)
page.figure(
    "fig8",
    ax,
    table[["gamma", "ro_utilisation", "rbo_utilisation"]],
    alt="Utilisation against Γ for RO and RBO.",
    caption="**Fig. 8.** "
    + (
        by_sign(
            ahead,
            "RBO's ω is the higher",
            "RO's ω is the higher",
            "The two are equal",
        )
        or "There is no Γ at which ω is defined for both models."
    )
    + (
        " A point is missing where a model opens no site with a limited capacity."
        if len(undefined)
        else ""
    ),
)

# %% [markdown]
# ## Why RBO fills its sites
#
# Suppose that every site can reach every customer, and look at what RBO's operator does. If some customer is unserved while some working site has room, it can ship one more unit, and so it will. It stops only when **everyone is served, or every working site is full**.
#
# When the working sites cannot cover the demand, it must be the second. No capacity is idle, and the only thing that keeps $\omega$ below 1 is the failures. We then know RBO's $\omega$ without looking at a single cost: it is the share of the open sites that still work. Under {doc}`the paper's recipe <data>`, capacity is short after almost any disruption, so this is the usual case.
#
# RO's planner stops earlier. It ships from a site only while some customer is near enough for the trip to cost less than the penalty. Whatever capacity is left after that stands idle, by choice.
#
# To see this, we fix Γ at the value of the parameter `gamma`, and keep the full result of each model.

# %%
options = {"gap": 0, "method": method, "time_limit": time_limit}
results = {
    model: rbo.solve(network, gamma, model=model, **options)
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
    "paying": ("shipped, and it pays", style.GREEN),
    "losing": ("shipped at a loss", style.YELLOW),
    "idle": ("idle", bars.PALE),
    "failed": ("lost in the disruption", "black"),
}
no_limit = network.unlimited or np.isinf(network.capacity).any()
page.figure(
    "uses",
    bars.stacked(uses, looks, "capacity of the open sites (units)"),
    uses.rename_axis("model"),
    alt="Two bars, for RO and RBO, that split the open capacity into paying shipments, loss-making shipments, idle capacity and failed capacity.",
    caption=f"At Γ = {gamma}, RO leaves {uses.idle['RO']:,.0f} units of working capacity idle, and RBO {uses.idle['RBO']:,.0f}. RBO ships {uses.losing['RBO']:,.0f} units at a loss, and RO {uses.losing['RO']:,.0f}."
    + (" A site with no limit adds only what it ships." if no_limit else ""),
)
if not case.has_all_routes:
    say(
        "Some routes are missing from this network, so the argument above needs a change. RBO's operator still serves all it can, but a site may stay idle because it cannot reach the customers who are left. See {doc}`the chapter on missing routes <missing_routes>`."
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
working = {m: len(r.open) - len(r.disrupted) for m, r in results.items()}
for name, (model, result) in zip(("9a", "9b"), results.items()):
    proof = (
        ""
        if result.status == "optimal"
        else f" This design is not proven optimal: its gap is {result.gap:.2%}."
    )
    page.figure(
        f"fig{name}",
        network_axes(result),
        result.flows,
        alt=f"The {model.upper()} network in its worst case: sites, failures, shipments and unmet demand.",
        caption=f"**Fig. {name}.** {model.upper()} opens {counted(len(result.open), 'site')} and loses {listed(result.disrupted)}. "
        f"With {counted(working[model], 'working site')}, it serves {result.served:,.0f} units.{proof}",
    )

# %% tags=["remove-input"]
central, bilevel = results["ro"], results["rbo"]
gain = bilevel.served - central.served
amount = (
    "the same demand as RO"
    if abs(gain) <= TIE * network.total_demand
    else f"{abs(gain):,.0f} units {'more' if gain > 0 else 'less'} than RO"
)
sites = (
    f"the same number of working sites ({working['ro']})"
    if working["ro"] == working["rbo"]
    else f"{'fewer' if working['rbo'] < working['ro'] else 'more'} working sites ({working['rbo']} against {working['ro']})"
)
say(
    f"The paper's two maps have equally many sites available, and RBO serves much more from them. Here, at Γ = {gamma}, RBO serves {amount}, from {sites}."
    + (
        f" Its average shipment costs {bilevel.transport_cost / bilevel.served:,.2f} a unit, against {central.transport_cost / central.served:,.2f} under RO."
        if central.served and bilevel.served
        else ""
    )
)

# %% [markdown]
# Two things are worth looking for in maps like these. The first is the *reach* of each site. Where cost is distance and the penalty is the same for all, RO's routes stay within a circle round each site, whose radius is the penalty. RBO's routes have no such limit, and run on until the site is empty or nobody is left to serve.
#
# The second is *who* goes without. RBO's operator wants to serve as many units as it can, but it does not mind whose they are. Among the ways to serve that many, it takes the cheapest, since the model is {term}`optimistic`. So when capacity is short, it is still the remote customers who are left out. Neither model says anything about fairness.
#
# ## Does a fuller depot mean a better network?
#
# The paper's second insight is that planning for the operator improves utilisation *and* meets more demand. These are two claims, and the first does not imply the second. One small site, always full, has a perfect $\omega$ and serves almost nobody.

# %% tags=["remove-input"]
study = recorded()[0]["6x40"]
used = CLAIMS["utilisation"].cells(study)
fuller = used[used.holds]
poorer = lead(fuller.ro_served, fuller.rbo_served) > TIE
say(
    f"{{doc}}`The study <study>` has {study.seed.nunique():,} {{term}}`draws <draw>` at 6 × 40. We count those in which both models open a site. RBO's ω is the higher in {shares.each_gamma(study, 'utilisation')}. "
    f"Its ω and its service are *both* higher in {shares.each_gamma(study, 'both_better')}. The shares at a high Γ rest on the few draws in which RBO still builds.\n\n"
    f"Put the other way round: in **{percent(poorer.mean())}** of the cases where RBO's sites are fuller, it serves *less* than RO. "
    f"The pattern of Fig. 9, more service at Γ = 2 from no more working sites, appears in {percent(CLAIMS['same_sites'].by_draw(study).mean())} of the draws."
)

# %% [markdown]
# So the claim about utilisation holds far more often than the claim about service, as the argument above led us to expect. It weakens as Γ grows because failed sites count as empty. A design with fewer sites loses a larger share of them to the same number of failures, and that can outweigh its full depots.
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


default = rbo.paper_instance(seed=27)
best = rbo.solve(default, 1)
n, k = len(best.open), len(best.disrupted)
print(f"formula: {omega(n, k, default.capacity[0], default.total_demand):.3f}")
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
# The head office keeps control of the shipping, but orders every working site to ship at least a share $t$ of its capacity. Formulate the shipping problem as a linear programme, and write it in Pyomo. `target_cost(instance, working, t)` should return the transport and penalty cost, where `working` lists the positions of the working sites.
#
# Try it on the draw with seed 27, with the first three sites working. Which model do you get at $t = 0$, and which at $t = 1$?
# ```


# %% tags=["blank", "remove-cell"]
def target_cost(instance, working, t):
    return ...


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
default = rbo.paper_instance(seed=27)
for t in (0, 0.5, 0.75, 1):
    print(f"t = {t:<4}  {target_cost(default, [0, 1, 2], t):,.0f}")
for model in ("ro", "rbo"):
    three = rbo.evaluate(default, default.facility_ids[:3], 0, model=model)
    print(f"{model.upper():<8}  {three.total_cost - three.fixed_cost:,.0f}")

# %% [markdown]
# At $t = 0$ the new bound does nothing, and we have RO. Three sites cannot cover the demand, so at $t = 1$ the feasible shipments are exactly those that RBO's operator would accept, and we have RBO. With enough capacity to serve everyone, a high target could not be met at all.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trial = rbo.paper_instance(seed=3)
for level, kind in [(0, "ro"), (1, "rbo")]:
    found = target_cost(trial, [0, 1, 2], level)
    assert found is not ..., "`target_cost` should return a number."
    truth = rbo.evaluate(trial, trial.facility_ids[:3], 0, model=kind)
    assert np.isclose(found, truth.total_cost - truth.fixed_cost), (
        f"Wrong at t = {level}. Count transport and penalties, not fixed costs."
    )
