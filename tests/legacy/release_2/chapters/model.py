# %% [markdown]
# # The model
#
# A relief agency chooses where to build depots. Later a storm closes some of them, and a field team ships what is left. The agency pays for everything, and would skip a delivery that costs more than it is worth. The field team would not: it is judged on how much demand it serves.
#
# Where should the agency build, knowing how the team will act? Section 3.1 of the paper turns that question into a model. This chapter is a guide to reading it: who decides what, what the model takes for granted, and how to read an answer. From here on we let the package do the solving. To write the model yourself, start at {doc}`Build it yourself <build_location>`.

# %% tags=["parameters"]
penalty = 7.0  # ρ in this chapter's small example
gamma = 1

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from rbo_flp.plots import style
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREY, RED
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("model")

# %%
import rbo_flp as rbo

# %% [markdown]
# ## Three players
#
# The **designer**, our agency, opens sites and wants a low total cost. The {term}`adversary` then fails up to {term}`Γ` sites, to make that cost as high as it can. The **operator** is our field team, which the paper calls the "network user". It ships from the sites that survive.
#
# Nobody has to be malicious. The adversary is a way to plan for the worst case when failures are too rare to have known probabilities. That is *robust* optimisation, and $\Gamma$ sets how cautious it is. It has *two stages* because shipping waits until the failures are known.

# %% tags=["remove-input"]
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
# The paper compares two organisations. In the *centralised* one, the designer also does the shipping. In the *decentralised* one, the operator has a goal of its own. That makes it a {term}`bilevel problem`, with the designer as {term}`leader` and the operator as {term}`follower`.

# %% tags=["remove-input"]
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
# ## What the model takes for granted
#
# Before you use a model, ask whether its world is yours.
#
# - **A failure is total, and any $\Gamma$ sites can fail together.** Two depots on one flood plain count as two failures, just like two at opposite ends of the country. {doc}`The chapter on the adversary <build_adversary>` has exercises on partial and shared failures.
# - **Only the worst case counts.** Two designs with the same worst case tie, however they differ in a calm year.
# - **Demand is known, and can be split** among sites. A unit of it is the same to the operator, whoever needs it.
# - **The operator spends the designer's money without limit, but without waste.** Among the allocations that serve most, it takes the cheapest. This is the {term}`optimistic` reading of a bilevel problem, and {doc}`the chapter on the follower <build_follower>` shows how much it can matter.
# - **Every site can reach every customer.** The package does not need this: a cost of `inf` means that there is no route. {doc}`A later chapter <missing_routes>` says what then changes.
#
# {doc}`The conclusions <conclusions>` place the model among its neighbours in the literature.
#
# ## A first solve
#
# An `Instance` holds the data. We leave the valley for a new example, in which three sites of capacity 10 can serve three customers, and two routes cost more than the default penalty of 7.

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
say(
    f"Read the answer as the three moves. The designer opens {listed(result.open, 'nothing')}. The adversary fails {listed(result.disrupted, 'nothing')}. "
    f"The operator then serves {result.served:g} of {small.total_demand:g} units. "
    f"The total of {result.total_cost:g} is a ceiling and not a forecast: no disruption within Γ = {gamma} costs more, and a calm year costs {rbo.evaluate(small, result.open, 0).total_cost:g}."
)

# %% [markdown]
# The other lines will matter later. *Guaranteed* {term}`service` is the least that is served in any disruption. The unit service cost is the total cost over the units served, and {term}`utilisation` is the share of the open capacity in use. The lower bound is the solver's proof: no design costs less.
#
# ## Where the operators part
#
# `solve` chooses the design. `evaluate` takes a design from you, and either finds its worst failure or tries one that you name. That lets us hold everything fixed but the operator.
#
# Lower the second demand, open A and C, and let C fail. Site A now has room to spare, but the third customer is far away.

# %%
lonely = small.replace(demand=[4, 2, 5])
results = {
    m: rbo.evaluate(lonely, open=["A", "C"], fail=["C"], model=m)
    for m in ("ro", "rbo")
}

# %% tags=["remove-input"]
parts = {
    "Fixed cost": "fixed_cost",
    "+ Transport": "transport_cost",
    "+ Penalties": "penalty_cost",
    "= Total cost": "total_cost",
    "Units served": "served",
}
rows = [
    (name, *(getattr(r, part) for r in results.values()))
    for name, part in parts.items()
]
page.table(
    "one-failure",
    pd.DataFrame(rows, columns=["", "RO", "RBO"]),
    "The same sites and the same failure, under the two operators. The fixed cost includes the site that failed.",
    "{:g}",
)
extra = results["rbo"].served - results["ro"].served
say(
    f"RBO's operator serves {extra:g} more units, and the designer pays {results['rbo'].total_cost - results['ro'].total_cost:g} more for it. The rest of the paper is about this trade."
    if extra
    else "At this penalty every route is worth using, so the two operators act alike. Lower the penalty to part them."
)

# %% [markdown]
# The {term}`penalty` decides how far apart they are. RO serves a customer only if the trip costs no more than the penalty, so its service climbs in steps as the penalty passes each of A's unit costs. RBO's operator never looks at the penalty, and ships all that A holds.

# %% tags=["remove-input"]
penalties = np.arange(0.25, 12, 0.5)
served = pd.DataFrame(
    {
        m: [
            rbo.evaluate(
                lonely.replace(penalty=rho), ["A", "C"], fail=["C"], model=m
            ).served
            for rho in penalties
        ]
        for m in results
    },
    index=pd.Index(penalties, name="penalty"),
)
ax = style.panels(height=3)[0]
for m in served:
    ax.plot(served[m], drawstyle="steps-mid", **style.LINE[m])
ax.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
ax.legend(frameon=False, loc="lower right")
page.figure(
    "operators",
    ax,
    served,
    alt="Demand served against the penalty. RBO's line is flat, and RO's climbs to it in steps.",
    caption="With the sites and the failure fixed, RBO never serves less than RO. They agree once the penalty covers the dearest trip.",
)

# %% [markdown]
# It is tempting to conclude that decentralising always improves service. But we held the design fixed, and the designer will not. {doc}`The next chapter <propositions>` lets it react.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The price of ignoring failures
# :label: model-price
#
# Find the best design of `small` when nothing can fail. What does it cost if one site can fail after all? Call that `exposed`, and call the cost of planning for one failure `planned`. Can `exposed` ever be the smaller?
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
naive = rbo.solve(small, 0)
exposed = rbo.evaluate(small, naive.open, 1).total_cost
planned = rbo.solve(small, 1).total_cost
print(f"Hoped for {naive.total_cost:g}, exposed to {exposed:g}")
print(f"Planning for a failure costs at most {planned:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert exposed == rbo.evaluate(small, rbo.solve(small, 0).open, 1).total_cost, (
    "Evaluate the design of Γ = 0 at Γ = 1."
)
assert planned == rbo.solve(small, 1).total_cost, "Solve again at Γ = 1."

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
    "Include the empty design, and the scenario in which nothing fails."
)

# %% [markdown]
# ```{exercise} Model an outside supplier
# :label: model-supplier
#
# An outside supplier never fails, has no limit and no fixed cost, and delivers to anyone for 12 a unit. Add it to `small` as a fourth site, using the `protected` argument of `solve`. At $\Gamma = 3$, find the total costs `with_ro` and `with_rbo`. If the designer cannot refuse the supplier (`keep_open`), why can it hurt under RBO and never under RO?
# ```

# %% tags=["blank", "remove-cell"]
with_ro, with_rbo = ..., ...

# %% [markdown]
# ```{solution-start} model-supplier
# :class: dropdown
# ```
#
# RO uses the supplier only where that saves money, so an extra option cannot hurt. RBO's operator uses it for every unit that would go unmet, even when 12 is more than the penalty. To a leader, more options for the follower are not always good news.

# %%
supplied = rbo.Instance(
    facility_ids=["A", "B", "C", "Outside"],
    fixed_cost=[*small.fixed_cost, 0],
    capacity=[*small.capacity, float("inf")],
    demand=small.demand,
    penalty=small.penalty,
    cost=[[*row, 12] for row in small.cost],
)
rules = {"keep_open": ["Outside"], "protected": ["Outside"]}
with_ro = rbo.solve(supplied, 3, model="ro", **rules).total_cost
with_rbo = rbo.solve(supplied, 3, model="rbo", **rules).total_cost
print(f"RO {with_ro:g}, RBO {with_rbo:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert with_rbo == 12 * small.total_demand, (
    "Keep the supplier open, and protect it."
)
assert abs(with_ro - min(12, penalty) * small.total_demand) < 1e-6, (
    "RO pays the supplier or the penalty, whichever is less."
)
