"""Grants in NR's own sizes, against py3gpp and against HiGHS."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import relay_power
from py3gpp import nrTBS

sys.path[:0] = ["benches/peers", "examples"]
import nr_slots

MODULATIONS = {2: "QPSK", 4: "16QAM", 6: "64QAM", 8: "256QAM"}


@pytest.mark.parametrize("table", ["nr_64qam", "nr_256qam", "nr_low_se"])
def test_every_size_is_py3gpps(table):
    rows = nr_slots.TABLES[table]
    prbs = np.arange(1, 276)
    for mcs, (order, rate) in enumerate(rows):
        # Only this MCS has a threshold that the link meets.
        thresholds = np.where(np.arange(len(rows)) == mcs, 40, 150)
        answer = relay_power.allocate(
            scs_khz=15, mcs_table=table, mcs_snr_db=thresholds, duplex="full", pr=1,
            snr_sr_db="blocked", snr_rd_db="blocked", snr_sd_db=70, subchannels=prbs,
        )  # fmt: skip
        for count, got in zip(prbs, answer.tbs_bytes, strict=True):
            # py3gpp rounds a half to even, where the standard rounds it up.
            want = nrTBS(MODULATIONS[order], 1, int(count), 156, rate / 1024 * (1 + 1e-12), 0, 1)
            is_usable = (want + (24 if want > 3824 else 16)) / (count * 156 * order) <= 0.95
            assert 8 * got == want * is_usable, (mcs, count)


@pytest.mark.parametrize("case", json.loads(Path("tests/cases/nr_slots.json").read_text()))
def test_each_slot_is_near_its_optimum(case):
    answer = relay_power.allocate(**case["request"])
    value = nr_slots.check(case["request"], answer)
    assert 0.96 * case["best"] <= value <= case["best"] * (1 + 1e-6)
    assert value / (1 - answer.optimality_gap) >= case["best"]
    assert list(answer.out_of_reach) == case["out_of_reach"]


def test_random_slots_are_near_highs_with_every_floor_that_fits():
    outcomes = [
        nr_slots.race(nr_slots.random_slot(np.random.default_rng(seed))) for seed in range(40)
    ]
    assert not any(outcome.more_unmet for outcome in outcomes)
    assert np.mean([outcome.loss for outcome in outcomes]) <= 0.01
    assert max(outcome.loss for outcome in outcomes) <= 0.04
