"""The tables of docs/methods/chase.md: `python -m tests.trials.chase [first seed [seeds]]`."""

import os
import sys
from itertools import product
from pathlib import Path

import numpy as np

from roadplume.methods.chase.checks import slope_difference
from tests.methods.chase import airs
from tests.outside import load_unkind

CHASES = ("chase_alone", "chase_slow_co2", "chase_drift", "chase_in_traffic", "chase_clean")
FLEETS = ("sparse", "dense", "jam", "trucks", "queues")


def error(rows, key="slope"):
    """Of their mean, in percent."""
    return 100 * (sum(row[key] for row in rows) / sum(row["truth"] for row in rows) - 1)


def of(rows, name):
    return [row for row in rows if row["species"] == name and row["status"] == "ok"]


def span(values):
    return f"{min(values):+.1f} to {max(values):+.1f}"


def line(label, runs):
    """The ranges are over species."""
    rows = [row for run in runs for row in run]
    counted, names = [row for row in rows if row["status"] == "ok"], sorted({row["species"] for row in rows})
    ratios = [[error(of(run, name)) for run in runs if of(run, name)] for name in names]
    slopes = [
        np.mean([error(of(run, name), "least_squares_slope") for run in runs if of(run, name)])
        for name in names
    ]
    shares = [
        len(counted) / len(rows),
        np.mean([abs(row["slope"] - row["truth"]) < 2 * row["slope_se"] for row in counted]),
        np.mean([row["flag"] == "surrounding_traffic" for row in counted]),
        np.mean([any(slope_difference(of(run, name)) for name in names) for run in runs]),
    ]
    cells = [span(np.mean(ratios, axis=1)), f"{100 * (np.abs(ratios) < 3).mean():.0f}", span(slopes)]
    cells.append(f"{np.median([abs(r['slope'] - r['truth']) / r['slope_se'] for r in counted]) / 0.6745:.2f}")
    print("|", " | ".join([label, *cells, *(f"{100 * share:.0f}" for share in shares)]), "|", flush=True)


def stretches(shared, scenario, seed):
    """A fleet's drive in stretches of 10 minutes. The truth is the ratio of all the exhaust in each."""
    module = load_unkind(shared)
    (day,) = module.SCENARIOS[scenario](None, seed).days
    spans = [(start, start + 600) for start in range(60, day.seconds - 660, 600)]
    rows = airs.fits(airs.readings(day), spans, traffic=True)
    for row in (row for row in rows if row["status"] == "ok"):
        own = slice(*(module.HZ * second for second in spans[row["observation"]]))
        row["truth"] = day.exhaust[row["species"]][own].sum() / day.exhaust["CO2"][own].sum()
    return rows


def main(first=201, count=12):
    shared, seeds = Path(os.environ["ROADPLUME_SHARED"]), range(first, first + count)
    print("| Air | Bias | Runs within 3 % | Bias of slopes | Scatter over SE |", end="")
    print(" Count | Covered | Flagged | Runs warned of slopes |")
    for scenario in CHASES:
        line(scenario, [airs.unkind_chases(shared, scenario, seed) for seed in seeds])
    for scenario in CHASES[-2:]:
        runs = [airs.unkind_chases(shared, scenario, seed, subtract_traffic=True) for seed in seeds]
        line(f"{scenario}, `subtract_traffic`", runs)
    for gusts, by_speed, around in product((0, 0.5), (False, True), ("clean", "exhaust", "nothing")):
        label = (
            f"tailpipe, {'by speed' if by_speed else 'steady'}{', gusts' if gusts else ''}, {around} around"
        )
        line(label, [airs.tailpipe(shared, seed, by_speed, around, gusts) for seed in seeds])
    for scenario in FLEETS:
        line(f"stretches of {scenario}", [stretches(shared, scenario, seed) for seed in seeds])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
