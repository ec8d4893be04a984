# %% [markdown]
# # The adversary, and a loop that learns from it
#
# The designer has a plan, and asks an adversary to attack it. The adversary comes back with one sentence: "If B floods, you will pay 75." The designer makes a new plan that copes with that flood, and the adversary tries again. When it can find nothing that the designer has not already allowed for, the plan is finished.
#
# That conversation is an algorithm. In {doc}`the last chapter <build_location>` we wrote the designer's side of it: a {term}`master problem` that finds the best {term}`design` for a list of {term}`scenarios <scenario>`. This chapter writes the adversary's side, as a MIP that finds the worst failure without trying them all. Then it lets the two talk.
#
# We start from the valley and the functions of the last chapter, unchanged.
#
# | Site | Fixed cost $f$ | Capacity $K$ | $c$ to town 1 | to 2 | to 3 |
# |---|--:|--:|--:|--:|--:|
# | A | 14 | 6 | 1 | 2 | 7 |
# | B | 8 | 12 | 2 | 1 | 6 |
# | C | 5 | 10 | 7 | 6 | 1 |
#
# The towns need 6, 6 and 2 units, and the penalty is 5.

# %%
import math

import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book

valley = book.toy("valley")
net = book.symbols(valley)  # the same data, as lists and dicts

# %% tags=["parameters"]
seed = book.SEED  # for the exercise on a valley of your own

# %% tags=["remove-input"]
page = book.Page("build_adversary")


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


# %% [markdown]
# ## A maximum of a minimum
#
# Fix a design $y$. The {term}`adversary` wants the failure whose *best* repair is dearest:
#
# $$
# f^\top y + \max_{s \in \mathcal U} \min_{X(y,s)} g(x,u).
# $$
#
# This is the {term}`subproblem`. As before, $\mathcal U$ holds the ways to fail at most $\Gamma$ sites, $X(y,s)$ holds the feasible allocations, and $g$ is their cost.
#
# In the master we dropped the inner "min" and left the allocation to the solver. Try the same here, with all three sites open.

# %%
m = pyo.ConcreteModel()
m.s = pyo.Var(net.F, domain=pyo.Binary)
m.budget = pyo.Constraint(expr=sum(m.s.values()) <= 1)
add_allocation(m, net, {j: 1 - m.s[j] for j in net.F})
total = sum(net.f.values()) + m.cost
m.objective = pyo.Objective(expr=total, sense=pyo.maximize)
print(f"The 'worst case' costs {solve(m):g}")

# %% [markdown]
# We know from the last chapter that the right answer is 65. What went wrong? A solver moves every variable in the direction of its one objective. We have handed the lorries to the adversary, who sends them over the pass for the sake of the bill.
#
# We need to describe the *least* cost of shipping as the *greatest* value of something. Then the adversary may be trusted with it. That is what LP duality offers.
#
# ## The dual of the allocation LP
#
# Let $a_j = y_j (1 - s_j)$ say whether site $j$ works. Give each demand row (1d) a number $\pi_i$, and each capacity row (1c) a number $\mu_j \ge 0$. Then define
#
# $$
# \begin{aligned}
# v(\pi, \mu) = {} & \sum_i d_i \pi_i \\
# & - \sum_j K_j a_j \mu_j.
# \end{aligned}
# $$
#
# We will compare $v$ with the cost of any feasible allocation. Write $r_j \ge 0$ for the spare capacity of site $j$. The rows say that $d_i = \sum_j x_{ij} + u_i$ and $K_j a_j = \sum_i x_{ij} + r_j$. Put those into $v$, subtract it from $g$, and collect the terms of each variable:
#
# $$
# \begin{aligned}
# g - v = {} & \sum_{ij} x_{ij} \, (c_{ij} + \mu_j - \pi_i) \\
# & + \sum_i u_i \, (\rho_i - \pi_i) \\
# & + \sum_j r_j \, \mu_j.
# \end{aligned}
# $$
#
# The quantities $x$, $u$ and $r$ are never negative. If the factors beside them are not negative either, then $g \ge v$, and $v$ is a lower bound on the cost of *every* allocation. The *dual* LP asks for the best such bound:
#
# $$
# \begin{aligned}
# \max_{\pi,\; \mu \ge 0} \;\; & v(\pi, \mu) \\
# \text{s.t.} \;\; & \pi_i \le c_{ij} + \mu_j && \forall i, j \\
# & \pi_i \le \rho_i && \forall i.
# \end{aligned}
# $$
#
# We have just proved *weak duality*: the dual's value is at most the least cost. The *strong duality* theorem of linear programming says that the two are equal, whenever the LP has an optimum. Ours always has one. This is the only theorem that we borrow.
#
# The numbers $\pi$ and $\mu$ are {term}`dual prices <dual price>`, also called *multipliers*. Read $\pi_i$ as the price of one unit in town $i$, and $\mu_j$ as the rent for one unit of capacity at site $j$. The rows then say that a town never pays more than transport plus rent from any site, and never more than the penalty.
#
# ### Prices by hand
#
# Open all three sites and fail B. We found that A fills town 1, C serves town 3, and town 2 goes without, for a cost of 38. The prices follow from that story:
#
# - Site C has room to spare, so its capacity earns no rent: $\mu_C = 0$, and $\pi_3 = 1$.
# - Town 2 pays the penalty, so $\pi_2 = 5$.
# - One more unit at A would go to town 2 and save $5 - 2$. So $\mu_A = 3$, and $\pi_1 = 1 + 3$.
# - Site B has no capacity to pay rent on. Its rent only has to satisfy the rows, and $\mu_B = 4$ does.
#
# These prices obey every row. The towns pay $24 + 30 + 2$, and the rent at A is $6 \times 3$, so $v = 38$. An allocation that costs 38 and a bound of 38 prove each other optimal.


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
m = pyo.ConcreteModel()
add_prices(m, net)
rent = sum(net.K[j] * m.mu[j] for j in ["A", "C"])
m.objective = pyo.Objective(expr=m.revenue - rent, sense=pyo.maximize)
print(f"The dual's value is {solve(m):g}")
print(*(f"π{i} = {m.pi[i].value:g}" for i in net.N), sep=", ")

# %% [markdown]
# The value must match ours, but the prices need not. One more unit at A saves 3, while one fewer costs 4, and any rent between the two is optimal. Dual prices are often not unique. We will use that freedom in a moment.
#
# Our function never asks which sites work. **The failures have left the constraints.** They appear only in the objective, and the subproblem is now a single maximisation, over $s$, $\pi$ and $\mu$ together:
#
# $$
# \begin{aligned}
# \max \;\; & f^\top y + \sum_i d_i \pi_i \\
# & - \sum_j K_j y_j (\mu_j - s_j \mu_j).
# \end{aligned}
# $$
#
# ## A binary times a price
#
# One obstacle is left. The design $y$ is data here, but $s_j \mu_j$ multiplies two variables, and a MIP must be linear.
#
# Give the product a name, $w_j$. It should be 0 when $s_j = 0$, and $\mu_j$ when $s_j = 1$. Suppose that we know a number $M$ with $\mu_j \le M$. Then these linear rows say exactly that:
#
# $$
# \begin{aligned}
# 0 \le w_j &\le M s_j, \\
# w_j &\le \mu_j, \\
# w_j &\ge \mu_j - M (1 - s_j).
# \end{aligned}
# $$
#
# Check both cases. If $s_j = 0$, the first line forces $w_j = 0$, and the last says only that $\mu_j \le M$. If $s_j = 1$, the last two lines force $w_j = \mu_j$, and the first again says only that $\mu_j \le M$. A constant that switches a row off in this way is called a {term}`big-M`.
#
# Our adversary gains from a large $w_j$, and will push it up against the first two lines unaided. So we can leave out the third. Nor need we write $\mu_j \le M$: without it $w_j$ can only fall short of the product, which understates the cost and never overstates it.
#
# (price-bounds)=
# ### Where M comes from
#
# It is tempting to type a million and move on. The next chapter shows how badly that can end. We can do better, because $M$ need not bound *all* optimal prices. It is enough that, in each scenario, *some* optimal prices respect it.
#
# :::{admonition} Prices are bounded by the penalties
# In every scenario, the dual has an optimum with $0 \le \pi_i \le \rho_i$ and $0 \le \mu_j \le \max_i \rho_i$.
# :::
#
# **Proof.** Take any optimum. Raise each $\pi_i$ as far as its rows allow, to the least of $\rho_i$ and the numbers $c_{ij} + \mu_j$. None of those is negative, so now $0 \le \pi_i \le \rho_i$. Next lower each $\mu_j$ as far as its rows allow, to the greatest of 0 and the numbers $\pi_i - c_{ij}$. That is at most $\max_i \rho_i$. Neither step breaks a row or lowers $v$. ∎
#
# In words: a unit of capacity can do no more than save one penalty, so nobody would pay a higher rent for it.
#
# ## The subproblem
#
# Here is the adversary's whole problem, with $M = \max_i \rho_i$:
#
# $$
# \begin{aligned}
# \max \;\; & f^\top y + \sum_i d_i \pi_i \\
# & - \sum_j K_j y_j (\mu_j - w_j) \\
# \text{s.t.} \;\; & \pi_i \le c_{ij} + \mu_j, \quad \pi_i \le \rho_i, \\
# & w_j \le M s_j, \quad w_j \le \mu_j, \\
# & \textstyle\sum_j s_j \le \Gamma, \\
# & s \text{ binary}, \quad \mu, w \ge 0.
# \end{aligned}
# $$
#
# It has one binary for each site, however many scenarios there are. Failing a site lets the adversary off that site's rent. In the code, `pyo.Constraint(net.F, rule=...)` makes one row for each site, by calling the rule with the model and the site.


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
for design in (["B", "C"], ["A", "C"], ["A", "B", "C"]):
    sp = ro_subproblem(net, design, gamma=1)
    cost = solve(sp)
    print("Open", *design, "-> fail", *chosen(sp.s), f"-> cost {cost:g}")

# %% [markdown]
# These are the shaded entries of three rows in the last chapter's table. We found each with one MIP, and without writing the rest of its row.
#
# ## Column-and-constraint generation
#
# We now have two models, and each gives a bound on the true optimum $W$.
#
# **The master gives a lower bound, LB.** With only some of the scenarios on its list, it faces a weaker adversary than the real one. No design looks dearer to it than it really is, so its optimum is at most $W$.
#
# **The subproblem gives an upper bound, UB.** It returns the true worst-case cost of one design. The best design can only be cheaper.
#
# If the bounds differ, the master must have overlooked the failure that the subproblem found. So we add that failure to the list, and go round again:
#
# 1. Start the list with the scenario in which nothing fails.
# 2. Solve the master. Its value is LB, and it proposes a design.
# 3. Solve the subproblem for that design. If the cost is the best so far, keep the design, and make the cost UB.
# 4. Stop if the {term}`gap`, $(UB - LB) / UB$, is at most a tolerance $\epsilon$. Otherwise add the subproblem's scenario to the list, and return to step 2.
#
# Each new scenario brings the master new variables, or *columns*, as well as new constraints. Hence the name that {cite:t}`zeng2013` gave the method: column-and-constraint generation, or {term}`C&CG`.
#
# The loop knows nothing about depots, so we pass it the two model builders as arguments.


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
best, cost, log = ccg(net, 1, ro_master, ro_subproblem)
print("Open", *best, f"for at most {cost:g}, after {len(log)} iterations")

# %% [markdown]
# ## Watch it learn
#
# Each picture shows one iteration. The bars are what the master *believes* each design costs: its worst case over the scenarios on the list. The master picks the shortest bar. The subproblem then reveals that design's true cost, the triangle, by finding the failure drawn underneath.

# %%
costs = book.cost_table(valley, gamma=1, model="ro")
steps = [
    rbo.evaluate(valley, design, fail=failed, model="ro")
    for design, failed, _, _ in log
]

# %% tags=["remove-input"]
for k, (design, failed, lower, upper) in enumerate(log, 1):
    opened, lost = book.listed(design), book.listed(failed)
    page.figure(
        f"iteration-{k}",
        book.plot_iteration(costs, steps[:k]),
        None,
        alt=f"RO's master picks {opened}, the shortest bar, and {lost} fails.",
        caption=f"**Iteration {k}.** The master opens {opened}, and expects "
        f"to pay LB = {lower:g}. The adversary fails {lost}, which costs "
        f"{steps[k - 1].total_cost:g}. UB is {upper:g}.",
    )

# %% [markdown]
# The first failure raises the bar of every design that leans on B, and not just the one that was tried. The second master dodges that failure and walks into another, so UB stays where it was. The third has allowed for both, and its belief proves right. No bar is shorter, and no design costs less than its bar, so that design is optimal.
#
# Three things in these pictures hold in general. Bars never fall, because the list only grows, so LB never falls. The triangles come in no particular order, which is why the loop remembers the best design and does not return the last. And a design can be rejected without ever being examined: it is enough that its bar rises to UB.
#
# (ccg-ends)=
# ### Why the loop ends
#
# Suppose that the subproblem returns a scenario that is already on the list. The master has then paid for that scenario in (2b), so its value is at least the design's true cost. That gives $LB \ge UB$, and the loop stops.
#
# So each iteration but the last adds a *new* scenario. There are finitely many, and the loop must end. When it does, the best design costs UB, and no design costs less than LB. Notice what the argument needs: a finite $\mathcal U$, and two models that are solved exactly and agree on what a scenario costs. If yours do not, the `assert` keeps them from arguing for ever.
#
# ## A larger valley
#
# At worst, the loop lists every scenario, but it usually needs few. Take a random network, with sites so large and dear that the choice among them is not obvious, and let the package confirm the answer.

# %%
larger = rbo.paper_instance(facilities=8, customers=12, seed=0)
larger = larger.replace(penalty=40, capacity=2 * larger.capacity)
larger = larger.replace(fixed_cost=10 * larger.fixed_cost)
_, yours, rounds = ccg(book.symbols(larger), 3, ro_master, ro_subproblem)
theirs = rbo.solve(larger, 3, model="ro").total_cost
print(f"Yours {yours:,.2f}, the package's {theirs:,.2f}")

bounds = pd.DataFrame(rounds, columns=["design", "failed", "LB", "UB"])
bounds.index = pd.RangeIndex(1, len(rounds) + 1, name="iteration")
possible = sum(math.comb(8, k) for k in range(4))  # scenarios at Γ = 3

# %% tags=["remove-input"]
ax = book.panels(height=3)[0]
ax.plot(bounds.UB, "kv-", label="UB")
ax.plot(bounds.LB, "^--", color=book.RED, label="LB")
ax.set(xlabel="iteration", ylabel="total cost", xticks=bounds.index)
ax.legend(frameon=False)
page.figure(
    "bounds",
    ax,
    bounds[["LB", "UB"]],
    alt="The lower bound rises and the upper bound falls until they meet.",
    caption=f"The bounds meet with {len(rounds)} of the {possible} scenarios.",
)

# %% [markdown]
# You can also stop early. After any iteration you hold a design, its true worst-case cost, and a bound on how much better any other could be.
#
# ## What to take with you
#
# - To maximise over a minimum, replace the inner LP by its dual. Both then pull the same way.
# - A binary times a bounded variable is linear, with one new variable and a few rows. Prove the bound from the data.
# - C&CG alternates a master that is too hopeful with a subproblem that tells the truth.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Prices by hand
# :label: adversary-prices
#
# Only C works. Without a solver, find optimal prices for the three towns, as a dictionary `town_price`, and the rent of C, `rent_of_c`. Show that they are optimal.
# ```

# %% tags=["blank", "remove-cell"]
town_price, rent_of_c = {1: ..., 2: ..., 3: ...}, ...

# %% [markdown]
# ```{solution-start} adversary-prices
# :class: dropdown
# ```
#
# C serves town 3 and leaves the others to the penalty, for $2 + 12 \times 5 = 62$. It has room to spare, so it earns no rent. Each town's price is then the lesser of the penalty and the cost from C. The failed sites can take a rent of 5, which satisfies their rows and costs nothing. The bound equals the cost, so both are optimal.

# %%
town_price, rent_of_c = {1: 5, 2: 5, 3: 1}, 0
bound = sum(net.d[i] * town_price[i] for i in net.N) - net.K["C"] * rent_of_c
print(f"The bound is {bound:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert rent_of_c == 0, "What is one more unit worth at a site with room?"
assert town_price == {1: 5, 2: 5, 3: 1}, "Raise each price until a row binds."

# %% [markdown]
# ```{exercise} Half a failure
# :label: adversary-partial
#
# A flooded site now keeps half of its capacity. Write the new objective of the subproblem. With all three sites open and $\Gamma = 1$, find the worst-case cost, `half_cost`. Does $M$ have to change?
# ```

# %% tags=["blank", "remove-cell"]
half = ro_subproblem(net, net.F, 1)
# Change its objective with half.objective.set_value(...), and solve it.
half_cost = ...

# %% [markdown]
# ```{solution-start} adversary-partial
# :class: dropdown
# ```
#
# The capacity is $K_j y_j (1 - s_j / 2)$, so the rent is $K_j y_j (\mu_j - w_j / 2)$. The proof of the bound on $\mu$ used only that capacities are not negative, so $M$ stands.

# %%
half = ro_subproblem(net, net.F, 1)
half_rent = sum(net.K[j] * (half.mu[j] - half.w[j] / 2) for j in net.F)
half.objective.set_value(sum(net.f.values()) + half.revenue - half_rent)
half_cost = solve(half)
print("Fail", *chosen(half.s), f"for a cost of {half_cost:g}")

# %% [markdown]
# The target has changed. Half of B is still enough for its own town, while half of A is not.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert half_cost == 44, "How much rent does a failure now let off?"

# %% [markdown]
# ```{exercise} A surge in demand
# :label: adversary-surge
#
# Besides failing sites, the adversary may now double the demand of one town. Write `surge_subproblem(net, design, gamma)`. Which new product appears, and what bounds it? Then find the worst-case cost, `surge_cost`, with all three sites open and $\Gamma = 1$, in `mine`, a valley whose numbers depend on your `seed`.
# ```

# %%
mine = book.symbols(book.toy("valley", seed))


# %% tags=["blank", "remove-cell"]
def surge_subproblem(net, design, gamma):
    m = ro_subproblem(net, design, gamma)
    # Add to m here.
    return m


surge_cost = ...

# %% [markdown]
# ```{solution-start} adversary-surge
# :class: dropdown
# ```
#
# Let the binary $t_i$ mark the town, with $\sum_i t_i \le 1$. Demand is a right-hand side, so it too appears only in the dual's objective, which gains $\sum_i d_i t_i \pi_i$. We proved that $0 \le \pi_i \le \rho_i$ loses nothing. So write $q_i$ for the product, with $0 \le q_i \le \rho_i t_i$ and $q_i \le \pi_i$.


# %%
def surge_subproblem(net, design, gamma):
    m = ro_subproblem(net, design, gamma)
    m.t = pyo.Var(net.N, domain=pyo.Binary)
    m.q = pyo.Var(net.N, domain=pyo.NonNegativeReals)
    m.surge = pyo.ConstraintList()
    m.surge.add(sum(m.t.values()) <= 1)
    for i in net.N:
        m.surge.add(m.q[i] <= net.rho[i] * m.t[i])
        m.surge.add(m.q[i] <= m.pi[i])
    m.objective.expr += sum(net.d[i] * m.q[i] for i in net.N)
    return m


surge_cost = solve(surge_subproblem(mine, mine.F, 1))
print(f"With seed {seed}, surge_cost = {surge_cost:g}")

# %% [markdown]
# ```{solution-end}
# ```


# %% tags=["check", "seeded", "remove-cell"]
def worst_surge(network, design, gamma):
    totals = []
    for factors in ([2, 1, 1], [1, 2, 1], [1, 1, 2]):
        surged = network.replace(demand=network.demand * factors)
        result = rbo.evaluate(surged, design, gamma, model="ro")
        totals.append(result.total_cost)
    return max(totals)


for design, gamma in [(net.F, 1), (net.F, 0), (["B"], 0)]:
    found = solve(surge_subproblem(net, design, gamma))
    assert abs(found - worst_surge(valley, design, gamma)) < 0.01, (
        f"The cost is wrong for {design} at Γ = {gamma}. Only one town may "
        "surge, and its extra demand is worth that town's price."
    )
assert surge_cost is not ..., "Fill in surge_cost."
truth = worst_surge(book.toy("valley", seed), net.F, 1)
assert abs(surge_cost - truth) < 0.01, (
    "Your model is right. Solve it for the valley of your own seed."
)

# %% [markdown]
# ```{exercise} One flood, two depots
# :label: adversary-basin
#
# A and B stand on the same river, so they fail together or not at all. Either that pair fails, or C does, or nothing does. Write `river_subproblem(net, design, gamma)`, run `ccg` with it, and find the optimal cost, `river_cost`. What must change in the master?
# ```


# %% tags=["blank", "remove-cell"]
def river_subproblem(net, design, gamma):
    m = ro_subproblem(net, design, gamma)
    # Change m here.
    return m


river_cost = ...

# %% [markdown]
# ```{solution-start} adversary-basin
# :class: dropdown
# ```
#
# Nothing must change in the master, which takes whatever scenarios it is given. The uncertainty set lives in the subproblem alone, and any set that linear rows can describe will do. Here the rows are $s_A = s_B$ and $s_A + s_C \le \Gamma$.


# %%
def river_subproblem(net, design, gamma):
    m = ro_subproblem(net, design, gamma)
    m.budget.set_value(m.s["A"] + m.s["C"] <= gamma)
    m.together = pyo.Constraint(expr=m.s["A"] == m.s["B"])
    return m


river_design, river_cost, _ = ccg(net, 1, ro_master, river_subproblem)
print("Open", *river_design or ["nothing"], f"for at most {river_cost:g}")

# %% [markdown]
# A backup that shares the risk of the site that it backs up is worth nothing. With A no longer able to cover for B, no design beats paying the penalties. The package takes such floods as {doc}`events <operators>`.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for design in (["A"], ["B"], ["B", "C"], ["A", "B", "C"]):
    floods = [set(design) & set(lost) for lost in ("", "AB", "C")]
    truth = max(
        rbo.evaluate(valley, design, fail=lost, model="ro").total_cost
        for lost in floods
    )
    assert abs(solve(river_subproblem(net, design, 1)) - truth) < 0.01, (
        f"The cost is wrong for {design}. Which scenarios do your rows allow?"
    )
assert river_cost == 70, "Pass river_subproblem to ccg, with ro_master."

# %% [markdown]
# ```{exercise} Break it: a master that forgets
# :label: adversary-forget
#
# The master grows with each iteration. To keep it small, give it only the *latest* scenario. Run six iterations, and collect the master's six values in `forgetful_bounds`. Which step of the proof that the loop ends has failed?
# ```

# %% tags=["blank", "remove-cell"]
forgetful_bounds = ...

# %% [markdown]
# ```{solution-start} adversary-forget
# :class: dropdown
# ```

# %%
latest, forgetful_bounds = [], []
for _ in range(6):
    mp = ro_master(net, [latest])
    forgetful_bounds.append(solve(mp))
    sp = ro_subproblem(net, chosen(mp.y), 1)
    solve(sp)
    latest = chosen(sp.s)
    print(
        f"LB {forgetful_bounds[-1]:g}: open", *chosen(mp.y), "-> fail", *latest
    )

# %% [markdown]
# The loop cycles for ever. Each value is still a lower bound, but a scenario can now be new to the master many times over, so finiteness proves nothing. The optimal design is not the best reply to any one failure, and a master that sees one failure at a time will never propose it.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert forgetful_bounds == [33, 57] * 3, (
    "Start with no failure, and replace the list at each iteration."
)
