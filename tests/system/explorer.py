"""Works the explorer's page as a person would, and checks what it shows against the API."""

import json
import os
import shlex
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

USERS_IN_METRES = "id,x,y\na,400,0\nb,450,60\nc,-500,90\nd,30,40\n"


def settle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def shown_call(page):
    """Runs what "Copy as curl" copies, and returns its request and its answer."""
    settle(page)
    expect(page.locator("#error")).to_be_hidden()
    page.click("#show-request")
    page.click("#copy-curl")
    settle(page)
    command = page.evaluate("navigator.clipboard.readText()")
    assert "sesame" not in command
    environment = {**os.environ, "RELAY_POWER_KEY": "sesame"}
    answer = json.loads(subprocess.check_output(["sh", "-c", command], env=environment))
    return json.loads(shlex.split(command)[-1]), answer


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def numbers(page, selector):
    return [float(text) for text in texts(page, selector)]


def shown_paper(page):
    """Holds the screen to the API's answer, and returns the request."""
    request, answer = shown_call(page)
    for selector, values in [
        ("#users .power", answer["power"]),
        ("#users .rate", answer["rate"]),
        ("#sum-rate strong", [answer["sum_rate"]]),
    ]:
        assert numbers(page, selector) == pytest.approx(values, rel=5e-3), selector
    expect(page.locator(".user .capped")).to_have_count(answer["status"].count("at_decode_cap"))
    return request


def shown_slot(page):
    """Likewise, and returns the answer too."""
    request, answer = shown_call(page)
    assert numbers(page, "#users .bytes") == answer["block_bytes"]
    assert numbers(page, "#sent strong") == [sum(answer["block_bytes"])]
    granted = [user for user, blocks in enumerate(answer["subchannels"]) if blocks]
    expect(page.locator(".grant")).to_have_count(len(granted))
    heights = []
    for user in granted:
        grant = page.locator(f'.grant[data-user="{user}"]')
        hops = [answer[name][user] for name in ("mcs", "relay_mcs")]
        mcs = " → ".join(str(index) for index in hops if index is not None)
        expect(grant.locator("text.quiet").first).to_have_text(
            f"MCS {mcs} · {answer['block_bytes'][user]} B"
        )
        expect(grant.locator(".path")).to_have_text(answer["status"][user])
        assert grant.locator(".ribbon").count() == (answer["power"][user] > 0)
        gap = 2
        height = float(grant.locator(".cells").first.get_attribute("height")) + gap
        heights.append(height / answer["subchannels"][user])
    assert heights == pytest.approx([heights[0]] * len(heights))
    expect(page.locator("#users .mark .unmet")).to_have_count(len(answer["unmet"]))
    return request, answer


def shown_plan(page):
    """Likewise."""
    request, answer = shown_call(page)
    rows = page.locator("#users tr").evaluate_all("rows => rows.map(row => +row.dataset.user)")
    rates = [answer["rate"][user] * request["bandwidth_hz"] / 1e3 for user in rows]
    assert numbers(page, "#users .rate") == pytest.approx(rates, rel=5e-3)
    assert sorted(rows[: len(answer["unmet"])]) == answer["unmet"]
    crossed = page.locator(".user:has(.unmet)").evaluate_all("all => all.map(u => +u.dataset.user)")
    assert crossed == answer["unmet"]
    expect(page.locator(".marker.relay")).to_have_count(len(answer.get("relays", [])))
    return request, answer


def drag(page, marker, towards, share):
    def centre(locator):
        box = locator.locator(".reach").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    (x, y), (far_x, far_y) = centre(marker), centre(towards)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + share * (far_x - x), y + share * (far_y - y), steps=8)
    page.mouse.up()


def drop(page, files):
    """Drops these files, by name, on the page at once. Each is text, bytes or a path."""

    def as_bytes(content):
        content = content.read_bytes() if isinstance(content, Path) else content
        return list(content.encode() if isinstance(content, str) else content)

    settle(page)
    transfer = page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [[name, as_bytes(content)] for name, content in files.items()],
    )
    page.dispatch_event("body", "drop", {"dataTransfer": transfer})
    settle(page)


def saved(page, button):
    settle(page)
    with page.expect_download() as download:
        page.click(button)
    return Path(download.value.path()).read_bytes()
