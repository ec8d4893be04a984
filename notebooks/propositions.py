# %% [markdown]
# # The propositions, on toy cases
#
# Does it matter who does the shipping? If it seldom did, we could use the simpler model and forget the other. Section 3.2 of the paper marks out when the two agree, in three propositions numbered 1, 3 and 4.
#
# Each gets a short proof here, a case to check by hand, and a look at what it does *not* say. We write $W_{RO}$ and $W_{RBO}$ for the optimal costs of {doc}`the two models <model>`. Of the feasible allocations $X$, RBO's operator accepts only those in $\phi$, which serve most.

# %%
import numpy as np
import pandas as pd

import rbo_flp as rbo
from rbo_flp import book

page = book.Page("propositions")

# %% tags=["parameters"]
fig3_penalties = [1.5, 1.2, 0.8]  # ρ in the first three cases of Fig. 3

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


# %% [markdown]
# The figure's cases fix the design and the failure, so that only the operators can differ.

# %%
middle = fig3_penalties[len(fig3_penalties) // 2]
settings = [(f"ρ = {rho:g}", rho, ["F1"], []) for rho in fig3_penalties[:3]]
settings += [("not opened", middle, [], []), ("failed", middle, ["F1"], ["F1"])]
cases = {
    f"Case {k}: {title}": [
        rbo.evaluate(one_site(rho), design, fail=failed, model=model)
        for model in ("ro", "rbo")
    ]
    for k, (title, rho, design, failed) in enumerate(settings, 1)
}

# %% tags=["remove-input"]
columns = ["case", "model", "served", "unmet", "total_cost"]
rows = [
    (case, r.model, r.served, r.unmet, r.total_cost)
    for case in cases
    for r in cases[case]
]
page.figure(
    "fig3",
    book.plot_five_cases(cases),
    pd.DataFrame(rows, columns=columns),
    alt="One site and three customers, with a row for each case: RO's "
    "shipments on the left, and RBO's on the right.",
    caption="**Fig. 3, with our numbers.** RO drops a customer whose unit cost "
    "exceeds the penalty; RBO ships whenever it can. Green is capacity in use, "
    "and yellow is unmet demand. The diagonal route costs 1.41.",
)

# %% [markdown]
# The propositions are about the whole game, in which the designer also chooses. This function plays it under both models, with no failures.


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
# RO's operator could always imitate RBO's, and does otherwise only to save money.
#
# **Proof.** Shipping nothing is always feasible, so every design has a finite cost in both models. Since $\phi(y,s) \subseteq X(y,s)$, RO minimises over more allocations and pays no more, for each $y$ and $s$. Taking the maximum over $s$ and the minimum over $y$ keeps the inequality. ∎
#
# By hand, at $\rho = 1.2$: RO opens the site and drops the far customer, for $1 + 5 + 5 + 5 \times 1.2$. RBO would pay $5 \times 1.41$ for that customer, and then the site is not worth opening. It pays $15 \times 1.2$.

# %%
compare(one_site(penalty=1.2))

# %% [markdown]
# The proposition needs no hypothesis on the data, but it is about **cost only**. Here RBO, whose operator cares only for service, serves nobody. Its designer foresees the costly deliveries, and builds nothing.
#
# **Remark 1.** Dropping the operator's objective turns RBO into RO. In the language of {term}`bilevel problems <bilevel problem>`, RO is RBO's *high-point problem*. The proof also shows that the operator always has an optimal answer, which the paper calls *relatively complete responsiveness*. It rests on $u$: if all demand had to be met, one failure here would leave no feasible allocation.
#
# ## A high penalty aligns the players
#
# :::{admonition} Proposition 3
# If every site can reach every customer, and $\rho_i = \rho \ge \max c_{ij}$, then $W_{RO} = W_{RBO}$.
# :::
#
# If every delivery is worth making, the designer wants just what the operator wants.
#
# **Proof.** Take one of RO's optimal allocations. If it is not in $\phi$, some customer is short while some site has room. Shipping between them changes the cost by $c_{ij} - \rho_i \le 0$ a unit, so we may do it until no such pair is left. The result is in $\phi$, and costs no more. So the models have the same cost for each design in each scenario. ∎
#
# The proof needs only $\rho_i \ge c_{ij}$ for every pair, which makes {ref}`the surcharge <surcharge-proof>` zero. So the penalties need not be equal. It does need all the routes, which the paper assumes throughout. With {doc}`routes missing <missing_routes>`, serving one more unit can take a chain of reroutings that costs more than any single route.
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

# %%
penalties = np.round(np.arange(0.9, 1.551, 0.01), 2)
table = rbo.sweep(one_site(1), [0], penalties=penalties)
costs = table.pivot(index="penalty", columns="model", values="total_cost")
served = table.pivot(index="penalty", columns="model", values="served")

# %% tags=["remove-input"]
top, bottom = book.panels(2, height=4.8, sharex=True)
for ax, values in ((top, costs), (bottom, served)):
    ax.axvspan(0.9, 1, color="#eeeeee")
    ax.axvspan(1.41, 1.55, color="#eeeeee")
    for model in ("ro", "rbo"):
        ax.plot(values[model], markevery=5, **book.LINE[model])
top.text(0.95, costs.rbo.max(), "Prop. 4", ha="center", va="top")
top.text(1.48, costs.rbo.min(), "Prop. 3", ha="center")
top.set(ylabel="total cost (money)", xlim=(0.9, 1.55))
top.legend(frameon=False, loc="lower center")
bottom.set(xlabel="penalty ρ (money per unit)", ylabel="demand served (units)")
page.figure(
    "regimes",
    top,
    table[["penalty", "model", "total_cost", "served"]],
    alt="Cost and service against the penalty. The models agree in the shaded "
    "bands at both ends. Between them RBO serves first less and then more.",
    caption="The models can differ only between the cheapest and the dearest "
    "route. There RBO never costs less than RO, but it may serve less or more.",
)

# %% [markdown]
# For a planner, this is a quick test. Compare your penalty with your unit costs. If it is above them all, and no route is missing, the organisation makes no difference to the cost, and RO will do. If it lies among them, solve both models, because no proposition says which will serve more. Later we {doc}`vary the penalty at the paper's size <penalty>`.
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
outcomes = pd.DataFrame(columns=["Failed", "Served", "Total cost"])
for k, failed in enumerate([[], ["Far"], ["Near"], sites]):
    result = rbo.evaluate(pair, sites, fail=failed)
    outcomes.loc[k] = book.listed(failed), result.served, result.total_cost
worst = rbo.evaluate(pair, sites, gamma=2)

# %% tags=["remove-input"]
page.table(
    "helpful-failure",
    outcomes,
    "While Far works, the operator ships from it at more than the penalty. "
    "Allowed two failures, the adversary fails only "
    f"{book.listed(worst.disrupted)}. That leaves {worst.served:g} units "
    f"served, though the design guarantees {worst.guaranteed_service:g}.",
    "{:g}",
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
    assert above.open and not below.open, (
        f"{model.upper()} does not switch at {rho}. Whom would it serve?"
    )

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
# With a capacity of 1 the problem would vanish. The designer may gain by building *smaller*.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
central, bilevel = (rbo.solve(costly, 0, model=m) for m in ("ro", "rbo"))
assert bilevel.total_cost > 100 * central.total_cost, (
    "Which delivery would RBO's operator make, and RO's refuse?"
)
