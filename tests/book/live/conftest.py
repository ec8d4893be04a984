import re
import shutil

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
HEAD = '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">'


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser):
    """A phone. A script error or an outside request fails the test."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}, has_touch=True), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.route(
        re.compile("^https?:"), lambda route: (faults.append(route.request.url), route.abort())
    )
    yield page
    page.close()
    assert not faults


@pytest.fixture
def show(page, tmp_path):
    """Open markup from a file, with a query in the address."""

    def show(markup, query=""):
        (tmp_path / "page.html").write_text(HEAD + markup, encoding="utf-8")
        page.goto((tmp_path / "page.html").as_uri() + query)

    return show
