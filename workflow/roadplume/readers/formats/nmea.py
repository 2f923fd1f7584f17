"""NMEA 0183 from a GPS receiver. The sentences of one fix (RMC, GGA, GLL, VTG, ZDA) make one row."""

import re

import numpy as np
import polars as pl

from roadplume.readers import stamps
from roadplume.readers.assemble import where
from roadplume.readers.clocks import past_midnight
from roadplume.readers.formats import Invalid, Recording, Source, assemble, propose
from roadplume.readers.stamps import DAY, SECOND, Clock
from roadplume.readers.table import Table

NAME = "nmea"

_UNITS = {"latitude": "deg", "longitude": "deg", "speed": "knots", "course": "deg", "altitude": "m"}
# Where each sentence has each field. Latitude is followed by its hemisphere, longitude and its hemisphere.
_PLACES = {
    "time": {"RMC": 1, "GGA": 1, "GLL": 5, "ZDA": 1},
    "position": {"RMC": 3, "GGA": 2, "GLL": 1},
    "status": {"RMC": 2, "GGA": 6, "GLL": 6},
    "mode": {"RMC": 12, "GLL": 7},
    "speed": {"RMC": 7, "VTG": 5},
    "course": {"RMC": 8, "VTG": 1},
    "altitude": {"GGA": 9},
    "satellites": {"GGA": 7},
    "hdop": {"GGA": 8},
}
_LEAST_FIELDS = {"RMC": 12, "GGA": 15, "GLL": 7, "VTG": 9, "ZDA": 5}


def recognises(source: Source) -> bool:
    return re.search(r"\$[a-z]{2}(rmc|gga|gll|gsv|gsa|vtg|zda)\b", source.opening) is not None


def read(source: Source) -> Recording:
    sentences, left_out = _sentences(source)
    fixes = _fixes(sentences, left_out)
    if fixes.is_empty():
        raise source.error("no RMC, GGA or GLL sentence is sound and has a time; use the receiver's own file")
    names = [n for n in (*_UNITS, "satellites", "hdop") if n in ("latitude", "longitude") or fixes[n].count()]
    table = Table(source, fixes.select(names), fixes["line"], left_out=left_out)
    invalid = [Invalid(where(fixes["void"], "no_fix"), _UNITS)]
    clock = Clock(_times(fixes, table)).at_offset(0)
    return assemble(NAME, table, clock, invalid=invalid, units=_UNITS, proposals=propose(names))


def _sentences(source: Source) -> tuple[pl.DataFrame, dict[str, list[int]]]:
    """The sound sentences of the kinds that are read, as `line`, `kind` and `fields`."""
    text = pl.col("text")
    found = source.lines().with_columns(text.str.extract_all(r"\$[A-OQ-Z][A-Z](?:RMC|GGA|GLL|VTG|ZDA),[^$]*"))
    found = found.explode("text", empty_as_null=True).drop_nulls()
    found = found.select(
        "line",
        kind=text.str.slice(3, 3),
        body=text.str.extract(r'^\$([^*"]*)'),
        stated=text.str.extract(r"\*([0-9A-Fa-f]{2})").str.to_integer(base=16),
    ).with_columns(fields=pl.col("body").str.strip_chars_end().str.split(","))
    if found.is_empty():
        return found, {}
    sizes = found["body"].str.len_bytes().to_numpy().astype(np.int64)
    codes = np.frombuffer(found["body"].str.join("").item().encode(), np.uint8)
    checksum = pl.Series(np.bitwise_xor.reduceat(codes, sizes.cumsum() - sizes), dtype=pl.Int64)
    stated = found["stated"]
    cut = found["fields"].list.len() < found["kind"].replace_strict(_LEAST_FIELDS)
    # Old receivers send no checksums. Where one does, a sentence without it was cut.
    if stated.count() * 2 >= len(stated):
        cut |= stated.is_null()
    wrong = (stated != checksum).fill_null(False) & ~cut
    left_out = {
        "cut_short": [*source.torn, *found["line"].filter(cut)],
        "bad_checksum": found["line"].filter(wrong).to_list(),
    }
    return found.filter(~cut & ~wrong), left_out


def _at(place: int) -> pl.Expr:
    return pl.col("fields").list.get(place, null_on_oob=True).replace("", None)


def _field(name: str, step: int = 0) -> pl.Expr:
    return pl.coalesce(
        pl.when(pl.col("kind") == kind).then(_at(at + step)) for kind, at in _PLACES[name].items()
    )


def _degrees(step: int, positive: str, negative: str, most: int) -> pl.Expr:
    """Decimal degrees from degrees and minutes run together, as in 4807.038."""
    packed = _field("position", step).cast(pl.Float64, strict=False)
    sign = _field("position", step + 1).replace_strict({positive: 1, negative: -1}, default=None)
    degrees = packed // 100 + packed % 100 / 60
    return pl.when((packed % 100 < 60) & degrees.is_between(0, most)).then(sign * degrees)


def _fixes(sentences: pl.DataFrame, left_out: dict[str, list[int]]) -> pl.DataFrame:
    kind, time = pl.col("kind"), _field("time")
    hour, minute = (time.str.slice(start, 2).cast(pl.Int64, strict=False) for start in (0, 2))
    second = time.str.slice(4).cast(pl.Float64, strict=False)
    since = (hour * 3600 + minute * 60) * SECOND + (second * SECOND).round().cast(pl.Int64, strict=False)
    day = pl.when(kind == "RMC").then(_at(9)).when(kind == "ZDA").then(_at(2) + _at(3) + _at(4).str.slice(2))
    # Void; or by dead reckoning, by hand or from a simulator.
    void = _field("status").is_in(["V", "0", "6", "7", "8"]) | _field("mode").is_in(["N", "E", "M", "S"])
    numbers = ("speed", "course", "altitude", "satellites", "hdop")
    rows = sentences.select(
        "line",
        "kind",
        *(_field(name).cast(pl.Float64, strict=False).alias(name) for name in numbers),
        since=pl.when(time.str.contains(r"^([01]\d|2[0-3])[0-5]\d[0-6]\d(\.\d*)?$")).then(since),
        day=day.str.to_datetime("%d%m%y", time_unit="us", strict=False),
        latitude=_degrees(0, "N", "S", 90),
        longitude=_degrees(2, "E", "W", 180),
        void=void.fill_null(False),
    )
    untimed = rows["since"].is_null() & (rows["kind"] != "VTG")
    left_out["bad_time"] = rows["line"].filter(untimed).to_list()
    # VTG has no time, and belongs to the fix before it.
    rows = rows.filter(~untimed).with_columns(pl.col("since").forward_fill()).drop_nulls("since")
    first = pl.exclude("fix", "void", "kind").drop_nulls().first()
    fixes = rows.group_by(fix=pl.col("since").rle_id(), maintain_order=True)
    return fixes.agg(first, pl.col("void").any(), placed=kind.is_in(["RMC", "GGA", "GLL"]).any()).filter(
        "placed"
    )


def _times(fixes: pl.DataFrame, table: Table) -> pl.Series:
    """A fix without a date takes that of the nearest sound one, a day on or back if midnight lies between."""
    dated = stamps.add(fixes["day"], fixes["since"])
    if not dated.count():
        start = table.source.options.start
        if start is None:
            raise table.source.error("no sentence gives the date; set `start` to the first fix's day in UTC")
        return past_midnight(fixes["since"], stamps.midnight(start), table)
    sound = dated.set(fixes["void"], None)
    near = (sound if sound.count() else dated).forward_fill().backward_fill()
    step = (fixes["since"] - near.cast(pl.Int64) % DAY + DAY // 2) % DAY - DAY // 2
    return dated.fill_null(stamps.add(near, step))
