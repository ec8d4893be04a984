import json
import os
from dataclasses import replace

import numpy as np
import pytest
from known import INPUTS, TESTS

import rbo_flp as rbo
from rbo_flp.book.prose.wording import plain
from rbo_flp.output.writing import write_files
from rbo_flp.plots.geography import canvas
from rbo_flp.results.history import Candidate

ODD = rbo.Instance(
    fixed_cost=1.125, capacity=5, demand=[4, 4], penalty=9, cost=[[1, 2, 3], [2, 1, 3]],
    facility_ids=["=1+1", "<b>", r"$\nosuch$"], customer_ids=["'@x", "a;b,c"],
)  # fmt: skip

SPARSE = ODD.replace(capacity=[5, np.inf, 5], cost=[[1, 2, np.inf], [np.inf] * 3])


@pytest.mark.parametrize(
    "instance", [ODD, ODD.replace(capacity=None), SPARSE, rbo.paper_instance()]
)
def test_round_trips(instance, tmp_path):
    rbo.save_instance(instance, tmp_path)
    result = rbo.solve(instance, 1)
    rbo.save_result(result, tmp_path)
    loaded = rbo.load_result(tmp_path)
    assert loaded.to_dict() == result.to_dict()
    assert loaded.flows.equals(result.flows) and loaded.history.equals(result.history)
    for copy in (rbo.read_instance(tmp_path), loaded.instance):
        assert_same(copy, instance)


@pytest.mark.parametrize(
    ("instance", "rules", "version"),
    [
        (ODD, {"keep_open": ("<b>",)}, 1),
        (SPARSE, {}, 2),
        (ODD, {"budget": 0.0}, 2),
        (ODD, {"keep_closed": ("<b>",), "protected": ("=1+1",), "min_sites": 1, "max_sites": 2}, 2),
    ],
)
def test_rules_and_candidate_are_saved_as_strict_json(instance, rules, version, tmp_path):
    result = replace(rbo.solve(instance, 1, **rules), candidate=Candidate(("<b>",), 1.0, 2.0))
    rbo.save_result(result, tmp_path)
    saved = json.loads((tmp_path / "result.json").read_text(), parse_constant=pytest.fail)
    loaded = rbo.load_result(tmp_path)
    assert saved["version"] == version and loaded.candidate == result.candidate
    assert {name: getattr(loaded, name) for name in rules} == rules


def test_format_version_1_stays_readable():
    result = rbo.load_result(TESTS / "output/result-v1.json")
    assert (result.total_cost, result.open) == (8598.125, ("Nord", "Süd", "Küste"))


@pytest.mark.parametrize(
    ("change", "message"), [({"version": 99}, "version"), ({"flows": []}, "altered")]
)
def test_other_files_are_refused(change, message, tmp_path):
    saved = json.loads((TESTS / "output/result-v1.json").read_text())
    (tmp_path / "result.json").write_text(json.dumps(saved | change))
    with pytest.raises(rbo.InputError, match=message):
        rbo.load_result(tmp_path)


def test_ids_stay_text(tmp_path):
    result = rbo.evaluate(ODD, ODD.facility_ids, 0)
    rbo.save_result(result, tmp_path)  # drawing fails if an id is taken for mathematics
    assert "\n'=1+1," in (tmp_path / "result-sites.csv").read_text("utf-8")
    assert "&lt;b&gt;" in result._repr_html_()
    assert not set("<$*") & set(plain("<b>$a$*"))


def test_inputs_are_never_overwritten(tmp_path):
    rbo.save_instance(ODD, tmp_path)
    with pytest.raises(rbo.InputError, match="exists"):
        rbo.save_instance(rbo.read_instance(INPUTS / "clean"), tmp_path)
    with pytest.raises(rbo.InputError, match="is an input"):
        write_files(tmp_path, {"costs.csv": b""}, [tmp_path / "costs.csv"])


def test_a_failed_write_leaves_the_old_files(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_files(tmp_path, {"a": b"old"})
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(rbo.InputError, match="No space"):
        write_files(tmp_path, {"a": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_map_across_the_date_line_stays_whole():
    points = {
        "facility_xy": [[175, -37], [178, -18], [-172, -14]],
        "customer_xy": [[-175, -21]] * 2,
    }
    view = canvas(ODD.replace(**points, geographic=True))
    assert view.high[0] - view.low[0] < 30 and view.borders


AWKWARD = [
    *["0", "1", "2", "01", "1.0", "x", "M", "none", "inf", "5k", "V1", "V2", "#1", "(a)", "a", "A"],
    *["id", "cost", "demand", "customer", "Capacity", "km"],
    *["Total", "Total-Gas", "South total", "All", " a", "a ", "e\u0301", "é", "a\xa0b", "\ufeffa"],
    *["=a", "'=a", "'a", '="a"', "-", "a;b;c;d;e", "a\tb", "a\r\nb", "a,b,c,d,e\nf", '"', "sep=;"],
]


def awkward_instance(seed):
    random = np.random.default_rng(seed)
    sites, customers = random.integers(1, 5, 2)

    def points(count):
        return random.uniform(-400, 400, (count, 2)) if random.random() < 0.6 else None

    site_points, customer_points = points(sites), points(customers)
    return rbo.Instance(
        fixed_cost=random.choice([0, 1, 2, 1.125], sites),
        capacity=random.choice([1, 2, np.inf], sites),
        demand=random.integers(0, 4, customers),
        penalty=3,
        cost=random.choice([0, 1, 2, 1e-7, 1e22, np.inf], (customers, sites)),
        facility_ids=random.choice(AWKWARD, sites, replace=False),
        customer_ids=random.choice(AWKWARD, customers, replace=False),
        facility_xy=site_points,
        customer_xy=customer_points,
        geographic=site_points is not None and seed % 2,
    )


def assert_same(copy, instance):
    for field in set(instance.__dataclass_fields__) - {"notes"}:
        assert np.array_equal(getattr(copy, field), getattr(instance, field)), field


def test_a_saved_instance_reads_back_whatever_its_ids(tmp_path):
    for seed in range(150):
        instance, folder = awkward_instance(seed), tmp_path / str(seed)
        rbo.save_instance(instance, folder)
        assert_same(rbo.read_instance(folder), instance)
        named = {path.stem: path for path in folder.iterdir()}
        assert_same(rbo.read_instance(**named, penalty=7), instance.replace(penalty=7))


def test_a_saved_instance_that_was_edited_is_read_like_any_other(tmp_path):
    instance = ODD.replace(customer_ids=["p", "q"], capacity=None)
    rbo.save_instance(instance, tmp_path)
    (tmp_path / "capacity.csv").write_text("1\n2\n3\n")
    assert rbo.read_instance(tmp_path).capacity.tolist() == [1, 2, 3]
    (tmp_path / "capacity.csv").unlink()
    header, *rows = (tmp_path / "costs.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "costs.csv").write_bytes(b"".join([header, *reversed(rows)]))
    assert_same(rbo.read_instance(tmp_path), instance)
    for name, row in {"customers": b"Total,8,18", "costs": b"Total,3,3,6"}.items():
        with open(tmp_path / f"{name}.csv", "ab") as file:
            file.write(row)
    with pytest.raises(rbo.InputError, match="totals row"):
        rbo.read_instance(tmp_path)
