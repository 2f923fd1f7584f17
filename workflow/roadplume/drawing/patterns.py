"""Figures of what a study's factors go with: each other, speed, components and clusters."""

import numpy as np
import polars as pl

from roadplume.carbon import ALL
from roadplume.drawing import text
from roadplume.drawing.axes import Axis
from roadplume.drawing.distributions import counts
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import AMBER, BLUE, COLOURS, EDGE, GREY, HALF, RED, Panel
from roadplume.drawing.subject import Subject
from roadplume.species import ordered

_MOST_POINTS = 800


def thinned(frame: pl.DataFrame, most: int = _MOST_POINTS) -> pl.DataFrame:
    return frame.gather_every(max(-(-len(frame) // most), 1))


def _size(points: pl.DataFrame) -> float:
    return 3 if len(points) > 150 else 5


def varied(rows: pl.DataFrame, keys: list[str], most: int) -> pl.DataFrame:
    """The first row of each kind, then the second of each, and so on."""
    return rows.sort(pl.int_range(pl.len()).over(keys), maintain_order=True).head(most)


def _axis(study: Subject, name: str) -> Axis:
    return Axis(f"{name}, {text.unit(study.units[name])}")


def _correlations(study: Subject) -> pl.DataFrame:
    rows = study["correlations"].filter(pl.col("species").is_in(study.units), group=ALL)
    return rows.sort(pl.col("spearman").abs(), descending=True, maintain_order=True)


def _note(row: dict[str, float]) -> str:
    return f"r = {text.fixed(row['pearson'], -2)}; of ranks, {text.fixed(row['spearman'], -2)}"


def pairs(study: Subject) -> Figure:
    rows = _correlations(study).filter(pl.col("other").is_in(study.units))
    if "voc_from_benzene" in study.settings["factors"]["balance"]:
        rows = rows.remove(species="VOC", other="benzene")
    shown, rest = first(rows.to_dicts(), "pairs, the most correlated", 4)
    panels = []
    for row in shown:
        names = row["species"], row["other"]
        one, other = map(study.points, names)
        both = thinned(one.join(other, on=["observation", "group"], maintain_order="left"))
        x, y = (study.of_all("shapes", name)["p90"] for name in names)
        title = f"{row['top10_in_both']} of {row['top10_n']} high in both"
        panel = Panel(title, _axis(study, names[0]), _axis(study, names[1]), _note(row))
        panel.bars((x, EDGE), (-EDGE, EDGE), AMBER, "highest 10 %", opacity=0.18)
        panel.bars((-EDGE, EDGE), (y, EDGE), AMBER, opacity=0.18)
        panels.append(panel.dots(both["value"], both["value_right"], size=_size(both), opacity=0.7))
    caption = (
        "Each point is an observation. If two species were unrelated, a tenth of the high emitters of one "
        f"would be high in the other.{rest}"
    )
    return Figure("Species against each other", caption, panels)


def speed(study: Subject) -> Figure:
    shown, rest = first(
        _correlations(study).filter(other="speed").to_dicts(), "species, the most correlated", 3
    )
    x, every = Axis("speed, km/h"), study["points"].drop_nulls("speed")
    speeds = every.unique("observation", keep="first", maintain_order=True)["speed"]
    panels = [counts(Panel("Speeds", x, Axis("observations", zero=True), f"n = {len(speeds):,}"), speeds)]
    for row in shown:
        own = thinned(study.points(row["species"]).drop_nulls("speed"))
        panel = Panel(row["species"], x, Axis(text.unit(study.units[row["species"]])), _note(row))
        panels.append(panel.dots(own["speed"], own["value"], size=_size(own), opacity=0.7))
    return Figure("Speed", f"Speeds, and factors against them.{rest}", panels)


def components(study: Subject) -> Figure:
    panels = []
    for (number,), rows in (
        study["components"].filter(pl.col("component") <= 4).group_by("component", maintain_order=True)
    ):
        rows = (
            rows.sort(pl.col("loading").abs(), descending=True, maintain_order=True).head(12).sort("species")
        )
        at, loading = np.arange(len(rows)), rows["loading"].to_numpy()
        title = f"Component {number}: {text.percent(rows['variance_share'][0])} of variance"
        panel = Panel(title, Axis("loading", limits=(-1, 1)), Axis(names=rows["species"].to_list()))
        panel.bars((0, np.maximum(loading, 0)), (at - 0.3, at + 0.3), BLUE)
        panels.append(panel.bars((np.minimum(loading, 0), 0), (at - 0.3, at + 0.3), RED).upright(0, size=1))
    caption = "Each species' correlation with the first components; at most the 12 strongest."
    return Figure("Principal components", caption, panels)


def clusters(study: Subject) -> Figure:
    rows, points = study["clusters"], study["points"].drop_nulls(["cluster", "pc1", "pc2"])
    points = thinned(points.unique("observation", keep="first", maintain_order=True))
    species, rest = first(ordered(rows["species"]), "species")
    cloud = Panel("Observations", Axis("component 1"), Axis("component 2"), width=HALF, height=240)
    axes = Axis("% of the total", limits=(0, 100)), Axis(names=["observations", *species])
    shares, reached = Panel("Each cluster's share", *axes, width=HALF), np.zeros(len(species) + 1)
    at = np.arange(len(reached))
    for (number,), own in rows.group_by("cluster", maintain_order=True):
        colour = COLOURS[number - 1] if number <= len(COLOURS) else GREY
        members = points.filter(cluster=number)
        cloud.dots(members["pc1"], members["pc2"], colour, size=_size(points) + 1, opacity=0.8)
        emitted = dict(own.select("species", "share_of_emissions").rows())
        share = 100 * np.array([own["share_of_observations"][0], *(emitted.get(s) or 0 for s in species)])
        name = f"cluster {number} ({own['n'][0]:,})"
        shares.bars((reached, reached + share), (at - 0.35, at + 0.35), colour, name)
        reached = reached + share
    caption = ""
    if len(rows):
        apart = rows["silhouette"][0]
        verdict = "they may be slices of one cloud" if apart < 0.5 else "they stand apart"
        caption = f"Observations with a like mix of species. The silhouette is {apart:.2f}: {verdict}.{rest}"
    return Figure("Clusters", caption, [cloud, shares])
