"""The worksheet in Chromium, against a demo on loopback: `python -m benchmarks.worksheet`.

Ready: from the start of navigation, with a warm cache, to the first frame after the grid takes typing.
Keystroke: from a key going down in a reading to the first frame after the server's results for it are in the page.
Its parts: until the request is sent, until its answer has come, until that is in the page, and until the frame.
Keys come 350 ms after the last results, so a chart is often being redrawn, as it is for a slow typist.
"""

from collections.abc import Sequence
from itertools import chain, product
from statistics import median, quantiles

from playwright.sync_api import Browser, Page, sync_playwright

from tests.support.lab import Lab, installed_chromium

from .checkouts import arguments, laboratories

OPENINGS, KEYSTROKES, PAUSE_MS = 4, 20, 350
READY_TARGET_MS, KEYSTROKE_TARGET_MS = 500, 60
PARTS = ("Key", "Send", "Server", "Show", "Frame")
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
      const shown = performance.now();
      painted((now) => {
        const requests = performance.getEntriesByType("resource");
        const {startTime, responseEnd} = requests.findLast(({name}) => name.endsWith("/entries/"));
        resolve([now - timeStamp, startTime - timeStamp, responseEnd - startTime, shown - responseEnd, now - shown]);
      });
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


def keystroke(page: Page, cell: str, number: int) -> list[float]:
    page.bring_to_front()
    page.locator(f'[name="readings.{cell}"]').press("End")
    page.wait_for_timeout(PAUSE_MS)
    page.keyboard.press("Backspace" if number % 2 else str(1 + number % 9))
    parts: list[float] = page.evaluate("answered")
    return parts


def figures(times: Sequence[float]) -> str:
    return f"{median(times):7.0f} {quantiles(times, n=20, method='inclusive')[-1]:7.0f}"


def signed_in(lab: Lab, browser: Browser) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 900})
    page.add_init_script(STOPWATCH)
    page.goto(lab.url)
    page.get_by_role("button", name="technician").click()
    page.wait_for_load_state()
    return page


def show(name: str, ready: dict[str, list[float]], typed: dict[str, list[list[float]]]) -> None:
    print(f"{name:14}{'Ready':>7} {'p95':>7}", *(f"{part:>7} {'p95':>7}" for part in PARTS))
    rows = {kind: (ready[kind], typed[kind]) for kind in ready}
    if ready.keys() == CELLS.keys():
        rows["all"] = (list(chain(*ready.values())), list(chain(*typed.values())))
    for kind, (opened, keyed) in rows.items():
        print(f"{kind:14}{figures(opened)}", *map(figures, zip(*keyed, strict=True)))
    print(f"{'target, ms':14}{READY_TARGET_MS:15} {KEYSTROKE_TARGET_MS:15}")


def main() -> None:
    with laboratories(arguments(__doc__).parse_args().against) as labs, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_chromium())
        pages = {name: signed_in(lab, browser) for name, lab in labs.items()}
        ready: dict[str, dict[str, list[float]]] = {name: {} for name in labs}
        typed: dict[str, dict[str, list[list[float]]]] = {name: {kind: [] for kind in CELLS} for name in labs}
        for kind, cell in CELLS.items():
            for name, page in pages.items():
                ready[name][kind] = openings(page, copy_of(labs[name], kind))
            # The checkouts take turns at each key, as a machine's speed drifts within a minute.
            for number, name in product(range(KEYSTROKES), labs):
                typed[name][kind].append(keystroke(pages[name], cell, number))
        for name in labs:
            show(name, ready[name], typed[name])


if __name__ == "__main__":
    main()
