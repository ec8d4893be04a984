# %% [markdown]
# # Architecture
#
# **Start in `rbo_flp/ccg/`.** It holds the paper's method and nothing else, in four files that can be read in an evening with the paper open. Rows are named after its equations.
#
# | In `ccg/` | What it holds |
# |---|---|
# | `algorithm.py` | Algorithm 1, on one screen |
# | `master.py` | the master problem, (2a) to (2c) |
# | `subproblem.py` | the subproblem, (4a) to (4f) |
# | `blocks.py` | the allocation (1c) to (1f), and complementarity, which both use |
#
# The rest makes answers fast and safe, reads planners' files, and builds this book. The folders are layers, and each imports only those below it. The rule is in `pyproject.toml`, where `lint-imports` checks it.

# %% tags=["remove-input"]
from rbo_flp import book

BLUE, GREEN, GREY = book.BLUE, book.GREEN, book.GREY
boxes = {
    "top": (0.5, 0.95, "cli/    book/\ncommands, and the book's needs", GREY),
    "files": (0.5, 0.77, "read/    output/    plots/\nfiles, pictures", GREY),
    "api": (0.5, 0.59, "api.py    sweeps.py    tradeoffs.py\nsolving", BLUE),
    "ccg": (0.24, 0.41, "ccg/\nthe paper's method", GREEN),
    "engine": (0.5, 0.23, "engine/\nfast methods, and safeguards", GREY),
    "data": (0.5, 0.05, "problem/    results/\nquestion and answer", BLUE),
}
arrows = [("top", "files"), ("files", "api"), ("api", "ccg")]
arrows += [("api", "engine"), ("ccg", "engine"), ("engine", "data")]
book.Page("architecture").figure(
    "architecture",
    book.plot_flowchart(boxes, arrows, 5.2),
    None,
    alt="Six layers, from the commands and the book at the top, through files, "
    "solving, the paper's method and the engine, to question and answer.",
    caption="An arrow means “uses”. No solver reads a file or draws a picture.",
)

# %% [markdown]
# ## The way of one solve
#
# `solve` checks its arguments once, and freezes them into two objects: a `Question` says what is asked, and `Options` how to solve it. A new setting is a field of one of them. `solver.py` then picks a method that can do the job. The methods share one `Search`, which holds the best design, the bound and the clock, so they differ only in how they propose designs and bound the rest.
#
# | In `rbo_flp/` | What it holds |
# |---|---|
# | `problem/` | `Instance`, `Question`, the rules, operators, events, and the paper's recipe |
# | `engine/second_stage/` | one scenario, by shortest paths; and the worst scenario of one design |
# | `engine/search/` | what the methods share |
# | `engine/fast/` | `screen` and `branch-cut`, which {doc}`have a chapter <speed>` |
# | `engine/mip/` | HiGHS and other solvers, and the safeguards around them |
# | `results/` | `Result` and its summary |
# | `read/` | bytes to cells (`grids/`), to tables (`tables/`), to a frozen `Plan` (`guess/`), to an `Instance` (`build/`, which never guesses) |
# | `output/`, `plots/` | saved files and the report; pictures of a result |
# | `book/` | experiments, their figures, and publishing; chapters use only {ref}`its exported names <book-names>` |
# | `_legacy/` | old names, for chapters and pickles from earlier releases; nothing new belongs here |
#
# The inner loops are plain Python functions. Numba compiles each one once its work would repay the wait, so a small first solve starts at once. The machine code is kept beside the package, or in your user cache if the package is read-only; `NUMBA_CACHE_DIR` names another place.
#
# ## Why the answers can be trusted
#
# - Whatever the method, the reported cost is that of a whole design in a whole scenario, worked out afresh in your own units.
# - Where rounding could matter, as when costs of $10^{-6}$ meet costs of $10^{12}$, the same code runs again on exact decimals. That is much slower.
# - For the paper's two operators, the reported allocation is checked against its dual bound, to $10^{-7}$ of the total cost. If that fails in exact arithmetic too, you get an error and no number. Another linear operator's ties are decided in whole numbers, and a function's flows are checked for feasibility.
# - "Exact" means a relative tolerance of $10^{-9}$, or $10^{-7}$ for C&CG.
# - C&CG takes its lower bound from a MIP solver, and solvers can err. The bound of each master that finishes is checked against the exact costs of the neighbouring designs, which catches some errors but not all. `screen` and `branch-cut` use no MIP solver.
# - The tests compare every method with a brute force in exact arithmetic that shares no code with it, with the optima of Beasley's OR-Library, and with {ref}`published optima under failures <speed-published>`.
#
# ## Working on it
#
# `python3 run.py test` runs the quick tests, whose folders mirror the package's. With `-m slow` it runs the long solves and every chapter of earlier releases. With `-m book` it re-executes the notebooks, and opens the built book and JupyterLab in Chromium, which must be on the `PATH`. The live page's solver is tested under Node. The OR-Library files are not included: set `RBO_FLP_ORLIB` to a folder with the `cap*.txt` files and a `capopt.csv` (instance, optimum). `tests/legacy` holds each release's files and programs, which must keep working.
#
# `pip install -c constraints.txt -e ".[dev]"` adds the linters and the benchmark's peers. The scripts in `benchmarks/` write the records in `data/recorded/`, except `cold.py` and `live.py`, which print the cost of an empty cache and the live page's response times. Run them on an idle machine.
