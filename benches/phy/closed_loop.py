"""The example's scheduler beside an ordinary one, over Sionna's physical layer.

It needs `examples` on PYTHONPATH, and fails if a gain with full buffers is below what is required.
"""

import argparse
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import physical_layer
import relay_power
import scheduler
from cells import AMPLE, FURTHER_LAYOUTS, LAYOUTS, SCARCE, SHORT, Layout
from scheduler import Json
from testbed import ordinary
from testbed.loop import TRAFFIC, Tally, Trial
from testbed.radio import Radio

MOST_PRBS = 106
# Two schedulers' error rates count as the same within this.
BLER_TOLERANCE = 0.005


@dataclass(frozen=True)
class Channel:
    model: str
    delay_spread_seconds: float
    antennas: int


# The placements take these in turn.
CHANNELS = [Channel("B", 100e-9, antennas=2), Channel("C", 300e-9, antennas=4)]


@dataclass(frozen=True)
class Variant:
    """A change to the example's request, to its outer loop or to the modem."""

    fields: Json = field(default_factory=dict)
    step_db: float = scheduler.STEP_DB
    modem_loss_db: float = 0


AS_IT_IS = Variant()
VARIANTS = {
    "no `antennas`, no outer loop": Variant({"antennas": 1}, step_db=0),
    "no `antennas`": Variant({"antennas": 1}),
    "no outer loop": Variant(step_db=0),
    "no outer loop, a modem 3 dB worse": Variant(step_db=0, modem_loss_db=3),
    "`nakagami_m` of 2": Variant({"nakagami_m": 2}),
}


class Bench:
    def __init__(self, placements: int, slots: int) -> None:
        self.placements = placements
        self.slots = slots
        self.modem = physical_layer.Modem(MOST_PRBS)
        self.fades = {
            channel: physical_layer.tdl_fades(
                channel.model, channel.delay_spread_seconds, channel.antennas, MOST_PRBS
            )
            for channel in CHANNELS
        }
        for fades in self.fades.values():
            self.modem.check(fades)
        self.baselines: dict[tuple[Layout, str], list[Tally]] = {}

    def trials(self, layout: Layout, traffic: str, modem_loss_db: float = 0) -> Iterator[Trial]:
        for seed in range(self.placements):
            channel = CHANNELS[seed % len(CHANNELS)]
            fades = self.fades[channel] / 10 ** (modem_loss_db / 10)
            radio = Radio(layout.cell(channel.antennas), fades, self.modem)
            ues = layout.ues(channel.antennas, seed)
            yield Trial(radio, ues, TRAFFIC[traffic], self.slots, seed)

    def ours(self, layout: Layout, traffic: str, variant: Variant = AS_IT_IS) -> list[Tally]:
        def allocate(request: Json) -> Json:
            fields = layout.restate(request) | variant.fields
            answer: Json = relay_power.allocate(**fields).to_dict()
            return answer

        schedule = partial(scheduler.schedule, allocate=allocate)
        learn = partial(scheduler.learn, step_db=variant.step_db)
        trials = self.trials(layout, traffic, variant.modem_loss_db)
        return [trial.run(schedule, learn) for trial in trials]

    def theirs(self, layout: Layout, traffic: str, grant_prbs: int | None) -> list[Tally]:
        schedule = partial(ordinary.schedule, grant_prbs=grant_prbs)
        return [trial.run(schedule, scheduler.learn) for trial in self.trials(layout, traffic)]

    def baseline(self, layout: Layout, traffic: str) -> list[Tally]:
        if (layout, traffic) not in self.baselines:
            self.baselines[layout, traffic] = self.theirs(layout, traffic, layout.ordinary_prbs)
        return self.baselines[layout, traffic]


def fair_bps(tallies: list[Tally]) -> float:
    return statistics.fmean(tally.fair_bps for tally in tallies)


def gain(tallies: list[Tally], baseline: list[Tally]) -> float:
    return fair_bps(tallies) / fair_bps(baseline) - 1


def bler(tallies: list[Tally]) -> float:
    return sum(tally.lost for tally in tallies) / sum(tally.blocks for tally in tallies)


def describe(tallies: list[Tally]) -> str:
    total_bps = statistics.fmean(sum(tally.delivered_bps) for tally in tallies)
    missed = sum(tally.missed for tally in tallies)
    guarantees = sum(tally.guarantees for tally in tallies)
    return (
        f"geometric mean {fair_bps(tallies) / 1e6:.3f} Mbit/s, total {total_bps / 1e6:.2f}, "
        f"BLER {bler(tallies):.2%}, missed {missed} of {guarantees} guarantees"
    )


def report(name: str, tallies: list[Tally], baseline: list[Tally]) -> None:
    each = [gain([tally], [other]) for tally, other in zip(tallies, baseline, strict=True)]
    spread = " ".join(f"{placement:+.1%}" for placement in each)
    print(f"  {name}: {describe(tallies)}")
    print(f"    {gain(tallies, baseline):+.1%}; by placement {spread}", flush=True)


def compare(bench: Bench, layout: Layout, traffic: str) -> bool:
    """Prints both schedulers' figures, and says whether ours does what is required."""
    theirs = bench.baseline(layout, traffic)
    ours = bench.ours(layout, traffic)
    print(f"{layout.name}, {traffic} traffic")
    print(f"  ordinary: {describe(theirs)}")
    report("relay-power", ours, theirs)
    if traffic != "full" or layout.least_gain is None:
        return True
    has_same_bler = abs(bler(ours) - bler(theirs)) <= BLER_TOLERANCE
    return has_same_bler and gain(ours, theirs) >= layout.least_gain


def vary_ours(bench: Bench) -> None:
    theirs = bench.baseline(SCARCE, "full")
    print(f"{SCARCE.name}, full traffic: the example with")
    for name, variant in VARIANTS.items():
        report(name, bench.ours(SCARCE, "full", variant), theirs)


def vary_theirs(bench: Bench) -> None:
    """Shows whether another size of grant would make a better baseline."""
    other_prbs: dict[Layout, int] = {AMPLE: 6, SCARCE: 6, SHORT: 12}
    for layout, prbs in other_prbs.items():
        theirs = bench.baseline(layout, "full")
        print(f"{layout.name}, full traffic: the ordinary scheduler against itself, with")
        report(f"grants of {prbs} PRBs", bench.theirs(layout, "full", prbs), theirs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--placements", default=6, type=int)
    parser.add_argument("--slots", default=1500, type=int)
    options = parser.parse_args()
    failed = []
    bench = Bench(options.placements, options.slots)
    for traffic in TRAFFIC:
        for layout in LAYOUTS:
            if not compare(bench, layout, traffic):
                failed.append(layout.name)
    for layout in FURTHER_LAYOUTS:
        compare(bench, layout, "full")
    vary_ours(bench)
    vary_theirs(bench)
    if failed:
        sys.exit(f"short of the required gain, or at another error rate: {', '.join(failed)}")


if __name__ == "__main__":
    main()
