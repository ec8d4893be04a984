# %% [markdown]
# # The model
#
# A relief agency chooses where to build depots. Later a storm closes some of them, and a field team ships what is left. The agency pays for everything, and would skip a delivery that costs more than it is worth. The field team would not: it is judged on how much demand it serves.
#
# Where should the agency build, knowing how the team will act? Section 3.1 of the paper {cite:p}`hu2026` turns that question into a model. This chapter says who decides what, what the model takes for granted, and how to read an answer. From here on the package does the solving. To write the model yourself, start with {doc}`the location model <build_location>`.

# %%
import numpy as np
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("model")

# %% tags=["parameters"]
penalty = 7.0  # ρ in this chapter's small example
gamma = 1
seed = book.SEED  # names the random network of the first exercise

# %% [markdown]
# ## Three players
#
# The {term}`designer`, our agency, opens sites and wants a low total cost. The {term}`adversary` then fails up to {term}`Γ` sites, to make that cost as high as it can. The {term}`operator`, our field team, ships from the sites that survive.
#
# Nobody has to be malicious. The adversary is a way to plan for the worst case when failures are too rare to have known probabilities. That is *robust* optimisation, and $\Gamma$ sets how cautious it is. It has *two stages* because shipping waits until the failures are known.

# %% tags=["remove-input"]
boxes = {
    "y": (0.5, 0.88, "Designer opens sites\nfor least cost", book.GREY),
    "s": (0.5, 0.5, "Adversary fails up to Γ\nfor greatest cost", "black"),
    "x": (0.5, 0.12, "Operator ships\nfor least unmet demand", book.BLUE),
}
arrows = [("y", "s", "sees the open sites"), ("s", "x", "sees the survivors")]
page.figure(
    "fig2",
    book.plot_flowchart(boxes, arrows, 2.8),
    None,
    alt="Three boxes in order: the designer, the adversary and the operator.",
    caption="**In place of Fig. 2.** Each player sees the earlier moves and "
    "foresees the later ones.",
)

# %% [markdown]
# The paper compares two organisations. In the *centralised* one, the operator does whatever is cheapest for the designer, and the two act as one. In the *decentralised* one, the operator has a goal of its own.

# %% tags=["remove-input"]
boxes = {
    "ro": (0.22, 0.8, "Centralised (RO)\nDesigner: least cost", book.RED),
    "same": (0.22, 0.15, "Operator:\nleast cost", book.RED),
    "rbo": (0.74, 0.8, "Decentralised (RBO)\nDesigner: least cost", book.BLUE),
    "own": (0.74, 0.15, "Operator:\nleast unmet demand", book.BLUE),
}
arrows = [("ro", "same", "sites"), ("rbo", "own", "sites")]
page.figure(
    "fig1",
    book.plot_flowchart(boxes, arrows, 2.2),
    None,
    alt="A designer above an operator, twice. In RO both want the least cost. "
    "In RBO the operator wants the least unmet demand.",
    caption="**In place of Fig. 1.** The models differ only in what the "
    "operator wants.",
)

# %% [markdown]
# ## Notation
#
# | Symbol | Meaning | In the package |
# |---|---|---|
# | $j \in F$ | candidate sites | `facility_ids` |
# | $i \in N$ | customers | `customer_ids` |
# | $f_j$ | cost of opening a site | `fixed_cost` |
# | $K_j$ | its capacity | `capacity` |
# | $d_i$ | a customer's demand | `demand` |
# | $\rho_i$ | cost of a unit left unmet | `penalty` |
# | $c_{ij}$ | cost of a unit shipped from $j$ to $i$ | `cost` |
# | $\Gamma$ | the most sites that can fail | `gamma` |
# | $y_j$ | 1 if $j$ is open | `open` |
# | $s_j$ | 1 if $j$ fails | `disrupted` |
# | $x_{ij}$ | quantity shipped | `flows` |
# | $u_i$ | demand left unmet | `unmet` |
#
# Equations carry the paper's numbers. The adversary picks from $\mathcal U$, the binary vectors $s$ with
#
# $$
# \sum_j s_j \le \Gamma. \tag{1g}
# $$
#
# The possible allocations, $X(y,s)$, are the $x, u \ge 0$ that keep within each site's capacity and account for each customer's demand:
#
# $$
# \sum_i x_{ij} \le K_j\, y_j (1 - s_j), \tag{1c}
# $$
#
# $$
# \sum_j x_{ij} + u_i = d_i. \tag{1d}
# $$
#
# An allocation costs
#
# $$
# g(x,u) = \sum_{ij} c_{ij} x_{ij} + \sum_i \rho_i u_i.
# $$
#
# ## RO beside RBO
#
# The centralised model is two-stage {term}`RO`, for robust optimisation. It may use any allocation. Its optimum, $W_{RO}$, is
#
# $$
# \min_y \Big[ f^\top y + \max_{s \in \mathcal U} \min_{X(y,s)} g \Big]. \tag{1h}
# $$
#
# The decentralised model is two-stage {term}`RBO`, with a B for bilevel. It may use only the allocations that the operator accepts. Its optimum, $W_{RBO}$, is
#
# $$
# \min_y \Big[ f^\top y + \max_{s \in \mathcal U} \min_{\phi(y,s)} g \Big], \tag{1a}
# $$
#
# $$
# \phi(y,s) = \operatorname*{argmin}_{X(y,s)} \sum_i u_i. \tag{1b}
# $$
#
# One symbol separates them. Every difference that the paper reports, in cost, service or the use of capacity, comes from putting $\phi$ in place of $X$.
#
# (model-general)=
# ## The general form, and its names
#
# Elsewhere you will meet this model in matrices. Stack the allocation as $z = (x, u)$:
#
# $$
# \min_{y \in Y} \Big[ f^\top y + \max_{s \in \mathcal U} \min_{z \in \phi(y,s)} q^\top z \Big],
# $$
#
# $$
# \begin{aligned}
# \phi(y,s) = {} & \operatorname*{argmin}_{z \ge 0} \; p^\top z \\
# & \text{s.t. } Bz \ge h - Ty - Es.
# \end{aligned}
# $$
#
# Here $Y$ is the set of designs, and the rows of $B$ are (1c) and (1d). They are linear although (1c) has a product: for binaries it splits into $\sum_i x_{ij} \le K_j y_j$ and $\sum_i x_{ij} \le K_j (1 - s_j)$. The designer's prices are $q = (c, \rho)$, and the operator's are $p = (0, 1)$. With $p = q$ this is RO, and any other $p$ is {doc}`another operator <operators>`.
#
# Two literatures meet here, each with its own words.
#
# - In **robust optimisation**, $y$ is the first-stage or {term}`here-and-now` decision, and $z$ is the {term}`wait-and-see` decision, or {term}`recourse`. Because $z$ may depend on $s$, the problem is called *adjustable* {cite:p}`bental2004`. $\mathcal U$ is the *uncertainty set*, and $\Gamma$ its *budget* {cite:p}`bertsimas2004`.
# - In **bilevel optimisation**, the designer is the {term}`leader` or upper level, the operator is the {term}`follower` or lower level, and $\phi$ is the follower's *reaction set*. One commits and the other answers, which economists call a {term}`Stackelberg game` {cite:p}`stackelberg`.
#
# ## What the model takes for granted
#
# Before you use a model, ask whether its world is yours.
#
# - **A failure is total.** A site ships up to its capacity, or nothing.
# - **Any $\Gamma$ sites can fail together.** Two on one flood plain count as two failures, just like two at opposite ends of the country.
# - **Only the worst case counts.** Two designs with the same worst case tie, however they differ in a {term}`normal year`.
# - **Demand is known, and can be split** among sites. A unit of it is the same to the operator, whoever needs it.
# - **The operator spends the designer's money without limit, but without waste.** Among the allocations that serve most, it takes the cheapest. This is the {term}`optimistic` reading of a {term}`bilevel problem`.
# - **Every site can reach every customer.**
#
# The package can drop several of these. Later chapters {doc}`take routes away <missing_routes>`, and try {doc}`other operators, shared failures and a weight on the normal year <operators>`.
#
# ## A first solve
#
# An `Instance` holds the data. In this one, three sites of capacity 10 can serve three customers.

# %%
small = rbo.Instance(
    facility_ids=["A", "B", "C"],
    fixed_cost=[12, 16, 10],
    capacity=10,
    demand=[4, 6, 5],
    penalty=penalty,
    cost=[[1, 4, 8], [3, 1, 4], [9, 4, 1]],  # a row for each customer
)
result = rbo.solve(small, gamma, model="rbo")
result

# %% tags=["remove-input"]
book.say(
    "Read the answer as the three moves. The designer opens "
    f"{book.listed(result.open, 'nothing')}, the adversary fails "
    f"{book.listed(result.disrupted, 'nothing')}, and the operator serves "
    f"{result.served:g} of {small.total_demand:g} units."
)

# %% [markdown]
# The total cost is a ceiling and not a forecast: no disruption within $\Gamma$ costs more. *Guaranteed* {term}`service` is the least that is served in any disruption. The unit service cost is the total cost over the units served, and {term}`utilisation` is the share of the open capacity in use. The lower bound is the solver's proof: no design costs less.
#
# ## Where the operators part
#
# `solve` chooses the design. `evaluate` takes a design from you, and either finds its worst failure or tries one that you name. That lets us hold everything fixed but the operator.
#
# Lower the second demand, open A and C, and let C fail. Site A now has room to spare, but the third customer is far away.

# %%
lonely = small.replace(demand=[4, 2, 5])


def c_fails(instance, model):
    return rbo.evaluate(instance, open=["A", "C"], fail=["C"], model=model)


parts = ["fixed_cost", "transport_cost", "penalty_cost", "total_cost", "served"]
both = pd.DataFrame(index=parts)
for model in ("ro", "rbo"):
    outcome = c_fails(lonely, model)
    both[model.upper()] = [getattr(outcome, part) for part in parts]

# %% tags=["remove-input"]
extra = both.RBO - both.RO
page.table(
    "one-failure",
    both.rename_axis("Result"),
    f"With the same sites and failure, RBO's operator serves {extra.served:g} "
    f"more units, and the designer pays {extra.total_cost:g} more. The fixed "
    "cost includes the site that failed.",
    "{:g}",
)

# %% [markdown]
# The rest of the paper is about this trade, and the {term}`penalty` decides how large it is. RO's operator serves a customer only if the trip costs no more than the penalty, so its service climbs in steps as the penalty passes each of A's unit costs. RBO's operator never looks at the penalty, and ships all that A holds.

# %%
served = pd.DataFrame(index=pd.Index(np.arange(0.25, 12, 0.5), name="penalty"))
variants = [lonely.replace(penalty=rho) for rho in served.index]
for model in ("ro", "rbo"):
    served[model] = [c_fails(variant, model).served for variant in variants]

# %% tags=["remove-input"]
ax = book.panels(height=3)[0]
for model in served:
    ax.plot(served[model], drawstyle="steps-mid", **book.LINE[model])
ax.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
ax.legend(frameon=False, loc="lower right")
page.figure(
    "operators",
    ax,
    served,
    alt="Demand served against the penalty. RBO's line is flat, and RO's "
    "climbs to it in steps.",
    caption="With the sites and the failure fixed, RBO never serves less than "
    "RO. They agree once the penalty covers the dearest trip.",
)

# %% [markdown]
# It is tempting to conclude that decentralising always improves service. But we held the design fixed, and the designer will not. In {doc}`the next chapter <propositions>` it reacts.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The price of ignoring failures
# :label: model-price
#
# Take the random network `rbo.paper_instance(6, 40, seed)`, and find its best design when nothing can fail. What does it cost if one site can fail after all? Call that `exposed`, and call the cost of planning for one failure `planned`. Can `exposed` ever be the smaller?
# ```

# %% tags=["blank", "remove-cell"]
exposed, planned = ..., ...

# %% [markdown]
# ```{solution-start} model-price
# :class: dropdown
# ```
#
# It cannot. The robust model chooses among all designs, and the naive one is among them.

# %%
network = rbo.paper_instance(6, 40, seed)
naive = rbo.solve(network, 0)
exposed = rbo.evaluate(network, naive.open, 1).total_cost
planned = rbo.solve(network, 1).total_cost
print(f"Hoped for {naive.total_cost:,.0f}, exposed to {exposed:,.0f}")
print(f"Planning for a failure costs at most {planned:,.0f}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell", "seeded"]
assert ... not in (exposed, planned), "Fill in exposed and planned."
yours = rbo.paper_instance(6, 40, seed)
hopeful = rbo.solve(yours, 0).open
assert np.isclose(exposed, rbo.evaluate(yours, hopeful, 1).total_cost), (
    "For exposed, keep your network's naive design, and let a site fail."
)
assert np.isclose(planned, rbo.solve(yours, 1).total_cost), (
    "For planned, the designer knows that a site can fail."
)

# %% [markdown]
# ```{exercise} Play the game by brute force
# :label: model-game
#
# Write (1a) as it stands, with Python's `min` and `max`. Use `rbo.evaluate(..., fail=...)` only for the cost of one design in one scenario. Find `game_value` for `small` at $\Gamma = 1$. How many entries would the game have with 20 sites and $\Gamma = 5$?
# ```

# %% tags=["blank", "remove-cell"]
game_value = ...

# %% [markdown]
# ```{solution-start} model-game
# :class: dropdown
# ```
#
# Failing a closed site changes nothing, so each design needs only the failures of its own sites. The full table is another matter.

# %%
from itertools import combinations
from math import comb


def worst_case(design):
    failures = [[], *([j] for j in design)]
    return max(rbo.evaluate(small, design, fail=s).total_cost for s in failures)


designs = [y for k in range(4) for y in combinations(small.facility_ids, k)]
game_value = min(worst_case(y) for y in designs)
print(f"The value of the game is {game_value:g}")
print(f"At 20 sites: {2**20 * sum(comb(20, k) for k in range(6)):,} entries")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert game_value is not ..., "Fill in game_value."
assert abs(game_value - rbo.solve(small, 1).total_cost) < 1e-6, (
    "Each design meets its own worst failure, and there are 8 designs."
)

# %% [markdown]
# ```{exercise} Model an outside supplier
# :label: model-supplier
#
# An outside supplier never fails, has no limit and no fixed cost, and delivers to anyone for 12 a unit. The designer cannot refuse it. Add it to `small` as a fourth site, using the `protected` and `keep_open` arguments of `solve`. At $\Gamma = 3$, find the total costs `with_ro` and `with_rbo`, and then RBO's cost, `bargain`, if the supplier charges only half the penalty. Why can the supplier raise the cost under RBO, and never under RO?
# ```

# %% tags=["blank", "remove-cell"]
with_ro, with_rbo, bargain = ..., ..., ...

# %% [markdown]
# ```{solution-start} model-supplier
# :class: dropdown
# ```
#
# RO's operator uses the supplier only where that saves money, so an extra option cannot hurt. RBO's operator uses it for every unit that would go unmet, even when 12 is more than the penalty. To the designer, more options for the operator are not always good news.


# %%
def with_supplier(price, model):
    supplied = rbo.Instance(
        facility_ids=["A", "B", "C", "Outside"],
        fixed_cost=[*small.fixed_cost, 0],
        capacity=[*small.capacity, float("inf")],
        demand=small.demand,
        penalty=small.penalty,
        cost=[[*row, price] for row in small.cost],
    )
    rules = {"keep_open": ["Outside"], "protected": ["Outside"]}
    return rbo.solve(supplied, 3, model=model, **rules).total_cost


with_ro, with_rbo = with_supplier(12, "ro"), with_supplier(12, "rbo")
bargain = with_supplier(penalty / 2, "rbo")
print(f"RO {with_ro:g}, RBO {with_rbo:g}, and at the bargain price {bargain:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ... not in (with_ro, with_rbo, bargain), "Fill in the three costs."
assert np.isclose(with_rbo, 12 * small.total_demand), (
    "Can your designer leave the supplier closed?"
)
assert np.isclose(bargain, penalty / 2 * small.total_demand), (
    "Can your adversary fail the supplier?"
)
assert abs(with_ro - min(12, penalty) * small.total_demand) < 1e-6, (
    "Does RO's operator have to use the supplier?"
)
