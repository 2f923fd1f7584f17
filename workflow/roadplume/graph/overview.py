"""Steps over the whole campaign: its settings, its headline figures and its warnings."""

import hashlib
import json
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from roadplume import files, tables
from roadplume.carbon import ALL
from roadplume.job import CAMPAIGN, Job, step
from roadplume.settings import CONFIG_FILE, DataFile

_Dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


@step(lambda _: {CAMPAIGN: {"source": DataFile(CONFIG_FILE)}})
def settings(job: Job, source: str, everything: dict[str, Any]) -> None:
    """`everything` is added by the plan, which has every step's settings."""
    header = f"# Every setting that each step used, defaults included. Written from {source}.\n"
    text = yaml.dump(everything, Dumper=_Dumper, allow_unicode=True, sort_keys=False)
    files.write(job.output["file"], header + text)
    # DVC copies a stage's parameters into its lock, and reads YAML at a thousand lines a second.
    digests = {
        key: hashlib.sha256(json.dumps(own).encode()).hexdigest()[:16] for key, own in everything.items()
    }
    files.write(job.output["digests"], json.dumps(digests, indent=1) + "\n")


@step(lambda _: {CAMPAIGN: {}})
def overview(job: Job) -> None:
    metrics: dict[str, Any] = {"studies": {}, "inventories": {}}
    for path in job.input["summaries"]:
        rows = tables.read(path).filter(pl.col("unit").str.ends_with("/kg"))
        study = metrics["studies"].setdefault(Path(path).parent.name, {})
        for row in rows.filter(pl.col("n") > 0).iter_rows(named=True):
            figures = {key: row[key] for key in ("recommended", "n", "mean", "pooled")}
            place = (
                study if row["group"] == ALL else study.setdefault("groups", {}).setdefault(row["group"], {})
            )
            place[f"{row['species']} {row['unit']}"] = figures
    for path in job.input["inventories"]:
        totals = tables.read_csv(path, "inventory").to_dicts()
        metrics["inventories"][Path(path).stem] = {
            f"{row['species']} {row['unit']}{label}": row[key]
            for row in totals
            for key, label in (("total", ""), ("total_recommended", ", recommended"))
        }
    files.write(job.output["metrics"], json.dumps(metrics, indent=1, ensure_ascii=False) + "\n")
    trails = (json.loads(Path(path).read_bytes()) for path in job.input["trails"])
    warnings = dict.fromkeys((trail["step"], text) for trail in trails for text in trail["warnings"])
    job.write("warnings", [{"step": name, "warning": text} for name, text in warnings])
