"""Checks that need more than Rust. `.ci/run` installs their tools, builds the binary and runs them."""

import re
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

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
