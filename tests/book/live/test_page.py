"""The live page in Chromium, opened from a file. Its numbers must be the Python solver's."""

import json
import math
import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import rbo_flp as rbo
from rbo_flp._legacy import plots_playground as released
from rbo_flp._legacy.experiments_game import Game
from rbo_flp.book import live_page
from rbo_flp.book.experiments.comparison import PERCENTILES, compare
from rbo_flp.read.build.geometry import distances
from rbo_flp.resources import ROOT
from rbo_flp.sweeps import solve_each

pytestmark = pytest.mark.book
DRAW = rbo.paper_instance(seed=27)
USUAL = live_page(DRAW, seed=27).data
IN_THE_BOOK = (ROOT / "_build/html/notebooks/playground.html").as_uri()
COSTS = {
    "Fixed cost": "fixed_cost",
    "Transport": "transport_cost",
    "Penalties": "penalty_cost",
    "Total cost": "total_cost",
}


def amount(value):
    return f"{value:,.0f}" if value >= 100 else f"{round(value, 7):.3g}"


def names(sites):
    return [re.sub(r"^P(?=\d+$)", "Town\xa0", site) for site in sites]


def unfold(page):
    """On a phone, the tools are under "More"."""
    page.locator(".more[aria-expanded=false]").evaluate_all("all => all.forEach(b => b.click())")


def settle(page):
    page.wait_for_selector(".rbo-live[data-solving=false]")
    expect(page.locator("[data-solving=true]")).to_have_count(0)


def enter(page, **values):
    unfold(page)
    for name, value in values.items():
        box = page.locator(f"[type=number][name^={name}]")
        box.fill(str(value))
        box.press("Enter")


def press(page, name):
    unfold(page)
    page.get_by_role("button", name=name).click()


def shipments(page, panel):
    paths = page.locator(f"{panel} .flows path")
    return paths.evaluate_all("all => all.map(p => p.getAttribute('d')).join()").count("M")


def expect_optima(page, instance, gamma, named=names):
    settle(page)
    for model in ("ro", "rbo"):
        result = rbo.solve(instance, gamma, model=model)
        share = result.served / instance.total_demand
        cells = page.locator(f"[data-model={model}]").evaluate_all(
            "cells => Object.fromEntries(cells.map(c => [c.dataset.fact, c.textContent]))"
        )
        assert cells == {
            "Sites opened": ", ".join(named(result.open)) or "none",
            "Sites failed": ", ".join(named(result.disrupted)) or "none",
            **{fact: amount(getattr(result, key)) for fact, key in COSTS.items()},
            "Units served": f"{amount(result.served)} ({share:.0%})",
        }
        assert shipments(page, f".comparison .{model}") == len(result.flows)


def expect_game(page, result, named=names):
    settle(page)
    for fact, key in COSTS.items():
        cell = page.locator(f'.game:visible [data-fact="{fact}"]')
        assert cell.inner_text() == amount(getattr(result, key))
    failed = page.locator(".game:visible .site[data-state=failed]")
    assert failed.all_inner_texts() == named(result.disrupted)
    assert shipments(page, ".game:visible") == len(result.flows)


def saved(page, folder):
    with page.expect_download() as download:
        press(page, "Save network")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_draws_and_sliders(page, show):
    show(USUAL)
    expect_optima(page, DRAW, 1)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    press(page, "Next map")
    page.get_by_role("slider", name="Failures").press("ArrowRight")
    expect_optima(page, rbo.paper_instance(seed=28), 2)

    enter(page, sites=10, customers=30, seed=3, penalty=20)
    for name in ("Penalty", "Capacity", "Fixed cost"):
        page.get_by_role("slider", name=name).press("ArrowRight")
    draw = rbo.paper_instance(10, 30, 3)
    penalty = float(page.locator("[name=penalty-value]").input_value())
    assert 20 < penalty <= 21
    changed = draw.replace(
        penalty=penalty, capacity=1.05 * draw.capacity, fixed_cost=1.25 * draw.fixed_cost
    )
    expect_optima(page, changed, 2)
    enter(page, sites=99, seed=-1, gamma=1.5, capacity="")  # all refused
    expect_optima(page, changed, 2)
    press(page, "Reset")
    expect_optima(page, DRAW, 1)


def test_figures(page, show):
    show(USUAL)
    enter(page, penalty=15)
    settle(page)
    table = rbo.sweep(DRAW, range(7), penalties=[15])
    figures = {5: table.total_cost, 6: table.unit_service_cost, 8: 100 * table.utilisation}
    for figure, values in figures.items():
        points = page.locator(f'[data-figure="{figure}"] title').all_text_contents()
        assert [point.split(" for ")[0] for point in points] == [
            f"{model.upper()}, Γ = {gamma}: {amount(value)}"
            for model, gamma, value in zip(table.model, table.gamma, values)
            if not math.isnan(value)
        ]

    assert not page.locator(".heat").count()
    page.get_by_label("Fig. 10").check()
    for seed in (27, 1):
        enter(page, seed=seed)
        table = compare(rbo.paper_instance(seed=seed), range(7), PERCENTILES)
        for figure, measure in (("10a", "open"), ("10b", "served")):
            values = (table[f"rbo_{measure}"] - table[f"ro_{measure}"]).round()
            expect(page.locator(f'[data-figure="{figure}"] td')).to_have_text(
                [f"{value:+,.0f}".replace("-", "−") if value else "0" for value in values]
            )


@pytest.mark.parametrize("by", ["mouse", "finger", "keyboard"])
def test_a_moved_site_is_solved_saved_and_shared(page, show, tmp_path, by):
    show(USUAL)
    site = page.locator(".comparison .ro .site").nth(2)
    site.evaluate("site => site.scrollIntoView({block: 'center'})")
    box = site.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    if by == "mouse":
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 60, y - 30, steps=5)
        page.mouse.up()
    elif by == "finger":
        screen = page.context.new_cdp_session(page)
        for step, kind in enumerate(["touchStart", "touchMove", "touchMove", "touchEnd"]):
            points = [] if kind == "touchEnd" else [{"x": x + 30 * step, "y": y - 15 * step}]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    else:
        for key in ("Shift+ArrowRight", "ArrowUp"):
            site.press(key)

    moved = rbo.read_instance(saved(page, tmp_path))
    shift = moved.facility_xy - DRAW.facility_xy
    assert (shift[2] > [5, 0.5]).all() and np.count_nonzero(shift) == 2
    assert np.array_equal(moved.cost[:, 0], DRAW.cost[:, 0])
    assert moved.cost == pytest.approx(distances(DRAW.customer_xy, moved.facility_xy, False))
    expect_optima(page, moved, 1)
    page.wait_for_url("**moved=2_*")
    page.reload()
    expect_optima(page, moved, 1)


def test_the_command_line_reads_what_is_saved(page, show, tmp_path):
    show(USUAL, "?seed=4&gamma=2&penalty=17.5&capacity=1.5&fixed=3&moved=0_-90_40")
    settle(page)
    saved(page, tmp_path)
    _, *arguments = page.locator(".message code").first.inner_text().split()
    command = [sys.executable, "-m", "rbo_flp", *arguments, "--json"]
    answer = json.loads(subprocess.check_output(command, cwd=tmp_path))
    shown = page.locator('[data-model=rbo][data-fact="Total cost"]').inner_text()
    assert shown == amount(answer["total_cost"])


def test_the_address_keeps_everything(page, show):
    show(USUAL, "?from=lecture#what-to-try")
    enter(page, seed=5, sites=7, customers=20, gamma=2, penalty=21.5, capacity=2, fixed=0.5)
    press(page, "Play the designer")
    page.locator(".game .site").nth(1).press("ArrowLeft")
    page.locator(".game [type=checkbox]").nth(6).check()
    page.locator("[name=operator]").select_option("ro")
    press(page, "Compare models")
    page.get_by_label("Fig. 10").check()
    page.wait_for_url("**fig10=on*")
    assert "from=lecture" in page.url and page.url.endswith("#what-to-try")

    def everything():
        settle(page)
        unfold(page)
        page.wait_for_selector("[aria-busy=false] .heat")
        inputs = "all => all.map(input => [input.value, input.checked])"
        return page.inner_text("body"), page.eval_on_selector_all("input, select", inputs)

    before = everything()
    page.reload()
    assert everything() == before


def test_a_damaged_address_gives_the_default(page, show):
    damaged = (
        "gamma=7 gamma=1.5 gamma= sites=99 sites=20&customers=2000 customers=0 penalty=-1 "
        "penalty=1e999 capacity=NaN fixed=% moved=0_-90 moved=9_-90_40 moved=0_500_40 design=6 "
        "operator=<b> network=own fig10=o view=both"
    )
    cost = amount(rbo.solve(DRAW, 1).total_cost)
    for query in damaged.split():
        show(USUAL, f"?seed=3&{query}")
        expect(page.locator(".message")).to_contain_text("damaged")
        expect(page.locator('[data-model=rbo][data-fact="Total cost"]')).to_have_text(cost)


def test_the_game(page, show):
    show(USUAL, "?view=game")
    game, sites = page.locator(".game"), DRAW.facility_ids
    expect_game(page, rbo.evaluate(DRAW, [], 1))
    game.get_by_role("checkbox", name=sites[2]).press("Space")
    game.locator(".site").nth(3).tap()
    game.locator(".site").nth(4).press("Enter")
    result = rbo.evaluate(DRAW, sites[2:5], 1)
    expect_game(page, result)
    harm = result.total_cost - rbo.evaluate(DRAW, sites[2:5], 0).total_cost
    assert f"fails {result.disrupted[0]}, which adds {amount(harm)}" in page.inner_text(".why")
    assert "A cheaper design exists" in game.locator(".finding").inner_text()

    game.locator("select").select_option("ro")
    enter(page, gamma=2, penalty=20)
    dearer = DRAW.replace(penalty=20)
    expect_game(page, rbo.evaluate(dearer, sites[2:5], 2, model="ro"))
    press(page, "Show the answer")
    expect_game(page, rbo.solve(dearer, 2, model="ro"))
    assert "No design does better" in game.locator(".finding").inner_text()


def test_a_link_to_the_game_hides_the_optimum(page, show):
    show(USUAL, "?seed=5&gamma=2")
    page.evaluate("Object.defineProperty(navigator, 'clipboard', {value: null})")
    press(page, "Play the designer")
    press(page, "Copy link")
    page.goto(page.locator(".message code").inner_text())
    draw = rbo.paper_instance(seed=5)
    best, nothing = rbo.solve(draw, 2), rbo.evaluate(draw, [], 2)
    expect_game(page, nothing)
    text = page.inner_text("body")
    assert best.open and "Γ = 2" in text
    assert amount(best.total_cost) not in text
    assert amount(nothing.total_cost - best.total_cost) not in text
    assert not page.locator(".site[data-state=open]:visible").count()
    press(page, "Reset")
    expect_game(page, rbo.evaluate(DRAW, [], 1))


def test_the_adversary_gives_its_reason(page, show):
    helena = [DRAW.facility_ids[1]]
    calm, failed = rbo.evaluate(DRAW, helena, 0), rbo.evaluate(DRAW, helena, fail=helena)
    saving = calm.total_cost - failed.total_cost
    reasons = {
        "view=game": ["nothing to fail"],
        "design=1&gamma=0": ["With Γ = 0"],
        "design=1": ["fails nothing", f"save you {amount(saving)}", "ships even where"],
        "design=1&operator=ro&penalty=0": ["fails nothing", "nothing is shipped"],
        "design=1&operator=ro": ["fails Helena", "fail every site"],
        "design=0_1_2_3_4_5&gamma=5": ["It stops at", "as well"],
    }
    for query, phrases in reasons.items():
        show(USUAL, f"?{query}")
        for phrase in phrases:
            expect(page.locator(".why")).to_contain_text(phrase)


def test_a_long_solve_leaves_the_page_free(page, show):
    show(USUAL, "?sites=20&customers=50&fig10=on")
    expect(page.locator(".working")).to_contain_text("Solving")
    press(page, "Reset")
    expect_optima(page, DRAW, 1)


def test_a_readers_network_and_its_text(page, show, tmp_path):
    mine = rbo.Instance(
        fixed_cost=[12, 9, 30],
        demand=[15, 6, 11],
        penalty=[25, 8, 40],
        cost=[[14, 3, 9], [11, 27, 10], [2, 5, 7]],
        facility_ids=["</script><b>x</b>", "=1+1", "$a$ & 北京"],
        customer_ids=["04109", "01067.10", "01067.1"],
    )
    show(live_page(mine, 1, seed=27).data, "?moved=0_0_0.5")
    expect_optima(page, mine, 1)
    unfold(page)
    assert page.locator(".game .site").all_text_contents() == list(mine.facility_ids)
    assert page.get_by_role("slider", name="Capacity").is_disabled()
    assert "cannot be moved" in page.inner_text(".comparison")
    back = rbo.read_instance(saved(page, tmp_path))
    assert (back.facility_ids, back.customer_ids) == (mine.facility_ids, mine.customer_ids)
    expect_optima(page, back, 1)
    page.locator("[name=network]").select_option("draw")
    expect_optima(page, DRAW, 1)


def test_missing_routes_and_a_site_without_a_limit(page, show, tmp_path):
    sparse = DRAW.replace(
        cost=np.where(DRAW.cost > 18, np.inf, DRAW.cost), capacity=[np.inf, *DRAW.capacity[1:]]
    )
    show(live_page(sparse).data, "?moved=3_-90_40&fig10=on")
    moved = rbo.read_instance(saved(page, tmp_path))
    assert np.array_equal(np.isinf(moved.cost), np.isinf(sparse.cost))
    assert np.array_equal(moved.capacity, sparse.capacity)
    expect_optima(page, moved, 1, list)
    expect(page.locator(".heat")).to_have_count(2)


def test_moving_a_site_keeps_a_networks_own_tariff(page, show, tmp_path):
    def cost(sites):
        return 0.05 * distances(DRAW.customer_xy, sites, True) + np.arange(6)

    show(live_page(DRAW.replace(cost=cost(DRAW.facility_xy), penalty=60)).data, "?moved=3_-90_40")
    moved = rbo.read_instance(saved(page, tmp_path))
    assert moved.facility_xy[3].tolist() == [-90, 40]
    assert moved.cost == pytest.approx(cost(moved.facility_xy))
    expect_optima(page, moved, 1, list)


def test_a_networks_own_names_are_shown(page, show):
    called = {site: f"Depot {site}" for site in DRAW.facility_ids}
    show(live_page(DRAW.replace(facility_names=list(called.values()))).data)
    expect_optima(page, DRAW, 1, lambda sites: [called[site] for site in sites])


def test_parameters_choose_the_network(page, show):
    draw = rbo.paper_instance(4, 12, 9).replace(penalty=19)
    show(live_page(draw, 2, [0, 3], seed=9).data)
    expect_optima(page, draw, 2)
    assert page.locator("[name=seed]").input_value() == "9"
    assert page.locator('[data-figure="5"] .ro [data-gamma]').count() == 3
    show(live_page(rbo.paper_instance(21, 5), seed=0).data)
    assert "too large for the page" in page.inner_text("body")
    expect_optima(page, DRAW, 1)


def test_the_released_chapters_calls(page, show):
    variants, gammas = [DRAW.replace(penalty=2), DRAW, DRAW.replace(penalty=30)], [0, 2]
    results = [result for variant in variants for result in solve_each(variant, gammas)]
    show(released.libraries() + released.explorer(results, ["low", "own", "high"], (1, 1)))
    expect_optima(page, DRAW, 2, list)
    show(released.live(DRAW, 1, None, 27) + released.designer(Game(DRAW, gammas), 1))
    press(page, "Show the answer")
    expect_game(page, rbo.solve(DRAW, 2), list)


@pytest.mark.parametrize("view", ["models", "game"])
@pytest.mark.parametrize(("width", "height", "maps"), [(1366, 768, 2), (375, 700, 1)])
def test_the_first_screen_has_the_controls_and_maps(page, view, width, height, maps):
    page.set_viewport_size({"width": width, "height": height})
    page.goto(f"{IN_THE_BOOK}?view={view}")
    settle(page)
    expect(page.get_by_role("slider", name="Failures")).to_be_in_viewport(ratio=1)
    for picture in page.locator(".map:visible").all()[:maps]:
        expect(picture).to_be_in_viewport(ratio=1)
    assert page.locator(".rbo-live").bounding_box()["width"] > 0.72 * width
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    is_shown = amount(rbo.solve(DRAW, 1).total_cost) in page.inner_text("article")
    assert is_shown == (view == "models")


def test_in_the_built_book(page):
    page.goto(f"{IN_THE_BOOK}?gamma=2")
    expect_optima(page, DRAW, 2)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.locator(".charts").scroll_into_view_if_needed()
    expect(page.locator(".sliders")).to_be_in_viewport(ratio=1)
    page.wait_for_timeout(1000)  # the theme scrolls smoothly
    before = page.locator(".charts").bounding_box()["y"]
    box = page.locator("[name=gamma-value]").bounding_box()
    page.mouse.click(box["x"] + 5, box["y"] + 5, click_count=3)
    page.keyboard.type("1\n")
    expect_optima(page, DRAW, 1)
    page.wait_for_timeout(1000)
    assert page.locator(".charts").bounding_box()["y"] == pytest.approx(before, abs=5)
