"""Thermo C-series and i-series gas analysers (42, 43, 48, 49), as iPort saves their records."""

import re
from datetime import date

import numpy as np
import polars as pl

from roadplume.errors import warn
from roadplume.readers import stamps
from roadplume.readers.assemble import where
from roadplume.readers.dates import DateClues, parse_date
from roadplume.readers.formats import Invalid, Recording, Source, assemble, propose, read_table
from roadplume.readers.table import Table

NAME = "thermo"

_UNITS = dict.fromkeys(("NO", "NO2", "NOx", "NOy", "SO2", "NH3"), "ppb") | {"CO": "ppm", "CO2": "ppm"}
_HEADER = re.compile(rb"(?im)^ *time +date +[^\n]*")
# The C series writes names such as `PMT Volt` with nothing but a space between one name and the next.
_TWO_WORDS = re.compile(
    rb"(?<= )((?:Hi|Lo) \w+|[\w/]+ (?:Volt|Temp|Flow|Ratio|Speed|Int(?! Temp)|[AB]))(?!\S)"
)


def _is_header(cells: list[str]) -> bool:
    return cells[:2] == ["time", "date"] and len(cells) > 2


def recognises(source: Source) -> bool:
    header = source.find_header(_is_header, "date") if re.search("flags|;; model", source.opening) else None
    return header is not None and (header.names[2].lower() == "flags" or ";; model" in source.opening)


def read(source: Source) -> Recording:
    source = source.rewritten(_HEADER, lambda line: _TWO_WORDS.sub(rb'"\1"', line[0]))
    header = source.header(_is_header, "date", "Time, Date, Flags, …")
    table = read_table(source, header, text=header.names[:3])
    days = table.text("date")
    if days.str.contains(r"^\d\d?[-/]\d\d?$").any():
        days = _with_years(table, days, source.title(header))
    untouched = days.str.contains(r"^\d\d-\d\d-\d\d$").any()
    clues = DateClues(source.options.date_order, "mdy" if untouched else None)
    clock = stamps.parse_stamps(days + " " + table.text("time"), table.line, clues, source.path)
    omit = table.like("time|date|flags")
    invalid = [Invalid(_alarms(table), table.cells.columns)] if table.find("flags") else []
    proposals = propose(table.cells.columns, _UNITS)
    return assemble(NAME, table, clock, omit=omit, invalid=invalid, proposals=proposals)


def _alarms(table: Table) -> pl.Series:
    """iPort shows each alarm as a letter among dashes. Raw flags are hexadecimal, and differ by model."""
    flags = table.text("flags").fill_null("")
    raw = flags.str.contains(r"^[0-9A-Fa-f]+$")
    if flags.filter(raw).n_unique() > 1:
        codes = ", ".join(flags.filter(raw).unique(maintain_order=True).head(5))
        warn(f"{table.source.path}: the flags change ({codes}) and are not decoded; exclude any zero or span")
    return where(~raw & ~flags.str.contains(r"^-+$"), "alarm")


def _with_years(table: Table, days: pl.Series, title: str) -> pl.Series:
    """Month and day, with the years that put the file's first or last row nearest to when it was saved."""
    source = table.source
    found = re.search(r"(?i)\b[a-z]{3} ([a-z]{3} +\d\d?) [\d:]+ (\d{4})", title)
    saved = source.options.start or (parse_date(f"{found[1]} {found[2]}", "mdy") if found else None)
    if saved is None:
        raise source.error(
            "the rows have no year, and no ;; line gives one; set `start` to the first row's day"
        )
    month, day = days.str.extract_groups(r"^(\d\d?)[-/](\d\d?)$").struct.unnest().cast(pl.Int64, strict=False)
    if source.options.date_order == "dmy":
        month, day = day, month
    place = ((month - 1) * 30.44 + day).forward_fill().backward_fill().fill_null(0).to_numpy()
    steps = np.diff(place, prepend=place[0])
    turns = np.cumsum((steps < -300).astype(int) - (steps > 300))
    target = date(saved.year, saved.month, saved.day).timetuple().tm_yday
    ends = (place + 365.25 * turns)[[0] if source.options.start else [0, -1]]
    shift = min(
        range(-int(turns[-1]) - 1, 2), key=lambda n: np.abs(ends + 365.25 * n - target).min(), default=0
    )
    years = pl.Series(turns + shift + saved.year).cast(pl.String)
    return years + "-" + month.cast(pl.String) + "-" + day.cast(pl.String)
