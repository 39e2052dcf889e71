"""The explorer's three tasks and their controls, in headless Chromium."""

import pytest
import requests
from explorer import (
    drag,
    numbers,
    settle,
    shown_call,
    shown_paper,
    shown_plan,
    shown_slot,
    texts,
)
from playwright.sync_api import expect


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
