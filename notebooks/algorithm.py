# %% [markdown]
# # Reading and running the paper's algorithm
#
# There are too many disruptions for one model, but only a few of them matter. Column-and-constraint generation, or {term}`C&CG`, finds those few, one at a time {cite:p}`zeng2013`. Section 4 of the paper adapts it to a bilevel second stage.
#
# You can {doc}`derive that method and code it from nothing <build_algorithm>`. Here we match the paper's names to the pieces, say what its three propositions promise, and run the algorithm at full size.

# %%
import pandas as pd
import pyomo.environ as pyo

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.ccg import build_master, build_subproblem

# %% tags=["parameters"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gamma = 2
method = "ccg-ddu"  # or "ccg"
formulation = "compact"  # or "kkt"
time_limit = 20.0  # seconds

# %% tags=["remove-input"]
page = book.Page("algorithm")

# %% [markdown]
# ## The loop
#
# The {term}`master problem` chooses a design against a short list of scenarios. Its adversary is too weak, so its value is a lower bound, LB. The {term}`subproblem` lets the true adversary attack that design. That gives a real design's real cost, which is an upper bound, UB, and a scenario for the list.

# %% tags=["remove-input"]
boxes = {
    "start": (0.4, 0.93, "Step 1. Start with no failure", book.GREY),
    "MP": (0.4, 0.68, "Step 2. Master: a design,\nand LB", book.GREEN),
    "SP": (0.4, 0.39, "Step 3. Subproblem: its\nworst case, and UB", "black"),
    "test": (0.4, 0.08, "Step 4. Gap ≤ ε?", book.GREY),
    "stop": (0.07, 0.08, "Stop", book.GREY),
    "add": (0.9, 0.08, "Add the\nscenario", book.BLUE),
    "grow": (0.9, 0.68, "A larger\nmaster", book.BLUE),
}
arrows = [("start", "MP"), ("MP", "SP"), ("SP", "test")]
arrows += [("test", "stop", "yes"), ("test", "add", "no")]
arrows += [("add", "grow"), ("grow", "MP")]
page.figure(
    "fig4",
    book.plot_flowchart(boxes, arrows, 3.6),
    None,
    alt="A loop from master to subproblem to gap test, and back to the master.",
    caption="**In place of Fig. 4.** The master proposes a design, and the "
    "subproblem finds what it overlooked. The paper stops at ε = 0.1%.",
)

# %% [markdown]
# The paper names three algorithms, and all are this loop. **Basic C&CG** solves RO. **C&CG-BO** {cite:p}`xu2023` solves RBO, with a bilevel master and subproblem. **C&CG-BO-DDU**, the paper's own, adds one family of rows to the subproblem. In the package, the first two are `method="ccg"`, with `model="ro"` or `"rbo"`, and the third is `method="ccg-ddu"`.
#
# ## A key to section 4
#
# The paper gives each rewriting of the two models a name. Its appendices were not available to us, so the derivations linked here are our reconstruction, {term}`big-M` values included.
#
# | In the paper | What it is | Built in |
# |---|---|---|
# | Appendix A | the master and subproblem of RO | {doc}`the adversary <build_adversary>` |
# | MP, (2a) to (2c) | the master, with an operator in each scenario | {ref}`the master <mp-mip>` |
# | MP-MIP, Appendix B.1 | MP, with each operator replaced by its {term}`KKT conditions` | {ref}`the master <mp-mip>`, and {ref}`its big-M values <follower-big-m>` |
# | SP-1, (3a) and (3b) | the subproblem, with three levels | {ref}`why it is hard <hard-subproblem>` |
# | SP-BO, (4a) to (4e), Appendix C | SP-1, reduced to two levels | {ref}`level reduction <level-reduction>` |
# | SP-MIP, Appendix B.2 | SP-BO, with its inner LP replaced by KKT conditions | {ref}`the subproblem <sp-mip>`, and {ref}`its big-M values <subproblem-big-m>` |
# | SP-2, (4f) | SP-1, where only open sites can fail | {ref}`DDU <ddu-step>` |
#
# ## What the propositions promise
#
# :::{admonition} Proposition 5
# SP-1 and SP-BO have the same value.
# :::
#
# This {term}`level reduction`, from {cite:t}`zeng2020`, is what lets a solver take the subproblem at all ({ref}`proof <level-reduction>`). It promises a correct model and not an easy one. SP-MIP still has a binary for every route, and big-M rows give a solver weak bounds to work with.
#
# :::{admonition} Proposition 6
# Algorithm 1 stops after finitely many iterations, with a design that is optimal within its gap.
# :::
#
# Each iteration but the last adds a scenario that is new ({ref}`proof <ccg-ends>`). So the proof allows as many iterations as there are scenarios. That far fewer are needed is an observation, and not a theorem. And "within its gap" means that the design's *cost* is within 0.1% of the best, but its *sites* may be quite different.
#
# :::{admonition} Proposition 7
# SP-2 searches a subset of the disruptions that SP-1 does, and has the same value.
# :::
#
# The rows $s_j \le y_j$ are what the paper calls decision-dependent uncertainty, or {term}`DDU` {cite:p}`zeng2022`. They lose nothing provided that a scenario is still allowed once its closed sites are spared ({ref}`proof <ddu-step>`). That holds for the paper's budget of failures. Where sites fail together it need not, and the rows can {ref}`certify a wrong answer <table3-river>`.
#
# The proposition says nothing about time. That DDU makes the algorithm faster is the paper's experimental claim, and {doc}`we test it <table3>`.
#
# ## The package's models
#
# The package builds both models as ordinary Pyomo objects, which you can print, change or hand to another solver. Their components are named after the paper's equations. Here is Algorithm 1 with them, on the three sites of {doc}`the model's chapter <model>`. The function `book.optimum` solves a model with HiGHS, and returns its value.


# %%
def chosen(binaries):
    return tuple(j for j, v in binaries.items() if (v.value or 0) > 0.5)


small = book.toy("three_sites")
scenarios, upper, trace = [()], float("inf"), []  # Step 1
while True:
    master = build_master(small, scenarios, formulation="kkt")
    lower, design = book.optimum(master), chosen(master.y)  # Step 2
    subproblem = build_subproblem(small, design, gamma=1, formulation="kkt")
    upper = min(upper, book.optimum(subproblem))  # Step 3
    trace.append((len(scenarios), design, lower, chosen(subproblem.s), upper))
    if upper - lower <= 0.001 * upper:  # Step 4
        break
    scenarios.append(chosen(subproblem.s))

# %% tags=["remove-input"]
columns = ["Iteration", "Design", "Lower bound", "Worst failure", "Upper bound"]
page.table(
    "trace",
    pd.DataFrame(trace, columns=columns),
    f"The bounds meet at {upper:g}, in iteration {len(trace)}.",
    "{:g}",
)

# %% [markdown]
# Read down the table as a dialogue. Each design answers the failures in the rows above it, and each failure answers the design beside it.
#
# `formulation="kkt"` is our reconstruction of the paper's two models. The default, `"compact"`, uses {ref}`two facts about this operator <compact-forms>` to say the same with far fewer binaries. The answers are the same, and the times are not. The compact models also take {doc}`other linear operators, and sites that fail together <operators>`.
#
# ## What changes outside the classroom
#
# The proofs assume exact arithmetic, and a solver has tolerances. With demands in thousands and penalties in millions, {ref}`a binary that is almost zero <follower-big-m>` can let real quantities through, even when every big-M is valid. So `solve` does more than the loop above:
#
# - It rescales each model before the solver sees it.
# - It treats each MIP's answer as a proposal. The cost that it reports is computed again from the design, with no big-M.
# - If time runs out, it returns the best design so far, with its bound, and does not call it optimal.
#
# ## At the paper's size
#
# Now let `solve` run the loop on a {term}`draw`, a random network {doc}`like the paper's <data>`, which `book.Case` makes from this chapter's parameters.

# %%
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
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
ax = book.panels()[0]
for share in (0.99, 1.01):  # so that a closed gap is not magnified
    ax.update_datalim([(1, share * result.total_cost)])
ax.plot(history.upper_bound, "kv-", label="upper bound")
ax.plot(history.lower_bound, "^--", color=book.GREEN, label="lower bound")
ax.set(xlabel="iteration", ylabel="total cost (money)")
ax.locator_params(axis="x", integer=True, min_n_ticks=1)
ax.legend(frameon=False)
page.figure(
    "convergence",
    ax,
    history,
    alt="The lower and upper bounds on the total cost, iteration by iteration.",
    caption=f"On {case.name}, at Γ = {gamma}, the gap is {result.gap:.2%} "
    f"after {book.counted(len(history), 'iteration')}.",
)

# %% [markdown]
# The upper line is what you can already have, and the lower line is the best that you could still hope for. Once the upper line stops falling, further iterations only supply the proof. If the distance between them is smaller than the error in your data, there is little to gain by waiting.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Count the binaries
# :label: algorithm-binaries
#
# How many binaries does one scenario without failures add to MP-MIP? Write the formula as a function, `binaries(sites, customers)`, and test it against `build_master`.
# ```


# %% tags=["blank", "remove-cell"]
def binaries(sites, customers):
    return ...


# %% [markdown]
# ```{solution-start} algorithm-binaries
# :class: dropdown
# ```
#
# There is one for each complementary pair, and so one for each shipment, each unmet demand and each site's spare capacity.


# %%
def binaries(sites, customers):
    return customers * sites + customers + sites


print(f"By the formula: {binaries(6, 40)}")
for name in ("kkt", "compact"):
    built = build_master(rbo.paper_instance(6, 40), formulation=name)
    variables = built.scenario[0].component_data_objects(pyo.Var)
    print(f"In the {name} master: {sum(v.is_binary() for v in variables)}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
for size in ((2, 3), (4, 7)):
    trial = build_master(rbo.paper_instance(*size), formulation="kkt")
    variables = trial.scenario[0].component_data_objects(pyo.Var)
    assert binaries(*size) == sum(v.is_binary() for v in variables), (
        f"It is wrong for {size}. How many kinds of pair are there?"
    )

# %% [markdown]
# ```{exercise} Add a rule of your own
# :label: algorithm-rule
#
# Sites A and C of `small` would compete for the same staff, so at most one of them can open. Add that row to the master, run the loop at $\Gamma = 1$, and find `ruled_cost`. Does the subproblem need the row too?
# ```

# %% tags=["blank", "remove-cell"]
ruled_cost = ...

# %% [markdown]
# ```{solution-start} algorithm-rule
# :class: dropdown
# ```
#
# It does not. The subproblem judges the design that it is given, and the master never proposes a forbidden one.

# %%
known, ruled_cost, bound = [()], float("inf"), 0
while bound < ruled_cost - 1e-6:
    mp = build_master(small, known)
    mp.staff = pyo.Constraint(expr=mp.y["A"] + mp.y["C"] <= 1)
    bound = book.optimum(mp)
    sp = build_subproblem(small, chosen(mp.y), gamma=1)
    ruled_cost = min(ruled_cost, book.optimum(sp))
    known.append(chosen(sp.s))
print(f"With the rule, the best design costs {ruled_cost:g}")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ruled_cost is not ..., "Fill in ruled_cost."
allowed = [[], ["A"], ["B"], ["C"], ["A", "B"], ["B", "C"]]
least = min(rbo.evaluate(small, y, 1).total_cost for y in allowed)
assert abs(ruled_cost - least) < 1e-4, "Add the row to each new master."

# %% [markdown]
# ```{exercise} Break it: guess a big-M
# :label: algorithm-big-m
#
# `build_subproblem` takes `big_m`, a bound on the prices of capacity to use in place of the proven one. Open all three sites of `small`, at $\Gamma = 2$ with `formulation="kkt"`. Find the worst-case cost with the proven bound, `true_worst`, and with a guess of 3, `false_worst`. Why is the error always in the same direction?
# ```

# %% tags=["blank", "remove-cell"]
true_worst, false_worst = ..., ...

# %% [markdown]
# ```{solution-start} algorithm-big-m
# :class: dropdown
# ```

# %%
settings = {"open": ["A", "B", "C"], "gamma": 2, "formulation": "kkt"}
true_worst = book.optimum(build_subproblem(small, **settings))
false_worst = book.optimum(build_subproblem(small, **settings, big_m=3))
print(f"Proven bound: {true_worst:g}. Guess: {false_worst:g}")

# %% [markdown]
# A smaller bound only removes solutions, and the subproblem maximises, so its value can only fall. Worse, the scenarios that it removes are those in which capacity is precious, which are the very ones that we were looking for. The design looks safer than it is, and the solver reports an optimum.

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert ... not in (true_worst, false_worst), "Fill in both costs."
exact = rbo.evaluate(small, ["A", "B", "C"], 2).total_cost
assert abs(true_worst - exact) < 1e-4, "Leave big_m out for the true cost."
guess = build_subproblem(small, ["A", "B", "C"], 2, formulation="kkt", big_m=3)
assert abs(false_worst - book.optimum(guess)) < 1e-4, (
    "Pass both the guess and the formulation for the false one."
)
