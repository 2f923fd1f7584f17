"""What the report says and draws of a chase study."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from roadplume import clock
from roadplume.carbon import OK
from roadplume.drawing import table, text
from roadplume.drawing.axes import Axis
from roadplume.drawing.distributions import counts
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import BLUE, GREY, RED, Panel
from roadplume.drawing.patterns import thinned, varied
from roadplume.drawing.route import positions, route_map
from roadplume.drawing.subject import Subject
from roadplume.signals.record import MARKER, Marker, column
from roadplume.species import ordered

_MOST_SECONDS = 600
_MOST_EVENTS = 60
DETAILS: table.Details = {
    "events": (
        "Events",
        [
            *(
                table.name("Event", "observation"),
                table.name("Day", "day"),
                table.GROUP,
                table.code("Status", "status"),
            ),
            *(table.count("Length, s", "duration_s"), table.count("Usable, s", "usable_s")),
            *(
                table.number("CO2 above baseline, ppm", "co2_excess_ppm"),
                table.number("Speed, km/h", "speed"),
            ),
        ],
    )
}


def words(study: Subject) -> Iterator[str]:
    own = study.study
    origin = "logged events" if "events" in own else "events cut from speed by driving mode"
    yield (
        f"Following Zavala et al. 2006, each species was set against CO2 by {text.words(own['fit'])}"
        f"{', above its baseline,' if own['subtract_baseline'] else ''} over {origin} of at least "
        f"{own['min_duration']} in which CO2 rose by at least {own['min_rise']}."
    )


def regressions(study: Subject) -> Figure:
    record, events = study.record, study.observations.filter(status=OK)
    fits = study["fits"].filter(pl.col("species").is_in(record.units), pl.col("species") != "CO2", status=OK)
    species, rest = first(ordered(fits["species"]), "species", 3)
    above = study.study["subtract_baseline"]
    panels = []
    for event in varied(events, ["group"], 3).to_dicts():
        grid = record.excerpt(event["start"], event["end"], ["CO2", *species])
        step = len(grid) // _MOST_SECONDS + 1
        values = {
            s: (grid[s] - (grid[column("baseline", s)] if above else 0))[::step] for s in ["CO2", *species]
        }
        used = np.isin(grid[MARKER][::step], [Marker.exhaust, Marker.background])
        minutes, co2 = (grid.seconds[::step] - grid.start) / 60, values["CO2"]
        axis = Axis(f"CO2{' above baseline' if above else ''}, ppm")
        series = Panel(
            f"{event['observation']}: {event['group']}",
            Axis("minutes"),
            axis,
            clock.label(grid.start, record.timezone),
        )
        series.line(minutes, co2, GREY, size=1).line(minutes, np.where(used, co2, np.nan), BLUE, size=1)
        panels.append(series)
        own = {fit["species"]: fit for fit in fits.filter(observation=event["observation"]).to_dicts()}
        for name, fit in ((name, own[name]) for name in species if name in own):
            scale, unit = (1000, "ppb") if fit["unit"] == "ppm" else (1, text.unit(fit["unit"]))
            slope = text.plus_minus(scale * fit["slope"], fit["slope_se"] and scale * fit["slope_se"])
            title = name if fit["r2"] is None else f"{name}: r² = {fit['r2']:.2f}"
            panel = Panel(title, axis, Axis(unit), f"{slope} {unit} per ppm")
            panel.dots(co2[~used], scale * values[name][~used], GREY, "seconds left out", 3)
            panel.dots(co2[used], scale * values[name][used], BLUE, "seconds used", 3)
            if fit["intercept"] is not None and used.any():
                ends = np.array([co2[used].min(), co2[used].max()])
                panel.line(ends, scale * (fit["intercept"] + fit["slope"] * ends), RED, "fit")
            panels.append(panel)
    caption = (
        f"The first events of different groups, of {len(events):,} that count. "
        f"The line's slope, given with its standard error, is the emission ratio by "
        f"{text.words(study.study['fit'])}.{rest}"
    )
    return Figure("Regressions", caption, panels)


def ratios(study: Subject) -> Figure:
    units = dict(study["ratio_summary"].select("ratio", "unit").rows())
    names, rest = first(list(units), "ratios")

    def panel(name: str) -> Panel:
        values = study["ratio_seconds"].filter(ratio=name)["value"]
        if len(values):
            low, high = np.quantile(values, [0.01, 0.99])
            values = values.filter(values.is_between(low, high))
        return counts(Panel(name, Axis(units[name]), Axis("seconds", zero=True)), values)

    caption = f"In each second of exhaust, without the lowest and highest 1 %.{rest}"
    return Figure("Ratios between species", caption, map(panel, names))


def route(study: Subject) -> Figure:
    """With some of each event's seconds."""
    events = thinned(study.observations.filter(status=OK), _MOST_EVENTS).select("observation", "start", "end")
    parts = [
        thinned(positions(study, *span), 30).with_columns(observation=pl.lit(own))
        for own, *span in events.rows()
    ]
    return route_map(study, pl.concat(parts) if parts else pl.DataFrame())
