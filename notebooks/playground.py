# %% [markdown]
# # Playground
#
# This page solves the paper's two models in your browser, exactly, each time you change something. It needs no installation and no connection.
#
# Three players move in turn:
#
# 1. The *designer* chooses which sites to open, and pays their fixed costs. That choice is the {term}`design`.
# 2. The {term}`adversary` makes at most {term}`Γ` (gamma) of the open sites fail. It picks the {term}`disruption` that costs the designer most. So Γ is the number of simultaneous failures that the design must be ready for.
# 3. The *operator* ships from the sites that are left, up to their capacities. The designer pays for the transport, and a {term}`penalty` ρ (rho) for each unit of demand that is not met.
#
# The models differ only in the third move. Under {term}`RO` the operator minimises the designer's cost, so it does not ship where a route costs more than ρ. Under {term}`RBO` it serves all the demand that it can, whatever that costs. Each map below shows the design whose worst case is cheapest, in that worst case.

# %% tags=["parameters", "hide-input"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # in the figures; None: 0 to 6
method = "auto"  # for the check in Python
time_limit = 20.0  # seconds for each solve of that check
gamma = 1  # where the slider starts

# %% tags=["hide-input"]
from IPython.display import HTML, display

from rbo_flp.book.experiments.case import Case
from rbo_flp.book.live import live
from rbo_flp.book.prose.page import Page, say
from rbo_flp.book.prose.wording import listed

case = Case(facilities, customers, seed, instance, read_options, penalty)
network = case.instance
say(case.introduction())

# %% tags=["remove-input"]
display(HTML(live(network, gamma, gammas, seed)))

# %% [markdown]
# ## What to try
#
# A {term}`draw` is one random network made by the paper's recipe; its number is the `seed` of {func}`rbo_flp.paper_instance`. *Served* is the {term}`service` in the worst case, and {term}`utilisation` is the share of an open site's capacity that is used, on average. The penalty slider sets one ρ for all customers; the sliders for capacity and fixed cost multiply each site's own.
#
# - **Raise Γ.** Neither cost can fall, because the adversary only gains choices. Watch for the point at which a model gives up and opens nothing. Which does so first?
# - **Move the penalty from end to end.** When every route costs more than ρ, nothing opens. When none does, and no route is missing, the two models cost the same. In between, look for dotted shipments: they cost the designer more than the penalty that they save. {doc}`propositions` explains both ends, and Fig. 10 shows what lies between.
# - **Raise the capacity.** Spare room can stand in for a failed site. It also lets RBO's operator reach more distant customers. Can more capacity make RBO *dearer*?
# - **Raise the fixed cost** until a site closes. Is it the one that shipped least?
# - **Drag a site** away from all the customers, and then next to the largest one. Does it become the adversary's target?
# - **Press *Next draw*** a few times. The paper's figures come from one network, and {doc}`study` counts how often their patterns recur.
# - **Play the designer.** Beat your first guess, then keep the design and change the operator.
#
# The page's address holds all your settings, so *Copy link* shares exactly what you see. *Save network* gives a workbook with the tables of facilities, customers and costs as they are on screen, sliders and moved sites included. `rbo-flp solve network.xlsx --gamma 1` solves it again.
#
# ## How it works
#
# With $|F|$ sites there are $2^{|F|}$ sets of survivors: 64 for six sites, and 1,024 for ten. The page finds the second-stage cost of every one. It starts with all sites working and fails them one at a time, placing only the displaced demand again, along shortest paths. A design's worst case is then the dearest of its subsets that lack at most Γ sites. The solver is one file, `book/_static/solver.js`. It also runs under Node, and its first lines show how.
#
# Each further site doubles the work, so the page stops at 20 sites, where it is slow, and at 2,000 customers (fewer above ten sites). The methods of {doc}`speed` go much further.
#
# Ties are settled in fixed ways. Of equally cheap allocations, the one that serves most counts. Of equally bad disruptions, the page shows one with the fewest failures. Where designs or disruptions tie, the Python package may name another of the same cost.
#
# Here is the package's answer for this notebook's network. Press *Reset* to compare it with the page's.

# %%
import rbo_flp as rbo

check = rbo.sweep(network, [gamma], method=method, time_limit=time_limit)

# %% tags=["remove-input"]
Page("playground").table(
    "check",
    check[["model", "open", "disrupted", "total_cost", "served", "status"]]
    .assign(model=check.model.str.upper())
    .rename(columns={"disrupted": "failed", "total_cost": "total cost"}),
    f"Both models at Γ = {gamma}, solved in Python.",
)

# %% [markdown]
# ## Exercises
#
# Both use draw 27 with 6 sites and 40 customers, at Γ = 1.

# %%
draw = rbo.paper_instance(6, 40, seed=27)

# %% [markdown]
# ```{exercise} Agreement comes early
# :label: playground-agree
#
# The two models must cost the same once no route costs more than ρ. Use the slider to find a penalty `rho` at which they open sites and cost the same, although some routes still cost more. Why can that happen?
# ```

# %% tags=["blank", "remove-cell"]
rho = ...

# %% [markdown]
# ```{solution-start} playground-agree
# :class: dropdown
# ```
#
# A dear route matters only if RBO's operator is driven to use it. The very dearest routes join opposite ends of the map, and the worst case can do without them. This loop does what the slider does: it lowers ρ for as long as the models agree.


# %%
def agree(rho):
    variant = draw.replace(penalty=rho)
    ro, bilevel = (rbo.solve(variant, 1, model=m) for m in ("ro", "rbo"))
    return bilevel.total_cost - ro.total_cost < 1e-6


rho = int(draw.cost.max()) + 1
while agree(rho - 1):
    rho -= 1
say(
    f"They agree at every whole ρ from {rho} up. At ρ = {rho}, "
    f"{(draw.cost > rho).sum()} of the {draw.cost.size} routes cost more."
)

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
assert isinstance(rho, int | float), "Set rho to a number."
assert rho < draw.cost.max(), "At this penalty no route costs more than rho."
both = rbo.sweep(draw, [1], penalties=[rho])
assert both.n_open.all(), "At this penalty a model opens nothing."
assert both.total_cost.max() - both.total_cost.min() < 1e-6, "The costs differ."

# %% [markdown]
# ```{exercise} An adversary that does nothing
# :label: playground-idle
#
# Press *Reset*. In the game, with the RBO operator, find a design at which the adversary fails nothing although it may, and read its reason. Then write code that finds a largest such design, and call the list of its sites' names `spared`. You will need {func}`rbo_flp.evaluate`, whose result lists the failed sites as `disrupted`. Would you build that design?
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
designs = [d for size in range(1, 7) for d in combinations(sites, size)]
results = [rbo.evaluate(draw, design, gamma=1) for design in designs]
idle = [result for result in results if not result.disrupted]
spared = list(idle[-1].open)
say(
    f"The adversary spares {len(idle)} of the {len(designs)} designs that open "
    f"a site. A largest one opens {listed(spared)}, and costs "
    f"{idle[-1].total_cost:,.0f}. Opening nothing costs "
    f"{rbo.evaluate(draw, [], gamma=1).total_cost:,.0f}."
)

# %% [markdown]
# The adversary spares a design only if losing any one of its sites would not raise the cost. Here that is because the operator ships at a loss, and a failure would stop some of it. Being left alone is no sign of a good design.
#
# ```{solution-end}
# ```

# %% tags=["check", "remove-cell"]
from itertools import combinations

assert isinstance(spared, list | tuple), "Set spared to a list of site names."
failed = rbo.evaluate(draw, spared, gamma=1).disrupted
assert not failed, f"The adversary fails {failed[0]}."
for size in range(len(set(spared)) + 1, 7):
    for larger in combinations(draw.facility_ids, size):
        failed = rbo.evaluate(draw, larger, gamma=1).disrupted
        assert failed, f"The adversary also spares a design with {size} sites."
