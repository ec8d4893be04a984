import numpy as np
import pandas as pd
import pytest
from known import EXPECTED

from rbo_flp import InputError, book
from rbo_flp.book.timings import ddu, presolve, ratios, records, table3
from rbo_flp.book.timings.records import Record
from rbo_flp.book.timings.verdicts import judge


def test_the_recorded_cells_have_the_right_values():
    runs = Record(table3.RECORDED).table()
    assert set(zip(runs["size"], runs.gamma)) == set(book.paper_table3().index)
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


def table(kkt_cases=3, seconds=(1, 5, 10)):
    """A record of Table 3, in which `kkt` finishes its first few cases."""
    compact = [
        {"size": size, "gamma": gamma, "formulation": "compact", "seconds": time}
        for size, time in zip(table3.SIZES, seconds)
        for gamma in table3.GAMMAS
    ]
    kkt = [row | {"formulation": "kkt"} for row in compact]
    common = {"method": "ccg", "repeat": 0, "iterations": 3, "subproblem_seconds": 0.1}
    status = np.where(np.arange(30) < 15 + kkt_cases, "optimal", "time_limit")
    return pd.DataFrame(compact + kkt).assign(status=status, **common)


@pytest.mark.parametrize(
    ("factor", "verdict"), [(0.4, "seen here"), (0.75, "undecided"), (1, "not seen here")]
)
def test_the_verdict_follows_from_finished_kkt_runs_alone(factor, verdict):
    others = [ladder(1, "compact"), ladder(1, status="time_limit", first=10)]
    assert judge(table(), pd.concat([ladder(factor), *others])).verdict["ddu"] == verdict


@pytest.mark.parametrize(
    ("shares", "verdict"),
    [
        ((0.8, 0.82), "seen here"),
        ((0.2, 0.22), "not seen here"),
        ((0.4, 0.66), "undecided"),  # over half on average, but not clearly
    ],
)
def test_the_bottleneck_needs_a_clear_share_of_finished_runs(shares, verdict):
    runs, small = table(), ladder(1)
    small["subproblem_seconds"] = small.seconds * np.take(shares, small.draw % 2)
    share = np.take(shares, runs.gamma % 2)
    runs["subproblem_seconds"] = runs.seconds * np.where(runs.status == "optimal", share, 1 - share)
    assert judge(runs, small).verdict["bottleneck"] == verdict


@pytest.mark.parametrize("kkt_cases", [0, 1])
def test_one_finished_case_or_none_decides_nothing(kkt_cases):
    small = ladder(1).assign(subproblem_seconds=lambda rows: 0.9 * rows.seconds)
    runs = table(kkt_cases).assign(subproblem_seconds=0.9)
    claim = judge(runs, small).loc["bottleneck"]
    assert claim.verdict == "undecided" and "nan" not in claim.found


@pytest.mark.parametrize(
    ("seconds", "verdict"),
    [((1, 5, 10), "seen here"), ((1, 10, 5), "undecided"), ((5, 10, 1), "not seen here")],
)
def test_growth_follows_from_the_times(seconds, verdict):
    assert judge(table(seconds=seconds), ladder(1)).verdict["growth"] == verdict


def test_the_papers_ratios_follow_from_its_times():
    paper = book.paper_table3()
    assert (100 * (paper["ccg-ddu"] / paper.ccg - 1) - paper.ratio).abs().max() < 4  # rounding
    assert (paper[["ccg", "ccg-ddu"]].max() / 3600).round().tolist() == [75, 45]  # as typed


def test_the_chapters_typed_conclusions_follow_from_the_record():
    assert book.table3_verdicts().verdict["ddu"] == "not seen here"
    paper, ladder = book.paper_table3(), ddu.informative(book.recorded("table3-ladder")[0])
    noise = ddu.factors(ladder.query("formulation == 'kkt'"), "shuffled")
    assert (paper["ccg-ddu"] / paper.ccg < noise.min()).any()


def test_a_missing_record_names_those_there_are():
    with pytest.raises(InputError, match="table3-ladder"):
        book.recorded("ladder")


def test_formulations_are_never_pooled():
    with pytest.raises(ValueError, match="pooled"):
        ddu.factors(pd.concat([ladder(1), ladder(1, "compact")]), "ddu")


def test_the_interval_is_students_on_the_logarithms():
    effect = ratios.summary(pd.Series([0.5, 2.0]))
    assert (effect.ratio, effect.high) == pytest.approx((0, 2**12.7062 - 1), rel=1e-4)


@pytest.fixture
def solves(monkeypatch):
    """The calls of a stand-in for the solver, whose `kkt` finishes only 6 × 40 with Γ ≤ 2."""
    calls = []

    def run(size, gamma, formulation, **job):
        calls.append((size, gamma, formulation, job["method"]))
        finishes = formulation != "kkt" or (size == "6x40" and gamma <= 2)
        return {"status": "optimal" if finishes else "time_limit"}

    monkeypatch.setattr(table3, "run", run)
    return calls


def test_kkt_runs_without_ddu_only_where_it_finished_with_it(tmp_path, solves):
    runs = table3.measure(tmp_path / "table3.jsonl", 5).table().query("repeat == 0")
    assert runs.groupby(["formulation", "method"]).size().to_dict() == {
        ("screen", "screen"): 15,
        ("compact", "ccg"): 15,
        ("compact", "ccg-ddu"): 15,
        ("kkt", "ccg-ddu"): 15,
        ("kkt", "ccg"): 2,
    }


@pytest.mark.parametrize(("limit", "stamp"), [(9, "same"), (5, "other code")])
def test_timings_resume_but_never_mix_limits_or_code(tmp_path, solves, monkeypatch, limit, stamp):
    path = tmp_path / "table3.jsonl"
    monkeypatch.setattr(records, "timing_stamp", lambda: "same")
    rows = table3.measure(path, 5).rows
    assert table3.measure(path, 5).rows == rows and len(solves) == len(rows)

    monkeypatch.setattr(records, "timing_stamp", lambda: stamp)
    table3.measure(path, limit)
    runs, about = book.recorded("table3", tmp_path)
    assert set(zip(runs.time_limit, runs.stamp)) == {(limit, stamp)} and len(runs) == len(rows)
    assert table3.COMMAND in book.provenance(about)
    assert Record(f"{path}.old").rows == rows


def test_a_run_counts_its_work():
    row = ddu.run("4x10", 1, "kkt", "ddu", 60)
    assert row["status"] == "optimal"
    assert row["pivots"] == row["master_pivots"] + row["subproblem_pivots"] > 0
