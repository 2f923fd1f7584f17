"""The example campaign's raw files and their truth. config/config.yaml describes them."""

from dataclasses import asdict
from pathlib import Path

import polars as pl

from roadplume import files
from roadplume.simulate import chases, city, roadside, two_bores

PARTS = (city.part, chases.part, roadside.part, two_bores.part)
TRUTH = "data/simulated-truth.csv"


def write(campaign: Path = Path()) -> None:
    """A file that is already right is left alone, so that nothing reruns."""
    parts = [part() for part in PARTS]
    for name, content in (file for part in parts for file in part.files.items()):
        files.write(campaign / "data" / name, content)
    files.write(campaign / TRUTH, pl.DataFrame([asdict(t) for p in parts for t in p.truths]).write_csv())


def comparison(campaign: Path = Path()) -> pl.DataFrame:
    """Each true figure, the run's `result` for it, and their relative `difference`."""
    rows = []
    for truth in pl.read_csv(campaign / TRUTH).iter_rows(named=True):
        summary = pl.read_parquet(campaign / "results/studies" / truth["study"] / "summary.parquet")
        own = summary.filter(**{key: truth[key] for key in ("group", "species", "unit")})
        rows.append(truth | {"result": own[truth["statistic"]].item()})
    return pl.DataFrame(rows).with_columns(difference=pl.col("result") / pl.col("value") - 1)
