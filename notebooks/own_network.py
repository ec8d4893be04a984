# %% [markdown]
# # From spreadsheet to decision
#
# A distributor in Great Britain has three depots and five more on offer. It wants to know how exposed it is, and what protection would cost. The towns are real, and the figures are invented. This chapter follows that question from the workbook `data/example/depots.xlsx` to a decision, with the command for each step.

# %% tags=["parameters"]
cost_per_km = 1.2  # £ for each pallet and km
gamma = 1
existing = ["Leeds", "Milton Keynes", "Glasgow"]
max_distance = 250.0  # km, for the section on missing routes
keep_closed = []  # depots that may not open
protected = []  # depots that cannot fail
min_sites = None
max_sites = None
budget = None  # £, for the open depots' fixed costs

# %% tags=["hide-input"]
import pandas as pd

from rbo_flp.book.prose.page import Page, say
from rbo_flp.book.prose.wording import listed
from rbo_flp.plots import plot_gammas as protection
from rbo_flp.plots import plot_limits
from rbo_flp.plots.network import network_axes

page = Page("own_network")

# %% [markdown]
# ## Read it, and check what was read
#
# The workbook has a sheet of depots, with a title above the header, and a sheet of customers. Neither uses this package's column names. There is no cost table, so costs come from the coordinates. `check` says which column was taken for what, with totals and warnings, and solves nothing.
#
# ```bash
# rbo-flp check data/example/depots.xlsx --cost-per-km 1.2
# ```
#
# With no files of your own yet, `rbo-flp template mine.xlsx` writes a workbook to fill in; {doc}`../book/file-formats` has the rest. In Python, read the notes:

# %%
import numpy as np

import rbo_flp as rbo
from rbo_flp.resources import DATA

workbook = DATA / "example" / "depots.xlsx"
network = rbo.read_instance(workbook, cost_per_km=cost_per_km)
print(*network.notes, sep="\n")

# %% [markdown]
# The warning is right: that column marks today's depots, which this chapter calls `existing`.
#
# ## How exposed is today's network?
#
# `evaluate` finds the worst {term}`disruption` of a given {term}`design`, when up to {term}`Γ` depots fail.
#
# ```bash
# rbo-flp evaluate data/example/depots.xlsx --cost-per-km 1.2 \
#     --open "Leeds,Milton Keynes,Glasgow" --gamma 1
# ```

# %%
calm = rbo.evaluate(network, existing, gamma=0)
today = rbo.evaluate(network, existing, gamma, protected=protected)

# %% tags=["remove-input"]
page.figure(
    "today",
    network_axes(today),
    today.flows,
    alt="A map of Great Britain with today's depots, the worst failure and the shipments that remain.",
    caption=f"Without a failure, the network costs £{calm.total_cost:,.0f} a year. Its worst case, losing {listed(today.disrupted, 'nothing')}, costs £{today.total_cost:,.0f} and leaves {today.unmet:,.0f} pallets unmet.",
)

# %% [markdown]
# To ask about one failure, name it with `--fail Leeds`, or in Python:

# %%
what_if = {
    site: rbo.evaluate(network, existing, fail=[site]) for site in existing
}

# %% tags=["remove-input"]
rows = [(site, r.total_cost, r.unmet) for site, r in what_if.items()]
page.table(
    "what-if",
    pd.DataFrame(
        rows, columns=["If this fails", "Total cost (£)", "Unmet (pallets)"]
    ),
    "Each of today's depots, failed in turn.",
    "{:,.0f}",
)

# %% [markdown]
# ## What does it cost to plan for more failures?
#
# The existing depots stay open, and the solver may add to them. That is one rule of six, which combine freely. The other five are the last parameters at the top of this page. Each has an option too, such as `--max-sites 4`.
#
# ```bash
# rbo-flp sweep data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gammas 0-3
# ```

# %%
sites = dict(keep_open=existing, keep_closed=keep_closed, protected=protected)
rules = sites | dict(min_sites=min_sites, max_sites=max_sites, budget=budget)
table = rbo.sweep(network, range(4), **rules)

# %% tags=["remove-input"]
costs = table.pivot(index="gamma", columns="model", values="total_cost")
page.figure(
    "protection",
    protection(table),
    table,
    alt="Total cost and demand served against Γ, for both models.",
    caption=f"Under RBO, the first failure adds £{costs.rbo[1] - costs.rbo[0]:,.0f} to the best worst-case cost, and the second £{costs.rbo[2] - costs.rbo[1]:,.0f}.",
)

# %% [markdown]
# Which model fits? Choose {term}`RBO` if your depots ship whatever they can, and {term}`RO` if they would refuse an order that costs more to deliver than to lose.
#
# ## What does one more depot buy?
#
# Give `sweep` a list for `n_sites`, `max_sites` or `budget`. Here the number of depots varies, with no other limit on number or budget. A value that no design can obey is marked as infeasible.
#
# ```bash
# rbo-flp sweep data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gammas 1 --n-sites 1-8
# ```

# %%
by_count = rbo.sweep(network, [gamma], n_sites=range(1, 9), **sites)

# %% tags=["remove-input"]
allowed = by_count.query("model == 'rbo' and status != 'infeasible'")
steps = allowed.set_index("n_open").total_cost.diff().dropna()
best_count = allowed.n_open[allowed.total_cost.idxmin()]
effects = [
    f"going to {count} depots {'adds' if change > 0 else 'saves'} £{abs(change):,.0f}"
    for count, change in steps.loc[: best_count + 1].items()
]
page.figure(
    "one-more",
    plot_limits(by_count),
    by_count,
    alt="Worst-case cost and demand served against the number of open depots, for both models.",
    caption=f"Under RBO the best number of depots shown is {best_count}"
    + (f": {listed(effects)}." if effects else "."),
)

# %% [markdown]
# ## Decide, and save
#
# ```bash
# rbo-flp solve data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gamma 1 \
#     --rank-protection --out decision
# ```

# %%
plan = rbo.solve(network, gamma, **rules)
rbo.save_result(plan, "outputs/own_network")  # a report, a map, JSON and CSV

# %% tags=["remove-input"]
new = [site for site in plan.open if site not in existing]
quiet = rbo.evaluate(network, plan.open, gamma=0)
page.figure(
    "plan",
    network_axes(plan),
    plan.flows,
    alt="A map of Great Britain with the planned depots in their worst case.",
    caption=f"The plan adds {listed(new, 'no depot')}. Its worst case costs £{plan.total_cost:,.0f}.",
)
say(
    f"Against today's network, the worst case is £{abs(today.total_cost - plan.total_cost):,.0f} {'dearer' if plan.total_cost > today.total_cost else 'cheaper'}, and a year without failures is £{abs(quiet.total_cost - calm.total_cost):,.0f} {'dearer' if quiet.total_cost > calm.total_cost else 'cheaper'}. "
    f"The service guaranteed at Γ = {gamma} goes from {today.guaranteed_service / network.total_demand:.0%} to {plan.guaranteed_service / network.total_demand:.0%} of demand. "
    f'The saved <a href="{page.folder.as_posix()}/result-report.html">report</a> is one file that can be sent to a manager.'
)

# %% [markdown]
# ## Which depot is worth protecting?
#
# A generator or a flood wall might make one depot safe. The {term}`adversary` then turns to the next best target, so the saving is often less than that depot's failure would have cost.

# %%
ranking = rbo.rank_protection(plan)

# %% tags=["remove-input"]
headings = {
    "facility": "Protect",
    "saving": "Saving (£)",
    "total_cost": "Worst case (£)",
    "disrupted": "Then fails",
}
page.table(
    "ranking",
    ranking.reset_index()[list(headings)].rename(columns=headings),
    f"Protecting {listed(ranking.index[:1])} takes £{ranking.saving.max():,.0f} off the plan's worst case."
    if ranking.saving.max() > 0
    else "Protecting a single depot does not improve this plan's worst case.",
    "{:,.0f}",
)

# %% [markdown]
# ## When routes are missing
#
# Suppose that a lorry must be back the same day, and that the first of today's depots is made safe. Routes that are too long must be *removed*: if they were merely dear, RBO's operator would use them rather than leave demand unmet. In a cost table, write `x` for such a route.
#
# ```bash
# rbo-flp solve data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gamma 1 \
#     --max-distance 250 --protected Leeds
# ```

# %%
day_trips = rbo.read_instance(
    workbook, cost_per_km=cost_per_km, max_distance=max_distance
)
safe = {"protected": [*existing[:1], *protected]}
ruled = rbo.solve(day_trips, gamma, **rules | safe)

# %% tags=["remove-input"]
gone = np.isinf(day_trips.cost)
added = [site for site in ruled.open if site not in existing]
page.figure(
    "rules",
    network_axes(ruled),
    ruled.flows,
    alt="A map of Great Britain with the plan for short routes. A ring marks the protected depot.",
    caption=f"The limit of {max_distance:,g} km removes {gone.sum()} of {gone.size} routes. With {listed(ruled.protected, 'no depot')} protected, the best plan adds {listed(added, 'no depot')}. Its worst case, losing {listed(ruled.disrupted, 'nothing')}, costs £{ruled.total_cost:,.0f}. Whichever failure comes, at least {ruled.guaranteed_service / network.total_demand:.1%} of demand is served.",
)

# %% [markdown]
# Fixed costs, demands and capacities must all refer to the same period, here a year, and a failure lasts for that whole period. Mixed periods can give an answer that opens nothing. Such an answer says why, and gives the {term}`penalty` at which a site would open. To see Figs 5 to 10 for your network, {doc}`rebuild the book on it <../book/rerun>`.
#
# ## Exercises
#
# ```{exercise} Protect first, then plan
# :label: own-redesign
#
# The ranking keeps the plan as it is. Now let the plan change: any one more of the eight depots may be protected, and the other `rules` stay. Set `least_cost` to the lowest worst-case cost that can be reached. Why can it not be above the ranking's best?
# ```

# %% tags=["blank", "remove-cell"]
least_cost = ...

# %% [markdown]
# ```{solution-start} own-redesign
# :class: dropdown
# ```
#
# The old plan is still allowed, so planning again cannot do worse.

# %%
plans = {
    site: rbo.solve(network, gamma, **rules | {"protected": [*protected, site]})
    for site in network.facility_ids
}
choice = min(plans, key=lambda site: plans[site].total_cost)
least_cost = plans[choice].total_cost
say(
    f"Protect {listed([choice])} and open {listed(plans[choice].open)}: "
    f"£{least_cost:,.0f}, against the ranking's "
    f"£{min([plan.total_cost, *ranking.total_cost]):,.0f}."
)

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert least_cost is not ..., "Fill in least_cost."
options = [rules | {"protected": [*protected, s]} for s in network.facility_ids]
lowest = min(rbo.solve(network, gamma, **each).total_cost for each in options)
assert np.isclose(least_cost, lowest), "Try closed depots too, and solve anew."

# %% [markdown]
# ```{exercise} One road north
# :label: own-north
#
# Only Glasgow can deliver to Aberdeen and Inverness. Build `north`, a copy of `network` without the other routes to them. `network.cost` has a row for each customer, and `np.inf` means no route. If Γ is at least 1, can any plan guarantee full service?
# ```

# %% tags=["blank", "remove-cell"]
north = ...

# %% [markdown]
# ```{solution-start} own-north
# :class: dropdown
# ```
#
# Not unless Glasgow is protected: its failure cuts both towns off, however much room the other depots have.

# %%
remote = np.isin(network.customer_ids, ["Aberdeen", "Inverness"])
others = np.array(network.facility_ids) != "Glasgow"
cost = np.where(np.outer(remote, others), np.inf, network.cost)
north = network.replace(cost=cost)
everything = rbo.evaluate(north, north.facility_ids, fail=["Glasgow"])
say(f"With all the others open, {everything.unmet:,.0f} pallets go unmet.")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert isinstance(north, rbo.Instance), "Use network.replace(cost=...)."
for town, row in zip(north.customer_ids, north.cost):
    reach = [s for s, c in zip(north.facility_ids, row) if c < np.inf]
    if town in ("Aberdeen", "Inverness"):
        assert reach == ["Glasgow"], f"Only Glasgow may reach {town}."
    else:
        assert len(reach) == len(row), f"{town} keeps all its routes."

# %% [markdown]
# ```{exercise} The rules as constraints
# :label: own-constraints
#
# Let $y_j = 1$ if site $j$ opens, at fixed cost $f_j$, and $s_j = 1$ if it fails. Write a limit of $p$ sites, a budget $B$ and a protected set $P$ as constraints, and say whose problem each belongs to. Then show that at most Γ rows of the ranking can have a saving.
# ```
#
# ```{solution-start} own-constraints
# :class: dropdown
# ```
#
# The designer gets $\sum_j y_j \le p$ and $\sum_j f_j y_j \le B$. The adversary gets $s_j = 0$ for $j \in P$, beside $\sum_j s_j \le \Gamma$. The operator's problem does not change.
#
# Take one worst disruption, which fails at most Γ sites. Protecting any other site leaves that disruption possible, so the worst case costs as much as before.
#
# ```{solution-end}
# ```
