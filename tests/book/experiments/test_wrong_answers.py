"""Each check in the chapters on results must catch the slips that a student is likely to make."""

from collections import defaultdict

import jupytext
import pytest
from cells import run

from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book

# For each exercise, some text of its solution, and what a student might write in its place.
SLIPS = {
    "data-slack": [("sites // 6", "sites // 5"), ("sites // 6", "-(-sites // 6)")],
    "data-miles": [("scaled.cost <=", "scaled.cost >"), ("seed=seed", "seed=0")],
    "data-recipe": [("np.hypot(east, north)", "abs(east) + abs(north)"), ("f.mean()", "f.sum()")],
    "risk-adversary": [
        ("range(gamma + 1)", "[min(gamma, len(design))]"),
        ("range(gamma + 1)", "range(gamma)"),
        ('model="ro"', 'model="rbo"'),
    ],
    "risk-other": [("append(k)", "append(k - seed)"), ("[1]).iloc", "[2]).iloc")],
    "capacity-formula": [("min(D, (n - k) * K)", "(n - k) * K"), ("(n * K)", "((n - k) * K)")],
    "capacity-target": [
        (
            "m.rows.add((t * K[j], sum(m.x[i, j] for i in N), K[j]))",
            "m.rows.add(sum(m.x[:, j]) <= K[j]); "
            "m.rows.add(sum(m.x[:, :]) >= t * K[working].sum())",
        ),
        ("costs[1] - costs[0]", "costs[1]"),
    ],
    "penalty-break-even": [("model=model, ", ""), ("priced, gamma", "priced, 0")],
    "penalty-peak": [("extra.idxmax()", "extra.argmax()"), ("extra.idxmax()", "extra.idxmin()")],
    "study-draws": [("1.96 * 0.5", "1.96 * 0.25"), ("1.96", "2")],
    "study-guarantee": [("_guaranteed", "_served"), ("active.ro_guaranteed", "active.ro_served")],
}


@pytest.mark.parametrize("chapter", ["data", "risk", "capacity", "penalty", "study"])
def test_a_slip_fails_the_check(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, solutions = {}, defaultdict(str)
    notebook = jupytext.read(ROOT / "notebooks" / f"{chapter}.py")
    for cell, label, is_solution in labelled_cells(notebook):
        if cell.cell_type != "code" or "remove-input" in tags(cell):
            continue
        if is_solution:
            solutions[label] += cell.source + "\n"
        elif "check" not in tags(cell):
            run(cell, names, variant_draws=1, workers=1)
        else:
            for right, wrong in SLIPS[label]:
                assert right in solutions[label]
                student = dict(names)
                exec(solutions[label].replace(right, wrong), student)
                with pytest.raises(AssertionError, match=r"\w+ \w+"):
                    run(cell, student)
                    pytest.fail(f"{label} accepts {wrong}")
