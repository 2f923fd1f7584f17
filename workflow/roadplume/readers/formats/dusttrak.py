"""TSI DustTrak II and DRX, as they write to a USB stick."""

import re

import polars as pl

from roadplume.readers import stamps
from roadplume.readers.assemble import where
from roadplume.readers.dates import DateClues
from roadplume.readers.formats import Invalid, Proposal, Recording, Source, assemble, propose, read_table
from roadplume.readers.stamps import Clock

NAME = "dusttrak"

_ELAPSED = r"elapsedtime(\[s\])?"


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and any(re.fullmatch(_ELAPSED, cell) for cell in cells)


def recognises(source: Source) -> bool:
    return "test start date" in source.opening and source.find_header(_is_header, "elapsed") is not None


def read(source: Source) -> Recording:
    header = source.header(_is_header, "elapsed", "Elapsed Time [s], Mass [mg/m3], …")
    table = read_table(source, header)
    used = table.text("Elapsed Time").name
    table = table.without(table.text(used).str.contains(r"^[A-Za-z]").fill_null(False), "text")
    lines, starts = _starts(source, header.separator)
    test = (lines.search_sorted(table.line).cast(pl.Int64) - 1).clip(0)
    clock = Clock(stamps.after(starts.gather(test), table.numbers(used)), None, table.text(used))
    omit = [used, *table.like("alarms|errors")]
    invalid = []
    # An alarm is only a concentration above the user's threshold.
    if table.find("Errors"):
        failed = table.text("Errors").str.contains(r"[^0.\s]")
        invalid.append(Invalid(where(failed, "instrument_error"), table.cells.columns))
    proposals = propose(table.cells.columns)
    if mass := table.find("Mass"):
        # The inlet sets the size cut and the file does not record it. This one is the usual.
        proposals["PM2.5"] = Proposal(mass)
    return assemble(NAME, table, clock, omit=omit, invalid=invalid, proposals=proposals, stamp="end")


def _starts(source: Source, separator: str) -> tuple[pl.Series, pl.Series]:
    """The line and the start of each test in the file."""
    keys = ("test start date", "test start time", "calibration date")
    dates, times, calibrations = (list(source.settings(key, separator)) for key in keys)
    if not dates or len(dates) != len(times):
        raise source.error("each test needs its Test Start Date and Test Start Time rows")
    rows = [(line, " ".join(day[:1] + time[:1])) for (line, day), (_, time) in zip(dates, times, strict=True)]
    # The calibration's date is written the same way, and may tell day from month.
    rows += [(line, " ".join([*day[:1], "00:00"])) for line, day in calibrations]
    lines, text = (pl.Series(column) for column in zip(*rows, strict=True))
    clock = stamps.parse_stamps(text, lines, DateClues(source.options.date_order), source.path)
    starts = clock.time.head(len(dates))
    if starts.null_count():
        row = starts.is_null().arg_true()[0]
        raise source.error(f"the test's start, '{text[row]}', is not a date and time", lines[row])
    return lines.head(len(dates)), starts
