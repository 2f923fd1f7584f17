"""Agreement between two methods for one species (Ban-Weiss et al. 2008, section 3.2)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from roadplume.carbon import ALL, OK
from roadplume.errors import warn
from roadplume.methods.tunnel.period import ESTIMATED, INSTRUMENT, OUTLET, Level, Measured
from roadplume.statistics.regression import fit
from roadplume.study.constituents import sampled


def agreement(measured: Sequence[Measured], named: Sequence[tuple[str, str]]) -> list[dict[str, Any]]:
    """For the `named` pairs, each species that is measured twice, and BC against EC.

    Each period's inlet and outlet is a point, whether or not the period counts for factors.
    """
    seen = sorted({name for own in measured for name in own.levels[OUTLET]})
    twice = [(name, sampled(name)) for name in seen if sampled(name) in seen]
    rows = []
    for pair in dict.fromkeys([*named, *twice, ("BC", "EC")]):
        points = []
        for own in measured:
            for levels in own.levels.values():
                method, reference = (levels.get(name, Level()) for name in pair)
                usable = all(
                    x.status == OK and x.source not in (None, ESTIMATED) for x in (method, reference)
                )
                # A sample that stands in for its instrument would be compared with itself.
                if (
                    usable
                    and method.unit == reference.unit
                    and (pair not in twice or method.source == INSTRUMENT)
                ):
                    points.append((own.period.bore, method.value.value, reference.value.value))
        if not points and pair in named:
            warn(f"`agreement`: no period has both {pair[0]} and {pair[1]} at one end of its bore.")
        for bore in [ALL, *sorted({point[0] for point in points})] if points else []:
            y, x = np.array([point[1:] for point in points if bore in (ALL, point[0])]).T
            row: dict[str, Any] = {"species": pair[0], "reference": pair[1], "bore": bore, "n": len(x)}
            row |= {"ratio": y.sum() / x.sum() if x.sum() > 0 else None, "mean_difference": (y - x).mean()}
            row |= vars(line) if (line := fit(x, y)) else {}
            rows.append(row)
    return rows
