"""Ordinary tables: text, a workbook's sheet or Parquet, with a header row."""

import re
from dataclasses import dataclass

import polars as pl

from roadplume.errors import NoRowsError
from roadplume.readers import limits
from roadplume.readers.cells import SEPARATORS, is_clock, is_data, is_number, split_line, trimmed
from roadplume.readers.clocks import find_clock, is_time_name
from roadplume.readers.formats import Recording, Source, assemble, propose, read_table
from roadplume.readers.headers import column_names, split_header
from roadplume.readers.names import fold, is_unit, matching
from roadplume.readers.source import Header
from roadplume.readers.table import Table

NAME = "delimited"
_SUMMARY = r"(?i)^(mean|average|avg|median|total|sum|min|max|minimum|maximum|std.*|sd|count):?$"
_ENOUGH = 30
"""Rows under a header that leave no doubt about it."""


@dataclass
class _Candidate:
    header: Header
    timed: int = 0
    rows: int = 0


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Recording:
    if source.frame is not None:
        table, title = Table(source, source.frame, source.frame_lines()), ""
    else:
        header = find_header(source)
        names = column_names(source, header)
        chosen = [found for name in source.options.time_columns for found in matching(name, names)]
        table = read_table(source, header, text=[*chosen, *filter(is_time_name, names)])
        title = source.title(header)
    table = _without_footer(table)
    clock, used = find_clock(table, title) if len(table.line) else (None, [])
    name = NAME if source.container == "text" else source.container
    proposals = propose(table.cells.columns)
    return assemble(name, table, clock, omit=used if clock else (), proposals=proposals)


def _without_footer(table: Table) -> Table:
    """Without closing rows such as `Mean`, which only a clock would otherwise tell from data."""
    if table.line.is_empty() or table.cells.dtypes[0] != pl.String:
        return table
    labels = table.cells[:, 0].tail(10).str.contains(_SUMMARY).fill_null(False).reverse().cum_min()
    count = int(labels.sum())
    return table.without(table.line >= table.line[-count], "text") if count else table


def find_header(source: Source) -> Header:
    """The row of names that has the most data rows below it, under the separator that gives the most."""
    best: _Candidate | None = None
    for separator in SEPARATORS:
        if separator == " " and best and best.rows:
            break
        if any(separator in line for line in source.head):
            found = _best_candidate(source, separator)
            if found and (best is None or (found.timed, found.rows) > (best.timed, best.rows)):
                best = found
            if best and best.timed >= _ENOUGH:
                break
    if best is None or not best.rows:
        lines = [line.strip() for line in source.head if line.strip()]
        if len(lines) > 1 and not is_data(lines[0]) and all(map(is_number, lines[1:_ENOUGH])):
            number = next(number for number, line in enumerate(source.head, 1) if line.strip())
            return Header(number, split_line(lines[0], "\t"), "\t")
        if best and not any(re.search(r"\d", line) for line in source.head[best.header.line + 1 :]):
            raise NoRowsError("there are no data rows below the header", source.path, best.header.line)
        raise source.error(
            f"no known instrument wrote this, and its first {limits.LINES_ABOVE_HEADER} lines have no header "
            "row with data below it; add a row of column names"
        )
    return best.header


def _best_candidate(source: Source, separator: str) -> _Candidate | None:
    candidates: list[_Candidate] = []
    for number, line in enumerate(source.head, 1):
        cells = trimmed(split_line(line, separator))
        filled = [cell for cell in cells[:100] if cell]
        last = candidates[-1] if candidates else None
        if len(filled) < 2:
            continue
        timed, numbers = any(map(is_clock, filled)), sum(map(is_number, filled))
        is_named = is_time_name(filled[0]) and len(filled) > 2 and not (last and last.rows)
        if not timed and (not numbers or is_named):
            names = trimmed(split_header(line, separator))
            if not (last and _belongs_to(last, names, line, number)):
                candidates.append(_Candidate(Header(number, names, separator)))
        elif last and len(cells) * 2 >= len(last.header.names):
            last.rows += 1
            last.timed += timed
            if last.timed >= _ENOUGH or last.rows >= 10 * _ENOUGH:
                break
    if not candidates:
        return None
    best = max(candidates, key=lambda candidate: (candidate.timed, candidate.rows))
    # After an early restart the longest run lies under a repeat of the header.
    known = {fold(name) for name in best.header.names if name}
    for candidate in candidates:
        if candidate.rows and len(known & set(map(fold, candidate.header.names))) >= min(2, len(known)):
            return _Candidate(candidate.header, best.timed, best.rows)
    return best


def _belongs_to(last: _Candidate, cells: list[str], line: str, number: int) -> bool:
    """Whether a row of words is a header's units or a remark, rather than a header itself."""
    if last.rows or number - last.header.line > 4:
        return False
    filled = [cell for cell in cells if cell]
    if sum(map(is_unit, filled)) * 2 >= len(filled) and len(cells) <= len(last.header.names):
        return not (is_time_name(filled[0]) and not any(map(is_time_name, last.header.names)))
    is_timed = any(map(is_time_name, last.header.names)) and not any(map(is_time_name, cells))
    return is_timed and (line.startswith("#") or len(cells) == len(last.header.names) > 2)
