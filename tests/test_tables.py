import math

import numpy as np
import polars as pl
import pytest
from pandera.errors import SchemaError

from roadplume import clock, files, installation, tables

GOOD = pl.DataFrame({"species": ["BC"], "unit": ["t"], "total": [1.5]})


@pytest.mark.parametrize(
    "change",
    [{"unit": pl.lit("kg")}, {"species": pl.lit(None, pl.String)}, {"total": math.inf}, {"surplus": 1}],
)
def test_a_table_that_fails_its_schema_is_not_written(tmp_path, change):
    with pytest.raises(SchemaError):
        tables.write(GOOD.with_columns(**change), tmp_path / "t.parquet", "inventory")
    assert not list(tmp_path.iterdir())


def test_columns_that_a_pattern_describes_are_checked_too():
    series = pl.DataFrame({"time": [0], "PM2.5": [math.inf]})
    with pytest.raises(SchemaError, match=r"PM2\.5"):
        tables.validate(series, "series")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "t").write_text("old")
    with pytest.raises(ZeroDivisionError), files.atomic(tmp_path / "t") as scratch:
        scratch.write_text("half") / 0
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("t", "old")]


@pytest.mark.parametrize("name", ["=1+1", "+SUM(A1)", "-2+3", "@x"])
def test_a_name_that_a_spreadsheet_would_run_stays_text(tmp_path, name):
    tables.write(GOOD.with_columns(species=pl.lit(name), total=-1.5), tmp_path / "t.csv", "inventory")
    assert (tmp_path / "t.csv").read_text().splitlines()[1].startswith(f"'{name},t,-1.5")
    assert tables.read_csv(tmp_path / "t.csv", "inventory")["species"].item() == name


@pytest.mark.parametrize(
    "path", sorted((installation.workflow_root() / "schemas").glob("*.yaml")), ids=lambda p: p.stem
)
def test_every_schema_loads_and_describes_its_columns(path):
    schema = tables.schema(path.stem)
    assert schema.description
    assert all(column.description for column in schema.columns.values())


def test_a_bad_value_fails_however_many_good_tables_came_before():
    def series(*density):
        return pl.DataFrame({"time": clock.timestamps(np.arange(len(density))), "air_density": density})

    for good in ([30.0, 40.0], [35.0, None], [20.0, 50.0], [25.0]):
        tables.validate(series(*good), "series")
    for _ in range(2):
        with pytest.raises(SchemaError, match="air_density"):
            tables.validate(series(30.0, -1.0), "series")
    with pytest.raises(SchemaError, match="time"):
        tables.validate(series(30.0).with_columns(pl.col("time").shift()), "series")
