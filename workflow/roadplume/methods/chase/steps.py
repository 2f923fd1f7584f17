"""The step that fits each event of a chase study."""

from datetime import UTC, datetime

import numpy as np
import polars as pl

from roadplume import clock, tables
from roadplume.carbon import ALL, OK
from roadplume.errors import InputError, warn
from roadplume.job import Job
from roadplume.methods.chase import listing
from roadplume.methods.chase.analysis import NOTABLE_NOISE, Analysis
from roadplume.methods.chase.events import OUTSIDE, PARTLY_OUTSIDE, SURROUNDINGS, Event
from roadplume.methods.chase.settings import Chase
from roadplume.signals.records import Records, Site
from roadplume.species import Species
from roadplume.statistics import ratios
from roadplume.study.logs import EXCLUDED
from roadplume.study.studies import method_step
from roadplume.study.sums import Pollutant, summed
from roadplume.tables import Row

_NOTABLE_DIFFERENCE = 0.1


@method_step(Chase)
def events(job: Job, study: Chase, sites: dict[str, Site], species: dict[str, Species]) -> None:
    site, sums, pairs = sites[study.station], summed(study.sums, species), study.pairs(species)
    records, measured = Records(job, site), site.pollutants
    pollutants = {name: Pollutant(species[name], {name: 1.0}) for name in site.species} | sums
    listed = listing.of_study(study, records, study.options(site.logs))
    if ALL in listed["group"] and listed["group"].n_unique() > 1:
        raise InputError("beside `driving_modes`, each logged event needs a group", study.events)
    chases = listed.filter(~pl.col("traffic")).select("start", "end").rows()
    rows: dict[str, list[Row]] = {"events": [], "observations": [], "ratios": []}
    seconds = [tables.from_rows([], "ratio_seconds")]
    for entry in listed.iter_rows(named=True):
        event = Event(entry["start"], entry["end"], entry["traffic"], entry["mode"])
        surroundings = records.between(event.start - SURROUNDINGS, event.end + SURROUNDINGS)
        analysis = Analysis(surroundings, event, study, chases)
        if entry["excluded"]:
            analysis.row["status"] = EXCLUDED
        times = {key: datetime.fromtimestamp(entry[key], UTC) for key in ("start", "end")}
        shared = entry | analysis.row | times | {"day": clock.local_day(event.start, site.tz)}
        rows["events"].append(shared)
        for name in dict.fromkeys(["CO2", *measured, *sums]):
            own = {"species": name, "unit": pollutants[name].species.unit}
            rows["observations"].append(shared | own | analysis.observation(pollutants[name]))
        for top, bottom in pairs:
            row, values = analysis.ratio(pollutants[top], pollutants[bottom])
            rows["ratios"].append(shared | row | {"ratio": f"{top}/{bottom}"})
            if values is not None:
                labels = {key: pl.lit(rows["ratios"][-1][key]) for key in ("observation", "group", "ratio")}
                seconds.append(tables.conform(values.with_columns(**labels), "ratio_seconds"))
    _warn_of_strays(study, rows["events"], records)
    _warn_of_noise(job.subject, study, [row for row in rows["observations"] if row["species"] == "CO2"])
    rows["fits"] = [row for row in rows["observations"] if row["species"] != "CO2"]
    rows["ratio_summary"] = []
    if rows["ratios"]:
        types = dict.fromkeys(("group", "ratio", "unit", "status"), pl.String) | {"in_all": pl.Boolean}
        observed = pl.DataFrame(
            rows["ratios"], {**types, **dict.fromkeys(("value", "above", "below"), pl.Float64)}
        )
        rows["ratio_summary"] = ratios.summarise(observed, pl.concat(seconds))
    _compare_estimates(
        job.subject, tables.from_rows(rows["fits"], "fits").filter(pl.col("species").is_in(measured))
    )
    for name, table in rows.items():
        job.write(name, table)
    job.write("ratio_seconds", pl.concat(seconds))


def _compare_estimates(study: str, fits: pl.DataFrame) -> None:
    """A lag or a slow response flattens a slope, but leaves the ratio of excesses as it is."""
    both = fits.filter(pl.col("status") == OK, pl.col("excess_ratio").is_not_null())
    shortfalls = []
    for (name,), own in both.group_by("species", maintain_order=True):
        slope, ratio = (float(own[key].to_numpy().sum()) for key in ("slope", "excess_ratio"))
        error = float(np.linalg.norm(own.select("slope_se", "excess_ratio_se").to_numpy()))
        if ratio > 0 and ratio - slope > max(_NOTABLE_DIFFERENCE * ratio, 2 * error):
            shortfalls.append(f"{name} by {100 * (1 - slope / ratio):.0f} %")
    if shortfalls:
        warn(
            f"study {study}: slopes are under the ratios of excesses: {', '.join(shortfalls)}. Check the "
            "instruments' `lag` and `response_time`, or see `fit`."
        )


def _warn_of_noise(name: str, study: Chase, rows: list[Row]) -> None:
    """`rows` has one for each event."""
    if steady := sum(row["fit"] != study.fit and row["status"] in (OK, "no_background") for row in rows):
        warn(
            f"study {name}: in {steady} of {len(rows)} events CO2 varies little beyond its noise, which "
            "leaves no slope. They take the ratio of excesses, if they have a background."
        )
    sloped = (row for row in rows if row["status"] == OK and row["fit"] == "least_squares")
    shares = [row["co2_noise_share"] or 0 for row in sloped]
    if shares and (loss := sum(shares) / len(shares)) > NOTABLE_NOISE:
        warn(
            f"study {name}: CO2's noise makes slopes about {100 * loss:.0f} % low; see `fit: errors_in_both`."
        )


def _warn_of_strays(study: Chase, rows: list[Row], records: Records) -> None:
    lines = sorted(row["line"] for row in rows if row["line"] and row["status"] in (OUTSIDE, PARTLY_OUTSIDE))
    if lines and (extent := records.extent()):
        first, last = (clock.label(second, records.site.tz) for second in extent)
        warn(
            f"{study.events}, line {lines[0]}: the event is not within the record ({len(lines)} in all), "
            f"which runs from {first} to {last}. Are the log's times on the station's clock?"
        )
