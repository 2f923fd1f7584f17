"""The factors that the methods' papers print, and a study's beside them."""

import numpy as np
import polars as pl

from roadplume.carbon import ALL
from roadplume.drawing import text
from roadplume.drawing.axes import Axis
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import BLUE, HALF, MUTED, Panel
from roadplume.drawing.subject import Subject

_JIANG, _TRUCKS, _TUNNEL = "Jiang et al. 2005", "Ban-Weiss et al. 2009", "Ban-Weiss et al. 2008"
# Mean and standard deviation: Jiang's Tables 1 and 2, of 2,300 windows, and Ban-Weiss's 226 trucks.
_MEXICO_CITY = {"CO": (190, 160), "NOx": (19, 12), "BC": (0.27, 0.59), "PM2.5": (0.7, 1.4)}
_MEXICO_CITY |= {"VOC": (38, 27), "benzene": (0.60, 0.32), "PPAH": (0.01, 0.01)}
_SINGLE_TRUCKS = {"BC": (1.7, 2.3), "PN": (4.7e15, 6.6e15)}
# Mean and half the 95 % interval, in 2006.
_LIGHT_DUTY = {"NOx": (3.0, 0.2), "PM2.5": (0.07, 0.02), "BC": (0.026, 0.004), "EC": (0.022, 0.004)}
_LIGHT_DUTY |= {"OM": (0.031, 0.005), "absorption": (0.20, 0.05), "scattering": (0.090, 0.009)}
_DIESEL = {"NOx": (40, 3.0), "PM2.5": (1.4, 0.3), "BC": (0.92, 0.07), "EC": (0.86, 0.07)}
_DIESEL |= {"OM": (0.41, 0.07), "absorption": (4.4, 0.8), "scattering": (1.1, 0.2)}
_UNITS = {"PN": "1/kg", "absorption": "m2/kg", "scattering": "m2/kg"}


def factors() -> pl.DataFrame:
    """As schemas/published.yaml describes them."""
    sources = (
        (_JIANG, "Mexico City fleet, 2003", _MEXICO_CITY, 1.96 / 2300**0.5),
        (_TUNNEL, "Caldecott light-duty, 2006", _LIGHT_DUTY, 1),
        (_TUNNEL, "Caldecott diesel, 2006", _DIESEL, 1),
        (_TRUCKS, "Caldecott single trucks, 2006", _SINGLE_TRUCKS, 1.96 / 226**0.5),
    )
    rows: list[tuple[str, str, str, str, float, float | None]] = [
        (source, fleet, species, _UNITS.get(species, "g/kg"), mean, spread * to_half_width)
        for source, fleet, printed, to_half_width in sources
        for species, (mean, spread) in printed.items()
    ]
    # 4.7 ppb/ppm with 70.3 mol C/kg, as NO2; and 145 mg/L at 740 g/L.
    rows += [("Zavala et al. 2006", "Mexico City light-duty, 2003", "NOy", "g/kg", 15.2, None)]
    rows += [("Mancilla et al.", "Loma Larga fleet, 2009", "PM2.5", "g/kg", 0.196, None)]
    types = dict.fromkeys(("source", "fleet", "species", "unit"), pl.String)
    return pl.DataFrame(rows, {**types, "mean": pl.Float64, "half_width": pl.Float64}, orient="row")


def published(study: Subject) -> Figure:
    papers, panels = factors(), []
    groups, rest = first(study.entry.featured or study.groups, "groups, the largest", 6)
    for name, unit in study.units.items():
        alike = ["NOx", "NOy"] if name in ("NOx", "NOy") else [name]
        others = papers.filter(pl.col("species").is_in(alike), unit=unit)
        own = study.factors.filter(pl.col("group").is_in(groups), species=name, unit=unit).drop_nulls(
            "recommended"
        )
        if not (len(others) and len(own)):
            continue
        labels = [study.entry.name if group == ALL else group for group in own["group"]]
        labels += [
            fleet if species == name else f"{fleet} ({species})"
            for fleet, species in others.select("fleet", "species").rows()
        ]
        log = own.select((pl.min_horizontal("recommended", "recommended_low") > 0).all()).item()
        panel = Panel(name, Axis(text.unit(unit), log), Axis(names=labels), width=HALF)
        value, low, high = own.select("recommended", "recommended_low", "recommended_high")
        panel.estimates(np.arange(len(own)), value, low, high, BLUE, "this campaign")
        mean, error = others["mean"], others["half_width"]
        panel.estimates(
            len(own) + np.arange(len(others)), mean, mean - error, mean + error, MUTED, "published"
        )
        panels.append(panel)
    caption = (
        f"Recommended factors and published means, with 95 % intervals. "
        f"Mexico City: {_JIANG} (fleet) and Zavala et al. 2006 (light-duty). "
        f"Caldecott: {_TUNNEL}, and 2009 for single trucks. Loma Larga: Mancilla et al. Their fleets, years "
        f"and instruments differ from this campaign's, so they give the order of size alone.{rest}"
    )
    return Figure("Beside the papers' factors", caption, panels)
