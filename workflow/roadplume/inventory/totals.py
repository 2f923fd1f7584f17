"""The parts of an inventory summed, with a budget of the uncertainty and the official figures beside them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import polars as pl

from roadplume.errors import InputError, warn
from roadplume.inventory import mixes, parts
from roadplume.inventory.ambient import Ratio
from roadplume.inventory.evidence import MEAN, RECOMMENDED, Evidence, Statistic, joined
from roadplume.inventory.parts import Amount, Emission
from roadplume.inventory.settings.inventory import Inventory
from roadplume.statistics.intervals import Z
from roadplume.statistics.propagation import Deviates, Input, linearise, simulate
from roadplume.statistics.settings import MonteCarlo
from roadplume.tables import Row

_RECOMMENDED_COLUMNS = {
    "total": "total_recommended",
    "ci_low": "recommended_low",
    "ci_high": "recommended_high",
}


def tables(
    name: str,
    inventory: Inventory,
    studies: Mapping[str, Evidence],
    ratios: Sequence[Ratio] = (),
    factors: Mapping[str, pl.LazyFrame] | None = None,
) -> dict[str, list[Row]]:
    """The rows of `inventory`, `parts`, `budget` and `ambient`.

    `factors` are those of the studies whose observations name their fuels.
    """
    every = list(_emissions(name, inventory, studies, factors or {}))
    labels, draws = list(dict.fromkeys(emission.label for emission in every)), inventory.monte_carlo
    by_species: dict[str, list[Emission]] = defaultdict(list)
    for emission in every:
        by_species[emission.row["species"]].append(emission)
    totals, each, budget = {}, [], []
    for species, emissions in sorted(by_species.items()):
        totals[species] = total = _total(emissions, inventory)
        present = {emission.label for emission in emissions}
        total["missing_parts"] = ", ".join(label for label in labels if label not in present) or None
        if missing := total["missing_parts"]:
            warn(f"inventory {name}: the total of {species} lacks {missing}, for want of a factor.")
        each += [_part(emission, total, draws) for emission in emissions]
        budget += [{"species": species, "unit": total["unit"]} | row for row in _budget(emissions)]
    if unmatched := sorted(inventory.official.keys() - totals.keys()):
        warn(f"inventory {name}: there is an official total but no factor for {', '.join(unmatched)}.")
    if ratios and "CO" not in totals:
        raise InputError("`ambient` ratios multiply the total of CO, and there is no factor of CO")
    ambient = [_from_ratio(ratio, by_species["CO"], totals, draws) for ratio in ratios]
    return {"inventory": list(totals.values()), "parts": each, "budget": budget, "ambient": ambient}


def _emissions(
    name: str, inventory: Inventory, studies: Mapping[str, Evidence], factors: Mapping[str, pl.LazyFrame]
) -> Iterator[Emission]:
    cautions = []
    for label, part in inventory.every_part.items():
        if not part.study:
            yield from parts.stated(label, part)
            continue
        for share in mixes.shares(part, studies[part.study], factors.get(part.study)):
            yield from parts.emissions(label, part, share)
            cautions.append(share.caution)
    if caution := joined(cautions):
        warn(
            f"inventory {name}: {caution}. The total holds only if the activity is of such vehicles. "
            "Otherwise give `parts` with a `group` each, or `sales` of the fuels that the study tells apart."
        )


def _column(key: str, statistic: Statistic) -> str:
    """Each column that follows from the mean has a twin that follows from the recommended factor."""
    return key if statistic == MEAN else _RECOMMENDED_COLUMNS.get(key, f"recommended_{key}")


def _named(row: Row, statistic: Statistic) -> Row:
    return {_column(key, statistic): value for key, value in row.items()}


def _sums(emissions: Sequence[Emission]) -> dict[Statistic, Amount]:
    """From each kind of factor that all of them have."""

    def summed(amounts: list[Amount]) -> Amount:
        return Amount(lambda z: sum(own.model(z) for own in amounts), all(own.bounded for own in amounts))

    return {
        statistic: summed([emission.amounts[statistic] for emission in emissions])
        for statistic in (MEAN, RECOMMENDED)
        if all(statistic in emission.amounts for emission in emissions)
    }


def _estimate(amount: Amount, settings: MonteCarlo) -> Row:
    linear = linearise(amount.model)
    if not amount.bounded:
        return {"total": linear.value}
    low, high, sd = simulate(amount.model, linear, settings)
    spread = sd / abs(linear.value) if linear.value else None
    return {"total": linear.value, "ci_low": low, "ci_high": high, "relative_uncertainty": spread}


def _part(emission: Emission, total: Row, settings: MonteCarlo) -> Row:
    row = dict(emission.row)
    for statistic, amount in emission.amounts.items():
        own, whole = _estimate(amount, settings), total.get(_column("total", statistic), 0)
        row |= _named(own | {"share": own["total"] / whole if whole > 0 else None}, statistic)
    return row


def _total(emissions: Sequence[Emission], inventory: Inventory) -> Row:
    first = emissions[0].row
    row = {key: first[key] for key in ("species", "unit")}
    for statistic, amount in _sums(emissions).items():
        own = _estimate(amount, inventory.monte_carlo)
        if official := inventory.official.get(row["species"]):
            row["official"], own["difference_percent"] = (
                official.value,
                100 * (own["total"] / official.value - 1),
            )
            if len(inventory.every_part) == 1 and "activity" in first and own["total"] > 0:
                activity = sum(emission.row["activity"] for emission in emissions)
                own["implied_activity"] = activity * official.value / own["total"]
                row["activity_unit"] = first["activity_unit"]
        row |= _named(own, statistic)
    pooled = [emission.pooled for emission in emissions if emission.pooled is not None]
    row["total_pooled"] = sum(pooled) if len(pooled) == len(emissions) else None
    if all(emission.student for emission in emissions):
        # Parts that draw on one sample share its error.
        samples: dict[Input, float] = defaultdict(float)
        for sample, half in (item for emission in emissions for item in emission.student.items()):
            samples[sample] += half
        half = math.hypot(*samples.values())
        row |= {"t_low": row["total"] - half, "t_high": row["total"] + half}
    row["recommended_by"] = joined(emission.row.get("recommended_by", "stated") for emission in emissions)
    return row | {"note": joined(emission.row.get("note") for emission in emissions)}


def _budget(emissions: Sequence[Emission]) -> list[Row]:
    rows: dict[Input, Row] = {}
    for statistic, amount in _sums(emissions).items():
        linear = linearise(amount.model)
        for source, error in sorted(linear.errors.items(), key=lambda item: (-abs(item[1]), item[0])):
            own = {"half_width": Z * abs(error), "share": (Z * error / (linear.half_width or 1)) ** 2}
            rows.setdefault(source, {"source": source.kind, "input": source.name}).update(
                _named(own, statistic)
            )
    return list(rows.values())


def _from_ratio(ratio: Ratio, co: Sequence[Emission], totals: Mapping[str, Row], settings: MonteCarlo) -> Row:
    counted = ratio.row["ratio_unit"] == "1/g"

    def model(of_co: Amount, z: Deviates) -> Any:
        return ratio.model(z) * of_co.model(z) * (1e6 if counted else 1.0)

    row = ratio.row | {"unit": "1" if counted else "t"}
    for statistic, amount in _sums(co).items():
        own = _estimate(Amount(partial(model, amount), amount.bounded), settings)
        if (direct := totals.get(row["species"], {}).get(_column("total", statistic), 0)) > 0:
            own |= {"from_factors": direct, "difference_percent": 100 * (own["total"] / direct - 1)}
        row |= _named(own, statistic)
    return row
