"""`rbo-flp lab` in Chromium, as a student meets it."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.book
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
OFFLINE = [
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false"},
    "notebook-extension/tracker": {"windowingMode": "none"},  # draw the cells off screen too
}
RAW_MYST = r"\{(?:doc|ref|term|eq|cite|exercise|solution|admonition|note|math)|:::|:label:|\$"
PROSE = """notebook => [...notebook.querySelectorAll(".jp-RenderedMarkdown")].map(part => {
    const copy = part.cloneNode(true);
    copy.querySelectorAll("mjx-container").forEach(formula => formula.remove());
    return copy.textContent;
}).join("\\n")"""
PATIENCE = 120_000  # ms


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    home = tmp_path_factory.mktemp("student")
    for name, values in SETTINGS.items():
        path = home / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    token = secrets.token_hex()
    environment = {"JUPYTER_CONFIG_DIR": home, "JUPYTER_DATA_DIR": home, "JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "rbo_flp", "lab", "--out", home / "mine", "--", *OFFLINE]
    command += ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    with subprocess.Popen(
        command, env=os.environ | environment, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            assert any("is running at" in line for line in server.stderr)
            yield f"http://127.0.0.1:{port}/?token={token}"
        finally:
            server.terminate()
            server.communicate()


@pytest.fixture(scope="module")
def lab(address):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE)
        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), lambda route: route.abort())
        page.goto(address)
        yield page


def run_all(lab, path):
    """Follow the start page's link to a notebook, and run it from the menu."""
    lab.get_by_role("tab", name="start.ipynb").click()
    lab.locator(f'.jp-RenderedMarkdown a[href*="{path}"]').click()
    tab = lab.get_by_role("tab", name=path.split("/")[1])
    notebook = lab.locator(f"#{tab.get_attribute('data-id')}")
    kernel = notebook.locator(".jp-Toolbar-kernelName", has_text="Python 3")
    kernel.or_(lab.locator(".jp-Dialog")).first.wait_for()
    assert not lab.locator(".jp-Dialog").count()
    lab.get_by_text("Python 3 (ipykernel) | Idle").wait_for()  # until then, nothing would run

    lab.get_by_role("menuitem", name="Run", exact=True).click()
    lab.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
    last = notebook.locator(".jp-CodeCell .jp-InputPrompt").last
    expect(last).to_have_text(re.compile(r"\[\d+\]"), timeout=PATIENCE)
    assert "To run this notebook" in notebook.locator(".jp-Cell").first.text_content()
    assert not re.findall(RAW_MYST, notebook.evaluate(PROSE))
    assert not notebook.locator("mjx-merror").count()
    return notebook


def test_a_chapter_runs_and_reads_as_prose(lab):
    notebook = run_all(lab, "chapters/propositions.ipynb")
    assert notebook.locator(".jp-OutputArea .jp-RenderedMarkdown").count()
    assert notebook.locator(".jp-OutputArea img").count()
    assert "Traceback" not in notebook.text_content()


def test_an_assignment_gives_hints_until_the_answer_is_right(lab):
    notebook = run_all(lab, "assignments/build_location.ipynb")
    checks = notebook.locator(".jp-CodeCell", has_text='check_answer("location-')
    hints = checks.locator(".jp-OutputArea-output").all_text_contents()
    assert len(hints) == checks.count() > 1
    assert all(hint.startswith("Not yet. ") for hint in hints)

    blank = notebook.locator(".cm-content", has_text="break_even = ...")
    blank.fill("entry, unmet_units, break_even = 50, 2, 6")
    lab.keyboard.press("Shift+Enter")
    lab.keyboard.press("Shift+Enter")
    expect(checks.first).to_contain_text("Correct.", timeout=PATIENCE)
