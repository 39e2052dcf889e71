"""How the four front ends count users, spread one value over them, and say where a fault lies."""

import ctypes
import os
import subprocess
from functools import partial

import pytest
from front_ends import ROOT, ask_c, ask_command, ask_http, ask_python, run_command, taken_apart

pytestmark = pytest.mark.filterwarnings("ignore::relay_power.InputWarning")

FRONT_ENDS = ["http", "command", "python", "c"]
# A front end that has no way to give this request.
NA = object()

# Each request is laid over one of these. Both lack only the link from source to relay.
UNIT_FREE = {"ps": 5, "pr": 12, "d_rd": 0.8, "d_sd": 1.3}
PHYSICAL = {"ps": 5, "pr": 12, "loss_rd_db": 95, "loss_sd_db": 110}
PHYSICAL |= {"noise_relay_dbm": -94, "noise_dest_dbm": -94}

COLUMNS = {"d_sr": [0.2, 0.4]}
ROWS = [{"d_sr": 0.2}, {"d_sr": 0.4}]
TABLE = {"mcs_bits": [1, 2], "snr_gap_db": 1, "duplex": "full"}


def second_relay(users=COLUMNS, /, **fields):
    return {"users": users, "relays": [{}, fields]}


# A rule is a name, a request, and what each of FRONT_ENDS makes of it.
# fmt: off

# The number of users, or the pointers of an `invalid-request`.
COUNTS = [
    # http                  command             python              c
    ("no users named", {"d_sr": 0.2},
     "/users",              1,                  1,                  1),
    ("no rows", {"users": []},
     0,                     0,                  0,                  NA),
    ("two rows with no fields", {"d_sr": 0.2, "users": [{}, {}]},
     2,                     0,                  2,                  NA),
    ("no columns", {"d_sr": 0.2, "users": {}},
     0,                     NA,                 0,                  NA),
    ("an empty required column alone", {"users": {"d_sr": []}},
     0,                     "/d_sr",            0,                  0),
    ("an empty optional column alone", {"d_sr": 0.2, "users": {"weight": []}},
     0,                     "/weight",          0,                  0),
    ("an empty required column before a full one", {"users": {"d_sr": [], "weight": [1, 2]}},
     "/users/weight",       "/d_sr",            "/weight",          "d_sr"),
    ("an empty required column after a full one", {"users": {"weight": [1, 2], "d_sr": []}},
     "/users/d_sr",         "/d_sr",            "/d_sr",            "d_sr"),
    ("an empty optional column beside a full one", {"users": {**COLUMNS, "weight": []}},
     2,                     "/weight",          "/weight",          "weight"),
    ("an empty column that the top fills", {"d_sr": 0.2, "users": {"d_sr": [], "weight": [1, 2]}},
     2,                     NA,                 "/weight",          NA),
    ("an empty required column beside a bare value", {"users": {"d_sr": [], "weight": 2}},
     0,                     "/d_sr",            0,                  0),
    ("an empty optional column beside a bare value", {"users": {"d_sr": 0.2, "weight": []}},
     1,                     "/weight",          0,                  0),
    ("an empty required column beside one element", {"users": {"d_sr": [], "weight": [2]}},
     0,                     "/d_sr",            0,                  "d_sr"),
    ("a bare value alone", {"users": {"d_sr": 0.2}},
     1,                     1,                  1,                  1),
    ("a bare value among columns", {"users": {**COLUMNS, "weight": 2}},
     2,                     2,                  2,                  2),
    ("one element alone", {"users": {"d_sr": [0.2]}},
     1,                     1,                  1,                  1),
    ("one element before a longer column", {"users": {"weight": [2], **COLUMNS}},
     2,                     "/weight",          2,                  "weight"),
    ("one element after a longer column", {"users": {**COLUMNS, "weight": [2]}},
     2,                     "/weight",          2,                  "weight"),
    ("a longer column last", {"users": {**COLUMNS, "d_rd": [1, 1], "weight": [1, 2, 3]}},
     "/users/weight",       "/d_sr /d_rd",      "/weight",          "d_sr d_rd"),
    ("a longer column first", {"users": {"weight": [1, 2, 3], **COLUMNS, "d_rd": [1, 1]}},
     "/users/d_sr /users/d_rd", "/d_sr /d_rd",  "/d_sr",            "d_sr d_rd"),
    ("a column at the top", COLUMNS,
     "/d_sr /users",        2,                  2,                  2),
    ("a column at the top beside rows", {"users": ROWS, "weight": [1, 2]},
     "/weight",             2,                  2,                  2),
    ("a longer column at the top beside rows", {"users": ROWS, "weight": [1, 2, 3]},
     "/weight",             "/users/2/d_sr",    "/weight",          "d_sr[2]"),
    ("one element at the top beside rows", {"users": ROWS, "weight": [2]},
     2,                     "/weight",          2,                  "weight"),
    ("a bare id among columns", {"users": {**COLUMNS, "id": 7}},
     "/users/id",           "/id",              "/users/0/id",      "id"),
    ("one id in a column", {"users": {**COLUMNS, "id": [7]}},
     "/users/id/0",         "/id",              "/users/0/id",      "id"),
    ("an id at the top", {"users": COLUMNS, "id": 7},
     "/id",                 "/id",              "/id",              "id"),
    ("one power for two users", {"users": COLUMNS, "power": [1]},
     "/power",              "/power",           "/power",           NA),
]

# The same for `assign`, which C lacks.
RELAY_COUNTS = [
    # http                          command                         python
    ("a full column", second_relay(users={"d_rd": [1, 2]}),
     2,                             2,                              2),
    ("a bare value", second_relay(users={"d_rd": 1}),
     2,                             2,                              2),
    ("one element", second_relay(users={"d_rd": [1]}),
     2,                             2,                              2),
    ("an empty column", second_relay(users={"d_rd": []}),
     2,                             2,                              "/relays/1/d_rd"),
    ("no columns", second_relay(users={}),
     2,                             2,                              "/relays/1/users"),
    ("no rows", second_relay(users=[]),
     2,                             2,                              "/relays/1/users"),
    ("too few rows", second_relay(users=[{"d_rd": 1}]),
     "/relays/1/users",             "/relays/1/users",              "/relays/1/users"),
    ("too many rows", second_relay(users=[{}, {}, {}]),
     "/relays/1/users",             "/relays/1/users",              "/relays/1/users"),
    ("too long a column", second_relay(users={"d_rd": [1, 2, 3]}),
     "/relays/1/users",             "/relays/1/users",              "/relays/1/d_rd"),
    ("unequal columns", second_relay(users={"d_rd": [1, 2], "h2_sr": [1, 2, 3]}),
     "/relays/1/users/h2_sr",       "/relays/1/users/h2_sr",        "/relays/1/h2_sr"),
    ("a column at the relay's top", second_relay(d_rd=[1, 2]),
     "/relays/1/d_rd",              "/relays/1/d_rd",               2),
    ("users that only a relay counts", second_relay({"d_sr": [1]}, users={"d_rd": [1, 2]}),
     "/relays/1/users",             "/relays/1/users",              "/relays/1/d_rd"),
]

# The pointers of an `invalid-request`.
FAULTS = [
    # http                  command             python              c
    ("at the top", {"users": COLUMNS, "weight": -1},
     "/weight",             "/weight",          "/weight",          "weight"),
    ("in a row", {"users": [{"d_sr": 0.2}, {"d_sr": -1}]},
     "/users/1/d_sr",       "/users/1/d_sr",    "/users/1/d_sr",    "d_sr[1]"),
    ("in a column", {"users": {"d_sr": [0.2, -1]}},
     "/users/d_sr/1",       "/users/1/d_sr",    "/users/1/d_sr",    "d_sr[1]"),
    ("in a bare value", {"users": {**COLUMNS, "ps": -1}},
     "/users/ps",           "/ps",              "/users/0/ps /users/1/ps", "ps"),
    ("in one element for all", {"users": {**COLUMNS, "ps": [-1]}},
     "/users/ps/0",         NA,                 "/users/0/ps /users/1/ps", NA),
    ("missing from a row", {"users": [{"d_sr": 0.2}, {"weight": 1}]},
     "/users/1/d_sr",       "/users/1/d_sr",    "/users/1/d_sr",    "d_sr[1]"),
    ("missing from the columns", {"users": {"weight": [1]}},
     "/users/d_sr",         "/users/0/d_sr",    "/users/0/d_sr",    "d_sr[0]"),
    ("a null in a column", {"users": {"d_sr": [0.2, None]}},
     "/users/d_sr/1",       "/d_sr/1",          "/users/1/d_sr",    NA),
    ("in a part in a row", {"users": [ROWS[0], {**ROWS[1], "rician_k": {"rd": -1}}]},
     "/users/1/rician_k/rd", "/users/1/rician_k/rd", "/users/1/rician_k/rd", "rician_k/rd[1]"),
    ("in a part in a column", {"users": {**COLUMNS, "rician_k": [{"rd": 1}, {"rd": -1}]}},
     "/users/rician_k/1/rd", "/rician_k/0 /rician_k/1", "/users/1/rician_k/rd", NA),
    ("a top's field among columns", {"users": {**COLUMNS, "pr": [1, 2]}},
     "/users/pr",           "/pr",              "/pr",              "pr"),
    ("in mcs_bits", {"users": COLUMNS, **TABLE, "mcs_bits": [1, -2]},
     "/mcs_bits/1",         "/mcs_bits/1",      "/mcs_bits/1",      "mcs_bits[1]"),
    ("in power, beside rows", {"users": ROWS, "power": [1, -1]},
     "/power/1",            "/power/1",         "/power/1",         NA),
    ("in power, beside columns", {"users": COLUMNS, "power": [1, -1]},
     "/power/1",            "/power/1",         "/power/1",         NA),
    ("in power, among columns", {"users": {**COLUMNS, "power": [1, -1]}},
     "/users/power /power", "/power/1",         "/power/1",         NA),
]

RELAY_FAULTS = [
    # http                          command                         python
    ("at a relay's top", second_relay(d_rd=-1),
     "/relays/1/d_rd",              "/relays/1/d_rd",               "/relays/1/d_rd"),
    ("in a relay's row", second_relay(users=[{}, {"d_rd": -1}]),
     "/relays/1/users/1/d_rd",      "/relays/1/users/1/d_rd",       "/relays/1/users/1/d_rd"),
    ("in a relay's column", second_relay(users={"d_rd": [1, -1]}),
     "/relays/1/users/d_rd/1",      "/relays/1/users/d_rd/1",       "/relays/1/users/1/d_rd"),
    ("in a relay's bare value", second_relay({"d_sr": [1]}, users={"d_rd": -1}),
     "/relays/1/users/d_rd",        "/relays/1/users/d_rd",         "/relays/1/users/0/d_rd"),
    ("in the request's own column", second_relay({"d_sr": [1, -1]}),
     "/users/d_sr/1",               "/users/1/d_sr",                "/users/1/d_sr"),
]

# The pointers of a loss with the wrong sign.
LOSSES = {"loss_sr_db": [80, 85]}
MISTAKES = [
    # http                  command                 python                  c
    ("at the top", {"users": {"weight": [1, 2]}, "loss_sr_db": -80},
     "/loss_sr_db",         "/loss_sr_db",          "/loss_sr_db",          "loss_sr_db"),
    ("in a row", {"users": [{"loss_sr_db": 80}, {"loss_sr_db": -80}]},
     "/users/1/loss_sr_db", "/users/1/loss_sr_db",  "/users/1/loss_sr_db",  "loss_sr_db[1]"),
    ("in a column", {"users": {"loss_sr_db": [80, -80]}},
     "/users/loss_sr_db/1", "/users/1/loss_sr_db",  "/users/1/loss_sr_db",  "loss_sr_db[1]"),
    ("in a bare value", {"users": {"weight": [1, 2], "loss_sr_db": -80}},
     "/users/loss_sr_db",   "/loss_sr_db",          "/users/0/loss_sr_db",  "loss_sr_db"),
    ("in one element for all", {"users": {"weight": [1, 2], "loss_sr_db": [-80]}},
     "/users/loss_sr_db/0", NA,                     "/users/0/loss_sr_db",  NA),
]

IN_A_ROW, IN_A_COLUMN = "/relays/1/users/1/loss_rd_db", "/relays/1/users/loss_rd_db/1"
RELAY_MISTAKES = [
    # http                          command                         python
    ("at a relay's top", second_relay(LOSSES, loss_rd_db=-80),
     "/relays/1/loss_rd_db",        "/relays/1/loss_rd_db",         "/relays/1/loss_rd_db"),
    ("in a relay's row", second_relay(LOSSES, users=[{}, {"loss_rd_db": -80}]),
     IN_A_ROW,                      IN_A_ROW,                       IN_A_ROW),
    ("in a relay's column", second_relay(LOSSES, users={"loss_rd_db": [80, -80]}),
     IN_A_COLUMN,                   IN_A_COLUMN,                    IN_A_ROW),
]

# The pointers of an `infeasible`.
FLOORS = [
    # http                  command                 python                  c
    ("out of reach in a row", {"users": [ROWS[0], {**ROWS[1], "min_rate": 9}]},
     "/users/1/min_rate",   "/users/1/min_rate",    "/users/1/min_rate",    "min_rate[1]"),
    ("out of reach in a column", {"users": {**COLUMNS, "min_rate": [0, 9]}},
     "/users/min_rate/1",   "/users/1/min_rate",    "/users/1/min_rate",    "min_rate[1]"),
    ("out of reach in a bare value", {"users": {**COLUMNS, "min_rate": 5}},
     "/users/min_rate",     "/min_rate",            "/users/1/min_rate",    "min_rate"),
    ("out of reach at the top", {"users": COLUMNS, "min_rate": 5},
     "/min_rate",           "/min_rate",            "/min_rate",            "min_rate"),
    ("past the budget", {"users": COLUMNS, "min_rate": 4},
     "/pr",                 "/pr",                  "/pr",                  ""),
    ("past the band", {"users": COLUMNS, **TABLE, "min_rate": 1.5, "total_subchannels": 1},
     "/total_subchannels",  "/total_subchannels",   "/total_subchannels",   ""),
]
# fmt: on


def each_rule(rules):
    """Runs a test for each rule and each front end that can give its request."""
    cases = [
        pytest.param(front_end, fields, expected, id=f"{name}-{front_end}")
        for name, fields, *outcomes in rules
        for front_end, expected in zip(FRONT_ENDS, outcomes, strict=False)
        if expected is not NA
    ]
    return pytest.mark.parametrize(("ask", "fields", "expected"), cases, indirect=["ask"])


def through(*front_ends):
    return pytest.mark.parametrize("ask", front_ends, indirect=True)


def pointers(entries):
    return " ".join(entry["pointer"] for entry in entries)


def refused_at(document, kind="invalid-request"):
    assert document["type"].removeprefix("urn:relay-power:") == kind
    return pointers(document["errors"])


@each_rule(COUNTS + RELAY_COUNTS)
def test_users_are_counted(ask, fields, expected):
    document = ask(UNIT_FREE | fields)
    assert (len(document["rate"]) if "rate" in document else refused_at(document)) == expected


@each_rule(FAULTS + RELAY_FAULTS)
def test_a_fault_is_located(ask, fields, expected):
    assert refused_at(ask(UNIT_FREE | fields)) == expected


@each_rule(MISTAKES + RELAY_MISTAKES)
def test_a_likely_mistake_is_located(ask, fields, expected):
    assert refused_at(ask(PHYSICAL | fields)) == expected


@each_rule(FLOORS)
def test_an_infeasible_floor_is_located(ask, fields, expected):
    assert refused_at(ask(UNIT_FREE | fields), "infeasible") == expected


@through(*FRONT_ENDS)
def test_a_mistake_in_a_list_names_no_entry(ask):
    document = ask(UNIT_FREE | {"users": COLUMNS, "mcs_bits": [1, 4], "mcs_snr_db": [2, 3]})
    assert refused_at(document).split()[0].removeprefix("/") == "mcs_snr_db"


@through("http", "python")
@pytest.mark.parametrize("single", [0.5, [0.5]])
def test_a_single_value_reaches_every_user(ask, single):
    def rates(d_rd):
        cell = ask(UNIT_FREE | {"users": {**COLUMNS, "d_rd": d_rd}})
        district = ask(UNIT_FREE | {"users": COLUMNS, "relays": [{"users": {"d_rd": d_rd}}]})
        return cell["rate"], district["rate"]

    assert rates(single) == rates([0.5, 0.5])


@pytest.mark.parametrize(
    ("ask", "single", "pointer"),
    [
        ("http", 7, "/users/id"),
        ("http", [7], "/users/id/0"),
        ("python", 7, "/users/0/id"),
        ("python", [7], "/users/0/id"),
    ],
    indirect=["ask"],
)
def test_a_single_id_for_all_users_is_refused(ask, single, pointer):
    document = ask(UNIT_FREE | {"users": {**COLUMNS, "id": single}})
    assert refused_at(document) == pointer


def test_a_list_in_a_flag_stands_for_the_users_that_a_file_lacks():
    assert len(run_command("allocate", "--set=d_sr=[0.2,0.4]", file=UNIT_FREE)["rate"]) == 2
    assert refused_at(run_command("allocate", "--set=d_sr=0.2", file=UNIT_FREE)) == "/users"


@pytest.mark.parametrize(
    ("ask", "first_id", "second_id"),
    [
        ("http", {}, {"id": 7}),
        ("command", {}, {"id": 7}),
        ("python", {"id": None}, {"id": 7}),
        ("c", {}, {}),
    ],
    indirect=["ask"],
)
def test_floors_out_of_reach_list_their_users(ask, first_id, second_id):
    document = ask(UNIT_FREE | {"min_rate": 9, "users": [ROWS[0], {**ROWS[1], "id": 7}]})
    assert document["users"] == [
        {"index": 0, **first_id, "max_rate": pytest.approx(6.194, 1e-3)},
        {"index": 1, **second_id, "max_rate": pytest.approx(4.315, 1e-3)},
    ]
    assert document.get("power_required") is None


@pytest.mark.parametrize(
    ("ask", "users"),
    [("http", None), ("command", None), ("python", []), ("c", [])],
    indirect=["ask"],
)
def test_floors_within_reach_say_what_would_do(ask, users):
    in_mw = ask(UNIT_FREE | {"users": COLUMNS, "min_rate": 4})
    assert in_mw["power_required"] == pytest.approx(23.13, 1e-3)
    assert (in_mw.get("power_required_dbm"), in_mw.get("users")) == (None, users)
    user = {"snr_sr_db": 28, "snr_sd_db": 2, "min_rate": 6}
    in_dbm = ask({"pr_dbm": 20, "snr_rd_db": 14, "users": [user]})
    assert in_dbm["power_required_dbm"] == pytest.approx(26.13, 1e-3)
    narrow = ask(UNIT_FREE | {"users": COLUMNS, **TABLE, "min_rate": 1.5, "total_subchannels": 1})
    assert (narrow["subchannels_required"], narrow.get("users")) == (2, users)


@pytest.fixture
def ask(request):
    """Gives a request to one front end, by the route that its fields call for."""
    front_end = request.getfixturevalue(request.param)

    def ask(fields):
        names = taken_apart(fields)[0]
        route = "assign" if "relays" in names else "evaluate" if "power" in names else "allocate"
        return front_end(route, fields)

    return ask


@pytest.fixture
def http(service):
    return partial(ask_http, service)


@pytest.fixture
def command(tmp_path):
    return partial(ask_command, tmp_path)


@pytest.fixture
def python():
    return ask_python


@pytest.fixture(scope="module")
def c(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    environment = {**os.environ, "PROFILE": "dev"}
    subprocess.run([ROOT / "bindings/c/install", prefix], env=environment, check=True)
    return partial(ask_c, ctypes.CDLL(prefix / "lib/librelay_power_c.so"))
