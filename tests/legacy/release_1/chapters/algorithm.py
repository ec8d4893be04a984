# %% [markdown]
# # The algorithm
#
# There are too many disruptions to put them all in one model, but only a few of them matter. **Column-and-constraint generation** (C&CG) finds those few, one at a time {cite:p}`zeng2013`. This chapter builds the paper's Algorithm 1 from its two parts, and derives the reformulations that its appendices would hold. Those appendices were not available to us, so the derivations are ours.

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gamma = 2
method = "ccg-ddu"
formulation = "compact"
time_limit = 20.0  # seconds

# %% tags=["hide-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.ccg import build_master, build_subproblem
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.toys import optimum, three_sites
from rbo_flp.plots.curves import convergence
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREEN, GREY
from rbo_flp.publish.page import Page, say
from rbo_flp.publish.text import listed

page = Page("algorithm")
small = three_sites()  # the example of the first chapter


def chosen(binaries):
    return tuple(
        j for j, variable in binaries.items() if (variable.value or 0) > 0.5
    )


# %% [markdown]
# ## The master problem gives a lower bound
#
# Suppose that only the scenarios $s^1, \dots, s^L$ can happen. Give each its own allocation:
#
# $$
# \min_{y,\, \eta,\, x^l,\, u^l} \; \eta \tag{2a}
# $$
#
# $$
# \eta \ge f^\top y + g(x^l, u^l), \quad l = 1, \dots, L \tag{2b}
# $$
#
# $$
# (x^l, u^l) \in \phi(y, s^l), \quad l = 1, \dots, L \tag{2c}
# $$
#
# This adversary is weaker than the true one, so the optimum is a lower bound. Each new scenario brings new columns ($x^l, u^l$) and new constraints, hence the name. With $X$ in place of $\phi$ this is **basic C&CG** for RO (Appendix A); with $\phi$ it is **C&CG-BO** {cite:p}`xu2023`.
#
# We start with the scenario in which nothing fails. The builders return ordinary Pyomo models, and `optimum` hands one to HiGHS.

# %%
master = build_master(small, scenarios=[()], formulation="kkt")
optimum(master), chosen(master.y)

# %% [markdown]
# ## The subproblem gives an upper bound
#
# Fix that design $y^*$ and let the true adversary answer. This is SP-1:
#
# $$
# \psi = f^\top y^* + \max_{s \in \mathcal U} \; \min_{(x,u) \in \phi(y^*,s)} g(x,u). \tag{3}
# $$
#
# It is the true cost of one design, so it is an upper bound.

# %%
subproblem = build_subproblem(
    small, open=chosen(master.y), gamma=1, formulation="kkt"
)
optimum(subproblem), chosen(subproblem.s)

# %% [markdown]
# ## Algorithm 1
#
# Add that scenario to the master, and repeat until the bounds meet.

# %% tags=["hide-input"]
boxes = {
    "start": (0.4, 0.93, "Step 1. Start with no failure", GREY),
    "master": (
        0.4,
        0.68,
        "Step 2. Master: a design\nraises the lower bound",
        GREEN,
    ),
    "sub": (
        0.4,
        0.39,
        "Step 3. Subproblem: its worst case\nlowers the upper bound",
        "black",
    ),
    "test": (0.4, 0.08, "Step 4. Gap ≤ ε?", GREY),
    "stop": (0.07, 0.08, "Stop", GREY),
    "add": (0.9, 0.08, "Add the\nscenario", BLUE),
    "grow": (0.9, 0.68, "A larger\nmaster", BLUE),
}
arrows = [
    ("start", "master"),
    ("master", "sub"),
    ("sub", "test"),
    ("add", "grow"),
    ("grow", "master"),
]
arrows += [("test", "stop", "yes"), ("test", "add", "no")]
page.figure(
    "fig4",
    flowchart(boxes, arrows, 3.6),
    None,
    alt="A loop from the master problem to the subproblem to the gap test, and back with one more scenario.",
    caption="**In place of Fig. 4.** The master proposes a design, and the subproblem finds what it overlooked.",
)

# %%
scenarios, upper, trace = [()], float("inf"), []  # Step 1
while True:
    master = build_master(small, scenarios, formulation="kkt")
    lower, design = optimum(master), chosen(master.y)  # Step 2
    subproblem = build_subproblem(small, design, gamma=1, formulation="kkt")
    upper = min(upper, optimum(subproblem))  # Step 3
    trace.append((len(scenarios), design, lower, chosen(subproblem.s), upper))
    if upper - lower <= 0.001 * upper:  # Step 4
        break
    scenarios.append(chosen(subproblem.s))

# %% tags=["remove-input"]
columns = ["Iteration", "Design", "Lower bound", "Worst failure", "Upper bound"]
page.table(
    "trace",
    pd.DataFrame(trace, columns=columns),
    f"The bounds meet at {upper:g} after {len(trace)} iterations.",
    "{:g}",
)

# %% [markdown]
# :::{admonition} Proposition 6
# Algorithm 1 stops after finitely many iterations, with a design that is optimal within its gap.
# :::
#
# **Proof.** If the subproblem returns a scenario that the master already holds, then (2b) gives $\eta \ge \psi$, and the gap is closed. So each iteration but the last adds a new member of the finite set $\mathcal U$. ∎
#
# ## MP-MIP: the follower as constraints
#
# A solver cannot read the "argmin" in (2c). But the follower solves a linear program, and a feasible $(x,u)$ is optimal exactly when there are multipliers $\alpha_i$ for (1d) and $\beta_j$ for (1c) that meet the Karush–Kuhn–Tucker (KKT) conditions. Write $r_j = K_j y_j (1-s_j) - \sum_i x_{ij}$ for the spare capacity, and $a \perp b$ for $a, b \ge 0$ with $ab = 0$:
#
# $$
# x_{ij} \perp \beta_j - \alpha_i, \qquad u_i \perp 1 - \alpha_i, \qquad r_j \perp \beta_j.
# $$
#
# Each $a \perp b$ becomes linear with one binary $z$ and two bounds, the *big-M* values:
#
# $$
# 0 \le a \le M_a z, \qquad 0 \le b \le M_b (1 - z).
# $$
#
# The master with these rows for each scenario is MP-MIP (Appendix B.1).
#
# ## SP-MIP: three levels become one
#
# The subproblem has three levels: the adversary, the designer's choice among ties, and the operator. The paper removes one by an idea of {cite:t}`zeng2020`.
#
# :::{admonition} Proposition 5
# SP-1 has the same value as the problem in which the adversary also picks an allocation $(\bar x, \bar u) \in X(y^*, s)$, and the inner problem is
#
# $$
# \min \Big\{ g(x,u) : (x,u) \in X(y^*,s),\; \sum_i u_i \le \sum_i \bar u_i \Big\}. \tag{4e}
# $$
# :::
#
# **Proof** (Appendix C). Fix $s$. A smaller $\sum_i \bar u_i$ shrinks the feasible set of (4e), so it cannot lower the minimum. The adversary therefore does best with the least possible $\sum_i \bar u_i$, which is the follower's optimum. The feasible set of (4e) is then exactly $\phi(y^*, s)$. ∎
#
# Now (4e) is a linear program, with multipliers $\pi_i$ for demand, $\mu_j$ for capacity and $\lambda$ for the new row. Its KKT conditions give SP-MIP (Appendix B.2):
#
# $$
# \begin{aligned}
# x_{ij} &\perp c_{ij} + \mu_j - \pi_i, & r_j &\perp \mu_j, \\
# u_i &\perp \rho_i + \lambda - \pi_i, & \textstyle\sum_i (\bar u_i - u_i) &\perp \lambda.
# \end{aligned}
# $$
#
# ## The big-M values
#
# None has to be guessed. Let $D = \sum_i d_i$, $\bar\lambda = \max(0, \max_{ij} (c_{ij} - \rho_i))$ and $M = \max_i \rho_i + \bar\lambda$.
#
# | Quantity | At most | Why |
# |---|---|---|
# | $x_{ij}$; $u_i$; $r_j$; $\sum_i (\bar u_i - u_i)$ | $\min(d_i, K_j)$; $d_i$; $K_j$; $D$ | (1c) and (1d) |
# | $\alpha_i$, $\beta_j$ and their slacks | 1 | all are 1 when capacity is short, and 0 otherwise |
# | $\lambda$ | $\bar\lambda$ | one more unmet unit saves at most $\bar\lambda$ ({ref}`proof <surcharge>`) |
# | $\pi_i$ and its slack | $\rho_i + \bar\lambda$ | dual feasibility of $u_i$ |
# | $\mu_j$ | $M$ | $\mu_j = \max(0, \max_i (\pi_i - c_{ij}))$ is optimal |
# | $c_{ij} + \mu_j - \pi_i$ | $c_{ij} + M$ | $\pi_i \ge 0$ |
#
# A bound that is too small cuts off the multipliers of some scenarios. Those scenarios vanish, and the solver still reports an optimum:

# %%
safe = build_subproblem(small, ["A", "B", "C"], gamma=2, formulation="kkt")
tight = build_subproblem(
    small, ["A", "B", "C"], gamma=2, formulation="kkt", big_m=3
)
true_worst, false_worst = optimum(safe), optimum(tight)

# %% tags=["remove-input"]
say(
    f'With the derived bound, {listed(chosen(safe.s))} fail and the cost is {true_worst:g}. With the small one, the "worst" case costs {false_worst:g}, '
    f"which is {1 - false_worst / true_worst:.0%} too low, and nothing warns of it."
)

# %% [markdown]
# A huge bound fails too, because a binary of $10^{-9}$ passes for zero. So the package rescales the data, treats each MIP's answer as a proposal, and takes every reported cost from linear programs.
#
# ## DDU: only open sites need to fail
#
# The paper's enhancement adds $s_j \le y^*_j$ (4f) to the subproblem. The set of disruptions then depends on the design: *decision-dependent uncertainty* {cite:p}`zeng2022`. The result is SP-2, and the algorithm is **C&CG-BO-DDU**.
#
# :::{admonition} Proposition 7
# SP-2 searches a subset of $\mathcal U$, and has the same value as SP-1.
# :::
#
# **Proof.** Adding (4f) only removes disruptions. Conversely, replace any $s \in \mathcal U$ by $s' = \min(s, y^*)$. It obeys (4f) and the budget, and $y^*_j (1 - s'_j) = y^*_j (1 - s_j)$, so it costs the same. ∎

# %%
[
    optimum(build_subproblem(small, ["A", "C"], 1, formulation="kkt", ddu=d))
    for d in (False, True)
]

# %% [markdown]
# ## At the paper's size
#
# `solve` runs the same loop. Its default formulation, `compact`, replaces the KKT conditions by {doc}`smaller equivalent models <speed>`; `kkt` is the one above.

# %%
case = Case(facilities, customers, seed, instance, read_options, penalty)
result = rbo.solve(
    case.instance,
    gamma,
    method=method,
    formulation=formulation,
    time_limit=time_limit,
)
result

# %% tags=["remove-input"]
history = result.history
page.figure(
    "convergence",
    convergence(result),
    history,
    alt="The lower and upper bounds on the total cost, iteration by iteration.",
    caption=f"On {case.name}, at Γ = {gamma}, the gap is {result.gap:.2%} after {len(history)} iterations"
    + ("." if result.status == "optimal" else ", when time runs out."),
)

# %% [markdown]
# ## Exercises

# %% [markdown]
# ```{exercise} Count the binaries
# :label: algorithm-binaries
#
# How many binaries does one scenario without failures add to MP-MIP? Check your formula at 6 sites and 40 customers.
# ```
#
# ```{solution-start} algorithm-binaries
# :class: dropdown
# ```
#
# One for each $x_{ij}$, $u_i$ and $r_j$: $|N||F| + |N| + |F|$. The compact formulation needs one.

# %%
import pyomo.environ as pyo

for name in ("kkt", "compact"):
    master = build_master(rbo.paper_instance(6, 40), formulation=name)
    variables = master.scenario[0].component_data_objects(pyo.Var)
    print(name, sum(v.is_binary() for v in variables))

# %% [markdown]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Break it
# :label: algorithm-forget
#
# Keep only the latest scenario in the master. Does the loop still end?
# ```
#
# ```{solution-start} algorithm-forget
# :class: dropdown
# ```
#
# It need not. The master dodges one failure and walks into another, so the designs can cycle.

# %%
failed = ()
for _ in range(5):
    master = build_master(small, [failed])
    lower = optimum(master)
    subproblem = build_subproblem(small, chosen(master.y), gamma=1)
    cost, failed = optimum(subproblem), chosen(subproblem.s)
    print(f"design {chosen(master.y)}: bound {lower:g}, true cost {cost:g}")

# %% [markdown]
# ```{solution-end}
# ```
