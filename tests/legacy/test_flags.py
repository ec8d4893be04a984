"""The commands, flags, JSON keys and output files of the releases so far."""

import json
import re
from pathlib import Path

import pytest
from known import INPUTS

from rbo_flp.cli import main

CLEAN = INPUTS / "clean"
SEARCH = "--method ccg-ddu --gap 0 --keep-open Nord --time-limit 600"
READING = "--penalty 25 --decimal . --encoding utf-8"
RESULT_FILES = ".json -sites.csv -customers.csv -flows.csv -history.csv -map.png"
INPUT_FLAGS = """facilities customers costs column skip-rows where add-demands ignore-unknown-ids
    loose-ids decimal encoding penalty demand fixed-cost capacity cost-per-km distance-unit
    max-distance no-route blank scale whole-demand-costs degrees-west"""
ANSWER_FLAGS = f"gamma model protected time-limit json out {INPUT_FLAGS}"
SEARCH_FLAGS = f"method gap keep-open keep-closed min-sites max-sites budget {ANSWER_FLAGS}"
FLAGS = {
    "solve": f"rank-protection formulation solver {SEARCH_FLAGS}",
    "evaluate": f"rank-protection open fail {ANSWER_FLAGS}",
    "sweep": f"gammas penalties n-sites {SEARCH_FLAGS}",
    "check": INPUT_FLAGS,
    "template": "help",
}


@pytest.fixture
def answer(capfd):
    def run(flags, *paths):
        assert main([*flags.split(), *map(str, paths), "--json"]) == 0
        return json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize(
    "flags, source, cost",
    [
        (f"solve --gamma 1 --formulation kkt --solver highs {SEARCH} {READING}", "clean", 8598.125),
        ("solve --gamma 1 --model ro --method ccg --formulation compact", "clean", 8296.625),
        ("solve --gamma 1 --model rbo --method screen", "clean", 8598.125),
        ("solve --gamma 1 --method branch-cut --gap 0", "clean", 8598.125),
        ("solve --gamma 1 --method auto --cost-per-km 0.05 --penalty 25", "coordinates", 9963.2322),
        ("solve --gamma 1 --column fixed_cost=construction_cost", "two-cost-columns", 8598.125),
        ("solve --gamma 0 --capacity 1000 --fixed-cost 0", "clean", 2228),
        ("evaluate --open Nord,Süd --open Küste --gamma 1 --model ro", "clean", 8296.625),
        ("evaluate --open Nord,Süd,Küste --fail Nord --time-limit 600", "clean", 8598.125),
    ],
)
def test_flags_give_the_same_cost(answer, flags, source, cost):
    assert answer(flags, INPUTS / source)["total_cost"] == pytest.approx(cost)


@pytest.mark.parametrize("command", FLAGS)
def test_no_flag_is_gone(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([a-z-]+)", capsys.readouterr().out))


def test_solve_keeps_its_keys_and_files(answer, tmp_path):
    stored = json.loads((Path(__file__).parent / "release_1/stored" / "solve.json").read_bytes())
    tables = [f"--{name}={CLEAN / name}.csv" for name in ("facilities", "customers", "costs")]
    printed = answer("solve --gamma 1 --out", tmp_path, *tables)
    only_saved = {"format", "version", "flows", "unmet_by_customer", "history", "instance"}
    for key in stored.keys() - only_saved - {"seconds", "iterations", "notes"}:
        assert printed[key] == pytest.approx(stored[key]), key
    assert {"seconds", "iterations", "notes"} <= printed.keys()
    assert stored.keys() <= json.loads((tmp_path / "result.json").read_bytes()).keys()
    assert all((tmp_path / f"result{end}").exists() for end in RESULT_FILES.split())


@pytest.mark.parametrize("gammas", ["--gammas 0-1", "--gamma 0,1"])
def test_sweep_keeps_its_keys_and_files(answer, gammas, tmp_path):
    printed = answer(f"sweep {gammas} --penalties 25 --model ro {SEARCH} --out", tmp_path, CLEAN)
    assert (printed["format"], printed["version"]) == ("rbo-flp sweep", 1) and printed["notes"]
    assert [row["total_cost"] for row in printed["rows"]] == pytest.approx([5828.5, 8296.625])
    assert all((tmp_path / f"result-sweep.{kind}").exists() for kind in ("json", "csv", "png"))


def test_book_keeps_its_flags(monkeypatch):
    calls = []
    monkeypatch.setattr("rbo_flp.book.publish.build.build", lambda *given: calls.append(given) or 0)
    assert (
        main(["book", "--out", "site", "--only", "risk", "--only", "data", "-p", "seed", "7"]) == 0
    )
    assert calls == [(Path("site"), ["risk", "data"], {"seed": "7"})]
