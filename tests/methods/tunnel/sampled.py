"""Small tunnel studies, run through their step alone, which takes a tenth of the workflow's time."""

import contextlib
from pathlib import Path

import polars as pl

from roadplume import tables
from roadplume.errors import collect_warnings
from roadplume.graph.plan import Plan
from roadplume.job import Job
from roadplume.methods.tunnel.steps import tunnel
from roadplume.study.balance import Balance
from tests.campaigns import Campaign

HEADER = "id,bore,start,end,light_duty,medium_duty,heavy_duty,wind_speed"
SAMPLES = "period,position,species,value,unit"
BORE = {"length": "500 m", "area": "50 m2"}
AIR = {"temperature": "25 degC", "pressure": "100 kPa"}


def periods(*rows, extra=""):
    """Each row is `id,bore,counts and wind`; it lasts an hour, on a day of its own."""
    split = (row.split(",", 2) for row in rows)
    lines = (
        f"{a},{b},2024-05-{n:02} 12:00,2024-05-{n:02} 13:00,{rest}" for n, (a, b, rest) in enumerate(split, 1)
    )
    return "\n".join([HEADER + extra, *lines, ""])


def pairs(period, unit="ug/m3", **ends):
    """Rows of samples, from each species' inlet and outlet. CO2 and CO are in ppm."""
    return "".join(
        f"{period},{end},{name.replace('PM', 'PM2.5')},{value},{'ppm' if name in ('CO2', 'CO') else unit}\n"
        for name, values in ends.items()
        for end, value in zip(("inlet", "outlet"), values, strict=True)
        if value is not None
    )


class Sampled:
    """A study with samples alone. By default one period of 1,000 cars: 360,000 m³ over 500 vehicle-km."""

    def __init__(self, folder, samples, log=None, header=SAMPLES, files=None, **keys):
        study = {"method": "tunnel", "fuel": "gasoline", "periods": "periods.csv", "samples": "samples.csv"}
        study |= {"bores": {"b1": BORE}, "air": AIR, "timezone": "UTC", **keys}
        logs = {"periods.csv": log or periods("p1,b1,1000,0,0,2"), "samples.csv": f"{header}\n{samples}"}
        Campaign(folder, {"studies": {"t": study}}, logs | (files or {}))
        self.paths = _Outputs(folder)
        with contextlib.chdir(folder), collect_warnings() as warnings:
            arguments = Plan().arguments("tunnel", {"study": "t"})
            tunnel.function(Job("t", {}, self.paths), **arguments)
        self.warnings = "\n".join(warnings)
        observations = tables.read(self.paths["observations"])
        self.factors = Balance.of(arguments["study"], arguments["species"]).factors(observations)

    def factor(self, species, unit="g/km", **equal):
        (row,) = self.factors.filter(species=species, unit=unit, **equal).to_dicts()
        return row

    def table(self, name, **equal):
        found = pl.read_csv(self.paths[name])
        return found.filter(**equal) if equal else found

    def row(self, name, **equal):
        (row,) = self.table(name, **equal).to_dicts()
        return row


class _Outputs(dict):
    def __init__(self, folder):
        self.folder = Path(folder)

    def __missing__(self, name):
        return str(self.folder / "out" / f"{name}.{'parquet' if name == 'observations' else 'csv'}")
