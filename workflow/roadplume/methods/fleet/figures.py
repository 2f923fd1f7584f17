"""What the report says and draws of a fleet study."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from roadplume.carbon import OK
from roadplume.drawing import table, text
from roadplume.drawing.axes import DAY, Axis
from roadplume.drawing.figure import Figure
from roadplume.drawing.panel import BLUE, GREY, INK, Panel
from roadplume.drawing.route import POSITION, route_map
from roadplume.drawing.station import MARKER_COLOURS, by_day
from roadplume.drawing.subject import Subject

_CHECKS = {
    "moved": "Moved out of step with CO2: should be near zero",
    "moved_paper": "The same, by the paper's recipe",
    "plume_size": "In plumes of",
    "standing": "Standing still",
    "wind_from_behind": "With wind from behind",
    "methanol": "With high methanol",
}
DETAILS: table.Details = {
    "checks": (
        "Self-checks",
        [
            table.SPECIES,
            table.Column("Check", lambda row: f"{_CHECKS[row['check']]} {row['case'] or ''}".strip(), "name"),
            *(table.plus_minus("Factor ± SD", "value", "spread"), table.UNIT),
            *(table.share("Of the recommended", "relative"), table.share("Of the time", "share_of_time")),
            *(table.share("Of the CO2", "share_of_co2"), table.share("Of the windows", "share_of_windows")),
        ],
    )
}
_LISTED = ("start", "end", "day", "status", "^.*_s$", "co2_excess_ppm")


def listed(study: Subject) -> pl.DataFrame:
    rows = study.results.table("windows", _LISTED)
    return rows.with_columns(needed_percent=round(100 * study.study["exhaust_share"], 6))


def words(study: Subject) -> Iterator[str]:
    own = study.study
    yield (
        "The recommended factors are ratios of sums over every usable second, above a background from the "
        "seconds in which CO2 is near its floor."
    )
    yield (
        f"For the mean and the pooled factor, following Jiang et al. 2005, the record was cut into windows "
        f"of {own['window']}, which count "
        f"if at least {100 * own['exhaust_share']:g} % of their seconds are exhaust."
    )
    yield (
        "Excesses were recentred on clean air."
        if study.settings["summary"]["recentre"]
        else "Excesses are over the paper's baseline."
    )


def windows(study: Subject) -> Figure:
    counts = study.observations.group_by("day", "status").len()
    days = counts.select(pl.col("day").unique().sort())
    at, reached = days["day"].cast(pl.Int64).to_numpy() * DAY, np.zeros(len(days))
    x, width = by_day(days["day"])
    panel = Panel("Windows on each day", x, Axis("windows", zero=True), width=width)
    for status in sorted(set(counts["status"]), key=lambda status: (status != OK, status)):
        own = days.join(counts.filter(status=status), on="day", how="left", maintain_order="left")
        number = own["len"].fill_null(0).to_numpy()
        colour = BLUE if status == OK else MARKER_COLOURS.get(status, GREY)
        name = f"{'counts' if status == OK else text.words(status)} ({number.sum():,})"
        panel.bars((at - 0.4 * DAY, at + 0.4 * DAY), (reached, reached + number), colour, name)
        reached = reached + number
    levels = (pl.col("co2_excess_ppm").quantile(p / 100).alias(f"p{p}") for p in (10, 50, 90))
    daily = study.observations.filter(status=OK).group_by("day").agg(levels).sort("day")
    day = daily["day"].cast(pl.Int64) * DAY
    excess = Panel("CO2 above its baseline, in those that count", x, Axis("ppm", zero=True), width=width)
    excess.segments((day, day), (daily["p10"], daily["p90"]), BLUE, "10th to 90th percentile")
    excess.dots(day, daily["p50"], INK, "median", size=5)
    caption = "Every window in which CO2 passes the threshold at all: it counts, or is left out for a reason."
    return Figure("Windows", caption, [panel, excess])


def route(study: Subject) -> Figure:
    return route_map(study, study.results.table("windows", ["observation", *POSITION]).drop_nulls())
