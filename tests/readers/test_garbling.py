"""Cut or garbled, any file gives rows or an InputError."""

from contextlib import suppress

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from roadplume.errors import InputError, NoRowsError, collect_warnings
from roadplume.readers import describe, read_file, read_log
from tests.readers.samples import SAMPLES, TIMES, VALUES
from tests.readers.test_containers import TABLE, parquet, workbook
from tests.readers.test_log import EVENTS

FILES = {name: sample.text.encode() for name, sample in SAMPLES.items()} | {
    "excel": workbook(a=TABLE),
    "parquet": parquet(pl.DataFrame({"time": TIMES, "co2": VALUES})),
}
NOISE = st.binary(max_size=4) | st.sampled_from(
    [
        b"\n",
        b",",
        b";",
        b"\t",
        b" ",
        b'"',
        b"\0\0",
        b"-",
        b":",
        b".",
        b"9" * 25,
        b"e999",
        b"nan",
        "٣".encode(),
    ]
)
EDITS = st.lists(st.tuples(st.integers(0, 10_000), st.sampled_from([0, 1, 3, 40, 10_000]), NOISE), max_size=4)


def garbled(content, edits):
    for place, length, noise in edits:
        start = place * 7919 % (len(content) + 1)
        content = content[:start] + noise + content[start + length :]
    return content


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("garbled") / "file"


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=25)
@given(edits=EDITS)
def test_a_garbled_file_gives_a_sound_recording_or_an_input_error(path, name, edits):
    path.write_bytes(garbled(FILES[name], edits))
    with suppress(InputError), collect_warnings():
        recording = read_file(path)
        rows = describe(recording)["rows"]
        assert recording.values.height == rows > 0
        assert recording.time is None or recording.time.count() == rows
        for column in recording.values:
            assert column.dtype == pl.Float64
            assert column.drop_nulls().is_finite().all()
            flagged = recording.flags[column.name].is_not_null().to_list() if column.null_count() else None
            assert flagged in (None, column.is_null().to_list())


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=15)
@given(lost=st.integers(1, 150))
def test_a_cut_file_never_gives_a_wrong_value(path, name, lost):
    sample = SAMPLES[name]
    path.write_bytes(sample.text.encode()[:-lost])
    with suppress(InputError), collect_warnings():
        recording = read_file(path, sample.options)
        if recording.format == name and len(recording.line) > 1:
            pairs = zip(recording.time, recording.values[sample.column], strict=True)
            assert {pair for pair in pairs if pair[1] is not None} <= set(zip(TIMES, VALUES, strict=True))


@given(edits=EDITS)
def test_a_garbled_log_gives_whole_columns_or_an_input_error(path, edits):
    path.write_bytes(garbled(EVENTS.encode(), edits))
    with suppress(InputError), collect_warnings():
        log = read_log(path, ["id", "start"])
        assert log.text("id").count() == log.times("start")[0].count() == len(log)
        assert len(log.numbers("speed", required=False)) == len(log)


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"ae31", "nmea"}))
def test_a_header_without_rows_is_told_from_other_faults(path, name):
    lines = SAMPLES[name].text.splitlines(keepends=True)
    first = next(
        number for number, line in enumerate(lines) if "41225" in line.replace(".", "").replace(",", "")
    )
    path.write_text("".join(lines[:first]))
    with pytest.raises(NoRowsError):
        read_file(path, SAMPLES[name].options)
