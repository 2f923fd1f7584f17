"""Los Gatos Research (ABB) analysers."""

import re

from roadplume.readers.clocks import read_clock
from roadplume.readers.dates import DateClues
from roadplume.readers.formats import Proposal, Recording, Source, assemble, read_table
from roadplume.readers.names import fold

NAME = "lgr"

_SIGNATURE = re.compile(rb"(?s)-----BEGIN PGP.*?(?:-----END PGP[^\n]*|\Z)")
_GASES = ("CO2", "CO", "CH4", "N2O", "NH3", "NO2")


def _is_header(cells: list[str]) -> bool:
    return "time" in cells and any(re.fullmatch(r"\[\w+\]d?_pp[mb]", cell) for cell in cells)


def recognises(source: Source) -> bool:
    return "_pp" in source.opening and source.find_header(_is_header, "]") is not None


def read(source: Source) -> Recording:
    source = source.rewritten(_SIGNATURE, lambda block: b"\n" * block[0].count(b"\n"))
    header = source.header(_is_header, "]", "Time, [CO2]_ppm, …")
    table = read_table(source, header, text=[name for name in header.names if "time" in fold(name)])
    clock = read_clock(table, [table.text("Time").name], DateClues())
    pattern = r"(?i).+_(pp[mbt]|torr|c|us|v)(?:_s[de])?"
    units = {name: found[1] for name in table.cells.columns if (found := re.fullmatch(pattern, name))}
    proposals = {}
    for gas in _GASES:
        dry, wet = (table.like(rf"\[{gas.lower()}\]{kind}_pp[mb]") for kind in ("d", ""))
        if dry or wet:
            proposals[gas] = Proposal((dry or wet)[0])
    return assemble(NAME, table, clock, omit=table.like("(sys)?time"), units=units, proposals=proposals)
