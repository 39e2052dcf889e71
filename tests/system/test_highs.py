"""Random cells of a scheduler's size, against a general solver."""

import json
import runpy
from pathlib import Path

import numpy as np
import relay_power


def random_band(rng, by_position, buffered):
    table = json.loads(Path("tests/cases/mcs_tables.json").read_text())["nr_64qam"]
    snrs = {"sr": rng.uniform(12, 38, 10), "sd": rng.uniform(-12, 8, 10)}
    way, sign = ("loss", -1) if by_position else ("snr", 1)
    users = {f"{way}_{link}_db": sign * own for link, own in snrs.items()}
    users["weight"] = rng.uniform(0.5, 2, 10)
    if buffered:
        users["max_rate"] = rng.uniform(1, 8, 10)
    radio = {"mcs_bits": [order * rate / 1024 for order, rate in table], "snr_gap_db": 2}
    cell = {"pr": 1, "ps": 1, "snr_rd_db": rng.uniform(15, 40), "duplex": "half"}
    return {**cell, **radio, "total_subchannels": 24, "users": users}


def test_a_shared_band_loses_little_and_its_gap_is_true():
    best_grants = runpy.run_path("benches/peers/highs.py")["best_grants"]
    rng, losses = np.random.default_rng(0), []
    for index in range(16):
        request = random_band(rng, index % 2, index // 2 % 2)
        answer = relay_power.allocate(**request)
        losses.append(1 - answer.rate @ request["users"]["weight"] / best_grants(request)[1])
        # HiGHS stops within 1e-4 of its own bound, and may overspend by its tolerance.
        assert -1e-4 <= losses[-1] <= min(answer.optimality_gap + 1e-6, 0.02)
    assert np.mean(losses) <= 3e-3


def test_a_cover_has_the_fewest_relays_and_its_bound_is_true():
    peer = runpy.run_path("benches/peers/sites.py")
    extra, proven = [], []
    for seed in range(20):
        request = peer["town"](seed, *[(24, 30), (40, 50), (60, 40), (100, 25)][seed // 2 % 4])
        shares = peer["needs"](request)
        best = peer["best_plan"](shares, shares.shape[1], seconds=600)
        answer = relay_power.cover(**request)
        assert len(answer.unmet) == best["unmet"]
        assert answer.relays_at_least <= best["relays"] <= len(answer.relays)
        extra.append(len(answer.relays) - best["relays"])
        proven.append(answer.relays_at_least == len(answer.relays))

        half = best["relays"] // 2
        few = relay_power.cover(**request, max_relays=half)
        assert len(few.relays) <= half
        assert 0 <= len(few.unmet) - peer["best_plan"](shares, half, seconds=600)["unmet"] <= 1
    assert sum(extra) <= 1
    assert np.mean(proven) >= 0.75


def test_an_assignment_drops_at_most_one_floor_too_many():
    peer = runpy.run_path("benches/peers/sites.py")
    for seed in range(20):
        scarce = {"ps_dbm": 20, "pr_dbm": -6, "min_rate_bps": 400e3}
        request = {**peer["town"](seed, 60, 3 + seed % 6), **scarce}
        best = peer["best_plan"](peer["needs"](request), len(request["relays"]), seconds=600)
        answer = relay_power.assign(**request, if_infeasible="drop")
        assert 0 <= len(answer.unmet) - best["unmet"] <= 1
