"""The explorer and Swagger UI, in headless Chromium. Screenshots go to target/screenshots."""

import base64
import json
import shutil
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest
import requests
from explorer import (
    drag,
    drop,
    late_answer,
    numbers,
    saved,
    settle,
    shown_call,
    shown_paper,
    shown_plan,
    shown_slot,
    texts,
)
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
        options = {"viewport": {"width": 1440, "height": 900}, **options}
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


MARKUP = "<img src=x onerror=alert(1)>"
USERS_IN_METRES = "id,x,y\na,400,0\nb,450,60\nc,-500,90\nd,30,40\n"


def run_command(*arguments, request=None):
    body = request and json.dumps(request).encode()
    return subprocess.check_output(["target/debug/relay-power", *arguments], input=body)


def test_the_paper_moves_its_relay_by_pointer_and_by_keyboard(service, open_page):
    page = open_page(service)
    before = shown_paper(page)
    relay = page.locator(".marker.relay")
    drag(page, relay, page.locator(".destination"), share=0.5)
    dragged = shown_paper(page)
    assert 1 - dragged["relay"]["x"] == pytest.approx((1 - before["relay"]["x"]) / 2, rel=0.02)

    relay.press("Shift+ArrowUp")
    page.locator('.user[tabindex="0"]').press("PageDown")
    page.keyboard.press("ArrowLeft")
    request = shown_paper(page)
    assert request["relay"]["y"] > dragged["relay"]["y"]
    assert request["users"][0] == before["users"][0]
    assert request["users"][1]["x"] < before["users"][1]["x"]

    results = requests.post(f"{service}/v1/compare", json=request, timeout=10).json()["results"]
    losses = [float(loss[:-1]) / 100 for loss in texts(page, "#schemes .loss")]
    assert losses == pytest.approx([result["loss"] for result in results], abs=1e-4)
    assert all(texts(page, "#schemes label span")), "each scheme's name is explained"


def test_the_papers_presets_and_controls_reach_the_request(service, open_page):
    page = open_page(service)
    for index, users in enumerate([12, 5, 25, 50, 100, 16, 12]):
        page.select_option("#preset", index=index)
        assert len(shown_paper(page)["users"]) == users
        expect(page.locator("#notes")).to_be_hidden()
    for field, value in [("#ps", "13"), ("#pr", "21.5"), ("#count", "3")]:
        page.fill(field, value)
    page.check('[name="scheme"][value="pas2"]')
    request = shown_paper(page)
    assert (request["ps_dbm"], request["pr_dbm"], request["scheme"]) == (13, 21.5, "pas2")
    assert len(request["users"]) == 3

    page.select_option("#fairness", "max_min")
    page.select_option("#duplex", "half")
    page.select_option("#outage_target", "0.01")
    request, answer = shown_call(page)
    assert (request["fairness"], request["duplex"]) == ("max_min", "half")
    assert numbers(page, "#users .reliable") == pytest.approx(answer["reliable_rate"], rel=5e-3)

    page.select_option("#mcs_table", "nr_64qam")
    expect(page.locator("#fairness")).to_be_disabled()
    _, answer = shown_call(page)
    assert texts(page, "#users .mcs") == ["–" if mcs is None else str(mcs) for mcs in answer["mcs"]]


def test_the_heat_follows_the_users_and_the_button_finds_its_peak(service, open_page):
    page = open_page(service)
    settle(page)
    before = page.inner_html(".heat")
    page.locator(".user").first.press("Shift+ArrowLeft")
    request = shown_paper(page)
    assert page.inner_html(".heat") != before

    page.click("#best")
    best = requests.post(f"{service}/v1/place", json={**request, "relay": {"z": 0}}, timeout=60)
    shown_paper(page)
    assert numbers(page, "#sum-rate strong") == pytest.approx([best.json()["sum_rate"]], rel=1e-3)
    assert page.evaluate(
        """() => {
            const { e, f } = document.querySelector(".marker.relay").transform.baseVal[0].matrix;
            return document.querySelector(".heat").lastChild.isPointInFill(new DOMPoint(e, f));
        }"""
    ), "the best place lies within the highest contour"


def test_a_slots_antennas_band_buffers_and_guarantees_can_be_changed(service, open_page):
    page = open_page(service, "/#slot")
    request, answer = shown_slot(page)
    assert {"relayed", "direct"} <= set(answer["status"])
    no_relay = {**request, "loss_rd_db": "blocked"}
    alone = requests.post(f"{service}/v1/allocate", json=no_relay, timeout=10).json()
    expect(page.locator("#sent small")).to_have_text(f"{sum(alone['block_bytes'])} with no relay")

    page.fill("#band", "24")
    page.fill("#max_grants", "5")
    page.select_option("#relay-antennas", "4")
    page.select_option("#destination-antennas", "8")
    page.get_by_label("Buffer of robot").fill("77")
    page.get_by_label("Guarantee of sensor").fill("600")
    request, answer = shown_slot(page)
    assert (request["total_subchannels"], request["max_grants"]) == (24, 5)
    assert request["antennas"] == {"sr": 4, "sd": 8, "rd": 8}
    users = {user["id"]: user for user in request["users"]}
    assert (users["robot"]["buffer_bytes"], users["sensor"]["min_rate_bps"]) == (77, 600e3)
    assert answer["unmet"]
    expect(page.locator("#guarantees strong")).to_have_text(str(6 - len(answer["unmet"])))


def test_a_plan_finds_the_fewest_relays_which_can_then_be_edited(service, open_page):
    page = open_page(service, "/#plan")
    _, answer = shown_plan(page)
    assert answer["unmet"]
    page.click("#cover")
    _, cover = shown_plan(page)
    assert (cover["unmet"], cover["relays_at_least"]) == ([], len(cover["relays"]))

    relays = page.locator(".marker.relay")
    drag(page, relays.first, page.locator(".destination"), share=0.8)
    request, answer = shown_plan(page)
    assert answer["unmet"]
    kept = [(relay["lat"], relay["lon"]) for relay in request["relays"][1:]]
    assert kept == [(relay["lat"], relay["lon"]) for relay in cover["relays"][1:]]
    origin = request["destination"]["lon"]
    offset = (cover["relays"][0]["lon"] - origin) * 0.2
    assert request["relays"][0]["lon"] - origin == pytest.approx(offset, abs=5e-5)

    page.click("#add-relay")
    assert len(shown_plan(page)[1]["unmet"]) < len(answer["unmet"])
    relays.first.press("Delete")
    assert shown_plan(page)[0]["relays"][0]["id"] == "B"
    for _ in cover["relays"]:
        page.click("#remove-relay")
    assert "relays" not in shown_plan(page)[0]
    expect(page.locator("#remove-relay")).to_be_disabled()


@pytest.mark.parametrize(
    "file",
    [
        USERS_IN_METRES,
        "x,y\n" + "".join(f"{2600000 + 300 * i},{1200000 + 7 * i * i}\n" for i in range(4)),
        "Survey\nID;Latitude;Longitude;Height (m)\nTür;-16,8;179,996;1,5\nb;-16,803;-179,995;2\n".encode(
            "utf-16"
        ),
    ],
    ids=["metres", "a national grid", "degrees across the date line, from a spreadsheet"],
)
def test_a_dropped_csv_file_becomes_a_plan(service, open_page, file):
    page = open_page(service)
    drop(page, {"survey.csv": file})
    expect(page.locator("#to-plan")).to_have_attribute("aria-current", "true")
    page.fill("#floor", "600")
    assert shown_plan(page)[1]["unmet"]
    page.click("#cover")
    request, answer = shown_plan(page)
    assert (request["min_rate_bps"], answer["unmet"]) == (600e3, [])
    for user in page.locator(".user").all():
        expect(user).to_be_in_viewport()


def test_the_guides_files_give_the_commands_answers(service, open_page):
    page, examples = open_page(service), Path("examples")
    drop(page, {"site.json": examples / "site.json"})
    expect(page.locator("#invitation")).to_be_visible()
    page.set_input_files("#file", examples / "users.csv")
    expect(page.locator("#users tr")).to_have_count(4)
    shown_paper(page)
    placed = json.loads(run_command("place", "examples/site.json", "--users=examples/users.csv"))
    assert numbers(page, "#users .rate") == pytest.approx(placed["rate"], rel=5e-3)

    page.click("#to-plan")
    drop(page, {name: examples / name for name in ["users.csv", "site.json"]})
    page.fill("#floor", "150")
    page.click("#cover")
    assert len(shown_plan(page)[1]["relays"]) == 1

    drop(page, {name: examples / name for name in ["users.csv", "relays.csv", "district.json"]})
    files = ["--users=examples/users.csv", "--relays=examples/relays.csv"]
    assigned = json.loads(run_command("assign", "examples/district.json", *files))
    assert shown_plan(page)[1]["rate"] == assigned["rate"]


def test_each_example_request_can_be_pasted(service, open_page):
    page = open_page(service)
    for file in sorted(Path("examples/requests").glob("*.json")):
        if file.stem in ("batch", "evaluate", "simulate"):
            continue
        settle(page)
        page.click("#show-request")
        page.fill("#request-text", file.read_text())
        page.click("#use-request")
        _, answer = shown_call(page)
        expect(page.locator("#users tr")).to_have_count(len(answer["rate"]))


def test_a_refused_file_and_a_warning_are_in_words(service, open_page):
    page = open_page(service, expected="status of 422")
    before = shown_paper(page)
    drop(page, {"sums.csv": "id,x,y\na,1,2\nTotal,1,2\n"})
    expect(page.locator("#error")).to_contain_text("sums.csv was not opened")
    expect(page.locator("#error")).to_contain_text("line 3")
    page.click("#dismiss")
    assert shown_paper(page) == before

    linear = {"pr": 1, "snr_rd_db": 20, "users": [{"snr_sr_db": 150, "snr_sd_db": 3}]}
    drop(page, {"linear.json": json.dumps(linear)})
    expect(page.locator("#notes")).to_contain_text("10·log10")
    expect(page.locator("#picture")).to_be_hidden()


@pytest.mark.parametrize(
    ("task", "field", "value"),
    [("paper", "#count", "40"), ("slot", "#band", "30"), ("plan", "#floor", "450")],
)
def test_a_link_and_a_reload_reopen_the_same_request(service, open_page, task, field, value):
    page = open_page(service, f"/#{task}")
    preset, _ = shown_call(page)
    page.fill(field, value)
    if task == "plan":
        page.click("#cover")
    edited = shown_call(page)
    assert edited[0] != preset
    page.click("#copy-link")
    expect(page.locator("#toast")).to_have_text("The link is copied.")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.startswith(f"{service}/#{task}=")

    other = open_page(service, link.removeprefix(service))
    assert shown_call(other) == edited
    expect(other.locator(field)).to_have_value(value)
    page.reload()
    assert shown_call(page) == edited

    page.goto(link[:-20])
    expect(page.locator("#notes")).to_contain_text("The link could not be read")


@pytest.mark.parametrize("task", ["paper", "slot", "plan"])
def test_markup_in_an_id_stays_text_from_a_file_to_a_link_and_a_saved_picture(
    service, open_page, task
):
    page = open_page(service, f"/#{task}")
    rows = {
        "paper": f"id;x;y;<b>\n{MARKUP};0,1;0,2;1\n=1+1\x01;-0,2;0,1;1\n",
        "slot": f"id,snr_sr_db,snr_sd_db,buffer_bytes,<b>\n{MARKUP},30,3,90,1\n=1+1\x01,25,9,90,1\n",
        "plan": f"id,x,y,<b>\n{MARKUP},100,200,1\n=1+1\x01,-200,100,1\n",
    }
    drop(page, {"users.csv": rows[task]})
    expect(page.locator("#notes")).to_contain_text("`<b>`")
    linked = open_page(service, page.url.removeprefix(service))
    for shown in (page, linked):
        expect(shown.locator(f"#to-{task}")).to_have_attribute("aria-current", "true")
        expect(shown.locator("#users")).to_contain_text(MARKUP)
        expect(shown.locator("#picture")).to_contain_text(MARKUP)
        assert shown.locator("main img, #notes b").count() == 0

    picture = ElementTree.fromstring(saved(linked, "#save-svg"))
    assert MARKUP in "".join(picture.itertext())
    assert not [part for part in picture.iter() if part.tag.endswith(("img", "script"))]
    assert b"'=1+1" in saved(linked, "#save-csv")


def test_a_link_of_another_shape_is_not_followed(service, open_page):
    page = open_page(service)
    for scene in [
        [],
        {"task": "constructor", "request": {"users": []}},
        {"task": "plan", "request": {"users": [1]}},
    ]:
        page.click("#to-slot")
        settle(page)
        deflated = base64.urlsafe_b64encode(zlib.compress(json.dumps(scene).encode()))
        page.goto(f"{service}/#plan={deflated.decode().rstrip('=')}")
        expect(page.locator("#notes")).to_contain_text("The link could not be read")


@pytest.mark.parametrize(
    ("task", "command"), [("paper", "allocate"), ("slot", "allocate"), ("plan", "assign")]
)
def test_the_answer_is_saved_as_csv_and_the_picture_as_svg(service, open_page, task, command):
    page = open_page(service, f"/#{task}")
    request, _ = shown_call(page)
    assert saved(page, "#save-csv") == run_command(command, "-", "--format=csv", request=request)
    picture = ElementTree.fromstring(saved(page, "#save-svg"))
    assert "".join(picture.itertext()) == page.text_content("#picture")
    blue = page.locator("#picture :is(.relayed, .hue-0).shape").first.evaluate(
        "mark => getComputedStyle(mark).fill"
    )
    assert sum(part.get("fill") == blue for part in picture.iter()) > 3


def test_errors_are_in_words_and_a_key_is_asked_for(start_service, open_page):
    page = open_page(start_service(RELAY_POWER_API_KEYS="sesame"), expected="status of 4")
    expect(page.locator("#error")).to_contain_text("Enter the service's key")
    page.fill("#key", "wrong")
    page.press("#key", "Enter")
    expect(page.locator("#error")).to_contain_text("the key is not one of")
    page.fill("#key", "sesame")
    page.press("#key", "Enter")
    shown_paper(page)
    page.fill("#ps", "-1")
    expect(page.locator("#error")).to_contain_text("ps: must be")
    drop(page, {"users.csv": USERS_IN_METRES})
    shown_plan(page)
    assert b"sesame" not in zlib.decompress(base64.urlsafe_b64decode(page.url.split("=")[1] + "=="))


def test_an_answer_that_comes_after_its_scene_has_gone_is_dropped(service, open_page):
    page, held = open_page(service), []
    settle(page)
    page.route("**/v1/compare", lambda route: held.append(route))
    with page.expect_request("**/v1/compare"):
        page.select_option("#preset", index=1)
    page.select_option("#preset", index=2)
    with page.expect_request("**/v1/compare"):
        held[0].continue_()
    assert page.locator("#users tr").count() == 0
    page.unroute("**/v1/compare")
    expect(page.locator("#users tr")).to_have_count(25)


def test_a_late_answer_does_not_undo_the_choice_of_a_scheme(service, open_page):
    page = open_page(service)
    with late_answer(page):
        page.check('[name="scheme"][value="pas2"]')
    assert page.locator('[name="scheme"]:checked').get_attribute("value") == "pas2"


def test_the_scheme_of_an_opened_request_is_the_chosen_one(service, open_page):
    page = open_page(service)
    request = shown_paper(page)
    for written, scheme in [("PAS-1", "pas1"), ("optimal", "pas0"), ("equal", "equal")]:
        drop(page, {"cell.json": json.dumps({**request, "scheme": written})})
        expect(page.locator('[name="scheme"]:checked')).to_have_value(scheme)


def test_a_late_answer_does_not_hide_why_a_file_was_refused(service, open_page):
    page = open_page(service, expected="status of 4")
    error = page.locator("#error")
    with late_answer(page):
        page.set_input_files("#file", {"name": "a.json", "mimeType": "", "buffer": b"{"})
        expect(error).to_contain_text("a.json was not opened")
    assert error.is_visible()

    page.unroute("**/v1/compare")
    page.fill("#ps", "14")
    expect(error).to_be_hidden()


def test_a_late_refusal_of_one_key_is_not_held_against_the_next(start_service, open_page):
    page = open_page(start_service(RELAY_POWER_API_KEYS="sesame"), expected="status of 401")
    settle(page)
    held = []

    def hold_the_wrong_keys(route):
        if route.request.headers["authorization"] == "Bearer wrong":
            held.append(route)
        else:
            route.continue_()

    page.route("**/v1/allocate", hold_the_wrong_keys)
    page.fill("#key", "wrong")
    page.press("#key", "Enter")
    expect(page.locator("#error")).to_contain_text("the key is not one of")
    page.fill("#key", "sesame")
    with page.expect_request("**/v1/compare"):
        page.press("#key", "Enter")
    assert held
    for route in held:
        route.continue_()
    shown_paper(page)


@pytest.mark.parametrize("colours", ["light", "dark"])
@pytest.mark.parametrize(("width", "height"), [(390, 844), (1440, 900)])
def test_each_task_fits_its_screen(service, open_page, colours, width, height):
    page = open_page(service, color_scheme=colours, viewport={"width": width, "height": height})
    for task in ["paper", "slot", "plan"]:
        settle(page)
        page.click(f"#to-{task}")
        page.mouse.move(0, 0)
        settle(page)
        page.screenshot(path=f"target/screenshots/{task}-{width}-{colours}.png", full_page=True)
        expect(page.locator("#notes")).to_be_hidden()
        assert page.evaluate("document.documentElement.scrollWidth") == width
        overrun = page.locator(".card, .scroll, #controls").evaluate_all(
            "parts => parts.filter(part => part.scrollWidth > part.clientWidth).map(part => part.id)"
        )
        assert overrun == []
        if width == 1440:
            whole = "#picture, #controls fieldset, #schemes tr, #users tr:nth-child(-n + 12)"
            for part in page.locator(whole).all():
                expect(part).to_be_in_viewport(ratio=0.99)


def test_swagger_ui_renders_and_its_example_runs(service, open_page):
    page = open_page(service, "/docs")
    page.click("#operations-Power-allocate .opblock-summary-control")
    example = page.locator('#operations-Power-allocate .response[data-code="200"] .example')
    expect(example).to_contain_text('"relayed"')
    page.click("#operations-Power-allocate .execute")
    expect(page.locator(".live-responses-table .response .response-col_status")).to_have_text("200")
    expect(page.locator(".live-responses-table")).to_contain_text("optimality_gap")
    page.screenshot(path="target/screenshots/docs.png")


def test_both_pages_work_behind_a_path_prefix(service, start_proxy, open_page):
    url = start_proxy(service, prefix="/radio/relay")
    page = open_page(url)
    drop(page, {"users.csv": USERS_IN_METRES})
    assert len(shown_plan(page)[0]["users"]) == 4
    page = open_page(url, "/docs")
    page.click("#operations-Power-allocate .opblock-summary-control")
    page.click("#operations-Power-allocate .execute")
    expect(page.locator(".live-responses-table")).to_contain_text("optimality_gap")
