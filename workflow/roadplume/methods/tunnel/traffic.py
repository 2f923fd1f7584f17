"""Counts, wind, speeds and model years, by bore and traffic level."""

from collections import defaultdict
from collections.abc import Sequence

from roadplume.carbon import ALL
from roadplume.methods.tunnel.apportion import diesel_share
from roadplume.methods.tunnel.period import Counts, Period
from roadplume.methods.tunnel.settings import Tunnel
from roadplume.statistics.intervals import moments
from roadplume.tables import Row


def traffic(periods: Sequence[Period], survey: Sequence[Row], study: Tunnel) -> list[Row]:
    """Statistics over all logged periods, whether or not their air counts, as in the papers."""
    cells: dict[tuple[str, str], list[Period]] = defaultdict(list)
    for period in periods:
        for bore in (ALL, period.bore):
            for level in dict.fromkeys([ALL, period.traffic or ALL]):
                cells[bore, level].append(period)
    rows = []
    for (bore, level), own in sorted(cells.items()):
        ids = {period.id for period in own}
        vehicles = [vehicle for vehicle in survey if vehicle["observation"] in ids]
        found = [*_of_periods(own, study), *_of_vehicles(vehicles)]
        rows += [{"bore": bore, "traffic": level, **row} for row in found if row["n"]]
    return rows


def _of_periods(periods: Sequence[Period], study: Tunnel) -> list[Row]:
    counts = {ALL: [period.vehicles for period in periods]}
    classed = [period.counts for period in periods if period.counts]
    counts |= {name: [own[index] for own in classed] for index, name in enumerate(Counts._fields) if classed}
    rows = []
    for name, own in counts.items():
        rows.append(_describe("count", name, "1", own) | {"total": sum(own)})
        rows.append(_describe("flow", name, "1/h", [x / p.hours for x, p in zip(own, periods, strict=True)]))
    trucks = [100 * (1 - own.light_duty / sum(own)) for own in classed if sum(own)]
    rows += [
        _describe("truck_share", ALL, "%", trucks),
        _describe("wind_speed", ALL, "m/s", [period.wind_speed for period in periods]),
        _describe("speed", ALL, "km/h", [period.speed for period in periods]),
    ]
    if study.apportion:
        shares = [diesel_share(own, study.fuel, study.apportion) for own in classed]
        together = diesel_share(
            Counts(*(sum(counts[n]) for n in Counts._fields)), study.fuel, study.apportion
        )
        rows.append(_describe("diesel_share", ALL, "1", shares) | {"total": together})
    return rows


def _of_vehicles(vehicles: Sequence[Row]) -> list[Row]:
    return [
        _describe(quantity, name, unit, [v[column] for v in vehicles if name in (ALL, v["vehicle_class"])])
        for name in dict.fromkeys([ALL, *sorted(vehicle["vehicle_class"] for vehicle in vehicles)])
        for quantity, column, unit in (
            ("transit_speed", "speed_km_h", "km/h"),
            ("model_year", "model_year", "year"),
        )
    ]


def _describe(quantity: str, vehicle_class: str, unit: str, numbers: Sequence[float]) -> Row:
    return {"quantity": quantity, "vehicle_class": vehicle_class, "unit": unit, **moments(numbers)}
