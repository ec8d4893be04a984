# %% [markdown]
# # Robust bilevel facility location
#
# Where should you open depots, when some may fail, and the people who run them care about service and not about cost? This book reproduces a paper that asks this question, and teaches you to build its method. Three things come out of it.

# %% tags=["parameters", "remove-cell"]
facilities = 6
customers = 40
seed = 27
instance = None  # the path of your own network, in place of a draw
read_options = {}  # for read_instance, such as {"cost_per_km": 0.05}
penalty = None  # one ρ for all customers; None keeps the instance's own
gammas = None  # None: 0 to 6, or as many as suit the instance
method = "auto"
time_limit = 20.0  # seconds for each solve

# %% tags=["remove-input"]
import pandas as pd
import rbo_flp as rbo
from rbo_flp.experiments import scoreboard, shares, table3
from rbo_flp.experiments.case import Case
from rbo_flp.experiments.claims import lead
from rbo_flp.experiments.comparison import compare
from rbo_flp.experiments.study import recorded
from rbo_flp.experiments.wording import by_sign, percent
from rbo_flp.plots import plot_network, style
from rbo_flp.plots.network import height
from rbo_flp.publish.page import Page, say

page = Page("index")
study = recorded()[0]["6x40"]
own = study.query("percentile < 0 and ro_open + rbo_open > 0")
more = shares.outcomes(own, "gamma").rbo
seconds = table3.screen_runs().seconds
say(
    f"1. **Ignoring how the depots will be run is expensive.** Suppose that their staff deliver all they can, but you plan as if they would skip the deliveries that lose money. On {study.seed.nunique():,} random networks like the paper's, with up to two failures, that mistake typically adds **{shares.regret(study)[2].median():.0%}** to the cost.\n"
    f"2. **Staff who put service first do not ensure more service.** A planner who foresees their costly deliveries builds fewer depots. Customers get more than they would from cost-minded staff in **{percent(more[0])}** of those networks when nothing fails, and in only **{percent(more[3])}** when three depots may fail. The paper's one network is among the cases where they get more.\n"
    f"3. **Problems of the paper's size can be solved while you wait.** The paper reports up to three days for one with 20 possible depots. By {{doc}}`using more of the problem's structure <speed>`, we solve {len(seconds)} problems of its sizes exactly in **{seconds.sum():.2g} seconds** in all, on other data and another computer."
)

# %% [markdown]
# The paper is *Two-stage robust bilevel optimization model for facility location considering operational service level under disruption risk*, by Haitao Hu, Jing Li, Jiafu Tang and Bo Zeng. This is an **independent reproduction**, and its authors had no part in it.
#
# ## Where to start
#
# - **To learn the method,** start with {doc}`Build it yourself <build_location>`. In four chapters you write every model on the page, from plain facility location to the paper's algorithm. You need linear programming and a little integer programming.
# - **To get a feel for it,** open {doc}`the live page <playground>`. Drag a depot or move a slider, and the network is solved again in your browser, with nothing to install.
# - **To plan a real network,** go to {doc}`your own network <own_network>`. It takes you from a spreadsheet to a decision.
# - **To check the paper,** read from {doc}`the model <model>` onwards, or skip to {doc}`the conclusions <conclusions>`. Every chapter is a notebook that you can {doc}`re-run with other parameters <../book/rerun>`.
# - **To teach from it,** see {doc}`the page for instructors <../book/instructors>`. The exercises have solutions, and come as assignments too.
#
# ## The problem in one picture
#
# A **designer** chooses which sites to open. Then up to **Γ** (gamma) of them fail, in the way that costs the most. Then goods are shipped from the sites that still work. The designer pays for the sites, for the shipping, and a **penalty** for each unit of demand that goes unmet.
#
# The paper compares two models, which differ only in who does the shipping.
#
# - In **{term}`RO`** (robust optimisation) the designer does, and skips any delivery that costs more than the penalty.
# - In **{term}`RBO`** (robust bilevel optimisation) an **operator** does, and serves all the demand that it can. The designer must foresee that.

# %% tags=["remove-input"]
case = Case(facilities, customers, seed, instance, read_options, penalty)
options = {"method": method, "time_limit": time_limit}
pair = [
    rbo.solve(case.instance, 2, model=model, gap=0, **options)
    for model in ("ro", "rbo")
]
axes = style.panels(2, height=2 * height(case.instance))
for result, ax in zip(pair, axes):
    plot_network(result, ax)
page.figure(
    "problem",
    axes[0],
    pd.concat({r.model: r.flows for r in pair}, names=["model", "row"]),
    alt="The networks of RO and RBO after their worst disruption, with failed sites, shipments and unmet demand.",
    caption=f"Up to two sites fail. Squares are sites, circles are customers, and lines are shipments. Here RO serves {pair[0].served:,.0f} units at a cost of {pair[0].total_cost:,.0f}, and RBO serves {pair[1].served:,.0f} at a cost of {pair[1].total_cost:,.0f}."
    + (
        ""
        if all(r.status == "optimal" for r in pair)
        else " The time limit ran out, so a cheaper choice of sites may exist."
    ),
)
table = compare(case.instance, case.gammas(gammas), **options)
at = table.set_index("gamma")
say(
    "The paper's network is unpublished, but its recipe for making one at random is not. We call each network made by that recipe a **{term}`draw`**, and name it by a number, its *seed*. "
    f"{case.introduction(table)} "
    + by_sign(
        lead(at.rbo_served, at.ro_served),
        "RBO serves more",
        "RO serves more",
        "They serve the same",
    )
)

# %% [markdown]
# ## The scoreboard
#
# Here is every claim that the paper makes, and what became of it. Each link names the claim's place in the paper, and leads to our chapter on it. “Prop.” is one of its propositions, and “insight” one of its lessons for managers.
#
# ### What can be proved
#
# The book proves each of these, and also tests it by computation.


# %% tags=["remove-input"]
def show(name, rows, caption):
    page.markup_table(
        name,
        "<th>The paper says</th><th>We find</th>",
        [row.markup() for row in rows],
        caption,
        pd.DataFrame(rows).drop(columns="bars"),
    )


show(
    "proved",
    scoreboard.proved(study),
    "The proofs, like the paper, let every site reach every customer.",
)

# %% [markdown]
# ### What it says about its algorithm
#
# The paper's Algorithm 1, **{term}`C&CG`** (column-and-constraint generation), takes turns between two steps. A **master problem** proposes which sites to open, and a **subproblem** searches for their worst failures. The paper adds a shortcut, **{term}`DDU`** (decision-dependent uncertainty), which keeps closed sites out of that search.
#
# We time it with HiGHS, a free solver for integer programmes, both as the paper formulates it and in a smaller *compact* formulation of our own.

# %% tags=["remove-input"]
show(
    "algorithm",
    scoreboard.timed(),
    "These come from recorded runs. The paper used another solver.",
)

# %% [markdown]
# ### What it finds about service and cost
#
# The remaining claims come from the paper's one network. We test each on the draws of {doc}`the study <study>`, one Γ at a time. A bar shows the percentage of the draws in which the claim holds. A claim that is rare among our draws may still be true of the paper's network.

# %% tags=["remove-input"]
show(
    "service",
    scoreboard.sampled(study, scoreboard.SERVICE),
    f"Out of {study.seed.nunique():,} draws with 6 sites and 40 customers, less those in which neither model opens a site.",
)

# %% [markdown]
# ### What it finds about the sites

# %% tags=["remove-input"]
show(
    "sites",
    scoreboard.sampled(study, scoreboard.SITES),
    "A site is fuller if it ships a larger share of its capacity. That is compared only where both models open a site, and at a high Γ few draws do.",
)

# %% [markdown]
# ### What it finds when the penalty varies

# %% tags=["remove-input"]
show(
    "penalties",
    scoreboard.sampled(study, scoreboard.PENALTY),
    "A penalty is low or high by comparison with the median cost of shipping one unit. Draws in which the models serve the same amount are left out.",
)

# %% [markdown]
# {doc}`The study <study>` gives the exact tests and their margins of error, and {ref}`a chart of when RBO serves more <study-when>`. The {doc}`glossary <../book/glossary>` defines the terms that the chapters use.
