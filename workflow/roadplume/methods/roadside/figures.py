"""What the report says and draws of a roadside study."""

from collections.abc import Iterator

import polars as pl

from roadplume.carbon import OK
from roadplume.drawing import table, text
from roadplume.drawing.axes import Axis
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import BLUE, EDGE, GREEN, INK, PALE, Panel
from roadplume.drawing.patterns import varied
from roadplume.drawing.subject import Subject
from roadplume.species import ordered

DETAILS: table.Details = {
    "capture": (
        "Capture rate",
        [
            *(
                table.GROUP,
                table.code("Status", "status"),
                table.count("Passages", "passages"),
                table.share("Share", "share"),
            ),
            table.plus_minus("Speed ± SD, km/h", "mean_speed_km_h", "sd_speed_km_h"),
        ],
    )
}


def words(study: Subject) -> Iterator[str]:
    rules, logged = study.study, "passages" in study.study
    origin = f"within {rules['search']} of each logged passage" if logged else "that were found in CO2"
    yield (
        f"Following Ban-Weiss et al. 2009, plumes {origin} were integrated above the level at their start, "
        f"and count if CO2 rose by over {rules['min_rise']}."
    )
    yield f"Plumes that overlap were {'fitted together' if rules['overlap'] == 'fit' else 'left out'}."
    if shared := study["passages"]["joint"].count():
        yield (
            f"{shared:,} vehicles could not be told from a neighbour. Each cluster counts with one joint "
            "factor, that of its summed exhaust."
        )


def plumes(study: Subject) -> Figure:
    seconds = study["plumes"].with_columns(pl.col("time").dt.epoch("s"))
    passages = study.observations.filter(pl.col("observation").is_in(seconds["observation"].implode()))
    passages = varied(passages.sort(pl.col("status") != OK, maintain_order=True), ["status", "method"], 4)
    species, rest = first(ordered(seconds["species"]), "species", 4)
    panels = []
    for name in species:
        for passage in passages.to_dicts():
            own = seconds.filter(observation=passage["observation"], species=name)
            if not len(own):
                continue
            at = own["time"] - passage["start"]
            how = "fitted with its neighbours" if passage["method"] == "fit" else "integrated"
            note = (
                f"counts; {how}" if passage["status"] == OK else f"left out: {text.words(passage['status'])}"
            )
            if passage["joint"]:
                note = "counts in a joint factor"
            axes = Axis("seconds from the start"), Axis(text.unit(own["unit"][0]))
            panel = Panel(f"{passage['observation']}: {name}", *axes, note, height=190)
            panel.bars((0, passage["end"] - passage["start"]), (-EDGE, EDGE), PALE, "plume's limits", 0.45)
            panel.line(at, own["value"], BLUE, "measured")
            panel.line(at, own["background"], INK, "background", dashed=True, size=1)
            if passage["method"] == "fit":
                panel.line(at, own["background"] + own["own"], GREEN, "this vehicle's fitted part")
            panels.append(panel)
    caption = f"The first passages of each kind, of {len(study.observations):,}.{rest}"
    return Figure("Single plumes", caption, panels)
