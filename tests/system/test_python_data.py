"""Tables and arrays are read as their authors meant, and an answer converts to plain data."""

import importlib.metadata
import io
import json
import pickle
import subprocess
import tarfile
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from relay_power import (
    Infeasible,
    InputWarning,
    InvalidRequest,
    allocate,
    assign,
    compare,
    evaluate,
)

pytestmark = pytest.mark.filterwarnings("error::relay_power.InputWarning")

TOP = {"pr_dbm": 24, "snr_rd_db": 26}
LINKS = {"snr_sr_db": [28.0, 9.0], "snr_sd_db": [2.0, 17.0]}
SR, SD = np.array([[28.0, 9.0], [20.0, 30.0]]), np.array([[2.0, 17.0], [-5.0, 0.0]])


def rates(**fields):
    return allocate(**{**TOP, **fields}).rate.tolist()


def warned(kind, **fields):
    with pytest.warns(InputWarning) as caught:
        answer = allocate(**{**TOP, **fields})
    assert [own["kind"] for own in answer.warnings] == [kind]
    assert caught[0].filename == __file__
    return answer


def refused(words, function=allocate, **fields):
    with pytest.raises(InvalidRequest, match=words) as caught:
        function(**{**TOP, **fields})
    return caught.value


def test_labels_in_another_order_are_aligned():
    sr, sd = pd.Series({"a": 28, "b": 9}), pd.Series({"b": 17, "a": 2})
    want = rates(**LINKS)
    assert rates(snr_sr_db=sr, snr_sd_db=sd) == want
    assert rates(snr_sd_db=sd, users=sr.to_frame("snr_sr_db")) == want
    assert rates(users={"snr_sr_db": sr.to_xarray(), "snr_sd_db": sd}) == want
    k = rates(snr_sr_db=sr, snr_sd_db=sd, rician_k={"rd": sd})
    assert k == rates(**LINKS, rician_k={"rd": [2, 17]})
    relays = [{"users": {"snr_sr_db": sr[::-1]}}]
    assert assign(**TOP, snr_sd_db=sd[::-1], relays=relays).rate.tolist() == want

    wide = [pd.DataFrame(own, ["x", "y"], ["a", "b"]) for own in (SR, SD)]
    got = rates(
        snr_sr_db=wide[0],
        snr_sd_db=wide[1].iloc[::-1, ::-1],
        efficiency=pd.Series({"y": 0.5, "x": 1}),
    )
    assert got == rates(snr_sr_db=SR, snr_sd_db=SD, efficiency=[1, 0.5])


def test_ids_are_labels_too():
    sr, sd = pd.Series({"a": 28, "b": 9}), pd.Series({"b": 17, "a": 2})
    for ids in (["a", "b"], np.array(["a", "b"]), sr.index, sr.index.to_series()):
        assert rates(snr_sd_db=sd, snr_sr_db=sr, id=ids) == rates(**LINKS)
    want = rates(**LINKS, max_rate=[1, 2])
    for ids in (["a", "b"], [102, 101]):
        frame, limits = pd.DataFrame({"id": ids, **LINKS}), pd.Series([2, 1], ids[::-1])
        for users in (frame, pl.DataFrame(frame.to_dict("list")), frame.to_dict("records")):
            assert rates(users=users, max_rate=limits) == want
    assert rates(**LINKS, id=[1, 0], max_rate=pd.Series([1, 2])) == want


def test_labels_come_back_as_ids():
    sr, sd = pd.Series({"a": 28, "b": 9}), pd.Series({"b": 17, "a": 2})
    answer = allocate(**TOP, snr_sd_db=sd, snr_sr_db=sr)
    assert (answer.id, answer.rate.tolist()) == (["b", "a"], rates(**LINKS)[::-1])
    frame = pd.DataFrame({"t": [0, 1], "id": [7, 8], **LINKS}).set_index(["t", "id"])
    assert allocate(**TOP, users=frame).id == [7, 8]
    assert allocate(**TOP, users=frame[:1]).id == [7]
    assert allocate(**TOP, users=pd.DataFrame(LINKS)).id is None
    refused("same for all 2 users", users=frame.rename({8: 7}))


def test_an_input_that_cannot_follow_the_labels_is_refused():
    sr, sd = pd.Series({"a": 28, "b": 9}), pd.Series({"b": 17, "a": 2})
    refused("label|along", snr_sr_db=sr, snr_sd_db=sd, weight=[1, 2])
    for one in (pd.Series({"b": 5}), pd.Series({"b": 5}).to_xarray()):
        refused("label|along", max_power=one, snr_sr_db=sr, snr_sd_db=2)
        refused("label|along", max_power=one, **LINKS)


@pytest.mark.parametrize("dims", [("cell", "user"), ("drop", "terminal")])
def test_swapped_dimensions_are_aligned(dims):
    sr, sd = (xr.DataArray(own, dims=dims, coords={dims[1]: ["a", "b"]}) for own in (SR, SD))
    want = rates(snr_sr_db=SR, snr_sd_db=SD)
    assert rates(snr_sr_db=sr, snr_sd_db=sd.T[::-1]) == want
    assert rates(users=xr.Dataset({"snr_sr_db": sr, "snr_sd_db": sd.T})) == want
    got = rates(snr_sr_db=sr, snr_sd_db=sd, snr_rd_db=xr.DataArray([26, 9], dims=dims[0]))
    assert got == rates(snr_sr_db=SR, snr_sd_db=SD, snr_rd_db=[[26], [9]])


def test_other_labels_are_refused():
    sr = pd.Series({"a": 28, "b": 9})
    for index in (["a", "c"], ["a", "a"], None):
        sd = pd.Series([2, 17], index)
        refused("plain arrays", snr_sr_db=sr, snr_sd_db=sd)
        assert rates(snr_sr_db=sr.to_numpy(), snr_sd_db=sd.to_numpy()) == rates(**LINKS)
    refused(
        "label|along",
        snr_sr_db=xr.DataArray(SR[0], dims="ue"),
        snr_sd_db=xr.DataArray(SD[0], dims="time"),
    )


def test_column_vectors_and_a_flat_sweep_are_refused():
    refused("ravel", pr_dbm=np.array([[24]]), snr_sr_db=SR[:1].T, snr_sd_db=SD[:1].T)
    refused("ravel", snr_sr_db=SR[:1].T, snr_sd_db=SD[0])
    assert len(rates(snr_sr_db=SR[:1].T, snr_sd_db=3, users=[{}])) == 2
    refused("differs from the budget", **LINKS, pr_dbm=[10, 20])
    low, high = rates(**LINKS, pr_dbm=[10, 20], snr_rd_db=[[12], [22]])
    assert low[0] < high[0]


def test_a_flat_backhaul_is_refused_where_it_could_be_of_the_cells():
    refused("2 cells and 2 users", snr_sr_db=SR, snr_sd_db=SD, snr_rd_db=[26, 9])
    by_cell, by_user = (
        rates(snr_sr_db=SR, snr_sd_db=SD, snr_rd_db=shaped) for shaped in ([[26], [9]], [[26, 9]])
    )
    assert by_cell[1] == rates(snr_sr_db=SR[1], snr_sd_db=SD[1], snr_rd_db=9)
    assert by_user[1] == rates(snr_sr_db=SR[1], snr_sd_db=SD[1], snr_rd_db=[26, 9])


def test_decimals_and_an_arrow_batch_read_as_floats_do():
    decimals = {name: [Decimal(str(snr)) for snr in snrs] for name, snrs in LINKS.items()}
    for users in (decimals, pd.DataFrame(decimals), pl.DataFrame(decimals), pa.table(decimals)):
        assert rates(users=users, pr_dbm=Decimal(24)) == rates(**LINKS)
    want = rates(snr_sr_db=SR, snr_sd_db=SD)
    for kind in (pa.float64(), pa.decimal128(9, 2)):
        sr, sd = (pa.table({"a": own[:, 0], "b": own[:, 1]}) for own in (SR, SD))
        sr = sr.cast(pa.schema({"a": kind, "b": kind}))
        assert rates(snr_sr_db=sr, snr_sd_db=sd) == want


@pytest.mark.parametrize(
    ("top", "relay", "pointer"),
    [
        ({}, {"snr_sr_db": SR[:1].T}, "/relays/0/snr_sr_db"),
        ({"pr_dbm": [20, 24]}, {}, "/pr_dbm"),
        ({}, {"pr_dbm": [20, 24]}, "/relays/0/pr_dbm"),
    ],
)
def test_the_same_is_warned_of_with_several_relays(top, relay, pointer):
    relay = {"snr_rd_db": 20, "snr_sr_db": [25, 18], **relay}
    error = refused("shape", assign, snr_sd_db=[-5, 0], **top, relays=[relay])
    assert [own["pointer"] for own in error.errors] == [pointer]


def test_a_masked_or_empty_link_that_falls_back_is_warned_of():
    masked = 10 * np.ma.log10([400, 0])
    warned("empty-link", users={**LINKS, "snr_rd_db": masked})
    warned("empty-link", users=pd.DataFrame({**LINKS, "snr_rd_db": [26, np.nan]}))
    with pytest.raises(InvalidRequest, match="snr_sd_db.*required"):
        rates(snr_sr_db=[28, 9], snr_sd_db=masked)


def test_any_table_reads_the_same_and_an_empty_cell_is_not_given():
    columns = {"id": ["a", "b"], **LINKS, "max_rate": [3.0, None], "weight": [True, False]}
    want = allocate(
        **TOP,
        users=[
            {"id": "a", "snr_sr_db": 28, "snr_sd_db": 2, "max_rate": 3},
            {"id": "b", "snr_sr_db": 9, "snr_sd_db": 17, "weight": 0},
        ],
    )
    frame, arrow = pd.DataFrame(columns), pa.table(columns)
    text = io.StringIO(frame.to_csv(index=False))
    tables = [
        frame,
        frame.convert_dtypes(),
        frame.convert_dtypes(dtype_backend="pyarrow"),
        frame.to_records(index=False),
    ]
    tables += [
        pl.DataFrame(columns),
        pl.DataFrame(columns).fill_null(np.nan),
        arrow,
        arrow.to_batches()[0],
    ]
    tables += [np.genfromtxt(text, delimiter=",", names=True, dtype=None, encoding="utf-8")]
    tables += [dict(frame), pl.DataFrame(columns).to_dict(), {**columns, "max_rate": [3, pd.NA]}]
    for table in tables:
        assert allocate(**TOP, users=table).to_dict() == want.to_dict(), table
    assert len(rates(users=pl.DataFrame(LINKS)[:1])) == 1
    assert rates(**LINKS, weight=np.array([[False, True]])) == [rates(**LINKS, weight=[0, 1])]
    for wrong in ({"max_rate": np.array([3, np.nan])}, {"subchannels": [True, True]}):
        with pytest.raises(InvalidRequest, match=next(iter(wrong))):
            rates(**LINKS, **wrong)


def test_a_ragged_batch_is_told_how_to_pad():
    with pytest.raises(InvalidRequest, match="`subchannels` of 0"):
        rates(snr_sr_db=[[28, 9], [20]], snr_sd_db=0)


def test_a_batch_can_go_on_past_a_failed_cell():
    batch = {
        **TOP,
        "snr_sr_db": [[28, 9], [28, np.nan], [28, 9]],
        "snr_sd_db": [2, 17],
        "min_rate": [[0], [0], [99]],
    }
    answer = allocate(**batch, errors="coerce")
    assert {cell: type(error) for cell, error in answer.errors.items()} == {
        1: InvalidRequest,
        2: Infeasible,
    }
    assert answer.rate[0].tolist() == rates(**LINKS)
    assert np.isnan(answer.power[1:]).all() and np.isnan(answer.sum_rate[1:]).all()
    assert pl.DataFrame(answer.to_columns())["status"].null_count() == 4
    assert json.loads(json.dumps(answer.to_dict(), allow_nan=False))["rate"][2] == [None, None]
    hopeless = allocate(**{**batch, "min_rate": 99}, errors="coerce")
    assert (hopeless.rate.shape, len(hopeless.errors)) == ((3, 2), 3)
    with pytest.raises(InvalidRequest, match="coerce"):
        allocate(**batch, errors="ignore")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_any_frame_takes_an_answers_columns(frame):
    cell = {**TOP, "id": ["a", 7], "snr_sr_db": SR, "snr_sd_db": SD}
    answer = allocate(**cell, min_rate=[99, 0], if_infeasible="drop")
    table = pa.table(frame(answer.to_columns())).to_pydict()
    assert (table["cell"], table["user"], table["id"]) == (
        [0, 0, 1, 1],
        [0, 1, 0, 1],
        ["a", "7"] * 2,
    )
    assert (table["rate"], table["unmet"]) == (answer.rate.ravel().tolist(), [True, False] * 2)
    assert "sum_rate" not in table
    assert len(frame(allocate(**TOP, **LINKS).to_columns())) == 2
    assert len(frame(compare(**cell).to_columns())) == 2 * 6 * 2


def test_an_answer_says_what_it_has_and_lacks():
    answer, compared = allocate(**TOP, **LINKS), compare(**TOP, **LINKS, id=["a", "b"])
    assert ("power" in answer, "mcs" in answer, "nonsense" in answer, 0 in answer) == (
        True,
        False,
        False,
        False,
    )
    first = compared.results[0]
    assert (first.id, first.warnings, first.relay, compared.power, answer["loss"]) == (
        ["a", "b"],
        None,
        None,
        None,
        None,
    )
    assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()
    with pytest.raises(AttributeError):
        _ = answer.powers


def test_the_wheel_has_its_licence_and_its_readme():
    wheel = importlib.metadata.distribution("relay-power")
    assert "Chakrapani" in wheel.metadata.json["description"]
    assert "MIT" in wheel.read_text("licenses/LICENSE.txt")


def test_the_source_distribution_builds(tmp_path):
    manifest = "--manifest-path=bindings/python/Cargo.toml"
    subprocess.run(["maturin", "sdist", manifest, f"--out={tmp_path}"], check=True)
    with tarfile.open(next(tmp_path.iterdir())) as archive:
        names = {name.partition("/")[2] for name in archive.getnames()}
    assert {"pyproject.toml", "LICENSE.txt", "src/lib.rs", "bindings/fenv/src/lib.rs"} <= names


def test_a_repeated_column_is_refused():
    names = [*LINKS, "weight", "weight"]
    columns = [*LINKS.values(), [1, 0], [2, 1]]
    frame = pd.DataFrame(np.transpose(columns), columns=names)
    recased = {**LINKS, "Weight": [1, 0], "weight": [2, 1]}
    for users in (frame, pa.table(columns, names=names), recased):
        refused("drop", users=users)
    refused("drop", **recased)
    with pytest.raises(InvalidRequest, match="relays/snr_rd_db"):
        assign(**TOP, **LINKS, relays=pd.DataFrame([[9, 20]], columns=["snr_rd_db"] * 2))


def test_a_field_that_is_only_a_label_is_refused():
    frame = pd.DataFrame({"id": ["a", "b"], **LINKS, "weight": [1, 3]}).set_index(["id", "weight"])
    flat = frame.reset_index("weight")
    dataset = flat.to_xarray().set_coords("weight")
    for fields in (
        {"users": frame},
        {"users": frame, "weight": 1},
        dict(frame),
        {"users": dataset},
        dict(dataset.data_vars),
        {**LINKS, "snr_sr_db": xr.DataArray([28, 9], dims="user", coords={"min_rate": 0.5})},
    ):
        refused("not read as a field", **fields)
    want = rates(users=flat)
    assert rates(users=dataset, weight=dataset["weight"]) == want
    assert rates(users=flat.set_index("weight", drop=False)) == want
    swept = xr.DataArray(SR, dims=("efficiency", "user"), coords={"efficiency": [1, 0.5]})
    assert len(rates(snr_sr_db=swept, snr_sd_db=0, efficiency=swept["efficiency"])) == 2


@pytest.mark.parametrize("name", ["seed", "id", "relay"])
def test_cells_may_be_labelled_by_a_name_that_the_task_would_not_read(name):
    frame = pd.DataFrame(SR).rename_axis(index=name, columns="user")
    for labelled in (frame, xr.DataArray(frame)):
        assert rates(snr_sr_db=labelled, snr_sd_db=SD) == rates(snr_sr_db=SR, snr_sd_db=SD)


def test_the_index_of_a_frame_of_relays_gives_only_their_ids():
    relays = pd.DataFrame({"id": ["roof", "pole"], "snr_rd_db": [20, 9], "max_power": [50, 90]})
    found = assign(**TOP, **LINKS, relays=relays.set_index("id"))
    assert [relay.id for relay in found.relays] == ["roof", "pole"]
    with pytest.raises(InvalidRequest, match="`max_power` as a level"):
        assign(**TOP, **LINKS, relays=relays.set_index(["id", "max_power"]))


def test_a_matrix_of_relays_by_users_is_refused():
    heard = np.array([[25.0, 3, 9], [4, 20, 18]])
    for fields in (
        {"snr_sr_db": heard, "snr_sd_db": [-5, 0, -9]},
        {"snr_sr_db": heard.T, "snr_sd_db": -5},
        {"snr_sr_db": xr.DataArray(heard, dims=("relay", "user")), "snr_sd_db": -5},
        {**LINKS, "duplex": "half", "listen_share": [0.4, 0.6]},
    ):
        refused("as long as the 2 relays", assign, **fields, relays=[{}, {}])
    relays = [{"snr_sr_db": row} for row in heard]
    assert assign(**TOP, snr_sd_db=-5 + 0 * heard[0], relays=relays).relay_index.shape == (3,)
    assert assign(**TOP, snr_sd_db=-heard, relays=relays).relay_index.shape == (2, 3)


def test_a_relay_that_lists_one_user_is_refused():
    with pytest.raises(InvalidRequest, match="relay 1, .*one entry for 2 users"):
        assign(**TOP, snr_sd_db=[0, -5], relays=[{"snr_sr_db": [9, 20]}, {"snr_sr_db": [18]}])


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_a_nullable_frame_is_a_batch(backend):
    def nullable(values):
        return pd.DataFrame(values).convert_dtypes(dtype_backend=backend)

    links = {"snr_sr_db": SR + [0, 0.5], "snr_sd_db": SD, "weight": SR > 10}
    assert rates(**{name: nullable(values) for name, values in links.items()}) == rates(**links)
    with pytest.raises(InvalidRequest, match="cell 1: user 0, `snr_sr_db`"):
        rates(snr_sr_db=nullable([[28, 9], [None, 30]]), snr_sd_db=0)


def test_a_link_can_be_blocked_by_its_word_in_a_batch():
    blocked = rates(snr_sr_db=SR, snr_sd_db=[[0.1, "blocked"], [-5, 0]])
    assert blocked == rates(snr_sr_db=SR, snr_sd_db=[[0.1, -np.inf], [-5, 0]])


def test_a_table_keeps_its_reserved_rows():
    bits = [None, 0.5, 1.5, None, 3]
    slot = {**TOP, **LINKS, "snr_gap_db": 2, "duplex": "full"}
    want = allocate(**slot, mcs_bits=[11, 0.5, 1.5, 11, 3]).mcs.tolist()
    series = [pd.Series(bits), pd.Series(bits, dtype="Float64"), pl.Series(bits), pa.array(bits)]
    for given in (bits, np.array(bits, float), np.nan_to_num(np.array(bits, float)), *series):
        assert allocate(**slot, mcs_bits=given).mcs.tolist() == want
    with pytest.raises(InvalidRequest, match="^entry 3, `mcs_bits`"):
        allocate(**slot, mcs_bits=[1, 2, 3, -4])


@pytest.mark.parametrize("name", ["power", "wieght"])
def test_what_a_row_cannot_hold_is_reported_in_that_row(name):
    rows = [{"snr_sr_db": 28, "snr_sd_db": 2}, {"snr_sr_db": 9, "snr_sd_db": 17, name: 1}]
    with pytest.raises(InvalidRequest, match="^user 1, ") as caught:
        evaluate(**TOP, users=rows)
    assert caught.value.errors[0]["pointer"] == f"/users/1/{name}"
    with pytest.raises(InvalidRequest, match="^relay 0, user 1, ") as caught:
        assign(**TOP, **LINKS, relays=[{"users": [{}, {name: 1}]}])
    assert caught.value.errors[0]["pointer"] == f"/relays/0/users/1/{name}"
