# %% [markdown]
# # The propositions, on toy cases
#
# Does it matter who does the shipping? If it seldom did, a planner could use the simpler model and forget the other. Section 3.2 of the paper marks out when the two agree, in three propositions numbered 1, 3 and 4.
#
# Each gets a short proof here, a case to check by hand, and a look at what it does *not* say. We write $W_{RO}$ and $W_{RBO}$ for the optimal costs of {doc}`the two models <model>`. Of the feasible allocations $X$, the operator accepts only those in $\phi$, which serve most.

# %% tags=["parameters"]
# ρ in cases 1 to 3; cases 4 and 5 use the second.
fig3_penalties = [1.5, 1.2, 0.8]

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from rbo_flp.plots import style
from rbo_flp.plots.diagrams import five_cases
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("propositions")

# %%
import rbo_flp as rbo

# %% [markdown]
# ## One site, three customers
#
# In the paper's Fig. 3, one site serves three customers at unit costs 1, 1 and 1.41. Its text gives no other numbers, so we choose a capacity of 15, demands of 5, a fixed cost of 1, and the penalties.


# %%
def one_site(penalty):
    return rbo.Instance(
        fixed_cost=1,
        capacity=15,
        demand=5,
        penalty=penalty,
        cost=[[1], [1], [1.41]],
    )


# %% tags=["remove-input"]
middle = fig3_penalties[len(fig3_penalties) // 2]
settings = {
    f"Case {k}: ρ = {rho:g}": (rho, ["F1"], [])
    for k, rho in enumerate(fig3_penalties[:3], 1)
}
settings["Case 4: not opened"] = (middle, [], [])
settings["Case 5: opened, but failed"] = (middle, ["F1"], ["F1"])
cases = {
    case: [
        rbo.evaluate(one_site(rho), design, fail=failed, model=m)
        for m in ("ro", "rbo")
    ]
    for case, (rho, design, failed) in settings.items()
}
rows = [
    (case, r.model, r.served, r.unmet, r.total_cost)
    for case, pair in cases.items()
    for r in pair
]
page.figure(
    "fig3",
    five_cases(cases),
    pd.DataFrame(
        rows, columns=["case", "model", "served", "unmet", "total_cost"]
    ),
    alt="Five cases of one site and three customers, under RO and RBO. RO drops customers as the penalty falls, and RBO does not.",
    caption="**Fig. 3.** RO drops a customer whose unit cost exceeds the penalty; RBO ships whenever it can. The diamond is green for the share of its capacity in use. Circles show demand, and are yellow where it is unmet. The diagonal route costs 1.41.",
)

# %% [markdown]
# In the first three cases the site is open whether the designer likes it or not, and only the operators differ. In the last two there is nothing to ship, so they cannot differ. The propositions are about the whole game, in which the designer also chooses. This function plays it under both models, with no failures.


# %%
def compare(instance):
    for model in ("ro", "rbo"):
        r = rbo.solve(instance, 0, model=model)
        choice = "builds" if r.open else "does not build"
        outcome = f"serves {r.served:g} and pays {r.total_cost:g}"
        print(f"{model.upper():>3} {choice}, {outcome}")


# %% [markdown]
# ## RO is a lower bound
#
# :::{admonition} Proposition 1
# The two models allow the same designs, and $W_{RO} \le W_{RBO}$.
# :::
#
# A planner who does its own shipping could always imitate the operator. So having the choice cannot cost it anything.
#
# **Proof.** Shipping nothing is always feasible, so every design has a finite cost in both models. Since $\phi(y,s) \subseteq X(y,s)$, RO minimises over more allocations and pays no more, for each $y$ and $s$. Taking the maximum over $s$ and the minimum over $y$ keeps the inequality. ∎
#
# By hand, at $\rho = 1.2$: RO opens the site and drops the far customer, for $1 + 5 + 5 + 5 \times 1.2$. RBO would pay $5 \times 1.41$ for that customer, and then the site is not worth opening. It pays $15 \times 1.2$.

# %%
compare(one_site(penalty=1.2))

# %% [markdown]
# The proposition needs no hypothesis on the data, but it is about **cost only**. In this very case RBO, whose operator cares only for service, serves nobody. Its designer foresees the costly deliveries, and builds nothing. Keep this case in mind when later chapters ask which model serves more.
#
# **Remark 1.** Dropping the follower's objective from a {term}`bilevel problem` gives its *high-point problem*, and RO is the high-point problem of RBO. The proof also shows that the follower always has an optimal answer, which the paper calls *relatively complete responsiveness*. It rests on $u$: if all demand had to be met, one failure here would leave no feasible allocation.
#
# ## A high penalty aligns the players
#
# :::{admonition} Proposition 3
# If every site can reach every customer, and $\rho_i = \rho \ge \max c_{ij}$, then $W_{RO} = W_{RBO}$.
# :::
#
# If every delivery is worth making, the designer wants just what the operator wants.
#
# **Proof.** We showed that {ref}`RBO is RO with a surcharge and a refund <surcharge-proof>`. The {term}`surcharge` is the most by which a route's cost exceeds its penalty, and here it is zero. So the two models have the same cost for each design in each scenario. ∎
#
# The proof needs only $\rho_i \ge c_{ij}$ for every pair, so the penalties need not be equal. It does need all the routes, which the paper assumes throughout. Without them, serving one more unit can take a chain of reroutings that costs more than any single route; see {doc}`the chapter on missing routes <missing_routes>`.
#
# At $\rho = 1.41$ both models pay $1 + 5 + 5 + 7.05$.

# %%
compare(one_site(penalty=1.41))

# %% [markdown]
# Just below it they part. The costs barely differ, but the service differs by a whole customer. Close costs do not mean similar plans.

# %%
compare(one_site(penalty=1.40))

# %% [markdown]
# **Remark 2** is the special case $c_{ij} = 0$ and $\rho_i = 1$. The designer's cost of an allocation is then $\sum_i u_i$, so the two players have the very same objective.
#
# ## A low penalty closes everything
#
# :::{admonition} Proposition 4
# If $\rho_i = \rho \le \min c_{ij}$, then opening nothing is optimal in both models.
# :::
#
# **Proof.** Every unit costs at least $\rho$, shipped or not, and fixed costs are not negative. So no design costs less than $\rho \sum_i d_i$, which is what the empty design costs. ∎
#
# The paper says that this is *the* optimum. That needs $f_j > 0$, since a free site can tie. At $\rho = 1$ both models pay $15 \times 1$.

# %%
compare(one_site(penalty=1))

# %% [markdown]
# If the package tells you to build nothing, check this first. A penalty in the wrong units is a common cause.
#
# ## The three together
#
# Propositions 3 and 4 pin the models together at the two ends, and Proposition 1 says which is higher in between.

# %% tags=["remove-input"]
penalties = np.round(np.arange(0.9, 1.551, 0.01), 2)
table = rbo.sweep(one_site(1), [0], penalties=penalties)
costs = table.pivot(index="penalty", columns="model", values="total_cost")
served = table.pivot(index="penalty", columns="model", values="served")
top, bottom = style.panels(2, height=4.8, sharex=True)
for ax, values in ((top, costs), (bottom, served)):
    ax.axvspan(0.9, 1, color="#eeeeee")
    ax.axvspan(1.41, 1.55, color="#eeeeee")
    for m in ("ro", "rbo"):
        ax.plot(values[m], markevery=5, **style.LINE[m])
top.text(0.95, costs.rbo.max(), "Prop. 4", ha="center", va="top")
top.text(1.48, costs.rbo.min(), "Prop. 3", ha="center")
top.set(ylabel="total cost (money)", xlim=(0.9, 1.55))
top.legend(frameon=False, loc="lower center")
bottom.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
page.figure(
    "regimes",
    top,
    table[["penalty", "model", "total_cost", "served"]],
    alt="Cost and service against the penalty. The models agree in the shaded bands at both ends. Between them RBO costs more, and serves first less and then more.",
    caption="The models can differ only between the cheapest and the dearest route. There RBO never costs less than RO, but it may serve less or more.",
)

# %% [markdown]
# For a planner, this is a quick test. Compare your penalty with your unit costs. If it is above them all, and no route is missing, the organisation makes no difference to the cost, and RO will do. If it lies among them, solve both models, because no proposition says which will serve more. {doc}`A later chapter <penalty>` varies the penalty at the paper's size.
#
# ## A failure can lower the cost
#
# Under RO, losing a site only removes options, so it never saves money. Under RBO it can, which the paper does not discuss. Take one customer with demand 10 and penalty 3, and two open sites of capacity 5. Near ships at 1 a unit, and Far at 4.

# %%
sites = ["Near", "Far"]
pair = rbo.Instance(
    facility_ids=sites,
    fixed_cost=1,
    capacity=5,
    demand=10,
    penalty=3,
    cost=[[1, 4]],
)
worst = rbo.evaluate(pair, sites, gamma=2)

# %% tags=["remove-input"]
outcomes = [
    rbo.evaluate(pair, sites, fail=failed)
    for failed in ([], ["Far"], ["Near"], sites)
]
rows = [
    (r.disrupted, r.served, r.transport_cost + r.penalty_cost) for r in outcomes
]
page.table(
    "helpful-failure",
    pd.DataFrame(rows, columns=["Failed", "Served", "Transport and penalty"]),
    "While Far works, the operator ships from it at more than the penalty.",
    "{:g}",
)
say(
    f"Allowed two failures, the adversary fails only {listed(worst.disrupted)}. In that scenario {worst.served:g} units are served, "
    f"but the design guarantees {worst.guaranteed_service:g}."
)

# %% [markdown]
# So the {term}`service` in the scenario that is worst for *cost*, which the paper plots, is not a guarantee. Another scenario may cost less and serve fewer. The package reports both, as `served` and `guaranteed_service`.
#
# ## Exercises

# %% [markdown]
# ```{exercise} When does the site open?
# :label: propositions-threshold
#
# In the one-site case with no failures, find by hand the penalty above which each model opens the site: `ro_opens` and `rbo_opens`.
# ```

# %% tags=["blank", "remove-cell"]
ro_opens, rbo_opens = ..., ...

# %% [markdown]
# ```{solution-start} propositions-threshold
# :class: dropdown
# ```
#
# Staying closed costs $15\rho$. RO would drop the far customer, so it opens once $1 + 10 + 5\rho < 15\rho$. RBO must serve all three, so it opens once $1 + 10 + 7.05 < 15\rho$. Between the two thresholds, RO serves more.

# %%
ro_opens, rbo_opens = 11 / 10, 18.05 / 15
print(f"RO opens above {ro_opens:.4g}, and RBO above {rbo_opens:.4g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ... not in (ro_opens, rbo_opens), "Fill in both thresholds."
for model, rho in (("ro", ro_opens), ("rbo", rbo_opens)):
    below, above = (
        rbo.solve(one_site(rho + step), 0, model=model)
        for step in (-0.005, 0.005)
    )
    assert above.open and not below.open, f"{model} does not switch at {rho}."

# %% [markdown]
# ```{exercise} Is the converse true?
# :label: propositions-converse
#
# Build an instance, `agreeing`, in which some route costs more than the penalty, and yet both models open a site and pay the same at $\Gamma = 0$.
# ```

# %% tags=["blank", "remove-cell"]
agreeing = one_site(1.2)  # change it

# %% [markdown]
# ```{solution-start} propositions-converse
# :class: dropdown
# ```
#
# Make sure that the dear route is never needed. With a capacity of 10, the two near customers fill the site, and the operator is content. So Proposition 3's condition is sufficient and not necessary.

# %%
agreeing = one_site(1.2).replace(capacity=10)
compare(agreeing)

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
central, bilevel = (rbo.solve(agreeing, 0, model=m) for m in ("ro", "rbo"))
assert (agreeing.penalty < agreeing.cost.T).any(), "Keep one dear route."
assert central.open and bilevel.open, "Both models should open a site."
assert abs(central.total_cost - bilevel.total_cost) < 1e-9, "The costs differ."

# %% [markdown]
# ```{exercise} How much can decentralising cost?
# :label: propositions-ratio
#
# Proposition 1 bounds $W_{RBO}$ from below. Is there a constant that bounds $W_{RBO} / W_{RO}$ from above? Build an instance, `costly`, in which the ratio exceeds 100 at $\Gamma = 0$. The penalties may differ.
# ```

# %% tags=["blank", "remove-cell"]
costly = one_site(1.2)  # change it

# %% [markdown]
# ```{solution-start} propositions-ratio
# :class: dropdown
# ```
#
# There is none. Take one customer who is near and has a high penalty, so that the site is needed, and one who is remote and has a low one. RO serves the first alone. RBO's designer must either pay for the long trip or abandon both.

# %%
costly = rbo.Instance(
    fixed_cost=1, capacity=2, demand=1, penalty=[1000, 1], cost=[[1], [900]]
)
compare(costly)

# %% [markdown]
# With a capacity of 1 the problem would vanish. A leader may gain by building *smaller*.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
central, bilevel = (rbo.solve(costly, 0, model=m) for m in ("ro", "rbo"))
assert bilevel.total_cost > 100 * central.total_cost, (
    "Try a remote customer with a low penalty."
)
