# %% [markdown]
# # Playground
#
# Both figures work offline, by mouse, touch or keyboard. Every answer was computed when the book was built. Squares are sites (coloured if open), crosses are failures, and lines are shipments. A circle's area is a customer's demand, and its yellow part is unmet.

# %% tags=["parameters", "hide-input"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve
gamma = 1  # where the sliders start

# %% tags=["hide-input"]
import numpy as np
from IPython.display import HTML, display
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.comparison import at_percentile
from rbo_flp.experiments.game import MAX_SITES, Game
from rbo_flp.io.writing import frame_bytes, write_files
from rbo_flp.plots import playground
from rbo_flp.publish.page import Page, say
from rbo_flp.sweeps import solve_each, tabulate

case = Case(facilities, customers, seed, instance, read_options, penalty)
network, levels = case.instance, case.gammas(gammas)
start = int(np.abs(np.array(levels) - gamma).argmin())

variants = [(network.penalty.mean(), "the instance's own", network)]
for percentile in (0, 10, 25, 50, 75, 90, 100):
    variant = at_percentile(network, percentile)
    variants.append((variant.penalty[0], f"percentile {percentile}", variant))
variants.sort(key=lambda variant: variant[0])
results = [
    r
    for *_, v in variants
    for r in solve_each(v, levels, method=method, time_limit=time_limit)
]
write_files(
    Page("playground").folder, {"explorer.csv": frame_bytes(tabulate(results))}
)

# %% tags=["remove-input"]
say(case.introduction())
display(HTML(playground.libraries()))

# %% [markdown]
# ## Explorer
#
# Move the penalty from low to high. See which model builds first, and where the two come to cost the same. Then raise $\Gamma$, and watch who gives up first. The numbers are also in a <a href="outputs/playground/explorer.csv">CSV file</a>.

# %% tags=["remove-input"]
labels = [f"{rho:,.2f} ({name})" for rho, name, _ in variants]
own = next(k for k, variant in enumerate(variants) if variant[2] is network)
display(HTML(playground.explorer(results, labels, (start, own))))

# %% [markdown]
# ## You are the designer
#
# Open sites by ticking them, or by clicking them on the map. The adversary answers with your worst case, and the operator ships. Can you find the optimum?

# %% tags=["remove-input"]
if len(network.facility_ids) <= MAX_SITES:
    display(HTML(playground.designer(Game(network, levels), start)))
else:
    say(
        f"*There is no game for this network.* The page would have to hold the answer for every design, so it allows {MAX_SITES} sites, "
        f"and this network has {len(network.facility_ids)}. Try designs with `rbo-flp evaluate` instead."
    )
