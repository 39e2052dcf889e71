"""People's tables and arrays, read as they mean them, and the answer as data that they can use."""

import importlib.metadata
import io
import json
import pickle
import subprocess
import tarfile

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from relay_power import Infeasible, InputWarning, InvalidRequest, allocate, assign, compare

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
    warned("shared-id", users=frame.rename({8: 7}))


def test_an_input_that_cannot_follow_the_labels_is_warned_of():
    sr, sd = pd.Series({"a": 28, "b": 9}), pd.Series({"b": 17, "a": 2})
    warned("mismatched-labels", snr_sr_db=sr, snr_sd_db=sd, weight=[1, 2])
    for one in (pd.Series({"b": 5}), pd.Series({"b": 5}).to_xarray()):
        warned("mismatched-labels", max_power=one, snr_sr_db=sr, snr_sd_db=2)
        warned("mismatched-labels", max_power=one, **LINKS)


@pytest.mark.parametrize("dims", [("cell", "user"), ("drop", "terminal")])
def test_swapped_dimensions_are_aligned(dims):
    sr, sd = (xr.DataArray(own, dims=dims, coords={dims[1]: ["a", "b"]}) for own in (SR, SD))
    want = rates(snr_sr_db=SR, snr_sd_db=SD)
    assert rates(snr_sr_db=sr, snr_sd_db=sd.T[::-1]) == want
    assert rates(users=xr.Dataset({"snr_sr_db": sr, "snr_sd_db": sd.T})) == want
    got = rates(snr_sr_db=sr, snr_sd_db=sd, snr_rd_db=xr.DataArray([26, 9], dims=dims[0]))
    assert got == rates(snr_sr_db=SR, snr_sd_db=SD, snr_rd_db=[[26], [9]])


def test_other_labels_are_matched_by_position_with_a_warning():
    sr = pd.Series({"a": 28, "b": 9})
    for index in (["a", "c"], ["a", "a"], None):
        answer = warned("mismatched-labels", snr_sr_db=sr, snr_sd_db=pd.Series([2, 17], index))
        assert answer.rate.tolist() == rates(**LINKS)
    warned(
        "mismatched-labels",
        snr_sr_db=xr.DataArray(SR[0], dims="ue"),
        snr_sd_db=xr.DataArray(SD[0], dims="time"),
    )


def test_column_vectors_and_a_flat_sweep_are_warned_of():
    warned("column-vector", pr_dbm=np.array([[24]]), snr_sr_db=SR[:1].T, snr_sd_db=SD[:1].T)
    warned("column-vector", snr_sr_db=SR[:1].T, snr_sd_db=SD[0])
    assert len(rates(snr_sr_db=SR[:1].T, snr_sd_db=3, users=[{}])) == 2
    warned("inherited-snr", **LINKS, pr_dbm=[10, 20])
    low, high = rates(**LINKS, pr_dbm=[10, 20], snr_rd_db=[[12], [22]])
    assert low[0] < high[0]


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
    with pytest.warns(InputWarning):
        answer = assign(**{"pr_dbm": 24, "snr_sd_db": [-5, 0], **top}, relays=[relay])
    assert [own["pointer"] for own in answer.warnings] == [pointer]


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
