"""The options for operators, events and the normal year."""

import json
import shutil

import pandas as pd
import pytest
from known import INPUTS, TESTS

from rbo_flp.cli import main

NETWORK = TESTS / "operators" / "network"
EXPECTED = pd.read_csv(TESTS / "operators" / "expected.csv").query("operator != 'fastest'")
FLAGS = {
    "ro": ["--model=ro"],
    "tiers": ["--priority=tier"],
    "pessimistic": ["--pessimistic"],
    "regions": ["--fail-together=region"],
}


@pytest.fixture
def answer(capfd):
    def run(*words):
        assert main([*map(str, words), "--json"]) == 0
        return json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize("row", list(EXPECTED.itertuples()), ids=lambda row: str(row.Index))
def test_known_optima(answer, row):
    flags = [*FLAGS.get(row.operator, ()), *FLAGS.get(row.events, ())]
    flags += [f"--gamma={row.gamma}", f"--normal-weight={row.normal_weight}"]
    assert answer("solve", NETWORK, *flags)["objective"] == pytest.approx(row.objective)


def test_a_site_with_a_blank_fails_alone_even_if_a_group_has_its_name(answer, tmp_path):
    folder = shutil.copytree(NETWORK, tmp_path / "network")
    sites = pd.read_csv(folder / "facilities.csv").assign(region=["C", "C", "", "", "x", "x"])
    sites.to_csv(folder / "facilities.csv", index=False)
    events = answer("solve", folder, "--gamma=1", "--fail-together=region")["events"]
    assert events == {"C": ["A", "B"], "C alone": ["C"], "D": ["D"], "x": ["E", "F"]}


def test_events_by_distance_overlap(answer, tmp_path):
    sites = "id,fixed_cost,latitude,longitude\nA,1,50,10\nB,1,51,10\nC,1,52,10\n"  # 111 km apart
    (tmp_path / "facilities.csv").write_text(sites)
    (tmp_path / "customers.csv").write_text("id,demand,latitude,longitude\nT,5,51,11\n")
    flags = ["solve", tmp_path, "--gamma=1", "--penalty=900", "--cost-per-km=1"]
    near = {"near A": ["A", "B"], "near B": ["A", "B", "C"], "near C": ["B", "C"]}
    assert answer(*flags, "--fail-within=112")["events"] == near
    assert answer(*flags, "--fail-within=111")["total_cost"] == answer(*flags)["total_cost"]


def test_evaluate_and_sweep_take_them_too(answer):
    flags = [NETWORK, "--priority=tier", "--fail-together=region"]
    best = answer("solve", *flags, "--gamma=1")
    named = answer(
        "evaluate", *flags, "--open", ",".join(best["open"]), "--fail", *best["happened"]
    )
    (row,) = answer("sweep", *flags, "--gammas=1")["rows"]
    assert named["total_cost"] == row["total_cost"] == best["total_cost"]


def test_tradeoff(answer, tmp_path, capfd):
    rows = answer("tradeoff", NETWORK, "--gamma=2", "--out", tmp_path)["rows"]
    assert rows[0]["normal_cost"] == answer("solve", NETWORK, "--gamma=0")["total_cost"]
    assert rows[-1]["total_cost"] == answer("solve", NETWORK, "--gamma=2")["total_cost"]
    assert all((tmp_path / f"result-tradeoff.{kind}").exists() for kind in ("json", "csv", "png"))
    assert main(["tradeoff", str(NETWORK), "--gamma=2"]) == 0
    assert f"{rows[0]['normal_cost']:,.2f}" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model ro --priority demand", "leave out --model or --priority"),
        ("--model ro --pessimistic", "leave out --model or --pessimistic"),
        ("--pessimistic --method ccg", "use 'screen'"),
        ("--fail-within 50", "needs the sites' coordinates"),
        ("--fail-within -1", "--fail-within must"),
        ("--fail-together zone", "'zone'"),
        ("--normal-weight 80", "--normal-weight must be from 0 to 1"),
    ],
)
def test_bad_options_are_named(flags, message, capfd):
    assert main(["solve", str(INPUTS / "clean"), "--gamma=1", *flags.split()]) == 2
    assert message in capfd.readouterr().err
