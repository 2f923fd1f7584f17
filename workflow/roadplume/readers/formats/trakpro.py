"""TSI DustTrak, SidePak and P-Trak, as TrakPro exports them."""

from roadplume.readers.clocks import read_clock
from roadplume.readers.dates import DateClues, declared_order
from roadplume.readers.formats import Proposal, Recording, Source, assemble, propose, read_table
from roadplume.readers.headers import column_names
from roadplume.readers.names import find_column, fold

NAME = "trakpro"


def recognises(source: Source) -> bool:
    return "trakpro version" in source.opening[:500]


def read(source: Source) -> Recording:
    header = source.header(lambda cells: {"date", "time"} <= set(cells), "date", "Date, Time, …")
    used = [find_column(name, column_names(source, header), source.path) for name in ("date", "time")]
    table = read_table(source, header, text=used, units_row=True)
    clock = read_clock(table, used, DateClues(declared=declared_order(table.units.get(used[0], ""))))
    proposals = propose(table.cells.columns)
    for column, unit in table.units.items():
        if fold(unit) == "pt/cc":
            proposals["PN"] = Proposal(column, "1/cm3")
        elif fold(column) == "aerosol":
            # The inlet sets the size cut and the file does not record it. This one is the usual.
            proposals["PM2.5"] = Proposal(column)
    return assemble(NAME, table, clock, omit=used, proposals=proposals, stamp="end")
