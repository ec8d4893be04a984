# %% [markdown]
# # Architecture
#
# The package is a stack of layers, and each imports only those below it. The rule is in `pyproject.toml`, where `lint-imports` checks it. Only the paper's method uses Pyomo, and no solver reads a file or draws a picture.

# %% tags=["remove-input"]
from rbo_flp.plots.diagrams import flowchart
from rbo_flp.plots.style import BLUE, GREEN, GREY
from rbo_flp.publish.page import Page

boxes = {
    "top": (0.5, 0.96, "cli/   experiments/   publish/\ncommands and the book", GREY),
    "files": (0.5, 0.81, "io/   plots/\nfiles and pictures", GREY),
    "api": (0.5, 0.66, "api.py   sweeps.py   protection.py\nsolve, evaluate, sweep, rank", BLUE),
    "ccg": (0.2, 0.5, "ccg/\nthe paper's method", GREEN),
    "fast": (0.8, 0.5, "fast/\nscreen and branch-cut", GREEN),
    "search": (0.5, 0.34, "search/\nthe best design, the bound, the clock", GREEN),
    "stage": (0.5, 0.19, "second_stage/\none scenario, and a design's worst", GREEN),
    "data": (0.5, 0.04, "results/   problem/\nResult, Instance and the rules", BLUE),
}  # fmt: skip
arrows = [("top", "files"), ("files", "api"), ("api", "ccg"), ("api", "fast")]
arrows += [("ccg", "search"), ("fast", "search")]
arrows += [("search", "stage"), ("stage", "data")]
Page("architecture").figure(
    "architecture",
    flowchart(boxes, arrows, 5.8),
    None,
    alt="The layers from top to bottom: commands and the book, files and pictures, the interface, the paper's method beside the fast ones, the shared search, the second stage, and the data.",
    caption="An arrow means “uses”. The methods differ only in how they propose designs and bound the rest.",
)

# %% [markdown]
# ## Where to start reading
#
# For the paper's method, read {doc}`Build it yourself <build_location>` first, and then the first three rows below. The rest is explained in {doc}`speed`.
#
# | In `rbo_flp/` | What it holds |
# |---|---|
# | `ccg/algorithm.py` | Algorithm 1 |
# | `ccg/master.py`, `subproblem.py`, `blocks.py` | its Pyomo models, with rows named after the paper's equations |
# | `ccg/safeguards.py` | what floating point adds to it; skip this at first |
# | `second_stage/recourse.py`, `paths.py` | one scenario, by shortest paths |
# | `second_stage/adversary.py`, `failures.py` | the worst scenario of one design |
# | `fast/cuts.py`, `screen.py` | bounds from prices, and screening |
# | `fast/branch_cut/tree.py`, `designs/designer.py` | the search tree, and the annealing beside it |
# | `experiments/claims.py` | the definition of each of the paper's claims |
# | `_moved.py` | old module names, for chapters that were downloaded earlier |
#
# The inner loops are plain Python functions, which Numba compiles on first use. It keeps the machine code beside the package, or in your user cache if the package is read-only; `NUMBA_CACHE_DIR` names another place.
#
# ## Why the answers can be trusted
#
# - Whatever the method, the reported cost is that of a whole design in a whole scenario, worked out afresh in your own units.
# - Where rounding could matter, as when costs of $10^{-6}$ meet costs of $10^{12}$, the same code runs again on exact decimals. That is much slower.
# - The reported allocation is checked against its dual bound, to $10^{-7}$ of the total cost. If that fails in exact arithmetic too, you get an error and no number.
# - "Exact" means a relative tolerance of $10^{-9}$, or $10^{-7}$ for C&CG.
# - C&CG takes its lower bound from a MIP solver, and solvers can err. The bound of each master that finishes is checked against the exact costs of the neighbouring designs, which catches some errors but not all. `screen` and `branch-cut` use no MIP solver.
# - The tests compare every method with a brute force in exact arithmetic that shares no code with it, and with the published optima of Beasley's OR-Library.
#
# ## Working on it
#
# `python3 run.py test` runs the quick tests, whose folders mirror the package's. With `-m slow` it runs the long solves, and with `-m book` it re-executes the notebooks and opens the built book in Chromium, which must be on the `PATH`. The live page's solver is tested under Node. The OR-Library files are not included: set `RBO_FLP_ORLIB` to a folder with the `cap*.txt` files and a `capopt.csv` (instance, optimum). `tests/release_1` holds the first release's files and programs, which must keep working.
#
# `pip install -c constraints.txt -e ".[dev]"` adds the linters and the benchmark's peers. The scripts in `benchmarks/` write the records in `data/recorded/`.
