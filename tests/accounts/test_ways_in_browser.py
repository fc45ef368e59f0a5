"""An invitation, a reset, a second factor and single sign-on, as people go through them."""

import os
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from apps.accounts.models import User
from tests.accounts.ways_in import (
    NEW_PASSWORD,
    PASSWORD,
    code_of,
    employ,
    mailed_link,
    person,
    register_with,
    set_up_mail,
)
from tests.support.cells import cell, stored


@pytest.fixture
def stranger(browse, chromium, live_server, settings):
    """A page of someone who is not signed in."""
    set_up_mail(settings, live_server.url)
    page = chromium.new_context(base_url=live_server.url, viewport={"width": 1440, "height": 900}).new_page()
    # The provider's page asks for a style sheet from the internet. A function in place of the pattern would hold
    # every request until the test next talks to the browser.
    page.route(re.compile(r"^https?://(?!localhost:|127\.0\.0\.1:)"), lambda route: route.abort())
    blocked = []
    page.on("console", lambda message: "Content Security Policy" in message.text and blocked.append(message.text))
    yield page
    assert blocked == []


def press(page, name, **entries):
    for label, text in entries.items():
        page.get_by_label(label.replace("_", " "), exact=True).fill(text)
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def look(page, name):
    assert Axe().run(page).generate_snapshot() == ""
    if folder := os.environ.get("GEOLAB_SCREENSHOTS"):
        for width in (390, 1440):
            page.set_viewport_size({"width": width, "height": 800})
            page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)


def signed_in_as(page):
    return page.locator("form.account a").text_content()


def test_a_client_is_invited(browse, stranger, manager):
    boss = browse(manager, "/users/new/")
    boss.get_by_label("Role").select_option("client")
    boss.get_by_label("E-mail address").fill("client@example.org")
    look(boss, "new-user")
    press(boss, "Save", Username="client")
    look(boss, "users")
    mailed = mailed_link()
    boss.get_by_role("link", name="Invited").click()
    look(boss, "access")

    stranger.goto(mailed)
    expect(stranger.get_by_label("Your username")).to_have_value("client")
    look(stranger, "choose-password")
    press(stranger, "Set password", Password=PASSWORD, Password_again=PASSWORD)
    assert signed_in_as(stranger) == "client"
    stranger.goto(mailed)
    expect(stranger.get_by_role("heading", name="This link no longer works")).to_be_visible()


def test_a_password_is_reset_by_mail_or_by_a_link_that_is_handed_over(browse, stranger, manager, settings):
    user = person()
    stranger.goto("/")
    stranger.get_by_role("link", name="Forgotten your password?").click()
    stranger.get_by_label("E-mail address").fill(user.email)
    look(stranger, "reset")
    press(stranger, "Send link")
    expect(stranger.get_by_role("status")).to_contain_text("a link is on its way")
    stranger.goto(mailed_link())
    press(stranger, "Set password", Password=NEW_PASSWORD, Password_again=NEW_PASSWORD)
    assert signed_in_as(stranger) == "bench"

    settings.GEOLAB_SMTP_HOST = settings.GEOLAB_URL = ""
    boss = browse(manager, f"/users/{user.pk}/sign-in/")
    press(boss, "Make a link to hand over")
    expect(boss.get_by_label("One-time link")).to_have_value(re.compile("^http://localhost"))
    look(boss, "link")
    stranger.goto(boss.get_by_label("One-time link").input_value())
    press(stranger, "Set password", Password=PASSWORD, Password_again=PASSWORD)
    assert User.objects.get(pk=user.pk).check_password(PASSWORD)


def test_a_factor_that_is_required_in_the_middle_of_a_test_loses_no_reading(browse, stranger, manager, bench):
    person()
    test = bench.new("water_content", readings={"trials": [{"tare_g": 10, "wet_g": 32}]})
    stranger.goto(f"/tests/{test.pk}/")
    press(stranger, "Sign in", Username="bench", Password=PASSWORD)
    dry = cell(stranger, "trials.0.dry_g")
    dry.wait_for()

    boss = browse(manager, "/users/second-factor/")
    boss.get_by_label("Technician").check()
    press(boss, "Save")
    look(boss, "roles")
    dry.fill("29")
    expect(stranger.get_by_text("Sign in again as bench")).to_be_visible()

    stranger.reload()
    press(stranger, "Sign in", Username="bench", Password=PASSWORD)
    look(stranger, "scan")
    press(stranger, "Turn on", Code=code_of(key := stranger.locator("#key").text_content()))
    expect(stranger.locator(".recovery-codes li")).to_have_count(10)
    look(stranger, "recovery-codes")
    stranger.get_by_role("link", name="I have kept them").click()
    expect(dry).to_have_value("29")
    assert stored(stranger, test)["trials"][0]["dry_g"] == "29"

    stranger.context.clear_cookies()
    stranger.goto("/account/second-factor/")
    press(stranger, "Sign in", Username="bench", Password=PASSWORD)
    look(stranger, "code")
    press(stranger, "Sign in", Code=code_of(key, periods_on=1))
    expect(stranger.get_by_text("You have 10 recovery codes left")).to_be_visible()
    look(stranger, "second-factor")


def test_single_sign_on_admits_only_someone_who_was_added(browse, stranger, manager, issuer, live_server):
    boss = browse(manager, "/users/single-sign-on/")
    for name, value in register_with(issuer, live_server.url).items():
        boss.locator(f"[name={name}]").fill(value)
    press(boss, "Save")
    look(boss, "provider")
    employ(issuer, "employee")

    def go_through_provider():
        stranger.goto("/account/")
        stranger.get_by_role("link", name="Continue with Acme").click()
        stranger.get_by_placeholder("sub").fill("employee")
        press(stranger, "Authorize")

    go_through_provider()
    expect(stranger.get_by_role("status")).to_contain_text("No account here may sign in as bench@example.org")
    look(stranger, "sign-in")
    person(password=None)
    go_through_provider()
    assert (stranger.url, signed_in_as(stranger)) == (f"{live_server.url}/account/", "bench")
    look(stranger, "account")
