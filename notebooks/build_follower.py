# %% [markdown]
# # The operator: someone else does the shipping
#
# The flood has taken depot B, and town 1 has emptied A. Town 2 has nothing, and eight units sit idle in depot C, across the pass. Our model says to leave them there: the trip costs 6 a unit, and the penalty is only 5.
#
# The operator loads the lorries anyway. It is a team in the field, judged on how many people it reaches, and the fuel bill goes to head office.
#
# Neither side is wrong, but the plan was. It assumed that the operator wants what the designer wants. This chapter models an operator whom the designer can foresee but cannot command. Economists call that a {term}`Stackelberg game`: the one who commits first is the {term}`leader`, and the one who replies is the {term}`follower`.
#
# We use the valley and the functions of {doc}`the first chapter <build_location>`, and the duality argument of {doc}`the second <build_adversary>`.
#
# | Site | Fixed cost $f$ | Capacity $K$ | $c$ to town 1 | to 2 | to 3 |
# |---|--:|--:|--:|--:|--:|
# | A | 14 | 6 | 1 | 2 | 7 |
# | B | 8 | 12 | 2 | 1 | 6 |
# | C | 5 | 10 | 7 | 6 | 1 |
#
# The towns need 6, 6 and 2 units, and the penalty is 5.

# %%
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book

valley = book.toy("valley")
net = book.symbols(valley)  # the same data, as lists and dicts

# %% tags=["parameters"]
seed = book.SEED  # for the exercise on a valley of your own

# %% tags=["remove-input"]
page = book.Page("build_follower")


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
# ## The operator's LP
#
# The operator moves last. It sees which sites work, $a_j = y_j (1 - s_j)$, and chooses among the same allocations $X(y,s)$ as before. Only its objective is new:
#
# $$
# \min_{(x,u) \in X(y,s)} \; \sum_i u_i. \tag{1b}
# $$
#
# Write $\phi(y,s)$ for the set of its optimal allocations. Costs and penalties do not appear in (1b).


# %%
def least_unmet(net, working):
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, working))
    m.objective = pyo.Objective(expr=sum(m.u[:]))  # (1b)
    return solve(m)


for working in (["A"], ["C"], ["A", "C"]):
    print("With", *working, f"working, {least_unmet(net, working):g} go unmet")

# %% [markdown]
# You could have predicted these. Let $S$ be the set of working sites, $K(S)$ their total capacity, and $D$ the total demand, which is 14 in the valley. Call the difference the {term}`shortage`:
#
# $$
# \sigma(S) = \max\big(0,\; D - K(S)\big).
# $$
#
# (closed-form)=
# ### A closed form
#
# :::{admonition} The operator's closed form
# Suppose that every site can reach every customer. An allocation is optimal for the operator exactly when everyone is served or every working site is full. The unmet demand is then $\sigma(S)$.
# :::
#
# **Proof.** No allocation ships more than the smaller of $D$ and $K(S)$, so none leaves less than $\sigma(S)$ unmet. If everyone is served, or every site is full, the allocation ships just that much, and is optimal. Otherwise some customer is short while some site has room. There is a route between them, so one more shipment lowers the unmet demand, and the allocation was not optimal. ∎
#
# Most operators have no such formula. So we will build the general method, which is the paper's, and keep the formula as a check and a shortcut.
#
# ## Ties: optimistic and pessimistic
#
# With A and C working, the operator serves everyone. But from where? It is just as content to drive C's stock over the pass to town 1, and A's stock back to town 3, as to do the sensible thing. The set $\phi$ holds many allocations, and they differ greatly in what they cost the designer.
#
# We can find the two extremes with two LPs in turn. Solve the operator's first. Then hold the unmet demand at that level, and push the designer's cost down, or up.


# %%
def designer_cost(net, working, sense):
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, working))
    m.service = pyo.Constraint(expr=sum(m.u[:]) <= least_unmet(net, working))
    m.objective = pyo.Objective(expr=m.cost, sense=sense)
    return solve(m)


print(f"At best  {designer_cost(net, ['A', 'C'], pyo.minimize):g}")
print(f"At worst {designer_cost(net, ['A', 'C'], pyo.maximize):g}")

# %% [markdown]
# A problem with another optimisation problem among its constraints is a {term}`bilevel problem`, and it is not well defined until we say how the follower breaks ties. In the {term}`optimistic` version, the follower picks the optimum that is best for the leader. In the {term}`pessimistic` version, it picks the worst.
#
# The paper is optimistic, and so are we, {doc}`for now <operators>`. Our operator will not sacrifice service to save money, but it has no wish to waste any. Write $Q_{RBO}(S)$ for the optimistic cost, and $Q_{RO}(S)$ for the cost under RO's operator, who minimises $g$.

# %%
ro = rbo.evaluate(valley, net.F, fail=["B"], model="ro")
bilevel = rbo.evaluate(valley, net.F, fail=["B"], model="rbo")

# %% tags=["remove-input"]
page.figure(
    "quarrel",
    book.plot_shipments({"RO: least cost": ro, "RBO: least unmet": bilevel}),
    None,
    alt="With B lost, only RBO's operator ships from C to town 2.",
    caption="The same sites and the same flood. RBO's operator serves "
    f"{bilevel.served - ro.served:g} more units, and the designer pays "
    f"{bilevel.total_cost - ro.total_cost:g} more.",
)

# %% [markdown]
# By hand, $Q_{RO} = 38$, and the six extra units each cost 6 and each save a penalty of 5. So $Q_{RBO} = 38 + 6 \times 1$.
#
# ## The robust bilevel model
#
# Put $\phi$ in place of $X$ in the first chapter's game, and you have the paper's model, {term}`RBO`:
#
# $$
# \min_y \Big[ f^\top y + \max_{s \in \mathcal U} \min_{\phi(y,s)} g \Big]. \tag{1a}
# $$
#
# The inner "min" is now only the optimistic tie-break. Here is the game again for $\Gamma = 1$.

# %%
costs = book.cost_table(valley, gamma=1, model="rbo")
worst = costs.max(axis=1)
promised = book.cost_table(valley, gamma=1, model="ro").max(axis=1)
rbo_design, ro_design = worst.idxmin(), promised.idxmin()

# %% tags=["remove-input"]
page.figure(
    "game",
    book.plot_game(costs),
    costs.rename_axis("open"),
    alt=f"RBO's costs, by design and failure, framed in row {rbo_design}.",
    caption=f"Under RBO the best design is {rbo_design}, at {worst.min():g}. "
    f"RO promised {promised.min():g} for {ro_design}, which costs "
    f"{worst[ro_design]:g} here.",
)

# %% [markdown]
# The designer no longer builds C. It cannot forbid the trips over the pass, but it can decline to put any stock there. That is its only way to steer: through the options that it leaves the operator.
#
# Look also at row C. That design is *cheaper* when its only site fails, because the operator then cannot make its costly trips. Under RO a failure never saves money. Under RBO it can, so we must never assume that the adversary uses its whole budget.
#
# (surcharge-proof)=
# ## A surcharge would end the quarrel
#
# The two sides disagree only because some routes cost more than the penalty. Suppose that a donor fined the designer a further $\bar\lambda$ for each unmet unit, just enough to make every route worth using:
#
# $$
# \bar\lambda = \max\Big(0,\; \max_{ij} \, (c_{ij} - \rho_i)\Big).
# $$
#
# We call $\bar\lambda$ the {term}`surcharge`. In the valley it is $7 - 5$. RO's operator would now serve as much as RBO's. If the donor then refunded the fines, we would be left with RBO's cost.
#
# :::{admonition} RBO is RO with a surcharge and a refund
# Suppose that every site can reach every customer. Let $Q_{RO}^{+}$ be RO's cost at the penalties $\rho_i + \bar\lambda$. Then for every $S$,
#
# $$
# Q_{RBO}(S) = Q_{RO}^{+}(S) - \bar\lambda \, \sigma(S).
# $$
# :::
#
# **Proof.** Take an allocation that is optimal for RO at the raised penalties. While some customer $i$ is short and some site $j$ has room, ship from $j$ to $i$ until one of the two runs out. Each unit changes the cost by $c_{ij} - \rho_i - \bar\lambda \le 0$, so the allocation stays optimal. At the end everyone is served or every site is full, and by the closed form the allocation is in $\phi$.
#
# So $Q_{RO}^{+}$ is the least of $g + \bar\lambda \sum_i u_i$ over $\phi$ alone. On $\phi$, the second term is the constant $\bar\lambda \, \sigma(S)$, and the least of the first is $Q_{RBO}$. ∎
#
# Check it with only C working. At penalty 7, it ships 2 units at 1 and 6 at 6, and the other 6 cost 7 whether shipped or not: 80 in all. The shortage is 4, so the refund is 8. That leaves 72, which with the fixed cost of 5 is the first entry of row C. The next chapter needs this fact twice.
#
# ## The operator as constraints
#
# Two LPs in turn are fine when the sites are known. In a master problem they are not: $y$ is a variable, so the operator's optimum changes as the solver searches. We need *constraints* that hold exactly when $(x,u)$ is optimal for the operator, whatever $y$ may be. Duality provides them, in three steps.
#
# ### Step 1: the dual
#
# Give each demand row a price $\alpha_i$, and each capacity row a rent $\beta_j \ge 0$. The operator's LP is the allocation LP with every $c_{ij} = 0$ and every $\rho_i = 1$, so we can read its dual from the last chapter:
#
# $$
# \begin{aligned}
# \max \;\; & v = \sum_i d_i \alpha_i - \sum_j K_j a_j \beta_j \\
# \text{s.t.} \;\; & \beta_j - \alpha_i \ge 0 \quad \forall i, j \\
# & 1 - \alpha_i \ge 0 \quad \forall i \\
# & \beta_j \ge 0 \quad \forall j.
# \end{aligned}
# $$
#
# These prices are in the operator's currency, which is unmet units. So $\beta_j$ is how many more units could be served with one more unit of capacity at $j$.
#
# ### Step 2: no gap
#
# By strong duality, a feasible allocation is optimal exactly when some feasible prices have $v = \sum_i u_i$. We could write that equation as a constraint, but it contains $a_j \beta_j$, a product of variables. So look at the difference between its two sides, the *duality gap*, term by term. With $r_j = K_j a_j - \sum_i x_{ij}$ for the spare capacity, put the rows (1c) and (1d) into $v$, as in the last chapter, to get
#
# $$
# \begin{aligned}
# \sum_i u_i - v = {} & \sum_{ij} x_{ij} \, (\beta_j - \alpha_i) \\
# & + \sum_i u_i \, (1 - \alpha_i) \\
# & + \sum_j r_j \, \beta_j.
# \end{aligned}
# $$
#
# ### Step 3: each product is zero
#
# No factor on the right is negative. So the sum is zero exactly when *every* product is zero. Write $p \perp q$, and say that $p$ and $q$ are *complementary*, when $p \ge 0$, $q \ge 0$ and $pq = 0$. Then an allocation is in $\phi$ exactly when it obeys (1c) and (1d), and there are prices with
#
# $$
# \begin{aligned}
# x_{ij} &\perp \beta_j - \alpha_i && \forall i, j \\
# u_i &\perp 1 - \alpha_i && \forall i \\
# r_j &\perp \beta_j && \forall j.
# \end{aligned}
# $$
#
# These are the Karush–Kuhn–Tucker conditions, or {term}`KKT conditions`, of the operator's LP. The pattern is the same for any LP. Each variable is paired with the slack of its dual row, and the slack of each inequality is paired with its price. An equation has no slack, and so no pair.
#
# See how they catch RO's allocation, which left town 2 short while C had room. As $u_2 > 0$, the second line gives $\alpha_2 = 1$. The first line then gives $\beta_C \ge 1$. But $r_C > 0$, so the third gives $\beta_C = 0$. No prices exist, and the plan is excluded.
#
# ## From "or" to linear rows
#
# The condition $pq = 0$ says that $p = 0$ *or* $q = 0$, and an "or" takes a binary $z$ {cite:p}`fortuny1981`:
#
# $$
# \begin{aligned}
# 0 \le p &\le M_p \, z, \\
# 0 \le q &\le M_q \, (1 - z).
# \end{aligned}
# $$
#
# If $z = 0$, then $p$ must be zero. If $z = 1$, then $q$ must be. The other one is free, up to its {term}`big-M`.


# %%
def add_complementarity(b, pairs):
    b.z = pyo.Var(range(len(pairs)), domain=pyo.Binary)
    b.switches = pyo.ConstraintList()
    for z, (p, M_p, q, M_q) in zip(b.z.values(), pairs):
        b.switches.add(p >= 0)
        b.switches.add(q >= 0)
        b.switches.add(p <= M_p * z)
        b.switches.add(q <= M_q * (1 - z))


# %% [markdown]
# (follower-big-m)=
# ### Where each big-M comes from
#
# The bounds on the quantities are easy, since the rows (1c) and (1d) imply them. For the prices, recall {ref}`the last chapter's bound <price-bounds>`: some optimal prices lie between 0 and the largest penalty. The operator's "penalty" is 1.
#
# | Term | At most | Because |
# |---|---|---|
# | $x_{ij}$ | $\min(d_i, K_j)$ | (1d) and (1c) |
# | $u_i$ | $d_i$ | (1d) |
# | $r_j$ | $K_j$ | $x \ge 0$ |
# | $\beta_j$ | 1 | the bound on prices |
# | $\beta_j - \alpha_i$ | 1 | $\beta_j \le 1$, $\alpha_i \ge 0$ |
# | $1 - \alpha_i$ | 1 | $\alpha_i \ge 0$ |
#
# The bounds discard some optimal prices. Could they discard an optimal *allocation*? No: any optimal allocation and any optimal prices have no duality gap, so one set of prices serves for them all.
#
# In the valley we can even name that set. When capacity is short, take every $\alpha_i = \beta_j = 1$. Then $v = D - K(S)$, and the slacks $\beta_j - \alpha_i$ and $1 - \alpha_i$ are both 0. When capacity suffices, take every price to be 0. Then $v = 0$, the first slack is 0, and the second is 1. Either way $v = \sigma(S)$, as the closed form says.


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
# Now we can solve a bilevel problem as one MIP. Suppose that the designer knows which sites will fail, and chooses its design with the operator in mind. The objective is the designer's. The operator's appears nowhere: it has become constraints. The argument `scale` multiplies every big-M, for an experiment below.


# %%
def known_flood(net, failed, scale=1):
    m, s = pyo.ConcreteModel(), indicator(net, failed)
    m.y = pyo.Var(net.F, domain=pyo.Binary)
    add_allocation(m, net, {j: m.y[j] * (1 - s[j]) for j in net.F})
    pairs = operator_pairs(m, net)
    scaled = [(p, scale * M_p, q, scale * M_q) for p, M_p, q, M_q in pairs]
    add_complementarity(m, scaled)
    fixed = sum(net.f[j] * m.y[j] for j in net.F)
    m.objective = pyo.Objective(expr=fixed + m.cost)
    return m


# %%
m = known_flood(net, ["B"])
right = solve(m)
print("Open", *chosen(m.y), f"at a cost of {right:g}")

# %% [markdown]
# That is the smallest entry of column B in the game. Among the allocations that meet the KKT conditions, the solver picks the cheapest, because it is minimising. So this MIP is the optimistic bilevel problem, with no more work.
#
# ### What a wrong big-M does
#
# Suppose that we had guessed that no rent exceeds one half.

# %%
m = known_flood(net, ["B"])
m.beta.setub(0.5)  # as if its big-M were 0.5
too_small = solve(m)
print("Open", *chosen(m.y), f"at a cost of {too_small:g}")

# %% [markdown]
# The solver calls this optimal, and it is wrong. Any unmet demand needs a rent of 1, so our guess has silently forbidden every design that leaves demand unmet. Nothing in the output gives it away. Tuning the constant by trial and error is not safe either {cite:p}`pineda2019`, and for a general bilevel problem, checking a big-M is as hard as solving the problem {cite:p}`kleinert2020`. Bounds must come from the structure of your own model.
#
# Why not play safe, with huge ones? On a model this small, HiGHS would repair them in {term}`presolve`, the step in which it simplifies a model before the search. We cannot count on that in a larger one, so we switch presolve off to see the danger.

# %%
m = known_flood(net, ["B"], scale=1e7)
pyo.SolverFactory("highs").solve(m, options={"presolve": "off"})
too_large = round(pyo.value(m.objective), 4)
blur = max(min(z.value, 1 - z.value) for z in m.z.values())
print("Open", *chosen(m.y), f"at a cost of {too_large:g}")
print(f"One binary is {blur:.0e} away from a whole number")

# %% tags=["remove-input"]
caught = f"The answer is {too_large:g}, and the truth is {right:g}."
escaped = "This version of HiGHS was not caught on so small a model."
book.say(caught if too_large < right else escaped)

# %% [markdown]
# A solver takes a number within about a millionth of 0 or 1 for a binary. Multiplied by a huge constant, that millionth can let whole units through a switch that is supposed to be off. The operator's conditions are then written in the model, and are not in force.
#
# A big-M that is too small cuts off true solutions. One that is too large lets false ones in, and slows the search as well. Use the smallest that you can prove.
#
# (hard-subproblem)=
# ## Why the subproblem is hard
#
# We can now write the master. For the subproblem, the obvious plan is to use the same KKT conditions, make $s$ the variable, and maximise. Try it, with all three sites open.

# %%
m = pyo.ConcreteModel()
m.s = pyo.Var(net.F, domain=pyo.Binary)
m.budget = pyo.Constraint(expr=sum(m.s.values()) <= 1)
add_allocation(m, net, {j: 1 - m.s[j] for j in net.F})
add_complementarity(m, operator_pairs(m, net))
total = sum(net.f.values()) + m.cost
m.objective = pyo.Objective(expr=total, sense=pyo.maximize)
print(f"The 'worst case' costs {solve(m):g}")

# %% [markdown]
# Row ABC of the game says 71. The KKT conditions keep the allocation inside $\phi$, but within $\phi$ the solver follows its objective, which is now the adversary's. We have let the adversary break the operator's ties.
#
# The true subproblem has three levels, each with an objective of its own:
#
# 1. The adversary picks $s$, to *maximise* the cost.
# 2. The tie-break picks from $\phi(y,s)$, to *minimise* the cost.
# 3. The operator defines $\phi(y,s)$, by minimising the unmet demand.
#
# The paper calls this a *pessimistic* bilevel problem, which is confusing until you ask who leads. In the subproblem, the adversary does. Ties are broken in the designer's favour, and so against the adversary. The same rule is optimistic in the master and pessimistic in the subproblem.
#
# Each of our two tools, the dual and the KKT conditions, removes one level of LP. They can be stacked, but not this way: once the binaries $z$ have replaced level 3, level 2 is a MIP, and neither tool applies to it. We need to describe $\phi$ by *linear* rows, as `designer_cost` does by capping the unmet demand. Level 2 is then an LP. In {doc}`the next chapter <build_algorithm>` we find that cap while $s$ varies, and in the end duality leaves no binaries but $s$.
#
# ## Confirm it

# %%
for working in (["A"], ["C"], ["A", "C"]):
    yours = designer_cost(net, working, pyo.minimize)
    result = rbo.evaluate(valley, working, 0, model="rbo")
    theirs = result.total_cost - result.fixed_cost
    print(*working, f"working: yours {yours:g}, the package's {theirs:g}")

# %% [markdown]
# ## What to take with you
#
# - An operator's LP becomes constraints: feasibility, feasible prices, and complementary pairs.
# - Each pair costs one binary and two bounds. Prove the bounds.
# - Whoever owns the MIP's objective breaks the operator's ties. That is right in the master, and wrong in the subproblem.
#
# ## Exercises

# %% [markdown]
# ```{exercise} The operator by hand
# :label: follower-by-hand
#
# Only A works. Find the operator's unmet demand, `short`, and the rent $\beta_A$, `rent`. Then find what the shipping and the penalties cost the designer at best, `kind`, and at worst, `unkind`.
# ```

# %% tags=["blank", "remove-cell"]
short, rent, kind, unkind = ..., ..., ..., ...

# %% [markdown]
# ```{solution-start} follower-by-hand
# :class: dropdown
# ```
#
# A has 6 units for a demand of 14. Some town is short, so its $\alpha_i$ is 1, and $\beta_A$ is at least that. A ships to someone, so $\beta_A$ equals that town's $\alpha_i$, and is at most 1. The penalties are $8 \times 5$ in every case. At best, A ships everything to town 1. At worst, it ships 2 units to town 3 and the other 4 to town 2.

# %%
short, rent = 14 - 6, 1
kind, unkind = 40 + 6 * 1, 40 + 2 * 7 + 4 * 2
print(f"By hand {unkind}, by LP {designer_cost(net, ['A'], pyo.maximize):g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert short == 8, "Compare the capacity of A with the total demand."
assert rent == 1, "The operator's rent counts unmet units, and not money."
assert (kind, unkind) == (46, 62), "A ships all that it has in both cases."

# %% [markdown]
# ```{exercise} One LP in place of two
# :label: follower-surcharge
#
# Write `one_lp(net, working)`, which finds $Q_{RBO}$ from a single LP by the surcharge and the refund.
# ```


# %% tags=["blank", "remove-cell"]
def one_lp(net, working):
    return ...


# %% [markdown]
# ```{solution-start} follower-surcharge
# :class: dropdown
# ```


# %%
def one_lp(net, working):
    extra = max(0, *(net.c[i, j] - net.rho[i] for i, j in net.c))
    shortage = max(0, sum(net.d.values()) - sum(net.K[j] for j in working))
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, working))
    m.objective = pyo.Objective(expr=m.cost + extra * sum(m.u[:]))
    return solve(m) - extra * shortage


print(f"With only C working: {one_lp(net, ['C']):g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for sites in ([], ["A"], ["C"], ["A", "B"], ["A", "C"]):
    wanted = designer_cost(net, sites, pyo.minimize)
    assert one_lp(net, sites) == wanted, (
        f"The cost is wrong for {sites}. Check the surcharge and the refund."
    )

# %% [markdown]
# ```{exercise} No binaries for the operator
# :label: follower-duality
#
# In step 2 we turned away from the equation $\sum_i u_i = v$, because it contains products. But each is a binary times a bounded price, and you know how to make those linear. Solve the problem in which B is known to fail in this way, with no binaries but $y$. Call the model `dual_form`.
# ```

# %% tags=["blank", "remove-cell"]
dual_form = pyo.ConcreteModel()

# %% [markdown]
# ```{solution-start} follower-duality
# :class: dropdown
# ```
#
# Weak duality gives $\sum_i u_i \ge v$ for free, so we need only $\sum_i u_i \le v$. Let $w_j$ stand for $a_j \beta_j$. The solver would like $w_j$ small, to loosen that row. So this time it is the *lower* bounds that we need: $w_j \ge 0$ and $w_j \ge \beta_j - (1 - a_j)$.

# %%
dual_form = n = pyo.ConcreteModel()
n.y = pyo.Var(net.F, domain=pyo.Binary)
works = {j: n.y[j] * int(j != "B") for j in net.F}
add_allocation(n, net, works)
n.alpha = pyo.Var(net.N, bounds=(0, 1))
n.beta, n.w = pyo.Var(net.F, bounds=(0, 1)), pyo.Var(net.F, bounds=(0, 1))
n.dual_rows = pyo.ConstraintList()
for i, j in net.c:
    n.dual_rows.add(n.alpha[i] <= n.beta[j])
for j in net.F:
    n.dual_rows.add(n.w[j] >= n.beta[j] - (1 - works[j]))

# %%
income = sum(net.d[i] * n.alpha[i] for i in net.N)
rents = sum(net.K[j] * n.w[j] for j in net.F)
n.no_gap = pyo.Constraint(expr=sum(n.u[:]) <= income - rents)
n.objective = pyo.Objective(expr=sum(net.f[j] * n.y[j] for j in net.F) + n.cost)
print(f"The cost is {solve(n):g}")

# %% [markdown]
# This works whenever the designer reaches the operator's LP through binaries alone, and the package's master uses it for {doc}`any linear operator <operators>`. There $\beta_j$ is left out, by joining its two rows into $\alpha_i \le w_j + 1 - a_j$. If the designer chose capacities from a range, the product would not be linear, and we would need the KKT conditions again.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
variables = list(dual_form.component_data_objects(pyo.Var))
assert sum(v.is_binary() for v in variables) == 3, "Only y should be binary."
assert solve(dual_form) == 60, "Which way will the solver push each product?"

# %% [markdown]
# ```{exercise} An operator that counts its costs
# :label: follower-haulier
#
# The operator now pays for transport out of its own pocket, and is fined 1.5 for each unmet unit. The designer still minimises the same total as before. Derive the KKT conditions and their big-M values, and write `thrifty_model(net)`, which chooses the design `y` when nothing fails. Try it on the valley. Then find the optimal cost, `thrifty_cost`, in `mine`, a valley whose numbers depend on your `seed`.
# ```

# %%
mine = book.symbols(book.toy("valley", seed))


# %% tags=["blank", "remove-cell"]
def thrifty_model(net):
    return ...


thrifty_cost = ...

# %% [markdown]
# ```{solution-start} follower-haulier
# :class: dropdown
# ```
#
# This operator solves the allocation LP at a penalty of 1.5. Its pairs are $x_{ij} \perp c_{ij} + \beta_j - \alpha_i$, then $u_i \perp 1.5 - \alpha_i$, and $r_j \perp \beta_j$. Some optimal prices lie between 0 and 1.5, so the three slacks are at most $c_{ij} + 1.5$, 1.5 and 1.5.


# %%
def thrifty_model(net, fine=1.5):
    m = pyo.ConcreteModel()
    m.y = pyo.Var(net.F, domain=pyo.Binary)
    add_allocation(m, net, m.y)
    m.alpha, m.beta = pyo.Var(net.N), pyo.Var(net.F)
    pairs = [(m.u[i], net.d[i], fine - m.alpha[i], fine) for i in net.N]
    pairs += [(m.spare[j], net.K[j], m.beta[j], fine) for j in net.F]
    for (i, j), c in net.c.items():
        slack = c + m.beta[j] - m.alpha[i]
        pairs.append((m.x[i, j], net.d[i], slack, c + fine))
    add_complementarity(m, pairs)
    fixed = sum(net.f[j] * m.y[j] for j in net.F)
    m.objective = pyo.Objective(expr=fixed + m.cost)
    return m


# %%
m = thrifty_model(net)
cost = solve(m)
print("Open", *chosen(m.y), f"at a cost of {cost:g}")

thrifty_cost = solve(thrifty_model(mine))
print(f"With seed {seed}, thrifty_cost = {thrifty_cost:g}")

# %% [markdown]
# This operator errs the other way. It would rather pay the fine than drive to the next town, so the designer has to build more.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert thrifty_model(net) is not ..., "Fill in thrifty_model."
thrifty = rbo.Operator(priority=1.5, route_cost=valley.cost)
for design in ([], ["A"], ["B"], ["B", "C"], ["A", "B", "C"]):
    trial = thrifty_model(net)
    for j in net.F:
        trial.y[j].fix(int(j in design))
    truth = rbo.evaluate(valley, design, 0, operator=thrifty).total_cost
    assert abs(solve(trial) - truth) < 0.01, (
        f"The cost is wrong for {design}. The fine and the transport costs "
        "belong in the operator's pairs, and ρ in the designer's objective."
    )
assert thrifty_cost is not ..., "Fill in thrifty_cost."
truth = rbo.solve(book.toy("valley", seed), 0, operator=thrifty, gap=0)
assert abs(thrifty_cost - truth.total_cost) < 0.01, (
    "Your model is right. Solve it for the valley of your own seed."
)

# %% [markdown]
# ```{exercise} Break it: close the pass
# :label: follower-pass
#
# Snow closes the pass, so C reaches only town 3, and A and B reach only towns 1 and 2. With A and C working, find the operator's least unmet demand, `snowed_in`. Compare it with the closed form. Which sentence of the proof fails?
# ```

# %% tags=["blank", "remove-cell"]
snowed_in = ...

# %% [markdown]
# ```{solution-start} follower-pass
# :class: dropdown
# ```

# %%
snow = pyo.ConcreteModel()
add_allocation(snow, net, indicator(net, ["A", "C"]))
for route in [(1, "C"), (2, "C"), (3, "A"), (3, "B")]:
    snow.x[route].fix(0)
snow.objective = pyo.Objective(expr=sum(snow.u[:]))
snowed_in = solve(snow)
print(f"{snowed_in:g} units go unmet")

# %% [markdown]
# Capacity exceeds demand, so the closed form says 0. But a town is short while C has room, and there is no longer "a route between them". The proof of the surcharge leans on the same step. The KKT conditions survive, if each missing route loses both its variable and its pair. We take this up in {doc}`a later chapter <missing_routes>`.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert snowed_in == 6, "Fix the four shipments over the pass at zero."
