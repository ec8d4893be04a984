"""How long the live page takes to answer, in Chromium. Build the book first.

    python benchmarks/live.py

Each trial presses "Next map", so nothing solved before can be used again. The time runs from
the click until the browser has drawn both optima, Figs 5, 6 and 8, and the game. The stall is
the longest that the page's own thread was busy meanwhile.
"""

import shutil
import statistics

from playwright.sync_api import sync_playwright

from rbo_flp.book.timings.records import machine
from rbo_flp.resources import ROOT

PAGE = ROOT / "_build" / "html" / "notebooks" / "playground.html"
TARGET_MS = {6: 100, 10: 1000}  # by sites, with 40 customers
TRIALS = 30
TRIAL = """async () => {
    const root = document.querySelector(".rbo-live");
    const next = [...root.querySelectorAll("button")].find((b) => b.textContent === "Next map");
    const start = performance.now();
    let [last, stall] = [start, 0];
    async function turn(schedule) {
        await new Promise(schedule);
        stall = Math.max(stall, performance.now() - last);
        last = performance.now();
    }
    next.click();
    while (root.dataset.solving === "true") await turn((done) => setTimeout(done));
    await turn((done) => requestAnimationFrame(() => setTimeout(done)));
    return [last - start, stall];
}"""


def main() -> None:
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )
        print(f"{machine()['machine']}; Chromium {browser.version}; draws 1 to {TRIALS}")
        for sites, target in TARGET_MS.items():
            page = browser.new_page(viewport={"width": 1100, "height": 1400})
            page.goto(f"{PAGE.as_uri()}?network=draw&seed=0&sites={sites}&customers=40")
            page.wait_for_selector("[data-solving=false]").scroll_into_view_if_needed()
            page.evaluate("window.MathJax?.startup?.promise")
            page.wait_for_timeout(1000)  # for the theme to finish loading and scrolling
            times, stalls = zip(*(page.evaluate(TRIAL) for _ in range(TRIALS)))
            print(
                f"{sites} × 40: median {statistics.median(times):.0f} ms, slowest "
                f"{max(times):.0f} ms, {sum(t <= target for t in times)} of {TRIALS} within "
                f"{target} ms; longest stall {max(stalls):.0f} ms"
            )
            page.close()


if __name__ == "__main__":
    main()
