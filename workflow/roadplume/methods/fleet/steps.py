"""A fleet study's steps: the paper's windows, and the factors of the whole drive."""

import numpy as np
import polars as pl

from roadplume import clock, tables
from roadplume.carbon import OK
from roadplume.job import Job, Subjects, step
from roadplume.methods.fleet import checks, recommendation, whole_drive
from roadplume.methods.fleet.review import review
from roadplume.methods.fleet.settings import Fleet
from roadplume.methods.fleet.windows import WHEREABOUTS, cut
from roadplume.signals.records import Records, Site
from roadplume.species import Species
from roadplume.study.balance import Balance
from roadplume.study.settings import Resampling
from roadplume.study.studies import Studies, method_step
from roadplume.tables import Row


@method_step(Fleet, split="block")
def windows(job: Job, study: Fleet, sites: dict[str, Site], species: dict[str, Species]) -> None:
    site, length = sites[study.station], round(study.window)
    margin = length if any(edge % length for edge in job.span) else 0
    record = Records(job, site, ["CO2", *site.pollutants, *WHEREABOUTS]).block(job.span, margin)
    # A window belongs to the block in which it starts.
    start, end = max(record.grid.start, job.span[0]), min(record.grid.end, job.span[1] + length - 1)
    table, observations = cut(record.between(start, end), site.pollutants, length, study.exhaust_share)
    job.write("windows", table)
    job.write("observations", observations)


def _fleets(config: Studies) -> dict[str, Fleet]:
    return {name: study for name, study in config.studies.items() if isinstance(study, Fleet)}


def _sites(config: Studies) -> Subjects:
    return {
        name: {"site": config.observing(own)["sites"][own.station]} for name, own in _fleets(config).items()
    }


@step(_sites, per="study", split="block")
def stretches(job: Job, site: Site) -> None:
    """A day at a time, so that `days_per_job` changes no figure."""
    block, names = Records(job, site).block(job.span), dict.fromkeys(["CO2", *site.pollutants])
    parts, rows = [tables.from_rows([], "stretches")], list[Row]()
    for day, start, end in clock.days(block.grid.start, block.grid.end, site.tz):
        recorded = start + np.flatnonzero(~np.isnan(block.grid.between(start, end)["CO2"]))
        if not len(recorded):
            continue
        record = block.between(int(recorded[0]), int(recorded[-1]) + 1)
        when = checks.conditions(record)
        for name, outing in whole_drive.outings(record, names):
            sums = whole_drive.stretches(outing, record.grid.start)
            sums["start"] = clock.timestamps(sums["start"])
            parts.append(pl.DataFrame(sums).with_columns(species=pl.lit(name), day=day))
            rows += ({"species": name, "day": day, **row} for row in checks.sums(record, name, outing, when))
    job.write("stretches", pl.concat(parts, how="diagonal_relaxed"))
    job.write("check_sums", rows)


def _balances(config: Studies) -> Subjects:
    return {
        name: {"balance": config.balance(own), "resampling": own.resampling}
        for name, own in _fleets(config).items()
    }


@step(_balances, per="study")
def drive_factors(job: Job, balance: Balance, resampling: Resampling) -> None:
    summed, check_sums = (pl.concat(map(tables.read, job.input[key])) for key in ("stretches", "check_sums"))
    factors = recommendation.recommended(summed, balance, resampling)
    counted = (
        tables.scan(path).filter(status=OK).select("^speed$").collect() for path in job.input["windows"]
    )
    speeds = pl.concat([pl.DataFrame(schema={"speed": pl.Float64}), *counted], how="diagonal")["speed"]
    found = checks.results(check_sums, factors, balance.species, speeds)
    review(job.subject, found, factors)
    job.write("recommended", factors)
    job.write("checks", found)
