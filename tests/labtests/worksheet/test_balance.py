"""A balance on a simulated port, which keeps to Web Serial's rules on locks, errors and closing."""

import pytest
from playwright.sync_api import expect

from tests.support.cells import cell, choose_from_menu, key_in

WET, DRY = "trials.0.wet_g", "trials.0.dry_g"
SIMULATED_PORT = """
let feed;
const stream = () => new ReadableStream({start: (controller) => (feed = controller)});
window.port = {
  readable: null,
  settings: null,
  getInfo: () => ({usbVendorId: 1027, usbProductId: 24577}),
  async open(settings) {
    if (this.settings) throw new DOMException("The port is already open.", "InvalidStateError");
    Object.assign(this, {settings, readable: stream()});
  },
  async close() {
    if (this.readable?.locked) throw new TypeError("Cannot cancel a locked stream");
    this.settings = this.readable = null;
  },
};
window.emit = (text) => feed.enqueue(new TextEncoder().encode(text));
window.fail = (name) => {
  feed.error(new DOMException("", name));
  port.readable = name === "NetworkError" ? null : stream();
};
const getPorts = async () => Array(Number(sessionStorage.ports ?? 1)).fill(port);
const serial = {requestPort: async () => port, getPorts};
Object.defineProperty(navigator, "serial", {value: serial});
"""


@pytest.fixture
def page(bench, visit):
    page = visit(bench.technician, bench.new("water_content"))
    page.add_init_script(SIMULATED_PORT)
    page.clock.install()
    page.reload()
    choose_from_menu(page, "Connect a balance")
    page.get_by_label("Baud rate").select_option("2400")
    page.get_by_label("Frame").select_option("7 bits, parity even")
    page.get_by_role("button", name="Choose the port").click()
    says(page, "Balance connected")
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    page.clock.run_for(100)
    cell(page, WET).focus()
    return page


def says(page, words):
    expect(page.locator("#ws-tools")).to_contain_text(words)


def prints(page, *lines, then_ms=100):
    for line in lines:
        page.evaluate("line => emit(`${line}\\r\\n`)", line)
        page.clock.run_for(then_ms)


def after_f2(page, name=WET):
    cell(page, name).press("F2")
    return cell(page, name).input_value()


def test_a_printed_or_typed_weight_is_entered_once(page):
    prints(page, "ST,+00032.10  g", "24.03.2026 09:15", then_ms=300)
    expect(cell(page, WET)).to_have_value("32.10")
    assert after_f2(page, DRY) == ""
    key_in(page, "N  +  0.0301 kg")
    expect(cell(page, DRY)).to_have_value("0.0301 kg")


def test_whatever_is_not_a_stable_mass_withdraws_the_weight_before_it(page):
    for line, words in (
        ("US,+00031.90  g", "not stable"),
        ("S +", "outside the balance's range"),
        ("S D  31.95 g", "not stable"),
        ("OL,+9999999E+19", "outside the balance's range"),
        ("  159.5 ct", 'set to "ct"'),
        ("S -", "outside the balance's range"),
        ("Stat     High", "outside the balance's range"),
        ("S I", "busy or reports an error"),
        ("Err 54", "busy or reports an error"),
    ):
        prints(page, "S S  32.10 g", "S S  32.10 g", line)
        says(page, words)
        assert after_f2(page) == "", line
    prints(page, "S S  32.10 g", *["-------"] * 6)
    says(page, "not a weight")
    assert after_f2(page) == ""
    prints(page, "S S  32.15 g")
    assert after_f2(page) == "32.15"


def test_f2_takes_no_old_weight(page):
    cell(page, WET).fill("1")
    prints(page, "S S  32.10 g", then_ms=9000)
    assert after_f2(page) == "32.10"
    prints(page, "S S  33.10 g", then_ms=11000)
    assert after_f2(page) == "32.10"
    prints(page, "S S  34.10 g", "S S  34.10 g")
    page.clock.run_for(2000)  # the stream has stopped
    assert after_f2(page) == "32.10"
    says(page, "too old")


@pytest.mark.parametrize("error", ["FramingError", "ParityError"])
def test_a_garbled_line_is_dropped_and_the_balance_stays_connected(page, error):
    page.evaluate("emit('   13')")
    page.evaluate("name => fail(name)", error)
    says(page, "garbled")
    prints(page, "2.10 g", then_ms=2000)
    assert after_f2(page) == ""
    prints(page, "   132.10 g", then_ms=500)
    expect(cell(page, WET)).to_have_value("132.10")


def test_it_comes_back_by_itself_until_it_is_disconnected(page):
    def hide(hidden):
        page.evaluate("value => Object.defineProperty(document, 'hidden', {value, configurable: true})", hidden)
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    def is_open(wanted):
        offered = page.locator("#ws-menu button:not([hidden])", has_text="balance")
        expect(offered).to_have_text("Disconnect the balance" if wanted else "Connect a balance")
        settings = {"baudRate": 2400, "dataBits": 7, "parity": "even"}
        assert page.evaluate("port.settings") == (settings if wanted else None)

    page.clock.resume()
    page.evaluate("fail('NetworkError')")
    says(page, "Check its cable")
    is_open(False)
    page.evaluate("navigator.serial.onconnect()")
    is_open(True)
    hide(True)
    is_open(False)
    hide(False)
    is_open(True)
    page.evaluate("sessionStorage.ports = 2")
    page.reload()
    says(page, "Several ports look alike")
    is_open(False)
    page.evaluate("sessionStorage.ports = 1")
    page.reload()
    is_open(True)

    choose_from_menu(page, "Disconnect the balance")
    is_open(False)
    page.reload()
    choose_from_menu(page, "Connect a balance")
    expect(page.get_by_label("Frame")).to_have_value("7 bits, parity even")
    assert page.evaluate("port.settings") is None
