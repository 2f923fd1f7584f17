"""LI-COR trace gas analysers: LI-7810, LI-7815, LI-7820 and their kin."""

from roadplume.readers.assemble import status_reasons
from roadplume.readers.clocks import clock_with_epoch
from roadplume.readers.formats import Invalid, Recording, Source, assemble, propose, read_table
from roadplume.readers.names import fold

NAME = "li7810"

# Codes 1 to 16 only warn of noise.
_FAULTS = {
    256: "not_ready",
    128: "inlet_clogged",
    64: "unregulated",
    32: "poor_fit",
    -512: "instrument_error",
}


def _is_header(cells: list[str]) -> bool:
    return "datah" in cells and ("seconds" in cells or "diag" in cells)


def recognises(source: Source) -> bool:
    return "datah" in source.opening and source.find_header(_is_header, "datah") is not None


def read(source: Source) -> Recording:
    header = source.header(_is_header, "datah", "DATAH, SECONDS, …")
    text = [name for name in header.names if fold(name) in ("date", "time")]
    table = read_table(source, header, text=text, units_row=True)
    clock, used = clock_with_epoch(table, "SECONDS")
    gases = table.like(r".*(co2|ch4|h2o|n2o|nh3|delta).*|co")
    invalid = [Invalid(status_reasons(table.numbers("DIAG"), _FAULTS), gases)] if table.find("DIAG") else []
    omit = [*used, *table.like("datah|remark")]
    return assemble(NAME, table, clock, omit=omit, invalid=invalid, proposals=propose(gases))
