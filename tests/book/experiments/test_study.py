import pandas as pd
import pytest

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.experiments import study
from rbo_flp.book.experiments.study import run_study

SMALL = {"gammas": [1, 2], "percentiles": [50], "progress": False}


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
    kept = book.recorded("study")[0].query("size == @size")
    kept = kept.head(len(fresh))[fresh.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(fresh, kept, check_dtype=False, rtol=1e-7)


def test_the_mistaken_cost_is_ro_design_under_rbo():
    instance, row = rbo.paper_instance(seed=0), run_study(1, workers=1, **SMALL).iloc[0]
    design = rbo.solve(instance, 1, model="ro").open
    assert row.mistaken_cost == pytest.approx(rbo.evaluate(instance, design, 1).total_cost)


@pytest.mark.parametrize("scale", [0.5, 2])
def test_the_record_of_other_units_is_what_the_code_computes(scale):
    fresh = run_study(
        3, gammas=[2], percentiles=[], workers=1, progress=False, distance_scale=scale
    )
    kept = book.recorded("study-units")[0].query("scale == @scale")
    kept = kept.head(len(fresh))[fresh.columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(fresh, kept, check_dtype=False, rtol=1e-7)
