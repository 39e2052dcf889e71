#!/usr/bin/env python3
"""Plots the mean sum rate against the relay's budget, from one batch for each duplex mode."""

import argparse

import matplotlib.pyplot as plt
import numpy as np
import relay_power

BUDGETS_DBM, PLACEMENTS, USERS = np.arange(-10, 31, 2), 200, 16


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="sweep.png")
    picture = parser.parse_args().picture

    # Each budget meets the same placements, so that the curves are smooth.
    places = np.random.default_rng(0).uniform(-70, 70, (2, PLACEMENTS, USERS))
    x, y = np.tile(places, (1, len(BUDGETS_DBM), 1))
    for duplex in ("full", "half"):
        answer = relay_power.allocate(
            pr_dbm=np.repeat(BUDGETS_DBM, PLACEMENTS),
            ps_dbm=0,
            x=x,
            y=y,
            z=1.5,
            relay={"x": 100, "y": 0, "z": 6},
            destination={"x": 600, "y": 0, "z": 12},
            path_loss={"sr": "umi_los", "sd": "umi_nlos", "rd": "umi_los"},
            frequency_hz=3.5e9,
            bandwidth_hz=360e3,
            noise_figure_relay_db=7,
            noise_figure_dest_db=5,
            duplex=duplex,
        )
        means = answer.sum_rate.reshape(len(BUDGETS_DBM), PLACEMENTS).mean(axis=1)
        plt.plot(BUDGETS_DBM, means, label=f"{duplex} duplex")
    plt.xlabel("relay budget (dBm)")
    plt.ylabel("mean sum rate (bit/s/Hz)")
    plt.legend()
    plt.savefig(picture)
    print(f"wrote {picture}")


if __name__ == "__main__":
    main()
