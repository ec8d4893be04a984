"""The playground's checks refuse the likely wrong answers."""

import jupytext
import pytest
from cells import code_cells, run

import rbo_flp as rbo
from rbo_flp.book.publish.exercises import tags
from rbo_flp.resources import ROOT

CELLS = code_cells(jupytext.read(ROOT / "notebooks" / "playground.py"))
AGREE, IDLE = (cell for cell in CELLS if "check" in tags(cell))
DRAW = rbo.paper_instance(seed=27)


@pytest.mark.parametrize(
    ("check", "answer", "hint"),
    [
        (AGREE, {"rho": int(DRAW.cost.max()) + 1}, "still agree"),  # where they must agree
        (AGREE, {"rho": 0}, "differ"),  # where nothing opens
        (IDLE, {"spared": []}, "larger"),  # all that RO's adversary spares
        (IDLE, {"spared": DRAW.facility_ids}, "fails one"),
        (IDLE, {"spared": ["Town 47"]}, "facility_ids"),
    ],
)
def test_a_wrong_answer_gets_its_hint(check, answer, hint):
    with pytest.raises(AssertionError, match=hint):
        run(check, {"rbo": rbo, "draw": DRAW, **answer})
