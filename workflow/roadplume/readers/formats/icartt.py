"""ICARTT files of format index 1001: one time series, with scale factors and codes for absent values."""

import re
from dataclasses import dataclass, replace
from datetime import datetime

import polars as pl

from roadplume.readers import limits, stamps
from roadplume.readers.assemble import where
from roadplume.readers.cells import split_line, trimmed
from roadplume.readers.formats import Invalid, Recording, Source, assemble, propose, read_table
from roadplume.readers.headers import column_names
from roadplume.readers.names import fold
from roadplume.readers.recording import Stamp
from roadplume.readers.source import Header

NAME = "icartt"

_FIRST_LINE = re.compile(r'(?m)^ *"?(\d{1,5})"? *([,;\t ])[ "]*(1001|1010|1020|2[013]10|2160|[34]010)\b')
_FIRST_LINES = re.compile(rb"(?m)^\d+[,;\t ]+1001\b.*\n[ \"]*[A-Za-z]")
_DETECTION = {"LLOD_FLAG": (-8888.0, "below_detection"), "ULOD_FLAG": (-7777.0, "above_detection")}


@dataclass(frozen=True)
class _Heading:
    """The header's lines, numbered as the standard numbers them."""

    source: Source
    lines: list[str]
    above: int
    separator: str

    def cells(self, number: int) -> list[str]:
        if number > len(self.lines):
            raise self.source.error(
                "the header ends too soon; check the count on its first line", self.above + 1
            )
        return trimmed(split_line(self.lines[number - 1], self.separator))

    def numbers(self, number: int, count: int, what: str) -> list[float]:
        try:
            values = [float(cell.replace(",", ".")) for cell in self.cells(number)]
        except ValueError:
            values = []
        if len(values) < count or not all(abs(value) < 1e300 for value in values):
            raise self.source.error(f"this line must give {what}", self.above + number)
        return values[:count]


def recognises(source: Source) -> bool:
    first = _FIRST_LINE.search(source.opening[:300])
    if first is None:
        return False
    # The investigator's name follows, where a table would have more numbers.
    return re.match(r'.*\n[\s",;]*[^\W\d]', source.opening[first.end() :]) is not None


def read(source: Source) -> Recording:
    heading = _heading(source)
    count = int(heading.numbers(10, 1, "the number of variables")[0])
    if not 0 < count <= limits.COLUMNS:
        raise source.error(f"the number of variables must be from 1 to {limits.COLUMNS}", heading.above + 10)
    scales = heading.numbers(11, count, f"{count} scale factors")
    missing = heading.numbers(12, count, f"{count} codes for missing values")
    variables = [heading.cells(number) or [""] for number in (9, *range(13, 13 + count))]
    last = len(heading.lines)
    header = Header(heading.above + last, heading.cells(last), heading.separator)
    if len(header.names) != count + 1:
        cause = f"the header's last line must name {count + 1} columns; check the count on its first line"
        raise source.error(cause, header.line)
    time, *names = column_names(source, header)
    listed, named = [fold(variable[0]) for variable in variables], [fold(name) for name in header.names]
    if listed != named and sorted(listed) == sorted(named):
        raise source.error("the columns are not in the order in which the header describes them", header.line)
    if len(again := list(_FIRST_LINES.finditer(source.data))) > 1:
        line = source.data.count(b"\n", 0, again[1].start()) + 1
        raise source.error("a second file begins here, with its own date and scales; split the file", line)
    table = read_table(source, header)
    clock = stamps.Clock(stamps.after(_day(heading), table.numbers(time)), None, table.text(time)).at_offset(
        0
    )
    invalid = []
    limits_of_detection = _detection_codes(heading, count)
    for place, name in enumerate(names):
        raw = table.numbers(name)
        reason = where(raw == missing[place], "fill_value")
        for why, codes in limits_of_detection.items():
            reason = reason.fill_null(where(raw == codes[place], why))
        invalid.append(Invalid(reason, [name]))
    units = {name: variable[1] for name, variable in zip(names, variables[1:], strict=True) if variable[1:]}
    recording = assemble(
        NAME,
        table,
        clock,
        omit=[time],
        invalid=invalid,
        units=units,
        proposals=propose(names),
        stamp=_stamp(time),
    )
    scale = dict(zip(names, scales, strict=True))
    return replace(
        recording, values=pl.DataFrame([column * scale[column.name] for column in recording.values])
    )


def _heading(source: Source) -> _Heading:
    first = _FIRST_LINE.search(source.opening[:300])
    if first is None:
        raise source.error(
            "the first line must give the header's length and the format index, as in `35, 1001`", 1
        )
    above = source.opening.count("\n", 0, first.start())
    if first[3] != "1001":
        raise source.error(
            f"ICARTT format {first[3]} is not a plain time series; only 1001 is read", above + 1
        )
    length = int(first[1])
    lines = source.lines()["text"].slice(above, length).to_list()
    if len(lines) < length:
        raise source.error(f"the file ends inside its header of {length} lines", above + 1)
    return _Heading(source, lines, above, first[2])


def _day(heading: _Heading) -> datetime:
    year, month, day = map(int, heading.numbers(7, 3, "the date of the data as year, month, day"))
    try:
        return datetime(year, month, day)
    except (ValueError, OverflowError):
        raise heading.source.error(f"{year}-{month}-{day} is not a date", heading.above + 7) from None


def _detection_codes(heading: _Heading, count: int) -> dict[str, list[float]]:
    """By reason, each variable's code. The header gives one for all, or one each."""
    codes = {}
    for key, (default, reason) in _DETECTION.items():
        stated = [
            line.partition(":")[2] for line in heading.lines if line.strip(' "').upper().startswith(key)
        ]
        found = [float(code) for code in re.findall(r"-\d+(?:\.\d+)?", "".join(stated[:1]))] or [default]
        codes[reason] = found[-count:] if len(found) >= count else found[:1] * count
    return codes


def _stamp(name: str) -> Stamp | None:
    places: dict[str, Stamp] = {"start": "start", "mid": "middle", "stop": "end", "end": "end"}
    return next((place for word, place in places.items() if word in name.lower()), None)
