import numpy as np
import pandas as pd
import pytest
from known import EXPECTED

from rbo_flp.book.timings import ddu, presolve, ratios, records, table3
from rbo_flp.book.timings.records import Record


def test_the_recorded_cells_have_the_right_values():
    runs = Record(table3.RECORDED).table()
    assert set(runs["size"]) == set(table3.SIZES) and set(runs.formulation) == {"kkt", "compact"}
    for row in runs.itertuples():
        optimum = EXPECTED[f"us-{row.size}", "rbo", row.gamma]
        assert row.lower_bound - 1e-3 <= optimum <= row.total_cost + 1e-3
        assert row.gap <= 1e-3 if row.status == "optimal" else row.seconds >= row.time_limit - 1


@pytest.mark.parametrize(
    ("path", "value"), [(ddu.LADDER, "total_cost"), (presolve.RECORDED, "value")]
)
def test_the_recorded_variants_solved_the_same_problem(path, value):
    runs = Record(path).table()
    values = runs[runs.status == "optimal"].groupby(["size", "draw"])[value]
    assert len(values) > 1 and (values.max() <= values.min() * 1.0011).all()


def ladder(factor, formulation="kkt", status="optimal", first=0):
    """Ten draws, on which DDU multiplies the time by about `factor`."""
    rows = [
        {"draw": first + draw, "variant": variant, "seconds": (1 + draw) * change}
        for draw in range(10)
        for variant, change in (("plain", 1), ("ddu", factor * (0.9, 1.1)[draw % 2]))
    ]
    common = {"size": "4x10", "iterations": 3, "subproblem_nodes": 5, "subproblem_seconds": 0.1}
    return pd.DataFrame(rows).assign(formulation=formulation, status=status, **common)


@pytest.mark.parametrize(
    ("factor", "verdict"), [(0.4, "seen here"), (0.75, "undecided"), (1, "not seen here")]
)
def test_the_verdict_follows_from_finished_kkt_runs_alone(factor, verdict):
    others = [ladder(1, "compact"), ladder(1, status="time_limit", first=10)]
    assert table3.findings(ladder=pd.concat([ladder(factor), *others]))["ddu"].verdict == verdict


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [
        ((0.8, 0.82), "seen here"),
        ((0.2, 0.22), "not seen here"),
        ((0.4, 0.66), "undecided"),  # over half on average, but not clearly
    ],
)
def test_the_bottleneck_needs_a_clear_share_of_finished_runs(shares, verdict):
    runs, small = Record(table3.RECORDED).table(), ladder(1)
    small["subproblem_seconds"] = small.seconds * np.take(shares, small.draw % 2)
    share = np.take(shares, runs.gamma % 2)
    runs["subproblem_seconds"] = runs.seconds * np.where(runs.status == "optimal", share, 1 - share)
    assert table3.findings(runs, small)["bottleneck"].verdict == verdict


def test_the_fast_methods_record_holds_the_same_cells():
    screen = table3.screen_runs()
    assert set(screen.index) == set(table3.paper_times().index)
    for (size, gamma), cost in screen.total_cost.items():
        assert cost == pytest.approx(EXPECTED[f"us-{size}", "rbo", gamma], abs=1e-3)


def test_formulations_are_never_pooled():
    with pytest.raises(ValueError, match="pooled"):
        ddu.factors(pd.concat([ladder(1), ladder(1, "compact")]), "ddu")
    runs = Record(table3.RECORDED).table()
    assert table3.ddu_effect(runs[runs.formulation == "compact"]).pairs == 0
    assert np.isnan(table3.subproblem_share(runs[runs.status != "optimal"], "kkt"))


def test_the_interval_is_students_on_the_logarithms():
    effect = ratios.summary(pd.Series([0.5, 2.0]))
    assert (effect.ratio, effect.high) == pytest.approx((0, 2**12.7062 - 1), rel=1e-4)


def test_timings_resume_but_never_across_a_change_of_code(tmp_path, monkeypatch):
    path, cells = tmp_path / "cells.jsonl", list(table3.cells("kkt", ["6x40"], [2, 3]))
    ticks = iter(range(100))
    monkeypatch.setattr(ddu, "timed_solve", lambda *_: {"seconds": next(ticks)})

    def seconds(chosen):
        table3.measure(path, 5, chosen)
        return Record(path).table().seconds.tolist()

    assert seconds(cells[:2]) == [0, 1]
    assert seconds(cells) == [0, 1, 2, 3]
    monkeypatch.setattr(records, "fingerprint", lambda _: "other code")
    assert seconds(cells) == [4, 5, 6, 7]
    assert Record(f"{path}.old").table().seconds.tolist() == [0, 1, 2, 3]


def test_a_run_counts_its_work():
    row = ddu.run("4x10", 1, "kkt", "ddu", 60)
    assert row["status"] == "optimal"
    assert row["pivots"] == row["master_pivots"] + row["subproblem_pivots"] > 0
