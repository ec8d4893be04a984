"""`cut_from_prices`, as the first release's chapter on speed calls it."""

from rbo_flp.engine.fast.cuts import cut_for
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Floats


def cut_from_prices(recourse: Recourse, price: Floats) -> tuple[float, Floats, float]:
    return cut_for(recourse, price)[:3]
