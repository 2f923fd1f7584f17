"""Warnings from a fleet study's checks, where they have found a cause that the user can act on."""

from collections.abc import Iterator, Sequence

from roadplume.errors import warn
from roadplume.methods.fleet.checks import MOVED, SIGNS, SIZE, STANDING, STANDSTILL
from roadplume.tables import Row

_ENOUGH_SECONDS = 3600
# Methanol is measured to find the van's own generator, and traffic need not emit it.
_NOT_POLLUTANTS = ("CO2", "methanol")


def review(study: str, rows: Sequence[Row], factors: Sequence[Row]) -> None:
    """`rows` are those of schemas/checks.yaml."""
    whole = {row["species"]: row["recommended"] for row in factors if row["unit"].endswith("/kg")}
    for text in (*_out_of_step(rows, whole), *_standing(rows), *_own_exhaust(rows), *_ozone(rows)):
        warn(f"study {study}: {text}")


def _out_of_step(rows: Sequence[Row], whole: dict[str, float]) -> Iterator[str]:
    for row in rows:
        name, chance = row["species"], 2 * (row.get("spread") or 0)
        is_tried = row["check"] == MOVED and row["seconds"] >= _ENOUGH_SECONDS and name not in _NOT_POLLUTANTS
        # One very dirty plume, moved into a quiet minute, widens the spread on the low side alone.
        if is_tried and abs(whole[name]) < chance and whole[name] < 1.5 * (row["highest"] or 0):
            yield (
                f"{name} follows CO2 no better than it does when moved out of step with it "
                f"({whole[name]:.3g} against ± {chance:.2g} {row['unit']}). Check its clock with "
                "`lag: auto`. If that is right, it has other sources or much noise, and needs a longer drive."
            )


def _shares(rows: Sequence[Row], check: str) -> Iterator[tuple[Row, float, float, float]]:
    """Of the time and of the exhaust; and how many times as much exhaust these seconds hold as the others."""
    for row in (row for row in rows if (row["check"], row["species"]) == (check, "CO2")):
        time, co2 = row["share_of_time"], row["share_of_co2"]
        yield row, time, co2, co2 * (1 - time) / max(time * (1 - co2), 1e-9)


def _standing(rows: Sequence[Row]) -> Iterator[str]:
    for row, time, co2, denser in _shares(rows, STANDING):
        windows = row.get("share_of_windows") or 0
        if time < 0.95 and (windows > 1 / 3 or (denser > 2 and co2 > 0.2)):
            yield (
                f"{windows:.0%} of the windows and {co2:.0%} of the exhaust were met while standing still, "
                f"in {time:.0%} of the time. A standing van breathes its own exhaust and that of idling "
                f"engines. Leave those seconds out with `min_speed: {STANDSTILL:g} km/h`."
            )


def _own_exhaust(rows: Sequence[Row]) -> Iterator[str]:
    for check, (_, setting) in SIGNS.items():
        changes = {
            row["species"]: (1 - row["relative"]) * row["share_of_co2"] / (1 - row["share_of_co2"])
            for row in rows
            if row["check"] == check and row["species"] not in _NOT_POLLUTANTS
            if row["relative"] is not None and row["share_of_co2"] < 0.9
        }
        name, change = max(changes.items(), key=lambda own: abs(own[1]), default=("", 0))
        for _, time, co2, denser in _shares(rows, check):
            # In dense traffic the van adds little CO2, and shows by being dirtier or cleaner than the rest.
            if co2 > 0.05 and denser > (1.3 if abs(change) > 0.05 else 2):
                yield (
                    f"the seconds with {check.replace('_', ' ')} are {time:.0%} of the time, but hold "
                    f"{co2:.0%} of the exhaust, which may be the van's own. "
                    + (f"Without them {name} would change by {change:+.0%}. " if abs(change) > 0.01 else "")
                    + f"Screen them with the station's `self_sampling: {{{setting}}}`."
                )


def _ozone(rows: Sequence[Row]) -> Iterator[str]:
    no2, no = (
        [row for row in rows if (row["check"], row["species"]) == (SIZE, name) and row["value"] is not None]
        for name in ("NO2", "NO")
    )
    sums = _factor(no2, 0.05), _factor(no, 0.05), _factor(no2[::-1], 0.25), _factor(no[::-1], 0.25)
    if min(sums) > 0 and (times := sums[0] / sums[1] / (sums[2] / sums[3])) > 1.5:
        yield (
            f"NO2/NO is {times:.1f} times as high in faint plumes as in dense ones, as when ozone turns NO "
            "into NO2 on the way. Quote their sum: `sums: {NOx: [NO, NO2]}`."
        )


def _factor(sizes: Sequence[Row], least: float) -> float:
    """Of as many sizes of plume, from the first, as hold this share of the exhaust."""
    total = share = 0.0
    for row in sizes:
        total, share = total + row["value"] * row["share_of_co2"], share + row["share_of_co2"]
        if share >= least:
            return total / share
    return 0.0
