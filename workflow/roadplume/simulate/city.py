"""The example's fleet study: two drives of a van with five instruments, the second past midnight."""

from datetime import datetime

from roadplume.simulate import traffic, vendors
from roadplume.simulate.drive import Drive
from roadplume.simulate.part import Part, Truth

STARTS = (datetime(2024, 4, 15, 8, 30), datetime(2024, 4, 16, 21, 45))
RACK = {
    "co (ppm)": ("CO", 1, 3),
    "nox (ppb)": ("NOx", 1000, 1),
    "benzene (ppb)": ("benzene", 1000, 3),
    "methanol (ppb)": ("methanol", 1000, 1),
    "wind (deg)": ("wind_direction", 1, 0),
    "lat": ("latitude", 1, 6),
    "lon": ("longitude", 1, 6),
}
# The counter's clock drifts by 2 s an hour, and is set anew in the middle of the second drive.
COUNTER_LAGS = (lambda second: 12 + second / 1800, lambda second: 19 + second / 1800 - 15 * (second > 6000))


def part() -> Part:
    files: dict[str, bytes] = {}
    drives = []
    for seed, (start, lag) in enumerate(zip(STARTS, COUNTER_LAGS, strict=True), 1):
        plan = Drive(start, 3 * 3600, seed, voc_per_benzene=65, noise=traffic.NOISE, parked=600)
        drive = traffic.simulate(plan, traffic.Traffic(own=0.04))
        drives.append(drive)
        day, air = f"{start:%Y-%m-%d}", drive.air
        files |= {
            f"van/li850_{day}.txt": vendors.li850(air),
            f"van/rack_{day}.csv": vendors.table(air, RACK),
            f"van/ae51_{day}.csv": vendors.ae51(air),
            f"van/dusttrak_{day}.csv": vendors.trakpro(vendors.late(air, 4), calibration=0.34),
            f"van/cpc_{day}.csv": vendors.cpc3007(vendors.late(air, lag, response_time=2), dilution=15.2),
        }
    carbon = sum(drive.carbon for drive in drives)
    pooled = {name: sum(d.pooled[name] * d.carbon for d in drives) / carbon for name in drives[0].pooled}
    truths = [
        Truth("city", "all", n, "1/kg" if n == "PN" else "g/kg", "recommended", x) for n, x in pooled.items()
    ]
    return Part(files, truths)
