import pytest
from brute_force import BruteForce, random_data

import rbo_flp as rbo
from rbo_flp.ccg import build_master, build_subproblem
from rbo_flp.experiments.toys import optimum, three_sites


@pytest.mark.parametrize("ddu", [False, True])
@pytest.mark.parametrize("formulation", ["kkt", "compact"])
@pytest.mark.parametrize("model", ["ro", "rbo"])
@pytest.mark.parametrize("seed", range(12))
def test_propositions_5_and_7(seed, model, formulation, ddu):
    """The MIP alone, with and without s ≤ y, gives the true worst case."""
    data = random_data(seed, 4)
    design = frozenset(j for j in range(len(data["capacity"])) if (j + seed) % 3)
    sp = build_subproblem(
        rbo.Instance(**data), [f"F{j + 1}" for j in design], 1 + seed % 2,
        model=model, formulation=formulation, ddu=ddu,
    )  # fmt: skip
    assert optimum(sp) == pytest.approx(
        BruteForce(data, model).worst(design, 1 + seed % 2), abs=1e-4
    )


@pytest.mark.parametrize("formulation", ["kkt", "compact"])
def test_master_with_every_scenario_is_the_whole_problem(formulation, tmp_path):
    master = build_master(three_sites(), [[], ["A"], ["B"], ["C"]], formulation=formulation)
    master.write(str(tmp_path / "master.lp"), io_options={"symbolic_solver_labels": True})
    assert "cost_2b" in (tmp_path / "master.lp").read_text()
    assert optimum(master) == pytest.approx(rbo.solve(three_sites(), 1).total_cost)
