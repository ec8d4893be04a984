# %% [markdown]
# # Playground

# %% tags=["remove-input"]
from rbo_flp import book

# %% tags=["parameters", "remove-input"]
facilities = 6
customers = 40
seed = book.SEED
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # in the figures; None: 0 to 6
method = "auto"  # for the check in Python
time_limit = 20.0  # seconds for each solve of that check
gamma = 1  # where the slider starts

# %% tags=["remove-input"]
case = book.Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance
book.live_page(network, gamma, gammas, seed)

# %% [markdown]
# ## What you are looking at
#
# Your browser solves the paper's two models exactly, each time you change something. Three players move in turn:
#
# 1. The *designer* chooses which sites to open, and pays their fixed costs. That choice is the {term}`design`.
# 2. The {term}`adversary` makes at most {term}`Γ` (gamma) of the open sites fail. It picks those whose loss costs the designer most.
# 3. The *operator* ships from the sites that are left, up to their capacities. The designer pays for the transport, and a {term}`penalty` ρ (rho) for each unit of demand that is not served.
#
# The models differ only in the third move. Under {term}`RO` the operator minimises the designer's cost, so it does not ship where a route costs more than ρ. Under {term}`RBO` it serves all the demand that it can, whatever that costs.
#
# Each numbered map is a {term}`draw`: a random network of state capitals and made-up towns, by the paper's recipe. Its number is the `seed` of {func}`rbo_flp.paper_instance`, where Town 47 is called `P47`.
#
# ## What to try
#
# - **Play the designer** on a new map. That view hides the optimum. Beat your first guess, then keep the design and change the operator.
# - **Raise Γ.** Neither cost can fall, because the adversary only gains choices. Which model is the first to give up and open nothing?
# - **Move the penalty from end to end.** When every route costs more than ρ, nothing opens. When none does, and no route is missing, the models {doc}`must cost the same <propositions>`. In between, look for dotted shipments, which cost more than the penalty that they save.
# - **Raise the capacity.** Spare room can stand in for a failed site. It also lets RBO's operator reach more distant customers. Can more capacity make RBO *dearer*?
# - **Raise the fixed cost** until a site closes. Is it the one that shipped least?
# - **Drag a site** away from all the customers, and then next to the largest one. Does it become the adversary's target?
# - **Press *Next map*** a few times. The paper's figures come from one network, and we count {doc}`how often their patterns recur <study>`.
#
# *Copy link* shares exactly what you see, so a link from the game opens the game. *Save network* gives a workbook of the network as it is on screen, sliders and moved sites included, which `rbo-flp solve` reads. On a phone, both are under *More*.
#
# ## How it works
#
# With $|F|$ sites there are $2^{|F|}$ sets of survivors, and the page finds the operator's answer to every one. It starts with all sites working and fails them one at a time, placing only the displaced demand again, along shortest paths. A design's worst case is then the dearest of its subsets that lack at most Γ sites. The solver is one file, `book/_static/solver.js`, which also runs under Node.
#
# Each further site doubles the work, so the page stops at 20 sites, where it is slow, and at 2,000 customers (fewer above ten sites). The package has {doc}`methods that go much further <speed>`.
#
# Of equally cheap allocations, the one that serves most counts. Of equally bad disruptions, the page shows one with the fewest failures. Where designs or disruptions tie, the package may name another of the same cost. Here is its answer, folded so as not to spoil the game. Press *Reset* to compare it with the page's.

# %% tags=["hide-output"]
import rbo_flp as rbo

both = rbo.sweep(network, [gamma], method=method, time_limit=time_limit)
book.Page("playground").table(
    "check",
    both[["model", "open", "disrupted", "total_cost", "served", "status"]],
    f"Both models at Γ = {gamma}, on {case.name}.",
    "{:,.0f}",
)

# %% [markdown]
# ## Exercises
#
# Both use this draw, at Γ = 1.

# %%
draw = rbo.paper_instance(6, 40, seed)
print(f"On the page: map no. {seed}, with 6 sites and 40 customers.")

# %% [markdown]
# ```{exercise} When do the models part?
# :label: playground-agree
#
# The two models must cost the same if no route costs more than ρ. Start with such a penalty, and lower it through the whole numbers. Set `rho` to the last one before the costs differ, or to 0 if they never do. How can the models agree while some routes cost more than ρ?
# ```

# %% tags=["blank", "remove-cell"]
rho = ...

# %% [markdown]
# ```{solution-start} playground-agree
# :class: dropdown
# ```
#
# A dear route matters only if RBO's operator is driven to use it. The dearest routes join opposite ends of the map, and the worst case can usually do without them. This loop does what the slider does.


# %%
def agree(rho):
    costs = rbo.sweep(draw, [1], penalties=[rho]).total_cost
    return costs.max() - costs.min() < 1e-6


rho = int(draw.cost.max()) + 1
while rho > 0 and agree(rho - 1):
    rho -= 1
dearer = (draw.cost > rho).sum()
print(f"At ρ = {rho}, {dearer} of the {draw.cost.size} routes cost more.")

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert rho is not ..., "Set `rho` to a whole number."
truth = int(draw.cost.max()) + 1
while truth > 0:
    costs = rbo.sweep(draw, [1], penalties=[truth - 1]).total_cost
    if costs.max() - costs.min() >= 1e-6:
        break
    truth -= 1
assert rho >= truth, "The costs differ at this penalty, or at a higher one."
assert rho == truth, "The costs still agree at a lower whole number."

# %% [markdown]
# ```{exercise} An adversary that does nothing
# :label: playground-idle
#
# In the game, with the draw's own penalty and RBO's operator, look for a design in which the adversary fails nothing although it may. Read its reason. Then write code that finds a largest such design, and set `spared` to the list of its sites, which may be empty. You will need {func}`rbo_flp.evaluate`, whose result lists the failed sites as `disrupted`. Would you build that design?
# ```

# %% tags=["blank", "remove-cell"]
spared = ...

# %% [markdown]
# ```{solution-start} playground-idle
# :class: dropdown
# ```

# %%
from itertools import combinations

sites = draw.facility_ids
designs = [d for size in range(7) for d in combinations(sites, size)]
results = [rbo.evaluate(draw, design, gamma=1) for design in designs]
largest = [result for result in results if not result.disrupted][-1]
spared = list(largest.open)
opened = book.listed(spared, "nothing")
print(f"Opening {opened} costs {largest.total_cost:,.0f}.")
print(f"Opening nothing costs {results[0].total_cost:,.0f}.")

# %% [markdown]
# The adversary spares a design only if losing any one of its sites would not raise the cost. Closing that site would then save its fixed cost, and lose nothing in a year without failures. This happens under RBO because the operator ships at a loss, and a failure stops some of that. Being left alone is no sign of a good design.
#
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
from itertools import combinations

assert isinstance(spared, list | tuple), "Set `spared` to a list of sites."
assert set(spared) <= set(draw.facility_ids), "Use `draw.facility_ids`."
failed = rbo.evaluate(draw, spared, gamma=1).disrupted
assert not failed, "With RBO's operator, the adversary fails one of these."
for size in range(len(set(spared)) + 1, 7):
    for larger in combinations(draw.facility_ids, size):
        failed = rbo.evaluate(draw, larger, gamma=1).disrupted
        assert failed, "The adversary also spares a larger design."
