import pytest

import rbo_flp as rbo
from rbo_flp import book

# Worked by hand, as the chapters do: the cost of shipping from each set of working sites.
SHIPPING = {
    "ro": {"": 70, "A": 46, "B": 28, "C": 62, "AB": 22, "AC": 38, "BC": 20, "ABC": 14},
    "rbo": {"": 70, "A": 46, "B": 28, "C": 72, "AB": 24, "AC": 44, "BC": 20, "ABC": 14},
}


@pytest.mark.parametrize("model", SHIPPING)
def test_the_valleys_game_is_the_one_in_the_prose(model):
    valley = book.toy("valley")
    net = book.symbols(valley)
    table = book.cost_table(valley, 1, model)
    assert table.shape == (8, 4)
    for (design, failed), cost in table.stack().items():
        sites = [j for j in net.F if j in design]
        working = "".join(j for j in sites if j != failed)
        assert cost == sum(net.f[j] for j in sites) + SHIPPING[model][working]


def test_the_valleys_pictures_name_the_towns_as_the_prose_does():
    ax = book.plot_shipments({"calm": rbo.evaluate(book.toy("valley"), ["B"], 0)})
    towns = [text.get_text() for text in ax.texts if text.get_text().startswith("town")]
    assert towns == ["town 1", "town 2", "town 3"]


def test_each_seed_has_a_valley_of_its_own():
    valleys = [book.symbols(book.toy("valley", seed)) for seed in [*range(99), 20261224001]]
    assert len({repr(net) for net in valleys}) == 100
    assert valleys[0].f == {"A": 15.9, "B": 8.8, "C": 4.8}  # a lecturer's key must stay right


@pytest.mark.parametrize("name, seed, cause", [("hills", None, "valley"), ("valley", -1, "seed")])
def test_a_wrong_name_or_seed_is_explained(name, seed, cause):
    with pytest.raises(rbo.InputError, match=cause):
        book.toy(name, seed)
