"""Clicks and keys for the five main tests, from a new sample to an issued certificate: `python -m benchmarks.clicks`.

The technician starts on the project's page, registers a sample, adds the test, types its readings and submits it.
The engineer starts on the home page, opens it from Review, approves it and issues its PDF. Each test is done twice in
one project, because the second may start from the set-up of the first.

A choice from a list is two clicks, and each character is a key. The technician presses Enter after each reading, and
again in any cell that is not wanted, and clicks only where Enter does not lead. The click that issues a preview is
counted apart. With `--against`, it fails if the results differ, or if the clicks or the keys have grown.
"""

import re
import sys
from dataclasses import dataclass
from io import BytesIO
from itertools import product

from playwright.sync_api import Browser, Locator, expect, sync_playwright
from pypdf import PdfReader

from tests.support.lab import Lab, installed_chromium

from .checkouts import OTHER, THIS, arguments, laboratories

PATIENCE_MS = 120_000
ROUNDS = ("first", "next")


def rows(table: str, columns: str, *lines: str) -> dict[str, str]:
    return {
        f"readings.{table}.{row}.{column}": text
        for row, line in enumerate(lines)
        for column, text in zip(columns.split(), line.split(), strict=True)
    }


def singles(**readings: str) -> dict[str, str]:
    return {f"readings.{name}": text for name, text in readings.items()}


@dataclass(frozen=True)
class Paper:
    """A filled bench sheet, with readings that were worked backwards from a round result."""

    kind: str
    entries: dict[str, str]
    result: str
    expected: float
    lists: tuple[str, ...] = ()  # those in which the first choice is wanted


PAPERS = (
    Paper(
        "sieve",
        singles(dry_mass_g="500")
        | rows("sieves", "size_mm retained_g", "19 0", "4.75 25", "2 25", "0.425 50.5", "0.075 99.5")
        | singles(pan_g="300"),
        "fines_pct",
        60,
    ),
    Paper(
        "hydrometer",
        singles(dry_mass_g="50", specific_gravity="2.65")
        | rows(
            "rows", "elapsed_min reading blank temperature_c", "2 30 2 20", "30 22 2 20", "250 12 2 20", "1440 12 2 20"
        ),
        "clay_pct",
        20,
    ),
    Paper(
        "atterberg",
        rows("liquid_limit_trials", "blows tare_g wet_g dry_g", "20 21 35.1 31", "25 22 36 32", "31 23 36.9 33")
        | rows("plastic_limit_trials", "tare_g wet_g dry_g", "24 36 34", "20 32 30"),
        "plasticity_index",
        20,
    ),
    Paper(
        "proctor",
        singles(specific_gravity="2.65", mould_g="4200", mould_volume_cm3="944")
        | rows(
            "points",
            "mould_and_soil_g tare_g wet_g dry_g",
            *("5975.7 26 136 126", "6071.4 27 139 127", "6137.1 28 142 128", "6138.2 29 145 129", "6104.8 30 148 130"),
        ),
        "max_dry_density_mg_m3",
        1.8,
    ),
    Paper(
        "sand_cone",
        singles(sand_density_mg_m3="1.5", cone_sand_g="1550", before_g="6000", after_g="2350", wet_soil_g="2729.2")
        | singles(tare_g="31", wet_g="145", dry_g="131"),
        "relative_compaction_pct",
        95,
        lists=("uses.proctor",),
    ),
)


@dataclass
class Count:
    clicks: int = 0
    keys: int = 0
    preview: int = 0


class Person:
    """Works a page by mouse and keyboard alone, so whatever is folded away has to be opened, and counts."""

    def __init__(self, browser: Browser, lab: Lab, role: str) -> None:
        self.page = browser.new_page(viewport={"width": 1366, "height": 900})
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.goto(lab.url)
        self.count, self.main = Count(), self.page.locator("main")
        self.leave_by(self.page.get_by_role("button", name=role))

    def start(self, address: str, count: Count) -> None:
        self.count = count
        self.page.goto(address)

    def reveal(self, control: Locator) -> None:
        for fold in control.locator("xpath=ancestor::details[not(@open)]/summary").all():
            fold.click()
            self.count.clicks += 1

    def click(self, control: Locator) -> None:
        self.reveal(control)
        control.click()
        self.count.clicks += 1

    def leave_by(self, control: Locator) -> None:
        with self.page.expect_event("load"):
            self.click(control)

    def choose(self, control: Locator, value: str) -> None:
        self.reveal(control)
        control.select_option(value)
        self.count.clicks += 2

    def key_in(self, text: str) -> None:
        self.page.keyboard.type(text)
        self.count.keys += len(text)

    def named(self, name: str) -> Locator:
        return self.main.locator(f'[name="{name}"]')

    def focused(self) -> str:
        name: str = self.page.evaluate("document.activeElement.name ?? ''")
        return name

    def holds(self, name: str, text: str) -> bool:
        return self.named(name).count() > 0 and self.named(name).input_value() == text


def register(technician: Person, reference: str) -> None:
    technician.leave_by(technician.main.locator("a", has_text="New sample").first)
    if technician.focused() != "reference":
        technician.click(technician.named("reference"))
    with technician.page.expect_event("load"):
        technician.key_in(f"{reference}\n")


def add_test(technician: Person, kind: str) -> None:
    button = technician.main.locator(f'button[name="kind"][value="{kind}"]')
    if not button.count():
        technician.choose(technician.named("kind"), kind)
        button = technician.main.get_by_role("button", name="Add test")
    technician.leave_by(button)
    expect(technician.main.get_by_role("button", name="Submit")).to_be_enabled(timeout=PATIENCE_MS)


def type_readings(technician: Person, paper: Paper) -> None:
    left = {name: text for name, text in paper.entries.items() if not technician.holds(name, text)}
    passed = set()
    while left:
        name = technician.focused()
        if name in left:
            technician.key_in(left.pop(name) + ("\n" if left else ""))
        elif name.startswith("readings.") and name not in passed and is_ahead(technician, next(iter(left))):
            technician.key_in("\n")
            passed.add(name)
        else:
            technician.click(technician.named(next(iter(left))))
    for name in paper.lists:
        if not technician.named(name).input_value():
            first = technician.named(name).locator('option:not([value=""])').first
            technician.choose(technician.named(name), first.get_attribute("value") or "")


def is_ahead(technician: Person, name: str) -> bool:
    """Whether this cell is in view, and after the cursor."""
    follows = "cell => document.activeElement.compareDocumentPosition(cell) & Node.DOCUMENT_POSITION_FOLLOWING"
    return technician.named(name).is_visible() and bool(technician.named(name).evaluate(follows))


def issue(engineer: Person) -> None:
    engineer.leave_by(engineer.page.locator(".masthead").get_by_role("link", name="Review"))
    engineer.leave_by(engineer.main.get_by_role("link", name="Worksheet", exact=True))
    engineer.leave_by(engineer.main.get_by_role("button", name="Approve", exact=True))
    engineer.main.locator("#ws-readings .ws-cell").first.wait_for(state="attached")
    engineer.leave_by(engineer.main.locator("button", has_text=re.compile("^PDF$")))
    finished = engineer.main.get_by_role("link", name="Open the PDF")
    finished.wait_for()
    if (button := engineer.main.get_by_role("button", name="Issue", exact=True)).count():
        engineer.leave_by(button)
        engineer.count.clicks -= 1
        engineer.count.preview += 1
        finished.wait_for()


def certified_results(lab: Lab, test_id: str, report_id: str, paper: Paper) -> dict[str, str]:
    """Check that the certificate is issued and prints the right result, and return all that the test reports."""
    test, report = lab.call("engineer", f"tests/{test_id}/"), lab.call("engineer", f"reports/{report_id}/")
    assert (test["status"], report["state"]) == ("approved", "issued")
    assert abs(test["results"][paper.result] / paper.expected - 1) < 0.002, test["results"]
    pages = PdfReader(BytesIO(lab.call("engineer", f"reports/{report_id}/pdf/"))).pages
    assert test["reported"][paper.result] in " ".join(page.extract_text() for page in pages)
    return {name: text for name, text in test["reported"].items() if isinstance(text, str)}


def id_in(address: str) -> str:
    return address.rstrip("/").rpartition("/")[2]


Outcomes = dict[tuple[str, str], tuple[Count, dict[str, str]]]  # by kind and round


def work_through(lab: Lab, browser: Browser) -> Outcomes:
    for test in lab.call("manager", "tests/?status=submitted")["results"]:  # so that Review holds only ours
        lab.call("manager", f"tests/{test['id']}/return/", {"version": test["version"], "reason": "Later"})
    project = lab.call("engineer", "projects/", {"code": "CLICKS", "name": "Clicks and keys", "standard": "astm"})
    technician, engineer = (Person(browser, lab, role) for role in ("technician", "engineer"))
    outcomes = {}
    for number, (paper, round_) in enumerate(product(PAPERS, ROUNDS)):
        count = Count()
        technician.start(f"{lab.url}/projects/{project['id']}/", count)
        register(technician, f"B{number}")
        add_test(technician, paper.kind)
        type_readings(technician, paper)
        technician.leave_by(technician.main.get_by_role("button", name="Submit"))
        engineer.start(lab.url, count)
        issue(engineer)
        results = certified_results(lab, id_in(technician.page.url), id_in(engineer.page.url), paper)
        outcomes[paper.kind, round_] = count, results
    return outcomes


def faults(now: Outcomes, before: Outcomes) -> list[str]:
    found = []
    for key, (earlier, earlier_results) in before.items():
        count, results = now[key]
        if count.clicks > earlier.clicks or count.keys > earlier.keys:
            found.append(f"The {key[1]} {key[0]} test takes more clicks or keys.")
        if differing := [name for name, text in earlier_results.items() if results.get(name) != text]:
            found.append(f"The {key[1]} {key[0]} test differs in {', '.join(differing)}.")
    return found


def main() -> None:
    with laboratories(arguments(__doc__).parse_args().against) as labs, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_chromium())
        outcomes = {name: work_through(lab, browser) for name, lab in labs.items()}
    print(f"{'':18}", *(f"{name:>22}" for name in outcomes))
    print(f"{'':18}", *[f"{'Clicks':>8}{'Keys':>6}{'Preview':>8}"] * len(outcomes))
    for key in outcomes[THIS]:
        counts = [each[key][0] for each in outcomes.values()]
        print(f"{', '.join(key):18}", *(f"{each.clicks:8}{each.keys:6}{each.preview:8}" for each in counts))
    sys.exit("\n".join(faults(outcomes[THIS], outcomes.get(OTHER, {}))) or 0)


if __name__ == "__main__":
    main()
