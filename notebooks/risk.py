# %% [markdown]
# # Disruption risk: Figs 5 to 7
#
# The designer must decide how many failures to prepare for. That number is {term}`Γ`. Raising it buys protection. What is the price, and what do the customers get for it?
#
# Section 5.3 of the paper raises Γ step by step, and solves both models at each step. It reports three things. {term}`RBO`, whose operator serves all it can, costs more than {term}`RO`, whose operator minimises cost. RBO also serves more demand. And it usually serves so much more that each unit comes cheaper.
#
# That RBO never costs less is a theorem. The other two findings are the outcome of a contest between two forces, and we will measure each force by itself. By the end you should be able to say *why* one model serves more than the other on a given network.

# %%
import numpy as np

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("risk")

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

# %% [markdown]
# ## The experiment
#
# At each Γ, `compare` calls the solver once for each model. Each solve finds the best {term}`design`, and the {term}`disruption` that is worst for that design. We note the total cost in that worst case, and the demand served in it, which we call the {term}`service`.
#
# We solve exactly. The paper stops at a {term}`gap` of 0.1%, which is harmless for the cost. But two designs whose costs are that close can serve quite different amounts, and service is what we want to compare.

# %%
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance
table = book.compare(
    network, case.gammas(gammas), method=method, time_limit=time_limit
)
at = table.set_index("gamma")

# %% tags=["remove-input"]
book.say(case.introduction(table))
heads = {
    f"{model}_{key}": f"{model.upper()} {key}"
    for key in ("cost", "served", "open")
    for model in ("ro", "rbo")
}
page.table(
    "results",
    at[list(heads)].rename(columns=heads).rename_axis("Γ"),
    "Worst-case cost, demand served in that worst case, and sites opened. "
    f"The total demand is {network.total_demand:,.0f}.",
    "{:,.0f}",
)

# %% [markdown]
# ## What protection costs
#
# Three facts fix the shape of the cost curves on any network.
#
# 1. **Cost cannot fall as Γ grows.** The {term}`adversary` may fail *up to* Γ sites, so it keeps every choice that it had before.
# 2. **RO's curve lies on or below RBO's.** RO's operator could always ship as RBO's does, and ships otherwise only to save money. This is {doc}`Proposition 1 <propositions>`.
# 3. **Both curves have a ceiling.** The designer can open nothing and pay the {term}`penalty` on all demand. No failure makes that worse.

# %%
ceiling = network.penalty @ network.demand
extra = (at.rbo_cost / at.ro_cost - 1).fillna(0)

# %% tags=["remove-input"]
ax = book.plot_curves(table, "cost", "worst-case total cost (money)")
ax.axhline(ceiling, color=book.GREY, linestyle=":", label="open nothing")
ax.legend(frameon=False)
page.figure(
    "cost",
    ax,
    table[["gamma", "ro_cost", "rbo_cost"]],
    alt="Worst-case cost against Γ for RO and RBO, under a dotted ceiling.",
    caption=f"RBO costs at most {abs(extra.max()):.1%} more than RO. "
    f"It opens nothing {book.at_gammas(at.index[at.rbo_open == 0])}, "
    f"and RO {book.at_gammas(at.index[at.ro_open == 0])}.",
)

# %% [markdown]
# Any space between the two curves is the price of decentralising. It is what the designer loses to an operator with another goal, even after adapting the design as well as it can.
#
# Giving up may seem a strange answer to risk. But a site earns nothing unless it survives, and the adversary takes the sites that matter most. When Γ is large, the designer would be paying for many sites in order to keep the few least useful ones. Under RBO those survivors may even lose money, since they must ship all that they can. So RBO can give up even where sites are nearly free, and its curve reaches the ceiling no later than RO's.
#
# ## What it buys
#
# The paper's Fig. 5 plots each solution's cost against its service. Points lower down are cheaper, and points further right serve more.

# %% tags=["remove-input"]
verdict = book.by_sign(
    at.rbo_served - at.ro_served,
    "RBO serves more",
    "RO serves more",
    "They serve the same",
)
page.figure(
    "fig5",
    book.plot_curves(table, "cost", "total cost (money)", against="served"),
    table[["gamma", "ro_served", "ro_cost", "rbo_served", "rbo_cost"]],
    alt="Total cost against demand served for RO and RBO, a point for each Γ.",
    caption=f"**Fig. 5.** The numbers are Γ. {verdict}",
)

# %% [markdown]
# It is tempting to think that RBO must serve more, since its operator cares for nothing else. But the operator moves last, and can ship only from the sites that it is given. Two forces pull against each other.
#
# - **The operator's force.** From the same working sites, RBO's operator serves at least as much as RO's. It makes the deliveries that cost more than the penalty.
# - **The designer's response.** The designer pays for those deliveries, and sees them coming. It cannot forbid them, so it builds less, or elsewhere. The adversary then responds too, since other failures now hurt most.
#
# We can separate the two with an experiment that the paper does not make. Keep RO's design and RO's worst failures, and change only the operator. `evaluate` does this when it is told which sites fail.

# %%
between = [
    rbo.evaluate(network, row.ro_design, fail=row.ro_scenario).served
    for row in table.itertuples()
]
forces = table[["gamma"]].assign(
    operator=between - table.ro_served,
    response=table.rbo_served - between,
    net=table.rbo_served - table.ro_served,
)

# %% tags=["remove-input"]
ax, x = book.panels(height=3.9)[0], forces.gamma
ax.bar(x - 0.18, forces.operator, 0.36, color=book.BLUE, label="the operator")
ax.bar(x + 0.18, forces.response, 0.36, color=book.GREY, label="the response")
ax.plot(x, forces.net, "D", mfc="w", mec="k", label="their sum")
ax.axhline(0, color="black", linewidth=0.8)
ax.set(xlabel="Γ (sites that may fail)", xticks=x)
ax.set_ylabel("service gained by RBO (units)")
ax.figure.legend(frameon=False, loc="outside upper center", ncols=3)
page.figure(
    "forces",
    ax,
    forces,
    alt="For each Γ, bars for the operator's force and the designer's "
    "response, and a diamond for their sum.",
    caption="RBO serves more where the diamond is above zero. The operator "
    f"alone adds at most {forces.operator.abs().max():,.0f} units.",
)

# %% [markdown]
# Sites come whole, so the response comes in lumps. One site fewer can take a whole site's capacity out of service. When the two forces are both large and nearly cancel, that one site decides which model serves more, and a small change in the data can reverse the verdict.
#
# ## Is the extra service worth its cost?
#
# Where one model costs more and serves more, neither is plainly better. The paper weighs the two by the *unit service cost*, which is the total cost $W$ over the service $V$. It is undefined where nothing is served, and the figure leaves those points out.

# %%
for model in ("ro", "rbo"):
    served = table[f"{model}_served"]
    table[f"{model}_unit"] = table[f"{model}_cost"] / served.where(served > 0)

# %% tags=["remove-input"]
verdict = book.by_sign(
    table.set_index("gamma").eval("1 - rbo_unit / ro_unit"),
    "A unit comes cheaper under RBO",
    "A unit comes cheaper under RO",
    "The two are equal",
)
page.figure(
    "fig6",
    book.plot_curves(table, "unit", "total cost per unit served (money)"),
    table[["gamma", "ro_unit", "rbo_unit"]],
    alt="Unit service cost against Γ for RO and RBO.",
    caption=f"**Fig. 6.** {verdict or 'There is nothing to compare.'}",
)

# %% [markdown]
# Read this measure with care. Its numerator includes the penalties for the demand that is *not* served, so it is not the cost of a delivery. As service falls, the numerator approaches the ceiling while the denominator approaches zero. It mostly tells you, once more, which model serves more.
#
# The paper's Fig. 7 shows the same comparison in another way. It divides RBO's cost by RO's, and RBO's service by RO's, and plots one ratio against the other.

# %%
ratios = table[["gamma"]].assign(
    cost_ratio=table.rbo_cost / table.ro_cost,
    service_ratio=table.rbo_served / table.ro_served.where(table.ro_served > 0),
)

# %% tags=["remove-input"]
verdict = book.by_sign(
    ratios.set_index("gamma").eval("service_ratio - cost_ratio"),
    "The point is above the line",
    "The point is below the line",
    "The point is on the line",
)
ax = book.panels(height=3.9)[0]
ax.axline((1, 1), slope=1, color=book.GREY, linestyle="--")
points = ratios.dropna().round(6).groupby(["cost_ratio", "service_ratio"]).gamma
for point, shared in points:
    label = ", ".join(map(str, shared))
    ax.plot(*point, "o", color=book.BLUE)
    ax.annotate(label, point, (5, 5), textcoords="offset points")
ax.set(xlabel="total cost, RBO / RO", ylabel="demand served, RBO / RO")
ax.margins(0.12)
page.figure(
    "fig7",
    ax,
    ratios,
    alt="Service ratio against cost ratio, with the line where they are equal.",
    caption=f"**Fig. 7.** The numbers are Γ, where RO serves anyone. {verdict}",
)

# %% [markdown]
# No point can lie to the left of 1, by Proposition 1. On the dashed line the two ratios are equal. Above it, decentralising raises service by a larger factor than it raises cost. A service ratio below 1 is the worst outcome for RBO: the designer pays at least as much, and the customers get less.
#
# ## How often does this happen?
#
# One network cannot tell us which force usually wins, and the book's default was {ref}`picked to show the paper's pattern <data-seed>`. Over {ref}`many draws <study-scoreboard>` at Table 2's penalty, the contest is close when no site fails. It then tilts towards RO: each further failure takes away more of what a site earns, while the survivors' loss-making deliveries remain. That agrees with the paper's own conclusion that centralising does better under large disruptions. A lower unit service cost is rarer than more service, because the gain must also outweigh the extra cost.
#
# ## What a planner should take from this
#
# - **Look at the whole curve before you choose Γ.** It shows what each further failure costs, and where the model stops building. If the answer is "open nothing", the penalty may understate what service is worth to you.
# - **Choose the model by how your operator behaves,** not by which result you prefer. If the people who ship are judged on service, RO's lower cost is not on offer.
# - **Do not count on a keen operator for more service.** If whoever pays for the deliveries also decides what to build, the gain can be planned away.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Two figures, one fact
# :label: risk-same
#
# Suppose that both models serve someone, at a positive cost. Show that a point lies above the line in Fig. 7 exactly when RBO's unit service cost is lower in Fig. 6. Can that happen while RBO serves less?
# ```
#
# ```{solution-start} risk-same
# :class: dropdown
# ```
#
# All four quantities are positive, so $V_{RBO}/V_{RO} > W_{RBO}/W_{RO}$ rearranges to $W_{RO}/V_{RO} > W_{RBO}/V_{RBO}$. This book therefore counts the two figures as one claim.
#
# By Proposition 1 the cost ratio is at least 1. A point above the line has a service ratio greater still, so RBO serves more.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Be the adversary
# :label: risk-adversary
#
# Write `worst_cost(instance, design, gamma)`, which finds a design's worst-case cost under RBO by trying every {term}`scenario`. For one scenario, use `rbo.evaluate(instance, design, fail=...)`.
#
# Then take the 6 × 40 draw with this page's `seed`, and the design that is best for RO at Γ = 2 (solve with `gap=0`). Set `real_cost` to its worst-case cost under RBO's operator. Compare that with RBO's own optimum, and with opening nothing.
# ```


# %% tags=["blank", "remove-cell"]
def worst_cost(instance, design, gamma):
    return ...


real_cost = ...

# %% [markdown]
# ```{solution-start} risk-adversary
# :class: dropdown
# ```
#
# Under RBO a failure can lower the cost, so we must try fewer than Γ failures too.

# %%
from itertools import combinations


def worst_cost(instance, design, gamma):
    return max(
        rbo.evaluate(instance, design, fail=failed).total_cost
        for size in range(gamma + 1)
        for failed in combinations(design, size)
    )


draw = rbo.paper_instance(seed=seed)
real_cost = worst_cost(draw, rbo.solve(draw, 2, model="ro", gap=0).open, 2)
print(f"RO's design:  {real_cost:,.0f}")
print(f"RBO's design: {rbo.solve(draw, 2, gap=0).total_cost:,.0f}")
print(f"no site:      {worst_cost(draw, (), 2):,.0f}")

# %% [markdown]
# A design made for the wrong operator can be worse than building nothing at all. The study measures {ref}`this mistake <study-regret>` on many draws.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
trial = rbo.paper_instance(seed=book.SEED)
for most in (1, 4):
    found = worst_cost(trial, trial.facility_ids, most)
    assert found is not ..., "`worst_cost` should return a number."
    truth = rbo.evaluate(trial, trial.facility_ids, most).total_cost
    assert np.isclose(found, truth), (
        f"Wrong at Γ = {most}. Which scenarios may the adversary choose?"
    )
assert real_cost is not ..., "`real_cost` should be a number."
truth = book.compare(rbo.paper_instance(seed=seed), [2]).mistaken_cost[0]
assert abs(real_cost - truth) < 1, (
    "Whose design is it, and whose operator? Use the draw with your `seed`."
)

# %% [markdown]
# ```{exercise} Try other draws
# :label: risk-other
#
# Solve both models at Γ = 1 on twenty 6 × 40 draws, with the seeds from `seed` onwards. Set `behind` to the list of the seeds at which RBO serves less than RO. What has RBO's designer done in those draws?
# ```

# %% tags=["blank", "remove-cell"]
behind = ...

# %% [markdown]
# ```{solution-start} risk-other
# :class: dropdown
# ```

# %%
behind, fewer = [], 0
for k in range(seed, seed + 20):
    row = book.compare(rbo.paper_instance(seed=k), [1]).iloc[0]
    if row.rbo_served < row.ro_served - 1e-3:
        behind.append(k)
        fewer += row.rbo_open < row.ro_open
print("Seeds:", book.listed(behind))
print(f"RBO opens fewer sites in {fewer} of these {len(behind)} draws.")

# %% [markdown]
# That is no accident. With equal capacities, RBO {ref}`can fall behind only by building less <study-mechanism>`.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert behind is not ..., "`behind` should be a list of seeds."
truth = []
for k in range(seed, seed + 20):
    row = book.compare(rbo.paper_instance(seed=k), [1]).iloc[0]
    if row.rbo_served < row.ro_served - 1e-3:
        truth.append(k)
assert sorted(behind) == truth, (
    "List seeds, not positions. Solve exactly, and ignore rounding errors."
)

# %% [markdown]
# ```{exercise} When does the designer give up?
# :label: risk-empty
#
# Suppose that every fixed cost is positive. Show that in both models an optimal design opens either no site, or more than Γ sites. What follows for six candidate sites and Γ = 6?
# ```
#
# ```{solution-start} risk-empty
# :class: dropdown
# ```
#
# If a design opens between 1 and Γ sites, the adversary can fail them all. Then nothing is shipped, whoever the operator is, and the cost is $\sum_j f_j y_j + \sum_i \rho_i d_i$. The worst case costs at least that much, and the empty design costs strictly less.
#
# With six candidates and Γ = 6, no design has more than Γ sites, so both models open nothing. The paper finds this too, and that is why its Fig. 6 stops at Γ = 5.
#
# ```{solution-end}
# ```
