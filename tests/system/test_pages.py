"""The explorer and Swagger UI as they are served. Screenshots go to target/screenshots."""

import base64
import zlib

import pytest
from explorer import (
    USERS_IN_METRES,
    drop,
    settle,
    shown_paper,
    shown_plan,
)
from playwright.sync_api import expect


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
