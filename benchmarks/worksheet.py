"""The worksheet in Chromium, against a demo on loopback: `python -m benchmarks.worksheet`.

Ready: from the start of navigation, with a warm cache, to the first frame after the grid takes typing.
Keystroke: from a key going down in a reading to the first frame after the server's results for it are in the page.
Keys come 350 ms after the last results, so a chart is often being redrawn, as it is for a slow typist.
"""

from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

from tests.support.lab import Lab, installed_chromium, running

OPENINGS, KEYSTROKES, PAUSE_MS = 8, 24, 350
READY_TARGET_MS, KEYSTROKE_TARGET_MS = 500, 150
CELLS = {
    "sieve": "sieves.2.retained_g",
    "hydrometer": "rows.2.temperature_c",
    "atterberg": "liquid_limit_trials.0.wet_g",
    "proctor": "points.2.wet_g",
    "sand_cone": "wet_g",
}
STOPWATCH = """
const painted = (then) => requestAnimationFrame(() => setTimeout(() => then(performance.now())));
window.ready = new Promise((resolve) => {
  new PerformanceObserver(() => painted(resolve)).observe({type: "mark"});
});
addEventListener("keydown", ({timeStamp}) => {
  window.answered = new Promise((resolve) => {
    const watch = new MutationObserver(() => {
      watch.disconnect();
      painted((now) => resolve(now - timeStamp));
    });
    watch.observe(document.querySelector(".ws-headlines"), {childList: true});
  });
}, true);
"""


def copy_of(lab: Lab, kind: str) -> str:
    """Return the address of a new draft with the readings of an approved test."""
    model = lab.call("technician", f"tests/?kind={kind}&status=approved")["results"][0]
    model = lab.call("technician", f"tests/{model['id']}/")
    test = lab.call("technician", "tests/", {name: model[name] for name in ("sample", "kind", "readings", "uses")})
    return f"{lab.url}/tests/{test['id']}/"


def openings(page: Page, address: str) -> list[float]:
    times = []
    for _ in range(OPENINGS + 1):
        page.goto(address)
        times.append(page.evaluate("ready"))
        page.locator(".ws-chart .main-svg").first.wait_for()
    return times[1:]  # the first warms the cache


def keystrokes(page: Page, cell: str) -> list[float]:
    page.locator(f'[name="readings.{cell}"]').press("End")
    times = []
    for number in range(KEYSTROKES):
        page.wait_for_timeout(PAUSE_MS)
        page.keyboard.press("Backspace" if number % 2 else str(1 + number % 9))
        times.append(page.evaluate("answered"))
    return times


def figures(times: list[float]) -> str:
    return f"{median(times):7.0f} {quantiles(times, n=20, method='inclusive')[-1]:7.0f}"


def main() -> None:
    with running() as lab, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_chromium())
        page = browser.new_page(viewport={"width": 1366, "height": 900})
        page.add_init_script(STOPWATCH)
        page.goto(lab.url)
        page.get_by_role("button", name="technician").click()
        page.wait_for_load_state()
        ready, typed = [], []
        print(f"{'ms':12}{'Ready':>7} {'p95':>7} {'Key':>7} {'p95':>7}")
        for kind, cell in CELLS.items():
            opened, keyed = openings(page, copy_of(lab, kind)), keystrokes(page, cell)
            print(f"{kind:12}{figures(opened)} {figures(keyed)}", flush=True)
            ready, typed = ready + opened, typed + keyed
        print(f"{'all':12}{figures(ready)} {figures(typed)}")
        print(f"{'target':12}{READY_TARGET_MS:15} {KEYSTROKE_TARGET_MS:15}")


if __name__ == "__main__":
    main()
