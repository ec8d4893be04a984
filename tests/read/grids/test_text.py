import pytest
from planner import COSTS, SITES_WITH, assert_clean

import rbo_flp as rbo


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "cp1252", "utf-8-sig"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_encodings_and_separators(encoding, separator, folder):
    for path in (root := folder()).iterdir():
        text = "Network, 2026\n\n" + path.read_text("utf-8").replace(",", separator) + "\n\n"
        path.write_bytes(text.encode(encoding))
    assert_clean(rbo.read_instance(root))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Москва"), ("cp1250", "Łódź"), ("cp932", "東京都"), ("cp850", "Küste")],
)
def test_code_pages(encoding, name, folder):
    root = folder(costs=COSTS.replace("ü", "u").replace("Nord", name + "2"))
    sites = SITES_WITH.format(1).replace("ü", "u").replace("Nord", name + "2")
    (root / "facilities.csv").write_bytes(sites.encode(encoding))
    assert rbo.read_instance(root).facility_ids[0] == name + "2"
