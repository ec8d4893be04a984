import numpy as np
import pytest
from planner import CLEAN, assert_clean, warnings, write

import rbo_flp as rbo


def test_or_library_format(tmp_path):
    (path := tmp_path / "tiny.txt").write_text("2 1\n10 5. 20\n6.\n4 8. 12.\n")
    instance = rbo.read_instance(path, penalty=9)
    assert (instance.cost.tolist(), instance.fixed_cost.tolist()) == ([[2, 3]], [5, 6])
    path.write_text("2 1\n10 5. 20\n6.\n4 8.\n")
    with pytest.raises(rbo.InputError, match="8 numbers.*need 9"):
        rbo.read_instance(path, penalty=9)


def wrapped(*records):
    """Each on lines of its own, of at most two numbers."""
    lines = (record[k : k + 2] for record in records for k in range(0, len(record), 2))
    return "\n".join(" ".join(map(str, line)) for line in lines)


def test_demands_first_is_never_taken_for_or_library_in_silence(tmp_path):
    path, head = tmp_path / "network.txt", [(3, 5), *[(30, 9)] * 3]
    demands, costs = [1, 2, 3, 4, 5], np.arange(100, 115).reshape(3, 5)
    path.write_text(wrapped(*head, demands, *costs))
    with pytest.raises(rbo.InputError, match="another layout"):
        rbo.read_instance(path, penalty=999)
    path.write_text(" ".join(path.read_text().split()))
    assert "may have all the demands" in warnings(rbo.read_instance(path, penalty=999))[0]
    right = wrapped(*head, *np.column_stack([demands, costs.T]))
    for text in (right, " ".join(right.split())):
        path.write_text(text)
        instance = rbo.read_instance(path, penalty=999)
        assert instance.demand.tolist() == demands and not warnings(instance)
        assert "read in OR-Library's format" in " ".join(instance.notes)


@pytest.mark.parametrize("text", ['{"sites": [1, 2]}', '[\n {"id": 1}]'])
def test_json_is_named(text, tmp_path):
    with pytest.raises(rbo.InputError, match="is JSON.*CSV"):
        rbo.read_instance(write(tmp_path, {"network.json": text}) / "network.json")


def test_names_survive_saving(tmp_path):
    saved = CLEAN.replace(facility_names=["=A", "B, C", "B, C"], customer_names=[*"pqrst"])
    rbo.save_instance(saved, tmp_path)
    found = rbo.read_instance(tmp_path)
    assert_clean(found)
    assert found.facility_names == saved.facility_names and found.customer_names == (*"pqrst",)
