from math import inf

import pytest
from brute_force import BruteForce, random_data, random_rules, sparse_data

import rbo_flp as rbo
from rbo_flp.book.toys import optimum, three_sites
from rbo_flp.ccg import build_master, build_subproblem


@pytest.mark.parametrize("ddu", [False, True])
@pytest.mark.parametrize("formulation", ["kkt", "compact"])
@pytest.mark.parametrize("model", ["ro", "rbo"])
@pytest.mark.parametrize("seed", range(12))
def test_propositions_5_and_7(seed, model, formulation, ddu):
    """The MIP alone, with and without s ≤ y, gives the true worst case."""
    data = random_data(seed, 4)
    design = frozenset(j for j in range(len(data["capacity"])) if (j + seed) % 3)
    sp = build_subproblem(
        rbo.Instance(**data),
        [f"F{j + 1}" for j in design],
        1 + seed % 2,
        model=model,
        formulation=formulation,
        ddu=ddu,
    )
    assert optimum(sp) == pytest.approx(
        BruteForce(data, model).worst(design, 1 + seed % 2), abs=1e-4
    )


@pytest.mark.parametrize("formulation", ["kkt", "compact"])
def test_master_with_every_scenario_is_the_whole_problem(formulation, tmp_path):
    master = build_master(three_sites(), [[], ["A"], ["B"], ["C"]], formulation=formulation)
    master.write(str(tmp_path / "master.lp"), io_options={"symbolic_solver_labels": True})
    assert "cost_2b" in (tmp_path / "master.lp").read_text()
    assert optimum(master) == pytest.approx(rbo.solve(three_sites(), 1).total_cost)


@pytest.mark.parametrize("formulation", ["kkt", "compact"])
@pytest.mark.parametrize("model", ["ro", "rbo"])
@pytest.mark.parametrize("seed", range(12))
def test_the_models_alone_with_missing_routes_and_rules(seed, model, formulation):
    """No safeguard can cover for a wrong row or big-M here."""
    data = sparse_data(seed, 4)
    instance, rules = rbo.Instance(**data), random_rules(seed, data)
    protected, sites = rules.get("protected", []), instance.facility_ids
    truth, options = (
        BruteForce(data, model, protected),
        {"model": model, "formulation": formulation},
    )
    sp = build_subproblem(instance, sites, 1, protected=protected, **options)
    assert optimum(sp) == pytest.approx(truth.worst(frozenset(truth.sites), 1), abs=1e-4)

    scenarios = [[], *([j] for j in sites)]
    if truth.designs(**rules):
        master = build_master(instance, scenarios, **options, **rules)
        assert optimum(master) == pytest.approx(truth.optimum(1, **rules), abs=1e-4)
    else:
        with pytest.raises(rbo.InputError, match="No design obeys"):
            build_master(instance, scenarios, **options, **rules)


@pytest.mark.parametrize("formulation", ["kkt", "compact"])
def test_one_more_unit_can_take_a_chain(formulation):
    """Serving the first customer moves all three sites to their dear routes."""
    cost = [[1, inf, inf], [0, 1, inf], [inf, 0, 1]]
    chain = rbo.Instance(fixed_cost=0, capacity=1, demand=1, penalty=1, cost=cost)
    sites = chain.facility_ids
    master = build_master(chain, formulation=formulation, keep_open=sites)
    assert len(master.scenario[0].x) == 5
    assert optimum(master) == pytest.approx(3)
    assert optimum(build_subproblem(chain, sites, 0, formulation=formulation)) == pytest.approx(3)
