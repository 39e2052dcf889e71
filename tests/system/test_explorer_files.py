"""What the explorer opens and saves: files, pasted requests and links."""

import base64
import json
import subprocess
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from explorer import (
    USERS_IN_METRES,
    drop,
    numbers,
    saved,
    settle,
    shown_call,
    shown_paper,
    shown_plan,
)
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"


def run_command(*arguments, request=None):
    body = request and json.dumps(request).encode()
    return subprocess.check_output(["target/debug/relay-power", *arguments], input=body)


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
    page.select_option("#modem", "ideal")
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


def test_a_refused_file_and_a_refused_request_are_in_words(service, open_page):
    page = open_page(service, expected="status of 422")
    before = shown_paper(page)
    drop(page, {"sums.csv": "id,x,y\na,1,2\nTotal,1,2\n"})
    expect(page.locator("#error")).to_contain_text("sums.csv was not opened")
    expect(page.locator("#error")).to_contain_text("line 3")
    page.click("#dismiss")
    assert shown_paper(page) == before

    linear = {"pr": 1, "snr_rd_db": 20, "users": [{"snr_sr_db": 150, "snr_sd_db": 3}]}
    drop(page, {"linear.json": json.dumps(linear)})
    expect(page.locator("#error")).to_contain_text("10·log10")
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


def test_the_scheme_of_an_opened_request_is_the_chosen_one(service, open_page):
    page = open_page(service)
    request = shown_paper(page)
    for written, scheme in [("PAS-1", "pas1"), ("optimal", "pas0"), ("equal", "equal")]:
        drop(page, {"cell.json": json.dumps({**request, "scheme": written})})
        expect(page.locator('[name="scheme"]:checked')).to_have_value(scheme)


def test_a_column_in_doubt_can_be_ignored_with_a_button(service, open_page):
    page = open_page(service, expected="status of 422")
    drop(page, {"survey.csv": "x,y,TX power\n100,50,5\n300,-40,5\n"})
    expect(page.locator("#error-text")).to_contain_text("names no unit")
    page.click("#cure")
    expect(page.locator("#error")).to_be_hidden()
    assert len(shown_plan(page)[0]["users"]) == 2
