"""Checks that need more than Rust. `.ci/run` installs their tools, builds the binary and runs them."""

import json
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

pytest.register_assert_rewrite("explorer", "front_ends")
expect.set_options(timeout=30_000)

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@contextmanager
def serving(environment):
    command = [ROOT / "target/debug/relay-power", "--listen=127.0.0.1:0"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stderr.readline())[0]
        finally:
            process.kill()


@pytest.fixture
def start_service():
    """Starts the real binary with these variables, and returns its URL."""
    with ExitStack() as running:
        yield lambda **environment: running.enter_context(serving(environment))


@pytest.fixture
def service(start_service):
    return start_service()


@pytest.fixture
def start_proxy(tmp_path):
    """Starts HAProxy with the shipped file, before these replicas in place of Docker's DNS."""

    def start(*replicas, prefix=None):
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = free.getsockname()
        bind = f"bind 127.0.0.1:{address[1]}"
        if prefix:
            bind += f"\n    http-request deny unless {{ path_beg {prefix}/ }}"
            bind += f"\n    http-request replace-path {prefix}(.*) \\1"
        config = (ROOT / "docker/haproxy.cfg").read_text().replace("bind :8080", bind)
        (template,) = re.findall(r"    server-template .*\n", config)
        checks = template[template.index("check") :]
        hosts = [url.removeprefix("http://") for url in replicas]
        servers = "".join(f"    server r{i} {host} {checks}" for i, host in enumerate(hosts))
        (tmp_path / "haproxy.cfg").write_text(config.replace(template, servers))
        process = running.enter_context(
            subprocess.Popen(["haproxy", "-db", "-f", "haproxy.cfg"], cwd=tmp_path)
        )
        running.callback(process.kill)
        for _ in range(600):
            with suppress(ConnectionRefusedError), socket.create_connection(address):
                return f"http://127.0.0.1:{address[1]}{prefix or ''}"
            time.sleep(0.1)
        pytest.fail("HAProxy did not start")

    with ExitStack() as running:
        yield start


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


@pytest.fixture(scope="session")
def cases():
    """Every reference case that has an answer."""
    names = ["optimum", "extensions", "schemes", "links", "radios", "channels"]
    files = [json.loads((ROOT / f"tests/cases/{name}.json").read_text()) for name in names]
    return [case for file in files for case in file if "power" in case]


@pytest.fixture(scope="session")
def outputs():
    """The name of every output, and requests whose answers together have them all."""
    schema = json.loads((ROOT / "openapi/openapi.json").read_text())["components"]["schemas"]
    names = set(schema["Allocation"]["properties"]) - {"id", "warnings"}
    return names, json.loads((ROOT / "tests/cases/outputs.json").read_text())
