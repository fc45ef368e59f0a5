"""Someone at a browser, who reaches every page by clicking."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.support.cells import cell

PASSWORD = "clay-and-gravel-9"
DESKTOP, PHONE = 1366, 390
PATIENCE = 120_000  # ms, for a job on a busy machine


class Person:
    def __init__(self, chromium, address, errors, width=DESKTOP):
        self.page = chromium.new_context(viewport={"width": width, "height": 800}).new_page()
        self.page.on("pageerror", lambda error: errors.append(error))
        self.page.on("response", lambda reply: reply.status >= 500 and errors.append(reply.url))
        self.page.goto(address)
        self.main = self.page.locator("main")

    def sign_in(self, name):
        self.fill({"Username": name, "Password": PASSWORD})
        self.press("Sign in")
        return self

    def go(self, *names):
        """Follow links in turn, each the page's own if it has one so named, or else the masthead's."""
        for name in names:
            own = self.main.get_by_role("link", name=name, exact=True)
            self.leave_by(own if own.count() else self.page.get_by_role("link", name=name, exact=True))

    def menu(self, name):
        self.page.locator(".masthead .menu summary").click()
        self.leave_by(self.page.locator(".masthead .menu").get_by_role("link", name=name, exact=True))

    def press(self, name):
        self.leave_by(self.main.get_by_role("button", name=name, exact=True))

    def leave_by(self, control):
        control.first.wait_for(timeout=PATIENCE)
        with self.page.expect_event("load", timeout=PATIENCE):
            control.first.click()

    def fill(self, entries):
        for label, value in entries.items():
            field = self.main.get_by_label(label, exact=True)
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)

    def upload(self, label, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.main.get_by_label(label, exact=True).set_input_files(file)

    def fetch(self, name):
        """Return the file behind a link, once the job that makes it is done."""
        address = self.main.get_by_role("link", name=name, exact=True).get_attribute("href", timeout=PATIENCE)
        reply = self.page.request.get(re.match(r"http://[^/]+", self.page.url)[0] + address)
        assert reply.ok
        return reply.body()

    def open_test(self, kind, reference):
        self.go("GeoLab", "Tests")
        self.leave_by(self.main.get_by_role("row").filter(has_text=reference).get_by_role("link", name=kind))
        self.main.locator("#ws-readings .ws-cell").first.wait_for(state="attached")

    def type(self, table="", **readings):
        for name, value in readings.items():
            box = cell(self.page, f"{table}.{name}".lstrip("."))
            folded = self.page.locator("details:not([open])", has=box)
            if folded.count():
                folded.locator("> summary").click()
            box.fill(f"{value:g}" if isinstance(value, float) else str(value))
            box.press("Tab")

    def submit(self):
        self.press("Submit")
        expect(self.main.locator("#ws-status")).to_have_text("Submitted")

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, timeout=PATIENCE, use_inner_text=True)

    def look(self, name):
        """Check that the page fits a desktop and a phone, and photograph both if GEOLAB_SCREENSHOTS names a folder."""
        own = self.page.viewport_size["width"]
        for width in sorted((DESKTOP, PHONE), key=lambda each: each == own):
            self.page.set_viewport_size({"width": width, "height": 800})
            # Charts take a moment to follow the window.
            self.page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
            if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
                self.page.wait_for_timeout(1000)
                self.page.screenshot(path=Path(folder) / f"{name}-{width}.png", full_page=True)
