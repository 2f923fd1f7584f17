"""One pair of axes as SVG. A plotting library would take longer over a report than the analysis takes."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from roadplume.drawing import text
from roadplume.drawing.axes import Axis, Scale
from roadplume.units import Array

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, GREEN, AMBER, PINK, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
INK, MUTED, GREY, PALE, RULE = "#1c2430", "#566070", "#a9b1bc", "#b5d6ea", "#e6e9ee"
COLOURS = (BLUE, RED, GREEN, AMBER, PINK, SKY, INK, "#8c6d31")
SMALL, HALF, WIDE = 264, 440, 1056
"""Widths: four, two or one to a row. The page enlarges a half, so that it is still legible on a phone."""
EDGE = np.inf
"""As a coordinate, with either sign: the panel's edge."""
FONT = 'font-family="Helvetica, Arial, sans-serif" font-size="11"'
_ROW = 19

Kind = Literal["line", "dots", "bars", "segments"]


@dataclass(frozen=True)
class Style:
    kind: Kind
    colour: str
    size: float = 1.5
    dashed: bool = False
    opacity: float = 1

    def path(self, steps: str) -> str:
        if self.kind == "bars":
            paint = f'fill="{self.colour}"'
        else:
            paint = f'fill="none" stroke="{self.colour}" stroke-width="{self.size:g}" stroke-linejoin="round"'
            paint += ' stroke-dasharray="5 3"' if self.dashed else ""
            paint += ' stroke-linecap="round"' if self.kind == "dots" else ""
        paint += f' opacity="{self.opacity:g}"' if self.opacity < 1 else ""
        return f'<path {paint} d="{steps}"/>'

    def sample(self, x: float = 0, y: float = 0) -> str:
        """Its key in a legend, 18 by 12."""
        steps = {"bars": f"M{x + 2:g} {y:g}h14v12h-14z", "dots": f"M{x + 9:g} {y + 6:g}h.01"}
        style = Style("dots", self.colour, 8) if self.kind == "dots" else self
        return style.path(steps.get(self.kind, f"M{x:g} {y + 6:g}h18"))


def label(x: float, y: float, words: str, anchor: str = "start", more: str = "", room: float = 2000) -> str:
    shown = text.shortened(words, 11, room)
    whole = f"<title>{text.safe(words)}</title>" if shown != words else ""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more}>{text.safe(shown)}{whole}</text>'


class Panel:
    """Marks take numbers, lists, arrays or polars columns, and leave out what is missing."""

    def __init__(
        self, title: str, x: Axis, y: Axis, note: str = "", width: int = SMALL, height: int = 210
    ) -> None:
        self.title, self.x, self.y, self.note, self.width = title, x, y, note, width
        self._top, self._bottom = (40 if note else 26), (40 if x.label else 24)
        self.height = self._top + self._bottom + _ROW * max(len(y.names), 2) if y.names else height
        self.legend: dict[str, Style] = {}
        self._marks: list[tuple[Style, Array, Array]] = []

    def _add(self, style: Style, name: str, xs: list[Any], ys: list[Any]) -> "Panel":
        columns = np.array(np.broadcast_arrays(*(np.atleast_1d(np.asarray(v, float)) for v in (*xs, *ys))))
        if (~np.isnan(columns).any(axis=0)).any():
            self._marks.append((style, columns[: len(xs)], columns[len(xs) :]))
            if name:
                self.legend.setdefault(name, style)
        return self

    def line(self, x: Any, y: Any, colour: str = BLUE, name: str = "", **style: Any) -> "Panel":
        return self._add(Style("line", colour, **style), name, [x], [y])

    def dots(
        self, x: Any, y: Any, colour: str = BLUE, name: str = "", size: float = 6, opacity: float = 1
    ) -> "Panel":
        return self._add(Style("dots", colour, size, opacity=opacity), name, [x], [y])

    def bars(
        self, x: tuple[Any, Any], y: tuple[Any, Any], colour: str = BLUE, name: str = "", opacity: float = 1
    ) -> "Panel":
        return self._add(Style("bars", colour, opacity=opacity), name, [*x], [*y])

    def segments(
        self, x: tuple[Any, Any], y: tuple[Any, Any], colour: str = INK, name: str = "", **style: Any
    ) -> "Panel":
        return self._add(Style("segments", colour, **style), name, [*x], [*y])

    def upright(self, x: Any, colour: str = INK, name: str = "", **style: Any) -> "Panel":
        return self.segments((x, x), (-EDGE, EDGE), colour, name, **style)

    def estimates(self, row: Any, value: Any, low: Any, high: Any, colour: str, name: str = "") -> "Panel":
        """Values with their intervals, each on its row."""
        return self.segments((low, high), (row, row), colour).dots(value, row, colour, name, size=7)

    def __bool__(self) -> bool:
        return bool(self._marks)

    def svg(self) -> str:
        """Its elements, from the origin to `width` and `height`."""
        xs = np.concatenate([own.ravel() for _, own, _ in self._marks])
        ys = np.concatenate([own.ravel() for _, _, own in self._marks])
        top, tall = self._top, self.height - self._top - self._bottom
        y = Scale(self.y, ys, max(tall // 26, 3))
        left = 64.0 if self.width == WIDE else 54.0
        widest = max((text.width(words, 11) for _, words in y.ticks), default=0)
        left = round(min(widest + 12, self.width * 0.51) if self.y.names else max(left, widest + 24))
        wide = self.width - left - 16
        x = Scale(self.x, xs, max(int(wide // (46 if self.width == SMALL else 70)), 3))
        across = [(left + wide * float(x.share(np.array(at, float))), words) for at, words in x.ticks]
        if len(across) > 2 and text.width(across[-1][1], 11) + 8 > across[-1][0] - across[-2][0]:
            across = across[len(across) > 4 :: 2]
        down = [(top + tall * (1 - float(y.share(np.array(at, float)))), words) for at, words in y.ticks]
        grid = "".join(f"M{at:.1f} {top}v{tall}" for at, _ in across)
        grid += "" if self.y.names else "".join(f"M{left} {at:.1f}h{wide}" for at, _ in down)
        indent = 4 if self.y.names else left
        heading, room = f' font-size="12" font-weight="bold" fill="{INK}"', self.width - indent
        parts = [
            label(indent, 16, self.title, more=heading, room=room * 0.9),
            label(indent, 31, self.note, room=room * 1.1) if self.note else "",
            f'<path stroke="{RULE}" fill="none" d="{grid}"/>',
            # An inner svg clips without the id that a clip path would need.
            f'<svg x="{left}" y="{top}" width="{wide}" height="{tall}">',
            *(
                style.path(_steps(style.kind, wide * x.share(own_x), tall * (1 - y.share(own_y))))
                for style, own_x, own_y in self._marks
            ),
            f'</svg><path stroke="{MUTED}" fill="none" d="M{left} {top}v{tall}h{wide}"/>',
            *(label(at, top + tall + 15, words, "middle") for at, words in across),
            *(label(left - 5, at + 4, words, "end", room=left - 6) for at, words in down),
            label(left + wide / 2, self.height - 9, x.label, "middle", room=wide + 50) if x.label else "",
            label(-top - tall / 2, 13, y.label, "middle", ' transform="rotate(-90)"', self.height - 10)
            if y.label
            else "",
        ]
        return f'<g {FONT} fill="{MUTED}">{"".join(parts)}</g>'


def _steps(kind: Kind, xs: Array, ys: Array) -> str:
    known = ~np.isnan(xs.sum(axis=0) + ys.sum(axis=0))
    rows = np.round(np.vstack([xs, ys])[:, known], 1).T.tolist()
    if kind == "dots":
        return "".join(dict.fromkeys(f"M{x:g} {y:g}h.01" for x, y in rows))
    if kind == "segments":
        return "".join(f"M{x0:g} {y0:g}L{x1:g} {y1:g}" for x0, x1, y0, y1 in rows)
    if kind == "bars":
        # All wound one way, or bars that overlap would cancel.
        boxes = ((*sorted((x0, x1)), *sorted((y0, y1))) for x0, x1, y0, y1 in rows)
        return "".join(f"M{x0:g} {y0:g}H{x1:g}V{y1:g}H{x0:g}z" for x0, x1, y0, y1 in boxes)
    joined = np.concatenate([[False], known[:-1]])[known].tolist()
    return "".join(f"{'L' if join else 'M'}{x:g} {y:g}" for join, (x, y) in zip(joined, rows, strict=True))
