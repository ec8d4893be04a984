"""What only the book needs. The names exported here are all that a chapter may import from it.

They are stable, since people keep the chapters that they download.
"""

from importlib import import_module
from typing import Any

from rbo_flp.problem.recipe import BOOK_SEED as SEED
from rbo_flp.resources import DATA

EXAMPLE_WORKBOOK = DATA / "example" / "depots.xlsx"

# Each loads on first use, as most need the book extra.
_NAMES = {
    ".toys": ["toy", "symbols", "cost_table", "as_instance", "optimum"],
    ".experiments.case": ["Case", "capitals"],
    ".experiments.comparison": ["compare"],
    ".experiments.study": ["run_study"],
    ".experiments.shares": ["judge_claims"],
    ".experiments.conditions": ["run_conditions"],
    ".experiments.operators": ["four_operators", "cross_operators"],
    ".timings.records": ["recorded", "provenance"],
    ".timings.table3": ["paper_table3", "measure_table3"],
    ".timings.verdicts": ["table3_verdicts"],
    ".prose.page": ["Page", "say"],
    ".prose.wording": ["listed", "counted", "percent", "at_gammas", "by_sign"],
    ".figures.bars": ["plot_stacked"],
    ".figures.convergence": ["plot_gaps"],
    ".figures.curves": ["plot_curves"],
    ".figures.diagrams": ["plot_flowchart", "plot_five_cases"],
    ".figures.heatmaps": ["plot_heatmap"],
    ".figures.lessons": ["plot_shipments", "plot_game", "plot_iteration"],
    ".figures.story": ["plot_story"],
    ".live": ["live_page"],
    ".publish.checks": ["check"],
    ".publish.conversion": ["read_parameters"],
    "rbo_flp.plots.style": ["panels", "LINE", "BLUE", "RED", "GREEN", "YELLOW", "GREY"],
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names}

__all__ = ["SEED", "EXAMPLE_WORKBOOK", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
