"""Ionicon quadrupole PTR-MS charts, exported as a cycle and an amplitude for each mass."""

import re

from roadplume.readers.clocks import counted_clock
from roadplume.readers.formats import Proposal, Recording, Source, assemble, read_table

NAME = "ptrms"

_PROTONATED = {"methanol": 33, "CH3CHO": 45, "benzene": 79, "toluene": 93}


def _is_header(cells: list[str]) -> bool:
    return all(any(re.match(f"{word}-m/?z", cell) for cell in cells) for word in ("cycle", "amplitude"))


def recognises(source: Source) -> bool:
    return "amplitude" in source.opening and source.find_header(_is_header, "amplitude") is not None


def read(source: Source) -> Recording:
    table = read_table(source, source.header(_is_header, "amplitude", "Cycle - m/z …, Amplitude - m/z …"))
    cycle = table.numbers(table.like("cycle-.*")[0])
    known = cycle.is_finite().arg_true()
    # `start` is the first row's time, even if that row's cycle is unreadable.
    clock = counted_clock(table, cycle - cycle[known[0]] + known[0]) if len(known) else None
    if clock and (restart := cycle.diff() < 0).any():
        cause = "the cycles start again here, so `start` cannot time the rows that follow; split the file"
        raise source.error(cause, table.line[restart.arg_true()[0]])
    proposals = {
        signal: Proposal(found[0])
        for signal, mass in _PROTONATED.items()
        if (found := table.like(rf"amplitude-m/?z{mass}[.,]0\d.*"))
    }
    return assemble(NAME, table, clock, units={}, proposals=proposals)
