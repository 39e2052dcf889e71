"""The Python package's signatures and help, and how an answer prints at a prompt."""

import inspect
import pickle
import pydoc
import re
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import relay_power
from relay_power import allocate, assign, compare, place

CELL = {"pr_dbm": 24, "snr_rd_db": 26, "snr_sr_db": [28, 19], "snr_sd_db": [2, -4]}
SCHEMES = ["pas0", "pas1", "pas2", "subop", "waterfill", "equal"]


def test_each_task_has_its_fields_in_its_signature_and_its_help():
    manual = re.findall(r"^\| `(\w+)` \|", Path("docs/fields.md").read_text(), re.MULTILINE)
    seen = set()
    for task, names in relay_power._native._field_names().items():
        function = getattr(relay_power, task.lower())
        keywords = set(inspect.signature(function).parameters)
        assert keywords - {"users", "relays", "errors"} == {name.split("/")[0] for name in names}
        assert keywords <= set(pydoc.render_doc(function).split())
        assert pickle.loads(pickle.dumps(function)) is function
        seen |= keywords
    assert seen == {*manual, "users", "relays", "errors"}
    assert "pr_dbm\n    The relay's budget. Unit: dBm." in allocate.__doc__


def test_the_signatures_defaults_change_nothing():
    bound = inspect.signature(assign).bind(**CELL, relays=[{}])
    bound.apply_defaults()
    assert assign(**bound.kwargs).to_dict() == assign(**CELL, relays=[{}]).to_dict()


def test_a_position_that_is_given_as_a_pair_is_told_its_form():
    for x in [[0.1, 0.2], np.full((3, 2), 0.1)]:
        with pytest.raises(relay_power.InvalidRequest, match="`relay`.*an object of `x`, `y`"):
            allocate(ps=1, pr=1, x=x, y=0, relay=(0.5, 0), destination={"x": 1, "y": 0})


def test_a_comparison_is_indexed_by_scheme():
    comparison = compare(**CELL)
    for scheme in [*SCHEMES, "optimal"]:
        assert comparison[scheme].power.tolist() == allocate(**CELL, scheme=scheme).power.tolist()
    with pytest.raises(KeyError, match="skipped.*rician_k"):
        compare(**CELL, rician_k=3)["pas1"]
    with pytest.raises(KeyError, match="PAS-1 is not in the comparison, which has pas0, pas1"):
        comparison["PAS-1"]
    for answer, key in [(comparison, 0), (allocate(**CELL), "pas0")]:
        with pytest.raises(KeyError):
            answer[key]


def test_a_scheme_of_a_batch_is_that_schemes_batch():
    batch = {**CELL, "id": ["a", "b"], "snr_sr_db": [[28, 19], [np.nan, 0], [9, 30]]}
    batch |= {"mcs_table": "qam64", "snr_gap_db": 2, "duplex": "full", "errors": "coerce"}
    got = compare(**batch)["equal"]
    want = allocate(**batch, scheme="equal").to_dict()
    # Only `allocate` lists who is out of reach.
    del want["errors"], want["out_of_reach"]
    assert {name: got.to_dict()[name] for name in want} == want
    assert np.isnan(got.loss).tolist() == [False, True, False]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_comparison_has_a_table_of_losses(frame):
    table = pa.table(frame(compare(**CELL).summary())).to_pydict()
    assert list(table) == ["scheme", "sum_rate", "loss", "solve_seconds"]
    rates = [allocate(**CELL, scheme=scheme).sum_rate for scheme in SCHEMES]
    assert (table["scheme"], table["sum_rate"]) == (SCHEMES, rates)
    assert table["loss"] == pytest.approx([1 - rate / rates[0] for rate in rates])
    batch = pa.table(frame(compare(**CELL, efficiency=[1, 0.5]).summary())).to_pydict()
    assert (batch["cell"], batch["scheme"]) == ([0] * 6 + [1] * 6, SCHEMES * 2)
    assert batch["sum_rate"][6:] == pytest.approx([rate / 2 for rate in rates])


def test_answers_can_still_be_held_in_arrays_and_frames():
    def solve(efficiency):
        return allocate(**CELL, efficiency=efficiency)

    sweep = pd.DataFrame({"efficiency": [1, 0.5]})
    by_row = sweep.apply(lambda row: solve(row["efficiency"]), axis=1)
    for whole, half in (np.vectorize(solve)([1, 0.5]), sweep.assign(answer=by_row)["answer"]):
        assert half.sum_rate == pytest.approx(whole.sum_rate / 2)


def test_an_answer_prints_in_a_few_lines_whatever_its_size():
    many = {**CELL, "snr_sr_db": np.full((50, 300), 20), "snr_sd_db": 0}
    site = {"ps": 5, "pr": 12, "x": [0, 0.2], "y": 0.1, "destination": {"x": 1, "y": 0}}
    for answer, most_lines, words in [
        (allocate(**CELL), 5, "sum_rate="),
        (compare(**CELL), 8, "waterfill"),
        (compare(**CELL, rician_k=3), 6, "skipped=['pas1', 'pas2']"),
        (allocate(**many), 17, "299"),
        (compare(**many), 13, "49"),
        (allocate(**many, min_rate=99, errors="coerce"), 16, "errors=[0, 1, ..., 49]"),
        (place(**site), 9, "(64, 64)"),
        (assign(**CELL, relays=[{"id": "roof"}, {}]), 8, "roof"),
        (allocate(pr=1, users=[]), 3, "power"),
    ]:
        text = repr(answer)
        assert len(text.splitlines()) <= most_lines and words in text, text


def test_a_notebook_shows_a_table_in_which_an_id_stays_text():
    page = allocate(**CELL, id=["<script>", "b"])._repr_html_()
    assert page.count("<tr>") == 3 and "<td>&lt;script&gt;</td>" in page
    for shown in (compare(**CELL), compare(**CELL).summary()):
        assert "<th>loss</th>" in shown._repr_html_()
