# %% [markdown]
# # From spreadsheet to decision
#
# A distributor in Great Britain has three depots, and five more on offer. What would protection against a failure cost in a normal year, and what would it save in a bad one? This chapter follows that question from the workbook `data/example/depots.xlsx` to a report for the board, with the command for each step. The towns are real, and the figures are invented.

# %%
import numpy as np

import rbo_flp as rbo
from rbo_flp import book, plots

# %% tags=["parameters"]
cost_per_km = 1.2  # £ for each pallet and km
gamma = 1
normal_weight = 0.0  # the normal year's share of the objective
existing = ["Leeds", "Milton Keynes", "Glasgow"]
max_distance = 250.0  # km, for the section on missing routes
keep_closed = []  # depots that may not open
protected = []  # depots that cannot fail
min_sites = None
max_sites = None
budget = None  # £, for the open depots' fixed costs
seed = book.SEED  # for the first exercise

# %% tags=["remove-input"]
page = book.Page("own_network")


def pounds(value):
    return f"£{float(f'{value:.3g}'):,.0f}"


def added(design):
    return tuple(site for site in design if site not in existing)


def change(before, after):
    way = "dearer" if after > before else "cheaper"
    same = np.isclose(before, after)
    return "the same" if same else f"{pounds(abs(after - before))} {way}"


# %% [markdown]
# ## Read it, and check what was read
#
# The workbook has a sheet of depots and a sheet of customers, and neither uses this package's column names. There is no cost table, so costs come from the coordinates. `check` solves nothing. It prints any warnings, and then where each field came from, with its unit and a first value.
#
# ```bash
# rbo-flp check data/example/depots.xlsx --cost-per-km 1.2
# ```
#
# With no files of your own yet, `rbo-flp template mine.xlsx` writes a workbook to fill in; see also the {doc}`file formats <../book/file-formats>`. In Python, read the notes:

# %%
workbook = book.EXAMPLE_WORKBOOK
network = rbo.read_instance(workbook, cost_per_km=cost_per_km)
print(*network.notes, sep="\n")

# %% [markdown]
# Fixed costs, demands and capacities must all refer to one period, here a year, and a failure lasts for all of it. Mixed periods can give an answer that opens nothing. Such an answer says why and, where it can, gives the {term}`penalty` at which a site would open.
#
# ## How exposed is today's network?
#
# `evaluate` finds the worst {term}`disruption` of a given {term}`design`, when up to {term}`Γ` depots fail. To ask about one failure instead, name it with `--fail Leeds`, or `fail=["Leeds"]` in Python.
#
# ```bash
# rbo-flp evaluate data/example/depots.xlsx --cost-per-km 1.2 \
#     --open "Leeds,Milton Keynes,Glasgow" --gamma 1
# ```

# %%
today = rbo.evaluate(network, existing, gamma, protected=protected)

# %% tags=["remove-input"]
page.figure(
    "today",
    plots.plot_network(today),
    today.flows,
    alt="A map of Great Britain with today's depots in their worst case.",
    caption=f"Today's network costs {pounds(today.normal_cost)} in a normal "
    f"year. Its worst case, losing {book.listed(today.disrupted, 'nothing')}, "
    f"costs {pounds(today.total_cost)} and leaves {today.unmet:,.0f} pallets "
    "unmet.",
)

# %% [markdown]
# ## What does protection cost?
#
# The paper judges a design by its worst case alone, but in most years nothing fails. Following {cite:t}`an2014`, we can give the {term}`normal year` a weight $w$, and minimise
#
# $$w \times \text{normal cost} + (1 - w) \times \text{worst-case cost}.$$
#
# Few planners know their $w$, so `tradeoff` finds every design that is best for some weight. Here the existing depots stay open, and others may be added. That is one rule of six, which combine freely; the other five are among this page's parameters, and each has an option, such as `--max-sites 4`.
#
# ```bash
# rbo-flp tradeoff data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gamma 1
# ```

# %%
sites = dict(keep_open=existing, keep_closed=keep_closed, protected=protected)
rules = sites | dict(min_sites=min_sites, max_sites=max_sites, budget=budget)
choices = rbo.tradeoff(network, gamma, **rules)

# %% tags=["remove-input"]
steps = choices[["normal_cost", "total_cost"]].diff().abs().dropna()
offers = [
    f"paying {pounds(paid)} more saves {pounds(saved)}"
    for paid, saved in steps.to_numpy()
]
finding = "One design is best both in a normal year and in the worst case."
if offers:
    finding = (
        "Each step to the right is paid in a normal year, and saves in the "
        f"worst case: {'; then '.join(offers)}."
    )
page.figure(
    "tradeoff",
    plots.plot_tradeoff(choices),
    choices,
    alt="Worst-case cost against normal cost, with a point for each design.",
    caption=finding,
)
shown = {
    "Adds": choices.open.map(added),
    "Normal year (£)": choices.normal_cost.round(-3),
    "Worst case (£)": choices.total_cost.round(-3),
    "Best for w": list(
        map("{:.2f} to {:.2f}".format, choices.weight_from, choices.weight_to)
    ),
}
page.table(
    "choices",
    choices.assign(**shown)[list(shown)],
    "The more a normal year counts, the less protection is worth buying.",
    "{:,.0f}",
    data=choices,
)

# %% [markdown]
# The weight would be the chance of a quiet year only if every other year were the worst one. Take it as a way to list the sensible plans, so that a manager can choose among them.
#
# ## More failures, or one more depot
#
# `sweep` solves for several values of Γ, and its column `premium` is what a design costs in a normal year beyond the best design for no failures. It solves both models: choose {term}`RBO` if your depots ship whatever they can, and {term}`RO` if they would refuse an order that costs more to deliver than to lose.
#
# ```bash
# rbo-flp sweep data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gammas 0-3
# ```

# %%
by_gamma = rbo.sweep(network, range(4), normal_weight=normal_weight, **rules)

# %% tags=["remove-input"]
premium = by_gamma.query("model == 'rbo'").set_index("gamma").premium
page.figure(
    "protection",
    plots.plot_gammas(by_gamma),
    by_gamma,
    alt="Cost and demand served against Γ, for both models.",
    caption=f"Under RBO, planning for one failure adds {pounds(premium[1])} "
    f"to a normal year, and planning for three adds {pounds(premium[3])}.",
)

# %% [markdown]
# `sweep` also takes a list for `n_sites`, `max_sites` or `budget`. Here the number of depots varies, with no other limit on number or budget.
#
# ```bash
# rbo-flp sweep data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gammas 1 --n-sites 1-8
# ```

# %%
by_count = rbo.sweep(
    network, [gamma], n_sites=range(1, 9), normal_weight=normal_weight, **sites
)

# %% tags=["remove-input"]
costs = by_count.query("model == 'rbo'").set_index("n_open").objective.dropna()
best = costs.idxmin()
neighbours = [
    f" A plan with {count} is {change(costs[best], costs[count])}."
    for count in costs.index.intersection([best - 1, best + 1])
]
page.figure(
    "one-more",
    plots.plot_limits(by_count),
    by_count,
    alt="Cost and demand served against the number of depots, for both models.",
    caption=f"Under RBO the best number of depots shown is {best}."
    + "".join(neighbours),
)

# %% [markdown]
# ## Decide, and send the report
#
# `solve` minimises the worst case, unless you give it a `normal_weight` (`--normal-weight`). Saving the result writes JSON, CSV tables, a map and a report.
#
# ```bash
# rbo-flp solve data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gamma 1 \
#     --rank-protection --out decision
# ```

# %%
plan = rbo.solve(network, gamma, normal_weight=normal_weight, **rules)
rbo.save_result(plan, "outputs/own_network")

# %% tags=["remove-input"]
new = book.listed(added(plan.open), "no depot")
before, after = (
    book.percent(result.guaranteed_service / network.total_demand)
    for result in (today, plan)
)
page.figure(
    "plan",
    plots.plot_network(plan),
    plan.flows,
    alt="A map of Great Britain with the planned depots in their worst case.",
    caption=f"The plan adds {new}. Against today's "
    f"network, a normal year is {change(today.normal_cost, plan.normal_cost)} "
    f"and the worst case is {change(today.total_cost, plan.total_cost)}. It "
    f"guarantees {after} of demand, where today's guarantees {before}.",
)
book.say(
    f'<a href="{page.folder.as_posix()}/result-report.html">Open the report</a>'
    ". It is one file, for a reader who does not know the model."
)

# %% [markdown]
# The report leads with the decision, and sets it beside the cheapest plan that obeys the same rules. It then shows the normal flows beside the worst case, and what the loss of each depot would do. The proof and the inputs come last.
#
# ## Which depot is worth protecting?
#
# A generator or a flood wall might make one depot safe. The {term}`adversary` then turns to the next best target, so the saving is often less than that depot's failure would have cost.

# %%
ranking = rbo.rank_protection(plan)

# %% tags=["remove-input"]
headings = {
    "facility": "Protect",
    "disrupted": "Then fails",
    "total_cost": "Worst case (£)",
    "saving": "Saving (£)",
}
finding = "Protecting a single depot does not improve this plan's worst case."
if ranking.saving.max() > 0:
    finding = (
        f"Protecting {book.listed(ranking.index[:1])} takes "
        f"{pounds(ranking.saving.max())} off the plan's worst case."
    )
shown = ranking.reset_index()[list(headings)].rename(columns=headings)
page.table("ranking", shown.round(-3), finding, "{:,.0f}", data=ranking)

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
safe = rules | {"protected": [*existing[:1], *protected]}
ruled = rbo.solve(day_trips, gamma, normal_weight=normal_weight, **safe)

# %% tags=["remove-input"]
gone = np.isinf(day_trips.cost)
new = book.listed(added(ruled.open), "no depot")
service = book.percent(ruled.guaranteed_service / network.total_demand)
page.figure(
    "rules",
    plots.plot_network(ruled),
    ruled.flows,
    alt="A map of Great Britain with the plan for short routes.",
    caption=f"The limit of {max_distance:,g} km removes {gone.sum()} of "
    f"{gone.size} routes. With {book.listed(ruled.protected, 'no depot')} "
    f"protected, the best plan adds {new}, and guarantees {service} of demand.",
)

# %% [markdown]
# The guarantee is the least service over all failures. It can be below the service on the map, since the most costly failure need not be the one that leaves most demand unmet.
#
# To see the paper's Figs 5 to 10 for your network, {doc}`rebuild the book on it <../book/rerun>`.
#
# ## Exercises
#
# ```{exercise} Next year's premium
# :label: own-premium
#
# `forecast`, below, is the network with next year's demand. Under the same `rules`, find the design with the least worst-case cost at `gamma`. Set `extra` to what it costs in a normal year beyond the cheapest plan.
# ```

# %%
growth = np.random.default_rng(seed).uniform(0.8, 1.3, len(network.demand))
forecast = network.replace(demand=network.demand * growth)

# %% tags=["blank", "remove-cell"]
extra = ...

# %% [markdown]
# ```{solution-start} own-premium
# :class: dropdown
# ```
#
# The cheapest plan is the best design for Γ = 0. Compare like with like: the robust design's `total_cost` is a worst case, so it would overstate the premium.

# %%
robust = rbo.solve(forecast, gamma, **rules)
extra = robust.normal_cost - rbo.solve(forecast, 0, **rules).normal_cost
print(round(extra))

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert extra is not ..., "Fill in extra."
expected = rbo.sweep(forecast, [gamma], models="rbo", **rules).premium[0]
assert abs(extra - expected) < 1, "Compare two normal years, in `forecast`."

# %% [markdown]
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
print(f"Protect {choice}, and open", ", ".join(plans[choice].open))
as_planned = min([plan.total_cost, *ranking.total_cost])
print(f"£{least_cost:,.0f}, against the ranking's £{as_planned:,.0f}")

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
print(f"With all the others open, {everything.unmet:,.0f} pallets go unmet.")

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
