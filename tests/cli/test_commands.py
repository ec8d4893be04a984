import json
import re
import shlex
import subprocess
import sys

import pytest
from known import INPUTS
from planner import pasted, write

import rbo_flp as rbo
from rbo_flp.cli import main

CLEAN = str(INPUTS / "clean")


def test_json_is_alone_on_standard_output():
    command = [
        sys.executable,
        "-m",
        "rbo_flp",
        "solve",
        CLEAN,
        "--gamma=1",
        "--json",
        "--method=ccg",
    ]
    answer = json.loads(subprocess.check_output(command))
    assert answer["total_cost"] == pytest.approx(8598.125) and answer["status"] == "optimal"
    assert {"lower_bound", "gap", "open", "disrupted", "served", "unmet", "seconds"} <= set(answer)


def test_separate_files_and_out(tmp_path, capsys):
    tables = [f"--{name}={CLEAN}/{name}.csv" for name in ("facilities", "customers", "costs")]
    assert main(["solve", *tables, "--gamma=1", "--model=ro", f"--out={tmp_path}"]) == 0
    assert "8,296.6" in capsys.readouterr().out
    assert rbo.load_result(tmp_path).total_cost == pytest.approx(8296.625)


def test_ids_may_hold_commas(tmp_path, capsys):
    instance = rbo.read_instance(CLEAN).replace(facility_ids=["Austin, TX", "B", "C"])
    rbo.save_instance(instance, tmp_path)
    main(["evaluate", str(tmp_path), "--open", "C,Austin, TX", "--fail", "C", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert (answer["open"], answer["disrupted"]) == (["Austin, TX", "C"], ["C"])


def test_sweep(tmp_path, capsys):
    assert main(["sweep", CLEAN, "--keep-open", "Süd", "--out", str(tmp_path)]) == 0
    assert "8,598.1" in capsys.readouterr().out
    rows = json.loads((tmp_path / "result-sweep.json").read_text())["rows"]
    assert len(rows) == 8 and all("Süd" in row["open"] for row in rows)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "--gamma=-1"], "gamma"),
        (["solve", str(INPUTS / "missing-cost"), "--gamma=1"], "04109"),
        (["solve", f"{CLEAN}/costs.csv", "--gamma=1"], "--costs"),
        (["solve", "--gamma=1", "--out", f"{CLEAN}/costs.csv"], "folder"),
        (["evaluate", CLEAN, "--open=Nord"], "--gamma"),
        (["book", "-p", "gama", "3"], "gama"),
        (["book", "-p", "gamma", "1.5"], "whole number"),
        (["book", "--only", "nothing"], "risk"),
        (["book", "--out", CLEAN], "other files"),
    ],
)
def test_bad_input_exits_with_2(arguments, message, capsys):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out


def answer(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_rules_reach_every_command(capsys):
    rules = ["--keep-closed=Nord", "--protected=Süd", "--min-sites=1", "--budget=1000"]
    solved = answer(capsys, "solve", CLEAN, "--gamma=1", "--max-sites=2", *rules)
    assert (solved["open"], solved["disrupted"], solved["max_sites"]) == (["Süd"], [], 2)
    given = answer(capsys, "evaluate", CLEAN, "--gamma=1", "--open=Süd", "--protected=Süd")
    rows = answer(capsys, "sweep", CLEAN, "--max-sites=1-2", "--model=rbo", *rules)["rows"]
    assert [row["total_cost"] for row in (given, *rows)] == [solved["total_cost"]] * 3


@pytest.mark.parametrize("name", ["Küste", "Austin, TX", "St John's", '12" Dock', "-east"])
@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_a_warning_ends_once_it_is_followed(command, name, tmp_path, capsys):
    cell = '"' + name.replace('"', '""') + '"'
    sites = f"id,fixed_cost,existing,x,y|{cell},9,yes,0,0|B,9,yes,1,0|C,9,no,2,0"
    write(tmp_path, {"facilities": sites, "customers": "id,demand,penalty,x,y|p,9,9,0,1"})
    words = [command, str(tmp_path), "--gamma=1"]
    warning = answer(capsys, *words, "--keep-open=B")["notes"][-1]
    advised = shlex.split(warning.partition(", add ")[2].removesuffix("."))
    for form in ([], ["--json"]):
        assert main([*words, *advised, *form]) == 0
        assert "Warning" not in "".join(capsys.readouterr())


def test_a_sweep_names_its_rules_by_their_flags(capsys):
    assert main(["sweep", CLEAN, "--keep-open=Nord,Süd", "--max-sites=1-2", "--budget=9000"]) == 0
    text = capsys.readouterr().out
    assert "Rules: --keep-open Nord, Süd; --budget 9000." in text
    assert "--keep-open names 2 sites, but --max-sites is 1" in text


def test_rank_protection(capsys):
    ranking = answer(capsys, "solve", CLEAN, "--gamma=1", "--rank-protection")["protection"]
    assert len(ranking) == 3


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("--min-sites=3 --max-sites=2", "--min-sites is 3, but --max-sites is 2"),
        ("--keep-open=Süd --budget=5", "with --keep-open the fixed costs.*but --budget is 5"),
        ("--protected=keep_open", "--protected names 'keep_open'"),
    ],
)
def test_messages_about_rules_name_options(rules, message, capsys):
    assert main(["solve", CLEAN, "--gamma=1", *rules.split()]) == 2
    assert re.search(message, capsys.readouterr().err)


def test_a_missing_gamma_joins_the_message(capsys):
    assert main(["solve", str(INPUTS / "two-cost-columns")]) == 2
    words = pasted(capsys.readouterr().err, FIXED_COST_COLUMN="construction_cost")
    assert answer(capsys, *words)["total_cost"] == pytest.approx(8598.125)


def test_check(monkeypatch, capsys):
    monkeypatch.setattr(rbo, "solve", None)
    assert main(["check", str(INPUTS / "handling-cost")]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"facilities.csv.*not used: 'variable_cost'", printed)
    assert re.search(r"Demand +520.50 +60.00 +110.00 +150.00", printed) and "Warning:" in printed


def test_the_template_reads_as_it_stands_and_replaces_nothing(tmp_path, capsys):
    book = str(tmp_path / "network.xlsx")
    assert (main(["template", book]), main(["check", book]), main(["template", book])) == (0, 0, 2)
    printed = capsys.readouterr()
    assert "11 routes" in printed.out and "Warning" not in printed.out and "exists" in printed.err
