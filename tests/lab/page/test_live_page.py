"""The page in headless Chromium, on real nodes in lockstep."""

import re
import shutil
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from pendulum_common.ros.topics import ENCODER_STATE, STATUS
from pendulum_control.laws.catalogue import VARIABLE
from pendulum_lab.page.access import listen
from support import ROOT, Bench, until

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
needs_browser = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium or google-chrome on the PATH")
# It only ends a hang.
PATIENCE_MS = 60_000
# Keeps the largest number that each plot's readout has shown.
WATCH_READOUTS = """() => {
  window.peaks = {};
  for (const plot of document.querySelectorAll(".plot")) {
    const [signal, readout] = [plot.dataset.signal, plot.querySelector("output")];
    const note = () => (peaks[signal] = Math.max(peaks[signal] ?? 0, Number(readout.textContent) || 0));
    new MutationObserver(note).observe(readout, { childList: true });
  }
}"""
# The share of a canvas's height over which it has pixels of the colour of --NAME.
INKED_HEIGHT = """([selector, name]) => {
  const canvas = document.querySelector(selector);
  const colour = getComputedStyle(canvas).getPropertyValue(`--${name}`);
  const wanted = colour.match(/\\w\\w/g).map((hex) => parseInt(hex, 16));
  const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const rows = new Set();
  for (let i = 0; i < data.length; i += 4) {
    if (wanted.every((part, k) => Math.abs(data[i + k] - part) < 8)) rows.add(Math.floor(i / 4 / width));
  }
  return rows.size / height;
}"""


def address(page_node):
    return until(lambda: re.search(r"http://127\.0\.0\.1:\d+/", page_node.log()), "the page's address")[0]


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        yield browser
        browser.close()


@pytest.fixture(scope="class")
def tab(browser):
    """No test may end with an error in the page's scripts."""
    tab, errors = browser.new_page(viewport={"width": 1280, "height": 720}), []
    tab.set_default_timeout(PATIENCE_MS)
    tab.on("pageerror", lambda error: errors.append(error.stack))
    yield tab
    tab.close()
    assert errors == []


@pytest.fixture(scope="class")
def lab(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, Bench() as bench:
        patch.chdir(tmp_path_factory.mktemp("bags"))
        page = bench.start("page", {"port": 0})
        bench.start("tapper")
        bench.start("recorder")
        # Only the controller knows this law, so its controls can only come from the descriptors.
        patch.setenv(VARIABLE, str(ROOT / "examples/soft_lqr.py"))
        bench.start("controller")
        bench.start("simulation", {"lockstep": True})
        yield SimpleNamespace(bench=bench, page=page, url=address(page), statuses=bench.inbox(STATUS))


def field(tab, name):
    """A label may end in the parameter's unit."""
    return tab.get_by_label(re.compile(rf"^{re.escape(name)}( (?!slider).*)?$"))


def enter(tab, name, text):
    field(tab, name).fill(text)
    field(tab, name).press("Enter")


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()


def wait_for_a_catch_that_holds(lab):
    """An enable comes at any moment of a swing, and a pole that is lost soon after a catch swings again."""
    lab.statuses.take_all()
    since = lab.bench.message(lab.statuses).tick

    def has_held(status):
        nonlocal since
        since = since if status.phase == "balance" else status.tick
        return status.tick > since + 600

    lab.bench.message(lab.statuses, has_held, "three seconds of balance")


@needs_browser
class TestSimulatedRig:
    @pytest.fixture(autouse=True)
    def balancing(self, lab, tab):
        if tab.url != lab.url:
            tab.goto(lab.url)
        expect(tab.locator("#phase")).to_have_text(re.compile("Balancing|Stopped"))
        press(tab, "Law")
        assert lab.bench.set("controller", "controller", "lqr").successful
        assert lab.bench.trigger("enable").success
        wait_for_a_catch_that_holds(lab)
        expect(tab.locator("#phase")).to_have_text("Balancing")
        expect(field(tab, "lqr.r")).to_be_enabled()

    def wait_for_value(self, lab, name, value, node="controller"):
        until(lambda: lab.bench.get(node, name) == value, f"{name} = {value}")

    def test_tap_and_see_the_response(self, lab, tab):
        expect(tab.locator("#source")).to_have_text("Simulated · 200 Hz")
        expect(tab.locator("[data-figure=round_trip_median_ms]")).to_have_text(re.compile(r"\d+ms"))
        expect(tab.locator("[data-signal=base_position] output")).to_have_text(re.compile(r"0\.0[0-4]"))
        tab.evaluate(WATCH_READOUTS)
        states = lab.bench.inbox(ENCODER_STATE)

        def shows_a_tap():
            """A readout has only the newest value, so a slow frame can pass over one swing."""
            taps = lab.bench.message(states).taps
            press(tab, "Tap")
            tick = lab.bench.message(states, lambda state: state.taps == taps + 1, "the rig's tap").tick
            lab.bench.message(states, lambda state: state.tick > tick + 800)
            return tab.evaluate("peaks.base_position > 0.2")

        until(shows_a_tap, "the arm swings out under the pole")
        assert tab.evaluate(INKED_HEIGHT, ["#rig canvas", "pole"]) > 0.2
        press(tab, "Disturb")
        enter(tab, "tap.period_s", "5")
        for name in ("pole", "tap"):
            arguments = ["[data-signal=pole_angle] canvas", name]
            until(lambda arguments=arguments: tab.evaluate(INKED_HEIGHT, arguments) > 0.25, f"{name} plotted")
        enter(tab, "tap.period_s", "0")
        self.wait_for_value(lab, "tap.period_s", 0.0, "tapper")

    def test_switch_law_change_a_gain_get_a_refusal_and_save(self, lab, tab, tmp_path):
        press(tab, "pole placement")
        expect(field(tab, "lqr.r")).to_have_count(0)
        enter(tab, "pole_placement.omega", "10")
        enter(tab, "pole_placement.zeta", "0.6")
        expect(tab.locator("#loop")).to_contain_text("−6 ± 8j")
        expect(tab.locator("#poles .closed")).to_have_count(4)
        lab.bench.message(lab.statuses, lambda status: status.law == "pole_placement")

        row = tab.locator("[data-name='pole_placement.omega']")
        for text, reason in (("1000", "must be from"), ("<b>x</b>", "not '<b>x</b>'")):
            enter(tab, "pole_placement.omega", text)
            expect(row.get_by_role("alert")).to_contain_text(reason)
            expect(field(tab, "pole_placement.omega")).to_have_value("10")

        with tab.expect_download() as download:
            press(tab, "Save tuning")
        assert download.value.suggested_filename == "furuta-tuning.yaml"
        download.value.save_as(tmp_path / "saved.yaml")

        # As from rqt.
        assert lab.bench.set("controller", "pole_placement.omega", 20.0).successful
        expect(field(tab, "pole_placement.omega")).to_have_value("20")
        expect(row.get_by_role("alert")).to_be_empty()
        expect(tab.locator("#loop")).to_contain_text("−12 ± 16j")

        # As `ros2 param load` does.
        from rcl_interfaces.srv import SetParameters
        from rclpy.parameter import parameter_dict_from_yaml_file

        saved = parameter_dict_from_yaml_file(str(tmp_path / "saved.yaml"), use_wildcard=True)
        request = SetParameters.Request(parameters=list(saved.values()))
        results = lab.bench.call(SetParameters, "controller/set_parameters", request).results
        assert [result.reason for result in results if not result.successful] == []
        expect(field(tab, "pole_placement.omega")).to_have_value("10")

        press(tab, "manual")
        enter(tab, "manual.k_pole_angle", "5")
        expect(tab.locator("[data-name='manual.k_pole_angle']")).to_contain_text("loop unstable")

    def test_a_users_own_law_gets_its_controls(self, tab):
        press(tab, "soft lqr")
        expect(tab.locator("[data-name^='soft_lqr.']").first).to_be_visible()

    def test_a_drag_ends_on_its_last_value_without_a_request_for_each_step(self, lab, tab):
        sent = []
        tab.on("request", lambda request: sent.append(request.url))
        field(tab, "reference slider").evaluate("""slider => {
          for (let step = 101; step <= 125; step++) {
            slider.value = step;
            slider.dispatchEvent(new Event("input"));
          }
        }""")
        self.wait_for_value(lab, "reference", 0.28)
        expect(field(tab, "reference")).to_have_value("0.28")
        assert len(sent) == 2
        tab.locator("[data-name=reference] .reset").click()
        self.wait_for_value(lab, "reference", 0.0)

    def test_record(self, tab):
        press(tab, "Record")
        press(tab, "End recording")
        expect(tab.locator("#notice")).to_contain_text("Saved")
        bag = Path(tab.locator("#notice").inner_text().removeprefix("Saved "))
        assert bag.resolve().parent == Path.cwd()
        assert (bag / "metadata.yaml").is_file()

    def test_stop_then_a_fault_in_words(self, lab, tab):
        tab.locator("#stop").click()
        expect(tab.locator("#phase")).to_have_text("Stopped")
        lab.bench.message(lab.statuses, lambda status: not status.enabled and status.input == 0)
        press(tab, "Enable")
        expect(tab.locator("#phase")).to_have_text("Balancing")

        press(tab, "Disturb")
        enter(tab, "tap.rate_deg_s", "720")
        self.wait_for_value(lab, "tap.rate_deg_s", 720.0, "tapper")
        wait_for_a_catch_that_holds(lab)
        press(tab, "Tap")
        expect(tab.locator("#phase")).to_have_text("Fault")
        fault = lab.bench.message(lab.statuses, lambda status: status.fault).fault
        expect(tab.locator("#explanation")).to_contain_text(fault, ignore_case=True)
        assert lab.bench.set("tapper", "tap.rate_deg_s", 40.0).successful
        assert lab.bench.trigger("enable").success
        expect(tab.locator("#phase")).not_to_have_text("Fault")

    def test_escape_stops_while_a_change_hangs_and_the_stream_is_down(self, lab, tab):
        tab.route("**/ask/set", lambda _: None)
        enter(tab, "lqr.r", "2")
        tab.keyboard.press("Escape")
        expect(tab.locator("#phase")).to_have_text("Stopped")

        assert lab.bench.trigger("enable").success
        lab.bench.message(lab.statuses, lambda status: status.enabled)
        tab.route("**/main.js", lambda route: route.abort())
        tab.reload()
        expect(tab.locator("#phase")).to_have_text("Connecting")
        with tab.expect_response("**/ask/stop"):
            tab.locator("#stop").click()
        lab.bench.message(lab.statuses, lambda status: not status.enabled)
        tab.unroute_all(behavior="ignoreErrors")
        tab.reload()

    def test_the_loop_goes_on_while_the_page_node_is_frozen(self, lab, tab):
        lab.page.signal(signal.SIGSTOP)
        try:
            tick = lab.bench.message(lab.statuses).tick
            expect(tab.locator("#phase")).to_have_text("Disconnected")
            assert lab.bench.message(lab.statuses, lambda status: status.tick > tick + 400).phase == "balance"
        finally:
            lab.page.signal(signal.SIGCONT)
        expect(tab.locator("#phase")).to_have_text("Balancing")
        assert "Traceback" not in lab.page.log()


@needs_browser
def test_a_replay_is_shown_and_cannot_be_changed(tab):
    with Bench() as bench:
        page = bench.start("page", {"port": 0})
        bench.start("player", {"bag": str(ROOT / "tests/bags/format_1"), "loop": True})
        tab.goto(address(page))
        expect(tab.locator("#source")).to_have_text(re.compile("Replay · .* · view only"))
        expect(tab.locator("[data-signal=pole_angle] output")).to_have_text(re.compile(r"\d"))
        expect(tab.locator("#poles .closed").first).to_be_visible()
        for control in (field(tab, "reference"), *map(tab.locator, ("#tap", "#enable", "#record"))):
            expect(control).to_be_disabled()
        assert page.end() == 0
        assert "Traceback" not in page.log()
        expect(tab.locator("#phase")).to_have_text("Disconnected")


def test_a_chosen_port_that_is_taken_ends_the_node_with_one_message():
    with listen(0, may_move=False) as taken, Bench() as bench:
        port = taken.getsockname()[1]
        page = bench.start("page", {"port": port})
        assert page.process.wait(60) == 2
        assert page.log().startswith(f"pendulum: The page cannot use port {port}")
