"""Means of factors, and ratios between them: closure, carbon ratios, albedo and fuel economy.

A study's own periods and stated means go through the same functions.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from roadplume.carbon import ALL, AVERAGE, DIESEL, LIGHT_DUTY, OK
from roadplume.statistics.intervals import Z, student_half_width
from roadplume.statistics.regression import fit
from roadplume.statistics.uncertain import ONE, Uncertain, total
from roadplume.study.constituents import BLACK_CARBON, sampled
from roadplume.tables import Row

Term = tuple[str, str]
"""A species and a unit."""
Values = dict[Term, dict[str, Uncertain]]
"""By observation. The errors are the 95 % half-widths that scatter between observations does not show."""
Key = tuple[str | None, str, str]
"""The name of stated factors or None for a study's own values, the group, and the traffic level."""

_BY_MASS = ("g/kg", "g/km", "g/L", "%")


def own_values(factors: pl.DataFrame, traffic: Mapping[str, str | None]) -> dict[Key, Values]:
    """The factors that count. `traffic` is each period's level."""
    found: dict[Key, Values] = defaultdict(lambda: defaultdict(dict))
    for row in factors.filter(status=OK).iter_rows(named=True):
        name, period = row["species"], row["observation"]
        value = Uncertain(row["value"], {name: Z * (row["shared_error"] or 0.0)})
        for group in [row["group"], *([ALL] if row["in_all"] else [])]:
            for level in dict.fromkeys([ALL, traffic[period] or ALL]):
                found[None, group, level][name, row["unit"]][period] = value
    return dict(sorted(found.items()))


def stated_values(source: str, summary: Sequence[Row]) -> dict[Key, Values]:
    """A summary's means, each as one observation. One without an interval leaves its ratios without."""
    found: dict[Key, Values] = defaultdict(dict)
    for row in summary:
        half = math.nan if row["ci_low"] is None else (row["ci_high"] - row["ci_low"]) / 2
        term = row["species"], row["unit"]
        found[source, row["group"], ALL][term] = {source: Uncertain(row["mean"], {term: half})}
    return found


def per_litre(groups: Mapping[Key, Values]) -> list[Row]:
    """Each factor per kilometre times the fuel economy that CO2 shows, to check the one stated per litre."""
    rows = []
    for key, values in groups.items():
        stated = {term: value for term, own in values.items() for value in own.values()}
        both = sorted(name for name, unit in stated if unit == "g/km" and (name, "g/L") in stated)
        for name in (name for name in both if "CO2" in both and name != "CO2"):
            implied = stated[name, "g/km"] * stated["CO2", "g/L"] / stated["CO2", "g/km"]
            row = {"quantity": f"{name} per litre", "unit": "g/L", "n": 1, "value": implied.value}
            row |= {"definition": f"{name} [g/km] × CO2 [g/L] / CO2 [g/km]", "half_width": implied.error}
            rows.append(_labels(key) | row)
    return rows


def means(groups: Mapping[Key, Values]) -> list[Row]:
    rows = []
    for key, values in groups.items():
        for (name, unit), own in sorted(values.items()):
            row = _ratio(list(own.values()), [ONE] * len(own), stated=key[0] is not None)
            rows.append(_labels(key) | {"species": name, "unit": unit} | row)
    return rows + _averages(rows, "species")


def indicators(groups: Mapping[Key, Values], mass: str, om_per_oc: float) -> list[Row]:
    """Each ratio of two means, over the observations that have all its terms."""
    rows = []
    for key, given in groups.items():
        values = _with_both_organics(given, om_per_oc)
        for quantity, unit, above, below in _definitions(values, mass):
            shared = [
                period for period in values[above[0]] if all(period in values[t] for t in above + below)
            ]
            if not shared:
                continue
            y, x = (
                [total([values[t][period] for t in terms]) for period in shared] for terms in (above, below)
            )
            row = {"quantity": quantity, "unit": unit, "definition": f"{_spelt(above)} / {_spelt(below)}"}
            row |= _ratio(y, x, stated=key[0] is not None)
            line = fit([term.value for term in x], [term.value for term in y])
            of_line = {"slope": line.slope, "intercept": line.intercept, "r2": line.r2} if line else {}
            rows.append(_labels(key) | row | of_line)
    return rows + _averages(rows, "quantity")


def _with_both_organics(values: Values, om_per_oc: float) -> Values:
    """A paper prints OC or OM, and the ratios need both."""
    other = {"OC": ("OM", om_per_oc), "OM": ("OC", 1 / om_per_oc)}
    converted = {
        (other[name][0], unit): {period: value * other[name][1] for period, value in own.items()}
        for (name, unit), own in values.items()
        if name in other
    }
    return converted | values


def _definitions(values: Values, mass: str) -> Iterator[tuple[str, str, list[Term], list[Term]]]:
    def first(names: Sequence[str], unit: str) -> Term | None:
        return next(((name, unit) for name in names if (name, unit) in values), None)

    choices = {"BC": BLACK_CARBON, "OC": (sampled("OC"), "OC"), "OM": ("OM",), "PM": (sampled(mass), mass)}
    choices |= {name: (name,) for name in ("scattering", "extinction")}
    for quantity, above, below, units in (
        ("closure", ["BC", "OM"], ["PM"], _BY_MASS),
        ("BC/OM", ["BC"], ["OM"], _BY_MASS),
        ("BC/TC", ["BC"], ["BC", "OC"], _BY_MASS),
        ("BC/(BC+OM)", ["BC"], ["BC", "OM"], _BY_MASS),
        ("OC/EC", ["OC"], ["BC"], _BY_MASS),
        ("albedo", ["scattering"], ["extinction"], ("m2/kg", "m2/km")),
    ):
        for unit in units:
            terms = [term for name in above + below if (term := first(choices[name], unit))]
            if len(terms) == len(above + below):
                yield quantity, "1", terms[: len(above)], terms[len(above) :]
                break
    if ("CO2", "g/L") in values and ("CO2", "g/km") in values:
        yield "fuel_economy", "km/L", [("CO2", "g/L")], [("CO2", "g/km")]


def _spelt(terms: Sequence[Term]) -> str:
    names = " + ".join(name for name, _ in terms)
    return f"{names if len(terms) == 1 else f'({names})'} [{terms[0][1]}]"


def _labels(key: Key) -> Row:
    return dict(zip(("source", "group", "traffic"), key, strict=True))


def _ratio(above: Sequence[Uncertain], below: Sequence[Uncertain], stated: bool) -> Row:
    """R = Σy / Σx. Its half-width is Student's of the residuals y − R·x over x̄, with the errors carried."""
    ratio = total(above) / total(below)
    half_width = ratio.error if stated else math.nan
    if len(above) > 1 and ratio.known:
        y, x = (np.array([term.value for term in terms]) for terms in (above, below))
        scatter = float((y - ratio.value * x).std(ddof=1) / x.mean())
        half_width = math.hypot(student_half_width(scatter, len(x)), ratio.error)
    return {"n": len(above), "value": ratio.value, "half_width": half_width}


def _averages(rows: Sequence[Row], name: str) -> list[Row]:
    """The plain mean of a source's k groups, ± √Σh² / k, as Loma Larga's of uphill and downhill."""
    alike: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    keys = ("source", "traffic", name, "unit")
    for row in rows:
        if row["group"] not in (ALL, AVERAGE, LIGHT_DUTY, DIESEL):
            alike[tuple(row[key] for key in keys)].append(row)
    return [
        dict(zip(keys, key, strict=True))
        | {"group": AVERAGE, "n": len(own), "value": math.fsum(row["value"] for row in own) / len(own)}
        | {"half_width": math.hypot(*(row["half_width"] for row in own)) / len(own)}
        for key, own in alike.items()
        if len(own) > 1
    ]
