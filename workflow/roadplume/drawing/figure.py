"""A figure: panels that the page lets flow, and that a file holds in rows."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from roadplume.drawing import text
from roadplume.drawing.panel import FONT, INK, WIDE, Panel, label

MOST_PANELS = 12
Item = TypeVar("Item")


class Figure:
    """It is false if the data give nothing to draw."""

    def __init__(self, title: str, caption: str, panels: Iterable[Panel]) -> None:
        self.title, self.caption = title, caption
        self.panels = [panel for panel in panels if panel]
        self.legend = {name: style for panel in self.panels for name, style in panel.legend.items()}

    def __bool__(self) -> bool:
        return bool(self.panels)

    @cached_property
    def drawn(self) -> list[tuple[Panel, str]]:
        return [(panel, panel.svg()) for panel in self.panels]

    def file(self, note: str | None) -> str:
        """A standalone SVG, whose text is text. The campaign's `note` stands under the legend."""
        parts, x, y, width, height = [], 0.0, 0, 360.0, 0
        for panel, drawing in self.drawn:
            if x + panel.width > WIDE:
                x, y = 0, height
            parts.append(f'<g transform="translate({x:g} {y})">{drawing}</g>')
            x += panel.width
            width, height = max(width, x), max(height, y + panel.height)
        x = width
        for name, style in self.legend.items():
            room = min(text.width(name, 11) + 36, width - 12)
            if x + room > width:
                x, height = 12, height + 18
            parts += [style.sample(round(x), height - 14), label(x + 22, height - 4, name, room=room - 22)]
            x += room
        for line in filter(None, [None if self else f"{self.title}: the data give nothing to draw.", note]):
            height += 18
            parts.append(label(12, height - 4, line, room=width))
        size = f'width="{width:g}" height="{height + 6}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:g} {height + 6}" {FONT} '
            f'fill="{INK}"><title>{text.safe(self.title)}</title><desc>{text.safe(self.caption)}</desc>'
            f'<rect {size} fill="#fff"/>{"".join(parts)}</svg>\n'
        )


def first(items: Sequence[Item], noun: str, most: int = MOST_PANELS) -> tuple[Sequence[Item], str]:
    """As many as a figure has room for, and a sentence for its caption if that is not all."""
    return items[:most], f" Shown: {most} of {len(items):,} {noun}." if len(items) > most else ""
