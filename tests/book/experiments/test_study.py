import pandas as pd
import pytest

import rbo_flp as rbo
from rbo_flp.book.experiments import shares, study
from rbo_flp.book.experiments.case import first_seed_with_pattern
from rbo_flp.book.experiments.claims import AT_EACH_GAMMA, CLAIMS
from rbo_flp.book.experiments.study import run_study
from rbo_flp.book.publish import notebooks, parameters
from rbo_flp.problem.recipe import BOOK_SEED
from rbo_flp.resources import ROOT

SMALL = {"gammas": [1, 2], "percentiles": [50], "progress": False}


def test_the_default_seed_follows_the_stated_rule():
    seeds = {parameters.declared(script).get("seed") for script in notebooks.scripts(ROOT)}
    assert seeds - {None} == {BOOK_SEED} == {first_seed_with_pattern()}


def test_workers_do_not_matter():
    assert run_study(6, workers=1, **SMALL).equals(run_study(6, workers=2, **SMALL))


def test_on_a_dask_cluster():
    from dask.distributed import Client, LocalCluster
    from joblib import parallel_config

    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster), parallel_config(backend="dask"):
        remote = run_study(4, **SMALL)
    assert remote.equals(run_study(4, workers=1, **SMALL))


def test_an_interrupted_study_resumes(tmp_path, monkeypatch):
    whole = run_study(4, workers=1, checkpoint=tmp_path, **SMALL)
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-50])  # killed while writing the last draw
    solved, draw = [], study._draw
    monkeypatch.setattr(study, "_draw", lambda seed, **k: solved.append(seed) or draw(seed, **k))
    assert run_study(4, workers=1, checkpoint=tmp_path, **SMALL).equals(whole)
    assert solved == [3]


@pytest.mark.parametrize(("size", "draws"), [("6x40", 5), ("10x40", 1)])
def test_the_recorded_study_is_what_the_code_computes(size, draws):
    fresh = run_study(draws, *map(int, size.split("x")), workers=1, progress=False)
    kept = study.recorded()[0][size].head(len(fresh))[fresh.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(fresh, kept, check_dtype=False, rtol=1e-7)


def test_the_mistaken_cost_is_ro_design_under_rbo():
    instance, row = rbo.paper_instance(seed=0), run_study(1, workers=1, **SMALL).iloc[0]
    design = rbo.solve(instance, 1, model="ro").open
    assert row.mistaken_cost == pytest.approx(rbo.evaluate(instance, design, 1).total_cost)


def test_how_ties_and_empty_designs_count():
    rows = [(0, 5, 9), (1, 5, 5), (2, 5, 0), (3, 0, 0)]
    table = pd.DataFrame(rows, columns=["seed", "ro_served", "rbo_served"])
    table = table.assign(gamma=1, percentile=-1, ro_open=table.ro_served, rbo_open=table.rbo_served)
    assert CLAIMS["serves_more"].by_draw(table).fillna(-1).tolist() == [1, 0, 0, -1]
    row = shares.by_gamma(table, CLAIMS["serves_more"]).iloc[0]
    assert (row.tested, row.share, row.tied, row.effect) == pytest.approx(
        (3, 1 / 3, 1 / 3, -5 / 27)
    )


def test_outcomes_and_the_claim_on_service_agree_at_every_gamma():
    cells = study.recorded()[0]["6x40"].query("percentile < 0 and ro_open + rbo_open > 0")
    claim = shares.by_gamma(cells, AT_EACH_GAMMA["serves_more"]).set_index("gamma")
    outcomes = shares.outcomes(cells, "gamma")
    assert outcomes.rbo.to_dict() == pytest.approx(claim.share.to_dict())
    assert 4 in claim.index  # the seed's rule stops at Γ = 3; what we report must not


def test_unlike_shares_get_unlike_words():
    assert len({shares.in_words(share) for share in (0.43, 0.5, 0.6)}) == 3
