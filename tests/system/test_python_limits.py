"""The interpreter outlives any call. Each case runs in a process of its own, under a 4 GB cap."""

import resource
import subprocess
import sys

import pytest

START = """
import numpy as np
import relay_power as rp

def town(users):
    places = np.linspace(1, 9, users)
    return dict(ps=5, pr=12, x=places, y=places, destination={"x": 0, "y": 0}, min_rate=1)

def line(sites):
    return [{"x": 1.0, "y": 2.0 + site} for site in range(sites)]

cell = dict(ps=5, d_rd=0.8, d_sd=1.3)
"""


def run(program):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4_000_000_000, 4_000_000_000))

    done = subprocess.run(
        [sys.executable, "-c", program], preexec_fn=cap, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("call", "says"),
    [
        ("cover(relays=[{}] * 1_000_000, **town(3))", "4096 relays"),
        ("cover(relays=line(4096), **town(100_000))", "users × sites"),
        ("cover(**town(100_000))", "users × sites"),
        (
            "cover(relays=[{'h2_sr': np.ones(900_000)}] * 4096, grid=2, **town(900_000))",
            "numbers in all",
        ),
        ("assign(relays=line(64), **town(100_000))", "users × relays"),
        ("assign(relays=[{'d_sr': np.ones((9000, 900))}] * 64, **town(900))", "numbers in all"),
        ("allocate(pr=np.arange(30_000.0), d_sr=np.ones(30_000), **cell)", "in its answer"),
        ("allocate(pr=np.arange(30_000.0), d_sr=np.ones((1, 30_000)), **cell)", "in its answer"),
        ("allocate(pr=1, d_sr=np.broadcast_to(1.0, (30_000, 30_000)), **cell)", "900000000"),
        ("allocate(pr=1, d_sr=[[1.0] * 30_000] * 30_000, **cell)", "900000000"),
        ("allocate(pr=1, d_sr=np.ones(50_000_000), **cell)", "may have 1000000"),
        ("allocate(pr=1, d_sr=1, users=[{}] * 50_000_000, **cell)", "may have 1000000"),
        ("compare(pr=np.arange(1e6), d_sr=1, **cell)", "in its answer"),
        ("place(**town(3) | {'pr': np.arange(1000.0)}, grid=1024)", "in its answer"),
    ],
)
def test_a_call_past_the_limits_raises(call, says):
    caught = f"try:\n    rp.{call}\nexcept rp.InvalidRequest as error:\n    print(error)"
    assert says in run(START + caught)


def test_a_call_at_the_limits_is_answered():
    call = "rp.allocate(pr=np.linspace(1, 9, 33), d_sr=np.ones(1_000_000), scheme='equal', **cell)"
    assert run(f"{START}print({call}.power.shape)") == "(33, 1000000)\n"


def test_the_first_import_may_be_on_a_thread_that_ends():
    program = """
import threading

def solve():
    import relay_power
    print(relay_power.allocate(ps=5, pr=12, d_rd=0.8, d_sr=[0.2], d_sd=[1.3]).power)

for _ in range(5):
    thread = threading.Thread(target=solve)
    thread.start()
    thread.join()
solve()
"""
    assert run(program) == "[12.]\n" * 6
