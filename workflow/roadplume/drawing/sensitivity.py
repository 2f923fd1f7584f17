"""The figure of a sensitivity sweep."""

import numpy as np

from roadplume.carbon import ALL
from roadplume.drawing import text
from roadplume.drawing.axes import Axis
from roadplume.drawing.figure import Figure, first
from roadplume.drawing.panel import BLUE, INK, RED, Panel
from roadplume.drawing.subject import Subject
from roadplume.tables import Row


def case(row: Row) -> str:
    value = text.words(row["choice"] or "not set") if row["value"] is None else f"{row['value']:g}"
    return f"{text.words(row['setting'])} {value} {row['setting_unit'] or ''}".strip()


def sensitivity(study: Subject) -> Figure:
    pairs = [(name, group) for name in study.units for group in study.entry.featured or [ALL]]
    shown, rest = first(pairs, "species")

    def panel(name: str, group: str) -> Panel:
        rows = study["sensitivity"].filter(species=name, group=group, is_used=False)
        at = np.arange(len(rows))
        drawn = Panel(
            name if group == ALL else f"{name}, {group}",
            Axis("change, %"),
            Axis(names=[case(row) for row in rows.to_dicts()]),
        )
        drawn.bars((0, rows["mean_change_percent"]), (at - 0.36, at), BLUE, "mean")
        drawn.bars((0, rows["pooled_change_percent"]), (at, at + 0.36), RED, "pooled")
        return drawn.upright(0, INK, size=1) if drawn else drawn

    caption = f"How far each factor moves when one setting is changed. The scales differ.{rest}"
    return Figure("Sensitivity", caption, (panel(*pair) for pair in shown))
