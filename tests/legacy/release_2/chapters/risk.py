# %% [markdown]
# # Disruption risk: Figs 5 to 7
#
# A planner must decide how many failures to prepare for. That number is {term}`Γ`. Raising it buys protection, and protection has a price. What is the price, and what do the customers get for it?
#
# Section 5.3 of the paper raises Γ step by step, and solves both models at each step. It reports three things. {term}`RBO`, whose operator serves all it can, costs more than {term}`RO`, whose planner only minimises cost. RBO also serves more demand. And it usually serves so much more that each unit comes cheaper.
#
# We repeat the experiment here. The first finding is a theorem. The other two are the outcome of a contest between two forces, and we will measure each force by itself. By the end you should be able to say *why* one model serves more than the other on a given network, and why it is not always the one that you expect.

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

# %% tags=["hide-input"]


from rbo_flp.experiments import shares
from rbo_flp.experiments.claims import TIE, lead
from rbo_flp.experiments.study import recorded
from rbo_flp.experiments.wording import at_gammas, by_sign, counted
from rbo_flp.plots import curves, style
from rbo_flp.publish.page import Page

page = Page("risk")

# %%
from itertools import combinations

import numpy as np
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.comparison import compare
from rbo_flp.publish.page import say  # shows text as prose

# %% [markdown]
# ## The experiment
#
# At each Γ, `compare` calls the solver once for each model. Each solve finds the best {term}`design`, and the {term}`disruption` that is worst for that design. We note the total cost in that worst case, and the demand served in it, which we call the {term}`service`.
#
# The solves are exact. The paper stops at a {term}`gap` of 0.1%, which is harmless for the cost. But two designs whose costs are that close can serve quite different amounts, and service is what we want to compare.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance
table = compare(
    network, case.gammas(gammas), method=method, time_limit=time_limit
)

# %% tags=["remove-input"]
say(case.introduction(table))
at = table.set_index("gamma")
names = {"cost": "cost", "served": "served", "open": "sites"}
columns = {"gamma": "Γ"} | {
    f"{m}_{key}": f"{m.upper()} {name}"
    for key, name in names.items()
    for m in ("ro", "rbo")
}
page.table(
    "results",
    table[list(columns)].rename(columns=columns),
    f"Worst-case cost, demand served in that worst case, and sites opened. The total demand is {network.total_demand:,.0f}.",
    "{:,.0f}",
)

# %% [markdown]
# ## What protection costs
#
# Three facts fix the shape of the cost curves on any network.
#
# 1. **Cost cannot fall as Γ grows.** The {term}`adversary` may fail *up to* Γ sites, so it keeps every choice that it had before.
# 2. **RO's curve lies on or below RBO's.** RO's planner could always ship as RBO's operator does, and ships otherwise only to save money. This is {doc}`Proposition 1 <propositions>`.
# 3. **Both curves have a ceiling.** The designer can open nothing and pay the {term}`penalty` on all demand. No failure makes that worse.

# %% tags=["remove-input"]
ceiling = float(network.penalty @ network.demand)
ax = curves.by_gamma(table, "cost", "worst-case total cost (money)")
ax.axhline(ceiling, color=style.GREY, linestyle=":", label="open nothing")
ax.legend(frameon=False)
extra = (at.rbo_cost / at.ro_cost - 1).fillna(0)
page.figure(
    "cost",
    ax,
    table[["gamma", "ro_cost", "rbo_cost"]],
    alt="Worst-case cost against Γ for RO and RBO, under a dotted line at the cost of opening nothing.",
    caption=f"RBO costs up to {extra.max():.1%} more than RO. The difference is greatest at Γ = {extra.idxmax()}."
    if extra.max() > TIE
    else "RBO costs no more than RO at any of these Γ.",
)
empty = {m: at.index[at[f"{m}_open"] == 0] for m in ("ro", "rbo")}
say(
    f"Here the ceiling is {ceiling:,.0f}. "
    + " ".join(
        f"{m.upper()} opens nothing {at_gammas(where)}."
        if len(where)
        else f"{m.upper()} opens a site at every Γ shown."
        for m, where in empty.items()
    )
)

# %% [markdown]
# The space between the two curves is the price of decentralising. It is what the designer loses by handing the shipping to someone with another goal, even after adapting the design as well as it can.
#
# Giving up may seem a strange answer to risk. But a site earns nothing unless it survives, and the adversary takes the sites that matter most. When Γ is large, the designer would be paying for many sites in order to keep the few least useful ones. Under RBO those survivors may even lose money, since they must ship all that they can. So RBO can give up even where sites are nearly free, and its curve reaches the ceiling no later than RO's.
#
# ## What it buys
#
# The paper's Fig. 5 plots each solution's cost against its service. Points lower down are cheaper, and points further right serve more.

# %% tags=["remove-input"]
service = lead(at.rbo_served, at.ro_served)
page.figure(
    "fig5",
    curves.cost_against_service(table),
    table[["gamma", "ro_served", "ro_cost", "rbo_served", "rbo_cost"]],
    alt="Total cost against demand served for RO and RBO, with one point for each Γ.",
    caption="**Fig. 5.** "
    + by_sign(
        service, "RBO serves more", "RO serves more", "They serve the same"
    ),
)

# %% [markdown]
# It is tempting to think that RBO must serve more, since its operator cares for nothing else. But the operator moves last, and can ship only from the sites that it is given. Two forces pull against each other.
#
# - **The operator's force.** From the same working sites, RBO's operator serves at least as much as RO's planner would. It makes the deliveries that cost more than the penalty, which RO's planner skips.
# - **The designer's response.** The designer pays for those deliveries, and sees them coming. It cannot forbid them. Its only way to prevent them is to build less, or elsewhere. The adversary then responds too, since the failures that hurt most are now different.
#
# We can separate the two with an experiment that the paper does not make. Keep RO's design and RO's worst failures, and change only the operator. `evaluate` does this when it is told which sites fail.

# %%
swapped = [
    rbo.evaluate(network, row.ro_design, fail=row.ro_scenario, model="rbo")
    for row in table.itertuples()
]
between = np.array([result.served for result in swapped])
forces = table[["gamma"]].assign(
    operator=between - table.ro_served,
    response=table.rbo_served - between,
)

# %% [markdown]
# The first difference is the operator's force, and it is never negative. The second is everything that follows from re-planning. Together they add up to RBO's service less RO's.

# %% tags=["remove-input"]
forces["net"] = forces.operator + forces.response
ax = style.panels(height=3.9)[0]
ax.bar(
    forces.gamma - 0.18,
    forces.operator,
    0.36,
    color=style.BLUE,
    label="the operator's force",
)
ax.bar(
    forces.gamma + 0.18,
    forces.response,
    0.36,
    color=style.GREY,
    label="the response",
)
ax.plot(forces.gamma, forces.net, "D", mfc="w", mec="k", label="their sum")
ax.axhline(0, color="black", linewidth=0.8)
ax.set(
    xlabel=style.GAMMA_LABEL,
    ylabel="change in demand served (units)",
    xticks=forces.gamma,
)
ax.figure.legend(frameon=False, loc="outside upper center", ncols=3, fontsize=9)
top = forces.set_index("gamma").operator
page.figure(
    "forces",
    ax,
    forces,
    alt="For each Γ, a bar for the service that the operator adds, a bar for the effect of re-planning, and their sum.",
    caption=f"The operator alone would add up to {top.max():,.0f} units, at Γ = {top.idxmax()}. RBO serves more where the diamond is above zero."
    if top.max() > TIE * network.total_demand
    else "From RO's working sites, the operator has nothing to add.",
)
for name, g, where in [
    ("RBO's lead is widest", (at.rbo_served - at.ro_served).idxmax(), 1),
    ("RO's lead is widest", (at.ro_served - at.rbo_served).idxmax(), -1),
]:
    if where * service[g] > TIE:
        row, force = at.loc[g], forces.set_index("gamma").loc[g]
        say(
            f"{name} at Γ = {g}. There the operator adds {force.operator:,.0f} units, and re-planning {'takes away' if force.response < 0 else 'adds'} {abs(force.response):,.0f}. "
            f"RBO opens {counted(row.rbo_open, 'site')} and serves {row.rbo_served:,.0f} units, while RO opens {counted(row.ro_open, 'site')} and serves {row.ro_served:,.0f}."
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
both = table.set_index("gamma").dropna(subset=["ro_unit", "rbo_unit"])
alone = at.index[(at.ro_served > 0) != (at.rbo_served > 0)]
page.figure(
    "fig6",
    curves.by_gamma(table, "unit", "total cost per unit served (money)"),
    table[["gamma", "ro_unit", "rbo_unit"]],
    alt="Unit service cost against Γ for RO and RBO.",
    caption="**Fig. 6.** "
    + (
        by_sign(
            lead(both.ro_unit, both.rbo_unit),
            "RBO's unit service cost is the lower",
            "RO's unit service cost is the lower",
            "The two are equal",
        )
        or "There is no Γ at which both models serve anyone."
    )
    + (
        f" Only one model serves anyone {at_gammas(alone)}."
        if len(alone)
        else ""
    ),
)

# %% [markdown]
# Read this measure with care. Its numerator includes the penalties for the demand that is *not* served, so it is not the cost of a delivery. As service falls, the numerator approaches the ceiling while the denominator approaches zero, and the measure grows without limit. It mostly tells you, once more, which model serves more.
#
# The paper's Fig. 7 shows the same comparison in another way. It divides RBO's cost by RO's, and RBO's service by RO's, and plots one ratio against the other.

# %%
ratios = table[["gamma"]].assign(
    cost_ratio=table.rbo_cost / table.ro_cost,
    service_ratio=table.rbo_served / table.ro_served.where(table.ro_served > 0),
)

# %% tags=["remove-input"]
defined = ratios.set_index("gamma").dropna()
page.figure(
    "fig7",
    curves.ratios(ratios),
    ratios,
    alt="Service ratio against cost ratio, one point for each Γ, with the line on which they are equal.",
    caption="**Fig. 7.** "
    + by_sign(
        lead(defined.service_ratio, defined.cost_ratio),
        "The point is above the line",
        "The point is below the line",
        "The point is on the line",
    )
    + " The numbers are Γ. Where RO serves nobody there is no ratio, and no point.",
)

# %% [markdown]
# No point can lie to the left of 1, by Proposition 1. A point above the dashed line says that decentralising raises service by a larger factor than it raises cost. A point below a service ratio of 1 is the worst outcome for RBO: the designer pays at least as much, and the customers get less.
#
# ## How often does this happen?
#
# One network cannot tell us which force usually wins. {doc}`The study <study>` repeats this chapter on many {term}`draws <draw>` from the paper's recipe.

# %% tags=["remove-input"]
study = recorded()[0]["6x40"]
say(
    f"It has {study.seed.nunique():,} draws at 6 × 40. RBO serves more in {shares.each_gamma(study, 'serves_more')}. A draw in which neither model opens a site is not counted.\n\n"
    f"A lower unit service cost is harder to achieve, because the gain in service must also outweigh the extra cost. RBO achieves it in {shares.each_gamma(study, 'unit_cost')}."
)

# %% [markdown]
# So the paper's pattern is a real possibility, but not a rule. Risk favours the designer's response: each further failure takes away more of what a site earns, while the loss-making deliveries of the survivors remain. That agrees with the paper's own conclusion that a central planner does better under large disruptions.
#
# ## What a planner should take from this
#
# - **Look at the whole curve before you choose Γ.** Nobody knows the right value. The curve shows what each further failure costs, and where the model stops building. If the answer is "open nothing", the penalty may understate what service is worth to you.
# - **Choose the model by how your operator behaves,** not by which result you prefer. RO and RBO describe two organisations. If the people who ship are judged on service, RO's lower cost is not on offer.
# - **Do not count on a keen operator for more service.** If whoever pays for the deliveries also decides what to build, the gain can be planned away. To be sure of more service, build for it.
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
# All four quantities are positive, so $V_{RBO}/V_{RO} > W_{RBO}/W_{RO}$ rearranges to $W_{RO}/V_{RO} > W_{RBO}/V_{RBO}$. Fig. 7 is therefore not separate evidence, and this book counts the two figures as one claim.
#
# By Proposition 1 the cost ratio is at least 1. A point above the line has a service ratio greater still, so RBO serves more.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Be the adversary
# :label: risk-adversary
#
# Write `worst_cost(instance, design, gamma)`, which finds a design's worst-case cost under RBO by trying every {term}`scenario`. For one scenario, use `rbo.evaluate(instance, design, fail=...)`. Remember that the adversary need not use all of its failures.
#
# Then take the draw with seed 27, and the design that RO finds best at Γ = 2. What does it really cost, if the operator behaves as in RBO? Compare that with RBO's own optimum, and with opening nothing.
# ```


# %% tags=["blank", "remove-cell"]
def worst_cost(instance, design, gamma):
    return ...


# %% [markdown]
# ```{solution-start} risk-adversary
# :class: dropdown
# ```


# %%
def worst_cost(instance, design, gamma):
    return max(
        rbo.evaluate(instance, design, fail=failed).total_cost
        for size in range(gamma + 1)
        for failed in combinations(design, size)
    )


default = rbo.paper_instance(seed=27)
designs = {
    "RO's design": rbo.solve(default, 2, model="ro").open,
    "RBO's design": rbo.solve(default, 2, model="rbo").open,
    "no site": (),
}
for name, design in designs.items():
    print(f"{name:<13} {worst_cost(default, design, 2):,.0f}")

# %% [markdown]
# On this draw, a design made for the wrong operator is worse than building nothing at all. {ref}`The study <study-regret>` measures this mistake on many draws.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
trial = rbo.paper_instance(seed=27)
for most in (1, 4):
    found = worst_cost(trial, trial.facility_ids, most)
    assert found is not ..., "`worst_cost` should return a number."
    truth = rbo.evaluate(trial, trial.facility_ids, most).total_cost
    assert np.isclose(found, truth), (
        f"Wrong at Γ = {most}. Did you try fewer than Γ failures too?"
    )

# %% [markdown]
# ```{exercise} Try other draws
# :label: risk-other
#
# Solve both models at Γ = 1 on the draws with seeds 0 to 19. Set `behind` to the list of the seeds at which RBO serves less than RO. What has RBO's designer done in those draws?
# ```

# %% tags=["blank", "remove-cell"]
behind = ...

# %% [markdown]
# ```{solution-start} risk-other
# :class: dropdown
# ```

# %%
draws = pd.concat(
    [compare(rbo.paper_instance(seed=k), [1]) for k in range(20)],
    ignore_index=True,
)
losses = draws[draws.rbo_served < draws.ro_served - 1e-6]
behind = list(losses.index)
fewer = (losses.rbo_open < losses.ro_open).sum()
say(f"RBO serves less in {len(behind)} draws, and builds less in {fewer}.")

# %% [markdown]
# The designer's response has outweighed the operator's force.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert behind is not ..., "`behind` should be a list of seeds."
known = recorded()[0]["6x40"].query("percentile < 0 and gamma == 1")[:20]
assert sorted(behind) == list(known.seed[known.rbo_served < known.ro_served]), (
    "Compare the two models' `served` at Γ = 1, with gap=0."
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
