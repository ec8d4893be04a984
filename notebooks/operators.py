# %% [markdown]
# # Other operators, and failures that come together
#
# The paper's lesson is to plan for the {term}`operator` that you really have. It offers two: {term}`RO`'s minimises cost, and {term}`RBO`'s serves all it can. Real ones have favourite customers, or a duty to be fair, or no reason to watch the transport bill. This chapter asks what such operators cost a designer who did not expect them. It then lets a flood or a power cut close several sites at once.
#
# None of this is in the paper, but its method reaches most of it.

# %%
import numpy as np
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book, plots

page = book.Page("operators")

# %% tags=["parameters"]
facilities = 10  # the fair operator is slow past about 14
customers = 40
seed = book.SEED
gamma = 2
draws = 40  # for regional failures, with the seeds from `seed` onwards
recompute = False  # True: these draws replace the recorded ones

# %% [markdown]
# ## Four operators
#
# An operator with a linear objective chooses its {term}`allocation` by
#
# $$
# \min_{x, u} \; \sum_{i, j} a_{ij} x_{ij} + \sum_i b_i u_i ,
# $$
#
# over the same flows as before. Here $a_{ij}$ is what it minds a unit on a route, and $b_i$, the customer's {term}`priority`, is what it minds a unit unmet. RBO's operator has $a = 0$ and $b = 1$, and RO's has $a = c$ and $b = \rho$. In Python this is `rbo.Operator(priority=b, route_cost=a)`.
#
# Several allocations may be equally good for the operator. The paper is {term}`optimistic`: of those, the operator takes the cheapest for the designer. That is a large favour, since RBO's operator is indifferent between *all* the plans that serve the most. With `pessimistic=True` it takes the dearest. The cost of any other habit lies between the two.
#
# We compare four operators. Each serves as many units as the working sites allow.
#
# | Name | Who goes short | Which routes |
# |---|---|---|
# | paper | those whose loss costs the designer least | the cheapest |
# | priority | the lowest of three tiers first, which have nothing to do with cost | the cheapest |
# | fair | everyone, by the same share | the cheapest |
# | careless | those whose loss costs the designer most | the dearest |
#
# `cross_operators` solves a network once for each operator. It then calls `rbo.evaluate` to find each design's worst case under all four.

# %%
network = rbo.paper_instance(facilities, customers, seed)
operators = book.four_operators(network)
crossed = book.cross_operators(network, gamma, operators)

# %% tags=["remove-input"]
NAMES = list(operators)
costs = crossed.pivot(index="planned", columns="met", values="cost")
opened = crossed.groupby("planned").n_open.first().rename("sites")
ceiling = network.penalty @ network.demand
page.table(
    "one-draw",
    pd.concat([opened, costs[NAMES]], axis=1)
    .loc[NAMES]
    .rename_axis("planned for"),
    f"Worst-case cost at Γ = {gamma} on the draw with seed {seed}. A row is "
    "a design, and a column is the operator that it meets. Opening nothing "
    f"costs {ceiling:,.0f}.",
    "{:,.0f}",
)

# %% [markdown]
# Each column is least on the diagonal, where the designer guessed right. Each row is least under the paper's operator, who chooses the cheapest of the very plans that the other three choose from. So RBO's cost is the best case among operators who serve all they can.
#
# ## The price of a wrong guess
#
# Call the *regret* of a design its extra cost over the design that was planned for the operator whom it meets. One network says little, so we repeat the table on many draws.


# %%
def on_draw(k):
    draw = rbo.paper_instance(facilities, customers, k)
    table = book.cross_operators(draw, gamma, book.four_operators(draw))
    return table.assign(size=f"{facilities}x{customers}", seed=k)


runs, about = book.recorded("operators")
if recompute:
    runs = pd.concat(map(on_draw, range(seed, seed + draws)))
best = runs.groupby(["size", "seed", "met"]).cost.transform("min")
runs["regret"] = runs.cost / best - 1

# %% tags=["remove-input"]
sizes = runs.groupby("size", sort=False).seed.nunique()
wrong = runs.query("planned != met").groupby(["met", "planned", "size"]).regret
spread = wrong.quantile([0.1, 0.5, 0.9]).unstack()
spread.columns = ["low", "median", "high"]

axes = book.panels(4, height=7.4)
looks = list(zip("os^", [book.BLUE, book.GREEN, book.GREY]))
for ax, met in zip(axes, NAMES):
    others = [name for name in NAMES if name != met]
    for k, (size, (marker, colour)) in enumerate(zip(sizes.index, looks)):
        low, mid, high = 100 * spread.loc[met, others, size].to_numpy().T
        y = np.arange(3) + 0.24 * (k - (len(sizes) - 1) / 2)
        ax.hlines(y, low, high, colour)
        name = f"{size.replace('x', ' × ')} ({sizes[size]} draws)"
        ax.plot(mid, y, marker, color=colour, label=name)
    ax.set_yticks(range(3), others)
    ax.set(ylim=(2.5, -0.5), ylabel="planned for")
    ax.set_title(f"The operator turns out to be: {met}", size=10, loc="left")
axes[-1].set_xlabel("regret (% of the best design's worst-case cost)")
axes[0].figure.legend(
    *axes[0].get_legend_handles_labels(),
    loc="outside upper center",
    ncols=3,
    frameon=False,
    fontsize=8,
    columnspacing=0.8,
    handletextpad=0.1,
)
source = f"Γ is {gamma}." if recompute else f"Γ is 2. {book.provenance(about)}"
page.figure(
    "regret",
    axes[0],
    spread,
    alt="One panel for each operator met. In each, the regret of the designs "
    "planned for the other three, as a median and a range for each size.",
    caption="Markers are medians, and lines run from the 10th to the 90th "
    f"percentile. Each panel has its own scale. {source}",
)

# %% [markdown]
# A regret of zero means that both operators call for the same design, which is often to open nothing.
#
# Regret compares two designs. A designer who trusted the paper's model has a plainer question: how much more will *my* design cost than I was promised?

# %%
trusting = runs.query("planned == 'paper'")
bills = trusting.pivot(index=["size", "seed"], columns="met", values="cost")
builds = trusting.groupby(["size", "seed"]).n_open.max() > 0
overrun = bills.div(bills.paper, axis=0)[builds]
gives_up = runs.query("planned == met == 'careless'").n_open == 0

# %% tags=["remove-input"]
by_size = overrun[NAMES[1:]].groupby("size")
medians = by_size.median().reindex(sizes.index)
medians["draws"] = by_size.size().reindex(sizes.index, fill_value=0)
page.table(
    "overrun",
    medians.rename(index=lambda size: size.replace("x", " × ")),
    "The median cost of RBO's design under each other operator, as a "
    "multiple of its cost under the paper's, over the draws in which it opens "
    "a site. A designer who expects the careless operator opens nothing in "
    f"{gives_up.sum()} of {len(gives_up)} draws.",
)

# %% [markdown]
# The careless operator has exactly the paper's objective, and differs only in how it breaks ties. So its column measures how much of RBO's result rests on that one assumption. The stakes are high in these draws, since most routes cost more than the {term}`penalty`. That follows from the unit of distance, which {doc}`we had to guess <data>`. An operator who must ship, and may ship anywhere, can lose money on nearly every unit.
#
# No real operator is that perverse. But an operator who is judged on service alone has no reason to find the cheapest plan either. Before you use RBO, ask who chooses the routes, and what they are told to minimise.
#
# ## Write your own
#
# Any rule of allocation can be a plain function. It gets the instance and a mask of the sites that work, and returns the flows. In this one, customers arrive in turn, and each goes to the nearest site that still has stock.


# %%
def first_come(instance, working):
    stock = np.where(working, instance.capacity, 0)
    flows = np.zeros(instance.cost.shape)
    for i, wanted in enumerate(instance.demand):
        for j in np.argsort(instance.cost[i]):
            flows[i, j] = min(wanted, stock[j])
            wanted -= flows[i, j]
            stock[j] -= flows[i, j]
    return flows


for failures in range(gamma + 1):
    result = rbo.solve(network, failures, operator=first_come)
    print(f"Γ = {failures}: {len(result.open)} open, {result.total_cost:,.0f}")

# %% [markdown]
# These optima are exact. Every allocation is checked, so a function that overfills a site, or ships from a failed one, is stopped with the site's name.
#
# ## Failures that come together
#
# An {term}`event` is a set of sites that fail together, and Γ then counts events. Events may overlap, and a site in no event cannot fail. We cut the country into four regions, and let any one of them be lost.


# %%
def regions(instance):
    events = {}
    for site, (lon, lat) in zip(instance.facility_ids, instance.facility_xy):
        half = "north" if lat > 39 else "south"
        name = half + ("-east" if lon > -95 else "-west")
        events.setdefault(name, []).append(site)
    return events


regional = rbo.solve(network, 1, events=regions(network))

# %% tags=["remove-input"]
page.figure(
    "regional",
    plots.plot_network(regional),
    regional.sites,
    alt="A map of the best design against the loss of one region, with the "
    "sites that the worst event closes and the flows from the others.",
    caption=f"The design opens {book.counted(len(regional.open), 'site')}. "
    f"Its worst event is: {book.listed(regional.happened)}.",
)

# %% [markdown]
# Does the designer now spread its sites? One would think so, but the adversary takes only the region that matters most, and a crowded region may be where the customers are. So we test it. A design with fewer sites is less crowded anyway. To be fair, we compare with the best design against `gamma` *separate* failures that has just as many sites.

# %%
rows = []
for k in range(seed, seed + draws):
    draw = rbo.paper_instance(facilities, customers, k)
    events = regions(draw)
    aware = rbo.solve(draw, 1, events=events)
    if n := len(aware.open):
        blind = rbo.solve(draw, gamma, min_sites=n, max_sites=n).open
        most = [
            max(len(set(sites) & set(design)) for sites in events.values())
            for design in (aware.open, blind)
        ]
        cost = rbo.evaluate(draw, blind, 1, events=events).total_cost
        rows.append((k, most[0] - most[1], cost / aware.total_cost - 1))
pairs = pd.DataFrame(rows, columns=["seed", "crowding", "regret"])

# %% tags=["remove-input"]
kinds = {-1: "fewer sites", 0: "as many", 1: "more sites"}
groups = pairs.groupby(np.sign(pairs.crowding)).regret
counts = groups.agg(["size", "median"]).reindex(list(kinds))
fewer, same, more = counts["size"].fillna(0).astype(int)
page.table(
    "spread",
    pd.DataFrame(
        {
            "its fullest region has": list(kinds.values()),
            "draws": [fewer, same, more],
            "median regret of the other design": counts["median"].to_numpy(),
        }
    ),
    "The design that expects regional failures, against the one that expects "
    f"separate ones, in the {len(pairs)} of {draws} draws where it builds. It "
    f"spreads its sites more in {fewer}, and less in {more}.",
    "{:.0%}",
    data=pairs,
)

# %% [markdown]
# The designer can only choose among the candidates that it has. Where most of them are worth opening, or they lie in few regions, there is little room to spread.
#
# ## How these are solved
#
# **One scenario** takes two flow problems. The operator's comes first. Its {term}`dual prices <dual price>` mark the routes that its optimal plans may use, and the sites that they must fill. The second problem finds the cheapest or the dearest such plan for the designer.
#
# **All designs.** Whatever an operator ships, RO's operator could have shipped too. So RO's {term}`cuts <cut>` bound every operator's cost from below, and {doc}`screening <speed>` still works. Where they are loose, the exact cost of a set of survivors goes into the same table, and rules out each design that can be reduced to that set.
#
# **{term}`C&CG`** takes any linear operator whose ties go to the designer. Its master says that the operator is optimal by strong duality. For each scenario it has prices $0 \le \alpha_i \le b_i$ and $\beta_j \ge 0$ of the sites that do not fail, with
#
# $$
# \begin{aligned}
# \alpha_i - \beta_j &\le a_{ij} + \max(0,\, b_i - a_{ij})\,(1 - y_j), \\
# a \cdot x + b \cdot u &\le d \cdot \alpha - K \cdot \beta .
# \end{aligned}
# $$
#
# The first row is the operator's dual, switched off at closed sites. The second leaves no duality gap. Neither needs a new binary or a guessed constant.
#
# The subproblem does need a constant: {ref}`a bound on λ <cap-price>`, the price of the operator's objective. A chain of reroutings saves the designer at most its routes and one penalty. If all of $a$ and $b$ are multiples of a step $\delta$, it costs the operator at least $\delta$, and the ratio of the two is a bound. For finely graded numbers that ratio is useless, so the package lists the scenarios instead. With events, (4f) is {ref}`not safe as it stands <table3-river>`; it only leaves out the events that touch no open site.
#
# The manual says {ref}`which method takes what <methods>`.

# %% tags=["remove-input"]
timings, about = book.recorded("operators-speed")


def took(runs):
    done = runs.seconds[runs.proven]
    low, high = f"{done.min():.2g}", f"{done.max():.2g}"
    span = low if low == high else f"{low} to {high}"
    text = span if len(done) else "–"
    unproven = len(runs) - len(done)
    return text + f" ({unproven} of {len(runs)} unfinished)" * (unproven > 0)


seconds = timings.groupby(["job", "size"], sort=False)[["seconds", "proven"]]
each = timings.groupby("size").seed.nunique()
page.table(
    "speed",
    seconds.apply(took)
    .unstack(sort=False)
    .rename(columns=lambda s: f"{s.replace('x', ' × ')} ({each[s]} draws)"),
    "Seconds that `screen` takes to prove the optimum at Γ = 2, with a limit "
    f"of {timings.time_limit[0]} s. The last two rows have the paper's "
    "operator: five events, and the whole of `rbo.tradeoff`. A function, such "
    "as `fair`, is called and checked for each set of survivors that the cuts "
    f"cannot rule out. {book.provenance(about)}",
    data=timings,
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Half a penalty
# :label: operators-half
#
# A contractor runs the network. It pays for the transport, but only half of each penalty, and takes the designer's side in a tie. The designer still counts both in full. Set `contractor` to this operator for `network`, and `best_cost` to the least worst-case cost at Γ = 1. Is that above or below RO's?
# ```

# %% tags=["blank", "remove-cell"]
contractor = ...
best_cost = ...

# %% [markdown]
# ```{solution-start} operators-half
# :class: dropdown
# ```

# %%
contractor = rbo.Operator(priority=network.penalty / 2, route_cost=network.cost)
best_cost = rbo.solve(network, 1, operator=contractor).total_cost
print(f"contractor: {best_cost:,.0f}")
print(f"RO:         {rbo.solve(network, 1, model='ro').total_cost:,.0f}")

# %% [markdown]
# It cannot be below, since RO's operator minimises the designer's own cost. The contractor errs the other way from RBO's operator: it refuses deliveries that would have paid.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert isinstance(contractor, rbo.Operator), "Make an `rbo.Operator`."
assert np.ndim(contractor.route_cost) == 2, "It minds some routes more."
assert np.allclose(
    np.reshape(contractor.priority, (-1, 1)) * network.cost,
    contractor.route_cost * network.penalty[:, None] / 2,
), "What does it pay for a unit unmet, and what for a unit on each route?"
assert not contractor.pessimistic, "Whose side does it take in a tie?"
assert best_cost is not ..., "`best_cost` should be a number."
truth = rbo.solve(network, 1, operator=contractor).total_cost
assert abs(best_cost - truth) < 1, "Solve `network` for this operator at Γ = 1."

# %% [markdown]
# ```{exercise} One site for each customer
# :label: operators-nearest
#
# Write `nearest_only(instance, working)`. Each customer orders everything from its nearest working site. A site that cannot fill all its orders fills the same share of each, and the rest goes unmet. Then solve `network` with it at Γ = 1.
# ```


# %% tags=["blank", "remove-cell"]
def nearest_only(instance, working):
    return ...


# %% [markdown]
# ```{solution-start} operators-nearest
# :class: dropdown
# ```


# %%
def nearest_only(instance, working):
    nearest = np.where(working, instance.cost, np.inf).argmin(axis=1)
    orders = np.zeros(instance.cost.shape)
    orders[np.arange(len(nearest)), nearest] = instance.demand
    load = np.maximum(orders.sum(axis=0), instance.capacity)
    return orders * instance.capacity / load


result = rbo.solve(network, 1, operator=nearest_only)
print(f"{len(result.open)} sites, at a cost of {result.total_cost:,.0f}")

# %% [markdown]
# This operator can leave customers short while other sites stand idle. No linear objective describes it, so only `screen` can solve it.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trial = rbo.Instance(
    fixed_cost=1,
    capacity=[6, 6, 9],
    demand=[8, 4, 3],
    penalty=9,
    cost=[[2, 1, 3], [2, 3, 4], [5, 4, 1]],
)
flows = nearest_only(trial, np.array([True, False, True]))
assert np.shape(flows) == (3, 3), "Return an array, customers × sites."
flows = np.asarray(flows)
assert not flows[:, 1].any(), "A site that does not work cannot ship."
assert (flows.sum(axis=0) < trial.capacity + 1e-9).all(), "A site is overfull."
assert np.allclose(flows, [[4, 0, 0], [2, 0, 0], [0, 0, 3]]), (
    "A full site cuts all its orders by one share, and passes none on."
)
