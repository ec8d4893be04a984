# %% [markdown]
# # From spreadsheet to decision
#
# A distributor in Great Britain has three depots and five more on offer. It wants to know how exposed it is, and what protection would cost. The towns are real, and the figures are invented. This chapter follows that question from the workbook `data/example/depots.xlsx` to a decision, with the command for each step.

# %% tags=["parameters"]
cost_per_km = 1.2  # £ for each pallet and km
gamma = 1
existing = ["Leeds", "Milton Keynes", "Glasgow"]

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.plots.curves import protection
from rbo_flp.plots.network import network_axes
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed
from rbo_flp.resources import DATA

page = Page("own_network")

# %% [markdown]
# ## Read it, and check what was read
#
# The workbook has a sheet of depots, with a title above the header, and a sheet of customers. Neither uses this package's column names. There is no cost table, so costs come from the coordinates. Always read the notes: they say which column was taken for what. {doc}`../book/file-formats` has the rules.

# %%
network = rbo.read_instance(
    DATA / "example" / "depots.xlsx", cost_per_km=cost_per_km
)
print(*network.notes, sep="\n")

# %% [markdown]
# ## How exposed is today's network?
#
# ```bash
# rbo-flp evaluate data/example/depots.xlsx --cost-per-km 1.2 \
#     --open "Leeds,Milton Keynes,Glasgow" --gamma 1
# ```

# %%
calm = rbo.evaluate(network, existing, gamma=0)
today = rbo.evaluate(network, existing, gamma)

# %% tags=["remove-input"]
page.figure(
    "today",
    network_axes(today),
    today.flows,
    alt="A map of Great Britain with today's depots, the worst failure and the shipments that remain.",
    caption=f"Without a failure, the network costs £{calm.total_cost:,.0f} a year. Its worst case, losing {listed(today.disrupted)}, costs £{today.total_cost:,.0f} and leaves {today.unmet:,.0f} pallets unmet.",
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
# ## What does each level of protection cost?
#
# The existing depots stay open, and the solver may add to them.
#
# ```bash
# rbo-flp sweep data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gammas 0-3
# ```

# %%
table = rbo.sweep(network, range(4), keep_open=existing)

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
# Which model fits? Choose RBO if your depots ship whatever they can, and RO if they would refuse an order that costs more to deliver than to lose.
#
# ## Decide, and save
#
# ```bash
# rbo-flp solve data/example/depots.xlsx --cost-per-km 1.2 \
#     --keep-open "Leeds,Milton Keynes,Glasgow" --gamma 1 --out decision
# ```

# %%
plan = rbo.solve(network, gamma, keep_open=existing)
rbo.save_result(plan, page.folder)  # JSON, CSV tables and a map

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
    f"Against today's network, the worst case is £{today.total_cost - plan.total_cost:,.0f} cheaper, and a year without failures is £{abs(quiet.total_cost - calm.total_cost):,.0f} {'dearer' if quiet.total_cost > calm.total_cost else 'cheaper'}. "
    f"The service guaranteed at Γ = {gamma} goes from {today.guaranteed_service / network.total_demand:.0%} to {plan.guaranteed_service / network.total_demand:.0%} of demand."
)

# %% [markdown]
# Fixed costs, demands and capacities must all refer to the same period, here a year. The model also takes a failure to last for that whole period. To see Figs 5 to 10 for your network, {doc}`rebuild the book on it <../book/rerun>`.
