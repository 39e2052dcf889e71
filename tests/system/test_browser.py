"""The explorer and Swagger UI, in headless Chromium. Screenshots go to target/screenshots."""

import json
import os
import shutil
import subprocess

import pytest
import requests
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def open_page(browser):
    """Fails the test on an outside request, and on a console error that it did not expect."""
    faults = []

    def open_page(url, path="/", expected=None, **options):
        options = {"viewport": {"width": 1200, "height": 900}, **options}
        page = browser.new_page(permissions=["clipboard-read", "clipboard-write"], **options)

        def on_console(message):
            if message.type == "error" and not (expected and expected in message.text):
                faults.append(message.text)

        def on_request(request):
            if not request.url.startswith((f"{url}/", "data:")):
                faults.append(request.url)

        page.on("console", on_console)
        page.on("request", on_request)
        page.on("pageerror", lambda error: faults.append(str(error)))
        assert "default-src" in page.goto(url + path).headers["content-security-policy"]
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert faults == []


def shown_request(page):
    """Runs what "Copy as curl" copies, holds the screen to its answer, and returns its request."""
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#map-panel")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#error")).to_be_hidden()
    page.click("#copy")
    expect(page.locator("#copied")).to_have_text("Copied.")
    command = page.evaluate("navigator.clipboard.readText()")
    environment = {**os.environ, "RELAY_POWER_KEY": "sesame"}
    answer = json.loads(subprocess.check_output(["sh", "-c", command], env=environment))
    for selector, values in [
        ("#users .power", answer["power"]),
        ("#users .rate", answer["rate"]),
        ("#sum-rate", [answer["sum_rate"]]),
        ("#direct-sum-rate", [answer["direct_sum_rate"]]),
        ("#unused", [sum(own["power_unused"] for own in answer.get("relays", [answer]))]),
    ]:
        shown = [float(text) for text in page.locator(selector).all_text_contents()]
        assert shown == pytest.approx(values, rel=5e-4), selector
    marks = [node.get_attribute("class").split()[-1] for node in page.locator(".source").all()]
    assert marks == answer["status"]
    return json.loads(command.split("-d '")[1].removesuffix("'"))


def drag_relay(page, towards, relay=".relay"):
    def centre(selector):
        box = page.locator(f"{selector} .reach").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    page.locator("#map").scroll_into_view_if_needed()
    (x, y), (far_x, _) = centre(relay), centre(".destination")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + towards * (far_x - x), y, steps=8)
    page.mouse.up()


def test_moving_the_relay_gives_the_apis_numbers(service, open_page):
    page = open_page(service)
    before, old_sum = shown_request(page), page.text_content("#sum-rate")
    drag_relay(page, towards=0.5)
    dragged = shown_request(page)
    assert 1 - dragged["relay"]["x"] == pytest.approx((1 - before["relay"]["x"]) / 2, rel=0.02)
    assert page.text_content("#sum-rate") != old_sum

    page.locator(".relay").press("Shift+ArrowLeft")
    request = shown_request(page)
    assert request["relay"]["x"] == pytest.approx(dragged["relay"]["x"] - 0.1, abs=1e-3)

    del request["scheme"]
    results = requests.post(f"{service}/v1/compare", json=request, timeout=10).json()["results"]
    losses = page.locator("#schemes td:nth-child(3)").all_text_contents()
    assert [float(loss[:-1]) / 100 for loss in losses] == pytest.approx(
        [result["loss"] for result in results], abs=1e-5
    )


def test_each_preset_and_control_reaches_the_request(service, open_page):
    page = open_page(service, expected="status of 422")
    for index, users in enumerate([10, 5, 25, 50, 100, 16, 12]):
        page.select_option("#preset", index=index)
        assert len(shown_request(page)["users"]) == users
    for field, value in [("#ps", "13"), ("#pr", "21.5"), ("#count", "3")]:
        page.fill(field, value)
    page.select_option("#scheme", "subop")
    request = shown_request(page)
    assert (request["ps_dbm"], request["pr_dbm"], request["scheme"]) == (13, 21.5, "subop")
    assert len(request["users"]) == 3

    page.select_option("#scheme", "pas2")
    page.select_option("#fairness", "max_min")
    expect(page.locator("#error")).to_contain_text("cannot honour `fairness`")
    expect(page.locator("#heat-note")).to_have_text("none for this request")
    page.select_option("#scheme", "pas0")
    assert shown_request(page)["fairness"] == "max_min"


def test_an_mcs_table_shows_each_users_grant(service, open_page):
    page = open_page(service)
    expect(page.locator("#block-heading")).to_be_hidden()
    page.click("#radio-panel summary")
    page.select_option("#mcs_table", "nr_64qam")
    page.select_option("#outage_target", "0.01")
    answer = requests.post(f"{service}/v1/allocate", json=shown_request(page), timeout=10).json()
    expect(page.locator("#block-heading")).to_be_visible()
    want = [str(mcs) for mcs in answer["mcs"] if mcs is not None]
    assert want
    expect(page.locator("#users .mcs")).to_have_text(want)
    direct = map(float, page.locator("#users .direct-rate").all_inner_texts())
    assert sum(direct) == pytest.approx(answer["direct_sum_rate"], rel=1e-3)


def test_relays_can_be_added_dragged_and_removed(service, open_page):
    page = open_page(service)
    alone = shown_request(page)
    expect(page.locator("#relay-heading")).to_be_hidden()
    page.click("#relays-panel summary")
    for _ in range(2):
        page.click("#add-relay")
    before = shown_request(page)
    assert [relay["id"] for relay in before["relays"]] == ["A", "B", "C"]
    drag_relay(page, towards=-0.2, relay='[aria-label="relay B"]')
    request = shown_request(page)
    assert request["relays"][1]["x"] < before["relays"][1]["x"]

    chosen = requests.post(f"{service}/v1/assign", json=request, timeout=10).json()["relay_index"]
    assert len(set(chosen) - {None}) > 1
    expect(page.locator("#users .relay-name")).to_have_text(
        ["–" if at is None else "ABC"[at] for at in chosen]
    )
    expect(page.locator("#map .path")).to_have_count(len(chosen) - chosen.count(None))
    page.screenshot(path="target/screenshots/relays.png", full_page=True)
    for _ in range(2):
        page.click("#remove-relay")
    assert shown_request(page) == alone
    expect(page.locator("#map .path")).to_have_count(0)


def test_errors_are_in_words_and_a_key_is_asked_for(start_service, open_page):
    page = open_page(start_service(RELAY_POWER_API_KEYS="sesame"), expected="status of 4")
    expect(page.locator("#error")).to_contain_text("Enter the service's key")
    for key, words in [("wrong", "the key is not one of"), ("sesame", "")]:
        page.fill("#key", key)
        page.press("#key", "Enter")
        expect(page.locator("#error")).to_contain_text(words)
    shown_request(page)
    assert "sesame" not in page.text_content("#command")
    page.fill("#ps", "-1")
    expect(page.locator("#error")).to_contain_text("ps must be")


@pytest.mark.parametrize("colours", ["light", "dark"])
@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_fits_its_screen(service, open_page, colours, width):
    page = open_page(service, color_scheme=colours, viewport={"width": width, "height": 800})
    expect(page.locator("#users tr")).to_have_count(10)
    expect(page.locator("#heat")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == width
    page.screenshot(path=f"target/screenshots/{colours}-{width}.png", full_page=True)


def test_swagger_ui_renders_and_its_example_runs(service, open_page):
    page = open_page(service, "/docs")
    page.click("#operations-Power-allocate .opblock-summary-control")
    page.click("#operations-Power-allocate .execute")
    expect(page.locator(".live-responses-table .response .response-col_status")).to_have_text("200")
    expect(page.locator(".live-responses-table")).to_contain_text("optimality_gap")
    page.screenshot(path="target/screenshots/docs.png")


def test_the_heat_follows_the_users_and_the_button_finds_its_peak(service, open_page):
    page = open_page(service)

    def heat():
        expect(page.locator("#heat")).to_be_visible()
        expect(page.locator("#map-panel")).to_have_attribute("aria-busy", "false")
        return page.evaluate("document.getElementById('heat').toDataURL()")

    before = heat()
    page.locator(".source").first.press("Shift+ArrowLeft")
    assert heat() != before

    request, old_sum = shown_request(page), page.text_content("#sum-rate")
    page.click("#best")
    expect(page.locator("#sum-rate")).not_to_have_text(old_sum)
    best = requests.post(f"{service}/v1/place", json={**request, "relay": {"z": 0}}, timeout=60)
    shown_request(page)
    assert float(page.text_content("#sum-rate")) == pytest.approx(best.json()["sum_rate"], rel=1e-3)
    page.uncheck("#heat-switch")
    expect(page.locator("#heat")).to_be_hidden()


def test_a_real_radio_shows_its_reliable_rates(service, open_page):
    page = open_page(service)
    page.select_option("#preset", index=6)
    page.click("#radio-panel summary")
    page.select_option("#duplex", "half")
    page.select_option("#outage_target", "0.01")
    request = shown_request(page)
    assert (request["duplex"], request["outage_target"]) == ("half", 0.01)
    answer = requests.post(f"{service}/v1/allocate", json=request, timeout=10).json()
    shown = [float(text) for text in page.locator("#users .reliable-rate").all_text_contents()]
    assert shown == pytest.approx(answer["reliable_rate"], rel=5e-4)
    expect(page.locator("#warnings")).to_be_hidden()
    page.screenshot(path="target/screenshots/radio.png", full_page=True)


def test_a_pasted_request_is_solved_and_its_warning_shown(service, open_page):
    page = open_page(service)
    request = {"pr": 1, "snr_rd_db": 20, "users": [{"snr_sr_db": 150, "snr_sd_db": 3}]}
    page.click("#own-panel summary")
    page.fill("#own-text", json.dumps(request))
    page.click("#own-use")
    expect(page.locator("#warnings")).to_contain_text("10·log10")
    expect(page.locator("#users tr")).to_have_count(1)


def test_an_id_with_markup_in_a_dropped_file_stays_text(service, open_page):
    page, name = open_page(service), "<img src=x onerror=alert(1)>"
    expect(page.locator("#users tr")).to_have_count(10)
    files = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'u.csv')); return d; }",
        f"id;x;y\n{name};0,1;0,2\nb;-0,2;0,1\n",
    )
    page.dispatch_event("body", "drop", {"dataTransfer": files})
    expect(page.locator("#users tr")).to_have_count(2)
    expect(page.locator("#users")).to_contain_text(name)
    assert page.locator("img").count() == 0
    assert shown_request(page)["users"][0] == {"id": name, "x": 0.1, "y": 0.2}


def test_an_answer_that_comes_after_its_scene_has_gone_is_dropped(service, open_page):
    page, held = open_page(service), []
    expect(page.locator("#users tr")).to_have_count(10)
    page.route("**/v1/compare", lambda route: held.append(route))
    with page.expect_request("**/v1/compare"):
        page.select_option("#preset", index=1)
    page.select_option("#preset", index=2)
    with page.expect_request("**/v1/compare"):
        held[0].continue_()
    assert page.locator("#users tr").count() == 10
    page.unroute("**/v1/compare")
    expect(page.locator("#users tr")).to_have_count(25)


def test_both_pages_work_behind_a_path_prefix(service, start_proxy, open_page):
    url = start_proxy(service, prefix="/radio/relay")
    assert len(shown_request(open_page(url))["users"]) == 10
    page = open_page(url, "/docs")
    page.click("#operations-Power-allocate .opblock-summary-control")
    page.click("#operations-Power-allocate .execute")
    expect(page.locator(".live-responses-table")).to_contain_text("optimality_gap")
