import pytest

from rbo_flp.book import toys

# Worked by hand, as the chapters do: the cost of shipping from each set of working sites.
SHIPPING = {
    "ro": {"": 70, "A": 46, "B": 28, "C": 62, "AB": 22, "AC": 38, "BC": 20, "ABC": 14},
    "rbo": {"": 70, "A": 46, "B": 28, "C": 72, "AB": 24, "AC": 44, "BC": 20, "ABC": 14},
}


@pytest.mark.parametrize("model", SHIPPING)
def test_the_valleys_game_is_the_one_in_the_prose(model):
    net = toys.valley()
    table = toys.cost_table(toys.as_instance(net), 1, model)
    assert table.shape == (8, 4)
    for (design, failed), cost in table.stack().items():
        sites = [j for j in net.F if j in design]
        working = "".join(j for j in sites if j != failed)
        assert cost == sum(net.f[j] for j in sites) + SHIPPING[model][working]
