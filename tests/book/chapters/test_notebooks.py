import json
import shutil

import pytest
from known import INPUTS

import rbo_flp as rbo
from rbo_flp.book.publish import notebooks
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book


def run(name, folder, **values):
    """The prose that a notebook computes."""
    script = folder / f"{name}.py"
    shutil.copy(ROOT / "notebooks" / script.name, script)
    notebooks.execute_all([script], values)
    cells = json.loads(script.with_suffix(".ipynb").read_bytes())["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    return "".join("".join(output.get("data", {}).get("text/markdown", "")) for output in outputs)


def test_results_and_verdicts_follow_the_parameters(tmp_path):
    numbers = tmp_path / "outputs/risk/fig5.csv"
    prose, before = run("risk", tmp_path), numbers.read_bytes()
    assert "default draw" in prose and "RBO serves more at Γ = 0 to 3" in prose
    assert not notebooks.execute_all([tmp_path / "risk.py"], {})  # cached
    prose = run("risk", tmp_path, seed=3)
    assert "seed 3" in prose and "RO serves more at Γ = 0 to" in prose
    assert "RBO serves more at" not in prose
    assert numbers.read_bytes() != before


@pytest.mark.parametrize(
    "name", ["index", "algorithm", "data", "risk", "capacity", "penalty", "playground"]
)
def test_a_readers_network_where_nothing_opens(name, tmp_path):
    instance = rbo.read_instance(INPUTS / "clean", fixed_cost=1e6)
    rbo.save_instance(instance.replace(facility_ids=["=1+1", "<b>", "$a$"]), tmp_path / "mine")
    prose = run(name, tmp_path, instance=str(tmp_path / "mine"))
    assert "your network mine" in prose and "The paper's claim" not in prose
