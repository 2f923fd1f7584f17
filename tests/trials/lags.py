"""Found lags and response times against the truth: `python -m tests.trials.lags [first seed] [seeds]`.

The air is that of trials/unkind.py in ROADPLUME_SHARED, which was simulated apart from roadplume.
"""

import os
import sys
from pathlib import Path

import numpy as np

from roadplume.signals import alignment, readings

SIGNALS = ("NOx", "BC", "PM2.5", "PN")
STEADY = (
    *("dense", "sparse", "jam", "noisy_bc", "dust_and_leaks", "coarse"),
    *("slow_co2", "slow_pollutants"),
)
# The true lag by share of the day.
LAGS = dict.fromkeys(STEADY, lambda share: 0 * share) | {
    "fractional_lag": lambda share: 2.5 + 0 * share,
    "drift_5s": lambda share: 5 * share,
    "drift_30s": lambda share: 30 * share,
    "chase_drift": lambda share: 5 * share - 2.5,
    "clock_step": lambda share: 40.0 * (share > 0.5),
    "bangalore_like": {
        "NOx": lambda share: 12 + 0 * share,
        "BC": lambda share: 6 * share,
        "PM2.5": lambda share: 4 + 8 * share,
        "PN": lambda share: 7.5 + 0 * share,
    },
}


def gridded(day, name):
    stamps, values = day.readings[name]
    interval = float(stamps[1] - stamps[0])
    lead = readings.lead(interval, day.best.get(name, {}).get("stamp", "start"))
    found = readings.Readings(stamps * 1.0, values, *(np.full(len(stamps), x) for x in (interval, lead)))
    return readings.on_grid(found, 0, day.seconds)[0], interval


def response(day, name):
    return float(day.best.get(name, {}).get("response_time", "0 s").split()[0])


def examine(day, name, stated):
    signal, interval = gridded(day, name)
    responses = (response(day, "CO2"), response(day, name)) if stated else (0, 0)
    return alignment.examine(alignment.Pair.of(gridded(day, "CO2")[0], signal, *responses, interval), 180)


def error(path, truth, seconds):
    """RMS. Readings that a step forward repeats are right at either lag."""
    second = np.arange(60, seconds - 60)
    found = path.at(second)
    return np.sqrt(np.mean((found - truth((second + found) / seconds)) ** 2))


def row(unkind, scenario, seeds):
    errors, varied, unstated, responses, true = [], 0, 0, [], []
    for seed in seeds:
        (day,) = unkind.SCENARIOS[scenario](None, seed).days
        for name in ("BC",) if scenario == "noisy_bc" else ("PM2.5",) if "dust" in scenario else SIGNALS:
            truth = LAGS[scenario][name] if isinstance(LAGS[scenario], dict) else LAGS[scenario]
            found = examine(day, name, stated=True)
            errors.append(error(found.path, truth, day.seconds) if found.match.good else np.inf)
            true.append(response(day, name) - response(day, "CO2"))
            untold = examine(day, name, stated=False) if true[-1] else found
            steady = truth(0.0) == truth(1.0)
            varied += steady and (found.path.varies or untold.path.varies)
            responses.append(untold.slowness.seconds if untold.slowness else np.nan)
    off = np.array(responses) - true
    cells = (
        *(f"`{scenario}`", len(errors), f"{np.sqrt(np.mean(np.square(errors))):.2f}", f"{max(errors):.2f}"),
        *(varied, f"{np.mean(true):.1f}", f"{np.nanmean(responses):.1f} ± {np.nanstd(off):.1f}"),
        np.isnan(off).sum(),
    )
    return "| " + " | ".join(map(str, cells)) + " |"


def main(first=101, count=12):
    sys.path.insert(0, str(Path(os.environ["ROADPLUME_SHARED"], "trials")))
    import unkind

    print(
        "| Scenario | Days × signals | RMS error of the lag, s | On the worst day | Steady lags that varied "
        "| True response, s | Estimated | No estimate |\n" + "| --- " * 8 + "|"
    )
    for scenario in LAGS:
        print(row(unkind, scenario, range(first, first + count)), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
