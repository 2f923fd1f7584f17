"""The tables that describe a study's distributions, small enough to draw from at any size of campaign."""

from collections import defaultdict
from typing import Any

import numpy as np
import polars as pl

from roadplume.carbon import ALL
from roadplume.clock import Integers
from roadplume.statistics import distribution
from roadplume.statistics.correlation import SPEED, correlations
from roadplume.statistics.engines import kinds
from roadplume.statistics.samples import Factors, Sample
from roadplume.statistics.settings import Distributions
from roadplume.tables import Row
from roadplume.units import Array

TABLES = (
    "shapes",
    "curves",
    "histograms",
    "sample_sizes",
    "correlations",
    "components",
    "clusters",
    "points",
)
_MOST_GROUPS = 8
_MOST_PAIRED, _MOST_POINTS = 20_000, 2000
_FEWEST_TO_DRAW_FROM = 30


class Description:
    """Takes a study's samples one by one. `tables` then has the rows of each of `TABLES`."""

    def __init__(self, factors: Factors, settings: Distributions, seed: int) -> None:
        self.settings, self.seed, self.observations = settings, seed, factors.observations
        self._units: dict[str, str] = {}
        for species, unit in sorted(factors.series, key=lambda key: (not key[1].endswith("/kg"), key)):
            # CO2's factor is only what the other species leave of the carbon.
            if species != "CO2":
                self._units.setdefault(species, unit)
        sizes = self.observations["group"].value_counts().sort("count", "group", descending=[True, False])
        drawn = {ALL: len(self.observations), **dict(sizes.head(_MOST_GROUPS).rows())}
        self._steps = {group: max(-(-size // _MOST_PAIRED), 1) for group, size in drawn.items()}
        self._rows: dict[str, list[Row]] = {name: [] for name in TABLES}
        self._paired: dict[str, dict[str, tuple[Integers, Array]]] = defaultdict(dict)

    def add(self, sample: Sample) -> None:
        ordered = sample.ordered
        if not len(ordered):
            return
        self._rows["shapes"].append(sample.key | distribution.describe(ordered))
        if sample.group not in self._steps or sample.unit != self._units.get(sample.species):
            return
        kept = sample.places % self._steps[sample.group] == 0
        self._paired[sample.group][sample.species] = sample.places[kept], sample.values[kept]
        self._extend("curves", sample.key, distribution.curves(ordered))
        for scale in ("linear", "log"):
            bins = distribution.histogram(ordered, scale == "log")
            self._extend("histograms", sample.key | {"sample_size": 1, "scale": scale}, bins)
        if len(ordered) >= _FEWEST_TO_DRAW_FROM and distribution.varies(ordered):
            sizes, mean = sorted(set(self.settings.sample_sizes)), float(ordered.mean())
            resampled = distribution.resampled_means(ordered, sizes, self.settings.resamples, self.seed)
            for size, means in zip(sizes, resampled, strict=True):
                key = sample.key | {"sample_size": size}
                self._rows["sample_sizes"].append(key | distribution.of_means(means, mean))
                self._extend("histograms", key | {"scale": "linear"}, distribution.histogram(means))

    def _extend(self, table: str, key: Row, columns: dict[str, Any]) -> None:
        lists = (np.asarray(values).tolist() for values in columns.values())
        self._rows[table] += [key | dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

    def tables(self) -> dict[str, list[Row]]:
        for group, samples in self._paired.items():
            places = np.unique(np.concatenate([own for own, _ in samples.values()]))
            columns = {name: np.full(len(places), np.nan) for name in samples}
            for name, (own, values) in samples.items():
                columns[name][np.searchsorted(places, own)] = values
            seen = self.observations[places]
            pairs = correlations(columns | {SPEED: seen[SPEED].to_numpy()})
            self._rows["correlations"] += [{"group": group} | row for row in pairs]
            if group == ALL:
                self._engines(seen, columns)
        self._paired.clear()
        return self._rows

    def _engines(self, seen: pl.DataFrame, columns: dict[str, Array]) -> None:
        count = self.settings.clusters
        found = kinds(columns, None if count == "auto" else count, self.seed)
        placed = np.full((3, len(seen)), np.nan)
        if found:
            placed[:, found.rows] = found.clusters + 1, *found.scores.T[:2]
            for number, (loadings, share) in enumerate(
                zip(found.loadings, found.variance_shares, strict=True), 1
            ):
                key = {"component": number, "variance_share": share, "n": len(found.rows)}
                self._extend("components", key, {"species": found.species, "loading": loadings})
            for cluster in range(found.clusters.max() + 1):
                inside = found.clusters == cluster
                for name in found.species:
                    values = columns[name][found.rows]
                    row = {"cluster": cluster + 1, "species": name, "unit": self._units[name]}
                    self._rows["clusters"].append(
                        row | _of_cluster(values, inside) | {"silhouette": found.silhouette}
                    )
        shown = distribution.evenly(len(seen), _MOST_POINTS)
        for name, values in columns.items():
            own = shown[~np.isnan(values[shown])]
            labels = seen[own].select("observation", "group", SPEED).to_dict(as_series=False)
            clusters = [None if np.isnan(x) else int(x) for x in placed[0, own]]
            more = {"value": values[own], "cluster": clusters, "pc1": placed[1, own], "pc2": placed[2, own]}
            self._extend("points", {"species": name, "unit": self._units[name]}, labels | more)


def _of_cluster(values: Array, inside: Any) -> Row:
    own = values[inside]
    return {
        "n": len(own),
        "share_of_observations": len(own) / len(values),
        "mean": float(own.mean()),
        "median": float(np.median(own)),
        "share_of_emissions": float(own.sum() / values.sum()) if values.sum() > 0 else None,
    }
