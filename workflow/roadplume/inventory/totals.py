"""The parts of an inventory summed, with a budget of the uncertainty and the official figures beside them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from roadplume.errors import InputError, warn
from roadplume.inventory import parts
from roadplume.inventory.ambient import Ratio
from roadplume.inventory.evidence import Evidence, joined
from roadplume.inventory.parts import Emission
from roadplume.inventory.settings.inventory import Inventory
from roadplume.statistics.intervals import Z
from roadplume.statistics.propagation import Deviates, Input, Model, linearise, simulate
from roadplume.statistics.settings import MonteCarlo
from roadplume.tables import Row


def tables(
    name: str, inventory: Inventory, studies: Mapping[str, Evidence], ratios: Sequence[Ratio] = ()
) -> dict[str, list[Row]]:
    """The rows of `inventory`, `parts`, `budget` and `ambient`."""
    by_species: dict[str, list[Emission]] = defaultdict(list)
    for label, part in inventory.every_part.items():
        own = parts.emissions(label, part, studies[part.study]) if part.study else parts.stated(label, part)
        for emission in own:
            by_species[emission.row["species"]].append(emission)
    totals, each, budget = {}, [], []
    for species, emissions in sorted(by_species.items()):
        total = _total(emissions, inventory)
        if missing := total["missing_parts"]:
            warn(f"inventory {name}: the total of {species} lacks {missing}, for want of a factor.")
        totals[species] = total
        for emission in emissions:
            row = emission.row | _estimate(emission.model, inventory.monte_carlo, emission.bounded)
            each.append(row | {"share": row["total"] / total["total"] if total["total"] > 0 else None})
        budget += [{"species": species, "unit": total["unit"]} | row for row in _budget(_sum(emissions))]
    if unmatched := sorted(inventory.official.keys() - totals.keys()):
        warn(f"inventory {name}: there is an official total but no factor for {', '.join(unmatched)}.")
    if ratios and "CO" not in totals:
        raise InputError("`ambient` ratios multiply the total of CO, and there is no factor of CO")
    ambient = [_from_ratio(ratio, by_species["CO"], totals, inventory.monte_carlo) for ratio in ratios]
    return {"inventory": list(totals.values()), "parts": each, "budget": budget, "ambient": ambient}


def _sum(emissions: Sequence[Emission]) -> Model:
    return lambda z: sum(emission.model(z) for emission in emissions)


def _estimate(model: Model, settings: MonteCarlo, bounded: bool) -> Row:
    linear = linearise(model)
    if not bounded:
        return {"total": linear.value}
    low, high, sd = simulate(model, linear, settings)
    spread = sd / abs(linear.value) if linear.value else None
    return {"total": linear.value, "ci_low": low, "ci_high": high, "relative_uncertainty": spread}


def _total(emissions: Sequence[Emission], inventory: Inventory) -> Row:
    row = {key: emissions[0].row[key] for key in ("species", "unit")}
    row |= _estimate(_sum(emissions), inventory.monte_carlo, all(emission.bounded for emission in emissions))
    pooled = [emission.pooled for emission in emissions if emission.pooled is not None]
    row["total_pooled"] = sum(pooled) if len(pooled) == len(emissions) else None
    if all(emission.student for emission in emissions):
        # Parts that draw on one sample share its error.
        samples: dict[Input, float] = defaultdict(float)
        for sample, half in (item for emission in emissions for item in emission.student.items()):
            samples[sample] += half
        half = math.hypot(*samples.values())
        row |= {"t_low": row["total"] - half, "t_high": row["total"] + half}
    if official := inventory.official.get(row["species"]):
        row |= {"official": official.value, "difference_percent": 100 * (row["total"] / official.value - 1)}
        own = emissions[0].row
        if len(inventory.every_part) == 1 and "activity" in own and row["total"] > 0:
            implied = own["activity"] * official.value / row["total"]
            row |= {"implied_activity": implied, "activity_unit": own["activity_unit"]}
    present = {emission.row["part"] for emission in emissions}
    row["missing_parts"] = ", ".join(name for name in inventory.every_part if name not in present) or None
    return row | {"note": joined(emission.row.get("note") for emission in emissions)}


def _budget(model: Model) -> list[Row]:
    linear = linearise(model)
    ranked = sorted(
        ((source, Z * abs(error)) for source, error in linear.errors.items()),
        key=lambda item: (-item[1], item[0]),
    )
    return [
        {"source": kind, "input": name, "half_width": half, "share": (half / (linear.half_width or 1)) ** 2}
        for (kind, name), half in ranked
    ]


def _from_ratio(ratio: Ratio, co: Sequence[Emission], totals: Mapping[str, Row], settings: MonteCarlo) -> Row:
    counted = ratio.row["ratio_unit"] == "1/g"

    def model(z: Deviates) -> Any:
        return ratio.model(z) * _sum(co)(z) * (1e6 if counted else 1.0)

    row = (
        ratio.row | {"unit": "1" if counted else "t"} | _estimate(model, settings, all(e.bounded for e in co))
    )
    if (own := totals.get(row["species"])) and own["total"] > 0:
        row |= {"from_factors": own["total"], "difference_percent": 100 * (row["total"] / own["total"] - 1)}
    return row
