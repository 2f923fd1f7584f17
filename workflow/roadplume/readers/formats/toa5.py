"""Campbell Scientific loggers' TOA5 tables."""

import re

from roadplume.readers.cells import is_data, split_line
from roadplume.readers.clocks import find_clock, is_time_name
from roadplume.readers.formats import Recording, Source, assemble, propose, read_table
from roadplume.readers.headers import units_below
from roadplume.readers.numbers import FILLS

NAME = "toa5"

_OUT_OF_RANGE = (-7999.0, -6999.0)
"""The two-byte number format's marks."""


def recognises(source: Source) -> bool:
    return re.search(r'(?m)^"?toa5"? *[,;\t]', source.opening) is not None


def read(source: Source) -> Recording:
    title = source.header(lambda cells: cells[0] == "toa5", "toa5", "TOA5, station, logger, …")
    header = source.header_below(title)
    _, below = units_below(source, header, certain=True)
    processing = split_line("".join(source.head[below - 1 : below]), header.separator)
    skip = not any(map(is_data, processing))
    text = list(filter(is_time_name, header.names))
    table = read_table(source, header, text=text, units_row=True, skip=skip)
    clock, used = find_clock(table)
    # A logger stamps an average when it stores it, at the end of the interval.
    averaged = any(cell.lower() in ("avg", "wvc", "tot") for cell in processing)
    return assemble(
        NAME,
        table,
        clock,
        omit=used,
        fills=(*FILLS, *_OUT_OF_RANGE),
        units={},
        proposals=propose(table.cells.columns),
        stamp="end" if averaged else None,
    )
