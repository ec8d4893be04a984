"""A glyph that no font has makes matplotlib warn, so warnings fail these tests."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.text import Text

import rbo_flp as rbo
from rbo_flp.output.saving import result_files
from rbo_flp.plots import fonts, plot_network
from rbo_flp.plots.network import map_key, network_axes
from rbo_flp.plots.style import png_bytes

pytestmark = pytest.mark.filterwarnings("error:Glyph")


def scattered(ids, customers, with_map):
    draw = np.random.default_rng(0)
    sites, homes = draw.random((len(ids), 2)), draw.random((customers, 2))
    return rbo.Instance(
        fixed_cost=1,
        capacity=[np.inf] + [9] * (len(ids) - 1),
        demand=np.ones(customers),
        penalty=9,
        cost=np.linalg.norm(homes[:, None] - sites, axis=2),
        facility_ids=ids,
        **({"facility_xy": sites, "customer_xy": homes} if with_map else {}),
    )


def labels(ax):
    png_bytes(ax)
    ax.figure.draw_without_rendering()
    ticks = ax.get_yticklabels() if ax.axison else []
    return {text.get_text(): Text.get_window_extent(text) for text in [*ax.texts, *ticks]}


def make_font(path, family, letters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    font, glyphs = FontBuilder(1000), [".notdef", "letter"]
    font.setupGlyphOrder(glyphs)
    font.setupCharacterMap({ord(letter): "letter" for letter in letters})
    font.setupGlyf(dict.fromkeys(glyphs, pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": family, "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


@pytest.mark.parametrize("with_map", [True, False])
def test_300_sites_keep_their_labels_apart(with_map):
    ids = [f"Warehouse {j}" for j in range(300)]
    network = scattered(ids, 200, with_map)
    ax = network_axes(rbo.evaluate(network, ids[:120], fail=ids[3:6], protected=ids[7:8]))
    boxes = labels(ax)
    assert {*ids[3:6], ids[7]} <= boxes.keys() and len(boxes.keys() & set(ids)) >= 15
    assert not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))
    assert any("120 of 300 sites open" in text for text in boxes)
    assert "protected" in [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(("customers", "with_map"), [(4, True), (4, False), (60, False)])
def test_names_get_a_font_that_has_them_or_else_a_number(
    customers, with_map, tmp_path, monkeypatch
):
    ids = ["東京", "Leeds", "서울"]
    result = rbo.evaluate(scattered(ids, customers, with_map), ids, 1)
    (tmp_path / "damaged.ttf").write_bytes(b"no font")
    useless = (str(tmp_path / "damaged.ttf"), make_font(tmp_path / "a.ttf", "LastResort", "東京"))
    chinese = make_font(tmp_path / "b.ttf", f"Chinese {tmp_path.name}", "東京")
    korean = make_font(tmp_path / "c.ttf", f"Korean {tmp_path.name}", "서울")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])

    for installed, key in (
        (useless, {"#1": "東京", "#3": "서울"}),
        ((chinese,), {"#3": "서울"}),
        ((chinese, korean), {}),
    ):
        monkeypatch.setattr(fonts, "installed_fonts", lambda paths=installed: paths)
        assert map_key(result) == key
        assert {*key, *ids} - {*key.values()} <= labels(network_axes(result)).keys()


def test_the_key_is_saved_with_the_picture(monkeypatch):
    monkeypatch.setattr(fonts, "installed_fonts", tuple)
    alike = [f"Regional warehouse {side} of the river" for side in ("east", "west")]
    ids = ["東京", *alike]
    files = result_files(rbo.evaluate(scattered(ids, 4, True), ids, 1))
    for number, name in enumerate(ids, 1):
        assert f"#{number},{name}" in files["result-map-key.csv"].decode()
        assert f"<td>#{number}</td><td>{name}</td>" in files["result-report.html"].decode()


@pytest.mark.parametrize("with_map", [True, False])
def test_50_open_sites_are_all_named_and_no_names_touch(with_map):
    ids = [str(j) for j in range(50)]
    names = [f"Depot {j}" for j in ids]
    network = scattered(ids, 60, with_map).replace(facility_names=names)
    boxes = labels(network_axes(rbo.evaluate(network, ids, fail=ids[:2])))
    assert {*names} <= boxes.keys()
    assert not any(boxes[a].overlaps(boxes[b]) for a, b in combinations(names, 2))


@pytest.mark.parametrize(("customers", "with_map"), [(4, True), (4, False), (60, False)])
def test_the_events_that_happened_are_named_and_mark_their_sites(customers, with_map):
    events = {"_flood $1$": ["A", "B"], "fire": ["C"]}
    network = scattered(list("ABC"), customers, with_map)
    ax = network_axes(rbo.evaluate(network, list("ABC"), fail=["_flood $1$"], events=events))
    halos = {line.get_label(): line for line in ax.lines if "event" in line.get_label()}
    assert [len(halo.get_xydata()) for halo in halos.values()] == [2]
    assert r"event: _flood \$1\$" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_bare_network_gets_a_figure_that_shows_once():
    ax = plot_network(scattered(list("ABC"), 4, True))
    assert plt.fignum_exists(ax.figure.number)
    assert {*"ABC"} <= labels(ax).keys() and not plt.fignum_exists(ax.figure.number)
