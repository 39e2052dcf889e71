"""A released program. It fails by an assertion."""

import warnings

import numpy as np
import pandas as pd
import relay_power
from numpy.testing import assert_allclose

TOP = {"ps": 5, "pr": 12, "d_rd": 0.8}
USERS = {"d_sr": [0.2, 0.4, 0.5], "d_sd": [1.3, 0.9, 0.45]}
CELL = {**TOP, **USERS}


def raised(kind, **fields):
    try:
        relay_power.allocate(**{**CELL, **fields})
    except kind as error:
        assert isinstance(error, ValueError)
        assert error.detail == str(error)
        return error
    raise AssertionError(fields)


answer = relay_power.allocate(**CELL, id=["bus", 7, None])
assert isinstance(answer, relay_power.Answer)
assert isinstance(relay_power.__version__, str)
assert (answer.scheme, answer.id, answer.warnings) == ("pas0", ["bus", 7, None], [])
assert answer.status == answer["status"] == ["relayed", "relayed", "direct"]
assert answer.power.dtype == answer.rate.dtype == np.float64
assert_allclose([answer.power, answer.rate], [[6.710, 5.290, 0], [3.474, 3.628, 4.010]], 1e-3)
totals = [answer.sum_rate, answer.direct_sum_rate, answer.throughput_bps, answer.power_price]
assert_allclose(totals, [11.11, 8.039, 11111786, 0.1344], 1e-3)
assert answer.power_unused == 0
assert answer.optimality_gap <= 1e-9
for name in ["power_dbm", "rate_bps", "reliable_rate", "unmet", "listen_share", "bits_per_joule"]:
    assert getattr(answer, name) is None
assert "sum_rate=" in repr(answer)
for users in [USERS, pd.DataFrame(USERS), pd.DataFrame(USERS).to_dict("records")]:
    assert relay_power.allocate(**TOP, users=users).sum_rate == answer.sum_rate

radio = relay_power.allocate(
    pr_dbm=24,
    snr_rd_db=26,
    snr_sr_db=np.array([28, 9]),
    snr_sd_db=["blocked", 17],
    rician_k={"rd": 10},
    duplex="half",
    bandwidth_hz=360e3,
    outage_target=[0.1, None],
    min_rate_bps=[9e9, 0],
    if_infeasible="drop",
)
assert (radio.unmet, radio.listen_share, radio.power_dbm[1]) == ([0], 0.5, -np.inf)
assert np.isnan(radio.reliable_rate).tolist() == [False, True]
assert_allclose(radio.rate_bps, 360e3 * radio.rate)

batch = relay_power.allocate(**{**CELL, "pr": [12, 1], "ps": np.array([[5], [2]])})
assert (batch.power.shape, batch.sum_rate.shape, batch.scheme) == ((2, 3), (2,), "pas0")
assert (batch.sum_rate[0], batch.status[0]) == (answer.sum_rate, answer.status)

compared = relay_power.compare(**CELL, rician_k=2)
assert [own.scheme for own in compared.results] == ["pas0", "subop", "waterfill", "equal"]
assert compared.results[3].loss > 0
assert compared.results[3].solve_seconds >= 0
assert (compared.skipped[0].scheme, "rician_k" in compared.skipped[0].reason) == ("pas1", True)
assert_allclose(relay_power.evaluate(**CELL, power=[6, 6, 0]).loss, 0.0006954, 1e-3)
drawn = relay_power.simulate(**CELL, draws=5000, seed=1, outage_rate=2)
for name in ["decode_rate", "combined_rate"]:
    assert drawn[name].shape == drawn[f"{name}_stderr"].shape == (3,)
assert drawn.instantaneous_rate.shape == drawn.outage.shape == (3,)
site = {"ps": 5, "pr": 12, "x": [0, 0.2], "y": [0.3, -0.1], "destination": {"x": 1, "y": 0}}
found = relay_power.place(**site, grid=4, area={"x": [0, 1], "y": [-1, 1]})
assert (found.map.sum_rate.shape, found.map.x[3], found.map.y[0]) == ((4, 4), 1, -1)
assert (0 <= found.relay.x <= 1, -1 <= found.relay.y <= 1, found.relay.z) == (True, True, 0)
assert relay_power.allocate(**site, relay=found.relay).sum_rate == found.sum_rate

invalid = raised(relay_power.InvalidRequest, d_sr=[[1, 1, 1], [1, -1, 1]])
assert (invalid.cell, invalid.errors[0]["pointer"]) == (1, "/users/1/d_sr")
costly = raised(relay_power.Infeasible, min_rate=3.9)
assert (costly.users, costly.power_required > 12, costly.power_required_dbm) == ([], True, None)
hopeless = raised(relay_power.Infeasible, min_rate=[9, 0, 0], id=["a", "b", "c"])
assert (hopeless.users[0]["index"], hopeless.users[0]["id"]) == (0, "a")
assert (hopeless.users[0]["max_rate"] < 9, hopeless.power_required) == (True, None)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    (warning,) = relay_power.allocate(**CELL, frequency_hz=3e9).warnings
assert [own.category for own in caught] == [relay_power.InputWarning]
assert (warning["kind"], warning["pointer"]) == ("unused", "/frequency_hz")
assert warning["detail"]
