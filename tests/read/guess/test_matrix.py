import pytest
from planner import COSTS, assert_clean

import rbo_flp as rbo


@pytest.mark.parametrize(
    "change",
    [
        lambda k, row: [cell.upper() for cell in row],
        lambda k, row: row[::-1],
        lambda k, row: ["", str(k or ""), row[0], "a name" if k else "name", *row[1:]],
        lambda k, row: row[1:],
    ],
)
def test_matrix_layouts(change, folder):
    rows = [change(k, line.split(",")) for k, line in enumerate(COSTS.splitlines())]
    assert_clean(rbo.read_instance(folder(costs="\n".join(map(",".join, rows)))))


def test_shared_ids_need_a_stated_orientation(folder):
    tables = {"facilities": "id,fixed_cost\n1,1\n2,1\n", "customers": "id,demand\n1,1\n2,1\n"}

    def read(costs):
        return rbo.read_instance(folder(**tables, costs=costs), penalty=1).cost.tolist()

    assert read("customer,2,1\n1,5,0\n2,0,7\n") == [[0, 5], [7, 0]]
    assert read("from,2,1\n1,5,0\n2,0,7\n") == [[0, 7], [5, 0]]
    assert read("to,from,cost\n1,1,0\n1,2,5\n2,1,7\n2,2,0\n") == [[0, 5], [7, 0]]
    for ambiguous in (",2,1\n1,5,0\n2,0,7\n", "0,5\n7,0\n"):
        with pytest.raises(rbo.InputError, match="rows can be"):
            read(ambiguous)
