# %% [markdown]
# # The propositions, on toy cases
#
# When do the two models agree, and when do they part? Section 3.2 of the paper answers with three propositions, numbered 1, 3 and 4. Each gets a short proof here, a case to check by hand, and a case that breaks it when its hypothesis is dropped.

# %% tags=["parameters"]
# ρ in cases 1 to 3; cases 4 and 5 use the second.
fig3_penalties = [1.5, 1.2, 0.8]

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments import toys
from rbo_flp.plots.diagrams import five_cases
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("propositions")
MODELS = ("ro", "rbo")


def optima(instance, gamma=0):
    """W_RO and W_RBO."""
    return [
        round(rbo.solve(instance, gamma, model=m).total_cost, 9) for m in MODELS
    ]


# %% [markdown]
# ## One site, three customers
#
# In Fig. 3, one site serves three customers at unit costs 1, 1 and 1.41. The paper's text gives no other numbers, so we choose a capacity of 15, demands of 5, a fixed cost of 1, and the penalties.


# %%
def both(penalty, open=("F1",), fail=()):
    return [
        rbo.evaluate(toys.one_site(penalty), open, fail=fail, model=m)
        for m in MODELS
    ]


cases = {
    f"Case {k}: ρ = {rho:g}": both(rho)
    for k, rho in enumerate(fig3_penalties[:3], 1)
}
middle = fig3_penalties[len(fig3_penalties) // 2]
cases["Case 4: not opened"] = both(middle, open=[])
cases["Case 5: opened, but failed"] = both(middle, fail=["F1"])

# %% tags=["remove-input"]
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
    caption="**Fig. 3.** RO drops a customer whose unit cost exceeds the penalty; RBO ships whenever it can. Circles show demand, and are yellow where it is unmet. The diagonal route costs 1.41.",
)

# %% [markdown]
# ## RO is a lower bound
#
# :::{admonition} Proposition 1
# The two models allow the same designs, and $W_{RO} \le W_{RBO}$.
# :::
#
# **Proof.** Shipping nothing is always feasible, so every design has a finite cost in both models. Since $\phi(y,s) \subseteq X(y,s)$, RO minimises over more allocations and pays no more, for each $y$ and $s$. Taking the maximum over $s$ and the minimum over $y$ keeps the inequality. ∎
#
# By hand, at $\rho = 1.2$: RO opens the site and drops the far customer, for $1 + 5 + 5 + 5 \times 1.2$. RBO would pay $5 \times 1.41$ for that customer, and then the site is not worth opening: it pays $15 \times 1.2$.

# %%
optima(toys.one_site(penalty=1.2))

# %% [markdown]
# The proposition needs no hypothesis on the data, but it is about **cost only**. In this very case RBO, whose operator cares only for service, serves nobody, because its designer builds nothing.
#
# **Remark 1.** Dropping the follower's objective from a bilevel problem gives its *high-point problem*. RO is the high-point problem of RBO. The proof also shows that the follower always has an optimal answer, which the paper calls *relatively complete responsiveness*. It rests on $u$: if all demand had to be met, one failure here would leave no feasible allocation.
#
# ## A high penalty aligns the players
#
# :::{admonition} Proposition 3
# If $\rho_i = \rho \ge \max c_{ij}$, then $W_{RO} = W_{RBO}$.
# :::
#
# **Proof.** Take an allocation that is optimal for RO. If some customer $i$ has unmet demand while some working site $j$ has room, ship more from $j$ to $i$. Each unit changes the cost by $c_{ij} - \rho_i \le 0$. Repeat until everyone is served or every site is full. The result is still optimal for RO, and it lies in $\phi(y,s)$. ∎
#
# The proof used only $\rho_i \ge c_{ij}$ for every pair, so the penalties need not be equal. At $\rho = 1.41$ both models pay $1 + 5 + 5 + 7.05$. Just below it, they part:

# %%
optima(toys.one_site(penalty=1.41)), optima(toys.one_site(penalty=1.40))

# %% [markdown]
# **Remark 2** is the special case $c_{ij} = 0$ and $\rho_i = 1$. Then $g(x,u) = \sum_i u_i$, so the two players have the same objective. Here both models pay the fixed cost alone:

# %%
optima(toys.one_site(penalty=1).replace(cost=[[0], [0], [0]]))

# %% [markdown]
# ## A low penalty closes everything
#
# :::{admonition} Proposition 4
# If $\rho_i = \rho \le \min c_{ij}$, then opening nothing is optimal in both models.
# :::
#
# **Proof.** Every unit costs at least $\rho$, shipped or not, and fixed costs are not negative. So no design costs less than $\rho \sum_i d_i$, which is what the empty design costs. ∎
#
# The paper says that this is *the* optimum. That needs $f_j > 0$: a free site can tie. At $\rho = 1$ both models pay $15 \times 1$. At $\rho = 1.2$ the hypothesis fails, and RO builds:

# %%
[
    rbo.solve(toys.one_site(penalty), 0, model="ro").open
    for penalty in (1.0, 1.2)
]

# %% [markdown]
# ## A failure can lower the cost
#
# Under RO, losing a site only removes options, so it never saves money. Under RBO it can, which the paper does not discuss. Take one customer with demand 10 and penalty 3, and two open sites of capacity 5. Near ships at 1 a unit, and Far at 4.

# %%
pair = toys.near_and_far()
failures = [(), ("Far",), ("Near",), ("Near", "Far")]
outcomes = [
    rbo.evaluate(pair, ["Near", "Far"], fail=failed) for failed in failures
]
worst = rbo.evaluate(pair, ["Near", "Far"], gamma=2)

# %% tags=["remove-input"]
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
# Two lessons follow. A method must not assume that exactly $\Gamma$ sites fail. And the service in the scenario that is worst for *cost*, which the paper plots, is not a guarantee. This package reports both.
#
# ## Exercises

# %% [markdown]
# ```{exercise} When does the site open?
# :label: propositions-threshold
#
# In the one-site case with $\Gamma = 0$, find by hand the penalty above which each model opens the site.
# ```
#
# ```{solution-start} propositions-threshold
# :class: dropdown
# ```
#
# RO opens once $1 + 10 + 5\rho < 15\rho$, that is $\rho > 1.1$. RBO opens once $1 + 10 + 7.05 < 15\rho$, that is $\rho > 18.05/15$.

# %%
table = rbo.sweep(toys.one_site(), [0], penalties=[1.09, 1.11, 1.20, 1.21])
table.pivot(index="penalty", columns="model", values="n_open")

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Is the converse true?
# :label: propositions-converse
#
# Can $W_{RO} = W_{RBO}$ hold, with a site open, although some $c_{ij}$ exceeds the penalty?
# ```
#
# ```{solution-start} propositions-converse
# :class: dropdown
# ```
#
# Yes, if the dear route is never needed. With a capacity of 10, the two near customers fill the site.

# %%
optima(toys.one_site(penalty=1.2).replace(capacity=10))

# %% [markdown]
# ```{solution-end}
# ```
