"""The book as built with its default parameters, opened from a file in Chromium."""

import re
import shutil
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from playwright.sync_api import sync_playwright

from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
HTML = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text())
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
BADLY_CUT_EQUATIONS = """boxes => boxes.filter(box => {
    const outer = box.getBoundingClientRect(), style = getComputedStyle(box);
    const symbols = [...box.querySelectorAll("mjx-c")].map(c => c.getBoundingClientRect());
    const startsOffScreen = symbols.some(symbol => symbol.left < outer.left - 2);
    const endsOffScreen = symbols.some(symbol => symbol.right > outer.right + 2);
    const showsThatItScrolls =
        box.scrollWidth > box.clientWidth && style.backgroundImage.includes("radial-gradient");
    return startsOffScreen || (endsOffScreen && !showsThatItScrolls);
}).map(box => box.textContent)"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser):
    """A phone. A console error or an outside request fails the test."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}, has_touch=True), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.route(
        re.compile("^https?:"), lambda route: (faults.append(route.request.url), route.abort())
    )
    yield page
    page.close()
    assert not faults


def visit(page, name):
    page.goto((HTML / f"{name}.html").as_uri())
    page.evaluate("window.MathJax?.startup?.promise")


@pytest.mark.parametrize("name", PAGES)
def test_page(page, name):
    visit(page, name)
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.evaluate("for (d of document.querySelectorAll('.toggle-hidden')) d.className = ''")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert not page.eval_on_selector_all("article div.math", BADLY_CUT_EQUATIONS)
    assert (HTML / f"{name}.html").stat().st_size < 3e6
    assert not page.locator("mjx-merror, .stderr, .problematic").count()
    images = page.eval_on_selector_all(
        "article img", "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width and " " in alt for width, alt in images)
    assert len({alt for _, alt in images}) == len(images)
    for link in map(urlparse, page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.exists(), link
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text("utf-8"), link
    page.evaluate(
        "document.querySelectorAll('pre, code, script, mjx-container').forEach(e => e.remove())"
    )
    assert not re.findall(
        r"\\[a-zA-Z(\[]+|\$|\{(?:glue|doc|ref|cite)|\*\*.+\*\*|\bnan\b", page.inner_text("article")
    )


def test_no_range_of_timings_has_equal_ends(page):
    visit(page, "notebooks/operators")
    ranges = re.findall(r"([\d.]+) to ([\d.]+)", " | ".join(page.locator("td").all_inner_texts()))
    assert ranges
    assert all(float(low) < float(high) for low, high in ranges)
