# %% [markdown]
# # Location, and what a failure does to it
#
# A relief agency supplies three towns in a valley. It can build a depot in each of them, and it must decide now, before the rains. In a bad year a flood puts one depot out of action. Nobody knows which, and floods are too rare for anyone to know the odds.
#
# Where should it build? We call whoever decides the {term}`designer`.
#
# This is the first of four chapters in which you build the paper's method yourself, in plain [Pyomo](https://www.pyomo.org). You need linear programming (LP), including the idea of a dual, and you should have met a binary variable in a mixed-integer programme (MIP). Everything else is derived on the page.
#
# 1. Here we plan for the worst failure by listing every failure.
# 2. Next we {doc}`find the worst failure without a list <build_adversary>`.
# 3. Then we {doc}`hand the shipping to someone with a goal of their own <build_follower>`.
# 4. Last we {doc}`put the pieces together <build_algorithm>`, as the paper's Algorithm 1.
#
# All four use the same valley, which is small enough to check with a pencil. Do check it: a model that you have never compared with a hand calculation is a model that you cannot trust. Equations that the paper numbers carry its numbers.

# %%
from itertools import combinations
from math import comb
from types import SimpleNamespace

import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo  # only for pictures, and to confirm our answers
from rbo_flp import book

# %% tags=["parameters"]
seed = book.SEED  # for the exercise on a valley of your own

# %% tags=["remove-input"]
page = book.Page("build_location")

# %% [markdown]
# ## The valley
#
# There is a set $F$ of candidate *sites* and a set $N$ of *customers*, our towns. Opening site $j$ costs $f_j$, and it can then ship up to $K_j$ units. Customer $i$ needs $d_i$ units. Shipping one unit from $j$ to $i$ costs $c_{ij}$.
#
# A unit that never arrives costs the {term}`penalty` $\rho_i$. Think of it as the price of buying that unit locally, or as the value that the designer puts on the need.

# %%
net = SimpleNamespace(
    F=["A", "B", "C"],
    N=[1, 2, 3],
    f={"A": 14, "B": 8, "C": 5},
    K={"A": 6, "B": 12, "C": 10},
    d={1: 6, 2: 6, 3: 2},
    rho={1: 5, 2: 5, 3: 5},
)
unit_costs = {1: [1, 2, 7], 2: [2, 1, 6], 3: [7, 6, 1]}  # from A, B, C
net.c = {(i, j): c for i in net.N for j, c in zip(net.F, unit_costs[i])}

# %% [markdown]
# Sites A and B stand in towns 1 and 2, which are neighbours. Site C stands in the small town 3, over a mountain pass. A unit that crosses the pass costs 6 or 7, which is more than the penalty of 5. Remember that: in the third chapter it starts a quarrel.
#
# Throughout these chapters no number in the data is negative, and every site can reach every customer.
#
# ## Shipping from the depots that work
#
# Start with the last decision. Suppose that we know which sites work, and write $a_j = 1$ if site $j$ does and $a_j = 0$ if not. We choose the shipments $x_{ij} \ge 0$ and the unmet demands $u_i \ge 0$. Together they are an {term}`allocation`.
#
# A site ships no more than its capacity, and nothing at all unless it works:
#
# $$
# \sum_i x_{ij} \le K_j a_j \quad \forall j. \tag{1c}
# $$
#
# Each unit of demand is either delivered or counted as unmet:
#
# $$
# \sum_j x_{ij} + u_i = d_i \quad \forall i. \tag{1d}
# $$
#
# The allocation costs
#
# $$
# g(x,u) = \sum_{ij} c_{ij} x_{ij} + \sum_i \rho_i u_i.
# $$
#
# A constraint is also called a *row*, after its place in the LP's matrix. Every model in these four chapters contains these rows, often several times over. So we write them once, as a function that adds them to a Pyomo model, or to a *block*, which is a named part of a model.
#
# If Pyomo is new to you, three things will see you through. `pyo.Var` makes one variable for each combination of the indices that you give it. Arithmetic on variables builds a formula and not a number, and comparing two formulas makes a row. And a variable or a list of rows joins the model when you assign it to an attribute, such as `b.x`.
#
# The function writes (1c) as "the spare capacity is not negative". The slice `b.x[:, j]` runs over all the shipments from site `j`.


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
# We also need a solver, and we use HiGHS. By default it stops a MIP slightly short of a proof, so we ask for a {term}`gap` of zero between its answer and its bound. We also insist on an optimal answer, because the numbers in a model that failed to solve mean nothing. The other two helpers turn a list of sites into a vector of zeros and ones, and back.


# %%
def solve(m):
    results = pyo.SolverFactory("highs").solve(m, options={"mip_rel_gap": 0})
    pyo.assert_optimal_termination(results)
    return round(pyo.value(m.objective), 4)  # drop the solver's noise


def indicator(net, sites):
    return {j: int(j in sites) for j in net.F}


def chosen(binaries):
    return [j for j in binaries if binaries[j].value > 0.5]


# %% [markdown]
# The cheapest allocation is a linear programme. Its value depends only on the set $S$ of working sites, and we call it $Q(S)$:
#
# $$
# \begin{aligned}
# Q(S) = \min_{x,\, u \ge 0} \;\; & g(x,u) \\
# \text{s.t.} \;\; & \text{(1c), (1d)}.
# \end{aligned}
# $$
#
# This problem is the {term}`recourse`: what can still be done once we know what has happened. Whoever does it is the {term}`operator`, who for now wants just what the designer wants. The problem always has a solution, since shipping nothing and setting $u = d$ is allowed.
#
# Try it by hand for $S = \{A, C\}$. Site A fills town 1 at 1 a unit, and is then empty. Site C serves town 3 at 1 a unit. It has plenty left for town 2, but at 6 a unit the penalty is cheaper. The cost is $6 + 2 + 6 \times 5 = 38$.


# %%
def recourse(net, working):
    m = pyo.ConcreteModel()
    add_allocation(m, net, indicator(net, working))
    m.objective = pyo.Objective(expr=m.cost)
    return solve(m)


print(f"With A and C working, Q = {recourse(net, ['A', 'C']):g}")

# %% [markdown]
# ## Choosing the sites
#
# Now let the model choose. The binary $y_j$ is 1 if site $j$ opens, and the vector $y$ is the {term}`design`. If nothing ever fails, a site works exactly when it is open, so $a = y$:
#
# $$
# \begin{aligned}
# \min_{y,\, x,\, u} \;\; & \sum_j f_j y_j + g(x,u) \\
# \text{s.t.} \;\; & \text{(1c), (1d) with } a = y.
# \end{aligned}
# $$
#
# This is the classic *capacitated facility location problem*. Row (1c) is linear in $a$, so `add_allocation` accepts variables as readily as numbers.

# %%
m = pyo.ConcreteModel()
m.y = pyo.Var(net.F, domain=pyo.Binary)
add_allocation(m, net, m.y)
fixed = sum(net.f[j] * m.y[j] for j in net.F)
m.objective = pyo.Objective(expr=fixed + m.cost)

calm_cost, calm_design = solve(m), chosen(m.y)
print("Open", *calm_design, f"at a cost of {calm_cost:g}")

# %% [markdown]
# By hand: B and C cost $8 + 5$ to build. B serves towns 1 and 2 for $6 \times 2 + 6 \times 1$, and C serves town 3 for 2. Adding A would save 6 in transport and cost 14, so A stays closed.
#
# ## Why that design is fragile
#
# Fail each of its sites in turn, and ship again as well as we can. The fixed cost of a failed site has been paid all the same.

# %%
paid = sum(net.f[j] for j in calm_design)
for lost in calm_design:
    survivors = [j for j in calm_design if j != lost]
    print(f"If {lost} fails: {paid + recourse(net, survivors):g}")

# %%
valley = book.as_instance(net)  # so that the package can draw it
calm = rbo.evaluate(valley, calm_design, gamma=0, model="ro")
flood = rbo.evaluate(valley, calm_design, gamma=1, model="ro")

# %% tags=["remove-input"]
page.figure(
    "fragile",
    book.plot_shipments({"A calm year": calm, "A bad year": flood}),
    None,
    alt="B and C serve all three towns. With B lost, only town 3 is served.",
    caption=f"One flood raises the cost from {calm.total_cost:g} to "
    f"{flood.total_cost:g}, and leaves {flood.unmet:g} units unmet. "
    "Diamonds are sites, green for the capacity in use. Circles show demand, "
    "yellow where it is unmet. Routes show quantity × unit cost.",
)

# %% [markdown]
# This is no accident of our numbers. A backup costs money and does nothing in a calm year, so a model that knows only calm years removes every backup it can. The design is fragile *because* it is optimal for the wrong question.
#
# ## Planning for the worst
#
# Let the binary $s_j$ be 1 if site $j$ fails. The vector $s$ is a {term}`disruption`, or {term}`scenario`. A site now works if it is open and has not failed:
#
# $$
# a_j = y_j (1 - s_j).
# $$
#
# If we knew the probability of each scenario, we could minimise the expected cost. We do not, so we name the scenarios that we want to withstand, and minimise the cost of the worst of them. That is *robust optimisation*, or {term}`RO`.
#
# Guarding against everything would be useless: if all sites may fail together, it never pays to build. So we give the failures a budget, {term}`Γ` (gamma), as {cite:t}`bertsimas2004` did for uncertain coefficients. The *uncertainty set* $\mathcal U$ holds the binary vectors with
#
# $$
# \sum_j s_j \le \Gamma. \tag{1g}
# $$
#
# Write $X(y,s)$ for the allocations that obey (1c) and (1d), and $f^\top y$ for the fixed costs $\sum_j f_j y_j$. The whole problem is
#
# $$
# \min_y \Big[ f^\top y + \max_{s \in \mathcal U} \min_{X(y,s)} g \Big]. \tag{1h}
# $$
#
# Read it from left to right, as moves in a game. The designer builds. An imagined {term}`adversary` sees the sites and picks the failure that hurts most. The operator sees the failure and ships. Each choice may depend on everything to its left.
#
# So the problem has *two stages*. The design $y$ is a {term}`here-and-now` decision, fixed before the flood. The allocation is a {term}`wait-and-see` decision, taken after it.
#
# With $\Gamma = 1$, the valley has eight designs and four scenarios, so we can write the whole game down. Each entry is a fixed cost plus one recourse LP.

# %%
costs = book.cost_table(valley, gamma=1, model="ro")
worst = costs.max(axis=1)  # the adversary's reply to each design
safest = worst.idxmin()

# %% tags=["remove-input"]
page.figure(
    "game",
    book.plot_game(costs),
    costs.rename_axis("open"),
    alt=f"RO's costs, by design and failure, with a frame in row {safest}.",
    caption="The designer picks a row, and the adversary its largest entry "
    f"(shaded). The best row is {safest}, at {worst.min():g} (framed).",
)

# %% [markdown]
# Check the framed entry. All three sites cost $14 + 8 + 5 = 27$. If B fails, A and C are left, and we found $Q = 38$ for them.
#
# The design for calm years, BC, has the smallest entry in the whole table, and yet its worst case is dearer than building nothing. Nor does any single column tell you the answer. Whichever failure you expect, the best reply is to leave that site out, and the adversary then hits another.
#
# ## One MIP for the whole game
#
# A solver accepts one "min", and (1h) has a min, a max and a min. Two steps remove the inner two.
#
# **The maximum becomes constraints.** The largest of several numbers is the smallest $\eta$ that is at least each of them. So we minimise a new variable $\eta$, and require it to cover the total cost in each of the scenarios $s^1, \dots, s^L$.
#
# **The inner minimum becomes variables.** To say "$\eta$ covers the cost of the *cheapest* allocation" is to say "there is *some* allocation whose cost $\eta$ covers". If the cheapest one fits under $\eta$, then some allocation does. If some allocation does, so does the cheapest. And finding values that satisfy constraints is just what a solver does. So scenario $l$ gets its own variables $(x^l, u^l)$:
#
# $$
# \min \; \eta \tag{2a}
# $$
#
# subject to, for $l = 1, \dots, L$,
#
# $$
# \eta \ge f^\top y + g(x^l, u^l), \tag{2b}
# $$
#
# $$
# (x^l, u^l) \in X(y, s^l).
# $$
#
# There is one $y$, because we build before we know the scenario. There are $L$ allocations, because we ship after. Each $s^l$ is data, so $y_j (1 - s^l_j)$ is linear: it is either $y_j$ or 0.
#
# We call this model the {term}`master problem`, because it takes the main decision. The next chapter gives it an assistant. In Pyomo, each scenario is a block.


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
# Give it every member of $\mathcal U$, and it is exactly (1h). Here is the answer for three levels of caution.


# %%
def all_scenarios(net, gamma):
    sizes = range(gamma + 1)
    return [failed for k in sizes for failed in combinations(net.F, k)]


robust = {}
for gamma in (0, 1, 2):
    m = ro_master(net, all_scenarios(net, gamma))
    robust[gamma] = solve(m)
    design = chosen(m.y) or ["nothing"]
    print(f"Γ = {gamma}: open", *design, f"for at most {robust[gamma]:g}")

# %% [markdown]
# At $\Gamma = 1$ the MIP finds the framed entry. Think of that design as insurance, and compare it with the design for calm years.

# %%
premium = costs.loc[safest, "none"] - calm_cost
payout = flood.total_cost - worst[safest]
print(f"A calm year costs {premium:g} more, and the worst year {payout:g} less")

# %% [markdown]
# More caution does not always mean more depots. At $\Gamma = 2$ the adversary can destroy the two useful sites, whatever we do, and we would pay for the sites and for the penalties as well. The model gives up and builds nothing. When a robust model does that, ask whether $\Gamma$ is too large or the penalty too small for what you really believe.
#
# :::{warning}
# Trust the master for $y$ and $\eta$, and not for the shipments. Where (2b) has slack, nothing pushes $(x^l, u^l)$ to be the cheapest allocation. It only has to be cheap enough. To learn what to ship in a scenario, solve its recourse LP.
# :::
#
# ## How fast the list grows
#
# We seem to be done, so why are there three more chapters? Count the scenarios. There are $\binom{|F|}{k}$ ways to fail $k$ sites, so
#
# $$
# |\mathcal U| = \sum_{k=0}^{\Gamma} \binom{|F|}{k},
# $$
#
# and each of them adds $|N| (|F| + 1)$ variables to the MIP.


# %%
def variables(sites, gamma, customers=30):
    scenarios = sum(comb(sites, k) for k in range(gamma + 1))
    return scenarios * customers * (sites + 1)


growth = pd.DataFrame(index=pd.RangeIndex(5, 51, name="sites"))
for gamma in (1, 2, 3, 5):
    growth[f"Γ = {gamma}"] = [variables(n, gamma) for n in growth.index]

# %% tags=["remove-input"]
ax = growth.plot(ax=book.panels()[0], logy=True, color=book.RED, legend=False)
for name, size in growth.loc[50].items():
    ax.text(51, size, name, va="center")
ax.set(xlabel="candidate sites", ylabel="allocation variables", xlim=(5, 58))
page.figure(
    "growth",
    ax,
    growth,
    alt="Four curves, one for each Γ, climb a logarithmic scale of variables.",
    caption="Each further failure multiplies the size of the full master. "
    "The paper's largest case, with 20 sites, 30 customers and Γ = 5, "
    f"needs {variables(20, 5):,} variables.",
)

# %% [markdown]
# But look at the game again. Most of its entries decide nothing. To reject a design we need only one scenario that makes it dear, and one scenario can reject many designs. Drop the failure of C from the list:

# %%
m = ro_master(net, [[], ["A"], ["B"]])
cost = solve(m)
print("Open", *chosen(m.y), f"for at most {cost:g}")

# %% [markdown]
# The answer is the same, and that is the idea of the next chapter. A short list can do the work of the full one, if only we can find out which scenarios belong on it.
#
# ## Confirm it
#
# This book's package solves the same problem by a different method.

# %%
for gamma, yours in robust.items():
    theirs = rbo.solve(valley, gamma, model="ro").total_cost
    print(f"Γ = {gamma}: yours {yours:g}, the package's {theirs:g}")

# %% [markdown]
# ## What to take with you
#
# - A here-and-now decision appears once in the model. A wait-and-see decision appears once for each scenario.
# - "Minimise the worst case" is one variable, $\eta$, and one row for each scenario.
# - An inner minimum can be left to the solver when it pulls the same way as the outer one. The next two chapters are about what to do when it does not.
#
# ## Exercises

# %% [markdown]
# ```{exercise} One entry by hand
# :label: location-by-hand
#
# Open A and B, and let A fail. Without running anything, find the total cost, `entry`, and the unmet demand, `unmet_units`. If B had capacity to spare, above what penalty, `break_even`, would it serve town 3?
# ```

# %% tags=["blank", "remove-cell"]
entry, unmet_units, break_even = ..., ..., ...

# %% [markdown]
# ```{solution-start} location-by-hand
# :class: dropdown
# ```
#
# The fixed costs are $14 + 8$. B has 12 units. Each saves $5 - 1$ in town 2 and $5 - 2$ in town 1, and those two towns take all 12. Town 3 goes without. A spare unit would go there only if the penalty exceeded the unit cost $c_{3B}$.

# %%
entry = 22 + 6 * 1 + 6 * 2 + 2 * 5
unmet_units, break_even = 2, net.c[3, "B"]
print(f"By hand {entry}, by LP {22 + recourse(net, ['B']):g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert entry == 50, "Add both fixed costs, the transport and the penalties."
assert unmet_units == 2, "Compare the capacity of B with the total demand."
assert break_even == 6, "When is a unit worth shipping from B to town 3?"

# %% [markdown]
# ```{exercise} A budget for building
# :label: location-budget
#
# The designer can spend at most 25 on fixed costs. Write that as a constraint, add it to the master for $\Gamma = 1$, and find `budget_design` and `budget_cost`. Check your answer in the table of the game.
# ```

# %% tags=["blank", "remove-cell"]
budgeted = ro_master(net, all_scenarios(net, 1))
# Add your constraint to `budgeted`, and solve it.
budget_cost, budget_design = ..., ...

# %% [markdown]
# ```{solution-start} location-budget
# :class: dropdown
# ```
#
# The row is $\sum_j f_j y_j \le 25$. It concerns the first stage alone, so it appears once and not in each block. It strikes ABC from the table, and the next best row takes over.

# %%
budgeted = ro_master(net, all_scenarios(net, 1))
spent = sum(net.f[j] * budgeted.y[j] for j in net.F)
budgeted.budget = pyo.Constraint(expr=spent <= 25)
budget_cost, budget_design = solve(budgeted), chosen(budgeted.y)
print("Open", *budget_design, f"for at most {budget_cost:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert budget_cost == 68, "The budget limits the fixed costs, not η."
assert list(budget_design) == ["A", "B"], "Read the design with `chosen`."

# %% [markdown]
# ```{exercise} Build a flood wall
# :label: location-protect
#
# A wall around a site costs 10, and a site with a wall cannot fail. Write `wall_master(net)`: the master for $\Gamma = 1$ with a binary $p_j$ for each wall, and still linear. Try it on the valley. Then find the optimal cost, `wall_cost`, in `mine`, a valley whose numbers depend on your `seed`.
# ```

# %%
mine = book.symbols(book.toy("valley", seed))


# %% tags=["blank", "remove-cell"]
def wall_master(net):
    return ...


wall_cost = ...

# %% [markdown]
# ```{solution-start} location-protect
# :class: dropdown
# ```
#
# Only an open site can have a wall, so $p_j \le y_j$. In a scenario that hits site $j$, the site works if it has a wall; in any other, it works if it is open. So $a_j = y_j (1 - s_j) + p_j s_j$, which is linear because $s$ is data.


# %%
def wall_master(net):
    m, scenarios = pyo.ConcreteModel(), all_scenarios(net, 1)
    m.y = pyo.Var(net.F, domain=pyo.Binary)
    m.p = pyo.Var(net.F, domain=pyo.Binary)
    m.if_open = pyo.Constraint(net.F, rule=lambda m, j: m.p[j] <= m.y[j])
    m.eta = pyo.Var()
    m.objective = pyo.Objective(expr=m.eta)
    built = sum(net.f[j] * m.y[j] + 10 * m.p[j] for j in net.F)
    m.scenario = pyo.Block(range(len(scenarios)))
    for b, failed in zip(m.scenario.values(), scenarios):
        a = {j: m.p[j] if j in failed else m.y[j] for j in net.F}
        add_allocation(b, net, a)
        b.covered = pyo.Constraint(expr=m.eta >= built + b.cost)
    return m


# %%
m = wall_master(net)
cost = solve(m)
print("Open", *chosen(m.y), "with a wall at", *chosen(m.p), f"for {cost:g}")

wall_cost = solve(wall_master(mine))
print(f"With seed {seed}, wall_cost = {wall_cost:g}")

# %% [markdown]
# In our valley, one protected depot is far cheaper than three exposed ones.

# %% [markdown]
# ```{solution-end}
# ```


# %% tags=["check", "seeded", "remove-cell"]
def least_with_walls(network):
    totals = []
    for walls in all_scenarios(net, 3):
        rules = {"keep_open": walls, "protected": walls}
        best = rbo.solve(network, 1, model="ro", gap=0, **rules)
        totals.append(best.total_cost + 10 * len(walls))
    return min(totals)


assert wall_master(net) is not ..., "Fill in wall_master."
for network in (valley, valley.replace(capacity=6, penalty=9)):
    found = solve(wall_master(book.symbols(network)))
    assert abs(found - least_with_walls(network)) < 0.01, (
        "A wall must be paid for, and it matters only when its site is hit."
    )
assert wall_cost is not ..., "Fill in wall_cost."
assert abs(wall_cost - least_with_walls(book.toy("valley", seed))) < 0.01, (
    "Your model is right. Solve it for the valley of your own seed."
)

# %% [markdown]
# ```{exercise} If you knew the odds
# :label: location-expected
#
# Suppose that nothing fails with probability 0.85, and that each site is the one to fail with probability 0.05. Change the master so that it minimises the *expected* total cost, and find that cost, `expected_cost`. Which design wins, and why?
# ```

# %% tags=["blank", "remove-cell"]
expected_cost = ...

# %% [markdown]
# ```{solution-start} location-expected
# :class: dropdown
# ```
#
# This is a two-stage *stochastic programme*. The blocks stay as they are, and a weighted sum of their costs replaces $\eta$. We can leave (2b) in place, since it binds nothing once $\eta$ is out of the objective.

# %%
e = ro_master(net, all_scenarios(net, 1))
odds = [0.85, 0.05, 0.05, 0.05]
shipping = sum(p * b.cost for p, b in zip(odds, e.scenario.values()))
e.objective.set_value(sum(net.f[j] * e.y[j] for j in net.F) + shipping)
expected_cost = solve(e)
print("Open", *chosen(e.y), f"at an expected cost of {expected_cost:g}")

# %% [markdown]
# The design for calm years wins. The premium for A is paid every year, and A is needed in one year out of twenty. The robust design is the better one only if floods are likelier than this, or if the designer cannot survive one very bad year.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert expected_cost == 35.5, "Weight each block's cost by its probability."

# %% [markdown]
# ```{exercise} Break it: ship before you know
# :label: location-static
#
# Force all four scenarios of $\Gamma = 1$ to use the same shipments. Predict the result, and then compute the optimal cost, `static_cost`.
# ```

# %% tags=["blank", "remove-cell"]
static_cost = ...

# %% [markdown]
# ```{solution-start} location-static
# :class: dropdown
# ```
#
# Each site fails in some scenario, and there (1c) forbids it to ship. If the shipments are shared, it may then ship in no scenario at all. So nothing is shipped, nothing opens, and every unit pays the penalty.

# %%
rigid = ro_master(net, all_scenarios(net, 1))
rigid.same = pyo.ConstraintList()
for b in rigid.scenario.values():
    if b is not rigid.scenario[0]:
        for route in net.c:
            rigid.same.add(b.x[route] == rigid.scenario[0].x[route])
static_cost = solve(rigid)
print(f"The cost is {static_cost:g}, with {len(chosen(rigid.y))} sites open")

# %% [markdown]
# This is *single-stage* robust optimisation. All the value of a backup lies in being able to reroute, which is why the model needs its second stage {cite:p}`bental2004`.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert static_cost == 70, "Tie every block's x to the first block's x."
