"""GPX 1.0 and 1.1 tracks."""

import re
from collections.abc import Callable
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

import polars as pl

from roadplume.errors import NoRowsError
from roadplume.readers import limits, stamps
from roadplume.readers.assemble import where
from roadplume.readers.dates import DateClues
from roadplume.readers.formats import Invalid, Recording, Source, assemble, propose
from roadplume.readers.table import Table

NAME = "gpx"

_UNITS = {"latitude": "deg", "longitude": "deg", "elevation": "m", "speed": "m/s", "course": "deg"}
_ELEMENTS = {"ele": "elevation", "sat": "satellites"} | {
    n: n for n in ("time", "speed", "course", "hdop", "fix")
}


def recognises(source: Source) -> bool:
    return source.opening.lstrip().startswith("<") and re.search(r"<(\w+:)?gpx\b", source.opening) is not None


def read(source: Source) -> Recording:
    track, cut = _parse(source)
    if not track.points:
        raise NoRowsError("there are no track points (routes and waypoints make no time series)", source.path)
    names = ["latitude", "longitude", *_ELEMENTS.values()]
    cells = pl.DataFrame(track.points, schema=dict.fromkeys(names, pl.String))
    if not cells["time"].count():
        raise source.error("the track points have no times; export the recorded track, not a planned one")
    line = pl.Series(track.lines, dtype=pl.Int64)
    kept = [name for name in names if name in names[:2] or cells[name].count()]
    table = Table(source, cells.select(kept), line, left_out={"cut_short": cut})
    # GPX times are in UTC unless they say otherwise.
    clock = stamps.parse_stamps(cells["time"], line, DateClues(), source.path).at_offset(0)
    clock = stamps.Clock(
        clock.time, None if clock.offset is None else clock.offset.fill_null(0), clock.written
    )
    outside = (table.numbers("latitude").abs() > 90) | (table.numbers("longitude").abs() > 180)
    reason = where(cells["fix"] == "none", "no_fix").fill_null(where(outside, "out_of_range"))
    invalid = [Invalid(reason, _UNITS)]
    return assemble(
        NAME, table, clock, omit=["time", "fix"], invalid=invalid, units=_UNITS, proposals=propose(kept)
    )


def _parse(source: Source) -> tuple["_Track", list[int]]:
    """The track, and the last line if the file stops before its closing tags, as after a flat battery."""
    from defusedxml import DefusedXmlException
    from defusedxml.expatreader import DefusedExpatParser

    if len(source.data) > limits.XML_BYTES:
        raise source.error(f"the XML is above the limit of {limits.XML_BYTES >> 20} MiB; split the track")
    parser = DefusedExpatParser()
    track = _Track(source, parser.getLineNumber)
    parser.setContentHandler(track)
    try:
        # The text is UTF-8 by now, whatever its declaration says.
        parser.feed(re.sub(rb"\A(\s*)<\?xml[^>]*>", rb"\1", source.data))
    except DefusedXmlException:
        raise source.error(
            "the XML declares entities, which GPX has no use for; remove its DOCTYPE"
        ) from None
    except SAXParseException as error:
        raise source.error(f"the XML is damaged: {error.getMessage()}", error.getLineNumber()) from None
    return track, [source.last_line()] if track.depth else []


class _Track(ContentHandler):
    def __init__(self, source: Source, locate: Callable[[], int]) -> None:
        super().__init__()
        self.source = source
        self.locate = locate
        self.points: list[dict[str, str | None]] = []
        self.lines: list[int] = []
        self.depth = 0
        self._point: dict[str, str | None] | None = None
        self._line = 0
        self._text: list[str] = []

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.depth += 1
        if self.depth > limits.XML_DEPTH:
            raise self.source.error(
                f"the XML is nested deeper than the limit of {limits.XML_DEPTH}", self.locate()
            )
        self._text.clear()
        if name.rpartition(":")[2] == "trkpt":
            self._point = {"latitude": attrs.get("lat"), "longitude": attrs.get("lon")}
            self._line = self.locate()

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        self.depth -= 1
        local = name.rpartition(":")[2].lower()
        if self._point is None:
            return
        if local in _ELEMENTS:
            self._point.setdefault(_ELEMENTS[local], "".join(self._text).strip() or None)
        elif local == "trkpt":
            self.points.append(self._point)
            self.lines.append(self._line)
            self._point = None
