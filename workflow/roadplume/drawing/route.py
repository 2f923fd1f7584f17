"""A map of where a moving station's observations were."""

import math

import numpy as np
import polars as pl

from roadplume.drawing import text
from roadplume.drawing.axes import DAY, Axis
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import HALF, Panel
from roadplume.drawing.patterns import thinned
from roadplume.drawing.subject import Subject

POSITION = ["longitude", "latitude"]
# From light to dark, so that the order survives a grey print.
_RAMP = {
    "lowest fifth": "#f6c945",
    "second": "#f08c2e",
    "third": "#d1483f",
    "fourth": "#8c2981",
    "highest fifth": "#2d1160",
}
_KM_PER_DEGREE = 111.2
_MAP_HEIGHT = 340
_LONGEST_TRACK = 3 * DAY
"""Of a longer record, only the observations mark the route."""


def positions(study: Subject, start: int, end: int) -> pl.DataFrame:
    grid = study.record.excerpt(start, end, POSITION)
    return pl.DataFrame({key: grid[key] for key in POSITION}).drop_nans()


def _map(
    study: Subject, name: str, places: pl.DataFrame, axes: tuple[Axis, Axis], track: pl.DataFrame
) -> Panel:
    own = study.points(name).join(places, on="observation", maintain_order="left_right")
    if not len(own):
        return Panel(name, *axes)
    own = thinned(own, 1500)
    title = f"{name}, {text.unit(study.units[name])} (n = {own['observation'].n_unique():,})"
    edges = np.quantile(own["value"], [0.2, 0.4, 0.6, 0.8])
    note = f"colours change at {', '.join(map(text.number, edges))}"
    panel = Panel(title, *axes, note, HALF, _MAP_HEIGHT).dots(track["x"], track["y"], "#d5dae1", "route", 3)
    fifths = np.searchsorted(edges, own["value"].to_numpy())
    # In turns, or the colour that is drawn last would hide the others.
    for turn in range(6):
        for fifth, (words, colour) in list(enumerate(_RAMP.items()))[:: -1 if turn % 2 else 1]:
            chosen = own.filter((fifths == fifth) & (np.arange(len(own)) % 6 == turn))
            panel.dots(chosen["x"], chosen["y"], colour, words, 5)
    panel.legend = {key: panel.legend[key] for key in ("route", *_RAMP) if key in panel.legend}
    return panel


def route_map(study: Subject, places: pl.DataFrame) -> Figure:
    """`places` has the longitude and latitude of each observation, or of several of its seconds."""
    track = places
    if not len(places):
        return Figure("Route", "", [])
    if study.record.length <= _LONGEST_TRACK:
        track = pl.concat(positions(study, *extent) for extent in study.record.extents)
    longitude, latitude = (places[key].sort()[len(places) // 2] for key in POSITION)
    east_of = ((pl.col("longitude") - longitude + 180) % 360 - 180) * math.cos(math.radians(latitude))
    km = {"x": east_of * _KM_PER_DEGREE, "y": (pl.col("latitude") - latitude) * _KM_PER_DEGREE}
    places, track = places.with_columns(**km), thinned(track, 1500).with_columns(**km)
    # A stray fix would shrink the route to a dot.
    (west, east), (south, north) = (np.quantile(track[k], [0.002, 0.998], method="nearest") for k in "xy")
    shape = (HALF - 70) / (_MAP_HEIGHT - 80)
    reach = 0.54 * max((east - west) / shape, north - south, 0.1)
    x = Axis("km east", limits=((west + east) / 2 - reach * shape, (west + east) / 2 + reach * shape))
    y = Axis("km north", limits=((south + north) / 2 - reach, (south + north) / 2 + reach))
    species, rest = first(list(study.units), "species", 4)
    caption = (
        "Observations that count and have a position, evenly thinned where they are many. The origin is at "
        f"latitude {text.fixed(latitude, -4)}°, longitude {text.fixed(longitude, -4)}°.{rest}"
    )
    return Figure(
        "Route, coloured by factor", caption, (_map(study, s, places, (x, y), track) for s in species)
    )
