"""The tables of docs/methods/roadside.md: `python -m tests.trials.roadside`, with ROADPLUME_SHARED set."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from roadplume.simulate.trucks import UNKIND, Traffic
from tests.methods.roadside.kerb import FIT, SKIP, joint_factors, own_factors, real_results, trucks_day

SEEDS = (101, 102, 103)
ROAD = replace(UNKIND, trucks=100)
KIND = Traffic(trucks=100, headway=(5, 10), tenfold=True)
AIR = {
    "Unkind": ROAD,
    "Unkind, 10 to 30 s apart": replace(ROAD, headway=(10, 30), convoys=0),
    "Unkind, 5 to 10 s apart": replace(ROAD, headway=(5, 10), convoys=0),
    "Unkind, 1 to 5 s apart": replace(ROAD, headway=(1, 5), convoys=0),
    "Unkind, plumes of 4 to 40 s": replace(ROAD, duration=(4, 40)),
    "Unkind, 60 puffs an hour": replace(ROAD, puffs=60),
    "Unkind, four times the noise": replace(ROAD, noise={"CO2": 8, "BC": 6}),
    "Unkind, BC slower by 4 s, unstated": replace(ROAD, response_times={"BC": 4}),
    "Unkind, CO2 slower by 2 s, unstated": replace(ROAD, response_times={"CO2": 2}),
    "Smooth, 35 to 90 s apart": replace(KIND, headway=(35, 90)),
    "Smooth, 5 to 10 s apart": KIND,
    "Smooth triangles, 5 to 10 s apart": replace(KIND, shape="triangle"),
}


def line(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def heading(*cells):
    print()
    line(*cells)
    line(*["---"] * len(cells))


def percent(share, digits=0, sign=""):
    return "" if share is None else f"{100 * share:{sign}.{digits}f} %"


def real(shared):
    heading("Seconds apart", "`fit`: count", "Right", "`skip`: count", "Right")
    for gaps in ((12, 30), (8, 11), (12, 12), (13, 16), (17, 20), (21, 30), (31, 60)):
        cells = []
        for rules in (FIT, SKIP):
            # Half of the records have no lone vehicle to learn from.
            runs = (
                real_results(shared, rules, seed, gaps=gaps, lone=seed % 2 * 6) for seed in range(101, 107)
            )
            rows = pl.concat(runs).filter("paired")
            cells += [percent(rows["counts"].mean()), percent(rows.filter("counts")["right"].mean())]
        line(" to ".join(map(str, dict.fromkeys(gaps))), *cells)


def simulated():
    heading(
        *("Air", "`skip`: count", "Median error", "`fit`: count", "Median error", "Within 2 standard errors"),
        *("In joint factors", "Error of the fleet's mean"),
    )
    for name, traffic in AIR.items():
        skips, fits, joined, errors = [], [], 0, []
        for seed in SEEDS:
            skips.append(own_factors(*trucks_day(replace(traffic, seed=seed), SKIP)))
            day, trucks = trucks_day(replace(traffic, seed=seed), FIT)
            own, joint = own_factors(day, trucks), joint_factors(day, trucks)
            votes = np.append(own["amount"], np.repeat(joint["amount"].to_numpy(), joint["vehicles"]))
            fits.append(own)
            errors.append(votes.mean() / trucks["BC"].mean() - 1)
            joined += joint["vehicles"].sum()
        skip, fit, total = pl.concat(skips), pl.concat(fits), traffic.trucks * len(SEEDS)
        line(
            name,
            *(
                x
                for rows in (skip, fit)
                for x in (percent(len(rows) / total), percent(rows["off"].median(), 1))
            ),
            percent(((fit["amount"] - fit["truth"]).abs() < 2 * fit["amount_se"]).mean()),
            percent(joined / total),
            f"{100 * min(errors):+.0f} to {100 * max(errors):+.0f} %",
        )


if __name__ == "__main__":
    real(Path(os.environ["ROADPLUME_SHARED"]))
    simulated()
