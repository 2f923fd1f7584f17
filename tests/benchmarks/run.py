"""`make bench`: speed and memory on simulated drives. Needs about 5 GB of scratch space."""

import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from datetime import UTC
from pathlib import Path

import polars as pl
import psutil
from pybaselines import Baseline as Fitter
from scipy.signal import find_peaks

from roadplume.signals import baseline, markers
from roadplume.signals.grid import Grid
from roadplume.signals.record import Record
from roadplume.signals.settings import SelfSampling
from roadplume.simulate import example
from roadplume.species import SPECIES
from tests.benchmarks import drives
from tests.campaigns import ROOT, Campaign

# The product runs in the environment that its users have, which lacks pandas.
PRODUCT = ROOT / ".venv/bin"
REPEATS = 3
MADE = ("results", "logs", ".snakemake", ".roadplume", ".dvc", "dvc.lock")


def measure(folder, *command):
    """Wall seconds, and the peak of the summed resident memory of the process and its children in MiB."""
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as said:
        process = subprocess.Popen(command, cwd=folder, stdout=said, stderr=said)
        waiter = threading.Thread(target=process.wait)
        waiter.start()
        while waiter.is_alive():
            with contextlib.suppress(psutil.NoSuchProcess):
                top = psutil.Process(process.pid)
                peak = max(peak, sum(own.memory_info().rss for own in (top, *top.children(recursive=True))))
            waiter.join(0.1)
        said.seek(0)
        assert process.returncode == 0, said.read().decode()
    return time.perf_counter() - began, peak / 2**20


def medians(runs):
    return [statistics.median(values) for values in zip(*runs, strict=True)]


def cold(folder):
    for name in MADE:
        shutil.rmtree(folder / name) if (folder / name).is_dir() else (folder / name).unlink(missing_ok=True)
    os.sync()
    return measure(folder, PRODUCT / "roadplume", "run", "--cores", "2")


def by_stage(folder):
    seconds = Counter()
    for log in folder.glob("logs/*/**/*.log"):
        seconds[log.relative_to(folder).parts[1]] += float(log.read_text().rpartition("seconds: ")[2])
    return ", ".join(f"{stage} {value:.1f}" for stage, value in seconds.most_common() if value >= 0.05)


def against_pandas(scratch, days):
    campaign = drives.campaign(scratch / str(days), days)
    folder, script = campaign.folder, Path(__file__).with_name("plain_pandas.py")
    pairs = [(*cold(folder), *measure(folder, sys.executable, script, folder)) for _ in range(REPEATS)]
    ours, memory, theirs, their_memory = medians(pairs)
    # The race is fair only if both give the same answer.
    for row in pl.read_csv(folder / "pandas-summary.csv").iter_rows(named=True):
        assert abs(campaign.summary(row["species"])["pooled"] / row["pooled"] - 1) < 0.001, row
    print(
        f"{days} days: roadplume {ours:.1f} s, {memory:.0f} MiB; pandas {theirs:.1f} s, "
        f"{their_memory:.0f} MiB; time ratio {ours / theirs:.2f}\n"
        f"  seconds in jobs, two at a time: {by_stage(folder)}"
    )
    shutil.rmtree(folder)
    return ours, memory


def against_arpls():
    co2 = drives.day(0)["CO2"].to_numpy()

    def ours():
        grid = Grid(0, len(co2), {"CO2": co2, "baseline:CO2": baseline.low_rank(co2)})
        markers.markers(Record(grid, SPECIES, UTC), 42, SelfSampling())

    def theirs():
        find_peaks(co2 - Fitter().arpls(co2, lam=1e8)[0], height=42)

    def timed(function):
        began = time.perf_counter()
        function()
        return time.perf_counter() - began

    a, b = medians([(timed(ours), timed(theirs)) for _ in range(5)])
    print(f"One day of CO2: baseline and markers {a * 1000:.1f} ms; arPLS and find_peaks {b * 1000:.0f} ms")


def with_nothing_to_do(scratch):
    folder = Campaign(scratch / "example", (ROOT / "config/config.yaml").read_text()).folder
    example.write(folder)
    one = Campaign(scratch / "one", files={"Snakefile": "rule one:\n    output: 'x'\n    shell: 'touch x'\n"})
    runs = [
        (folder, PRODUCT / "roadplume", "run", "--cores", "2"),
        (folder, PRODUCT / "snakemake", "--cores", "2"),
        (one.folder, PRODUCT / "snakemake", "--cores", "2"),
    ]
    first = [measure(*run)[0] for run in runs]
    ours, plain, trivial = medians([[measure(*run)[0] for run in runs] for _ in range(5)])
    print(
        f"The example: {first[0]:.1f} s cold. With nothing to do, roadplume run {ours:.2f} s and snakemake "
        f"{plain:.2f} s; a one-rule workflow {trivial:.2f} s; "
        f"ratios {ours / trivial:.1f} and {plain / trivial:.1f}"
    )


def main():
    sys.stdout.reconfigure(line_buffering=True)
    print(f"Simulated data. Medians of {REPEATS} runs or more, on {os.cpu_count()} cores.")
    with tempfile.TemporaryDirectory(prefix="roadplume-bench-") as scratch:
        against_arpls()
        with_nothing_to_do(Path(scratch))
        short, long = (against_pandas(Path(scratch), days) for days in (12, 120))
    print(
        f"Ten times the days: {long[0] / short[0]:.1f} times the time, "
        f"{long[1] / short[1]:.2f} times the memory"
    )


if __name__ == "__main__":
    main()
