# %% [markdown]
# # Architecture
#
# Data flows one way. The solvers import no files, plots or book code, and `import rbo_flp` loads neither Pyomo, pandas nor matplotlib.

# %% tags=["remove-input"]
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREEN, GREY
from rbo_flp.publish.page import Page

boxes = {
    "io": (0.25, 0.95, "io/  reads files", GREY),
    "recipe": (0.75, 0.95, "datasets.py  draws", GREY),
    "instance": (0.5, 0.8, "Instance", BLUE),
    "ccg": (0.15, 0.63, "ccg/", GREEN),
    "screen": (0.5, 0.63, "screen.py", GREEN),
    "tree": (0.85, 0.63, "branch_cut/", GREEN),
    "search": (
        0.5,
        0.44,
        "search.py, adversary.py, recourse.py\nprove each design's worst case",
        GREEN,
    ),
    "result": (0.5, 0.25, "Result", BLUE),
    "cli": (0.1, 0.25, "cli/", GREY),
    "plots": (0.5, 0.06, "experiments/\nplots/", GREY),
    "book": (0.88, 0.06, "notebooks/\npublish/", GREY),
}
arrows = [
    ("io", "instance"),
    ("recipe", "instance"),
    ("search", "result"),
    ("result", "cli"),
    ("result", "plots"),
    ("plots", "book"),
]
arrows += [
    pair
    for name in ("ccg", "screen", "tree")
    for pair in (("instance", name), (name, "search"))
]
Page("architecture").figure(
    "architecture",
    flowchart(boxes, arrows, 4.4),
    None,
    alt="Files and the recipe make an Instance. Three methods share one worst-case search and make a Result, which feeds the command line, the plots and the book.",
    caption="The methods differ only in how they propose designs and bound the rest.",
)

# %% [markdown]
# ## Where to start reading
#
# | File in `rbo_flp/` | What it holds |
# |---|---|
# | `recourse.py`, `transport.py` | one scenario: (1b) to (1f) as a linear program |
# | `adversary.py` | the worst scenario of one design |
# | `search.py` | the best design, the bound, the clock and Ctrl-C |
# | `ccg/algorithm.py` | Algorithm 1; `master.py` and `subproblem.py` name their rows after the paper's equations |
# | `cuts.py`, `screen.py`, `branch_cut/` | the methods of {doc}`speed` |
# | `methods.py` | `solve` and `evaluate` |
# | `experiments/claims.py` | the definition of each claim |
#
# ## Why the answers can be trusted
#
# - Every reported cost comes from a linear program, for a rounded design and scenario, and is checked against its dual bound in your own units. If that check fails, you get an error and no number.
# - "Exact" means a relative tolerance of $10^{-9}$, or $10^{-7}$ for C&CG. Prices more than about $10^{12}$ apart are refused.
# - The tests compare every method with an integer brute force that shares no code with it, and with the published optima of Beasley's OR-Library.
#
# ## Working on it
#
# `python3 run.py test` runs the quick tests. With `-m slow` it runs the long solves, and with `-m book` it re-executes the notebooks and opens the built book in Chromium, which must be on the `PATH`. The OR-Library files are not included: set `RBO_FLP_ORLIB` to a folder with the `cap*.txt` files and a `capopt.csv` (instance, optimum).
#
# `pip install -c constraints.txt -e ".[dev]"` adds the linters and the benchmark's peers. The scripts in `benchmarks/` write the records in `data/recorded/`.
