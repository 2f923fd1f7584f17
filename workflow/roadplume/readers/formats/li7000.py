"""LI-COR LI-7000, as its logging program writes."""

import re

from roadplume.readers.clocks import find_clock, is_time_name
from roadplume.readers.formats import Proposal, Recording, Source, assemble, read_table
from roadplume.readers.names import fold

NAME = "li7000"


def _is_header(cells: list[str]) -> bool:
    return len(cells) > 1 and any(re.fullmatch(r"co2[abd](um/m|pa|mm/m3)", cell) for cell in cells)


def recognises(source: Source) -> bool:
    return bool(re.search(r"co2[abd] ", source.opening)) and source.find_header(_is_header, "co2") is not None


def read(source: Source) -> Recording:
    header = source.header(_is_header, "co2", "Time, CO2B um/m, …")
    table = read_table(source, header, text=list(filter(is_time_name, header.names)))
    clock, used = find_clock(table, source.title(header))
    units = {name: name.split()[-1] for name in table.cells.columns if " " in name and " #" not in name}
    # Cell B holds the sample and cell A the reference gas.
    sample = [name for name in table.cells.columns if fold(name) == "co2bum/m"]
    proposals = {"CO2": Proposal(sample[0], "ppm")} if sample else {}
    return assemble(NAME, table, clock, omit=used, units=units, proposals=proposals)
