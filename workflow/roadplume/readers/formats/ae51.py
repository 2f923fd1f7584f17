"""AethLabs microAeth AE51, as microAethCOM exports it."""

import re

from roadplume.readers.assemble import status_reasons
from roadplume.readers.clocks import is_time_name, read_clock
from roadplume.readers.dates import DateClues, parse_date
from roadplume.readers.formats import Invalid, Proposal, Recording, Source, assemble, read_table
from roadplume.readers.names import bare

NAME = "ae51"

# 1 (low battery) and 4 (loaded filter) only warn, and 64 and 128 tell how the run ended.
_FAULTS = {2: "flow_out_of_range", 8 | 32: "optical_fault", 16: "power_fault"}


def _is_header(cells: list[str]) -> bool:
    return {"date", "time", "ref", "sen", "atn"} <= set(map(bare, cells))


def recognises(source: Source) -> bool:
    return "atn" in source.opening and source.find_header(_is_header, "atn") is not None


def read(source: Source) -> Recording:
    header = source.header(_is_header, "atn", "Date, Time, Ref, Sen, ATN, …")
    table = read_table(source, header, text=list(filter(is_time_name, header.names)))
    title = source.title(header)
    for name, unit in re.findall(r'(?im)^"?([\w ]+?) units *= *([^,;\t"\n]+)', title):
        if column := table.find(name):
            table.units[column] = unit.strip()
    start = re.search(r"(?i)start date *= *(\d{4}.\d\d.\d\d)", title)
    used = [table.text("date").name, table.text("time").name]
    clock = read_clock(table, used, DateClues(anchor=parse_date(start[1], "ymd") if start else None))
    invalid, proposals = [], {}
    if carbon := table.find("BC"):
        proposals["BC"] = Proposal(carbon, "ng/m3", attenuation=table.find("ATN"))
        if table.find("Status"):
            invalid.append(Invalid(status_reasons(table.numbers("Status"), _FAULTS), [carbon]))
    # At 1 s the noise spans thousands of ng/m³, so -999 is a reading like any other.
    return assemble(NAME, table, clock, omit=used, invalid=invalid, fills=(), proposals=proposals)
