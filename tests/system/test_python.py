"""The installed Python package, against the service."""

import _thread
import ast
import copy
import doctest
import json
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import relay_power
import requests

CELL = {"ps": 5, "pr": 12, "d_rd": 0.8, "d_sr": [0.2, 0.4, 0.5], "d_sd": [1.3, 0.9, 0.45]}


def assert_same(got, want, name=""):
    if isinstance(want, dict):
        for part in want.keys() - {"solve_seconds"}:
            assert_same(got[part], want[part], part)
    elif isinstance(want, list):
        for got_item, item in zip(got, want, strict=True):
            assert_same(got_item, item, name)
    elif want is None:
        assert got is None or got == -1 or not np.isfinite(got), name
    else:
        assert got == want, name


def test_every_case_equals_the_services_answer_to_the_last_bit(service, cases):
    assert len(cases) == 199
    files = [Path(f"tests/cases/{name}.json") for name in ("grants", "subchannels")]
    grants = [case for file in files for case in json.loads(file.read_text())]
    for request in (case["request"] for case in cases + grants):
        want = requests.post(f"{service}/v1/allocate", json=request, timeout=30).json()
        got = relay_power.allocate(**request)
        assert_same(got, want)
        assert {**got.to_dict(), "warnings": 0} == {**want, "warnings": 0}


@pytest.mark.parametrize("route", ["compare", "evaluate", "simulate", "place", "assign", "cover"])
def test_the_other_routes_equal_the_services(service, route):
    name = "three-users" if route == "compare" else route
    request = json.loads(Path(f"examples/requests/{name}.json").read_text())
    want = requests.post(f"{service}/v1/{route}", json=request, timeout=30).json()
    got = getattr(relay_power, route)(**request)
    assert_same(got, want)
    got = got.to_dict()
    for result in got.get("results", []) + want.get("results", []):
        del result["solve_seconds"]
    assert got == want


def test_relays_come_as_a_frame_or_a_batch_and_own_their_faults():
    district, users = (
        json.loads(Path("examples/district.json").read_text()),
        pd.read_csv("examples/users.csv"),
    )
    relays = pd.read_csv("examples/relays.csv")
    one = relay_power.assign(**district, users=users, relays=relays)
    assert [(relay.id, relay.users) for relay in one.relays] == [("yard", 3), ("field", 1)]
    first, second = relays.fillna(10).to_dict("records")
    batch = relay_power.assign(
        **district, users=users, relays=[first, {**second, "pr_dbm": [-90, 3]}]
    )
    assert (
        batch.relay_index[1].tolist() == one.relay_index.tolist() != batch.relay_index[0].tolist()
    )
    for wrong in (
        {"pr_dbm": "high"},
        {"pr_dbm": 1e9},
        {"fairness": 1},
        {"d_sr": [1, 2]},
        {"id": 0.5},
    ):
        with pytest.raises(relay_power.InvalidRequest, match="relay 1, ") as caught:
            relay_power.assign(**district, users=users, relays=[first, {**second, **wrong}])
        assert caught.value.errors[0]["pointer"] == f"/relays/1/{next(iter(wrong))}"


def test_any_container_gives_the_same_answer():
    top, columns = {"ps": 5, "pr": 12, "d_rd": 8}, {"d_sr": [2, 4, 5], "d_sd": [13, 9, 6]}
    want, frame = relay_power.allocate(**top, **columns).power, pd.DataFrame(columns)
    forms = [{"users": frame}, {"users": columns}, {"users": frame.to_dict("records")}, dict(frame)]
    for dtype in ["u1", "i8", "f2", "f4", ">f8"]:
        forms.append({k: np.repeat(np.array(v[::-1], dtype), 2)[::-2] for k, v in columns.items()})
    for form in forms:
        assert relay_power.allocate(**top, **form).power.tolist() == want.tolist(), form


def test_a_batch_equals_its_cells():
    rng = np.random.default_rng(0)
    d_sr, pr = rng.uniform(0.1, 0.6, (300, 7)), rng.uniform(1, 30, 300)
    batch = relay_power.allocate(ps=5, pr=pr, d_rd=0.8, d_sr=d_sr, d_sd=np.inf)
    for cell in range(300):
        one = relay_power.allocate(ps=5, pr=pr[cell], d_rd=0.8, d_sr=d_sr[cell], d_sd="blocked")
        assert (batch.power[cell].tolist(), batch.status[cell]) == (one.power.tolist(), one.status)


def test_one_table_serves_a_batch_and_an_index_is_an_integer():
    cell = {"pr": 1, "snr_rd_db": 30, "snr_sd_db": "blocked", "snr_gap_db": 0, "rician_k": np.inf}
    cell["duplex"] = "full"
    snrs = [[5, -9], [20, 1]]
    for bits in ([1, 2], np.array([[1.0], [2.0]])):
        batch = relay_power.allocate(**cell, mcs_bits=bits, snr_sr_db=snrs)
        assert (batch.mcs.dtype, batch.mcs.tolist()) == (np.int64, [[1, -1], [1, 0]])
        assert np.isnan(batch.block_error_rate).tolist() == [[False, True], [False, False]]
    with pytest.raises(relay_power.InvalidRequest, match="one table"):
        relay_power.allocate(**cell, mcs_bits=[[1, 2], [1, 3]], snr_sr_db=snrs)


@pytest.mark.parametrize(
    ("fields", "named", "cell"),
    [
        ({"d_sr": [0.2, 0.4]}, "d_s", None),
        ({"d_sr": np.ones((2, 2, 3))}, "d_sr", None),
        ({"d_sr": [0.2, np.nan, 0.5]}, "d_sr", None),
        ({"d_sr": ["near", 1, 2]}, "d_sr", None),
        ({"d_sr": np.array([1j, 1, 1])}, "d_sr", None),
        ({"pr": object()}, "pr", None),
        ({"fairnes": 1}, "`fairness`", None),
        ({"d_sr": [[1, 1, 1], [1, -1, 1]]}, "d_sr", 1),
        ({"pr": [1, 2, np.nan]}, "pr", 2),
    ],
)
def test_bad_input_names_its_field_and_its_cell(fields, named, cell):
    with pytest.raises(relay_power.InvalidRequest, match=named) as caught:
        relay_power.allocate(**{**CELL, **fields})
    assert caught.value.cell == cell


def test_an_infeasible_budget_says_what_would_do():
    with pytest.raises(relay_power.Infeasible) as caught:
        relay_power.allocate(**{**CELL, "pr": 1}, min_rate=3)
    answer = relay_power.allocate(**{**CELL, "pr": caught.value.power_required}, min_rate=3)
    assert answer.rate[:2] == pytest.approx(3)


def test_too_small_a_band_says_what_would_do():
    band = {**CELL, "mcs_bits": [0.25], "snr_gap_db": 0, "min_rate": 0.5, "pr": 1e3}
    band["duplex"] = "full"
    with pytest.raises(relay_power.Infeasible, match="6 subchannels") as caught:
        relay_power.allocate(**band, total_subchannels=5)
    answer = relay_power.allocate(**band, total_subchannels=caught.value.subchannels_required)
    assert answer.subchannels.tolist() == [2, 2, 2]


def test_an_error_names_a_floor_as_it_was_written():
    with pytest.raises(relay_power.Infeasible, match="`min_rate_bps`.* bit/s") as caught:
        relay_power.allocate(**CELL, bandwidth_hz=1e5, min_rate_bps=[0, 9e5, 0])
    assert caught.value.errors[0]["pointer"] == "/users/1/min_rate_bps"


def test_a_mistake_goes_through_warnings():
    with pytest.warns(relay_power.InputWarning, match="snr_rd_db"):
        answer = relay_power.allocate(pr=1, snr_rd_db=150, snr_sr_db=[20], snr_sd_db=3)
    assert answer.warnings[0]["kind"] == "wrong-unit"


@pytest.mark.parametrize("route", ["allocate", "simulate", "place"])
def test_ctrl_c_ends_long_work(route):
    """Each would take minutes. The timer's thread runs only if the GIL is released."""
    x = np.linspace(-0.5, 0.5, 200)
    cell = {"ps": 5, "pr": 200, "x": x, "y": 0.1, "destination": {"x": 1, "y": 0}, "rician_k": 3}
    slow = {"relay": {"x": 0.6, "y": 0}, "duplex": "half", "outage_target": 0.1}
    fields = {
        "allocate": {**slow, "pr": np.full(10_000, 200)},
        "simulate": {**slow, "draws": 10**9},
        "place": {"grid": 1024},
    }
    # A job in the background starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        getattr(relay_power, route)(**{**cell, **fields[route]})


def test_the_stubs_have_each_field_of_the_table():
    stubs = ast.parse(Path(relay_power.__file__).with_name("_native.pyi").read_text())
    classes = {node.name: node for node in stubs.body if isinstance(node, ast.ClassDef)}

    def keywords(node):
        own = {item.target.id for item in node.body}
        return own.union(*(keywords(classes[base.id]) for base in node.bases if base.id in classes))

    for task, names in relay_power._native._field_names().items():
        assert keywords(classes[f"_{task}"]) - {"users", "relays", "errors"} == {
            name.split("/")[0] for name in names
        }


def test_the_docstrings_example_and_the_sweep_run(tmp_path):
    assert doctest.testmod(relay_power) == (0, 3)
    subprocess.run([sys.executable, "examples/sweep.py", tmp_path / "sweep.png"], check=True)
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "page", ["README.md", "docs/guide.md", "docs/python.md", "bindings/python/README.md"]
)
def test_the_manuals_python_prints_what_it_shows(page):
    blocks = Path(page).read_text().split("```")[1::2]
    text = "\n".join(block for block in blocks if block.startswith("pycon"))
    test = doctest.DocTestParser().get_doctest(text.replace("pycon\n", "\n"), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert (failed, tried > 0) == (0, True)


def test_the_best_place_can_be_given_back():
    cell = {"ps": 5, "pr": 12, "x": [0, 0.2], "y": [0.3, -0.1], "destination": {"x": 1, "y": 0}}
    found = relay_power.place(**cell, grid=8)
    assert relay_power.allocate(**cell, relay=found.relay).sum_rate == found.sum_rate


@pytest.mark.parametrize("program", ["calls", "tables"])
def test_a_released_program_runs(program):
    subprocess.run([sys.executable, f"tests/released/79fc2e4/{program}.py"], check=True)


def test_an_answer_has_every_output_and_its_type(outputs):
    names, samples = outputs
    answers = [relay_power.allocate(**request) for request in samples]
    assert {name for name in names if any(own[name] is not None for own in answers)} == names
    assert names <= relay_power.Answer.__annotations__.keys()


def test_floating_point_exceptions_stay_inside():
    def sum_rate(pr):
        return relay_power.allocate(**{**CELL, "pr": pr, "d_sd": np.inf}, fairness=2).sum_rate

    with np.errstate(all="raise"):
        assert np.vectorize(sum_rate)([0.0, 12.0]).tolist() == [0, sum_rate(12)]


def test_a_batchs_statuses_are_plain_lists_however_they_are_reached():
    def batch():
        return relay_power.allocate(**{**CELL, "pr": [12, -1, 0]}, errors="coerce")

    want = [["relayed", "relayed", "direct"], None, ["idle", "idle", "direct"]]
    reached = [
        batch().status,
        batch()["status"],
        vars(batch())["status"],
        batch().to_dict()["status"],
    ]
    reached += [pickle.loads(pickle.dumps(batch())).status, copy.copy(batch()).status]
    assert reached == [want] * 6
    answer = batch()
    assert type(answer.status) is list and answer.status is answer.status


@pytest.mark.parametrize("route", ["allocate", "simulate", "place"])
def test_a_part_that_only_some_cells_have_stays_in_its_cells(route):
    cell = {
        "ps": 5,
        "x": [0, 0.2],
        "y": 0.1,
        "destination": {"x": 1, "y": 0},
        "if_infeasible": "drop",
    }
    cell |= {"grid": 2} if route == "place" else {"relay": {"x": 0.5, "y": 0}}
    # The first cells fail, and so do the last. Only a `fairness` of 0 has a price.
    cells = np.arange(400)
    pr = np.where((cells < 30) | (cells > 380) | (cells % 7 == 0), -1, cells / 10)
    fairness = np.where(cells % 50 == 49, 0, 1)
    function = getattr(relay_power, route)
    batch = function(**cell, pr=pr, fairness=fairness, errors="coerce").to_dict()
    assert list(batch["errors"]) == cells[pr < 0].tolist()
    for index in cells:
        one = (
            function(**cell, pr=pr[index], fairness=fairness[index]).to_dict()
            if pr[index] > 0
            else {}
        )
        for name in ("sum_rate", "power_price", "status", "unmet"):
            assert batch[name][index] == one.get(name)
        assert batch["rate"][index] == one.get("rate", [None, None])


@pytest.mark.filterwarnings("ignore::relay_power.InputWarning")
@pytest.mark.parametrize("field", ["d_sr", "loss_sd_db", "snr_rd_db"])
@pytest.mark.parametrize(
    "more",
    [
        {"rician_k": np.inf, "snr_offset_db": [1, -2], "h2_sr": 0.5},
        {"rician_k": {"sd": 3}, "antennas": 2, "subchannels": [2, 3], "min_rate": 2},
        {"mcs_table": "qam64", "snr_gap_db": 2, "total_subchannels": 9, "duplex": "half"},
    ],
)
def test_a_cell_owes_nothing_to_the_one_before_it(field, more):
    cell = {"ps_dbm": 10, "pr_dbm": 20, "noise_relay_dbm": -100, "noise_dest_dbm": -100, **more}
    cell |= {"path_loss": "umi_nlos", "frequency_hz": 3e9}
    cell |= {"d_sr": 60, "loss_sd_db": 108, "snr_rd_db": 25}
    rng = np.random.default_rng(1)
    values = cell[field] * rng.uniform(0.9, 1.1, (600, 2))
    odd = rng.random(values.shape) < 0.1
    values[odd] = rng.choice([np.inf, -np.inf, np.nan, -900, 900, 5e3], odd.sum())
    batch = relay_power.allocate(**{**cell, field: values}, errors="coerce")
    assert 20 < len(batch.errors) < 300
    for index, row in enumerate(values):
        try:
            one = relay_power.allocate(**{**cell, field: row})
        except (relay_power.InvalidRequest, relay_power.Infeasible) as error:
            assert str(batch.errors[index]) == f"cell {index}: {error}"
        else:
            assert (batch.rate[index].tolist(), batch.status[index]) == (
                one.rate.tolist(),
                one.status,
            )


def test_a_blocked_cell_does_not_excuse_what_the_next_one_lacks():
    losses = np.tile([[np.inf, np.inf], [90, 95]], (300, 1))
    batch = relay_power.allocate(pr=1, snr_rd_db=9, snr_sr_db=9, loss_sd_db=losses, errors="coerce")
    assert list(batch.errors) == list(range(1, 600, 2))
