"""A table as the page shows it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from roadplume.drawing import text
from roadplume.tables import Row

MOST_ROWS = 300


@dataclass(frozen=True)
class Column:
    header: str
    cell: Callable[[Row], str]
    look: str = "number"
    """Its class in the style sheet: name, number, main, remark or hash."""


def name(header: str, key: str, shown: Callable[[Any], str] = str, look: str = "name") -> Column:
    return Column(header, lambda row: "" if row[key] is None else shown(row[key]), look)


def code(header: str, key: str) -> Column:
    return name(header, key, text.words)


def count(header: str, key: str) -> Column:
    return name(header, key, "{:,.0f}".format, "number")


def share(header: str, key: str) -> Column:
    return name(header, key, text.percent, "number")


def number(header: str, key: str, interval: str | None = None, look: str = "number") -> Column:
    """`interval` names the columns whose width decides the digits, with {} for low and high."""
    ends = [interval.format(end) for end in ("low", "high")] if interval else []
    return Column(header, lambda row: text.number(row[key], *(row[end] for end in ends)), look)


def span(header: str, key: str, interval: str) -> Column:
    low, high = interval.format("low"), interval.format("high")
    return Column(header, lambda row: text.interval(row[key], row[low], row[high]))


def estimate(header: str, key: str, interval: str = "ci_{}") -> list[Column]:
    return [number(header, key, interval, "main"), span("95 % interval", key, interval)]


def plus_minus(header: str, key: str, error: str) -> Column:
    return Column(header, lambda row: text.plus_minus(row[key], row[error]))


SPECIES, UNIT = name("Species", "species"), name("Unit", "unit", text.unit)


class Table:
    """It is false if it has no row. Columns without a value are left out."""

    def __init__(
        self,
        title: str,
        frame: pl.DataFrame,
        columns: Sequence[Column],
        csv: str,
        caption: str = "",
        by: str | None = None,
        notes: str | None = None,
    ) -> None:
        """`by` is the column whose values head their rows, and `notes` the one that gives footnotes."""
        self.title, self.csv, self.caption = title, csv, caption
        rows = frame.head(MOST_ROWS).to_dicts()
        if len(frame) > len(rows):
            self.caption += f" The first {len(rows)} of {len(frame):,} rows are shown; the CSV has all."
        self.notes = list(dict.fromkeys(row[notes] for row in rows if row[notes])) if notes else []
        self.numbered = notes is not None and len({row[notes] for row in rows}) > 1
        if notes and self.numbered:
            columns = [*columns, name("Note", notes, lambda note: str(self.notes.index(note) + 1), "number")]
        cells = [[column.cell(row) for row in rows] for column in columns]
        kept = [index for index, own in enumerate(cells) if any(own)]
        self.columns = [columns[index] for index in kept]
        self.parts: dict[str | None, list[list[str]]] = {}
        for number, row in enumerate(rows):
            self.parts.setdefault(row[by] if by else None, []).append([cells[i][number] for i in kept])

    def __bool__(self) -> bool:
        return bool(self.parts)


GROUP, TRAFFIC, N = name("Group", "group"), name("Traffic", "traffic"), count("n", "n")
Details = Mapping[str, tuple[str, list[Column]]]
"""By the name of a table: the title and columns with which the report lists it."""
