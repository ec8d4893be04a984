# %% [markdown]
# # Putting the pieces together
#
# The designer must now answer both of its worries at once. The adversary will flood the worst depot, and then the operator will ship whatever it can, at any price. In {doc}`the last chapter <build_follower>` we solved that game by writing out every entry. Here we solve it as the paper does, by the conversation between a {term}`master problem` and a {term}`subproblem`.
#
# The loop is ready, and the master nearly so. One real difficulty is left: the subproblem has three levels. We remove one with a short and surprising argument, and then the whole method fits in about a hundred lines. At the end we make it much smaller, and draw up a recipe for a model of your own.

# %%
import math
from copy import deepcopy

import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book

valley = book.toy("valley")
net = book.symbols(valley)  # the same data, as lists and dicts

# %% tags=["parameters"]
seed = book.SEED  # for the exercise on a valley of your own

# %% tags=["remove-input"]
page = book.Page("build_algorithm")

# %% [markdown]
# ## The parts that you have built
#
# The valley is the same as ever.
#
# | Site | Fixed cost $f$ | Capacity $K$ | $c$ to town 1 | to 2 | to 3 |
# |---|--:|--:|--:|--:|--:|
# | A | 14 | 6 | 1 | 2 | 7 |
# | B | 8 | 12 | 2 | 1 | 6 |
# | C | 5 | 10 | 7 | 6 | 1 |
#
# The towns need 6, 6 and 2 units, and the penalty is 5.
#
# From {doc}`the first chapter <build_location>` come the helpers and the allocation. As always, $y$ is the design and $s$ the failure, and site $j$ works if $a_j = y_j (1 - s_j)$ is 1. Shipments $x$ and unmet demands $u$ cost $g(x,u)$. The set $X(y,s)$ holds the feasible allocations, and $\phi(y,s)$ those with the least unmet demand.


# %%
def solve(m):
    results = pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0})
    pyo.assert_optimal_termination(results)
    return round(pyo.value(m.objective), 4)  # drop the solver's noise


def indicator(net, sites):
    return {j: int(j in sites) for j in net.F}


def chosen(binaries):
    return [j for j in binaries if binaries[j].value > 0.5]


# %%
def add_allocation(b, net, a):
    b.x = pyo.Var(net.N, net.F, domain=pyo.NonNegativeReals)
    b.u = pyo.Var(net.N, domain=pyo.NonNegativeReals)
    b.spare = {j: net.K[j] * a[j] - sum(b.x[:, j]) for j in net.F}
    b.rows = pyo.ConstraintList()
    for j in net.F:
        b.rows.add(b.spare[j] >= 0)  # (1c)
    for i in net.N:
        b.rows.add(sum(b.x[i, :]) + b.u[i] == net.d[i])  # (1d)
    transport = sum(net.c[i, j] * b.x[i, j] for i, j in net.c)
    penalties = sum(net.rho[i] * b.u[i] for i in net.N)
    b.cost = pyo.Expression(expr=transport + penalties)  # g(x, u)


# %% [markdown]
# From the third come the operator's {term}`KKT conditions`. Recall that $p \perp q$ means that neither is negative and at least one is zero, and that each such pair becomes one binary and two {term}`big-M` rows.


# %%
def add_complementarity(b, pairs):
    b.z = pyo.Var(range(len(pairs)), domain=pyo.Binary)
    b.switches = pyo.ConstraintList()
    for z, (p, M_p, q, M_q) in zip(b.z.values(), pairs):
        b.switches.add(p >= 0)
        b.switches.add(q >= 0)
        b.switches.add(p <= M_p * z)
        b.switches.add(q <= M_q * (1 - z))


# %%
def operator_pairs(b, net):
    b.alpha = pyo.Var(net.N, domain=pyo.NonNegativeReals)
    b.beta = pyo.Var(net.F, domain=pyo.NonNegativeReals)
    pairs = []
    for i, j in net.c:
        most = min(net.d[i], net.K[j])
        pairs.append((b.x[i, j], most, b.beta[j] - b.alpha[i], 1))
    pairs += [(b.u[i], net.d[i], 1 - b.alpha[i], 1) for i in net.N]
    pairs += [(b.spare[j], net.K[j], b.beta[j], 1) for j in net.F]
    return pairs


# %% [markdown]
# (mp-mip)=
# ## The master: MP-MIP
#
# Given the scenarios $s^1, \dots, s^L$, the master of the first chapter gave each an allocation from $X$. The bilevel master asks for more:
#
# $$
# (x^l, u^l) \in \phi(y, s^l). \tag{2c}
# $$
#
# Replace that by the operator's KKT conditions, and you have the model that the paper calls MP-MIP. The paper leaves the rows of its MIPs to appendices that we have not seen, so those of this chapter are our reconstruction.
#
# Minimise $\eta$ over binary $y$, where for each scenario $l$ we have the cost and the allocation,
#
# $$
# \begin{aligned}
# & \eta \ge f^\top y + g(x^l, u^l), \\
# & r^l_j = K_j y_j (1 - s^l_j) - \textstyle\sum_i x^l_{ij}, \\
# & \textstyle\sum_j x^l_{ij} + u^l_i = d_i,
# \end{aligned}
# $$
#
# and the three kinds of pair, with prices $\alpha^l, \beta^l \ge 0$ and a binary $z$ for each pair:
#
# $$
# \begin{aligned}
# 0 &\le x^l_{ij} \le \min(d_i, K_j) \, z^l_{ij}, \\
# 0 &\le \beta^l_j - \alpha^l_i \le 1 - z^l_{ij}, \\[4pt]
# 0 &\le u^l_i \le d_i \, z^l_i, \\
# 0 &\le 1 - \alpha^l_i \le 1 - z^l_i, \\[4pt]
# 0 &\le r^l_j \le K_j \, z^l_j, \\
# 0 &\le \beta^l_j \le 1 - z^l_j.
# \end{aligned}
# $$
#
# The binaries $z_{ij}$, $z_i$ and $z_j$ are three separate families: one for each route, each customer and each site. The operator answers each scenario afresh, so everything except $y$ and $\eta$ carries the index $l$. The first group of rows is RO's master, and the code says so.


# %%
def ro_master(net, scenarios):
    m = pyo.ConcreteModel()
    m.y = pyo.Var(net.F, domain=pyo.Binary)
    m.eta = pyo.Var()
    m.objective = pyo.Objective(expr=m.eta)  # (2a)
    fixed = sum(net.f[j] * m.y[j] for j in net.F)
    m.scenario = pyo.Block(range(len(scenarios)))
    for b, failed in zip(m.scenario.values(), scenarios):
        s = indicator(net, failed)
        add_allocation(b, net, {j: m.y[j] * (1 - s[j]) for j in net.F})
        b.covered = pyo.Constraint(expr=m.eta >= fixed + b.cost)  # (2b)
    return m


# %%
def mp_mip(net, scenarios):
    m = ro_master(net, scenarios)
    for b in m.scenario.values():
        add_complementarity(b, operator_pairs(b, net))  # (2c)
    return m


m = mp_mip(net, [[], ["A"], ["B"], ["C"]])
cost = solve(m)
print("Open", *chosen(m.y), f"for at most {cost:g}")

# %% [markdown]
# With every scenario listed, it finds the framed entry of the last chapter's game. With fewer, it gives a lower bound.
#
# (level-reduction)=
# ## Level reduction
#
# For a fixed design $y$, the subproblem is
#
# $$
# f^\top y + \max_{s \in \mathcal U} \; \min_{\phi(y,s)} g(x,u). \tag{3a}
# $$
#
# The paper calls it SP-1. We saw {ref}`why it is hard <hard-subproblem>`: the inner minimum runs over $\phi$, which is itself defined by a minimum.
#
# But think how we computed that inner minimum. We found the operator's least unmet demand, and then solved an ordinary LP with the unmet demand capped at that level. Let the cap be any number $t$, and call the result $h(t)$:
#
# $$
# \begin{aligned}
# h(t) = \min \;\; & g(x,u) \\
# \text{s.t.} \;\; & (x,u) \in X(y,s), \\
# & \textstyle\sum_i u_i \le t.
# \end{aligned}
# $$
#
# Here it is for the design BC after B has failed, so that only C works.


# %%
def h(net, working, t):
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, working))
    m.cap = pyo.Constraint(expr=sum(m.u[:]) <= t)
    m.objective = pyo.Objective(expr=m.cost)
    return solve(m)


curve = pd.Series({t: h(net, ["C"], t) for t in range(4, 15)}, name="h")

# %% tags=["remove-input"]
ax = curve.plot(ax=book.panels(height=3.1)[0], style="k.-", xlim=(0, 15))
ax.axvspan(0, 4, color="#eeeeee")
ax.text(2, curve[9], "no allocation\nserves\nthis much", ha="center")
ax.plot(4, curve[4], "o", color=book.BLUE, ms=9, label="RBO's operator")
ax.plot(12, curve[12], "s", color=book.RED, ms=9, label="RO's operator")
ax.legend(handles=ax.lines[1:], frameon=False)
ax.set(xlabel="cap t on unmet demand (units)", ylabel="least cost h(t)")
page.figure(
    "cap",
    ax,
    curve.rename_axis("t").to_frame(),
    alt="The least cost falls as the cap on unmet demand rises, then is flat.",
    caption="A looser cap never costs more. The highest point, "
    f"{curve.max():g}, is what RBO's operator makes the designer pay.",
)

# %% [markdown]
# Follow the curve by hand. C holds 10 of the 14 units, so $t$ is at least 4. The first two units of slack cancel trips to town 1, and each saves $7 - 5$. The next six cancel trips to town 2, and each saves $6 - 5$. After that the cap no longer binds.
#
# Now the trick. The value that we want is at the left end of the curve, and that is also its *highest* point. The adversary likes high points. So **let the adversary choose $t$**. It will pick the tightest cap that it can, and in doing so it solves the operator's problem for us.
#
# We have only to stop it from naming a cap that no allocation can meet. So we make it show a {term}`witness`: a second feasible allocation $(\bar x, \bar u)$, whose unmet demand is the cap. This is the {term}`level reduction` of {cite:t}`zeng2020`.
#
# :::{admonition} Level reduction (the paper's Proposition 5)
# SP-1 keeps its value if the adversary picks both $s \in \mathcal U$ and $(\bar x, \bar u) \in X(y,s)$, and the inner problem becomes
#
# $$
# \begin{aligned}
# \min \;\; & g(x,u) \\
# \text{s.t.} \;\; & (x,u) \in X(y,s), \\
# & \textstyle\sum_i u_i \le \sum_i \bar u_i.
# \end{aligned}
# $$
#
# The paper calls the result SP-BO, and this inner LP is its (4e).
# :::
#
# **Proof.** Fix $s$, and let $t^*$ be the operator's least unmet demand. Every witness has $\sum_i \bar u_i \ge t^*$, and some witness has equality. A larger cap allows more allocations, so $h$ never rises, and the adversary can do no better than $t^*$. With that cap, the feasible set of (4e) is exactly $\phi(y,s)$. ∎
#
# The witness is never shipped, and its cost is never counted. The proof used nothing about depots, so it works for any operator: cap the operator's objective at the witness's value.
#
# (sp-mip)=
# ## The subproblem: SP-MIP
#
# Two levels are left, and the inner one, (4e), is an LP. Could we dualise it, as we did for RO? Give the cap a price $\lambda \ge 0$, beside the prices $\pi_i$ of demand and $\mu_j$ of capacity. The dual's objective is
#
# $$
# \begin{aligned}
# v = {} & \textstyle\sum_i d_i \pi_i - \sum_j K_j a_j \mu_j \\
# & - \lambda \textstyle\sum_i \bar u_i.
# \end{aligned}
# $$
#
# The last term multiplies two *continuous* variables, and no big-M makes that linear. We will {ref}`get round that <compact-forms>` once we know more about $\lambda$. For now we take the other road, and write the KKT conditions. Let $e = \sum_i \bar u_i - \sum_i u_i$ be the slack of the cap, and $r_j$ the spare capacity. Substituting the rows into $v$, as twice before, gives
#
# $$
# \begin{aligned}
# g - v = {} & \textstyle\sum_{ij} x_{ij} \, (c_{ij} + \mu_j - \pi_i) \\
# & + \textstyle\sum_i u_i \, (\rho_i + \lambda - \pi_i) \\
# & + \textstyle\sum_j r_j \, \mu_j \; + \; e \, \lambda.
# \end{aligned}
# $$
#
# Each product is a complementary pair. In the last chapter, KKT conditions let the adversary break the operator's ties. That cannot happen now. These are the conditions for minimising $g$ itself, so all the allocations that meet them cost the same.
#
# (subproblem-big-m)=
# ### Its big-M values
#
# The new price $\lambda$ is what one more unit of slack would save: the steepness of the curve above. It acts just like an addition to every penalty, and we have met one of those. The {ref}`surcharge <surcharge-proof>` $\bar\lambda$ is the most by which a route's cost exceeds its penalty.
#
# :::{admonition} Bounds on the prices of (4e)
# Suppose that every site can reach every customer. At the tightest cap, (4e) has optimal prices with $\lambda = \bar\lambda$, with $0 \le \pi_i \le \rho_i + \bar\lambda$, and with $0 \le \mu_j \le M$, where $M = \max_i \rho_i + \bar\lambda$.
# :::
#
# **Proof.** Take optimal prices $\pi$ and $\mu$ for RO at the penalties $\rho_i + \bar\lambda$. By {ref}`the bound on prices <price-bounds>`, we may take them within these limits. With $\lambda = \bar\lambda$ they satisfy the dual rows of (4e). The tightest cap is the shortage $\sigma(S)$, by {ref}`the closed form <closed-form>`. So their value $v$ is RO's surcharged cost less the refund $\bar\lambda \, \sigma(S)$, which we proved to be the optimum of (4e). ∎
#
# At looser caps the bounds may cut off all the prices, but that does no harm: those caps cost no more, so the adversary does not need them. So SP-MIP, in full, is to maximise $f^\top y + g(x,u)$ over binary $s$ with $\sum_j s_j \le \Gamma$, subject to a feasible witness, which is the paper's (4b) to (4d),
#
# $$
# \begin{aligned}
# & \textstyle\sum_i \bar x_{ij} \le K_j y_j (1 - s_j), \\
# & \textstyle\sum_j \bar x_{ij} + \bar u_i = d_i, \quad \bar x, \bar u \ge 0,
# \end{aligned}
# $$
#
# a feasible allocation,
#
# $$
# \begin{aligned}
# & r_j = K_j y_j (1 - s_j) - \textstyle\sum_i x_{ij}, \\
# & \textstyle\sum_j x_{ij} + u_i = d_i, \\
# & e = \textstyle\sum_i \bar u_i - \sum_i u_i,
# \end{aligned}
# $$
#
# and four kinds of pair, with $\pi \ge 0$ and a binary $z$ for each pair:
#
# $$
# \begin{aligned}
# 0 &\le x_{ij} \le \min(d_i, K_j) \, z_{ij}, \\
# 0 &\le c_{ij} + \mu_j - \pi_i \\
# &\qquad \le (c_{ij} + M)(1 - z_{ij}), \\[4pt]
# 0 &\le u_i \le d_i \, z_i, \\
# 0 &\le \rho_i + \lambda - \pi_i \\
# &\qquad \le (\rho_i + \bar\lambda)(1 - z_i), \\[4pt]
# 0 &\le r_j \le K_j \, z_j, \\
# 0 &\le \mu_j \le M (1 - z_j), \\[4pt]
# 0 &\le e \le D \, z_0, \\
# 0 &\le \lambda \le \bar\lambda \, (1 - z_0).
# \end{aligned}
# $$
#
# Here $D$ is the total demand. Each slack's big-M is the most that its positive terms can be, since $\pi_i \ge 0$ only lowers it.


# %%
def surcharge(net):
    return max(0, *(net.c[i, j] - net.rho[i] for i, j in net.c))


# %%
def inner_pairs(b, net, cap):
    extra = surcharge(net)
    M = max(net.rho.values()) + extra
    b.pi = pyo.Var(net.N, domain=pyo.NonNegativeReals)
    b.mu, b.lam = pyo.Var(net.F), pyo.Var()  # their pairs keep them >= 0
    pairs = [(cap - sum(b.u[:]), sum(net.d.values()), b.lam, extra)]
    for (i, j), c in net.c.items():
        most = min(net.d[i], net.K[j])
        pairs.append((b.x[i, j], most, c + b.mu[j] - b.pi[i], c + M))
    for i, rho in net.rho.items():
        pairs.append((b.u[i], net.d[i], rho + b.lam - b.pi[i], rho + extra))
    return pairs + [(b.spare[j], net.K[j], b.mu[j], M) for j in net.F]


# %% [markdown]
# The witness and the inner allocation are two blocks with the same rows. Only the inner one gets KKT conditions, and only its cost enters the objective.


# %%
def sp_mip(net, design, gamma):
    m, y = pyo.ConcreteModel(), indicator(net, design)
    m.s = pyo.Var(net.F, domain=pyo.Binary)
    m.budget = pyo.Constraint(expr=sum(m.s.values()) <= gamma)  # (1g)
    a = {j: y[j] * (1 - m.s[j]) for j in net.F}
    m.witness, m.inner = pyo.Block(), pyo.Block()
    add_allocation(m.witness, net, a)  # (4b) to (4d)
    add_allocation(m.inner, net, a)  # (4e)
    add_complementarity(m.inner, inner_pairs(m.inner, net, sum(m.witness.u[:])))
    fixed = sum(net.f[j] for j in design)
    m.objective = pyo.Objective(expr=fixed + m.inner.cost, sense="maximize")
    return m


# %%
for design in (["B", "C"], ["A", "B"], ["A", "B", "C"]):
    sp = sp_mip(net, design, gamma=1)
    cost = solve(sp)
    print("Open", *design, "-> fail", *chosen(sp.s), f"-> cost {cost:g}")

# %% [markdown]
# The first is the top of our curve plus the fixed costs, $72 + 13$. The last is the case that defeated us in the last chapter, and it now agrees with the game.
#
# (ddu-step)=
# ## DDU: do not flood an empty field
#
# SP-MIP may spend a failure on a site that was never built. The paper's enhancement forbids it:
#
# $$
# s_j \le y_j \quad \forall j. \tag{4f}
# $$
#
# The adversary's options now depend on the designer's decision, which is called *decision-dependent uncertainty*, or {term}`DDU`. The subproblem with (4f) is the paper's SP-2.
#
# Its value is the same. Adding rows cannot raise a maximum. And given any $s$, we can spare the closed sites that it fails: that keeps within the budget, obeys (4f), and leaves every $y_j (1 - s_j)$ as it was.
#
# :::{warning}
# That proof needs $\mathcal U$ to allow whatever is left of a scenario when its closed sites are spared. A budget does. {ref}`The river <adversary-basin>`, with $s_A = s_B$, does not: if A is closed, (4f) forbids B to fail too, and the loop {ref}`certifies a wrong answer <table3-river>`.
# :::


# %%
def sp_ddu(net, design, gamma):
    m, y = sp_mip(net, design, gamma), indicator(net, design)
    m.only_open = pyo.Constraint(net.F, rule=lambda m, j: m.s[j] <= y[j])
    return m


# %% [markdown]
# The master does not change. A scenario that was found for one design is a member of $\mathcal U$, so it is a fair test of every other. Whether (4f) saves time is a matter for experiment, which we run in {doc}`a later chapter <table3>`.
#
# (algorithm-one)=
# ## Algorithm 1
#
# The loop is the one from {doc}`the second chapter <build_adversary>`, letter for letter. So is {ref}`the proof that it ends <ccg-ends>`, which asked only for a finite $\mathcal U$, and for two exact models that agree on the cost of a scenario. Both of ours charge the cheapest allocation in $\phi$.


# %%
def ccg(net, gamma, master, subproblem, epsilon=0.001):
    scenarios, upper, log = [[]], math.inf, []  # Step 1
    while True:
        mp = master(net, scenarios)  # Step 2
        lower, design = solve(mp), chosen(mp.y)
        sp = subproblem(net, design, gamma)  # Step 3
        cost, failed = solve(sp), chosen(sp.s)
        if cost < upper:
            upper, best = cost, design
        log.append((design, failed, lower, upper))
        if upper - lower <= epsilon * upper:  # Step 4
            return best, upper, log
        assert failed not in scenarios, "The two models disagree."
        scenarios.append(failed)


# %%
best, cost, log = ccg(net, 1, mp_mip, sp_ddu)
print("Open", *best, f"for at most {cost:g}, after {len(log)} iterations")

# %% [markdown]
# That is the paper's Algorithm 1, which it calls C&CG-BO-DDU. You have seen every line of it. As before, the bars are the master's beliefs, and the triangles are true costs.

# %%
costs = book.cost_table(valley, gamma=1, model="rbo")
steps = [
    rbo.evaluate(valley, design, fail=failed, model="rbo")
    for design, failed, _, _ in log
]

# %% tags=["remove-input"]
for k, (design, failed, lower, upper) in enumerate(log, 1):
    opened, lost = book.listed(design), book.listed(failed)
    page.figure(
        f"iteration-{k}",
        book.plot_iteration(costs, steps[:k]),
        None,
        alt=f"RBO's master picks {opened}, the shortest bar, and {lost} fails.",
        caption=f"**Iteration {k}.** The master opens {opened}, and expects "
        f"to pay LB = {lower:g}. The adversary fails {lost}, which costs "
        f"{steps[k - 1].total_cost:g}. UB is {upper:g}.",
    )

# %% [markdown]
# The first design is the same as RO's, because in a calm year nobody needs the pass. The paths part in the second iteration. RO answered the loss of B by opening A and C. This master foresees what the operator would do with C, and opens A alone.
#
# (compact-forms)=
# ## The compact forms
#
# So far we have treated the operator as a general LP, and paid for it with a binary for every route in every scenario. But we know more about this operator. Both shortcuts below need every site to reach every customer. They are not in the paper.
#
# **The master.** By {ref}`the closed form <closed-form>`, an allocation is in $\phi$ exactly when everyone is served or every site is full. That is a single pair, $\sum_i u_i \perp \sum_j r_j$. So in each scenario, one binary replaces all the prices and all the other binaries:
#
# $$
# \begin{aligned}
# \textstyle\sum_i u^l_i &\le D \, z^l, \\
# \textstyle\sum_j r^l_j &\le \textstyle\big(\sum_j K_j\big) (1 - z^l).
# \end{aligned}
# $$


# %%
def compact_master(net, scenarios):
    m = ro_master(net, scenarios)
    demand, capacity = sum(net.d.values()), sum(net.K.values())
    for b in m.scenario.values():
        unmet, spare = sum(b.u[:]), sum(b.spare.values())
        add_complementarity(b, [(unmet, demand, spare, capacity)])
    return m


# %% [markdown]
# **The subproblem.** RBO's cost is RO's cost {ref}`with a surcharge, less a refund <surcharge-proof>`. We already have a subproblem for RO, in which $w_j$ stands for $s_j \mu_j$. Raise its penalties by $\bar\lambda$, so that $M = \max_i \rho_i + \bar\lambda$ again, and subtract the refund:
#
# $$
# \begin{aligned}
# \max \;\; & f^\top y + \textstyle\sum_i d_i \pi_i - \bar\lambda \, \sigma \\
# & - \textstyle\sum_j K_j y_j (\mu_j - w_j) \\
# \text{s.t.} \;\; & \pi_i \le c_{ij} + \mu_j, \\
# & \pi_i \le \rho_i + \bar\lambda, \\
# & w_j \le M s_j, \quad w_j \le \mu_j, \\
# & \sigma \ge D - \textstyle\sum_j K_j y_j (1 - s_j), \\
# & \textstyle\sum_j s_j \le \Gamma, \\
# & s \text{ binary}, \quad \mu, w, \sigma \ge 0.
# \end{aligned}
# $$
#
# The shortage is the larger of two numbers, and yet it needs no binary. The adversary wants a small refund, so it pushes $\sigma$ down onto the higher of its two lower bounds. This is the dual that we turned away from: with $\lambda$ fixed at $\bar\lambda$ its product is linear, and $\sigma$ is all that is left of the witness. So strong duality has removed both inner levels, and the only binaries are the failures.
#
# The first two cells are from the second chapter, and the third makes the change.


# %%
def add_prices(m, net):
    m.pi = pyo.Var(net.N)
    m.mu = pyo.Var(net.F, domain=pyo.NonNegativeReals)
    m.dual_rows = pyo.ConstraintList()
    for i, j in net.c:
        m.dual_rows.add(m.pi[i] <= net.c[i, j] + m.mu[j])
    for i in net.N:
        m.dual_rows.add(m.pi[i] <= net.rho[i])
    m.revenue = pyo.Expression(expr=sum(net.d[i] * m.pi[i] for i in net.N))


# %%
def ro_subproblem(net, design, gamma):
    m, M = pyo.ConcreteModel(), max(net.rho.values())
    add_prices(m, net)
    m.s = pyo.Var(net.F, domain=pyo.Binary)
    m.budget = pyo.Constraint(expr=sum(m.s.values()) <= gamma)  # (1g)
    m.w = pyo.Var(net.F, domain=pyo.NonNegativeReals)  # s times mu
    m.if_failed = pyo.Constraint(net.F, rule=lambda m, j: m.w[j] <= M * m.s[j])
    m.at_most_mu = pyo.Constraint(net.F, rule=lambda m, j: m.w[j] <= m.mu[j])
    fixed = sum(net.f[j] for j in design)
    rent = sum(net.K[j] * (m.mu[j] - m.w[j]) for j in design)
    m.objective = pyo.Objective(expr=fixed + m.revenue - rent, sense="maximize")
    return m


# %%
def compact_subproblem(net, design, gamma):
    extra, fined = surcharge(net), deepcopy(net)
    fined.rho = {i: net.rho[i] + extra for i in net.N}
    m = ro_subproblem(fined, design, gamma)
    m.sigma = pyo.Var(domain=pyo.NonNegativeReals)
    left = sum(net.K[j] * (1 - m.s[j]) for j in design)
    m.shortage = pyo.Constraint(expr=m.sigma >= sum(net.d.values()) - left)
    m.objective.expr -= extra * m.sigma
    return m


# %% [markdown]
# Count the binaries at the paper's smallest size, 6 sites and 40 customers. What you can prove about an operator, the solver does not have to search for.


# %%
def binaries(m):
    return sum(v.is_binary() for v in m.component_data_objects(pyo.Var))


wide = book.symbols(rbo.paper_instance(facilities=6, customers=40))
for master in (mp_mip, compact_master):
    print(f"{master.__name__}, one scenario: {binaries(master(wide, [[]]))}")
for subproblem in (sp_mip, compact_subproblem):
    print(f"{subproblem.__name__}: {binaries(subproblem(wide, wide.F, 2))}")

# %% [markdown]
# ## Confirm it
#
# A toy with whole numbers can hide a mistake. So compare both of your versions with the package on a random network too, at a penalty that makes some routes a matter of dispute. By default, the package uses neither of these MIPs.

# %%
drawn = rbo.paper_instance(facilities=4, customers=6, seed=0)
drawn = drawn.replace(penalty=drawn.cost.mean())
for network in (valley, drawn):
    data = book.symbols(network)
    _, kkt, _ = ccg(data, 1, mp_mip, sp_ddu, epsilon=1e-6)
    _, compact, _ = ccg(data, 1, compact_master, compact_subproblem, 1e-6)
    theirs = rbo.solve(network, 1, model="rbo").total_cost
    print(f"KKT {kkt:,.2f}, compact {compact:,.2f}, package {theirs:,.2f}")

# %% [markdown]
# (own-model)=
# ## A recipe for a model of your own
#
# 1. **Name the three moves**: what the designer fixes, what can go wrong, and what the operator then chooses. The scenarios must be finitely many, and the operator must solve an LP.
# 2. **Make sure that the operator always has an optimum.** Our $u$ does that. Without such a variable, a scenario can make the inner problem infeasible, and the subproblem would overlook it.
# 3. **Write the master.** Give each scenario a copy of the operator's variables and rows, its KKT conditions, and a row that puts the designer's cost under $\eta$.
# 4. **Write the subproblem.** Add a witness. Form the inner LP: the *designer's* cost, the operator's rows, and the *operator's* objective capped at the witness's. Write its KKT conditions, and maximise.
# 5. **Prove every big-M.** The hard one is that of $\lambda$, the price of the cap: the most that the designer can save for each unit by which the operator's objective is let slip. If you have no useful bound, list the scenarios in place of step 4.
# 6. **Run the loop, and test it** on a toy whose whole game you can list, with two LPs for each entry.
#
# (cap-price)=
# ### When the price of the cap has a bound
#
# Our surcharge belongs to our operator, and does not carry over. Take another, who minimises $\sum_{ij} \theta_{ij} x_{ij} + \sum_i \theta_i u_i$ over the same allocations.
#
# **If every weight $\theta$ is a whole multiple of some step $\delta$**, as with a few tiers of priority, there is a bound. An allocation that the operator rejects can be improved by rerouting along a chain that visits no site and no customer twice. Each unit so moved gains the operator at least $\delta$. It adds to at most $n = \min(|F|, |N|)$ shipments and to one unmet demand. So
#
# $$
# \bar\lambda = \big(n \max c_{ij} + \max \rho_i\big) \,/\, \delta
# $$
#
# is enough: RO at the costs $c_{ij} + \bar\lambda \theta_{ij}$ and the penalties $\rho_i + \bar\lambda \theta_i$ has an optimum in $\phi$. The compact subproblem carries over too. It is RO's at those raised costs, with a refund of $\bar\lambda$ times the witness's objective.
#
# **If the weights are measurements**, such as travel times, $\delta$ is tiny and the bound is useless. That is no fault of the proof. If the operator prefers one route to another by 0.0001 hours, and it costs the designer 5 more, the price really is 50,000. A smaller guess certifies too low a cost, and a constant so large defeats the solver's tolerances. So do without SP-MIP: list the ways in which the open sites can fail, and solve two LPs for each. The master of step 3 still serves, since it has no $\lambda$. The package does this for {doc}`an operator of your own <operators>`.
#
# The last exercise takes you through the recipe.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The curve by hand
# :label: build-curve
#
# Sketch $h(t)$ when A and C work. Find `h_0`, `h_3` and `h_9`, its values at $t = 0$, 3 and 9. What is the least price of the cap, `least_price`, that is optimal at the tightest cap?
# ```

# %% tags=["blank", "remove-cell"]
h_0, h_3, h_9, least_price = ..., ..., ..., ...

# %% [markdown]
# ```{solution-start} build-curve
# :class: dropdown
# ```
#
# Capacity suffices, so the curve starts at $t = 0$, with the operator's cost of 44. Each unit of slack cancels a trip from C to town 2 and saves 1, until all six are gone. So a price of 1 is enough here. The surcharge of 2 has to serve for every set of working sites.

# %%
h_0, h_3, h_9 = (h(net, ["A", "C"], t) for t in (0, 3, 9))
least_price = (h_0 - h_3) / 3
print(f"h falls from {h_0:g} through {h_3:g} to {h_9:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert (h_0, h_3, h_9) == (44, 41, 38), "Cancel the dearest trips first."
assert least_price == 1, "The price is the steepness of the curve at its start."

# %% [markdown]
# ```{exercise} A cheaper witness
# :label: build-witness
#
# The witness serves only to keep the cap feasible. Use the closed form to replace it by one variable and one row. Write `lean_subproblem(net, design, gamma)`.
# ```


# %% tags=["blank", "remove-cell"]
def lean_subproblem(net, design, gamma):
    return sp_mip(net, design, gamma)  # replace this


# %% [markdown]
# ```{solution-start} build-witness
# :class: dropdown
# ```
#
# A cap $t$ is feasible exactly when $t \ge \sigma(S)$, that is, when $t \ge 0$ and $t \ge D - \sum_j K_j a_j$. In fact the row is not even needed. The inner allocation is feasible and obeys the cap, so it is its own witness. We keep the row, since it says what we mean.


# %%
def lean_subproblem(net, design, gamma):
    m, y = pyo.ConcreteModel(), indicator(net, design)
    m.s = pyo.Var(net.F, domain=pyo.Binary)
    m.budget = pyo.Constraint(expr=sum(m.s.values()) <= gamma)
    add_allocation(m, net, {j: y[j] * (1 - m.s[j]) for j in net.F})
    m.t = pyo.Var(domain=pyo.NonNegativeReals)
    left = sum(net.K[j] * (1 - m.s[j]) for j in design)
    m.feasible = pyo.Constraint(expr=m.t >= sum(net.d.values()) - left)
    add_complementarity(m, inner_pairs(m, net, m.t))
    fixed = sum(net.f[j] for j in design)
    m.objective = pyo.Objective(expr=fixed + m.cost, sense="maximize")
    return m


print(f"BC costs at most {solve(lean_subproblem(net, ['B', 'C'], 1)):g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
lean, full = lean_subproblem(net, ["B", "C"], 1), sp_mip(net, ["B", "C"], 1)
assert lean.nvariables() < full.nvariables(), "Leave the witness out."
for design in (["C"], ["B", "C"], ["A", "B", "C"]):
    found = solve(lean_subproblem(net, design, 1))
    assert abs(found - rbo.evaluate(valley, design, 1).total_cost) < 0.01, (
        f"The cost is wrong for {design}. Which caps can some allocation meet?"
    )

# %% [markdown]
# ```{exercise} Break it: a cap that is too cheap
# :label: build-price
#
# For the design BC and $\Gamma = 1$, limit the price $\lambda$ to 0, to 1 and to 2. Predict the three values of the subproblem from the curve of $h$, and then compute them, as the list `capped`. What would the error do to the loop?
# ```

# %% tags=["blank", "remove-cell"]
capped = ...

# %% [markdown]
# ```{solution-start} build-price
# :class: dropdown
# ```
#
# The adversary can use only the points of the curve at which some allowed price is optimal. With $\lambda = 0$ that is the flat part. With $\lambda \le 1$ it reaches $t = 6$. Add the fixed costs of 13 to each height.

# %%
capped = []
for limit in (0, 1, 2):
    sp = sp_mip(net, ["B", "C"], 1)
    sp.inner.lam.setub(limit)
    capped.append(solve(sp))
    print(f"With λ ≤ {limit}, the worst case seems to cost {capped[-1]:g}")

# %% [markdown]
# Each solve reports an optimum. But the first two are too low, so the "upper bound" is no bound at all. The loop could stop early, and certify a cost that its design does not achieve.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert capped == [75, 81, 85], (
    "The price is sp.inner.lam, and the values include the fixed costs."
)

# %% [markdown]
# ```{exercise} Break it: spend the whole budget
# :label: build-exactly
#
# Under RO a further failure never lowers the cost, so it is safe to make the adversary spend all that it can. Require exactly $\Gamma$ failures in `sp_ddu`, for the design that opens only C, with $\Gamma = 1$. Find its value, `forced`, and the true one, `free`.
# ```

# %% tags=["blank", "remove-cell"]
forced, free = ..., ...

# %% [markdown]
# ```{solution-start} build-exactly
# :class: dropdown
# ```

# %%
sp = sp_ddu(net, ["C"], 1)
free = solve(sp)
sp.exactly = pyo.Constraint(expr=sum(sp.s.values()) == 1)
forced = solve(sp)
print(f"Made to strike: {forced:g}. Free to wait: {free:g}")

# %% [markdown]
# The worst that can happen to this design is that nothing fails, and the operator spends the year driving over the pass. Without (4f), the adversary could have hidden the mistake by failing a closed site.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert (forced, free) == (75, 77), "Only an open site may fail, and one must."

# %% [markdown]
# ```{exercise} A model of your own
# :label: build-priority
#
# Town 2 has the hospital, so the operator counts its needs twice. It minimises $\sum_i \theta_i u_i$, with the weights $\theta = (1, 2, 1)$. Also, C's capacity is now 4, and every penalty is 6: that is `hills`, below. Follow the recipe to write `priority_master` and `priority_subproblem`, with every big-M as a formula in the data, and run `ccg` at $\Gamma = 1$. Then find the optimal cost, `priority_cost`, in `my_hills`, which depends on your `seed`.
# ```


# %%
def hilly(network):
    capacity = [*network.capacity[:2], 4]
    return book.symbols(network.replace(capacity=capacity, penalty=6))


weight = {1: 1, 2: 2, 3: 1}
hills, my_hills = hilly(valley), hilly(book.toy("valley", seed))


# %% tags=["blank", "remove-cell"]
def priority_master(net, scenarios):
    return mp_mip(net, scenarios)  # replace this


def priority_subproblem(net, design, gamma):
    return sp_mip(net, design, gamma)  # and this


priority_cost = ...

# %% [markdown]
# ```{solution-start} build-priority
# :class: dropdown
# ```
#
# **The master.** The operator solves the allocation LP with no transport costs and with penalties $\theta_i$. So its second pair becomes $u_i \perp \theta_i - \alpha_i$, and its prices are at most $T = \max_i \theta_i$.


# %%
def priority_master(net, scenarios):
    m, T = ro_master(net, scenarios), max(weight.values())
    for b in m.scenario.values():
        b.alpha, b.beta = pyo.Var(net.N), pyo.Var(net.F)
        pairs = [(b.u[i], net.d[i], weight[i] - b.alpha[i], T) for i in net.N]
        pairs += [(b.spare[j], net.K[j], b.beta[j], T) for j in net.F]
        for i, j in net.c:
            pairs.append((b.x[i, j], net.d[i], b.beta[j] - b.alpha[i], T))
        add_complementarity(b, pairs)
    return m


# %% [markdown]
# **The subproblem.** The cap becomes $\sum_i \theta_i u_i \le \sum_i \theta_i \bar u_i$, so the second pair becomes $u_i \perp \rho_i + \theta_i \lambda - \pi_i$.
#
# The weights are whole numbers, so $\delta = 1$, and the chains are short. An allocation that the operator rejects can be improved by shipping a spare unit, or by diverting a unit to a town of higher weight. Either adds to one shipment only, so $\bar\lambda = \max c_{ij} + \max \rho_i$ will do, with $M = \max_i \rho_i + T \bar\lambda$. The old surcharge, $7 - 6$, will not. With only C working, the operator sends the hospital units that cost 6, where town 3 would take them at 1. So the price of the cap is 5.


# %%
def priority_pairs(b, net, witness):
    T = max(weight.values())
    extra = max(net.c.values()) + max(net.rho.values())
    M = max(net.rho.values()) + T * extra
    b.pi, b.mu, b.lam = pyo.Var(net.N), pyo.Var(net.F), pyo.Var()
    slack = sum(weight[i] * (witness.u[i] - b.u[i]) for i in net.N)
    pairs = [(slack, T * sum(net.d.values()), b.lam, extra)]
    for (i, j), c in net.c.items():
        pairs.append((b.x[i, j], net.d[i], c + b.mu[j] - b.pi[i], c + M))
    for i, rho in net.rho.items():
        pairs.append((b.u[i], net.d[i], rho + weight[i] * b.lam - b.pi[i], M))
    return pairs + [(b.spare[j], net.K[j], b.mu[j], M) for j in net.F]


# %%
def priority_subproblem(net, design, gamma):
    m, y = pyo.ConcreteModel(), indicator(net, design)
    m.s = pyo.Var(net.F, domain=pyo.Binary)
    m.budget = pyo.Constraint(expr=sum(m.s.values()) <= gamma)
    m.witness, m.inner = pyo.Block(), pyo.Block()
    for b in (m.witness, m.inner):
        add_allocation(b, net, {j: y[j] * (1 - m.s[j]) for j in net.F})
    add_complementarity(m.inner, priority_pairs(m.inner, net, m.witness))
    fixed = sum(net.f[j] for j in design)
    m.objective = pyo.Objective(expr=fixed + m.inner.cost, sense="maximize")
    return m


# %%
best, cost, _ = ccg(hills, 1, priority_master, priority_subproblem)
print("In the hills, open", *best, f"for at most {cost:g}")
_, priority_cost, _ = ccg(my_hills, 1, priority_master, priority_subproblem)
print(f"With seed {seed}, priority_cost = {priority_cost:g}")

# %% [markdown]
# **The test.** List the whole game, with two LPs for each entry and no big-M.


# %%
def entry(net, design, failed):
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, set(design) - set(failed)))
    missed = sum(weight[i] * m.u[i] for i in net.N)
    m.objective = pyo.Objective(expr=missed)
    m.best_for_operator = pyo.Constraint(expr=missed <= solve(m))
    m.objective.set_value(m.cost)
    return sum(net.f[j] for j in design) + solve(m)


designs = ["", "A", "B", "C", "AB", "AC", "BC", "ABC"]
game = [[entry(hills, y, s) for s in ("", "A", "B", "C")] for y in designs]
print(f"The value of the game is {min(map(max, game)):g}")

# %% [markdown]
# Check the deciding entry by hand. With all three open and B lost, 10 units are left, and the hospital must get its 6. The cheapest way is for C to send 2 units to town 3 and 2 to town 2, while A sends 4 to town 2 and 2 to town 1. That costs $2 + 12 + 8 + 2$ in transport, $4 \times 6$ in penalties, and 27 to build.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
tiers = rbo.Operator(priority=[1, 2, 1])
plain = book.as_instance(hills)
dear = plain.replace(cost=10 * plain.cost, penalty=60)
for network, design in [(plain, "C"), (plain, "AC"), (dear, "C"), (dear, "A")]:
    data, design = book.symbols(network), list(design)
    trial = priority_master(data, [[]])
    for j in data.F:
        trial.y[j].fix(int(j in design))
    truth = rbo.evaluate(network, design, 0, operator=tiers).total_cost
    assert abs(solve(trial) - truth) < 0.01, (
        f"The master misprices {design}. Where do the weights enter its pairs?"
    )
    for gamma in (0, 1):
        truth = rbo.evaluate(network, design, gamma, operator=tiers).total_cost
        found = solve(priority_subproblem(data, design, gamma))
        assert abs(found - truth) < 0.01, (
            f"The subproblem misprices {design}. Is the cap weighted? Is your "
            "bound on λ proved for this operator, whatever the costs?"
        )
assert priority_cost is not ..., "Fill in priority_cost."
truth = rbo.solve(book.as_instance(my_hills), 1, operator=tiers, gap=0)
assert math.isclose(priority_cost, truth.total_cost, rel_tol=0.0011), (
    "Your models are right. Run ccg with them on my_hills."
)
