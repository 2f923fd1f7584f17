"""TSI 3563 and 3551 nephelometers, whose records span the lines T, B, G, R, D and Y."""

import re

import polars as pl

from roadplume.readers.assemble import where
from roadplume.readers.cells import to_columns
from roadplume.readers.clocks import clock_from_parts
from roadplume.readers.damage import ends_mid_number
from roadplume.readers.formats import Invalid, Proposal, Recording, Source, assemble
from roadplume.readers.salvage import marked_rows
from roadplume.readers.table import Table

NAME = "nephelometer"

_TIME_LINE = re.compile(r'(?im)^"?T"? *([,;\t]) *"?\d{4}"?(?: *\1 *"?\d\d?"?){5}')
_CLOCK = ["year", "month", "day", "hour", "minute", "second"]
_SCATTER = [
    f"{kind}_{colour}" for kind in ("scattering", "backscattering") for colour in ("blue", "green", "red")
]
_STATE = {
    "sensitivity": "",
    "pressure": "mbar",
    "sample_temperature": "K",
    "inlet_temperature": "K",
    "relative_humidity": "%",
    "lamp_voltage": "V",
    "lamp_current": "A",
    "bnc_voltage": "mV",
}
_RECORDS = {"T": _CLOCK, "D": ["mode", "seconds_left", *_SCATTER], "Y": [*_STATE, "flags"]}


def recognises(source: Source) -> bool:
    return _TIME_LINE.search(source.opening) is not None


def read(source: Source) -> Recording:
    first = _TIME_LINE.search(source.opening)
    if first is None:
        raise source.error("there is no T line with the date and time; is `format` right?")
    table = _records(source, first[1])
    clock = clock_from_parts(table, _CLOCK)
    mode = table.text("mode").str.to_uppercase()
    reason = where(mode.is_null(), "blank").fill_null(where(~mode.str.starts_with("N"), "zero_or_blanking"))
    if (flags := table.text("flags")).count():
        reason = reason.fill_null(where(flags.is_null(), "status_unreadable"))
        reason = reason.fill_null(where(~flags.str.contains("^0+$"), "instrument_error"))
    # In total-scatter mode the backscatter fields only repeat old values.
    invalid = [
        Invalid(reason, _SCATTER),
        Invalid(where(mode.str.starts_with("NT"), "not_measured"), _SCATTER[3:]),
    ]
    return assemble(
        NAME,
        table,
        clock,
        omit=[*_CLOCK, "mode", "seconds_left", "flags"],
        invalid=invalid,
        units=dict.fromkeys(_SCATTER, "1/m") | {name: unit for name, unit in _STATE.items() if unit},
        proposals={"scattering": Proposal("scattering_green", "1/m")},
    )


def _records(source: Source, separator: str) -> Table:
    """One row for each T line, joined with the first D and Y lines that follow it."""
    rows = marked_rows(source, separator, 1)
    rows = rows.with_columns(kind=to_columns(rows["marked"], ["kind", "rest"])["kind"].str.to_uppercase())
    rows = rows.with_columns(record=pl.col("kind").eq_missing("T").cum_sum())
    left_out = {"cut_short": list(source.torn), "no_time_line": []}
    parts = []
    for kind, names in _RECORDS.items():
        own = rows.filter(pl.col("kind") == kind)
        whole = own["filled"] == len(names) + 1
        if own.height and own["line"][-1] == source.last_line() and ends_mid_number(own["marked"]):
            whole[-1] = False
        placed = own["record"].is_first_distinct() & (own["record"] > 0)
        left_out["cut_short"] += own["line"].filter(~whole).to_list()
        left_out["no_time_line"] += own["line"].filter(whole & ~placed).to_list()
        own = own.filter(whole & placed)
        cells = to_columns(own["marked"], ["kind", *names]).drop("kind")
        parts.append(cells.with_columns(own["record"], *([own["line"]] if kind == "T" else [])))
    joined = parts[0]
    for part in parts[1:]:
        joined = joined.join(part, on="record", how="left", maintain_order="left")
    table = Table(source, joined.drop("record", "line"), joined["line"], left_out=left_out)
    return table.without(joined["mode"].is_null(), "no_data_line")
