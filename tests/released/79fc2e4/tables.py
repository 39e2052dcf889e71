"""A released program. It fails by an assertion."""

import json
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import relay_power
import xarray as xr
from numpy.testing import assert_allclose

warnings.simplefilter("ignore", relay_power.InputWarning)

TOP = {"pr_dbm": 24, "snr_rd_db": 26}
USERS = {"snr_sr_db": [28, 9], "snr_sd_db": [2, 17]}
CELL = {**TOP, **USERS}
TABLE = {"mcs_bits": [1, 2.5, 4], "mcs_snr_db": np.array([2, 9, 15]), "duplex": "full"}


def raised(kind, function, **fields):
    try:
        function(**fields)
    except kind as error:
        return error
    raise AssertionError(fields)


def warned(**fields):
    answer = relay_power.allocate(**{**CELL, **fields})
    return [(warning["kind"], warning["pointer"]) for warning in answer.warnings]


# Grants.
grants = relay_power.allocate(**TOP, **TABLE, snr_sr_db=[28, 9, -20], snr_sd_db=[2, 17, -20])
assert (grants.mcs.tolist(), grants.relay_mcs.tolist()) == ([1, 1, -1], [1, 1, -1])
assert grants.mcs.dtype == grants.relay_mcs.dtype == np.int64
assert (grants.status, grants.subchannels) == (["relayed", "relayed", "idle"], None)
assert_allclose(grants.power, [53.59, 34.19, 0], 1e-3)
assert_allclose(grants.block_error_rate, [0.1, 0.1, np.nan], 1e-3)
capped = relay_power.allocate(
    **CELL, mcs_table="nr_64qam", snr_gap_db=2, max_mcs=[12, None], duplex="full"
)
assert capped.mcs[0] == 12
band = {**CELL, **TABLE, "snr_sd_db": 40, "max_subchannels": [3, 2]}
shared = relay_power.allocate(**band, total_subchannels=5)
assert (shared.subchannels.tolist(), shared.subchannels.dtype) == ([3, 2], np.int64)
narrow = raised(
    relay_power.Infeasible, relay_power.allocate, **band, total_subchannels=3, min_rate=7
)
assert (narrow.subchannels_required, narrow.errors[0]["pointer"]) == (4, "/total_subchannels")
assert relay_power.evaluate(**CELL, **TABLE, power=[100, 0]).mcs.shape == (2,)
assert_allclose(relay_power.simulate(**CELL, **TABLE, draws=500, seed=7).outage, [0.114, 0.09])

# Several relays.
district = {"pr_dbm": 24, "snr_rd_db": 22, "snr_sd_db": [-5, -9]}
roof = {"id": "roof", "snr_sr_db": [25, "blocked"]}
pole = {
    "id": 3,
    "pr_dbm": 20,
    "snr_rd_db": 22,
    "duplex": "half",
    "users": {"snr_sr_db": [-np.inf, 30]},
}
found = relay_power.assign(**district, relays=[roof, pole])
assert (found.relay_index.tolist(), found.relay_index.dtype) == ([0, 1], np.int64)
assert [(own.id, own.users) for own in found.relays] == [("roof", 1), (3, 1)]
assert [own.listen_share for own in found.relays] == [None, 0.5]
assert (found.relays[0].power_unused < 1e-9, found.relays[0].power_price > 0) == (True, True)
assert_allclose(found.power_dbm, [24, 20])
masts = pd.DataFrame({"id": ["deaf", "near"], "snr_sr_db": [-np.inf, 25]})
assert relay_power.assign(**district, relays=masts).relay_index.tolist() == [1, 1]
wrong = {**pole, "max_power": [1, -1]}
invalid = raised(relay_power.InvalidRequest, relay_power.assign, **district, relays=[roof, wrong])
assert invalid.errors[0]["pointer"] == "/relays/1/users/1/max_power"

# Degrees, and a link that does not fade.
site = {"ps": 1e6, "pr": 1e7, "lat": 48.1007, "lon": 11.601, "rician_k": {"rd": np.inf}}
site["destination"] = {"lat": 48.1, "lon": 11.6121}
fixed = relay_power.allocate(**site, relay={"lat": 48.1002, "lon": 11.6023})
assert_allclose(fixed.sum_rate, 4.403, 1e-3)
placed = relay_power.place(**site, grid=3, area={"lat": [48.098, 48.102], "lon": [11.598, 11.61]})
assert_allclose([placed.map.lat, placed.map.lon], [[48.098, 48.1, 48.102], [11.598, 11.604, 11.61]])
assert_allclose([placed.relay.lat, placed.relay.lon], [48.1, 11.604], atol=0.01)
assert_allclose(relay_power.allocate(**site, relay=placed.relay).sum_rate, placed.sum_rate, 1e-6)

# Tables and labels.
answer = relay_power.allocate(**CELL)
records = pd.DataFrame(USERS).to_records(index=False)
for users in [pl.DataFrame(USERS), pa.table(USERS), records]:
    assert relay_power.allocate(**TOP, users=users).sum_rate == answer.sum_rate
to_relay = pd.Series({"bus": 28, "van": 9})
for direct in [pd.Series({"van": 17, "bus": 2}), xr.DataArray([17, 2], {"user": ["van", "bus"]})]:
    aligned = relay_power.allocate(**TOP, snr_sr_db=to_relay, snr_sd_db=direct)
    assert (aligned.id, aligned.sum_rate) == (["bus", "van"], answer.sum_rate)
masked = np.ma.array([0, 1], mask=[True, False])
assert relay_power.allocate(**CELL, weight=masked).sum_rate == answer.sum_rate
assert relay_power.allocate(**CELL, weight=np.array([False, True])).power[0] == 0

# An answer as plain data.
assert {"power", "rate", "status"} <= set(answer)
assert "mcs" not in set(answer)
plain = json.loads(json.dumps(grants.to_dict(), allow_nan=False))
assert (plain["mcs"], plain["power_dbm"][2]) == ([1, 1, None], None)
frame = pd.DataFrame(grants.to_columns())
assert (frame["user"].tolist(), frame["status"].tolist()) == ([0, 1, 2], grants.status)
assert relay_power.compare(**CELL).to_columns()["scheme"][:2] == ["pas0", "pas0"]

# A batch that goes on past a cell that fails.
cells = {**CELL, **TABLE, "max_power": [[999, 999], [999, -1]]}
batch = relay_power.allocate(**cells, errors="coerce")
assert batch.mcs.tolist() == [[1, 1], [-1, -1]]
assert np.isnan(batch.sum_rate).tolist() == [False, True]
assert (list(batch.errors), type(batch.errors[1])) == ([1], relay_power.InvalidRequest)
assert batch.to_columns()["cell"].tolist() == [0, 0, 1, 1]
assert raised(relay_power.InvalidRequest, relay_power.allocate, **cells, errors="raise").cell == 1

# Warnings.
assert ("empty-link", "/users/0/snr_rd_db") in warned(users={"snr_rd_db": [None, 20]})
