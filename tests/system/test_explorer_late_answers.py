"""An answer that arrives late must not undo what the person has done since."""

from contextlib import contextmanager

from explorer import (
    settle,
    shown_paper,
)
from playwright.sync_api import expect


@contextmanager
def late_answer(page):
    """Edits the paper's cell, and has the answer drawn only after the block. Later ones are held."""
    settle(page)
    sum_rate, held = page.locator("#sum-rate strong"), []
    before = sum_rate.text_content()
    page.route("**/v1/compare", lambda route: held.append(route))
    with page.expect_request("**/v1/compare"):
        page.fill("#ps", "13")
    yield
    held[0].continue_()
    expect(sum_rate).not_to_have_text(before)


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
