# %% [markdown]
# # The algorithm
#
# There are too many disruptions to put them all in one model, but only a few of them matter. Column-and-constraint generation, or {term}`C&CG`, finds those few, one at a time {cite:p}`zeng2013`. Section 4 of the paper adapts it to a bilevel second stage.
#
# {doc}`Build it yourself <build_algorithm>` derives that method and codes it from nothing. This chapter is for reading the paper, and for running its algorithm at full size. It matches the paper's names to the pieces, says what its three propositions promise, and shows how to read a run.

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
from rbo_flp.plots.curves import convergence
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREEN, GREY
from rbo_flp.publish.page import Page, say

page = Page("algorithm")

# %%
import pyomo.environ as pyo
import rbo_flp as rbo
from rbo_flp.ccg import build_master, build_subproblem
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.toys import optimum, three_sites

# %% [markdown]
# ## The loop
#
# The {term}`master problem` chooses a design against a short list of scenarios. Its adversary is too weak, so its value is a lower bound. The {term}`subproblem` lets the true adversary attack that design. That gives a real design's real cost, which is an upper bound, and a scenario for the list.

# %% tags=["remove-input"]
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
    caption="**In place of Fig. 4.** The master proposes a design, and the subproblem finds what it overlooked. The paper stops at a gap of ε = 0.1%.",
)

# %% [markdown]
# The paper names three algorithms, and all are this loop. **Basic C&CG** solves RO. **C&CG-BO** {cite:p}`xu2023` solves RBO, with a bilevel master and subproblem. **C&CG-BO-DDU**, the paper's own, adds one family of rows to the subproblem. In the package, the first two are `method="ccg"`, with `model="ro"` or `"rbo"`, and the third is `method="ccg-ddu"`.
#
# ## A key to section 4
#
# The paper writes MP for the master and SP for the subproblem, and gives each rewriting a name of its own. Its appendices were not available to us, so the derivations linked here are ours, and so are their {term}`big-M` values.
#
# | In the paper | What it is | Built in |
# |---|---|---|
# | Appendix A | the master and subproblem of RO | {doc}`the adversary <build_adversary>` |
# | MP, (2a) to (2c) | the master, with a follower in each scenario | {ref}`the master <mp-mip>` |
# | MP-MIP, Appendix B.1 | MP, with each follower replaced by its {term}`KKT conditions` | {ref}`the master <mp-mip>`, and {ref}`its big-M values <follower-big-m>` |
# | SP-1, (3) | the subproblem, with three levels | {ref}`why it is hard <hard-subproblem>` |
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
# Each iteration but the last adds a scenario that is new ({ref}`proof <ccg-ends>`). So the proof allows as many iterations as there are scenarios. That far fewer are needed is an observation, and not a theorem. Notice also "within its gap": the design's *cost* is within 0.1% of the best, but its *sites* may be quite different.
#
# :::{admonition} Proposition 7
# SP-2 searches a subset of the disruptions that SP-1 does, and has the same value.
# :::
#
# Failing a closed site changes nothing, so the rows $s_j \le y_j$ lose nothing ({ref}`proof <ddu-step>`). The paper calls them decision-dependent uncertainty, or {term}`DDU` {cite:p}`zeng2022`. The proposition says nothing about time. That DDU makes the algorithm faster is the paper's experimental claim, and {doc}`we test it <table3>`.
#
# ## The package's models
#
# The package builds both models as ordinary Pyomo objects, which you can print, change or hand to another solver. Their components are named after the paper's equations. Here is Algorithm 1 with them, on the three sites of {doc}`the model's chapter <model>`. The function `optimum` solves a model with HiGHS, and returns its value.


# %%
def chosen(binaries):
    return tuple(j for j, v in binaries.items() if (v.value or 0) > 0.5)


small = three_sites()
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
# Read down the table as a dialogue. Each design answers the failures in the rows above it, and each failure answers the design beside it.
#
# `formulation="kkt"` is the paper's way to write the two models. The default, `"compact"`, uses {ref}`two facts about this follower <compact-forms>` to say the same with far fewer binaries. The answers are the same, and the times are not.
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
# Now let `solve` run the loop on a {term}`draw`, a random network like the paper's. {doc}`The next chapter <data>` says how it is made. `Case` turns this chapter's parameters into that network.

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
    + ("." if result.status == "optimal" else ", when the run stops."),
)
found = (history.upper_bound > result.total_cost * (1 + 1e-9)).sum() + 1
if found <= len(history):
    say(
        f"The upper bound reaches its final value in iteration {found} of {len(history)}. "
        + (
            "The iterations after that find nothing better. They serve only to raise the lower bound, which is the proof."
            if found < len(history)
            else "So here the last iteration was needed for the design itself, and not only for the proof."
        )
    )

# %% [markdown]
# Read such a plot from both sides. The upper line is what you can already have, and the lower line is the best that you could still hope for. If the distance between them is smaller than the error in your data, there is little to gain by waiting.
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
    block = build_master(rbo.paper_instance(*size), formulation="kkt").scenario[
        0
    ]
    count = sum(v.is_binary() for v in block.component_data_objects(pyo.Var))
    assert binaries(*size) == count, f"At {size} there are {count} binaries."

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
# It does not. The subproblem judges one given design, and the master will never give it a forbidden one.

# %%
known, ruled_cost, bound = [()], float("inf"), 0
while bound < ruled_cost - 1e-6:
    mp = build_master(small, known)
    mp.staff = pyo.Constraint(expr=mp.y["A"] + mp.y["C"] <= 1)
    bound = optimum(mp)
    sp = build_subproblem(small, chosen(mp.y), gamma=1)
    ruled_cost = min(ruled_cost, optimum(sp))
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
true_worst = optimum(build_subproblem(small, **settings))
false_worst = optimum(build_subproblem(small, **settings, big_m=3))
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
assert false_worst < exact - 1, "Pass big_m=3 for the false one."
