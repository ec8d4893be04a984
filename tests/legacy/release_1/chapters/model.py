# %% [markdown]
# # The model
#
# A relief agency chooses where to build depots. Later a storm closes some of them, and a field team ships what is left. The agency pays for everything, and would skip a delivery that costs more than it is worth. The field team would not: it is judged on how much demand it serves.
#
# Where should the agency build, knowing how the team will act? This chapter turns that question into the paper's model (its section 3.1). You need linear programming and nothing else.

# %% tags=["parameters"]
penalty = 7.0  # ρ in this chapter's small example
gamma = 1

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments import toys
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREY, RED
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("model")

# %% [markdown]
# ## Three players
#
# The **designer** opens sites and wants a low total cost. The **adversary** then fails up to $\Gamma$ sites, to make that cost as high as it can. The **operator** (the paper's "network user") ships from the sites that survive.
#
# Nobody has to be malicious. The adversary is a way to plan for the worst case when failures are too rare to have known probabilities. That is *robust* optimisation, and $\Gamma$ sets how cautious it is. It has *two stages* because shipping waits until the failures are known.

# %% tags=["hide-input"]
boxes = {
    "y": (
        0.5,
        0.88,
        "1. Designer opens sites, y\nwants the least total cost",
        GREY,
    ),
    "s": (
        0.5,
        0.5,
        "2. Adversary fails up to Γ sites, s\nwants the greatest total cost",
        "black",
    ),
    "x": (
        0.5,
        0.12,
        "3. Operator ships, x\nwants the least unmet demand",
        BLUE,
    ),
}
arrows = [("y", "s", "sees the open sites"), ("s", "x", "sees the survivors")]
page.figure(
    "fig2",
    flowchart(boxes, arrows, 3.0),
    None,
    alt="Three boxes in order: the designer opens sites, the adversary fails some, the operator ships.",
    caption="**In place of Fig. 2.** Each player sees the earlier moves and foresees the later ones.",
)

# %% [markdown]
# The paper compares two organisations. In the *centralised* one, the designer also does the shipping. In the *decentralised* one, the operator has a goal of its own. An optimisation problem that has another one among its constraints is called *bilevel*, with a *leader* and a *follower*.

# %% tags=["hide-input"]
boxes = {
    "both": (0.22, 0.85, "RO: centralised\nOne planner\nminimises cost", RED),
    "all": (0.22, 0.12, "Sites and shipments", GREY),
    "leader": (
        0.74,
        0.85,
        "RBO: decentralised\nThe leader\nminimises cost",
        BLUE,
    ),
    "follower": (0.74, 0.43, "The follower\nminimises unmet demand", BLUE),
    "ship": (0.74, 0.12, "Shipments", GREY),
}
arrows = [
    ("both", "all"),
    ("leader", "follower", "sites"),
    ("follower", "ship"),
]
page.figure(
    "fig1",
    flowchart(boxes, arrows, 3.2),
    None,
    alt="Left, one planner decides sites and shipments. Right, a leader decides sites and a follower decides shipments.",
    caption="**In place of Fig. 1.** The two models differ only in who decides the shipments.",
)

# %% [markdown]
# ## Notation
#
# | Symbol | Meaning | In code |
# |---|---|---|
# | $j \in F$, $i \in N$ | candidate sites, customers | `facility_ids`, `customer_ids` |
# | $f_j$, $K_j$ | fixed cost and capacity of a site | `fixed_cost`, `capacity` |
# | $d_i$, $\rho_i$ | demand, and the penalty per unit left unmet | `demand`, `penalty` |
# | $c_{ij}$ | cost per unit shipped from $j$ to $i$ | `cost` |
# | $\Gamma$ | the most sites that can fail | `gamma` |
# | $y_j$, $s_j$ | 1 if $j$ is open; 1 if $j$ fails | `open`, `disrupted` |
# | $x_{ij}$, $u_i$ | quantity shipped; demand left unmet | `flows`, `unmet` |
#
# Equations carry the paper's numbers. The adversary picks from
#
# $$
# \mathcal U = \Big\{ s \in \{0,1\}^{F} : \sum_j s_j \le \Gamma \Big\}. \tag{1g}
# $$
#
# The possible allocations $X(y,s)$ are the $x, u \ge 0$ with
#
# $$
# \sum_i x_{ij} \le K_j\, y_j (1 - s_j) \quad \text{for all } j, \tag{1c}
# $$
#
# $$
# \sum_j x_{ij} + u_i = d_i \quad \text{for all } i. \tag{1d}
# $$
#
# An allocation costs $g(x,u) = \sum_{ij} c_{ij} x_{ij} + \sum_i \rho_i u_i$.
#
# ## RO beside RBO
#
# The centralised model, two-stage **RO**-FLP (robust optimisation, facility location problem), may use any allocation:
#
# $$
# W_{RO} = \min_y \; f^\top y + \max_{s \in \mathcal U} \; \min_{(x,u) \in X(y,s)} g(x,u). \tag{1h}
# $$
#
# The decentralised model, two-stage **RBO**-FLP (B for bilevel), may use only those that the operator accepts:
#
# $$
# W_{RBO} = \min_y \; f^\top y + \max_{s \in \mathcal U} \; \min_{(x,u) \in \phi(y,s)} g(x,u), \tag{1a}
# $$
#
# $$
# \phi(y,s) = \operatorname*{argmin}_{(x,u) \in X(y,s)} \sum_i u_i. \tag{1b}
# $$
#
# Many allocations serve the same amount. The inner minimum in (1a) says that the operator then takes the one that is cheapest for the designer. This is the *optimistic* reading of a bilevel problem.
#
# ## A first solve
#
# Three sites of capacity 10 can serve three customers. Two routes cost more than the default penalty of 7.

# %%
small = rbo.Instance(
    facility_ids=["A", "B", "C"],
    fixed_cost=[12, 16, 10],
    capacity=10,
    demand=[4, 6, 5],
    penalty=penalty,
    cost=[[1, 4, 8], [3, 1, 4], [9, 4, 1]],  # a row for each customer
)
rbo.solve(small, gamma, model="rbo")

# %% [markdown]
# Now lower the second demand, open A and C, and let C fail. Site A has room to spare, but the third customer is far away.

# %%
lonely = small.replace(demand=[4, 2, 5])
results = {
    m: rbo.evaluate(lonely, open=["A", "C"], fail=["C"], model=m)
    for m in ("ro", "rbo")
}

# %% tags=["remove-input"]
rows = [
    (m.upper(), r.served, r.transport_cost, r.penalty_cost, r.total_cost)
    for m, r in results.items()
]
page.table(
    "one-failure",
    pd.DataFrame(
        rows, columns=["Model", "Served", "Transport", "Penalty", "Total cost"]
    ),
    "The same sites and the same failure, under the two operators.",
    "{:g}",
)
extra = results["rbo"].served - results["ro"].served
say(
    f"RBO's operator serves {extra:g} more units, and the designer pays {results['rbo'].total_cost - results['ro'].total_cost:g} more for it. The rest of the paper is about this trade."
    if extra
    else "At this penalty every route is worth using, so the two operators act alike. Lower the penalty to part them."
)

# %% [markdown]
# ## Its place in the literature
#
# The paper's Table 1 sorts earlier models by their levels, their stages, and their treatment of uncertainty: stochastic programming (SP) uses probabilities, and robust optimisation uses a worst case. The classification below is the paper's.
#
# | Levels | Uncertainty | Stages | Examples |
# |---|---|---|---|
# | one | SP | one | {cite:t}`snyder2005` |
# | one | SP | two | {cite:t}`paul2019` |
# | one | robust | one | {cite:t}`gulpinar2013` |
# | one | robust | two | {cite:t}`an2014`, {cite:t}`cheng2021`; **RO here** |
# | two | none | – | {cite:t}`hansen2004`, {cite:t}`lamontagne2023` |
# | two | SP | two | {cite:t}`yeh2015`, {cite:t}`li2021` |
# | two | robust | one | {cite:t}`li2023` |
# | two | robust | two | {cite:t}`xiong2021`, for resource recovery; **RBO here**, for location |
#
# ## Exercises

# %% [markdown]
# ```{exercise} Count the cases
# :label: model-count
#
# With 20 sites and $\Gamma = 5$, how many designs are there, and how many disruptions?
# ```
#
# ```{solution-start} model-count
# :class: dropdown
# ```
#
# There are $2^{20}$ designs and $\sum_{k \le 5} \binom{20}{k}$ disruptions. Each pair is a linear program, so listing them all is hopeless.

# %%
from math import comb

print(f"{2**20:,} designs, {sum(comb(20, k) for k in range(6)):,} disruptions")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} The price of ignoring failures
# :label: model-price
#
# Find the best design of the small example at $\Gamma = 0$ and penalty 7. What does it cost if one site can fail, and how does that compare with planning for it?
# ```
#
# ```{solution-start} model-price
# :class: dropdown
# ```

# %%
example = toys.three_sites()
naive, robust = rbo.solve(example, 0), rbo.solve(example, 1)
exposed = rbo.evaluate(example, naive.open, 1)
say(
    f"Opening {listed(naive.open)} costs {naive.total_cost:g} without failures, and {exposed.total_cost:g} if {listed(exposed.disrupted)} fails. "
    f"Planning for a failure opens {listed(robust.open)}, and costs at most {robust.total_cost:g}."
)

# %% [markdown]
# ```{solution-end}
# ```
