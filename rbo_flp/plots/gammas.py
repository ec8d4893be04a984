"""What each level of protection costs, and what it serves."""

import pandas as pd
from matplotlib.axes import Axes

from rbo_flp.plots import style


def plot_gammas(sweep: pd.DataFrame) -> Axes:
    """The cost and the service at each Γ, from the table of `sweep`."""
    axes = style.panels(2, height=5.2, sharex=True)
    for (model, penalty), rows in sweep.groupby(["model", "penalty"], dropna=False, sort=False):
        rows = rows.sort_values("gamma")
        for ax, measure in zip(axes, ("total_cost", "served")):
            ax.plot(rows.gamma, rows[measure], **style.LINE[model])
            if sweep.penalty.nunique() > 1:
                start = rows.gamma.iloc[0], rows[measure].iloc[0]
                ax.annotate(f"ρ = {penalty:g}", start, (4, 5), textcoords="offset points")
    axes[0].set(ylabel="total cost (money)")
    axes[0].legend(handles=list({x.get_label(): x for x in axes[0].lines}.values()), frameon=False)
    axes[1].set(ylabel="demand served (units)", xlabel=style.GAMMA_LABEL)
    axes[1].set_xticks(sorted(set(sweep.gamma)))
    return axes[0]
