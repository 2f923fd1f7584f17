"""LI-COR LI-830 and LI-850, and the LI-820 and LI-840 before them, as their logging programs write."""

import re

from roadplume.readers.clocks import read_clock
from roadplume.readers.dates import DateClues, parse_date
from roadplume.readers.formats import Recording, Source, assemble, propose, read_table
from roadplume.readers.headers import column_names

NAME = "li850"


def _is_header(cells: list[str]) -> bool:
    return any(re.match(r"system_?time|time\(h:m:s\)", cell) for cell in cells) and any(
        re.match(r"system_?date|date\(y-m-d\)", cell) for cell in cells
    )


def recognises(source: Source) -> bool:
    return "(h:m:s)" in source.opening and source.find_header(_is_header, "(h:m:s)") is not None


def read(source: Source) -> Recording:
    header = source.header(_is_header, "time", "System_Date, System_Time, …")
    names = column_names(source, header)
    used = [next(name for name in names if word in name.lower()) for word in ("date", "time")]
    table = read_table(source, header, text=used)
    # A spreadsheet rewrites the rows' dates but not the title's, which then tells day from month.
    title = re.search(r"(\d{4}-\d\d-\d\d) at", source.opening)
    clues = DateClues(anchor=parse_date(title[1], "ymd") if title else None)
    clock = read_clock(table, used, clues)
    return assemble(NAME, table, clock, omit=used, proposals=propose(table.cells.columns, {"CO2": "ppm"}))
